"""QRS onsets by the length transform (LT, or wqrs; Zong, Moody and Jiang 2003).

It over-counts in noise. bSQI depends on that, so it must not be hardened.
"""

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.beats.filters import smoothed_slope, to_samples, trailing_sum
from workflow_lib.papers.beats.settings import LtSettings
from workflow_lib.papers.beats.threshold import Rules, find_onsets

TIME_STEP_MV2 = 1.25 / FS_HZ
FLAT_STEP_MV = 0.01


@kernel
def _to_lengths(slope: Floats) -> None:
    """Each step's length beyond that of a flat line; 0 in a gap."""
    time_step = np.float32(TIME_STEP_MV2)
    flat = np.sqrt(time_step)
    for n in range(len(slope)):
        length = np.sqrt(time_step + slope[n] * slope[n]) - flat
        slope[n] = length if length > 0 else np.float32(0)


def length_transform(ecg_mv: Floats, window_s: float) -> Floats:
    steps = smoothed_slope(ecg_mv, 2)
    _to_lengths(steps)
    return trailing_sum(steps, to_samples(window_s))


def detect_lt(
    ecg_mv: Floats, settings: LtSettings = LtSettings(), seam: CarriedState = ONE_PIECE, causal: bool = False
) -> Ints:
    """Sample numbers of the QRS onsets in a 125 Hz lead; NaN marks a gap."""
    rules = Rules(
        share=float(settings.threshold),
        min_rise=float(settings.min_rise_mv),
        floor=2.0 * settings.min_rise_mv,
        sink=settings.sink_mv_per_s / FS_HZ,
        refractory=to_samples(settings.refractory_s),
        flat_step=FLAT_STEP_MV,
        flat_run=4,
    )
    return find_onsets(length_transform(ecg_mv, settings.window_s), rules, seam, "lt", causal)
