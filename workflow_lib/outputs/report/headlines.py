"""The README's figures, for each part of the open databases, with 95 % intervals from resampling patients."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.scorecard.resampling import Pool

_ARTIFACTS = """
    FROM (FROM errors UNION ALL FROM yardstick_errors) JOIN segments USING (segment_id) JOIN chosen
    USING (record)
    WHERE reference = 'raw' AND list_contains(artifact_names(), noise) AND epochs > 0"""
_BEATS = """
    SELECT person, if(detector = 'DF', 'DF', 'ROBUST'),
        unnest(['found', 'right', 'mean found', 'mean right']),
        unnest([matched, matched, matched / beats, matched / greatest(found, 1)]),
        unnest([beats, found, 1, 1])
    FROM beat_scores JOIN chosen USING (record) WHERE detector IN ('DF', 'heartbeats') AND"""
_HARD = "chosen.collection LIKE '%/set-p2'"
_RHYTHMS = (
    "FROM rhythm_scores JOIN chosen USING (record) WHERE chosen.collection IN ('vfdb/1.0.0', 'cudb/1.0.0')"
)
_ALARMS = (
    "FROM alarms JOIN chosen USING (record) WHERE true_alarm IS NOT NULL AND method IN ('FUSE', 'ROBUST')"
)


class Figure(NamedTuple):
    """The mean over a method's cells of a scaled ratio."""

    name: str
    query: str
    """Rows of a person, a method, a cell, a numerator and a denominator."""
    scale: Callable[[Floats], Floats] = lambda share: 100 * share


_FIGURES = (
    Figure(
        "systolic RMSE, mmHg",
        f"SELECT person, method, noise || level, rmse ^ 2 * epochs, epochs {_ARTIFACTS} "
        "AND variable = 'sbp' AND method IN ('KF', 'MEDIAN', 'ROBUST', 'SMOOTH')",
        np.sqrt,
    ),
    Figure(
        "coverage of the pressures, %",
        f"SELECT person, method, noise || level || variable, coverage * epochs, epochs {_ARTIFACTS} "
        "AND variable <> 'hr' AND method IN ('ROBUST', 'SMOOTH')",
    ),
    Figure("Challenge 2014 score, hard records", f"{_BEATS} {_HARD}"),
    Figure("Challenge 2014 score, mitdb", f"{_BEATS} chosen.collection = 'mitdb/1.0.0'"),
    Figure(
        "rate trusted yet wrong, hard records, %",
        "SELECT person, method, '', trusted_wrong / seconds, 1 FROM rate_scores JOIN chosen USING (record) "
        f"WHERE {_HARD} AND seconds > 0 AND method IN ('FUSE', 'ROBUST')",
    ),
    Figure(
        "rate within 5 bpm, hard records, %",
        "SELECT person, method, '', close / seconds, 1 FROM rate_scores JOIN chosen USING (record) "
        f"WHERE {_HARD} AND seconds > 0 AND method IN ('FUSE', 'ROBUST')",
    ),
    Figure(
        "Challenge 2015 score, rate alarms",
        "SELECT person, method, '', (suppress <> true_alarm)::INT, if(suppress AND true_alarm, 5, 1) "
        f"{_ALARMS} AND type IN ('bradycardia', 'tachycardia')",
    ),
    Figure(
        "fibrillation named, %", f"SELECT person, 'ROBUST', '', fibrillation_named, fibrillation {_RHYTHMS}"
    ),
    Figure(
        "fibrillation's specificity, %",
        f"SELECT person, 'ROBUST', '', other - other_misnamed, other {_RHYTHMS}",
    ),
    Figure(
        "ventricular tachycardia named, %",
        f"SELECT person, 'ROBUST', '', tachycardia_named, tachycardia {_RHYTHMS} AND "
        "chosen.collection LIKE 'vfdb%'",
    ),
)
# Resampling gives no interval around a count of 0, which the weighted score turns on; these have formulas.
_FIVE_TYPES = """
    SELECT 'Challenge 2015 score, five types', method, weighted_score, score_low, score_high, alarms
    FROM alarm_scores WHERE subset = $part
    UNION ALL
    SELECT 'true alarms suppressed, %', method, percent(sum(true_suppressed), sum(true_alarms)),
        wilson(sum(true_suppressed), sum(true_alarms), -1), wilson(sum(true_suppressed), sum(true_alarms), 1),
        sum(true_alarms)::BIGINT
    FROM _alarm_counts WHERE subset = $part AND type <> 'both' AND method = 'ROBUST'
    GROUP BY method HAVING sum(true_alarms) > 0 ORDER BY ALL"""
_COLUMNS = ("figure", "method", "value", "low", "high", "patients")


def _resampled(database: DuckDBPyConnection, part: str, resamples: int, seed: int) -> Iterator[tuple]:
    for name, query, scale in _FIGURES:
        chosen = "WITH chosen AS (FROM record_parts WHERE part = ?)"
        rows = database.execute(f"{chosen} FROM ({query}) ORDER BY ALL", [part]).fetchall()
        for method in sorted({row[1] for row in rows if row[4]}):
            pool = Pool([(row[0], *row[2:]) for row in rows if row[1] == method and row[4]], resamples, seed)
            value, *draws = np.mean([scale(pool.ratio(cell)) for cell in pool.values_of(0)], axis=0)
            known = np.compress(np.isfinite(draws), draws)
            has_interval = len(pool.patients) > 1 and len(known)
            ends = np.percentile(known, (2.5, 97.5)).round(4).tolist() if has_interval else (None, None)
            yield name, method, round(float(value), 4), *ends, len(pool.patients)


def headlines(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    rows = []
    for (part,) in database.execute("SELECT DISTINCT part FROM record_parts ORDER BY ALL").fetchall():
        found = [
            *_resampled(database, part, resamples, seed),
            *database.execute(_FIVE_TYPES, {"part": part}).fetchall(),
        ]
        rows += [
            {"part": part, "position": place} | dict(zip(_COLUMNS, row, strict=True))
            for place, row in enumerate(found)
        ]
    return rows
