"""Sums over patients, for the cohort as it is and for each resampling of it."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.sums import define_sums


class Pool:
    """From a query whose rows are a patient, keys, a numerator and a denominator.

    Each result is an array: first the cohort's own figure, then one for each resampling. Pools that are
    resampled `among` the same patients draw alike, so their results are paired.
    """

    def __init__(
        self, rows: list[tuple[Any, ...]], resamples: int, seed: int, among: Sequence[Any] = ()
    ) -> None:
        self.patients = sorted({row[0] for row in rows})
        count, places = len(self.patients), {patient: place for place, patient in enumerate(self.patients)}
        self._weights = np.ones((resamples + 1, count))
        if count:
            among = sorted({*among, *self.patients})
            drawn = keyed_rng(seed, "resample").multinomial(
                len(among), [1 / len(among)] * len(among), resamples
            )
            self._weights[1:] = drawn[:, [patient in places for patient in among]]
        self._cells: dict[tuple[Any, ...], Floats] = {}
        for patient, *key, part, whole in rows:
            if (cell := self._cells.get(tuple(key))) is None:
                cell = self._cells[tuple(key)] = np.zeros((count, 2))
            cell[places[patient]] += (part or 0, whole or 0)

    def sums(self, *keys: Any) -> Floats:
        """[numerator, denominator]. A key may be a tuple of values, whose cells are added."""
        choices = (key if isinstance(key, tuple) else (key,) for key in keys)
        cells = [self._cells[key] for key in product(*choices) if key in self._cells]
        return (self._weights @ sum(cells, np.zeros((len(self.patients), 2)))).T

    def ratio(self, *keys: Any) -> Floats:
        part, whole = self.sums(*keys)
        return part / np.where(whole > 0, whole, np.nan)

    def values_of(self, position: int) -> list[Any]:
        return sorted({key[position] for key in self._cells})


class Finding(NamedTuple):
    claim: str
    """Its id. Where its sentence can be read in several ways, `id: reading`; the first is the main one."""
    draws: Floats
    patients: int
    obstacle: str | None = None
    """Why the figure, if there is one, cannot be set against the paper's."""
    trials: float = 0
    """For a percentage, the cases counted: resampling alone gives no interval around 0 or 100."""


class Pools:
    """Of the real patients; of the simulated ones only if there are no others, and then `unreal` says so."""

    def __init__(
        self, database: DuckDBPyConnection, resamples: int, seed: int, among: Sequence[str] = ()
    ) -> None:
        define_sums(database, "scorecard")
        self.database, self._draws = database, (resamples, seed, among)
        query = "SELECT patient, bool_or(simulated) FROM records GROUP BY ALL"
        simulated = dict(database.execute(query).fetchall())  # None for a patient who was never read
        only_simulated = set(simulated.values()) - {None} == {True}
        self.unreal = "the patients are simulated" if only_simulated else None
        self._left_out = set() if only_simulated else {each for each in simulated if simulated[each]}

    def of(self, query: str) -> Pool:
        rows = self.database.execute(f"{query} ORDER BY ALL").fetchall()
        return Pool([row for row in rows if row[0] not in self._left_out], *self._draws)


def findings(pool: Pool, draws: Mapping[str, Floats], obstacle: str | None = None) -> list[Finding]:
    return [Finding(claim, each, len(pool.patients), obstacle) for claim, each in draws.items()]


def percentage(claim: str, pool: Pool, *keys: Any, complement: bool = False) -> Finding:
    share = pool.ratio(*keys)
    return Finding(
        claim, 100 * (1 - share if complement else share), len(pool.patients), None, pool.sums(*keys)[1, 0]
    )


def least(arrays: Iterable[Floats]) -> Floats:
    return np.min(list(arrays), axis=0)


def most(arrays: Iterable[Floats]) -> Floats:
    return np.max(list(arrays), axis=0)
