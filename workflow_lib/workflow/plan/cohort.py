"""The records of a run, with the content of their files and their labels."""

import glob
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath

from workflow_lib.config.model import Config
from workflow_lib.core.amounts import counted
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import digest, sha256_of
from workflow_lib.core.rows import Row
from workflow_lib.inputs.records.discover import record_files, survey
from workflow_lib.inputs.records.registry import KNOWN, stem_of
from workflow_lib.inputs.user_tables.exclusions import exclusion_files, read_exclusions
from workflow_lib.inputs.user_tables.labels import (
    read_abp_alarm_table,
    read_alarm_table,
    read_cardiac_output_table,
)
from workflow_lib.outputs.store.fingerprints import Fingerprints, signature
from workflow_lib.studies.split import HALVES, half_of


@dataclass
class Record:
    """`files` have path, origin and sha256. A record without a `path` was not obtained, for `reason`."""

    name: str
    patient: str
    path: str | None
    origin: str
    files: list[Row] = field(default_factory=list)
    status: str = "ok"
    reason: str | None = None
    labels: dict[str, list[Row]] = field(default_factory=dict)
    watch: dict[str, list[int]] = field(default_factory=dict)
    """The size and time of files that someone may change during the run."""
    annotations: list[Row] = field(default_factory=list)
    """Like `files`: the one with its reference beats, if it has any. Only their study depends on it."""
    development_fold: int | None = None
    """Once the people are known: this person's fold, if the shipped models have learnt from them."""

    @property
    def half(self) -> str:
        return half_of(self.patient) if self.development_fold is None else HALVES[self.development_fold]

    @property
    def fold(self) -> int:
        return HALVES.index(self.half)

    @cached_property
    def content(self) -> str:
        return digest([(Path(file["path"]).name, file["sha256"]) for file in self.files])


def by_person(records: Iterable[Record], people: dict[str, Row]) -> list[Record]:
    """Copies of the records, with the person that `select` found as their patient."""
    return [
        replace(each, patient=found["person"], development_fold=found["development_fold"])
        if (found := people.get(each.name))
        else each
        for each in records
    ]


def shard_of(patient: str, shards: int) -> str:
    return f"s{int(digest(patient)[:15], 16) % shards:03d}"


def local_record(name: str, patient: str, files: Iterable[Path], fingerprints: Fingerprints) -> Record:
    """One with a file that cannot be read is set aside. That is no job's result, so each run looks anew."""
    paths = list(files)
    described, watch = [], {}
    for path in paths:
        try:
            watch[str(path)] = signature(path)[:2]
            sha256 = fingerprints.sha256(path) or sha256_of(path)
        except OSError as error:
            reason = f"{path.name} cannot be read: {error.strerror} (the next run tries it again)"
            return Record(name, patient, None, "local", status="set aside", reason=reason)
        described.append({"path": str(path), "origin": "local", "sha256": sha256})
    return Record(name, patient, str(paths[0]), "local", described, watch=watch)


def local_records(config: Config, out: Path, fingerprints: Fingerprints) -> list[Record]:
    """The records under the user's folder, and without a path whatever else there could be one."""
    assert config.records
    folder = Path(config.records)
    given = {config.alarms.table, config.cardiac_output.table, config.morphogram.table}
    given |= {config.recognition.model, config.heartbeats.model, config.exclude}
    if config.exclude:
        given |= set(map(str, exclusion_files(config.exclude)))
    found, passed_over = survey(folder, config.read)
    records = [
        local_record(each.name, each.patient, each.files, fingerprints)
        for each in found
        if str(each.path) not in given and not (out.is_relative_to(folder) and _is_published(each.path, out))
    ]
    if not records:
        example = f"; {passed_over[0].path} is left out, as {passed_over[0].reason}" if passed_over else ""
        raise InputError(f"{folder}: holds no record of a known format: {KNOWN}{example}")
    if config.workflow == "studies" and ("heartbeats" in config.studies or config.heartbeats.retrain):
        for record in records:
            paths = _annotation_files(record, config.heartbeats.annotators)
            record.annotations = local_record(record.name, "", paths[:1], fingerprints).files if paths else []
    for path, reason in passed_over:
        if str(path) not in given:
            name = path.relative_to(folder).as_posix()
            records.append(Record(name, name, None, "local", status="skipped", reason=reason))
    return records


def _annotation_files(record: Record, annotators: Iterable[str]) -> list[Path]:
    """Beside a WFDB header. A file that holds the record's samples is none, whatever its suffix."""
    own = [Path(file["path"]) for file in record.files]
    paths = [own[0].with_suffix(f".{name}") for name in annotators if own and own[0].suffix == ".hea"]
    return [path for path in paths if path not in own and path.is_file()]


def _is_published(path: Path, out: Path) -> bool:
    """A run that was cut off while publishing leaves tables without a database beside them."""
    return path.parent == out / "tables" and any(out.glob(f"work/*report/*/tables/{glob.escape(path.name)}"))


def local_noise(folder: str, names: Iterable[str], fingerprints: Fingerprints) -> dict[str, Record]:
    try:
        return {
            name: local_record(name, name, record_files(Path(folder, name)), fingerprints) for name in names
        }
    except InputError as error:
        raise InputError(f"ecg_noise.records: {error}") from error


def catalogued(entry: Row, sha256: dict[Path, str], out: Path) -> Record:
    """A record as a `fetch` or `simulate` job described it."""
    files, annotations = (
        [
            {
                "path": file["path"],
                "origin": file.get("origin", entry["origin"]),
                "sha256": sha256[out / file["path"]],
            }
            for file in entry.get(role, ())
        ]
        for role in ("files", "annotations")
    )
    labels: Row = {kind: entry[kind] for kind in ("alarms", "abp_alarms", "cardiac_output") if kind in entry}
    status, reason = entry.get("status", "ok"), entry.get("reason")
    return Record(
        entry["name"],
        entry["patient"],
        entry["path"],
        entry["origin"],
        files,
        status,
        reason,
        labels,
        annotations=annotations,
    )


def read_label_tables(config: Config) -> dict[str, tuple[str, list[Row]]]:
    """The user's tables by kind, each with its path."""
    readers = {
        "alarms": (config.alarms.table, read_alarm_table),
        "abp_alarms": (config.morphogram.table, read_abp_alarm_table),
        "cardiac_output": (config.cardiac_output.table, read_cardiac_output_table),
        "exclusions": (config.exclude, read_exclusions),
    }
    if config.exclude and config.workflow != "tracking":
        raise InputError("exclude belongs to `pulsefuse track`; the studies select their own clean segments")
    return {kind: (path, read(path)) for kind, (path, read) in readers.items() if path}


def attach_labels(records: list[Record], tables: dict[str, tuple[str, list[Row]]]) -> list[str]:
    """Give the records the rows of the user's tables. Returns a note on each table's rows that name none."""
    by_name: dict[str, list[Record]] = defaultdict(list)
    for record in (each for each in records if each.origin != "local" or each.status != "skipped"):
        by_name[stem_of(Path(PurePosixPath(record.name).name))].append(record)
    by_name |= {record.name: [record] for record in records}
    notes = []
    for kind, (path, rows) in tables.items():
        for record in records:
            record.labels[kind] = []
        for row in rows:
            if len(named := by_name.get(row["record"], [])) > 1:
                choices = ", ".join(record.name for record in named[:3])
                raise InputError(
                    f"{path}: the record {row['record']} could be any of {choices}; give its folder"
                )
            if named:
                named[0].labels[kind].append(row)
        if unknown := sorted({row["record"] for row in rows if row["record"] not in by_name}):
            names = ", ".join(unknown[:5]) + (" and others" if len(unknown) > 5 else "")
            if not any(record.labels[kind] for record in records):
                raise InputError(f"{path}: none of its records ({names}) is among those of this run")
            problem = f"names {counted(len(unknown), 'record')} that this run lacks: {names}"
            if kind == "exclusions":  # a mistyped name would leave its stretch in the results
                raise InputError(f"{path}: {problem}; correct or remove those rows")
            notes.append(f"{Path(path).name} {problem}.")
    return notes


def reading(config: Config, records: Iterable[Record]) -> tuple[Row, Row]:
    """The parameters and the context of a job that opens these records."""
    records = list(records)
    params = {
        "read": asdict(config.read),
        "records": [
            {
                "name": each.name,
                "patient": each.patient,
                "content": each.content,
                "fold": each.development_fold,
            }
            for each in records
        ],
    }
    watch = {path: state for record in records for path, state in record.watch.items()}
    return params, {"paths": {record.name: record.path for record in records}, "watch": watch}
