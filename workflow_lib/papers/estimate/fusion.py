"""Fusion of filtered channels by their innovations (Li et al. 2009, Eqs 14 and 15)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.papers.estimate.kalman import kalman_filter
from workflow_lib.papers.estimate.settings import PublishedSettings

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


class _Filtered(NamedTuple):
    """Each is channels by seconds."""

    values: Floats
    sqi: Floats
    states: Floats
    innovations: Floats


class _Carried(NamedTuple):
    """For each channel."""

    weights: Floats
    expires_s: Floats
    """The second at which its weight lapses, unless a new value has come."""
    unchanged_s: Floats
    previous: Floats


@kernel
def _weight_if_stuck(channel: int, carried: _Carried, sqi: Floats) -> float:
    """It weighs no more than a channel that still moves.

    A paced heart also looks stuck, so only a convincing channel may put it out altogether.
    """
    best_moving, is_convincing = 0.0, False
    for other in range(len(sqi)):
        if carried.unchanged_s[other] < carried.unchanged_s[channel] and carried.weights[other] > 0:
            best_moving = max(best_moving, carried.weights[other])
            is_convincing |= sqi[other] >= CONVINCING_SQI
    if best_moving > 0:
        return 0.0 if is_convincing else min(carried.weights[channel], best_moving)
    return carried.weights[channel]


@kernel
def _fuse(
    filtered: _Filtered, trust: Floats, valid_s: Floats, floor: float, stuck_after_s: int, carried: _Carried
) -> tuple[Floats, Bools]:
    values, sqi, states, innovations = filtered
    weights, expires_s, unchanged_s, previous = carried
    channels, seconds = values.shape
    fused, trusted = np.empty(seconds, np.float32), np.zeros(seconds, np.bool_)
    for t in range(seconds):
        for k in range(channels):
            unchanged_s[k] = unchanged_s[k] + 1 if values[k, t] == previous[k] else 0
            previous[k] = values[k, t]
            if not np.isnan(innovations[k, t]):
                weights[k] = fusion_weight(innovations[k, t], sqi[k, t], trust[k], floor)
                expires_s[k] = t + valid_s[k]
            elif t >= expires_s[k]:
                weights[k] = 0.0
        total = weighted = 0.0
        for k in range(channels):
            is_stuck = unchanged_s[k] >= stuck_after_s
            weight = _weight_if_stuck(k, carried, sqi[:, t]) if is_stuck else weights[k]
            if weight > 0:
                total += weight
                weighted += weight * states[k, t]
        trusted[t] = total > 0
        fused[t] = weighted / total if total > 0 else np.nan
    for k in range(channels):
        expires_s[k] -= seconds  # as the next piece counts
    return fused, trusted


def fuse(
    channels: Sequence[Channel],
    settings: PublishedSettings = PublishedSettings(),
    memory: CarriedState | None = None,
) -> tuple[Floats, Bools]:
    """Filter each channel and fuse those above the gate. With none, hold the value and do not trust it."""
    memory, min_sqi = memory or CarriedState(), settings.gate.min_sqi
    filtered = _Filtered(*np.empty((4, len(channels), len(channels[0].values)), np.float32))
    for k, channel in enumerate(channels):
        filtered.values[k], filtered.sqi[k] = channel.values, channel.sqi
        filtered.states[k], filtered.innovations[k] = kalman_filter(
            channel.values, channel.sqi, min_sqi, settings.kalman, memory.of(k)
        )
    trust = np.array([channel.trust for channel in channels], float)
    valid_s = np.array([channel.valid_s for channel in channels], float)
    zeros = np.zeros(len(channels))
    fresh = _Carried(weights=zeros, expires_s=zeros, unchanged_s=zeros, previous=zeros + np.nan)
    carried = _Carried(*memory.state("weight, expiry, unchanged, previous", fresh))
    floor, stuck_after_s = float(settings.fusion.min_innovation), settings.fusion.stuck_after_s
    fused, trusted = _fuse(filtered, trust, valid_s, floor, stuck_after_s, carried)
    return memory.held("fused", fused, trusted), trusted
