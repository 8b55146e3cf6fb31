"""Our figure for every cell of the papers' tables."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.scorecard.resampling import Finding, Pools
from workflow_lib.outputs.report.scorecard.stress_claims import noise_obstacle, on_several_leads
from workflow_lib.outputs.report.scorecard.study_claims import threshold_slope

_OUR_NAMES = {"DF": "FE", "SH1": "SH"}
# Each table's claim, with the tables of ours that it reads.
TABLES = {
    "li2008_table1": ("errors", "quality"),
    "li2008_table2": ("errors",),
    "sun2006_table6": ("abnormality_sensitivity",),
}


class Cell(NamedTuple):
    place: Row
    """`item`, `level` and `method`, by the paper's names."""
    published: Row
    """`value`, `sd`, and the `kind` that gives its margin."""
    finding: Finding


def _of_li_2008(pools: Pools, tables: dict[str, Any]) -> Iterator[Cell]:
    on_any_leads = pools.of("FROM _sums_of_ecg_noise_errors"), noise_obstacle(pools)
    on_several = on_several_leads(pools)
    qualities = [row | {"method": "SQI"} for row in tables["li2008_table1_sqi"]]
    for claim, rows in (
        ("li2008_table1", qualities + tables["li2008_table1"]),
        ("li2008_table2", tables["li2008_table2"]),
    ):
        for row in rows:
            method = row["method"]
            pool, obstacle = on_several if method == "SHM" else on_any_leads
            draws = pool.ratio(_OUR_NAMES.get(method, method), row["noise"], row["level"])
            yield Cell(
                {"item": row["noise"], "level": row["level"], "method": method},
                {"value": row["mean"], "sd": row["sd"], "kind": "quality" if method == "SQI" else "error"},
                Finding(claim, draws, len(pool.patients), obstacle),
            )


def _of_sun_2006(pools: Pools, rows: list[Row]) -> Iterator[Cell]:
    pool = pools.of("FROM _sums_of_abnormality")
    for row in rows:
        share = pool.ratio(row["threshold"], 1)
        slope = threshold_slope(pool, row["threshold"]) if pool.patients else share
        for column, draws in (("csai", share), ("sensitivity", slope)):
            as_printed = np.round(draws, 3)
            yield Cell(
                {"item": row["threshold"], "method": column},
                {"value": row[column], "kind": "share of beats"},
                Finding("sun2006_table6", as_printed, len(pool.patients), pools.unreal),
            )


def cells(pools: Pools, tables: dict[str, Any]) -> list[Cell]:
    """`tables` are the published ones."""
    return [*_of_li_2008(pools, tables), *_of_sun_2006(pools, tables["sun2006_table6"])]
