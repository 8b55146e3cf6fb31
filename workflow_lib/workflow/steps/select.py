"""Choose the clean segments of all scanned records."""

from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

from workflow_lib.core.files import write_json
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.outputs.store.tables import read_rows, write_rows
from workflow_lib.studies.protocol import SelectSettings
from workflow_lib.studies.selection import select_segments
from workflow_lib.studies.split import half_of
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


def run(task: Task) -> None:
    settings = task.settings(SelectSettings, "select")
    found = [each for scan in task.inputs("scans") for each in selections(scan, settings)]
    found.sort(key=lambda each: each[0]["record"])
    records = [row for row, _, _ in found] + [
        dict.fromkeys(RECORD_COLUMNS) | row for row in task.params["unread"]
    ]
    parts = task.params.get("parts", [])
    halves = {row["record"]: row["half"] for row in parts}
    records = [row | {"half": halves.get(row["record"]) or half_of(row["patient"])} for row in records]
    write_rows(task.folder / "record_parts.parquet", _PART_COLUMNS, parts)
    segments = [segment for _, own, _ in found for segment in own]
    write_rows(task.folder / "records.parquet", RECORD_COLUMNS, records)
    write_rows(task.folder / "segments.parquet", SEGMENT_COLUMNS, segments)
    write_rows(
        task.folder / "selection.parquet", OUTCOME_COLUMNS, [row for _, _, own in found for row in own]
    )
    readable = [row["record"] for row, _, _ in found if row["status"] != "set aside"]
    manifest: Row = {"segments": segments, "readable": readable}
    swept = swept_segments(task.inputs("scans"), task.params.get("variants", {}))
    rows = [{"variant": label} | segment for label, own in swept.items() for segment in own]
    write_rows(task.folder / "sweep_segments.parquet", {"variant": "str"} | SEGMENT_COLUMNS, rows)
    write_json(task.folder / "manifest.json", manifest | ({"variants": swept} if swept else {}))
