"""What the report opens with: what was run, on which data, and what a reader must know first."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import yaml

from workflow_lib.core.paths import CONFIG
from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.captions import words

_DROPPED = {
    "no signal": "a signal is missing",
    "low pressure quality": "ψ is below select.min_psi",
    "low ECG quality": "the ECG's quality is below select.min_ecg_sqi",
    "both low": "both signals are below their quality thresholds",
    "run too short": "the clean runs are shorter than select.min_duration_s",
}


def origin_of(section: str, part: str, run: Row, data: str) -> str:
    """Whether a table or figure is of real or simulated data."""
    if part in words()["origins"]:
        return words()["origins"][part].replace("{data}", data)
    added = {
        "validation": "; the errors and coverage with simulated artifacts",
        "opening": " with simulated artifacts",
        "artifacts": " with simulated artifacts",
        "morphogram": " with simulated artifacts",
        "beyond": " with simulated artifacts",
        "sweep": " with added noise",
        "ecg_noise": " with recorded noise" if run["ecg_noise"] == "real" else " with synthetic noise",
    }
    return f"{data} records{added.get(section, '')}"


def _why_nothing_is_clean(views: dict[str, list[Row]], shortest_s: float) -> str:
    (totals,) = views["run_summary"]
    outcomes = [row for row in views["selection_summary"] if row["hours"]]
    if not outcomes:
        reasons = Counter(row["reason"] for row in views["records_left_out"]).most_common(1)
        commonest = f" The commonest reason: {reasons[0][0]}." if reasons else ""
        return f"No record has 10 s of both ECG and arterial pressure.{commonest}"
    worst = max(outcomes, key=lambda row: row["hours"])
    return (
        f"For {worst['percent']:.0f} % of the time {_DROPPED[worst['outcome']]}. The longest clean run lasts "
        f"{totals['longest_clean_s']} s, and select.min_duration_s asks for {shortest_s:g} s."
    )


def has_stress_test(config: Row) -> bool:
    return bool({"artifacts", "ecg_noise", "morphogram", "recognition"} & set(config["studies"]))


def _about_the_cohort(archive: Row, views: dict[str, list[Row]]) -> Iterator[str]:
    if archive["database"] == "vitaldb":
        yield (
            "These are not the papers' patients: they are VitalDB's, under anaesthesia in one "
            "hospital in Seoul and "
            "recorded at 500 Hz. The papers' were in intensive care, in MIMIC II, so a claim may "
            "differ for that "
            "reason alone."
        ) + " --set archive.patients=null takes all with an arterial line." * bool(archive["patients"])
    if archive["database"] == "validation":
        read = sum(row["readable"] for row in views["part_summary"] if row["part"] == "README")
        if read < (listed := _readme_records()):
            yield (
                f"Only {read} of the {listed} records behind the README could be read, so the "
                "figures of that "
                "part may differ from the README's. “Records” says what was set aside."
            )


def _readme_records() -> int:
    split = yaml.safe_load((CONFIG / "split.yaml").read_text(encoding="utf-8"))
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
        why = _why_nothing_is_clean(views, config["select"]["min_duration_s"])
        warnings.insert(0, f"No clean segment was found, so the stress tests are empty. {why}")
    if totals["data"] != "real":
        warnings.append("Simulated patients show that the methods work, not how well they work on people.")
    if run["ecg_noise"] == "synthetic":
        warnings.append(
            "The ECG noise is synthetic. Set ecg_noise.records to use the recorded noise of nstdb."
        )
    if fuse_equals_kf:
        warnings.append(
            "With one source of pressure FUSE equals KF, and so it does here for SBP, MBP and DBP."
        )
    elif fuse_equals_kf is not None:
        warnings.append(
            "With one source of pressure FUSE equals KF. Here it also has cuff readings or a second line."
        )
    return {
        "totals": totals,
        "config": config,
        "has_stress_test": has_stress_test(config),
        "warnings": warnings,
        "verdicts": Counter(row["verdict"] for row in views["scorecard"]),
    }
