"""Cohorts that a table names: VitalDB's, Sun's, the sleep laboratory's, and that of `validation`."""

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from workflow_lib.core.errors import InputError
from workflow_lib.core.rows import Row
from workflow_lib.core.text import clean_cell, column_key, read_table, read_text
from workflow_lib.inputs.download import checksums
from workflow_lib.inputs.download.databases import DATABASES, is_safe_name
from workflow_lib.inputs.download.fetch import record_entry
from workflow_lib.inputs.download.hosts import SUMS
from workflow_lib.inputs.download.listing import chosen_patients, read_entries, required_file
from workflow_lib.inputs.download.record import Need, Outcome, fetch_record
from workflow_lib.inputs.download.settings import ArchiveSettings, TransferSettings
from workflow_lib.inputs.download.store import Store, Stored, Unavailable, open_stores
from workflow_lib.inputs.download.view import make_view
from workflow_lib.inputs.download.watch import Watch

StoreOf = Callable[[str], Store]
"""The store of a database, by its name."""

_ADULT_YEARS = 18
_NOTHING = ("", "n", "no", "na", "nan", "none", "null", "unknown", "0")
# Each folder, and whether its records have reference annotations.
_VALIDATION = (
    ("challenge-2014", "set-p/", True),
    ("challenge-2014", "set-p2/", True),
    ("challenge-2015", "training/", False),
    ("cudb", "", True),
    ("mitdb", "", True),
    ("vfdb", "", True),
)
# Where PhysioNet's present site has what an older one had in a folder.
_MOVED = {"set-p2/": ("training/", "training.zip/training/")}
_SAME_PATIENT = {"mitdb/1.0.0/202": "mitdb/1.0.0/201"}  # as that database's directory says
_SUN_FORMS = {
    "old name": re.compile(r"([a-z]\d{5})n?"),
    "record": re.compile(r"(3\d{6})n?"),
    "subject": re.compile(r"[sp]?0*(\d{1,5})"),
}


class Member(NamedTuple):
    """A record of a cohort. `path` is that of its main file in `database`; without one, `reason` says why."""

    patient: str
    name: str
    database: str
    path: str | None
    reason: str = ""
    is_annotated: bool = False


def _vitaldb(store_of: StoreOf, archive: ArchiveSettings) -> Iterator[Member]:
    table = required_file(store_of("vitaldb"), "clinical_data.csv")
    cases = set()
    for row in read_table(
        table.path, ("caseid", "subjectid", "aline1", *(["age"] if archive.adults_only else []))
    ):
        numbers = [re.fullmatch(r"([0-9]{1,9})(\.0*)?", row[name]) for name in ("subjectid", "caseid")]
        if not (numbers[0] and numbers[1]):
            raise InputError(
                f"{table.origin}: caseid and subjectid are whole numbers, "
                f"not {row['caseid']!r:.20} and {row['subjectid']!r:.20}"
            )
        # The oldest patients' age is given as >89.
        years = re.search(r"[0-9]+", row["age"]) if archive.adults_only else None
        if column_key(row["aline1"]) not in _NOTHING and not (years and int(years[0]) < _ADULT_YEARS):
            cases.add((int(numbers[0][1]), int(numbers[1][1])))
    if not cases:
        raise InputError(f"{table.origin}: its column aline1 gives no case an arterial line")
    for subject, case in sorted(cases):
        yield Member(str(subject), f"{case:04d}", "vitaldb", f"vital_files/{case:04d}.vital")


def _sun_row(line: str, where: str) -> dict[str, list[str]]:
    """A line's names by their form.

    The subject's form is tried first, since s00020 fits an old name's too.
    """
    row: dict[str, list[str]] = {form: [] for form in _SUN_FORMS}
    for word in map(clean_cell, re.split(r"[\s,;|]+", line)):
        name = posixpath.basename(word.lower().rstrip("/"))
        fits = ((form, match) for form in reversed(_SUN_FORMS) if (match := _SUN_FORMS[form].fullmatch(name)))
        if fit := next(fits, None):
            row[fit[0]].append(fit[1][1])
        elif column_key(word) not in _NOTHING:
            raise InputError(
                f"{where}: {word!r:.40} is neither an old name (a40075), a record of mimic3wdb (3000003) "
                "nor a subject (s00020 or 20)"
            )
    if len(set(row["subject"])) > 1 or not (row["record"] or row["old name"]):
        raise InputError(f"{where}: a line names a record and at most one subject, unlike {line!r:.80}")
    return row


def _cardiac_output(store_of: StoreOf, _: ArchiveSettings) -> Iterator[Member]:
    listing = required_file(store_of("cardiac-output"), "data/RECORDS-2005")
    lines = [line.partition("#")[0].strip() for line in read_text(listing.path).split("\n")]
    rows = [(number, line) for number, line in enumerate(lines, 1) if column_key(line)]
    while rows and not re.search(r"\d{5}", rows[0][1]):  # headings
        del rows[0]
    members = {}
    for number, line in rows:
        row = _sun_row(line, f"{listing.origin}: line {number}")
        subjects = [f"p{int(each):06d}" for each in row["subject"] if int(each)]
        patient = (subjects or row["old name"] or row["record"])[0]
        for name in row["record"]:
            path = f"{DATABASES['mimic3wdb'].patient_folder(name)}{name}.hea"
            members[name] = Member(patient, name, "mimic3wdb", path)
        for name in () if row["record"] else row["old name"]:
            members[name] = Member(patient, name, "cardiac-output", None, "mimic3wdb has no copy of it")
    if not any(member.path for member in members.values()):
        raise InputError(f"{listing.origin}: names no record of mimic3wdb, such as 3000003")
    yield from sorted(members.values(), key=lambda member: member[:2])


def _records_in(store: Store, folder: str) -> list[str]:
    """By the folder's RECORDS, or else by the headers that have a checksum or are in its ZIP file."""
    stem, is_zipped, inside = folder.partition(".zip/")
    if is_zipped:
        return _headers_in(inside, _zipped_paths(store, f"{stem}.zip"))
    if isinstance(listing := store.get(f"{folder}RECORDS"), Stored):
        return [name for entry in read_entries(listing) if is_safe_name(name := entry.removeprefix(folder))]
    sums = store.get(SUMS)
    paths = [path for path, _ in checksums.listed_files(sums.path)] if isinstance(sums, Stored) else []
    return _headers_in(folder, paths)


def _headers_in(folder: str, paths: list[str]) -> list[str]:
    names = (path[len(folder) : -4] for path in paths if path.startswith(folder) and path.endswith(".hea"))
    return sorted(filter(is_safe_name, names))


def _zipped_paths(store: Store, path: str) -> list[str]:
    if not isinstance(file := store.get(path), Stored):
        return []
    try:
        with zipfile.ZipFile(file.path) as archive:
            return archive.namelist()
    except zipfile.BadZipFile as error:
        raise InputError(f"{file.origin}: cannot be unpacked: {error}") from error


def _found_records(store: Store, folder: str) -> dict[str, str]:
    """The path of each record's header, by its name. A moved folder may repeat the records of `set-p`."""
    for place in (folder, *_MOVED.get(folder, ())):
        repeated = _records_in(store, "set-p/") if place != folder else []
        if names := [name for name in _records_in(store, place) if name not in repeated]:
            return {name: f"{place}{name}.hea" for name in names}
    return {}


def _validation(store_of: StoreOf, _: ArchiveSettings) -> Iterator[Member]:
    """Records are named by their whole path, as they are in a local copy."""
    members = []
    for database, folder, is_annotated in _VALIDATION:
        home = f"{DATABASES[database].folder}/{folder}"
        members += [
            Member(_SAME_PATIENT.get(home + name, home + name), home + name, database, path, "", is_annotated)
            for name, path in _found_records(store_of(database), folder).items()
        ] or [Member(home[:-1], home[:-1], database, None, "the archive lists no records in this folder")]
    if not any(member.path for member in members):
        for database, folder, _is_annotated in _VALIDATION:
            store_of(database).forget(f"{folder}RECORDS")
        required_file(store_of("mitdb"), "RECORDS")
    yield from members


def _slpdb(store_of: StoreOf, _: ArchiveSettings) -> Iterator[Member]:
    """A letter after the number marks a part of one night: slp01a and slp01b are one person."""
    for name in sorted(filter(is_safe_name, read_entries(required_file(store_of("slpdb"), "RECORDS")))):
        yield Member(re.sub(r"(?<=\d)[a-z]$", "", name), name, "slpdb", f"{name}.hea")


COHORTS = {"slpdb": _slpdb, "vitaldb": _vitaldb, "cardiac-output": _cardiac_output, "validation": _validation}


def list_cohort(archive: ArchiveSettings, transfer: TransferSettings, watch: Watch) -> list[str]:
    with open_stores(archive.base_url, transfer, watch) as store_of:
        members = COHORTS[archive.database](store_of, archive)
        return chosen_patients(archive, list(dict.fromkeys(member.patient for member in members)))


def fetch_cohort(
    patients: list[str], archive: ArchiveSettings, transfer: TransferSettings, need: Need | None, watch: Watch
) -> list[Row]:
    """Entries as from `fetch_patients`. An annotated record's has `annotations` beside its `files`."""
    entries: list[Row] = []
    with open_stores(archive.base_url, transfer, watch) as store_of:
        wanted = set(patients)
        members = [each for each in COHORTS[archive.database](store_of, archive) if each.patient in wanted]
        last = {member.patient: member for member in members}

        def fetch(member: Member) -> Row:
            entry = _fetched(store_of(member.database), member, need)
            watch.count(patients=member is last[member.patient])
            return entry

        for database, own in groupby(members, attrgetter("database")):
            entries += store_of(database).connections.map(fetch, list(own))
    return entries


def _fetched(store: Store, member: Member, need: Need | None) -> Row:
    path, annotations = member.path, {}
    if path is None:
        outcome = Outcome("set aside", member.reason)
    elif path.endswith(".hea"):
        outcome = fetch_record(store, path[:-4], need, has_numerics=need is not None)
        if member.is_annotated and outcome.files:
            file = store.get(name := f"{path[:-4]}.atr")
            annotations = {name: file} if isinstance(file, Stored) else {}
            outcome = Outcome("set aside", file.reason) if isinstance(file, Unavailable) else outcome
    elif isinstance(file := store.get(path), Stored):
        outcome = Outcome("ok", files={path: file})
    else:
        outcome = Outcome("set aside", file.reason)
    outcome = replace(outcome, files=outcome.files | annotations)
    entry = record_entry(
        member.name, member.patient, store.origin(path or ""), outcome, make_view(store.home, outcome.files)
    )
    return entry | {"annotations": [entry["files"].pop() for _ in annotations]}
