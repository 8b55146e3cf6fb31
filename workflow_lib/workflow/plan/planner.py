"""From the configuration to the jobs of a run, as far as the finished checkpoints allow."""

from pathlib import Path

from workflow_lib.config.model import Config
from workflow_lib.workflow.plan import source_jobs
from workflow_lib.workflow.plan.cohort_planner import CohortPlanner, Waiting
from workflow_lib.workflow.plan.plan import Plan
from workflow_lib.workflow.plan.study_planner import StudyPlanner
from workflow_lib.workflow.plan.track_planner import check_exclusions, plan_tracking
from workflow_lib.workflow.plan.workspace import Workspace


class Planner(CohortPlanner):
    def check_inputs(self) -> None:
        """Raise `InputError` for anything wrong with the user's files that shows without running a job."""
        _ = self.plugins, self.users_files, self.local_donors, self.stored_model, self.stored_heart_model
        if self.source == "archive":
            source_jobs.listing_job(self.config)
        if self.config.exclude:
            check_exclusions(self, self.plan())

    def plan(self) -> Plan:
        """Call it again once the checkpoint that it is `waiting_for` has run."""
        self.workspace.look_again()
        plan = Plan()
        try:
            if self.config.workflow == "tracking":
                plan_tracking(self, plan)
            else:
                StudyPlanner(self, plan).add_jobs()
        except Waiting:
            plan.waiting_for = list(plan.jobs.values())[-1]
        return plan


def planner_for(config: Config, out: Path) -> Planner:
    workspace = Workspace(out)
    workspace.check_format()
    return Planner(config, workspace)
