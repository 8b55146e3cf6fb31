"""Finding the records in a folder, their files and their patients, from names and first lines alone."""

import os
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.limits import MIN_WAVEFORM_FS_HZ
from workflow_lib.inputs.records.registry import (
    EDF_SUFFIXES,
    KNOWN,
    TABLE_SUFFIXES,
    TEXT_SUFFIXES,
    stem_of,
    suffix_of,
)
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.sidecars import sidecars_of
from workflow_lib.inputs.records.tables.lines import is_text, looks_like_samples
from workflow_lib.inputs.records.walk import PassedOver, walk
from workflow_lib.inputs.records.wfdb.header import Header, read_header

_SIGNAL_SUFFIXES = (".dat", ".mat")
_SIDE_TABLE = re.compile(r"alarms|records(-[a-z]+)?|sha256sums|vitals|(heart)?beats", re.IGNORECASE)
_NUMERICS = re.compile(r"\d{8}n")
_NO_RECORDING = {
    *(
        "md",
        "rst",
        "pdf",
        "doc",
        "docx",
        "ppt",
        "pptx",
        "html",
        "htm",
        "css",
        "log",
        "ini",
        "cff",
        "bib",
        "db",
    ),
    *("png", "jpg", "jpeg", "gif", "svg", "py", "ipynb", "r", "m", "sh", "js", "sql", "yaml", "yml", "toml"),
    *("duckdb", "atr", "wabp", "df", "lt", "heart", "xws"),
}
_OUR_FILES = ("provenance.json", "track.json", "ro-crate-metadata.json", "findings.txt")
_LONGEST_NOTE_BYTES = 100_000
_MIMIC_SUBJECT = re.compile(r"(p\d{6}|p\d{8}|s\d{5})(-\d{4}-.*)?")
_MIMIC_SEGMENT = re.compile(r"(\d{7,8})_\d{4}")
_PATIENT_FOLDER = re.compile(r"(patient|pat|pt|subject|subj|sub|case)[-_ ]?\d+", re.IGNORECASE)


@dataclass(frozen=True)
class FoundRecord:
    """`path` is what `open_record` takes; `files` are all existing files that affect the reading."""

    name: str
    patient: str
    path: Path
    files: tuple[Path, ...]


def is_file(path: Path) -> bool:
    """Like `Path.is_file`, but False also for a name that the system refuses."""
    return os.path.isfile(path)  # noqa: PTH113


def main_file(path: Path | str) -> Path:
    """The file by which the record that `path` names is opened. WFDB, tables and EDF need no suffix."""
    path = Path(path)
    if path.suffix.lower() in _SIGNAL_SUFFIXES:
        if header_path := _header_of(path):
            return header_path
        if path.suffix.lower() == ".dat" and is_file(path) and not is_text(path):
            raise InputError(f"{path}: a signal file without its WFDB header {path.stem}.hea")
    if suffix_of(path) and is_file(path):
        return path
    for suffix in (".hea", ".HEA", *TABLE_SUFFIXES, *EDF_SUFFIXES):
        if is_file(candidate := Path(f"{path}{suffix}")):
            return candidate
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path}: a folder, not a record; name a file in it")
    if not is_file(path):
        raise InputError(f"{path}: no such record")
    raise InputError(f"{path}: its suffix is not that of a known format: {KNOWN}")


def _header_of(signal_file: Path) -> Path | None:
    for suffix in (".hea", ".HEA"):
        if is_file(candidate := signal_file.with_suffix(suffix)):
            return candidate
    for header_path in sorted(signal_file.parent.glob("*.hea")) if is_file(signal_file) else ():
        header = _header_or_none(header_path)
        if header and signal_file.name in header.signal_files:
            return header_path
    return None


def numerics_file(header_path: Path) -> Path | None:
    """The numerics record beside a header: MIMIC names it as the record, plus `n`."""
    base = f"{header_path.with_suffix('')}n"
    if is_file(path := Path(f"{base}.hea")):
        header = _header_or_none(path)
        if header is None or header.fs_hz < MIN_WAVEFORM_FS_HZ:
            return path
    return next((p for suffix in (".csv.gz", ".csv") if is_file(p := Path(base + suffix))), None)


def record_files(path: Path | str) -> tuple[Path, ...]:
    """Every existing file whose content affects the reading of a record, its main file first."""
    path = main_file(path)
    files = [path, *sidecars_of(path)]
    if suffix_of(path) == ".hea":
        files += _named_files(path)
        if numerics := numerics_file(path):
            files += [numerics, *(_named_files(numerics) if suffix_of(numerics) == ".hea" else ())]
    return tuple(file for file in dict.fromkeys(files) if is_file(file))


def survey(folder: Path, settings: ReadSettings) -> tuple[list[FoundRecord], list[PassedOver]]:
    """The records, and every other file that could be a recording."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder of records")
    walked = list(walk(folder))
    passed_over = [each for each in walked if isinstance(each, PassedOver)]
    if passed_over and passed_over[0].path == folder:
        raise InputError(f"{folder}: {passed_over[0].reason}")
    paths = [each for each in walked if isinstance(each, Path)]
    records = _records_among(list(filter(suffix_of, paths)), folder, settings)
    used = {file for record in records for file in record.files}
    stems = {file.with_name(file.name.partition(".")[0]) for file in used}
    passed_over += [
        PassedOver(path, reason)
        for path in paths
        if path not in used and (reason := _why_unused(path, stems))
    ]
    return records, sorted(passed_over)


def _why_unused(path: Path, stems: set[Path]) -> str | None:
    """None for a file that cannot be a recording."""
    suffix = suffix_of(path)
    if path.name in _OUR_FILES:
        return None
    if suffix == ".hea":
        return "it is the layout of a record whose master header is missing"
    if suffix in _SIGNAL_SUFFIXES:
        return "it is a signal file that no WFDB header names"
    if _NUMERICS.fullmatch(stem_of(path)):
        return "it holds the numerics of a record that is missing"
    if _SIDE_TABLE.fullmatch(stem_of(path)) or path.suffix.lower().lstrip(".") in _NO_RECORDING:
        return None
    if suffix:
        is_note = suffix == ".txt" and path.stat().st_size < _LONGEST_NOTE_BYTES
        return (
            None if is_note else "it does not begin with rows of samples; `pulsefuse track` on it says more"
        )
    # Annotations are named after their record, under any suffix.
    if path.with_name(path.name.partition(".")[0]) in stems or not (path.suffix or looks_like_samples(path)):
        return None
    return f"its suffix is not that of a known format: {KNOWN}"


def _records_among(paths: list[Path], folder: Path, settings: ReadSettings) -> list[FoundRecord]:
    files: dict[Path, tuple[Path, ...]] = {}
    parts: set[Path] = set()
    # A master's name sorts before its segments', so that most of those are never parsed twice.
    # Headers come first, so that their signal files are known as such.
    for path in sorted(paths, key=lambda p: (suffix_of(p) != ".hea", len(p.name), p)):
        if path not in parts and _is_record(path):
            files[path] = record_files(path) if suffix_of(path) == ".hea" else (path, *sidecars_of(path))
            parts.update(files[path][1:])
    names = {
        path: path.with_name(stem_of(path)).relative_to(folder).as_posix()
        for path in files
        if path not in parts
    }
    uses = Counter(names.values())
    records = [
        FoundRecord(
            # Files that differ only in suffix keep it, except the WFDB record.
            name if uses[name] == 1 or path.suffix == ".hea" else path.relative_to(folder).as_posix(),
            _patient(PurePosixPath(name), folder.resolve().name, settings),
            path,
            files[path],
        )
        for path, name in names.items()
    ]
    return sorted(records, key=lambda record: record.name)


def _header_or_none(path: Path) -> Header | None:
    with suppress(InputError):
        return read_header(path)
    return None


def _named_files(header_path: Path) -> list[Path]:
    header = _header_or_none(header_path)
    if header is None:
        return []
    files = [header_path.parent / name for name in header.signal_files]
    for name in dict.fromkeys(segment.name for segment in header.segments if not segment.is_gap):
        path = header_path.parent / f"{name}.hea"
        segment = _header_or_none(path)
        files += [path, *(path.parent / file for file in (segment.signal_files if segment else ()))]
    return files


def _is_record(path: Path) -> bool:
    suffix, stem = suffix_of(path), stem_of(path)
    if suffix in (".hea", *EDF_SUFFIXES):
        return not _is_layout(path)
    if _NUMERICS.fullmatch(stem) or (suffix in _SIGNAL_SUFFIXES and is_file(path.with_suffix(".hea"))):
        return False
    if suffix in TEXT_SUFFIXES or _SIDE_TABLE.fullmatch(stem):
        # One that cannot be read just now is set aside as such later.
        return not os.access(path, os.R_OK) or looks_like_samples(path)
    return True


def _is_layout(path: Path) -> bool:
    header = _header_or_none(path) if suffix_of(path) == ".hea" else None
    return bool(header and header.signals and not header.signal_files)


def _patient(name: PurePosixPath, root_name: str, settings: ReadSettings) -> str:
    """Depends on the record's own path only, so that it holds when other records come and go."""
    folder = str(name.parent) if name.parent.name else root_name
    if settings.patient_from != "auto":
        return folder if settings.patient_from == "folder" else str(name)
    for part in reversed((root_name, *name.parts)):
        if subject := _MIMIC_SUBJECT.fullmatch(part):
            return subject[1]
    for parent in name.parents:
        if _PATIENT_FOLDER.fullmatch(parent.name):
            return str(parent)
    # A numbered folder after which its records are named, as 055/05500005m or 3000003/3000003.
    folder_name = name.parent.name or root_name
    if re.search(r"\d\d", folder_name) and len(folder_name) > 2 and name.name.startswith(folder_name):
        return folder
    segment = _MIMIC_SEGMENT.fullmatch(name.name)
    return str(name.with_name(segment[1]) if segment else name)
