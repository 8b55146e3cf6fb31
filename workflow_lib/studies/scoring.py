"""Errors of estimates against a reference, over the 10 s epochs of the noisy blocks."""

import numpy as np

from workflow_lib.core.signals import EPOCH_S, Bools, Floats, Ints

QUALITY_BINS = 10
MOVED_MMHG, BEFORE_BLOCK_S = 10.0, 30


def noisy_epochs(duration_s: int, block_s: int) -> Bools:
    """Blocks are clean and noisy in turn, clean first."""
    return np.arange(duration_s // EPOCH_S) * EPOCH_S // block_s % 2 == 1


def moved_epochs(reference: Floats, block_s: int) -> Bools:
    """Those of a noisy block that lie `MOVED_MMHG` or more from the last 30 s of the clean one before."""
    per_block, before = block_s // EPOCH_S, min(BEFORE_BLOCK_S, block_s) // EPOCH_S
    firsts = np.arange(per_block, len(reference), 2 * per_block)
    blocks = np.arange(len(reference)) // per_block
    levels = np.median(reference[firsts[:, None] - 1 - np.arange(before)], axis=1)
    moved, noisy = np.zeros(len(reference), bool), blocks % 2 == 1
    moved[noisy] = np.abs(reference[noisy] - levels[blocks[noisy] // 2]) >= MOVED_MMHG
    return moved


def error_statistics(estimates: Floats, references: Floats) -> dict[str, Floats]:
    """rmse, mae, bias and epochs of each row, over the epochs where both are known; NaN if there are none."""
    errors = estimates.astype(np.float64) - references
    known = ~np.isnan(errors)
    errors[~known] = 0
    epochs = known.sum(axis=1)
    divisor = np.where(epochs > 0, epochs, np.nan)
    return {
        "rmse": np.sqrt((errors**2).sum(axis=1) / divisor),
        "mae": np.abs(errors).sum(axis=1) / divisor,
        "bias": errors.sum(axis=1) / divisor,
        "epochs": epochs,
    }


def interval_statistics(lows: Floats, highs: Floats, references: Floats) -> dict[str, Floats]:
    """Of each row: the share of references inside the interval, and its mean width."""
    widths = highs.astype(np.float64) - lows
    known = ~np.isnan(widths + references)
    divisor = np.where(known.any(axis=1), known.sum(axis=1), np.nan)
    return {
        "coverage": ((lows <= references) & (references <= highs)).sum(axis=1) / divisor,
        "width": np.where(known, widths, 0).sum(axis=1) / divisor,
    }


def errors_by_quality(errors: Floats, quality: Floats) -> tuple[Ints, Floats, Floats]:
    """For each tenth of the quality scale: the epochs, and the sums of their squared and absolute errors."""
    known = ~np.isnan(errors + quality)
    bins = np.minimum((quality[known] * QUALITY_BINS + 1e-3).astype(int), QUALITY_BINS - 1)
    sizes = np.abs(errors[known]).astype(np.float64)
    return (
        np.bincount(bins, minlength=QUALITY_BINS),
        np.bincount(bins, sizes**2, QUALITY_BINS).astype(float),
        np.bincount(bins, sizes, QUALITY_BINS).astype(float),
    )
