"""What a run found, in sentences that are computed from its views. Each names the table behind it."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from workflow_lib.core.amounts import counted
from workflow_lib.core.files import write_text
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.captions import heading
from workflow_lib.outputs.report.summary import has_stress_test
from workflow_lib.outputs.report.tables import number
from workflow_lib.outputs.store.layout import FINDINGS

Views = dict[str, list[Row]]
OURS, PLAIN, PAPERS = ("ROBUST", "SMOOTH"), "MEDIAN", "KF"
CLAIMS_NAMED = 3
_BARE_UNITS = ("correlation", "ratio", "share", "index", "artifacts")


class Finding(NamedTuple):
    topic: str
    text: str
    anchor: str


def write_findings(folder: Path, sentences: Iterable[str]) -> None:
    """The terminal shows the first two lines."""
    text = "".join(f"{' '.join(sentence.split())}\n" for sentence in sentences)
    write_text(folder / FINDINGS, text.encode(errors="replace").decode())


def _where(rows: list[Row], **values: object) -> list[Row]:
    return [row for row in rows if all(row[name] == value for name, value in values.items())]


def _whose(rows: list[Row], data: str, patients: str = "all") -> tuple[list[Row], str]:
    """Those patients' rows if there are any, or else all; and in words whose rows they are."""
    own = _where(rows, patients=patients)
    return own or _where(
        rows, patients="all"
    ), f"{data} {'held-out ' * bool(own and patients != 'all')}patients"


def _listed(parts: Iterable[str]) -> str:
    *first, last = parts
    return f"{', '.join(first)} and {last}" if first else last


def _what_was_run(run: Row, views: Views) -> Iterator[Finding]:
    (totals,), config = views["run_summary"], json.loads(run["config"])
    counts = {row["status"]: row["records"] for row in views["record_outcomes"]}
    others = [
        f"{count:,} {status}" for status, count in counts.items() if status in ("no clean segment", "skipped")
    ]
    outcome = [f"{counts.get('used', 0):,} used", *others, f"{counts.get('set aside', 0):,} set aside"]
    text = (
        f"{counted(totals['records'], totals['data'] + ' record')}: {_listed(outcome)}. ".replace(
            " no clean", " with no clean"
        )
        + f"{totals['clean_hours']:.1f} clean hours of {counted(totals['clean_patients'], 'patient')} were "
        f"tested, in blocks of {config['inject']['block_s']} s (the papers': 300 s)."
    )
    if not has_stress_test(config):
        text = (
            f"{counted(totals['records'], totals['data'] + ' record')}, with {totals['hours']:.1f} "
            "hours of signal; "
        )
        text += f"{counts.get('set aside', 0):,} set aside."
    yield Finding("What was run", text, "table-record_outcomes")


def _best_method(_: Row, views: Views) -> Iterator[Finding]:
    rows, whose = _whose(
        _where(views.get("method_comparison", []), variable="sbp"), views["run_summary"][0]["data"]
    )
    if not rows:
        return
    by_method = {row["method"]: row for row in sorted(rows, key=lambda row: row["rmse"])}
    best, *rest = by_method
    least = f"{by_method[best]['rmse']:.1f}"
    equal = [name for name in rest if f"{by_method[name]['rmse']:.1f}" == least]
    worse = [name for name in rest if name not in equal]
    beside = [name for name in worse if name in (*OURS, PLAIN, PAPERS)] or worse[:1]
    text = f"Under simulated artifacts on {whose}, {_listed([best, *equal])} had the least systolic error, "
    text += f"{least} mmHg RMSE"
    if beside:
        text += ", against " + _listed(f"{by_method[name]['rmse']:.1f} for {name}" for name in beside)
    yield Finding("Which method did best", f"{text}.", "table-method_comparison")

    ours = next((by_method[name] for name in by_method if name in OURS), None)
    for rival in (by_method[name] for name in (PAPERS, PLAIN) if name in by_method and ours):
        assert ours
        if (share := _share_of_lead(ours, rival)) is not None:
            text = (
                f"Of {ours['method']}'s lead over {rival['method']}, {share:.0f} % comes from reduced_pp "
                f"alone. Without it their errors are {ours['without_reduced_pp']:.1f} and "
                f"{rival['without_reduced_pp']:.1f} mmHg."
            )
            yield Finding("Where the lead comes from", text, "table-method_comparison")
    if floor := _where(views["oracle_floor"], variable="sbp", patients=rows[0]["patients"]):
        text = (
            f"An oracle that drops every beat which an artifact touched reaches {floor[0]['rmse']:.1f} mmHg."
        )
        yield Finding("What knowing the artifacts is worth", text, "table-oracle_floor")


def _plugins(_: Row, views: Views) -> Iterator[Finding]:
    """Each added method by its first variable, with the share that it answered."""
    rows = [row for row in views.get("against_kf", []) if row["answered_percent"] is not None]
    for row in {row["method"]: row for row in reversed(rows)}.values():
        text = (
            f"Under {row['study']}, the RMSE of {heading(row['variable'])} is {row['rmse']:.1f} for "
            f"{row['method']} and {row['kf_rmse']:.1f} for KF, a difference of {row['difference']:+.1f}"
        )
        if row["low"] is not None:
            text += f" (95 % interval {row['low']:+.1f} to {row['high']:+.1f})"
        text += f". It answered {row['answered_percent']:.0f} % of the seconds."
        yield Finding("The methods added", text, "table-against_kf")
    for plugin in _where(views.get("plugin_functions", []), kind="method"):
        if not _where(rows, method=plugin["name"]):
            text = f"{plugin['name']} gave no value that could be scored."
            yield Finding("The methods added", text, "table-plugin_functions")


def _share_of_lead(ours: Row, rival: Row) -> float | None:
    """In %. The RMSE is a mean over conditions, so each artifact's part of a difference adds up."""
    lead = rival["rmse"] - ours["rmse"]
    if lead <= 0 or ours["reduced_pp"] is None or ours["without_reduced_pp"] is None:
        return None
    return 100 * ours["reduced_pp_weight"] * (rival["reduced_pp"] - ours["reduced_pp"]) / lead


def _left_out(_: Row, views: Views) -> Iterator[Finding]:
    rows, whose = _whose(views.get("left_out_artifacts", []), views["run_summary"][0]["data"], "held out")
    # For the pressures FUSE is KF.
    ours, papers = (
        {row["probe"]: row["rmse"] for row in _where(rows, method=name)} for name in ("ROBUST", "FUSE")
    )
    if not (tried := [name for name in ours if name in papers]):
        return
    lost = [name for name in tried if ours[name] >= papers[name]]
    text = (
        f"With an artifact left out of its training and then laid on {whose}, ROBUST still beats {PAPERS} "
        f"under {len(tried) - len(lost)} of {len(tried)}"
    )
    if lost:
        text += ", but not under " + _listed(
            f"{name} ({ours[name]:.1f} against {papers[name]:.1f} mmHg)" for name in lost
        )
    yield Finding("An artifact never seen", f"{text}.", "table-left_out_artifacts")


def _claims(_: Row, views: Views) -> Iterator[Finding]:
    rows, (totals,) = views["scorecard"], views["run_summary"]
    counts = Counter(row["verdict"] for row in rows)
    text = (
        f"Of the papers' {len(rows)} claims, {counts['agrees']} agree, {counts['differs']} differ, "
        f"{counts['inconclusive']} are inconclusive and {counts['not testable']} are not testable here."
    )
    if totals["data"] == "simulated":
        text += " Simulated patients decide no claim."
    yield Finding("The papers' claims", text, "table-scorecard")
    for verdict, topic in (("agrees", "What reproduced"), ("differs", "What did not")):
        if own := _where(rows, verdict=verdict):
            # One from each place in the papers, so that a table's many rows do not crowd out the rest.
            varied = list({(row["paper"], row["location"]): row for row in reversed(own)}.values())[::-1]
            for row in varied[:CLAIMS_NAMED]:
                yield Finding(topic, _in_plain_words(row), "table-scorecard")
            if more := len(own) - len(varied[:CLAIMS_NAMED]):
                yield Finding(topic, f"The scorecard has {more} more.", "table-scorecard")


def _in_plain_words(claim: Row) -> str:
    """The quantity, what the paper says of it, and what was found here."""
    unit = "" if claim["unit"] in _BARE_UNITS else f" {claim['unit']}"
    said = claim["published"].replace("≤", "at most").replace("≥", "at least")
    reading = f" (for {claim['reading']})" if claim.get("reading") else ""
    return (
        f"{claim['statement']} By {claim['paper']} this is {said}{unit}. "
        f"Here it is {number(claim['ours'])}{unit}{reading}."
    )


def _readings(run: Row, views: Views) -> Iterator[Finding]:
    rows = _where(views.get("reading_summary", []), method="KF", noise="ma")
    printed = _where(rows, sqi_reading="printed", kalman_update="second")
    inferred = _where(rows, sqi_reading="inferred", kalman_update="epoch")
    if printed and inferred:
        (one,), (other,) = printed, inferred
        paper = "" if one["published_rmse"] is None else f"; the paper has {one['published_rmse']:.1f}"
        text = (
            f"In {run['ecg_noise']} muscle noise at {one['level']} dB on {views['run_summary'][0]['data']} "
            f"records, KF errs by {one['rmse_mean']:.1f} bpm as Li et al. 2008 print it, and by "
            f"{other['rmse_mean']:.1f} under two inferred readings{paper}. Those were found by fitting the "
            "paper's table, so their nearness confirms nothing."
        )
        yield Finding("A noisy ECG", text, "table-reading_summary")


def _alarms(_: Row, views: Views) -> Iterator[Finding]:
    scores = {row["subset"]: row for row in _where(views.get("alarm_scores", []), method="ROBUST")}
    if not (whole := scores.get("all")):
        return

    def score(row: Row) -> str:
        return (
            f"{row['weighted_score']:.1f} (95 % interval {row['score_low']:.1f} to {row['score_high']:.1f})"
        )

    text = f"On {whole['alarms']:,} {views['run_summary'][0]['data']} alarms of all five types, ROBUST's "
    text += f"weighted Challenge score is {score(whole)}"
    text += (
        f". It kept {counted(whole['false_kept'], 'false alarm')} and suppressed "
        f"{counted(whole['true_suppressed'], 'true one')}."
    )
    yield Finding("False alarms", text, "table-alarm_scores")


def _heartbeats(_: Row, views: Views) -> Iterator[Finding]:
    """Of the folder in which they do worst, since clean records would flatter any detector."""
    scores = views.get("beat_summary", [])
    if not (own := _where(scores, patients="all", detector="heartbeats")):
        return
    ours = min(own, key=lambda row: row["challenge_score"])
    same = {"collection": ours["collection"], "patients": "all"}
    whose = counted(ours["records"], "record")
    whose += f" of {ours['collection']}, the hardest of {len(own)} folders" * (len(own) > 1)
    text = f"Against the reference beats of {whose}, the heartbeats' Challenge 2014 score is "
    text += f"{ours['challenge_score']:.1f}"
    for rival in _where(scores, detector="DF", **same):
        text += f", and DF's on the first lead {rival['challenge_score']:.1f}"
    text += "."
    for rate in _where(views["rate_summary"], method="ROBUST", **same):
        text += (
            f" ROBUST's heart rate is within 5 bpm in {rate['within_5_bpm_percent']:.1f} % of seconds, and "
            f"trusted yet over 10 bpm wrong in {rate['trusted_wrong_percent']:.2f} %."
        )
    yield Finding("Heartbeats", text, "table-beat_summary")


def _doubtful_rates(_: Row, views: Views) -> Iterator[Finding]:
    if not (doubtful := views.get("doubtful_references")):
        return
    text = (
        f"In {counted(len(doubtful), 'segment')} the clean ECG and pulse disagree, so the reference "
        "rate may be wrong."
    )
    rows = _where(views["rate_by_reference"], study="pressure artifacts", reference="raw")
    for method in ("ROBUST", "FUSE"):
        if len(errors := {row["segments"]: row["rmse"] for row in _where(rows, method=method)}) == 2:
            text += (
                f" {method}'s rate errs by {errors['all']:.1f} bpm with them, and "
                f"{errors['agreeing']:.1f} without."
            )
    yield Finding("Doubtful reference rates", text, "table-doubtful_references")


def _cardiac_output(run: Row, views: Views) -> Iterator[Finding]:
    rows = _where(views.get("cardiac_output_summary", []), estimator="liljestrand", calibration="c1")
    rows = [row for row in rows if row["sd_l_min"] is not None]
    if rows:
        text = f"On {views['run_summary'][0]['data']} patients, Liljestrand's estimate errs by " + _listed(
            f"{row['sd_l_min']:.2f} L/min (SD) over {counted(row['points'], 'measurement')} with "
            f"cSAI ≤ {row['max_csai']:g}"
            for row in rows
        )
        yield Finding("Cardiac output", f"{text}.", "table-cardiac_output_summary")
    elif json.loads(run["config"])["archive"]["database"] == "cardiac-output":
        text = (
            "No patient has two thermodilutions with a pressure wave before them, so there is no "
            "error to give."
        )
        yield Finding("Cardiac output", text, "table-cardiac_output_references")


_FINDERS: tuple[Callable[[Row, Views], Iterator[Finding]], ...] = (
    _what_was_run,
    _plugins,
    _best_method,
    _claims,
    _readings,
    _left_out,
    _alarms,
    _heartbeats,
    _doubtful_rates,
    _cardiac_output,
)


def findings(run: Row, views: Views) -> list[Finding]:
    return [finding for finder in _FINDERS for finding in finder(run, views)]
