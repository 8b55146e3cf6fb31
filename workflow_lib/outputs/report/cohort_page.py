"""The report of `pulsefuse track FOLDER`: each recording's length, trust, artifacts, events and trend."""

import json
import shlex
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import groupby, pairwise
from pathlib import Path

from workflow_lib.core.amounts import duration
from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.findings import Views, write_findings
from workflow_lib.outputs.report.methods import about
from workflow_lib.outputs.report.tables import folds_of
from workflow_lib.outputs.report.templating import render, sentence
from workflow_lib.outputs.report.view_files import export_views
from workflow_lib.outputs.store.database import open_database, rows_of
from workflow_lib.outputs.store.layout import REPORT

# Every trend has this scale, in bpm and mmHg, so that they can be compared at a glance.
TREND_TOP = 200
EVENTS_SHOWN = 4
_BURDEN_TABLE = {"folds": ["threshold_mmhg"]}


def _by_record(rows: list[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row["record"]].append(row)
    return groups


def _line(parts: list[Row], variable: str) -> str:
    """An SVG path that breaks where nothing is trusted."""
    runs = (list(run) for known, run in groupby(parts, lambda part: part[variable] is not None) if known)
    return "".join(
        "M"
        + " ".join(f"{part['part']}.5,{TREND_TOP - min(part[variable], TREND_TOP):.0f}" for part in run)
        + "h.1"
        for run in runs
    )


def _trend(parts: list[Row]) -> Row:
    # A record of under 100 s has fewer parts than that, and each reaches to the next.
    ends = dict(pairwise([*(part["part"] for part in parts), 100]))

    def bars(chosen: list[Row], height: int) -> str:
        return "".join(f"M{part['part']},0H{ends[part['part']]}v{height}H{part['part']}z" for part in chosen)

    return {
        "lines": {name: _line(parts, name) for name in ("sbp", "mbp", "dbp", "hr")},
        "untrusted": bars([part for part in parts if part["trusted_percent"] < 50], TREND_TOP),
        "events": bars([part for part in parts if part["event_s"]], TREND_TOP // 8),
    }


def _findings(views: Views, notes: list[str]) -> list[str]:
    (totals,), used = views["run_summary"], views["record_summary"]
    left_out = Counter(row["status"] for row in views["records_left_out"])
    first = sentence("what_was_tracked", totals, len(used), left_out, notes)
    if not used:
        return [first, sentence("nothing_tracked")]
    seconds = sum(row["duration_s"] for row in used)
    percent = sum(row["trusted_percent"] * row["duration_s"] for row in used) / seconds
    least = min(used, key=lambda row: row["trusted_percent"])
    to_review = [row["record"] for row in used if row.get("review")]
    return [first, sentence("trust", percent, seconds, least, len(_by_record(views["events"])), to_review)]


def _page_command(record: str) -> str:
    name = ["--", record] if record.startswith("-") else [record]
    return shlex.join(["pulsefuse", "page", ".", *name])


def write_cohort_report(
    database_file: Path, folder: Path, pages: Mapping[str, str] | None = None, pages_mb: float = 0
) -> None:
    """`pages` are the paths of the records' own pages, from `folder`, which fitted into `pages_mb`."""
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    with open_database(database_file) as database:
        (run,), views = rows_of(database, "FROM run"), export_views(database, folder / "tables")
    trends, events, states = (
        _by_record(views.get(name, [])) for name in ("trends", "events", "line_state_totals")
    )
    records = [
        row
        | {"trend": _trend(trends[name]), "events": events[name], "states": states[name]}
        | {"page": (pages or {}).get(name), "command": _page_command(name)}
        for row in views["record_summary"]
        if (name := row["record"])
    ]
    write_findings(folder, findings := _findings(views, json.loads(run["notes"])))
    page = render(
        "cohort.html",
        run=run,
        findings=findings,
        records=records,
        left_out=views["records_left_out"],
        burden=folds_of(views.get("hypotension_by_patient", []), _BURDEN_TABLE),
        config=json.loads(run["config"]),
        exclusions=views.get("exclusions", []),
        pages_mb=pages_mb,
        about=about,
        duration=duration,
        top=TREND_TOP,
        events_shown=EVENTS_SHOWN,
    )
    write_text(folder / REPORT, page)
