"""The jobs of a run, by the targets that need them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from workflow_lib.workflow.plan.batches import Batch
from workflow_lib.workflow.plan.job import Job


@dataclass
class Plan:
    jobs: dict[str, Job] = field(default_factory=dict)
    """By folder, each after its inputs."""
    targets: dict[str, list[Job]] = field(default_factory=dict)
    """The jobs that a named target needs."""
    waiting_for: Job | None = None
    """The checkpoint beyond which nothing is known yet."""
    batches: list[Batch] = field(default_factory=list)

    def add(self, target: str, jobs: Iterable[Job]) -> None:
        for job in jobs:
            self.targets.setdefault(target, []).append(job)
            self._register(job)

    def needed_by(self, target: str) -> list[Job]:
        """A target's jobs, and all that they draw on."""
        return self.needed_by_any([target])

    def needed_by_any(self, targets: Iterable[str]) -> list[Job]:
        needed = Plan()
        for target in sorted(targets):
            needed.add(target, self.targets.get(target, []))
        return list(needed.jobs.values())

    def last_jobs(self, target: str) -> list[Job]:
        """A target's jobs on which no other of them draws."""
        jobs = self.targets.get(target, [])
        used = {upstream.folder for job in jobs for upstream in job.upstream()}
        return [job for job in jobs if job.folder not in used]

    def for_sweeps_alone(self) -> list[Job]:
        """The jobs that the variants of a sweep draw on, and nothing else does."""
        rest = Plan()
        rest.add("", (job for jobs in self.targets.values() for job in jobs if job.rule != "sweep"))
        return [job for job in self.jobs.values() if job.folder not in rest.jobs and job.rule != "sweep"]

    def _register(self, job: Job) -> None:
        if job.folder not in self.jobs:
            for upstream in job.upstream():
                self._register(upstream)
            self.jobs[job.folder] = job
