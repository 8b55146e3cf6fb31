"""The signal abnormality index (jSQI or SAI; Sun et al. 2006, Table 2). True means abnormal."""

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.papers.beats.features import Features
from workflow_lib.papers.quality.settings import JsqiSettings

CRITERIA = (
    "systolic",
    "diastolic",
    "mean",
    "rate",
    "pulse_pressure",
    "noise",
    "systolic_jump",
    "diastolic_jump",
    "period_jump",
)


def _outside(values: Floats, low: float, high: float) -> Bools:
    return ~((values >= low) & (values <= high))  # so that a beat with a gap is flagged


def _jumps(values: Floats, limit: float) -> Bools:
    jumps = np.zeros(len(values), bool)
    jumps[1:] = np.abs(values[1:] - values[:-1]) > limit
    return jumps


def jsqi_flags(beats: Features, settings: JsqiSettings = JsqiSettings()) -> dict[str, Bools]:
    """The flag of each of the nine `CRITERIA`, per beat. A jump flags the later beat."""
    flags = (
        beats.ps_mmhg > settings.max_systolic_mmhg,
        beats.pd_mmhg < settings.min_diastolic_mmhg,
        _outside(beats.mean_mmhg, *settings.mean_mmhg),
        _outside(60 / beats.period_s, *settings.rate_bpm),
        beats.ps_mmhg - beats.pd_mmhg < settings.min_pulse_mmhg,
        beats.mean_fall_mmhg_per_s < -settings.max_fall_mmhg_per_s,
        _jumps(beats.ps_mmhg, settings.systolic_jump_mmhg),
        _jumps(beats.pd_mmhg, settings.diastolic_jump_mmhg),
        _jumps(beats.period_s, settings.period_jump_s),
    )
    return dict(zip(CRITERIA, flags, strict=True))


def jsqi(flags: dict[str, Bools]) -> Bools:
    """A beat is abnormal if any criterion flags it."""
    return np.logical_or.reduce(list(flags.values()))
