"""Choose the clean segments of all scanned records, and group the records by person."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from workflow_lib.core.files import write_json
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.outputs.store.tables import read_rows, write_rows
from workflow_lib.studies.protocol import SelectSettings
from workflow_lib.studies.selection import breaks_of_longest_stretch, other_thresholds, select_segments
from workflow_lib.workflow.engine.for_steps import people
from workflow_lib.workflow.engine.task import Task

SEGMENT_COLUMNS = {
    "segment_id": "str",
    "record": "str",
    "patient": "str",
    "start_s": "int",
    "duration_s": "int",
}
OUTCOME_COLUMNS = {"record": "str", "outcome": "str", "seconds": "int"}
_PART_COLUMNS = dict.fromkeys(("record", "collection", "part", "person"), "str")
_BREAK_COLUMNS = {
    "record": "str",
    **dict.fromkeys(("start_s", "duration_s", "longest_clean_s"), "int"),
    **{"outcome": "str", "epochs": "int", "quality": "float"},
}
_ALTERNATIVE_COLUMNS = {
    **dict.fromkeys(("min_psi", "min_ecg_sqi", "min_duration_s"), "float"),
    **{"segments": "int", "hours": "float", "records": "int"},
}
RECORD_COLUMNS = {
    "record": "str",
    "patient": "str",
    "half": "str",
    "status": "str",
    "reason": "str",
    "duration_s": "int",
    "longest_clean_s": "int",
    "channels": "str",
    "notes": "str",
    "simulated": "bool",
}


class Selection(NamedTuple):
    """Of one record."""

    row: Row
    segments: list[Row]
    outcomes: list[Row]


def selections(scan: Path, settings: SelectSettings) -> Iterator[Selection]:
    epochs = SeriesFile(scan / "epochs.parquet")
    for row in read_rows(scan / "scanned.parquet"):
        record = row["record"]
        if row["status"] != "scanned":
            yield Selection(row | {"longest_clean_s": None}, [], [])
            continue
        quality = epochs[record]
        spans, seconds, longest_s = select_segments(quality["psi",], quality["ecg_sqi",], settings)
        segments = [
            dict(
                zip(
                    SEGMENT_COLUMNS,
                    (f"{record}@{start_s}", record, row["patient"], start_s, length_s),
                    strict=True,
                )
            )
            for start_s, length_s in spans
        ]
        row |= {"status": "used" if spans else "no clean segment", "longest_clean_s": longest_s}
        outcomes = [{"record": record, "outcome": name, "seconds": s} for name, s in seconds.items()]
        yield Selection(row, segments, outcomes)


def all_selections(scans: list[Path], settings: SelectSettings) -> list[Selection]:
    """In the order of the records' names."""
    found = (each for scan in scans for each in selections(scan, settings))
    return sorted(found, key=lambda each: each.row["record"])


def swept_segments(scans: list[Path], variants: dict[str, Row]) -> dict[str, list[Row]]:
    """The segments of each variant, by its label. Variants with the same thresholds select once."""
    chosen = {label: SelectSettings(**values) for label, values in variants.items()}
    found = {
        settings: [segment for each in all_selections(scans, settings) for segment in each.segments]
        for settings in set(chosen.values())
    }
    return {label: found[settings] for label, settings in chosen.items()}


def _why_no_more(scans: list[Path], settings: SelectSettings) -> tuple[list[Row], list[Row]]:
    """What breaks each record's longest stretch, and what other thresholds would select."""
    breaks: list[Row] = []
    totals = {each: Counter[str]() for each in other_thresholds(settings)}
    for scan in scans:
        epochs = SeriesFile(scan / "epochs.parquet")
        for record in (
            row["record"] for row in read_rows(scan / "scanned.parquet") if row["status"] == "scanned"
        ):
            quality = epochs[record]
            psi, ecg_sqi = quality["psi",], quality["ecg_sqi",]
            breaks += [{"record": record} | row for row in breaks_of_longest_stretch(psi, ecg_sqi, settings)]
            for other, total in totals.items():
                spans, seconds, _ = select_segments(psi, ecg_sqi, other)
                total.update(segments=len(spans), seconds=seconds["selected"], records=bool(spans))
    alternatives = [
        asdict(other)
        | {
            "segments": total["segments"],
            "hours": round(total["seconds"] / 3600, 3),
            "records": int(total["records"]),
        }
        for other, total in totals.items()
    ]
    return breaks, alternatives


def _by_person(rows: Iterable[Row], found: dict[str, Row]) -> list[Row]:
    """From here on, a row's `patient` is its person."""
    return [row | {"patient": found[row["record"]]["person"]} for row in rows]


def manifest_of(selected: list[Selection], scans: list[Path], donors: list[Path], params: Row) -> Row:
    """What the rest of the run is planned from."""
    rows = [row for scan in scans for row in read_rows(scan / "scanned.parquet")] + params["unread"]
    found = people.people_of(rows, params.get("known", {}), params.get("parts", []))
    donor_rows = [row for folder in donors for row in read_rows(folder / "donors.parquet")]
    swept = swept_segments(scans, params.get("variants", {}))
    manifest: Row = {
        "segments": _by_person((segment for _, own, _ in selected for segment in own), found),
        "readable": [row["record"] for row, _, _ in selected if row["status"] != "set aside"],
        "people": found,
        "own_donors": people.own_donors(rows, found, donor_rows),
    }
    return manifest | (
        {"variants": {label: _by_person(own, found) for label, own in swept.items()}} if swept else {}
    )


def run(task: Task) -> None:
    scans, settings = task.inputs("scans"), task.settings(SelectSettings, "select")
    selected = all_selections(scans, settings)
    manifest = manifest_of(selected, scans, task.inputs("donors"), task.params)
    found = manifest["people"]
    records = [row for row, _, _ in selected]
    records += [dict.fromkeys(RECORD_COLUMNS) | row for row in task.params["unread"]]
    swept = manifest.get("variants", {})
    breaks, alternatives = _why_no_more(scans, settings)
    tables = {
        "selection_breaks": (_BREAK_COLUMNS, breaks),
        "selection_alternatives": (_ALTERNATIVE_COLUMNS, alternatives),
        "records": (
            RECORD_COLUMNS,
            [row | {"half": found[row["record"]]["half"]} for row in _by_person(records, found)],
        ),
        "people": (people.COLUMNS, list(found.values())),
        "record_parts": (_PART_COLUMNS, [found[row["record"]] | row for row in task.params.get("parts", [])]),
        "segments": (SEGMENT_COLUMNS, manifest["segments"]),
        "selection": (OUTCOME_COLUMNS, [row for _, _, own in selected for row in own]),
        "sweep_segments": (
            {"variant": "str"} | SEGMENT_COLUMNS,
            [{"variant": label} | segment for label, own in swept.items() for segment in own],
        ),
    }
    for name, (columns, rows) in tables.items():
        write_rows(task.folder / f"{name}.parquet", columns, rows)
    write_json(task.folder / "manifest.json", manifest)
