"""What the report opens with: what was run, on which data, and what a reader must know first."""

import json
from collections import Counter
from collections.abc import Iterator
from operator import itemgetter
from typing import Any

from workflow_lib.core.paths import CONFIG
from workflow_lib.core.rows import Row
from workflow_lib.core.shipped_yaml import read_yaml
from workflow_lib.outputs.report.captions import words
from workflow_lib.outputs.report.templating import sentence

_THRESHOLDS, _CLEARLY_MORE = ("min_ecg_sqi", "min_psi", "min_duration_s"), 1.1


def has_real_artifacts(views: dict[str, list[Row]]) -> bool:
    return any(row["artifacts"] == "real" for row in views.get("artifact_groups", []))


def origin_of(section: str, part: str, run: Row, data: str, with_real: bool = False) -> str:
    """Whether a table or figure is of real or simulated data. `with_real`: the run has real artifacts."""
    if part in words()["origins"]:
        return words()["origins"][part].replace("{data}", data)
    injected = " with simulated and real artifacts" if with_real else " with simulated artifacts"
    added = {
        "validation": "; the errors and coverage with simulated artifacts",
        **dict.fromkeys(("leaderboard", "artifacts", "pressure_artifacts"), injected),
        "morphogram": " with simulated artifacts",
        "beyond": injected if part.startswith("beyond") else " with simulated artifacts",
        "sweep": " with added noise",
        **dict.fromkeys(
            ("ecg_noise", "rate_in_noise"),
            " with recorded noise" if run["ecg_noise"] == "real" else " with synthetic noise",
        ),
    }
    return f"{data} records{added.get(section, '')}"


def counted_in(section: str, totals: Row) -> str:
    """`patient`, or `record` where people cannot be told apart."""
    is_of_all_records = section in ("validation", "alarms", "abnormality", "heartbeats")
    return totals.get("counted" if is_of_all_records else "clean_counted", "patient")


def _why_nothing_is_clean(views: dict[str, list[Row]], shortest_s: float) -> str:
    (totals,) = views["run_summary"]
    outcomes = [row for row in views["selection_summary"] if row["hours"]]
    if not outcomes:
        reasons = Counter(row["reason"] for row in views["records_left_out"]).most_common(1)
        return sentence("no_signal", reasons[0][0] if reasons else None)
    worst = max(outcomes, key=lambda row: row["hours"])
    return sentence("nothing_clean", worst, totals["longest_clean_s"], shortest_s)


def why_few_segments(views: dict[str, list[Row]], select: Row) -> str:
    """Empty unless under half of the time with both signals is selected."""
    hours = {row["outcome"]: row["hours"] for row in views["selection_summary"]}
    clean_hours = hours.pop("selected", 0)
    hours.pop("no signal", None)
    if clean_hours >= sum(hours.values()) or not views["other_thresholds"]:  # an earlier release tried none
        return ""
    stretches, broken_by = views["broken_stretches"], Counter[str]()
    for row in stretches:
        broken_by[row["outcome"]] += row["epochs"]
    # For each setting, the first step that gives clearly more.
    steps = []
    for key in _THRESHOLDS:
        alone = [
            row
            for row in views["other_thresholds"]
            if all(row[k] == select[k] for k in _THRESHOLDS if k != key)
        ]
        more = [row for row in alone if row["hours"] > _CLEARLY_MORE * clean_hours]
        steps += [(key, max(more, key=itemgetter(key)))] if more else []
    longest = [row for row in stretches if row["record"] == stretches[0]["record"]]
    return sentence(
        "few_segments",
        clean_hours,
        clean_hours + sum(hours.values()),
        longest,
        broken_by.most_common(),
        steps,
    )


def has_stress_test(config: Row) -> bool:
    return bool({"artifacts", "ecg_noise", "morphogram", "recognition"} & set(config["studies"]))


def _about_the_cohort(archive: Row, views: dict[str, list[Row]]) -> Iterator[str]:
    if archive["database"] == "vitaldb":
        yield sentence("vitaldb", bool(archive["patients"]))
    if archive["database"] == "slpdb":
        yield sentence("slpdb")
    if archive["database"] == "validation":
        read = sum(row["readable"] for row in views["part_summary"] if row["part"] == "README")
        if read < (listed := _readme_records()):
            yield sentence("fewer_than_readme", read, listed)


def _readme_records() -> int:
    split = read_yaml(CONFIG / "split.yaml")
    lists = []
    for half in ("tuning", "held_out"):
        alarms = [name for name in split[half] + split["alarms-lethal"][half] if name[0].isalpha()]
        lists += [alarms, *split["beats"][half].values(), *split["rhythms"][half].values()]
    return sum(map(len, lists))


def opening(run: Row, views: dict[str, list[Row]], fuse_equals_kf: bool | None) -> dict[str, Any]:
    config, (totals,) = json.loads(run["config"]), views["run_summary"]
    warnings = json.loads(run["notes"])
    if run["source"] == "archive":
        warnings += _about_the_cohort(config["archive"], views)
    if not totals["segments"] and has_stress_test(config):
        warnings.insert(0, _why_nothing_is_clean(views, config["select"]["min_duration_s"]))
    if totals["data"] != "real":
        warnings.append(sentence("simulated"))
    if run["ecg_noise"] == "synthetic":
        warnings.append(sentence("synthetic_noise"))
    if fuse_equals_kf is not None:
        warnings.append(sentence("fuse_and_kf", fuse_equals_kf))
    return {
        "totals": totals,
        "config": config,
        "has_stress_test": has_stress_test(config),
        "warnings": warnings,
    }
