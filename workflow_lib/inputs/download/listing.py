"""The patients of a database, from its nested RECORDS files."""

import logging
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.text import read_list, some_of
from workflow_lib.inputs.download.databases import DATABASES, is_safe_path
from workflow_lib.inputs.download.settings import ArchiveSettings, TransferSettings
from workflow_lib.inputs.download.store import Store, Stored, Unavailable, open_store
from workflow_lib.inputs.download.watch import Watch

NAMES_SHOWN = 10

log = logging.getLogger(__name__)


Chooser = Callable[[Store, Iterator[str]], list[str]]


def list_patients(
    archive: ArchiveSettings,
    transfer: TransferSettings,
    choose: Chooser | None = None,
    watch: Watch | None = None,
) -> list[str]:
    """The cohort's patients, in the order of their names. `choose` picks them in place of a count."""
    asked = _asked_for(archive)
    with open_store(archive.base_url, DATABASES[archive.database], transfer, watch) as store:
        top = store.database.listing
        if not asked:
            adults = _adults(store) if archive.adults_only else None
            listed = _unique(iter(adults) if adults else _walk(store, top, lambda _: True))
            return choose(store, listed) if choose else list(islice(listed, archive.patients))
        on_the_way = {
            folder[: end + 1]
            for folder in map(store.database.patient_folder, asked)
            for end, char in enumerate(folder)
            if char == "/"
        }
        known = set(_walk(store, top, on_the_way.__contains__))
    return chosen_patients(archive, sorted(known))


def chosen_patients(archive: ArchiveSettings, known: list[str]) -> list[str]:
    """Those of the `known` patients who are asked for by name, or else the first so many."""
    if not (asked := _asked_for(archive)):
        return known[: archive.qualifying_patients or archive.patients]
    if unknown := sorted(set(asked) - set(known)):
        example = f"; its patients are named like {known[0]}" if known else ""
        raise InputError(f"{archive.database} has no patient {some_of(unknown, NAMES_SHOWN)}{example}")
    return asked


def read_entries(listing: Stored) -> list[str]:
    """The entries of a RECORDS file, sorted, each once."""
    lines = listing.path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    return sorted({line.strip().removeprefix("./") for line in lines} - {""})


def _patient_in(line: str) -> str:
    """Lines of a RECORDS file name the patient's folder."""
    return line.strip().rstrip("/").rpartition("/")[2]


def _adults(store: Store) -> list[str] | None:
    """None where there is no list of them, as in a partial mirror or a cache that is used offline."""
    if not (name := store.database.adults_listing):
        return None
    listing = store.get_if_possible(name)
    if isinstance(listing, Stored) and (entries := read_entries(listing)):
        return [_patient_in(entry) for entry in entries]
    log.warning("%s is not to be had, so newborns are told by their headers alone", store.origin(name))
    return None


def _asked_for(archive: ArchiveSettings) -> list[str]:
    names = list(archive.patient_list)
    if archive.patient_file is not None:
        from_file = read_list(Path(archive.patient_file).expanduser())
        if not from_file:
            raise InputError(f"archive.patient_file: {archive.patient_file} names no patient")
        names += from_file
    # The patients of `validation` are named by their whole path.
    return sorted(
        {name if archive.database == "validation" else _patient_in(name) or repr(name) for name in names}
    )


def _unique(patients: Iterator[str]) -> Iterator[str]:
    seen = set()
    for patient in patients:
        if patient not in seen:
            seen.add(patient)
            yield patient


def _walk(store: Store, folder: str, enter: Callable[[str], bool]) -> Iterator[str]:
    """The patients below `folder`. A RECORDS file is fetched only when its turn comes."""
    database = store.database
    depth = database.patient_folder("patient").count("/")
    for entry in _group_entries(store, folder):
        parts = (folder + entry).split("/")
        if not is_safe_path(entry.removesuffix("/")):
            log.warning("%sRECORDS: ignoring %r, which is not a safe name", folder, entry)
        elif not database.group_chars:
            yield entry
        elif len(parts) > depth:
            yield parts[depth - 1]
        elif not entry.endswith("/"):
            log.warning("%sRECORDS: ignoring %r, which is in no patient's folder", folder, entry)
        elif enter(folder + entry):
            yield from _walk(store, folder + entry, enter)


def _group_entries(store: Store, folder: str) -> list[str]:
    """Unlike a patient's own list, this one cannot be set aside: nobody could say who is missing."""
    return read_entries(required_file(store, f"{folder}RECORDS"))


def required_file(store: Store, path: str) -> Stored:
    listing = store.get(path)
    if isinstance(listing, Stored) and read_entries(listing):
        return listing
    store.forget(path)
    reason = listing.reason if isinstance(listing, Unavailable) else f"{path} is empty"
    raise RunError(
        f"cannot list {store.origin(path[: path.rfind('/') + 1])}: {reason}. "
        f"archive.base_url must be the folder that holds {store.database.folder}/"
    )
