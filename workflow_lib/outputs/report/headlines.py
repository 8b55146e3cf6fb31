"""The README's figures, for each part of the open databases, with 95 % intervals from resampling patients."""

from collections.abc import Callable, Iterator

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.scorecard.resampling import Pool
from workflow_lib.outputs.report.sums import define_sums


def _percent(share: Floats) -> Floats:
    return 100 * share


# Those of the view `_sums_of_headlines`, in order. Each is the mean over a method's cells of a scaled ratio.
_FIGURES: dict[str, Callable[[Floats], Floats]] = {
    "systolic RMSE, mmHg": np.sqrt,
    "coverage of the pressures, %": _percent,
    "Challenge 2014 score, hard records": _percent,
    "Challenge 2014 score, mitdb": _percent,
    "rate trusted yet wrong, hard records, %": _percent,
    "rate within 5 bpm, hard records, %": _percent,
    "Challenge 2015 score, rate alarms": _percent,
    "fibrillation named, %": _percent,
    "fibrillation's specificity, %": _percent,
    "ventricular tachycardia named, %": _percent,
}
_SUMS = "SELECT * EXCLUDE (figure, part) FROM _sums_of_headlines WHERE figure = ? AND part = ? ORDER BY ALL"
_BY_FORMULA = "SELECT * EXCLUDE (part) FROM _headlines_by_formula WHERE part = ? ORDER BY ALL"
_COLUMNS = ("figure", "method", "value", "low", "high", "patients")


def _resampled(database: DuckDBPyConnection, part: str, resamples: int, seed: int) -> Iterator[tuple]:
    for name, scale in _FIGURES.items():
        rows = database.execute(_SUMS, [name, part]).fetchall()
        for method in sorted({row[1] for row in rows if row[4]}):
            pool = Pool([(row[0], *row[2:]) for row in rows if row[1] == method and row[4]], resamples, seed)
            value, *draws = np.mean([scale(pool.ratio(cell)) for cell in pool.values_of(0)], axis=0)
            known = np.compress(np.isfinite(draws), draws)
            has_interval = len(pool.patients) > 1 and len(known)
            ends = np.percentile(known, (2.5, 97.5)).round(4).tolist() if has_interval else (None, None)
            yield name, method, round(float(value), 4), *ends, len(pool.patients)


def headlines(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    define_sums(database, "headlines")
    rows = []
    for (part,) in database.execute("SELECT DISTINCT part FROM record_parts ORDER BY ALL").fetchall():
        found = [
            *_resampled(database, part, resamples, seed),
            *database.execute(_BY_FORMULA, [part]).fetchall(),
        ]
        rows += [
            {"part": part, "position": place} | dict(zip(_COLUMNS, row, strict=True))
            for place, row in enumerate(found)
        ]
    return rows
