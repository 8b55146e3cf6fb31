"""Fetching patients' records, and saying what became of each."""

import logging
import posixpath
import re
from collections.abc import Iterator, Sequence
from itertools import compress, islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

from workflow_lib.inputs.download.databases import DATABASES, NOISE_RECORDS, is_safe_name, is_safe_path
from workflow_lib.inputs.download.listing import read_entries
from workflow_lib.inputs.download.record import Need, Outcome, fetch_record, qualifies
from workflow_lib.inputs.download.settings import ArchiveSettings, TransferSettings
from workflow_lib.inputs.download.store import Store, Unavailable, open_store
from workflow_lib.inputs.download.view import make_view
from workflow_lib.inputs.download.watch import Watch
from workflow_lib.inputs.records.settings import ReadSettings

# A patient's RECORDS lists masters, their segments and numerics alike.
_SEGMENT = re.compile(r".*_(\d{4,}|layout)")


log = logging.getLogger(__name__)


def need_of(
    archive: ArchiveSettings, min_duration_s: float, read: ReadSettings, need_abp: bool
) -> Need | None:
    enough_s = archive.hours_per_record and 3600 * archive.hours_per_record
    kinds = ("abp",) if archive.database == "cardiac-output" else ("ecg", "abp")
    return Need(min_duration_s, read, archive.adults_only, enough_s, kinds) if need_abp else None


def first_qualifying(store: Store, listed: Iterator[str], count: int, need: Need | None) -> list[str]:
    """The first `count` patients who have a record worth fetching, by their headers alone."""

    def has_such_a_record(patient: str) -> bool:
        folder = store.database.patient_folder(patient)
        names = [patient] if is_safe_name(patient) else []
        if names and store.database.group_chars:
            listing = store.get(f"{folder}RECORDS")
            names = [] if isinstance(listing, Unavailable) else read_entries(listing)
        masters = (name for name in names if is_safe_path(name) and not _is_part(name))
        found = any(qualifies(store, folder + name, need) for name in masters)
        store.watch.count(patients=found)
        return found

    chosen: list[str] = []
    # No more at a time than are still wanted, so that nobody is looked at in vain.
    while batch := list(islice(listed, count - len(chosen))):
        chosen += compress(batch, store.connections.map(has_such_a_record, batch))
    if len(chosen) < count:
        log.warning("only %d patients of %s qualify, not %d", len(chosen), store.database.folder, count)
    return chosen


def fetch_patients(
    patients: Sequence[str],
    archive: ArchiveSettings,
    transfer: TransferSettings,
    min_duration_s: float,
    read: ReadSettings,
    need_abp: bool,
    watch: Watch | None = None,
) -> list[dict[str, Any]]:
    """An entry for each record of `patients`, in their order, and one for a patient who has none.

    With `need_abp`, only stretches with ECG and ABP for `min_duration_s` are fetched; without, everything.
    An entry's `status` is "ok", "skipped" (of no use) or "set aside" (missing or corrupt); only an "ok" one
    has a `path` and `files`. Raises `RunError` where a rerun may do better.
    """
    need = need_of(archive, min_duration_s, read, need_abp)
    with open_store(archive.base_url, DATABASES[archive.database], transfer, watch) as store:

        def fetch(patient: str) -> list[dict[str, Any]]:
            own = _patient(store, patient, need)
            store.watch.count(patients=1)
            return own

        entries = store.connections.map(fetch, list(dict.fromkeys(patients)))
    return [entry for of_patient in entries for entry in of_patient]


def fetch_noise_records(
    archive: ArchiveSettings, transfer: TransferSettings, watch: Watch | None = None
) -> list[dict[str, Any]]:
    """Entries like those of `fetch_patients` for nstdb's bw, em and ma, which share one folder."""
    with open_store(archive.base_url, DATABASES["nstdb"], transfer, watch) as store:
        outcomes = store.connections.map(lambda name: fetch_record(store, name, None), NOISE_RECORDS)
        files = {path: file for outcome in outcomes for path, file in outcome.files.items()}
        shown = make_view(store.home, files)
        return [
            record_entry(name, name, store.origin(f"{name}.hea"), outcome, shown)
            for name, outcome in zip(NOISE_RECORDS, outcomes, strict=True)
        ]


def fetch_named_records(
    database: str, paths: list[str], archive: ArchiveSettings, transfer: TransferSettings, watch: Watch
) -> list[dict[str, Any]]:
    """Entries like those of `fetch_patients`, for whole records by their paths in the database."""
    with open_store(archive.base_url, DATABASES[database], transfer, watch) as store:
        return store.connections.map(
            lambda path: _record(store, posixpath.basename(path), path, None, False), paths
        )


def _patient(store: Store, patient: str, need: Need | None) -> list[dict[str, Any]]:
    if not is_safe_name(patient):
        return [_unsafe(patient, patient, store.origin(""))]
    folder = store.database.patient_folder(patient)
    if not store.database.group_chars:
        return [_record(store, patient, folder + patient, need, False)]
    origin = store.origin(f"{folder}RECORDS")
    listing = store.get(f"{folder}RECORDS")
    if isinstance(listing, Unavailable):
        return [record_entry(patient, patient, origin, Outcome("set aside", listing.reason), {})]
    listed = read_entries(listing)
    masters = [name for name in listed if not is_safe_path(name) or not _is_part(name)]
    if not masters:
        if listed and all(name.endswith("n") for name in listed):
            outcome = Outcome("skipped", "it has numerics only")
        else:
            outcome = Outcome("set aside", f"{folder}RECORDS lists no master header")
        return [record_entry(patient, patient, origin, outcome, {})]
    return [
        _record(store, patient, folder + name, need, f"{name}n" in listed)
        if is_safe_path(name)
        else _unsafe(f"{patient}-{name}", patient, origin)
        for name in masters
    ]


def _is_part(name: str) -> bool:
    return name.endswith("n") or _SEGMENT.fullmatch(name) is not None


def _record(store: Store, patient: str, base: str, need: Need | None, has_numerics: bool) -> dict[str, Any]:
    outcome = fetch_record(store, base, need, has_numerics)
    shown = make_view(store.home, outcome.files)
    return record_entry(posixpath.basename(base), patient, store.origin(f"{base}.hea"), outcome, shown)


def _unsafe(name: str, patient: str, origin: str) -> dict[str, Any]:
    # Escaped, since later steps may name files after records.
    escaped = quote(name, safe="").replace(".", "%2E")[:200]
    return record_entry(
        escaped, patient, origin, Outcome("set aside", f"{name[:200]!r} is not a safe name"), {}
    )


def record_entry(
    name: str, patient: str, origin: str, outcome: Outcome, shown: dict[str, Path]
) -> dict[str, Any]:
    files = [
        {"path": str(shown[path]), "origin": file.origin, "sha256": file.sha256, "bytes": file.size_bytes}
        for path, file in outcome.files.items()
    ]
    return {
        "name": name,
        "patient": patient,
        "path": files[0]["path"] if files else None,
        "origin": files[0]["origin"] if files else origin,
        "status": outcome.status,
        "reason": outcome.reason,
        "notes": outcome.notes,
        "files": files,
    }
