"""The jobs of `track FOLDER`."""

from collections.abc import Mapping

from workflow_lib.core.errors import ExclusionError, InputError
from workflow_lib.core.rows import Row
from workflow_lib.inputs.user_tables.exclusions import notes_on_tables
from workflow_lib.workflow.plan.batches import batches_of
from workflow_lib.workflow.plan.cohort import Record
from workflow_lib.workflow.plan.cohort_planner import CohortPlanner, unread
from workflow_lib.workflow.plan.final_jobs import final_jobs
from workflow_lib.workflow.plan.plan import Plan
from workflow_lib.workflow.plan.track_jobs import timelines_job, track_job, tracked_together

_OVERLAPS_TOLD = 3


def _notes(records: list[Record], places: Mapping[str, Row]) -> list[str]:
    overlaps = list(dict.fromkeys(note for place in places.values() for note in place["notes"]))
    if untold := overlaps[_OVERLAPS_TOLD:]:
        overlaps[_OVERLAPS_TOLD:] = [f"The records' notes name {len(untold)} more overlaps."]
    tables = (notes_on_tables(each.name, each.labels.get("exclusions", [])) for each in records)
    return [*overlaps, *(note for own in tables for note in own)]


def plan_tracking(cohort: CohortPlanner, plan: Plan) -> None:
    config, records = cohort.config, cohort.users_files.records
    readable, places = [each for each in records if each.path], {}
    if timelines := timelines_job(config, readable, cohort.hours):
        plan.add("timelines", [timelines])
        places = cohort.places(timelines)
        plan.add("all", [timelines])
    models = {"model": [cohort.stored_model], "heart_model": [cohort.stored_heart_model]}
    tracked = [
        track_job(config, own[0].record, cohort.hours(each.record for each in own), models, own[1:])
        for own in tracked_together(readable, places)
    ]
    plan.add("all", tracked)
    plan.batches = batches_of(tracked, config)
    facts = {
        "source": "records",
        "ecg_noise": "none",
        "conditions": {},
        "notes": _notes(readable, places),
        "unread": unread(records),
    }
    hours = sum(job.hours for job in tracked)
    aggregate, *rest = final_jobs(config, list(plan.jobs.values()), records, facts, hours=hours)
    aggregate.context["batches"] = [batch.mark for batch in plan.batches]
    plan.add("all", [aggregate, *rest])


def check_exclusions(cohort: CohortPlanner, plan: Plan) -> None:
    """Against the records themselves. Those of a job that is done have been checked."""
    pending = [
        job for job in plan.jobs.values() if "exclusions" in job.params and not cohort.workspace.receipt(job)
    ]
    if not pending:
        return
    # Planning otherwise does without numpy and pandas.
    from workflow_lib.inputs.records.open import open_record
    from workflow_lib.tracking.excluding import Exclusions

    for job in pending:
        for name, path in job.context["paths"].items():
            if not (rows := [row for row in job.params["exclusions"] if row["record"] == name]):
                continue
            try:
                recording = open_record(path, cohort.config.read)
                recording.name = name
                Exclusions(recording, rows)
            except ExclusionError as error:
                raise InputError(f"{cohort.config.exclude}: {error}") from error
            except InputError:
                continue  # its job lists it as unreadable
