"""The figures and verdicts that moved from one run to another."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import duckdb
import numpy as np
from duckdb import DuckDBPyConnection as Database

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.paired import change_of, changes
from workflow_lib.outputs.report.scorecard.resampling import Finding, Pools
from workflow_lib.outputs.report.scorecard.results import GROUPS

_RESAMPLES, _SEED = 1000, 0
_LEAST_CHANGE = 5e-5  # the report has four decimals at most
# What the other workflow, or an earlier release, lacks.
_ABSENT = (duckdb.CatalogException, duckdb.BinderException)


def _percent(share: Floats) -> Floats:
    return 100 * share


class Kind(NamedTuple):
    """Figures named by the columns `keys`: the scaled ratio of two sums, averaged over `conditions`."""

    title: str
    rows: str
    keys: str
    part: str = "amount"
    whole: str = "1"
    scale: Callable[[Floats], Floats] = _percent
    conditions: str = "''"

    @property
    def query(self) -> str:
        figure = ", ".join(key if key == "figure" else f"'{key}=' || {key}" for key in self.keys.split())
        return f"""SELECT patient, concat_ws(' ', {figure}), {self.conditions},
            sum({self.part})::DOUBLE, sum({self.whole})::DOUBLE FROM {self.rows} GROUP BY ALL ORDER BY ALL"""


def _of_segments(table: str, where: str = "true") -> str:
    return f"{table} JOIN segments USING (segment_id) WHERE {where}"


def _of_records(table: str, where: str = "true") -> str:
    return f"{table} JOIN (SELECT record, patient FROM records) USING (record) WHERE {where}"


def _unpivoted(table: str, columns: str) -> str:
    return f"(UNPIVOT {table} ON {columns} INTO NAME figure VALUE amount)"


_RMSE: Row = {"part": "rmse ^ 2 * epochs", "whole": "epochs", "scale": np.sqrt}
# Not the macro is_artifact, which earlier releases' databases lack.
_ARTIFACTS = "noise NOT IN ('clean', 'ma', 'bw', 'em') AND NOT contains(noise, '+')"
_CONDITION = "noise || level || source"
_RATES = """(SELECT record, collection, method, close / seconds AS within_5_bpm, trusted / seconds AS trusted,
    trusted_wrong / seconds AS trusted_and_wrong FROM rate_scores WHERE seconds > 0)"""
_FLAGS = """(SELECT record, method, trusted, hr_trusted, (artifact <> 'clean')::TINYINT AS artifact,
    (event <> '')::TINYINT AS event FROM vitals)"""
KINDS = (
    Kind("RMSE averaged over the artifacts, in mmHg or bpm",
        _of_segments("errors", _ARTIFACTS), "method variable reference", conditions=_CONDITION, **_RMSE),
    Kind("RMSE in each condition, in mmHg or bpm",
        _of_segments("errors"), "noise level method source variable reference", **_RMSE),
    Kind("Coverage of the 95 % intervals under the artifacts, in %",
        _of_segments("errors", f"{_ARTIFACTS} AND coverage IS NOT NULL"), "method variable reference",
        "coverage * epochs", "epochs", conditions=_CONDITION),
    Kind("RMSE of the yardsticks, in mmHg",
        _of_segments("yardstick_errors"), "method variable reference", conditions=_CONDITION, **_RMSE),
    Kind("Signal quality",
        _of_segments(_unpivoted("quality", "psi, ecg_sqi")), "figure noise level", scale=np.positive),
    Kind("Time that is selected as clean, in %",
        _of_records("(SELECT *, 'selected' AS figure FROM selection)"), "figure",
        "if(outcome = 'selected', seconds, 0)", "seconds"),
    Kind("Alarms suppressed, in %",
        _of_records("alarms", "true_alarm IS NOT NULL"), "type true_alarm method", "suppress::INT"),
    Kind("Beats flagged as abnormal, in %", _of_records("abnormality"), "criterion", "flagged", "beats"),
    Kind("Artifacts detected, in %", _of_segments("artifact_detection"), "detector noise", "tp", "tp + fn"),
    Kind("Clean windows passed, in %", _of_segments("artifact_detection"), "detector noise", "tn", "tn + fp"),
    Kind("Seconds named rightly, in %",
        _of_segments("recognition", "noise <> 'clean'"), "truth", "if(named = truth, seconds, 0)", "seconds"),
    Kind("RMSE under other faults, in mmHg or bpm",
        _of_segments("probe_errors"), "family probe method without variable", "squared_error", "epochs",
        np.sqrt),
    Kind("F1 of the beats, in %",
        _of_records("beat_scores"), "collection detector", "2 * matched", "beats + found"),
    Kind("Heart rate against reference beats, in % of the seconds",
        _of_records(_unpivoted(_RATES, "within_5_bpm, trusted, trusted_and_wrong")),
        "figure collection method"),
    Kind("Tracked seconds, in %",
        _of_records(_unpivoted(_FLAGS, "trusted, hr_trusted, artifact, event")), "figure method"),
    Kind("Mean of the tracked values, in mmHg or bpm",
        _of_records(_unpivoted("vitals", "hr, sbp, mbp, dbp")), "figure method", scale=np.positive),
)  # fmt: skip
CLAIMS = "Our figures for the papers' claims, each in its own unit"
# Each gives a name and a verdict.
_VERDICTS = (
    "SELECT claim, verdict FROM scorecard",
    """SELECT concat_ws(' ', method, 'on the', if(true_alarm, 'true', if(NOT true_alarm, 'false', NULL)),
        type, 'alarm of', record, 'at', time_s, 's'), if(suppress, 'suppressed', 'kept') FROM alarms""",
    "SELECT 'record ' || record, status FROM records",
)


def _claims(database: Database, among: list[str]) -> dict[str, Finding]:
    found: dict[str, Finding] = {}
    for group in GROUPS:
        with suppress(*_ABSENT):
            for finding in group(Pools(database, _RESAMPLES, _SEED, among)):
                found.setdefault(finding.claim.partition(": ")[0], finding)
    return found


def _claim_changes(before: Database, after: Database) -> Iterator[Row]:
    among = [
        name for each in (before, after) for (name,) in each.execute("SELECT patient FROM records").fetchall()
    ]
    old, new = _claims(before, among), _claims(after, among)
    for claim in sorted(old.keys() & new.keys()):
        patients = min(old[claim].patients, new[claim].patients)
        yield {"figure": claim} | change_of(old[claim].draws, new[claim].draws, patients)


def moved_figures(before: Database, after: Database) -> dict[str, list[Row]]:
    """By their kind, the largest change first."""
    found = {}
    with np.errstate(all="ignore"):  # a resampling may hold no case of a kind
        for kind in KINDS:
            with suppress(*_ABSENT):
                old, new = (each.execute(kind.query).fetchall() for each in (before, after))
                found[kind.title] = (
                    list(changes(old, new, kind.scale, _RESAMPLES, _SEED)) if old != new else []
                )
        found[CLAIMS] = list(_claim_changes(before, after))
    moved = {
        title: [row for row in rows if abs(row["change"]) >= _LEAST_CHANGE] for title, rows in found.items()
    }
    return {title: sorted(rows, key=lambda row: -abs(row["change"])) for title, rows in moved.items() if rows}


def moved_verdicts(before: Database, after: Database, claims: list[Row]) -> list[Row]:
    """A claim's comes with the change of its figure, from `claims`."""
    by_claim, moved = {row["figure"]: row for row in claims}, []
    for query in _VERDICTS:
        with suppress(*_ABSENT):
            old, new = (dict(each.execute(query).fetchall()) for each in (before, after))
            moved += [
                {"name": name, "before": old[name], "after": new[name], "figure": by_claim.get(name)}
                for name in sorted(old.keys() & new.keys())
                if old[name] != new[name]
            ]
    return sorted(moved, key=lambda row: -abs(row["figure"]["change"]) if row["figure"] else 0)
