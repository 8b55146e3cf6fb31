"""The README's figures beside the leaderboard, for each part of the open databases."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.amounts import counted
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.intervals import interval, rounded_figure, widened
from workflow_lib.outputs.report.scorecard.resampling import Pool
from workflow_lib.outputs.report.sums import define_sums
from workflow_lib.outputs.store.database import rows_of


def _mean_of_cells(scale: Callable[[Floats], Floats], pool: Pool) -> Floats:
    return np.mean([scale(pool.ratio(cell)) for cell in pool.values_of(0)], axis=0)


def _weighted_alarm_score(pool: Pool) -> Floats:
    """A cell is a type and verdict. Its ratio is the wrong verdicts among so many of the Challenge's 750."""
    kept_false, suppressed_true = (
        np.sum([pool.ratio(cell) for cell in pool.values_of(0) if cell.endswith(verdict)], axis=0)
        for verdict in ("false", "true")
    )
    return (
        100 * (_CHALLENGE_ALARMS - kept_false - suppressed_true) / (_CHALLENGE_ALARMS + 4 * suppressed_true)
    )


_CHALLENGE_ALARMS = 750
_PERCENT = partial(_mean_of_cells, lambda share: 100 * share)
# Those of the view `_sums_of_headlines`, in order. All but the first lie from 0 to 100.
_FIGURES: dict[str, Callable[[Pool], Floats]] = {
    "systolic RMSE, mmHg": partial(_mean_of_cells, np.sqrt),
    "coverage of the pressures, %": _PERCENT,
    "Challenge 2014 score, hard records": _PERCENT,
    "Challenge 2014 score, mitdb": _PERCENT,
    "rate trusted yet wrong, hard records, %": _PERCENT,
    "rate within 5 bpm, hard records, %": _PERCENT,
    "Challenge 2015 score, rate alarms": _PERCENT,
    "fibrillation named, %": _PERCENT,
    "fibrillation's specificity, %": _PERCENT,
    "ventricular tachycardia named, %": _PERCENT,
    "Challenge 2015 score, five types": _weighted_alarm_score,
    "true alarms suppressed, %": _PERCENT,
}
_SUMS = """SELECT s.*, is_identified FROM _sums_of_headlines s JOIN people USING (record)
    WHERE figure = ? AND part = ? AND denominator > 0 ORDER BY ALL"""
_BINOMIAL = "SELECT low, high FROM _binomial_intervals WHERE figure = ? AND part = ? AND method = ?"


def _what_was_counted(figure: str, rows: list[Row]) -> str:
    if all(row["is_identified"] for row in rows):
        people = len({row["person"] for row in rows})
        return "1 person" if people == 1 else f"{people:,} people"
    is_of_alarms = "alarms" in figure or "2015" in figure
    return (
        counted(len(rows), "alarm")
        if is_of_alarms
        else counted(len({row["record"] for row in rows}), "record")
    )


def _figures(database: DuckDBPyConnection, part: str, resamples: int, seed: int) -> Iterator[Row]:
    for figure, draws_of in _FIGURES.items():
        rows = rows_of(database, _SUMS, [figure, part])
        for method in sorted({row["method"] for row in rows}):
            own = [row for row in rows if row["method"] == method]
            pool = Pool(
                [(r["person"], r["cell"], r["numerator"], r["denominator"]) for r in own], resamples, seed
            )
            draws = draws_of(pool)
            ends = interval(draws, len(pool.patients), 0, np.inf if "RMSE" in figure else 100)
            for low, high in database.execute(_BINOMIAL, [figure, part, method]).fetchall():
                ends = widened(ends, low, high)
            yield {
                "figure": figure,
                "method": method,
                **dict(zip(("value", "low", "high"), rounded_figure(draws, ends), strict=True)),
                "patients": len(pool.patients),
                "counted": _what_was_counted(figure, own),
            }


def headlines(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    define_sums(database, "headlines")
    return [
        {"part": part, "position": position} | row
        for (part,) in database.execute("SELECT DISTINCT part FROM record_parts ORDER BY ALL").fetchall()
        for position, row in enumerate(_figures(database, part, resamples, seed))
    ]
