"""The rows of `cell_results` and `claim_results`."""

from typing import Any

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.outputs.report.intervals import interval, rounded_figure, widened
from workflow_lib.outputs.report.published import margin_of, published
from workflow_lib.outputs.report.scorecard import stress_claims, study_claims, table_cells
from workflow_lib.outputs.report.scorecard.resampling import Finding, Pools

# With fewer, resampling gives too narrow an interval, and a percentage says next to nothing.
MIN_PATIENTS = MIN_CASES = 10
# Each with the tables that it reads, for `pulsefuse explain`.
GROUPS = {
    stress_claims.cohort_claims: ("records", "ranges"),
    stress_claims.artifact_claims: ("errors",),
    stress_claims.quality_claims: ("errors_by_quality",),
    stress_claims.ecg_noise_claims: ("errors", "quality"),
    stress_claims.lead_claims: ("errors",),
    study_claims.alarm_claims: ("alarms",),
    study_claims.abnormality_claims: ("abnormality_sensitivity",),
    study_claims.cardiac_output_claims: ("cardiac_output",),
    study_claims.pressure_alarm_claims: ("pressure_alarms",),
}
_GRADED = (
    "gray_zone_share",
    *(f"{m}{s}" for m in ("ppv", "npv", "sensitivity", "specificity") for s in ("", "_all")),
)
_DETECTED = (f"{detector}_{m}" for detector in ("df", "lt") for m in ("sensitivity", "positive_predictivity"))
UNTESTABLE = {
    **dict.fromkeys((f"sun2006_{name}" for name in _GRADED), "it needs a clinician's grades"),
    **dict.fromkeys(
        (f"li2008_{name}" for name in (*_DETECTED, "reference_error")), "it needs annotated beats"
    ),
}


def _row(database: DuckDBPyConnection, finding: Finding) -> dict[str, Any]:
    claim, _, reading = finding.claim.partition(": ")
    row: dict[str, Any] = {"claim": claim, "reading": reading or None, "obstacle": finding.obstacle}
    if not np.isfinite(ours := finding.draws[0]):
        return row
    if finding.patients < MIN_PATIENTS:
        row["doubt"] = f"fewer than {MIN_PATIENTS} patients"
    if trials := float(finding.trials):
        if trials < MIN_CASES:
            row["doubt"] = f"only {trials:.0f} such cases"
        query = "SELECT wilson($1::DOUBLE, $2::DOUBLE, -1), wilson($1::DOUBLE, $2::DOUBLE, 1)"
        binomial = database.execute(query, [round(ours * trials / 100), trials]).fetchall()[0]
        ends = widened(interval(finding.draws, finding.patients, 0, 100), *binomial)
    else:
        ends = interval(finding.draws, finding.patients)
    figures = dict(zip(("ours", "low", "high"), rounded_figure(finding.draws, ends), strict=True))
    return row | {"patients": finding.patients} | figures


def cell_results(database: DuckDBPyConnection, resamples: int, seed: int) -> list[dict[str, Any]]:
    numbers = published()
    rows: list[dict[str, Any]] = []
    with np.errstate(all="ignore"):
        for place, printed, finding in table_cells.cells(Pools(database, resamples, seed), numbers["tables"]):
            row = _row(database, finding) | place | {"value": printed["value"], "sd": printed.get("sd")}
            del row["reading"]
            rows.append(row | {"position": len(rows), "margin": margin_of(printed, numbers["kinds"])})
    return rows


def _of_whole_table(database: DuckDBPyConnection, claim: str) -> dict[str, Any]:
    """The share of its cells within their margins, from those that agree to all that do not differ."""
    query = """SELECT
        100 * avg((verdict = 'agrees')::INT), 100 * avg((verdict <> 'differs')::INT),
        100 * avg((abs(ours - published) < margin)::INT), max(patients), bool_and(verdict = 'not testable')
    FROM table_cells WHERE claim = ?"""
    ((low, high, ours, patients, is_untested),) = database.execute(query, [claim]).fetchall()
    row: dict[str, Any] = {"claim": claim, "tables": ",".join(table_cells.TABLES[claim])}
    if is_untested:
        query = (
            "SELECT mode(obstacle ORDER BY position) FROM cell_results WHERE claim = ? AND ours IS NOT NULL"
        )
        row["obstacle"] = database.execute(query, [claim]).fetchall()[0][0]
    if ours is not None:
        figures = (ours, None, None) if is_untested else (ours, low, high)
        row |= {
            name: each and round(each, 2) for name, each in zip(("ours", "low", "high"), figures, strict=True)
        }
    return row | {"patients": patients}


def claim_results(database: DuckDBPyConnection, resamples: int, seed: int) -> list[dict[str, Any]]:
    """Each claim's main reading, with all its `readings` if it has several. It reads `cell_results`."""
    pools, rows = Pools(database, resamples, seed), dict[str, dict[str, Any]]()
    with np.errstate(all="ignore"):  # a resampling may hold no case of a kind
        for group, tables in GROUPS.items():
            for finding in group(pools):
                row = _row(database, finding._replace(obstacle=finding.obstacle or pools.unreal))
                main = rows.setdefault(row["claim"], row | {"tables": ",".join(tables), "readings": []})
                if row["reading"] and "ours" in row:
                    main["readings"].append(row)
    rows |= {claim: _of_whole_table(database, claim) for claim in table_cells.TABLES}
    claims = [claim for (claim,) in database.execute("SELECT claim FROM published_claims").fetchall()]
    return [rows.get(claim, {"claim": claim, "obstacle": UNTESTABLE.get(claim)}) for claim in claims]
