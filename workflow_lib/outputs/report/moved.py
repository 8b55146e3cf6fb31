"""The figures and verdicts that moved from one run to another."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from duckdb import DuckDBPyConnection as Database

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.paired import change_of, changes
from workflow_lib.outputs.report.scorecard.resampling import Finding, Pools
from workflow_lib.outputs.report.scorecard.results import GROUPS
from workflow_lib.outputs.report.sums import ABSENT, define_sums

_RESAMPLES, _SEED = 1000, 0
_LEAST_CHANGE = 5e-5  # the report has four decimals at most


def _percent(share: Floats) -> Floats:
    return 100 * share


# Each kind of figure with its view, and what turns the ratio of its sums into the figure.
KINDS: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "RMSE averaged over the artifacts, in mmHg or bpm": ("_moved_artifact_rmse", np.sqrt),
    "RMSE in each condition, in mmHg or bpm": ("_moved_rmse", np.sqrt),
    "Coverage of the 95 % intervals under the artifacts, in %": ("_moved_coverage", _percent),
    "RMSE of the yardsticks, in mmHg": ("_moved_yardsticks", np.sqrt),
    "Signal quality": ("_moved_quality", np.positive),
    "Time that is selected as clean, in %": ("_moved_selection", _percent),
    "Alarms suppressed, in %": ("_moved_alarms", _percent),
    "Beats flagged as abnormal, in %": ("_moved_abnormality", _percent),
    "Artifacts detected, in %": ("_moved_detected", _percent),
    "Clean windows passed, in %": ("_moved_passed", _percent),
    "Seconds named rightly, in %": ("_moved_recognition", _percent),
    "RMSE under other faults, in mmHg or bpm": ("_moved_probes", np.sqrt),
    "F1 of the beats, in %": ("_moved_beats", _percent),
    "Heart rate against reference beats, in % of the seconds": ("_moved_rates", _percent),
    "Tracked seconds, in %": ("_moved_flags", _percent),
    "Mean of the tracked values, in mmHg or bpm": ("_moved_vitals", np.positive),
}
CLAIMS = "Our figures for the papers' claims, each in its own unit"
_VERDICTS = ("_verdicts_on_claims", "_verdicts_on_alarms", "_verdicts_on_records")


def _claims(database: Database, among: list[str]) -> dict[str, Finding]:
    found: dict[str, Finding] = {}
    for group in GROUPS:
        with suppress(*ABSENT):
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
    for database in (before, after):
        define_sums(database, "comparison")
    with np.errstate(all="ignore"):  # a resampling may hold no case of a kind
        for title, (view, scale) in KINDS.items():
            with suppress(*ABSENT):
                old, new = (each.execute(f"FROM {view} ORDER BY ALL").fetchall() for each in (before, after))
                found[title] = list(changes(old, new, scale, _RESAMPLES, _SEED)) if old != new else []
        found[CLAIMS] = list(_claim_changes(before, after))
    moved = {
        title: [row for row in rows if abs(row["change"]) >= _LEAST_CHANGE] for title, rows in found.items()
    }
    return {title: sorted(rows, key=lambda row: -abs(row["change"])) for title, rows in moved.items() if rows}


def moved_verdicts(before: Database, after: Database, claims: list[Row]) -> list[Row]:
    """A claim's comes with the change of its figure, from `claims`."""
    by_claim, moved = {row["figure"]: row for row in claims}, []
    for database in (before, after):
        define_sums(database, "comparison")
    for view in _VERDICTS:
        with suppress(*ABSENT):
            old, new = (dict(each.execute(f"FROM {view}").fetchall()) for each in (before, after))
            moved += [
                {"name": name, "before": old[name], "after": new[name], "figure": by_claim.get(name)}
                for name in sorted(old.keys() & new.keys())
                if old[name] != new[name]
            ]
    return sorted(moved, key=lambda row: -abs(row["figure"]["change"]) if row["figure"] else 0)
