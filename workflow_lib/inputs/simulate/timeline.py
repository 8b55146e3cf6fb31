"""Where a record's incidents fall, so that long clean runs remain between them."""

from collections.abc import Iterator

import numpy as np

from workflow_lib.inputs.simulate.incidents import KINDS, SLOT_S, Incident

CYCLE_S = 7200  # a record is cut into cycles of about this length, each with one long clean run
CLEAN_RUN_S = 65 * 60
SCATTERED_SHARE = 0.5  # of a cycle's spare clean time, at most this much lies between incidents


def draw_incidents(duration_s: int, dirty_share: float, rng: np.random.Generator) -> list[Incident]:
    """The incidents of a record, in time order."""
    cycles = max(1, round(duration_s / CYCLE_S))
    cycle_s = duration_s // cycles
    names = _dealt_kinds(rng)
    return [
        Incident(next(names), cycle * cycle_s + start_s)
        for cycle in range(cycles)
        for start_s in _slot_starts(cycle_s, dirty_share, rng)
    ]


def clean_runs(incidents: list[Incident], duration_s: int) -> list[tuple[int, int]]:
    """(start_s, stop_s) of every stretch outside the incidents' slots."""
    starts_s = [0, *(incident.slot_start_s + SLOT_S for incident in incidents)]
    stops_s = [*(incident.slot_start_s for incident in incidents), duration_s]
    return [(start_s, stop_s) for start_s, stop_s in zip(starts_s, stops_s, strict=True) if start_s < stop_s]


def _dealt_kinds(rng: np.random.Generator) -> Iterator[str]:
    """Every kind once, in random order, before any comes again."""
    while True:
        yield from rng.permutation(list(KINDS)).tolist()


def _slot_starts(cycle_s: int, dirty_share: float, rng: np.random.Generator) -> list[int]:
    protected_s = CLEAN_RUN_S if cycle_s >= CLEAN_RUN_S else cycle_s // 2
    slots = min(round(cycle_s * dirty_share / SLOT_S), (cycle_s - protected_s) // SLOT_S)
    clean_s = cycle_s - slots * SLOT_S
    scattered_s = int(max(0, clean_s - CLEAN_RUN_S) * rng.uniform(0, SCATTERED_SHARE))
    starts_s = np.sort(rng.integers(scattered_s + 1, size=slots)) + SLOT_S * np.arange(slots)
    starts_s[rng.integers(slots + 1) :] += clean_s - scattered_s
    return starts_s.tolist()
