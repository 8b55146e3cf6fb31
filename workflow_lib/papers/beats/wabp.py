"""Onsets of pressure pulses by the slope sum function (wabp; Zong et al. 2003)."""

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.beats.filters import smoothed_slope, to_samples, trailing_sum
from workflow_lib.papers.beats.settings import WabpSettings
from workflow_lib.papers.beats.threshold import Rules, find_onsets

FLAT_STEP_MMHG = 0.1


def pressure_slope(abp_mmhg: Floats) -> Floats:
    """Slope of the low-passed pressure, in mmHg per sample."""
    return smoothed_slope(abp_mmhg, 3)


@kernel
def _rises(slope: Floats) -> Floats:
    rises = np.empty_like(slope)
    for n in range(len(slope)):
        rises[n] = slope[n] if slope[n] > 0 else np.float32(0)  # a gap does not rise
    return rises


def slope_sum(slope: Floats, window_s: float) -> Floats:
    return trailing_sum(_rises(slope), to_samples(window_s))


def onsets_from_slope(
    slope: Floats, settings: WabpSettings, seam: CarriedState = ONE_PIECE, causal: bool = False
) -> Ints:
    rules = Rules(
        share=float(settings.threshold),
        min_rise=float(settings.min_rise_mmhg),
        floor=float(settings.min_rise_mmhg),
        sink=settings.sink_mmhg_per_s / FS_HZ,
        refractory=to_samples(settings.refractory_s),
        flat_step=FLAT_STEP_MMHG,
        flat_run=1,
    )
    return find_onsets(slope_sum(slope, settings.window_s), rules, seam, "wabp", causal)


def detect_wabp(
    abp_mmhg: Floats, settings: WabpSettings = WabpSettings(), seam: CarriedState = ONE_PIECE
) -> Ints:
    """Sample numbers of the pulse onsets in a 125 Hz pressure; NaN marks a gap."""
    return onsets_from_slope(pressure_slope(abp_mmhg), settings, seam)
