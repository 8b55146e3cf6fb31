"""Fusion of filtered channels by their innovations (Li et al. 2009, Eqs 14 and 15)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core import _arrays as arrays
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.estimate._memory import Memory
from workflow_lib.estimate.kalman import kalman_filter
from workflow_lib.estimate.settings import EstimateSettings

# Li et al. 2009 advise trusting a value from this quality on.
CONVINCING_SQI = 0.9


class Channel(NamedTuple):
    """A variable and its quality per second, its trust factor λ, and how long each value takes part."""

    values: Floats
    sqi: Floats
    trust: float = 1.0
    valid_s: int = 1


@kernel
def fusion_weight(innovation: float, sqi: float, trust: float, min_innovation: float) -> float:
    """1 / σ² of Eq. 15. Eq. 14 is the mean with these weights."""
    return (trust * sqi / max(abs(innovation), min_innovation)) ** 2


@kernel
def _fuse(
    table: Floats, trust: Floats, valid_s: Floats, floor: float, stuck_after_s: int, carried: Floats
) -> tuple[Floats, Bools]:
    """table[channel] holds four rows: the values, their quality, the filter's states and its innovations."""
    channels, _, seconds = table.shape
    fused, trusted = arrays.empty(seconds, np.float32), arrays.zeros(seconds, np.bool_)
    weights, expires, unchanged, previous = carried[0], carried[1], carried[2], carried[3]
    for t in range(seconds):
        for k in range(channels):
            unchanged[k] = unchanged[k] + 1 if table[k, 0, t] == previous[k] else 0
            previous[k] = table[k, 0, t]
            if not np.isnan(table[k, 3, t]):
                weights[k] = fusion_weight(table[k, 3, t], table[k, 1, t], trust[k], floor)
                expires[k] = t + valid_s[k]
            elif t >= expires[k]:
                weights[k] = 0.0
        total = weighted = 0.0
        for k in range(channels):
            weight = weights[k]
            if unchanged[k] >= stuck_after_s:
                best_moving, convincing = 0.0, False
                for other in range(channels):
                    if unchanged[other] < unchanged[k] and weights[other] > 0:
                        best_moving = max(best_moving, weights[other])
                        convincing |= table[other, 1, t] >= CONVINCING_SQI
                # A paced heart also looks stuck, so only a convincing channel may put one out altogether.
                if best_moving > 0:
                    weight = 0.0 if convincing else min(weight, best_moving)
            if weight > 0:
                total += weight
                weighted += weight * table[k, 2, t]
        fused[t], trusted[t] = weighted / total if total > 0 else np.nan, total > 0
    for k in range(channels):
        expires[k] -= seconds
    return fused, trusted


def fuse(
    channels: Sequence[Channel], settings: EstimateSettings = EstimateSettings(), memory: Memory | None = None
) -> tuple[Floats, Bools]:
    """Filter each channel and fuse those above the gate. With none, hold the value and do not trust it."""
    memory, min_sqi = memory or Memory(), settings.gate.min_sqi
    filtered = (
        kalman_filter(*each[:2], min_sqi, settings.kalman, memory.of(k)) for k, each in enumerate(channels)
    )
    table = np.array([(*each[:2], *own) for each, own in zip(channels, filtered, strict=True)], np.float32)
    trust, valid_s = (
        np.array(column, float) for column in zip(*(each[2:] for each in channels), strict=True)
    )
    carried = memory.state("weight, expiry, unchanged, previous", np.outer([0, 0, 0, np.nan], trust))
    fused, trusted = _fuse(
        table, trust, valid_s, float(settings.fusion.min_innovation), settings.fusion.stuck_after_s, carried
    )
    return memory.held("fused", fused, trusted), trusted
