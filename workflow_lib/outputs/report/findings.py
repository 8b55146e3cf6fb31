"""What a run found, from its views. The words are in reports/templates/sentences.txt."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.captions import heading
from workflow_lib.outputs.report.published import published
from workflow_lib.outputs.report.summary import (
    counted_in,
    has_real_artifacts,
    has_stress_test,
    why_few_segments,
)
from workflow_lib.outputs.report.tables import cell_of, number
from workflow_lib.outputs.report.templating import sentence
from workflow_lib.outputs.store.layout import FINDINGS

Views = dict[str, list[Row]]
OURS, PLAIN, PAPERS = ("ROBUST", "SMOOTH"), "MEDIAN", "KF"


class Finding(NamedTuple):
    topic: str
    """Empty if the page says it in another way."""
    text: str
    anchor: str
    cell: Mapping[str, object] = {}
    """What picks the fold of that table which holds the number."""


def write_findings(folder: Path, sentences: Iterable[str]) -> None:
    """The terminal shows the first three lines."""
    text = "".join(f"{' '.join(sentence.split())}\n" for sentence in sentences)
    write_text(folder / FINDINGS, text.encode(errors="replace").decode())


def _where(rows: list[Row], **values: object) -> list[Row]:
    return [row for row in rows if all(row[name] == value for name, value in values.items())]


def _data(views: Views) -> str:
    """Real or simulated."""
    return views["run_summary"][0]["data"]


def _whose(rows: list[Row], views: Views, patients: str = "all") -> tuple[list[Row], str]:
    """Those patients' rows if there are any, or else all; and in words whose rows they are."""
    own = _where(rows, patients=patients)
    counted, is_held_out = counted_in("artifacts", views["run_summary"][0]), bool(own) and patients != "all"
    return own or _where(rows, patients="all"), sentence("patients", _data(views), counted, is_held_out)


def _what_was_run(run: Row, views: Views) -> Iterator[Finding]:
    (totals,), config = views["run_summary"], json.loads(run["config"])
    counts = {row["status"]: row["records"] for row in views["record_outcomes"]}
    if has_stress_test(config):
        text = sentence("what_was_run", totals, counts, config["inject"]["block_s"])
    else:
        text = sentence("what_was_read", totals, counts)
    yield Finding("What was run", text, "table-record_outcomes")
    if has_stress_test(config) and (why := why_few_segments(views, config["select"])):
        yield Finding("Why few segments pass", why, "table-other_thresholds")


def _best_method(_: Row, views: Views) -> Iterator[Finding]:
    rows, whose = _whose(_where(views.get("method_comparison", []), variable="sbp"), views)
    if not rows:
        return
    rows = sorted(rows, key=lambda row: row["rmse"])
    best = [row for row in rows if round(row["rmse"], 1) == round(rows[0]["rmse"], 1)]
    worse = rows[len(best) :]
    beside = [row for row in worse if row["method"] in (*OURS, PLAIN, PAPERS, "BLIND")] or worse[:1]
    yield Finding(
        "Which method did best",
        sentence("best_method", whose, best, beside, has_real_artifacts(views)),
        "table-method_comparison",
        rows[0],
    )

    if ours := next((row for row in rows if row["method"] in OURS), None):
        for rival in (*_where(rows, method=PAPERS), *_where(rows, method=PLAIN)):
            if (percent := _share_of_lead(ours, rival)) is not None:
                text = sentence("share_of_lead", ours, rival, percent)
                yield Finding("Where the lead comes from", text, "table-without_reduced_pp", ours)
    for floor in _where(views["oracle_floor"], variable="sbp", patients=rows[0]["patients"]):
        yield Finding("What knowing the artifacts is worth", sentence("oracle", floor), "table-oracle_floor")


def _against_blind(_: Row, views: Views) -> Iterator[Finding]:
    for group in dict.fromkeys(row["artifacts"] for row in views.get("leaderboard", [])):
        rows = _where(views["leaderboard"], part="all", variable="sbp", artifacts=group)
        shown = [
            row for row in rows if row["method"] in ("ROBUST", PAPERS) and row["share_of_blind"] is not None
        ]
        if shown:
            yield Finding(
                "Against a blind guess",
                sentence("against_blind", group, shown),
                "table-leaderboard_shares",
                shown[0],
            )


def _share_of_lead(ours: Row, rival: Row) -> float | None:
    """In %. The RMSE is a mean over conditions, so each artifact's part of a difference adds up."""
    lead = rival["rmse"] - ours["rmse"]
    if lead <= 0 or ours["reduced_pp"] is None or ours["without_reduced_pp"] is None:
        return None
    return 100 * ours["reduced_pp_weight"] * (rival["reduced_pp"] - ours["reduced_pp"]) / lead


def _plugins(_: Row, views: Views) -> Iterator[Finding]:
    """Each added method by its first variable, with the share that it answered."""
    rows = [row for row in views.get("against_kf", []) if row["answered_percent"] is not None]
    for row in {row["method"]: row for row in reversed(rows)}.values():
        yield Finding(
            "The methods added", sentence("plugin", row, heading(row["variable"])), "table-against_kf", row
        )
    for plugin in _where(views.get("plugin_functions", []), kind="method"):
        if not _where(rows, method=plugin["name"]):
            yield Finding(
                "The methods added", sentence("silent_plugin", plugin["name"]), "table-plugin_functions"
            )


def _left_out(_: Row, views: Views) -> Iterator[Finding]:
    rows, whose = _whose(views.get("left_out_artifacts", []), views, "held out")
    # For the pressures FUSE is KF.
    ours, papers = (
        {row["probe"]: row["rmse"] for row in _where(rows, method=name)} for name in ("ROBUST", "FUSE")
    )
    if tried := [name for name in ours if name in papers]:
        lost = [name for name in tried if ours[name] >= papers[name]]
        text = sentence("left_out", whose, len(tried), lost, ours, papers)
        yield Finding("An artifact never seen", text, "table-left_out_artifacts", rows[0])


def papers_of(views: Views) -> list[Row]:
    """Each paper's verdict and conclusions, the largest difference first."""
    keys = {paper["short"]: key for key, paper in published()["papers"].items()}
    verdicts = {row["paper"]: row for row in views["replication"]}
    papers: dict[str, Row] = {}
    for row in views["conclusions"]:
        paper = papers.setdefault(
            row["paper"], verdicts[row["paper"]] | {"key": keys[row["paper"]], "rows": []}
        )
        paper["rows"].append(row | {"ours": cell_of(row, ["ours", "low", "high"])})
    return list(papers.values())


def _papers(_: Row, views: Views) -> Iterator[Finding]:
    yield Finding("", sentence("replication", papers_of(views), _data(views)), "table-scorecard")
    for row in _where(views["conclusions"], verdict="does not hold"):
        yield Finding("", sentence("failed_conclusion", row, number(row["ours"])), "table-scorecard")
    if any(row["agree"] or row["differ"] for row in views["claim_counts"]):
        yield Finding("The papers' claims", sentence("claims", views["claim_counts"]), "table-claim_counts")


def _readings(run: Row, views: Views) -> Iterator[Finding]:
    rows = _where(views.get("reading_summary", []), method="KF", noise="ma")
    printed = _where(rows, sqi_reading="printed", kalman_update="second")
    inferred = _where(rows, sqi_reading="inferred", kalman_update="epoch")
    if printed and inferred:
        text = sentence("readings", run["ecg_noise"], _data(views), printed[0], inferred[0])
        yield Finding("A noisy ECG", text, "table-reading_summary", printed[0])


def _alarms(_: Row, views: Views) -> Iterator[Finding]:
    for row in _where(views.get("alarm_scores", []), method="ROBUST", subset="all"):
        yield Finding("False alarms", sentence("alarms", row, _data(views)), "table-alarm_scores")


def _heartbeats(_: Row, views: Views) -> Iterator[Finding]:
    """Of the folder in which they do worst, since clean records would flatter any detector."""
    scores = views.get("beat_summary", [])
    if own := _where(scores, patients="all", detector="heartbeats"):
        ours = min(own, key=lambda row: row["challenge_score"])
        same = {"collection": ours["collection"], "patients": "all"}
        of_df, rates = (
            _where(scores, detector="DF", **same),
            _where(views["rate_summary"], method="ROBUST", **same),
        )
        yield Finding(
            "Heartbeats", sentence("heartbeats", ours, len(own), of_df, rates), "table-beat_summary", ours
        )


def _doubtful_rates(_: Row, views: Views) -> Iterator[Finding]:
    if doubtful := views.get("doubtful_references"):
        rows = _where(views["rate_by_reference"], study="pressure artifacts", reference="raw")
        errors = {
            method: {row["segments"]: row["rmse"] for row in _where(rows, method=method)}
            for method in ("ROBUST", "FUSE")
        }
        text = sentence("doubtful_rates", len(doubtful), errors)
        yield Finding("Doubtful reference rates", text, "table-doubtful_references")


def _cardiac_output(run: Row, views: Views) -> Iterator[Finding]:
    rows = _where(views.get("cardiac_output_summary", []), estimator="liljestrand", calibration="c1")
    if rows := [row for row in rows if row["sd_l_min"] is not None]:
        text = sentence("cardiac_output", rows, _data(views))
        yield Finding("Cardiac output", text, "table-cardiac_output_summary", rows[0])
    elif json.loads(run["config"])["archive"]["database"] == "cardiac-output":
        yield Finding("Cardiac output", sentence("no_thermodilutions"), "table-cardiac_output_references")


_FINDERS: tuple[Callable[[Row, Views], Iterator[Finding]], ...] = (
    _what_was_run,
    _papers,
    _readings,
    _plugins,
    _best_method,
    _against_blind,
    _left_out,
    _alarms,
    _heartbeats,
    _doubtful_rates,
    _cardiac_output,
)


def findings(run: Row, views: Views) -> list[Finding]:
    return [finding for finder in _FINDERS for finding in finder(run, views)]
