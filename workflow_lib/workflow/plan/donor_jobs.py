"""The donors of the real artifacts: which a run needs, and the job that cuts the stretches out of them."""

from dataclasses import replace
from pathlib import Path

from workflow_lib.config.donors import catalogue, donors_of, find_donors
from workflow_lib.config.model import Config
from workflow_lib.core.amounts import counted
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.discover import record_files
from workflow_lib.outputs.store.fingerprints import Fingerprints
from workflow_lib.studies.protocol import REAL_ARTIFACTS
from workflow_lib.workflow.plan.cohort import Record, local_record, reading
from workflow_lib.workflow.plan.job import Job


def real_artifacts(config: Config) -> list[str]:
    """Those that the run injects. A user's artifact of the same name keeps that name."""
    is_stressed = config.workflow == "studies" and "artifacts" in config.studies
    kinds = [name for name in config.inject.artifacts if name in REAL_ARTIFACTS] if is_stressed else []
    return [name for name in kinds if name not in config.plugins.artifacts]


def local_donors(config: Config, fingerprints: Fingerprints) -> list[Record] | None:
    """None if they are to be downloaded. `validation` on a folder that has none goes on without them."""
    kinds, folder = real_artifacts(config), config.inject.donors or config.records
    if not kinds:
        return []
    if not folder and config.source == "archive":
        return None
    found = find_donors(Path(folder), kinds) if folder else {}
    lacking = [kind for kind in kinds if not found.keys() & donors_of([kind])]
    if lacking and (config.inject.donors or config.preset != "validation"):
        where = f"{folder} holds none of the records" if folder else "name a folder with the records"
        raise InputError(
            f"inject.donors: {where} of Challenge 2015 that {lacking[0]} is cut from: "
            + ", ".join(donors_of(lacking[:1]))
        )
    return [
        local_record(name, name, record_files(path), fingerprints) for name, path in sorted(found.items())
    ]


def usable_donors(config: Config, donors: list[Record], notes: list[str]) -> list[Record]:
    """Named so that they are not taken for the cohort's records. `notes` gains what is lacking."""
    usable = [replace(each, name=f"donor {each.name}", patient=each.name) for each in donors if each.path]
    for kind in real_artifacts(config):
        wanted = donors_of([kind])
        lacking = sorted(set(wanted) - {each.patient for each in usable})
        if lacking == wanted:
            notes.append(f"The artifact {kind} is left out: set inject.donors to a folder with its records.")
        elif lacking:
            notes.append(
                f"{kind} lacks {counted(len(lacking), 'donor')} of {len(wanted)}: {', '.join(lacking)}."
            )
    return usable


def donors_job(config: Config, donors: list[Record]) -> Job | None:
    names = {each.patient for each in donors}
    stretches = {
        kind: [each for each in catalogue()[kind] if each["record"] in names]
        for kind in real_artifacts(config)
    }
    opened, context = reading(config, donors)
    params = {
        "records": opened["records"],
        "stretches": {kind: own for kind, own in stretches.items() if own},
    }
    return Job("donors", "stretches", params, context=context) if donors else None
