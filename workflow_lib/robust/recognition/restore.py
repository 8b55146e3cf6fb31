"""Pressures from a line that pulses but distorts: each beat's, less what the fault seems to add."""

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints
from workflow_lib.robust.lines.limits import OPEN_MMHG
from workflow_lib.robust.recognition.cut import NO_BEAT, Cut
from workflow_lib.robust.recognition.medians import beat_windows, median_of_first
from workflow_lib.robust.recognition.model import EXCESS, EXCESS_DOUBT

# A beat counts if its guess should be off by less than this, and a window if such beats fill this much of it.
MAX_DOUBT_MMHG, MIN_SPAN = 12.0, 6 * FS_HZ


@kernel
def restored_medians(
    outputs: Floats, unit_mmhg: Floats, cut: Cut, beat_seconds: Ints, wanted: Bools
) -> Floats:
    """[values, their expected errors] by [sbp, mbp, dbp] by seconds; NaN where not `wanted` or not known."""
    seconds, bounds, count = len(outputs), cut.bounds, len(beat_seconds)
    table, chosen = np.full((2, 3, seconds), np.nan, np.float32), np.empty(count + 1, np.float32)
    windows = beat_windows(bounds, cut.known_s, seconds)
    for centre in range(seconds):
        for what in range(3):
            if not wanted[what, centre]:
                continue
            size, span, doubts = 0, 0, 0.0
            for beat in range(windows[centre, 0], windows[centre, 1]):
                second = min(beat_seconds[beat], seconds - 1)
                doubt = np.exp(outputs[second, EXCESS_DOUBT + what]) * unit_mmhg[second]
                whole = cut.moments[beat] != NO_BEAT and cut.moments[beat + 1] != NO_BEAT
                if whole and doubt < MAX_DOUBT_MMHG and cut.pressures[beat, 2] >= OPEN_MMHG:
                    chosen[size] = (
                        cut.pressures[beat, what] - outputs[second, EXCESS + what] * unit_mmhg[second]
                    )
                    size, span, doubts = size + 1, span + bounds[beat + 1] - bounds[beat], doubts + doubt
            if span >= MIN_SPAN:
                table[0, what, centre], table[1, what, centre] = median_of_first(chosen, size), doubts / size
    return table
