"""Blood pressure and heart rate from ICU waveforms, despite artifacts. Not a medical device."""

from workflow_lib.alarms.judge import Verdict
from workflow_lib.core.errors import InputError
from workflow_lib.records.open import open_record
from workflow_lib.records.recording import Recording
from workflow_lib.tracking._tracker import Tracker
from workflow_lib.tracking.alarm import alarm
from workflow_lib.tracking.record import Tracked, track

__all__ = ["InputError", "Recording", "Tracked", "Tracker", "Verdict", "alarm", "open_record", "track"]
