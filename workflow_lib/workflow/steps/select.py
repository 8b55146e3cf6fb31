"""Choose the clean segments of all scanned records, and group the records by person."""

from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path

from workflow_lib.core.files import write_json
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.outputs.store.tables import read_rows, write_rows
from workflow_lib.studies.protocol import SelectSettings
from workflow_lib.studies.selection import select_segments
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


def selections(scan: Path, settings: SelectSettings) -> Iterator[tuple[Row, list[Row], list[Row]]]:
    """For each record of a scan: its row, its segments and its outcomes."""
    epochs = SeriesFile(scan / "epochs.parquet")
    for row in read_rows(scan / "scanned.parquet"):
        record = row["record"]
        if row["status"] != "scanned":
            yield row | {"longest_clean_s": None}, [], []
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
        yield (
            row,
            segments,
            [{"record": record, "outcome": name, "seconds": s} for name, s in seconds.items()],
        )


def swept_segments(scans: list[Path], variants: dict[str, Row]) -> dict[str, list[Row]]:
    """The segments of each variant, by its label. Variants with the same thresholds select once."""
    chosen = {label: SelectSettings(**values) for label, values in variants.items()}
    found = {
        settings: [segment for scan in scans for _, own, _ in selections(scan, settings) for segment in own]
        for settings in set(chosen.values())
    }
    return {label: sorted(found[each], key=itemgetter("record", "start_s")) for label, each in chosen.items()}


def _by_person(rows: Iterable[Row], found: dict[str, Row]) -> list[Row]:
    """From here on, a row's `patient` is its person."""
    return [row | {"patient": found[row["record"]]["person"]} for row in rows]


def manifest_of(scans: list[Path], donors: list[Path], params: Row) -> Row:
    """What the rest of the run is planned from."""
    settings = SelectSettings(**params["select"])
    rows = [row for scan in scans for row in read_rows(scan / "scanned.parquet")] + params["unread"]
    found = people.people_of(rows, params.get("known", {}), params.get("parts", []))
    donor_rows = [row for folder in donors for row in read_rows(folder / "donors.parquet")]
    selected = sorted((each for scan in scans for each in selections(scan, settings)), key=_record_name)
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


def _record_name(selection: tuple[Row, list[Row], list[Row]]) -> str:
    return selection[0]["record"]


def run(task: Task) -> None:
    scans, settings = task.inputs("scans"), task.settings(SelectSettings, "select")
    manifest = manifest_of(scans, task.inputs("donors"), task.params)
    found = manifest["people"]
    selected = sorted((each for scan in scans for each in selections(scan, settings)), key=_record_name)
    records = [row for row, _, _ in selected]
    records += [dict.fromkeys(RECORD_COLUMNS) | row for row in task.params["unread"]]
    swept = manifest.get("variants", {})
    tables = {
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
