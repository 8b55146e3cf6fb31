"""Blood pressure and heart rate from ICU waveforms, despite artifacts. Not a medical device."""

from workflow_lib._parts.beats import abp_beats, ecg_beats, ecg_quality
from workflow_lib._parts.filters import fuse, kalman
from workflow_lib._parts.noise import add_artifact, add_ecg_noise, example
from workflow_lib._parts.windows import cardiac_output, morphogram
from workflow_lib.alarms.judge import Verdict
from workflow_lib.core.errors import InputError
from workflow_lib.records.open import open_record
from workflow_lib.records.recording import Recording
from workflow_lib.tracking._tracker import Tracker
from workflow_lib.tracking.alarm import alarm
from workflow_lib.tracking.record import Tracked, track

__all__ = [
    "InputError",
    "Recording",
    "Tracked",
    "Tracker",
    "Verdict",
    "abp_beats",
    "add_artifact",
    "add_ecg_noise",
    "alarm",
    "cardiac_output",
    "ecg_beats",
    "ecg_quality",
    "example",
    "fuse",
    "kalman",
    "morphogram",
    "open_record",
    "track",
]
