"""Removing mains hum from an ECG at 125 Hz, only where there is some.

Each second is judged and cleaned from its own and earlier samples. Blocks are fixed in absolute time, so that
the result does not depend on where a chunk begins.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.core.signals import FS_HZ, Bools, Floats

MAINS_HZ = (50.0, 60.0)
MIN_HUM_MV = 0.02
# Hum is a line in the spectrum: this much stronger than the ECG and its noise just below it.
MIN_PROMINENCE = 4.0
# One block alone must show it this clearly, so that hum is removed as soon as it begins.
_SUDDEN_PROMINENCE = 20.0
_BESIDE_HZ = 4.0
# An alias below this would be taken out of the QRS complex itself.
_LOWEST_HZ = 20.0

BLOCK = FS_HZ
# Hum is sought in the last `_FRAME` samples of each block, and of so many blocks.
_FRAME, _VOTING_BLOCKS = 100, 5
# Output is exact only this far from the input's start.
MARGIN = _VOTING_BLOCKS * BLOCK
_MIN_FIT_SAMPLES = 20
_WINDOW = np.sin(np.pi * (np.arange(_FRAME) + 0.5) / _FRAME) ** 2


def remove_hum(ecg_mv: Floats, native_fs_hz: float) -> None:
    """Subtract hum in place from whole blocks."""
    # Sampled slower than twice the mains frequency, hum shows at its alias.
    aliases = {abs(hz - native_fs_hz * round(hz / native_fs_hz)) for hz in MAINS_HZ}
    lines_hz = tuple(sorted(hz for hz in aliases if hz >= _LOWEST_HZ))
    if lines_hz:
        for line_hz, blocks in zip(lines_hz, _detect(ecg_mv, lines_hz).T, strict=True):
            if blocks.any():
                _subtract(ecg_mv, line_hz, blocks)


@lru_cache(maxsize=8)
def _probes(lines_hz: tuple[float, ...]) -> Floats:
    """Columns that give a frame's cosine, then sine, amplitudes at each line and beside it."""
    angles = 2 * np.pi / FS_HZ * np.outer(np.arange(_FRAME), [*lines_hz, *(f - _BESIDE_HZ for f in lines_hz)])
    probes = np.hstack([np.cos(angles), np.sin(angles)]) * (2 * _WINDOW / _WINDOW.sum())[:, None]
    return (probes - probes.mean(axis=0)).astype(np.float32)


def _detect(ecg_mv: Floats, lines_hz: tuple[float, ...]) -> Bools:
    """For each block and line, whether it shows hum, or most of the last complete ones do."""
    count = len(lines_hz)
    with np.errstate(all="ignore"):
        squares = (ecg_mv.reshape(-1, 1, BLOCK)[..., -_FRAME:] @ _probes(lines_hz))[:, 0] ** 2
        power = squares[:, : 2 * count] + squares[:, 2 * count :]
        loud = power[:, :count] > MIN_HUM_MV**2
        if not loud.any():
            return loud
        padded = np.pad(power, ((_VOTING_BLOCKS - 1, 0), (0, 0)), constant_values=np.nan)
        recent = np.sort(sliding_window_view(padded, _VOTING_BLOCKS, axis=0))
        middle = np.maximum(np.isfinite(recent).sum(axis=2, keepdims=True) - 1, 0) // 2
        line, beside = np.hsplit(np.take_along_axis(recent, middle, 2)[..., 0], 2)
        sudden = loud & (power[:, :count] > _SUDDEN_PROMINENCE**2 * np.fmax(power[:, count:], beside))
        return sudden | ((line > MIN_HUM_MV**2) & (line > MIN_PROMINENCE**2 * beside))


def _subtract(ecg_mv: Floats, line_hz: float, blocks: Bools) -> None:
    """Fit the hum in each block by least squares, which holds up to the edge of a gap."""
    chosen = ecg_mv.reshape(-1, BLOCK)[blocks].astype(np.float64)
    valid = np.isfinite(chosen)
    chosen[~valid] = 0

    # The ramped sinusoids follow drift in amplitude and frequency; the last two terms take the baseline.
    ramp, angles = np.linspace(-1, 1, BLOCK), 2 * np.pi * line_hz / FS_HZ * np.arange(BLOCK)
    cosine, sine = np.cos(angles), np.sin(angles)
    basis = np.stack(
        [cosine, sine, ramp * cosine, ramp * sine, ramp**2 * cosine, ramp**2 * sine, np.ones(BLOCK), ramp]
    )
    weighted = basis * (1.02 - ramp**2) * valid[:, None, :]
    amplitudes = np.linalg.solve(weighted @ basis.T + 1e-6 * np.eye(len(basis)), weighted @ chosen[..., None])
    fitted = (basis[:-2].T @ amplitudes[:, :-2])[..., 0]
    fitted[valid.sum(axis=1) < _MIN_FIT_SAMPLES] = 0
    cleaned = np.where(valid, chosen - fitted, np.nan)
    # Resampling smears the hum in the sample beside a gap beyond any fit, so that one leans on its neighbour.
    before, own, after = cleaned[:, :-2], cleaned[:, 1:-1], cleaned[:, 2:]
    own[:] = np.where(np.isnan(before) != np.isnan(after), (own + np.fmax(before, after)) / 2, own)
    ecg_mv.reshape(-1, BLOCK)[blocks] = cleaned
