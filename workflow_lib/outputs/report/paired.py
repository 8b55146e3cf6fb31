"""How far a figure moves from one run or variant to another, with a 95 % interval paired by patient."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.scorecard.resampling import Pool

# Rows of a patient, a figure, a condition, a numerator and a denominator.
Sums = list[tuple[Any, ...]]
_SWEPT = """
    SELECT
        patient, concat_ws('/', study_of(noise), method, source, variable),
        noise || level, sum(rmse ^ 2 * epochs), sum(epochs)
    FROM ({errors}) JOIN records ON record = regexp_replace(segment_id, '@[0-9]+$', '')
    WHERE reference = 'raw' GROUP BY ALL ORDER BY ALL"""

# A method that does not fuse gives two heart rates. The one of the corrupted signal is compared.
_ONE_METHOD = """
    SELECT patient, study_of(noise) || '/' || variable, noise || level, sum(rmse ^ 2 * epochs), sum(epochs)
    FROM errors JOIN segments USING (segment_id)
    WHERE reference = 'raw' AND method = ? AND source IN ('all', if(is_artifact(noise), 'abp', 'ecg'))
    GROUP BY ALL ORDER BY ALL"""


def change_of(before: Floats, after: Floats, patients: int) -> Row:
    """From paired draws of `Pool`. For a mean this is the paired t interval: percentiles are too narrow."""
    from scipy.special import stdtrit

    change, *draws = after - before
    row = {
        "before": float(before[0]),
        "after": float(after[0]),
        "change": float(change),
        "patients": patients,
    }
    if patients < 2 or len(known := np.compress(np.isfinite(draws), draws)) < 2:
        return row | {"low": None, "high": None}
    half = stdtrit(patients - 1, 0.975) * np.sqrt(patients / (patients - 1)) * known.std()
    return row | {"low": float(change - half), "high": float(change + half)}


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


def sweep_changes(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    """Each variant against the run's own settings."""
    variants = database.execute("SELECT DISTINCT variant FROM sweep_errors ORDER BY ALL").fetchall()
    own = database.execute(_SWEPT.format(errors="FROM errors")).fetchall() if variants else []
    rows = []
    for (variant,) in variants:
        swept = database.execute(_SWEPT.format(errors="FROM sweep_errors WHERE variant = ?"), [variant])
        for row in changes(own, swept.fetchall(), np.sqrt, resamples, seed):
            cell = dict(zip(("study", "method", "source", "variable"), row["figure"].split("/"), strict=True))
            figures = {name: row[name] and round(row[name], 4) + 0.0 for name in ("change", "low", "high")}
            rows.append({"variant": variant, "patients": row["patients"]} | cell | figures)
    return rows


def kf_differences(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    """Each method's RMSE less that of KF, on the same segments and episodes."""
    others = database.execute(
        "SELECT DISTINCT method FROM errors WHERE method <> 'KF' ORDER BY ALL"
    ).fetchall()
    of_kf, rows = database.execute(_ONE_METHOD, ["KF"]).fetchall(), []
    names = {"rmse": "after", "kf_rmse": "before", "difference": "change", "low": "low", "high": "high"}
    for (method,) in others if of_kf else ():
        own = database.execute(_ONE_METHOD, [method]).fetchall()
        for row in changes(of_kf, own, np.sqrt, resamples, seed) if own else ():
            study, variable = row["figure"].split("/")
            figures = {name: row[key] and round(row[key], 4) + 0.0 for name, key in names.items()}
            rows.append(
                {"study": study, "method": method, "variable": variable, "patients": row["patients"]}
                | figures
            )
    return rows
