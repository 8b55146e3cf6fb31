"""Clean segments from the quality of epochs, and an account of everything dropped."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, Bools, Floats
from workflow_lib.studies.protocol import SelectSettings

OUTCOMES = ("selected", "no signal", "low pressure quality", "low ECG quality", "both low", "run too short")
BREAK_EPOCHS = 3  # a stretch is nearly clean if no break in it is longer
_OTHER_QUALITIES, _OTHER_DURATION_SHARES = (0.9, 0.8, 0.5), (1 / 2, 1 / 6)


def _runs(flags: Bools) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _judged(psi: Floats, ecg_sqi: Floats, settings: SelectSettings) -> tuple[Bools, dict[str, Bools]]:
    """The clean epochs, and the others by their outcome."""
    absent = np.isnan(psi) | np.isnan(ecg_sqi)
    good_abp, good_ecg = psi >= np.float32(settings.min_psi), ecg_sqi >= np.float32(settings.min_ecg_sqi)
    failing = {
        "no signal": absent,
        "low pressure quality": ~absent & ~good_abp & good_ecg,
        "low ECG quality": ~absent & good_abp & ~good_ecg,
        "both low": ~absent & ~good_abp & ~good_ecg,
    }
    return good_abp & good_ecg, failing


def select_segments(
    psi: Floats, ecg_sqi: Floats, settings: SelectSettings
) -> tuple[list[tuple[int, int]], dict[str, int], int]:
    """Each segment's (start_s, duration_s), the seconds with each of the `OUTCOMES`, and the longest run."""
    is_clean, failing = _judged(psi, ecg_sqi, settings)
    shortest = math.ceil(settings.min_duration_s / EPOCH_S)
    longest = max(int(settings.max_duration_s // EPOCH_S), 2 * shortest)
    runs = _runs(is_clean)
    segments = []
    for start, stop in runs:
        if stop - start >= shortest:
            pieces = math.ceil((stop - start) / longest)
            cuts = [start + (stop - start) * piece // pieces for piece in range(pieces + 1)]
            segments += [(first * EPOCH_S, (last - first) * EPOCH_S) for first, last in pairwise(cuts)]
    selected_s = sum(duration_s for _, duration_s in segments)
    run_lengths_s = [(stop - start) * EPOCH_S for start, stop in runs]
    seconds = (
        selected_s,
        *(int(flags.sum()) * EPOCH_S for flags in failing.values()),
        sum(run_lengths_s) - selected_s,
    )
    return segments, dict(zip(OUTCOMES, seconds, strict=True)), max(run_lengths_s, default=0)


def breaks_of_longest_stretch(psi: Floats, ecg_sqi: Floats, settings: SelectSettings) -> list[Row]:
    """For each outcome that breaks the longest nearly clean stretch: its epochs, and their median quality."""
    is_clean, failing = _judged(psi, ecg_sqi, settings)
    stretches: list[tuple[int, int]] = []
    for start, stop in _runs(is_clean):
        goes_on = stretches and start - stretches[-1][1] <= BREAK_EPOCHS
        stretches.append((stretches.pop()[0] if goes_on else start, stop))
    if not stretches:
        return []
    start, stop = max(stretches, key=lambda each: each[1] - each[0])
    stretch = {
        "start_s": start * EPOCH_S,
        "duration_s": (stop - start) * EPOCH_S,
        "longest_clean_s": max(last - first for first, last in _runs(is_clean[start:stop])) * EPOCH_S,
    }
    qualities = {"low pressure quality": psi, "low ECG quality": ecg_sqi}
    rows = []
    for outcome, flags in failing.items():
        if len(broken := qualities.get(outcome, np.minimum(psi, ecg_sqi))[start:stop][flags[start:stop]]):
            quality = None if outcome == "no signal" else round(float(np.median(broken)), 3)
            rows.append(stretch | {"outcome": outcome, "epochs": len(broken), "quality": quality})
    return rows


def other_thresholds(settings: SelectSettings) -> list[SelectSettings]:
    """These settings, and laxer ones."""
    psis, sqis = (
        [own, *(each for each in _OTHER_QUALITIES if each < own)]
        for own in (settings.min_psi, settings.min_ecg_sqi)
    )
    laxer = [replace(settings, min_psi=psi, min_ecg_sqi=sqi) for psi in psis for sqi in sqis]
    shorter_s = {
        EPOCH_S * math.ceil(settings.min_duration_s * share / EPOCH_S) for share in _OTHER_DURATION_SHARES
    }
    return laxer + [
        replace(settings, min_duration_s=each) for each in sorted(shorter_s) if each < settings.min_duration_s
    ]
