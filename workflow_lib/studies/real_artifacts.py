"""Artifacts that real arterial lines had, laid on a clean one. config/real_artifacts.yaml lists them.

`real_handling` replaces the wave with a donor's, from a stretch that holds none of the donor's pulses.
`real_motion` adds what is left of a donor's wave once its usual beat is taken out.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.studies.protocol import REAL_ARTIFACTS

HANDLING, MOTION = REAL_ARTIFACTS
_NEIGHBOURS_S = 20  # the usual beat is the median of those within this time of the stretch, and in it
_TAPER = FS_HZ // 4  # motion fades in and out, or its edges would be steps that no line had


class Stretch(NamedTuple):
    """What an artifact lays on a line, in mmHg at 125 Hz, and where it was recorded."""

    donor: str
    start_s: float
    samples: Floats


class Laid(NamedTuple):
    """One stretch, or its beginning, on the clean line."""

    start: int
    length: int
    stretch: Stretch


def _usual_beats(abp: Floats, qrs: Ints) -> Floats:
    """From the first QRS to the last: the median beat, begun anew at each."""
    intervals = np.diff(qrs)
    usual_length = int(np.median(intervals))
    beats = [abp[each : each + usual_length] for each in qrs[:-1] if each + usual_length <= len(abp)]
    usual = np.nanmedian(beats, axis=0)
    # A longer beat ends level, at the usual one's last pressure.
    return np.concatenate([usual[np.minimum(np.arange(each), usual_length - 1)] for each in intervals])


def _stretch_samples(kind: str, abp: Floats, ecg: Floats, start_s: float, stop_s: float) -> Floats:
    """Of a donor's whole pressure, and the lead that times its beats."""
    start, stop = round(start_s * FS_HZ), round(stop_s * FS_HZ)
    if kind == HANDLING:
        return abp[start:stop]
    qrs, reach = detect_df(ecg), _NEIGHBOURS_S * FS_HZ
    qrs = qrs[(qrs >= start - reach) & (qrs < stop + reach)]
    if len(qrs) < 2 or qrs[0] > start or qrs[-1] < stop:
        return np.full(stop - start, np.nan, np.float32)
    return abp[start:stop] - _usual_beats(abp, qrs)[start - qrs[0] : stop - qrs[0]]


def cut_stretches(kind: str, donor: str, recording: Recording, catalogue: Sequence[Row]) -> list[Stretch]:
    """The donor's stretches among those that the catalogue has of this kind."""
    if not (own := [each for each in catalogue if each["record"] == donor]):
        return []
    first = {each.kind: each.samples for each in reversed(recording.read(0, recording.duration_s))}
    stretches = []
    for each in own:
        is_there = {"abp", "ecg"} <= first.keys() and each["stop_s"] <= recording.duration_s
        times_s = each["start_s"], each["stop_s"]
        if (
            not is_there
            or np.isnan(samples := _stretch_samples(kind, first["abp"], first["ecg"], *times_s)).any()
        ):
            raise InputError(
                f"{recording.source.origin}: is not Challenge 2015's record {donor}, "
                f"which has an ECG and an arterial pressure from {times_s[0]} to {times_s[1]} s"
            )
        stretches.append(Stretch(donor, each["start_s"], samples))
    return stretches


def lay_out(plan: Plan, stretches: Sequence[Stretch]) -> list[Laid]:
    """Fill each episode with stretches drawn by its seed, end to end. The last is cut short.

    The donor is drawn first, so that one with many stretches counts no more than another.
    """
    donors = sorted({each.donor for each in stretches})
    by_donor = [[each for each in stretches if each.donor == donor] for donor in donors]
    laid = []
    for start, length, seed in zip(plan.start, plan.length, plan.parameters["seed"], strict=True):
        rng, filled = np.random.default_rng(int(seed)), 0
        while filled < length:
            own = by_donor[rng.integers(len(by_donor))]
            stretch = own[rng.integers(len(own))]
            laid.append(Laid(int(start + filled), int(min(len(stretch.samples), length - filled)), stretch))
            filled += laid[-1].length
    return laid


def with_stretches(kind: str, clean: Floats, laid: Sequence[Laid]) -> Floats:
    """A gap in the clean line stays a gap."""
    corrupted = np.array(clean, np.float32)
    for start, length, stretch in laid:
        own, samples = corrupted[start : start + length], stretch.samples[:length]
        if kind == HANDLING:
            own[~np.isnan(own)] = samples[: len(own)][~np.isnan(own)]
        else:
            from_edge = np.minimum(np.arange(length), np.arange(length)[::-1])
            own += (samples * np.minimum(from_edge / _TAPER, 1))[: len(own)]
    return corrupted
