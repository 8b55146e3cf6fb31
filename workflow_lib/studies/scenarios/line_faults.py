"""Lasting faults of an arterial line, each at several frequencies, sizes and onsets.

They are modelled apart from those that the recogniser is trained on (`recognition.spoil`). A fault takes a
clean pressure without gaps, and returns what the faulty line would read.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.papers.beats.wabp import detect_wabp

Response = Callable[[Floats], Floats]
SUDDEN_S, GRADUAL_S = 0.2, 30.0
WHIP_DECAY_S, WHIP_AFTER_ONSET_S = 0.12, 0.08
VENOUS_MMHG, DRAINING_S, INFLATING_S, CUFF_MARGIN_MMHG = 30.0, 3.0, 5.0, 30.0


class LineFault(NamedTuple):
    kind: str
    variant: str
    response: Response
    onset_s: float = SUDDEN_S
    """How long it takes to set in."""
    duration_s: int = 120


def _filtered(abp: Floats, gain: Callable[[Floats], Floats]) -> Floats:
    """`gain` takes the frequencies in Hz times the imaginary unit."""
    level, size = abp.mean(), len(abp) + 8 * FS_HZ
    spectrum = np.fft.rfft(abp - level, size) * gain(1j * np.fft.rfftfreq(size, 1 / FS_HZ))
    return level + np.fft.irfft(spectrum, size)[: len(abp)]


def ringing(abp: Floats, natural_hz: float, damping_ratio: float) -> Floats:
    """A bubble or a long tube lowers the line's resonance into the pulse's own band."""
    return _filtered(abp, lambda s: 1 / (1 + 2 * damping_ratio * s / natural_hz + (s / natural_hz) ** 2))


def whip(abp: Floats, frequency_hz: float, size_mmhg: float) -> Floats:
    """Each ejection strikes the catheter's tip, which swings for a moment."""
    time_s = np.arange(FS_HZ // 2) / FS_HZ
    swing = np.sin(2 * np.pi * frequency_hz * time_s) * np.exp(-time_s / WHIP_DECAY_S)
    strikes = np.bincount(detect_wabp(abp) + round(WHIP_AFTER_ONSET_S * FS_HZ), minlength=len(abp))
    return abp + size_mmhg * np.convolve(strikes, swing / swing.max())[: len(abp)]


def overdamping(abp: Floats, corner_hz: float) -> Floats:
    """A clot or a kink rounds the pulse off, and leaves its mean."""
    return _filtered(abp, lambda s: 1 / (1 + s / corner_hz))


def clipping(abp: Floats, share: float) -> Floats:
    """The monitor's scale cuts this share of the pulse off its peak."""
    foot, peak = np.quantile(abp, [0.02, 0.98])
    return np.minimum(abp, peak - share * (peak - foot))


def cuff(abp: Floats, duration_s: float) -> Floats:
    """A cuff above the line closes the artery, which drains, and then lets ever more of each pulse pass."""
    time_s = np.arange(len(abp)) / FS_HZ
    foot, peak = np.quantile(abp[: round(duration_s * FS_HZ)], [0.02, 0.98])
    squeeze = np.interp(time_s, [0, INFLATING_S, duration_s], [foot, peak + CUFF_MARGIN_MMHG, foot])
    closed = np.clip((squeeze - foot) / (peak - foot), 0, 1)
    drained = VENOUS_MMHG + (abp.mean() - VENOUS_MMHG) * np.exp(-time_s / DRAINING_S)
    return abp + closed * (drained - abp)


def moved(abp: Floats, offset_mmhg: float) -> Floats:
    """The transducer is no longer level with the heart: 1 mmHg for each 1.36 cm."""
    return abp + offset_mmhg


def absent(abp: Floats) -> Floats:
    return np.full_like(abp, np.nan)


def lay(fault: LineFault, abp: Floats, start_s: int) -> slice:
    """Edit `abp` in place from `start_s` on, and return the seconds of the fault. Gaps stay gaps."""
    piece = abp[start_s * FS_HZ : (start_s + fault.duration_s) * FS_HZ]
    if len(known := np.flatnonzero(~np.isnan(piece))):
        samples = np.arange(len(piece))
        faulty = fault.response(np.interp(samples, known, piece[known]).astype(np.float32))
        piece += np.minimum(samples / (fault.onset_s * FS_HZ), 1) * (faulty - piece)
    return slice(start_s, start_s + len(piece) // FS_HZ)


def _at_both_onsets(kind: str, responses: dict[str, Response]) -> list[LineFault]:
    return [
        LineFault(kind, f"{variant}, {onset}", response, onset_s)
        for variant, response in responses.items()
        for onset, onset_s in (("sudden", SUDDEN_S), ("gradual", GRADUAL_S))
    ]


LINE_FAULTS = (
    *_at_both_onsets(
        "ringing",
        {
            f"{hz} Hz, damping {ratio}": partial(ringing, natural_hz=hz, damping_ratio=ratio)
            for hz, ratio in ((4, 0.2), (6, 0.1), (10, 0.1))
        },
    ),
    *_at_both_onsets(
        "whip",
        {
            f"{hz} Hz, {mmhg} mmHg": partial(whip, frequency_hz=hz, size_mmhg=mmhg)
            for hz, mmhg in ((7, 30), (12, 15), (20, 30))
        },
    ),
    *_at_both_onsets("overdamping", {f"{hz} Hz": partial(overdamping, corner_hz=hz) for hz in (0.7, 1.5, 3)}),
    *_at_both_onsets(
        "clipping", {f"{share:.0%} of the pulse": partial(clipping, share=share) for share in (0.2, 0.5)}
    ),
    *(LineFault("cuff", f"{s} s", partial(cuff, duration_s=s), duration_s=s) for s in (20, 40, 60)),
    *(
        LineFault("moved transducer", f"{mmhg:+} mmHg in {s:g} s", partial(moved, offset_mmhg=mmhg), s, 60)
        for mmhg, s in ((-10, SUDDEN_S), (15, SUDDEN_S), (-20, 3.0), (30, 6.0))
    ),
    *(LineFault("gap", f"{minutes} min", absent, duration_s=60 * minutes) for minutes in (2, 7)),
)
