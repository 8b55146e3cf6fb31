"""Blood pressure and heart rate from ICU waveforms, despite artifacts. Not a medical device."""

from workflow_lib.api.beats import abp_beats, ecg_beats, ecg_quality
from workflow_lib.api.estimates import read_estimates
from workflow_lib.api.filters import fuse, kalman
from workflow_lib.api.noise import add_artifact, add_ecg_noise, example
from workflow_lib.api.windows import cardiac_output, morphogram
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.alarms.judge import Verdict
from workflow_lib.tracking.alarm import alarm
from workflow_lib.tracking.record import Tracked, track
from workflow_lib.tracking.tracker import Tracker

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
    "read_estimates",
    "track",
]
