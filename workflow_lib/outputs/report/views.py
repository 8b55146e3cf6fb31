"""The published numbers, the scorecard's figures and the report's views, in the database."""

import json
from typing import Any

from duckdb import DuckDBPyConnection

from workflow_lib.core.paths import REPORTS
from workflow_lib.outputs.report.figure_intervals import figure_intervals
from workflow_lib.outputs.report.headlines import headlines
from workflow_lib.outputs.report.leaderboard import leaderboard
from workflow_lib.outputs.report.paired import kf_differences, sweep_changes
from workflow_lib.outputs.report.published import margin_of, published
from workflow_lib.outputs.report.scorecard.results import cell_results, claim_results

# The tables of reports/schema.sql that `create_views` fills.
COMPUTED_TABLES = (
    *("published_claims", "published_conclusions", "cell_results", "claim_readings", "claim_results"),
    *("figure_intervals", "sweep_changes", "kf_differences", "leaderboard_figures", "headlines"),
)
_SQL_TYPES = {str: "VARCHAR", int: "BIGINT", float: "DOUBLE", bool: "BOOLEAN"}
_ROWS = "SELECT unnest(from_json(?, ?), recursive := true)"


def _as_json(rows: list[dict[str, Any]]) -> list[str]:
    """The arguments of `_ROWS`. One JSON text loads far faster than a statement for each row."""
    types: dict[str, str] = {}
    for row in rows:
        for name, value in row.items():
            if value is not None and types.get(name) != "DOUBLE":
                types[name] = _SQL_TYPES[type(value)]
    return [json.dumps(rows), json.dumps([types])]


def _insert(database: DuckDBPyConnection, table: str, rows: list[dict[str, Any]]) -> None:
    if rows:
        database.execute(f"INSERT INTO {table} BY NAME {_ROWS}", _as_json(rows))


def _counts_as(claim: dict[str, Any]) -> str:
    if "counts_as" in claim:
        return claim["counts_as"]
    if "table" in claim:
        return "table"
    return "bound from words" if claim.get("recast") else "value"


def create_views(database: DuckDBPyConnection, resamples: int, seed: int) -> None:
    numbers = published()
    for name, rows in numbers["tables"].items():
        database.execute(f'CREATE TABLE "published_{name}" AS {_ROWS}', _as_json(rows))
    claims = [
        {"position": position, "claim": claim["id"], "paper": numbers["papers"][claim["paper"]]["short"]}
        | {"location": claim["where"], "statement": claim["text"], "recast": claim.get("recast", False)}
        | {key: claim.get(key) for key in ("unit", "value", "sd", "at_most", "at_least", "kind")}
        | {"margin": margin_of(claim, numbers["kinds"]), "cause": numbers["causes"].get(claim.get("cause"))}
        | {"counts_as": _counts_as(claim)}
        for position, claim in enumerate(numbers["claims"])
    ]
    _insert(database, "published_claims", claims)
    conclusions = [
        {
            "position": position,
            "paper": numbers["papers"][each["paper"]]["short"],
            "conclusion": each["text"],
            "claim": claim,
        }
        for position, each in enumerate(numbers["conclusions"])
        for claim in each["claims"]
    ]
    _insert(database, "published_conclusions", conclusions)
    for path in sorted((REPORTS / "views").glob("*.sql")):
        database.execute(path.read_text(encoding="utf-8"))
    _insert(database, "cell_results", cell_results(database, resamples, seed))
    _insert(database, "figure_intervals", figure_intervals(database, resamples, seed))
    results = claim_results(database, resamples, seed)
    _insert(database, "claim_readings", [each for row in results for each in row.pop("readings", ())])
    _insert(database, "claim_results", results)
    _insert(database, "sweep_changes", sweep_changes(database, resamples, seed))
    _insert(database, "kf_differences", kf_differences(database, resamples, seed))
    _insert(database, "leaderboard_figures", leaderboard(database, resamples, seed))
    _insert(database, "headlines", headlines(database, resamples, seed))
