"""The jobs of `track FOLDER`."""

from workflow_lib.workflow.plan.batches import batches_of
from workflow_lib.workflow.plan.cohort import (
    attach_labels,
)
from workflow_lib.workflow.plan.cohort_planner import CohortPlanner, unread
from workflow_lib.workflow.plan.final_jobs import final_jobs
from workflow_lib.workflow.plan.plan import Plan
from workflow_lib.workflow.plan.track_jobs import track_job


def plan_tracking(cohort: CohortPlanner, plan: Plan) -> None:
    config, records = cohort.config, cohort.users_files.records
    notes = attach_labels(records, cohort.users_files.label_tables)
    models = {"model": [cohort.stored_model], "heart_model": [cohort.stored_heart_model]}
    tracked = [track_job(config, each, cohort.hours([each]), models) for each in records if each.path]
    plan.add("all", tracked)
    plan.batches = batches_of(tracked, config)
    facts = {
        "source": "records",
        "ecg_noise": "none",
        "conditions": {},
        "notes": notes,
        "unread": unread(records),
    }
    hours = sum(job.hours for job in tracked)
    aggregate, *rest = final_jobs(config, list(plan.jobs.values()), records, facts, hours=hours)
    aggregate.context["batches"] = [batch.mark for batch in plan.batches]
    plan.add("all", [aggregate, *rest])
