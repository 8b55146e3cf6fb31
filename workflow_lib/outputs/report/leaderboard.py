"""The rows of `leaderboard_figures`: every method and yardstick under each group of artifacts."""

from collections.abc import Iterator

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.intervals import interval, rounded_figure
from workflow_lib.outputs.report.scorecard.resampling import Pool
from workflow_lib.outputs.report.sums import define_sums

_BOARD = ("part", "artifacts", "variable")
_BOARDS = "SELECT DISTINCT part, artifacts, variable FROM _sums_of_leaderboard ORDER BY ALL"
_SUMS = """SELECT patient, measure, method, condition, numerator, denominator FROM _sums_of_leaderboard
    WHERE part = ? AND artifacts = ? AND variable = ? ORDER BY ALL"""


def _mean_over_conditions(pool: Pool, measure: str, method: str) -> Floats:
    """Each artifact and duty counts alike. NaN for a method that has no such measure."""
    ratios = np.array([pool.ratio(measure, method, condition) for condition in pool.values_of(2)])
    if not (is_known := ~np.isnan(ratios[:, 0])).any():
        return ratios[0]
    return np.mean(ratios[is_known] if measure == "coverage" else np.sqrt(ratios[is_known]), axis=0)


def _rows_of_board(sums: list[tuple], resamples: int, seed: int) -> Iterator[Row]:
    """All methods draw the same people in each resampling, so their differences and shares are paired."""
    pool = Pool(sums, resamples, seed)
    methods = pool.values_of(1)
    blind = "BLIND (yardstick)" if "BLIND (yardstick)" in methods else "BLIND"
    of_blind, of_kf = (_mean_over_conditions(pool, "error", each) for each in (blind, "KF"))
    for method in methods:
        rmse = _mean_over_conditions(pool, "error", method)
        people = {
            measure: len({row[0] for row in sums if row[1:3] == (measure, method)})
            for measure in ("error", "moved")
        }
        figures = {
            "rmse": (rmse, people["error"], 0, np.inf),
            "share_of_blind": (rmse / of_blind, people["error"], 0, np.inf),
            "difference": (rmse - of_kf, people["error"], -np.inf, np.inf),
            "moved_rmse": (_mean_over_conditions(pool, "moved", method), people["moved"], 0, np.inf),
            "coverage_percent": (
                100 * _mean_over_conditions(pool, "coverage", method),
                people["error"],
                0,
                100,
            ),
        }
        row: Row = {"method": method, "patients": people["error"], "moved_patients": people["moved"]}
        for name, (draws, *limits) in figures.items():
            stem = name.removesuffix("_percent")
            values = rounded_figure(draws, interval(draws, int(limits[0]), *limits[1:]))
            row |= dict(zip((name, f"{stem}_low", f"{stem}_high"), values, strict=True))
        yield row


def leaderboard(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    define_sums(database, "leaderboard")
    rows = []
    with np.errstate(all="ignore"):  # BLIND's error is 0 on a patient who never changes
        for board in database.execute(_BOARDS).fetchall():
            sums = database.execute(_SUMS, list(board)).fetchall()
            rows += [
                dict(zip(_BOARD, board, strict=True)) | row for row in _rows_of_board(sums, resamples, seed)
            ]
    return rows
