"""How far a figure moves from one run or variant to another, with a 95 % interval paired by patient."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.intervals import interval
from workflow_lib.outputs.report.scorecard.resampling import Pool
from workflow_lib.outputs.report.sums import define_sums

# Rows of a patient, a figure, a condition, a numerator and a denominator.
Sums = list[tuple[Any, ...]]


def change_of(before: Floats, after: Floats, patients: int) -> Row:
    """From paired draws of `Pool`."""
    low, high = interval(after - before, patients)
    figures = {"before": float(before[0]), "after": float(after[0]), "change": float(after[0] - before[0])}
    return figures | {"patients": patients, "low": low, "high": high}


def changes(
    before: Sums, after: Sums, scale: Callable[[Floats], Floats], resamples: int, seed: int
) -> Iterator[Row]:
    """Of the figures that both have. A figure is the mean over its conditions of the scaled ratio."""
    among = sorted({row[0] for row in (*before, *after)})
    sides = []
    for rows in (before, after):
        patients, conditions = defaultdict(set), defaultdict(set)
        for patient, figure, condition, part, whole in rows:
            if whole and part is not None:
                patients[figure].add(patient)
                conditions[figure].add(condition)
        sides.append((Pool(rows, resamples, seed, among), patients, conditions))
    for figure in sorted(sides[0][1].keys() & sides[1][1].keys()):
        old, new = (
            np.mean([scale(pool.ratio(figure, each)) for each in sorted(conditions[figure])], axis=0)
            for pool, _, conditions in sides
        )
        yield {"figure": figure} | change_of(old, new, min(len(each[figure]) for _, each, _ in sides))


def _sums(database: DuckDBPyConnection, view: str, side: str) -> Sums:
    return database.execute(
        f"SELECT * EXCLUDE (side) FROM {view} WHERE side = ? ORDER BY ALL", [side]
    ).fetchall()


def sweep_changes(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    """Each variant against the run's own settings."""
    define_sums(database, "differences")
    variants = database.execute("SELECT DISTINCT variant FROM sweep_errors ORDER BY ALL").fetchall()
    own = _sums(database, "_sums_of_variants", "") if variants else []
    rows = []
    for (variant,) in variants:
        swept = _sums(database, "_sums_of_variants", variant)
        for row in changes(own, swept, np.sqrt, resamples, seed):
            cell = dict(zip(("study", "method", "source", "variable"), row["figure"].split("/"), strict=True))
            figures = {name: row[name] and round(row[name], 4) + 0.0 for name in ("change", "low", "high")}
            rows.append({"variant": variant, "patients": row["patients"]} | cell | figures)
    return rows


def kf_differences(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    """Each method's and yardstick's RMSE less that of KF, on the same segments and episodes."""
    define_sums(database, "differences")
    others = database.execute(
        "SELECT DISTINCT side FROM _sums_of_methods WHERE side <> 'KF' ORDER BY ALL"
    ).fetchall()
    of_kf, rows = _sums(database, "_sums_of_methods", "KF"), []
    names = {"rmse": "after", "kf_rmse": "before", "difference": "change", "low": "low", "high": "high"}
    for (method,) in others if of_kf else ():
        own = _sums(database, "_sums_of_methods", method)
        for row in changes(of_kf, own, np.sqrt, resamples, seed) if own else ():
            study, variable = row["figure"].split("/")
            figures = {name: row[key] and round(row[key], 4) + 0.0 for name, key in names.items()}
            rows.append(
                {"study": study, "method": method, "variable": variable, "patients": row["patients"]}
                | figures
            )
    return rows
