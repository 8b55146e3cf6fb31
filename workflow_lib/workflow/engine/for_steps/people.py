"""The people of a run, from its scanned records: the one place that says who is who, and in which fold."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

from workflow_lib.core.rows import Row
from workflow_lib.studies.people import Identity, group_by_person, have_same_samples
from workflow_lib.studies.split import HALVES, half_of

COLUMNS = {"record": "str", "person": "str", "is_identified": "bool", "development_fold": "int"}


def identity_of(row: Row, has_personal_calibration: bool) -> Identity:
    """Of a row of `scan`."""
    calibration = row.get("calibration") if has_personal_calibration else None
    return Identity(row["record"], row["patient"], calibration, (row.get("sample_hashes") or "").split())


def people_of(rows: Sequence[Row], known: Row, parts: Sequence[Row]) -> dict[str, Row]:
    """For each record: its `COLUMNS`, and the `half` in which it is trained on or reported.

    A person is named after the first of their patients. `known` is from `plan.split.known_people`.
    """
    by_name, by_calibration = known.get("records", {}), known.get("calibrations", {})
    of_2014 = {part["record"] for part in parts if part["collection"].startswith("challenge-2014")}
    simulated = {row["record"] for row in rows if row.get("simulated")}
    identities = [
        identity_of(row, row["record"] in of_2014 or row.get("calibration") in by_calibration) for row in rows
    ]
    people = {}
    for group in group_by_person(identities):
        person = min(each.patient for each in group)
        folds = [by_calibration[each.calibration] for each in group if each.calibration in by_calibration]
        folds += [by_name[each.record] for each in group if each.record in by_name]
        is_identified = any(
            each.calibration or each.patient != each.record or each.record in simulated for each in group
        )
        for each in group:
            people[each.record] = {
                "record": each.record,
                "person": person,
                "is_identified": is_identified,
                "development_fold": folds[0] if folds else None,
                "half": HALVES[folds[0]] if folds else half_of(person),
            }
    return people


def own_donors(rows: Sequence[Row], people: dict[str, Row], donors: Sequence[Row]) -> dict[str, list[str]]:
    """For each person who is a donor, under which names: a record of theirs has its name, or its samples."""
    by_person = defaultdict(set)
    for donor in donors:
        hashes = set(donor["sample_hashes"].split())
        for row in rows:
            has_its_name = PurePosixPath(row["record"]).stem == donor["donor"]
            if has_its_name or have_same_samples(hashes, identity_of(row, False).hashes):
                by_person[people[row["record"]]["person"]].add(donor["donor"])
    return {person: sorted(own) for person, own in sorted(by_person.items())}
