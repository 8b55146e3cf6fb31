"""What a run would do, why, and at what cost, including the jobs behind unfinished checkpoints."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workflow_lib.config.load import flatten
from workflow_lib.core.amounts import counted, duration
from workflow_lib.core.files import digest, read_json
from workflow_lib.core.rows import Row
from workflow_lib.inputs.simulate.settings import record_name
from workflow_lib.outputs.store.layout import RECIPE, read_versioned
from workflow_lib.papers.corrupt.settings import ECG_NOISES
from workflow_lib.workflow.plan import costs, source_jobs
from workflow_lib.workflow.plan.cohort import Record
from workflow_lib.workflow.plan.cohort_sizes import size_of
from workflow_lib.workflow.plan.declarations import step_of
from workflow_lib.workflow.plan.download_forecast import describe_download
from workflow_lib.workflow.plan.job import Job
from workflow_lib.workflow.plan.planner import Planner
from workflow_lib.workflow.plan.workspace import NOT_RUN

# Li et al. 2008 kept 6,084 of 150,000 hours; the simulator keeps most; short excerpts about a third.
_CLEAN_SHARE = {"simulate": 0.75, "long": 0.04, "short": 0.35}
_SHORT_RECORDS_PER_SEGMENT = 3


class Forecaster(Planner):
    """Plans past a checkpoint: exactly where the scans allow, else from the last run, else by a guess."""

    exact = True

    def patients(self, listing: Job) -> list[str]:
        if self.workspace.receipt(listing):
            return super().patients(listing)
        self.exact = False
        archive, previous = self.config.archive, self.workspace.previous(listing)
        if named := sorted({*archive.patient_list, *(listing.params["listed"] or ())}):
            return named
        count = archive.qualifying_patients or archive.patients or size_of(archive.database).patients
        known = read_json(previous / "patients.json") if previous else []
        return [*known, *(f"unlisted{number}" for number in range(count))][:count]

    def places(self, timelines: Job) -> dict[str, Row]:
        if self.workspace.receipt(timelines):
            return super().places(timelines)
        self.exact = False
        previous = self.workspace.previous(timelines)
        return read_json(previous / "places.json") if previous and (previous / "places.json").exists() else {}

    def pending_fetches(self) -> list[Job]:
        """Without planning the rest, which takes a minute for an archive that is not yet listed."""
        fetches = source_jobs.fetch_jobs(self.config, self.patients(source_jobs.listing_job(self.config)))
        return [job for job in fetches if not self.workspace.receipt(job)]

    def catalog(self, job: Job) -> dict[str, list[Record]]:
        found: dict[str, list[Record]] = {role: [] for role in job.inputs}
        for role, sources in job.inputs.items():
            for source in sources:
                if self.workspace.receipt(source):
                    entries = read_json(self.workspace.out / source.folder / "records.json")
                    found[role] += self.catalogued(entries, [source])
                    continue
                self.exact = False
                if source.rule == "simulate":
                    names = [record_name(source.params["index"])]
                else:
                    names = source.params.get("patients", source.params.get("donors", ECG_NOISES))
                files = [{"path": source.label, "origin": "", "sha256": source.key}]
                labels: Row = {"abp_alarms": [{}]} if source.rule == "simulate" else {}
                beats = files if self.config.archive.database == "validation" else []
                found[role] += [
                    Record(name, name, name, "", files, labels=dict(labels), annotations=beats)
                    for name in names
                ]
        return found

    def _guessed_segments(self, scan: Job, earlier: Row) -> list[Row]:
        records, shortest_s = scan.params["records"], self.config.select.min_duration_s
        kind = "long" if shortest_s > 1800 else "short"
        if self.source == "simulate":
            kind = "simulate"
        clean_s = int(scan.hours / len(records) * _CLEAN_SHARE[kind] * 3600)
        segments = []
        for index, record in enumerate(records):
            name = record["name"]
            if name in earlier["readable"]:
                segments += [segment for segment in earlier["segments"] if segment["record"] == name]
            elif kind != "short" or index % _SHORT_RECORDS_PER_SEGMENT == 0:
                segments.append(
                    {
                        "segment_id": name,
                        "record": name,
                        "patient": record["patient"],
                        "start_s": 0,
                        "duration_s": clean_s,
                    }
                )
        return segments

    def manifest(self, select: Job) -> Row:
        if self.workspace.receipt(select):
            return super().manifest(select)
        from workflow_lib.workflow.steps.select import (  # numpy and pyarrow, needed only here
            all_selections,
            manifest_of,
            selections,
        )

        scans, donors = select.inputs["scans"], select.inputs.get("donors", [])
        if all(map(self.workspace.receipt, (*scans, *donors))):
            scanned, donated = ([self.workspace.out / job.folder for job in jobs] for jobs in (scans, donors))
            return manifest_of(all_selections(scanned, self.config.select), scanned, donated, select.params)
        self.exact = False
        previous = self.workspace.previous(select)
        earlier: Row = {"segments": [], "readable": []}
        if previous and (previous / "manifest.json").exists():
            earlier = read_json(previous / "manifest.json")
        segments, readable = [], []
        for scan in scans:
            if self.workspace.receipt(scan):
                for row, own, _ in selections(self.workspace.out / scan.folder, self.config.select):
                    segments += own
                    readable += [row["record"]] if row["status"] != "set aside" else []
            else:
                segments += self._guessed_segments(scan, earlier)
                readable += [record["name"] for record in scan.params["records"]]
        people = earlier.get("people", {})
        for segment in segments:
            segment["patient"] = people.get(segment["record"], {}).get("person", segment["patient"])
        return {
            "segments": sorted(segments, key=lambda each: (each["record"], each["start_s"])),
            "readable": readable,
            "people": people,
            "own_donors": earlier.get("own_donors", {}),
        }


@dataclass(frozen=True)
class Pending:
    job: Job
    reason: str
    cpu_s: float


def _changed_records(old: list[Row], new: list[Row]) -> list[str]:
    before, now = ({record["name"]: record for record in records} for records in (old, new))
    changes = []
    for name in sorted(before.keys() | now.keys()):
        if name not in before:
            changes.append(f"{name} is new")
        elif name not in now:
            changes.append(f"{name} is gone")
        elif before[name] != now[name]:
            changes.append(f"{name} has changed")
    return changes


def _differences(job: Job, before: dict[str, Any]) -> list[str]:
    now, found = job.recipe, []
    old, new = flatten(before["params"]), flatten(now["params"])
    for key in sorted(old.keys() | new.keys()):
        if key == "records" and (records := _changed_records(old.get(key, []), new.get(key, []))):
            found += records
        elif digest(old.get(key)) != digest(new.get(key)):
            values = f"{old.get(key)} → {new.get(key)}"
            name = key.removeprefix("config.")
            found.append(f"{name}: {values}" if len(values) < 50 else f"{name} changed")
    found += [
        f"{module.replace('.', '/')}.py changed"
        for module, sha256 in now["code"].items()
        if before["code"].get(module, sha256) != sha256
    ]
    found += [
        f"{name} is now {version}"
        for name, version in now["libraries"].items()
        if before["libraries"].get(name, version) != version
    ]
    if found:
        return found
    used = {folder for folders in before["inputs"].values() for folder in folders}
    rules = dict.fromkeys(each.rule for each in job.upstream() if each.folder not in used)
    return [f"after {', '.join(rules)}" if rules else "fewer inputs"]


def _reason(forecaster: Forecaster, job: Job) -> str:
    workspace = forecaster.workspace
    if job.rule == "publish":  # going back to earlier settings leaves no other job to tell of it
        returning = [each for each in job.upstream() if workspace.receipt(each)]
        job = next(
            (each for each in returning if workspace.previous(each) != workspace.out / each.folder), job
        )
    if (workspace.out / job.receipt).exists() and (fault := workspace.fault(job)):
        return fault
    previous: Path | None = workspace.previous(job)
    if previous is None or not (previous / RECIPE).exists():
        return NOT_RUN
    differences = _differences(job, read_versioned(previous / RECIPE))
    return "; ".join(differences[:3]) + ("; and more" if len(differences) > 3 else "")


def _cpu_s(job: Job) -> float:
    return costs.cpu_s(job.rule, job.hours + costs.SEGMENT_HOURS * len(job.params.get("segments", ())))


def forecast(forecaster: Forecaster, target: str = "all") -> tuple[list[Pending], int]:
    """The target's jobs that would run, and the number of all its jobs."""
    jobs = forecaster.plan().needed_by(target)
    pending = [
        Pending(job, _reason(forecaster, job), _cpu_s(job))
        for job in jobs
        if not forecaster.workspace.receipt(job)
    ]
    return pending, len(jobs)


def what_changed(pending: list[Pending]) -> str:
    """The first causes of a rerun, without the jobs that merely follow from them."""
    causes = Counter(
        cause
        for each in pending
        if not step_of(each.job.rule).follows_inputs
        for cause in each.reason.split("; ")
        if not cause.startswith(("after ", "and more", "fewer inputs"))
    ) or Counter(cause for each in pending[:1] for cause in each.reason.split("; "))
    if not_run := causes.pop(NOT_RUN, 0):
        causes[f"{counted(not_run, 'job')} not run yet"] = 0
    # A setting may be named from a section above it too.
    named = [one for one in causes if not any(one.endswith(f".{other}") for other in causes)]
    named.sort(key=lambda cause: "→" not in cause)
    return "; ".join(named[:3]) + (f"; and {len(named) - 3} more (-n lists them)" if len(named) > 3 else "")


def describe(forecaster: Forecaster, target: str = "all") -> str:
    pending, total = forecast(forecaster, target)
    if not pending:
        return f"Nothing to do: all {total} jobs are up to date."
    by_rule = defaultdict(list)
    for each in pending:
        by_rule[each.job.rule].append(each)
    lines = [f"{'rule':<16}{'jobs':>6}{'CPU':>9}  why"]
    for rule, own in by_rule.items():
        reasons = Counter(each.reason for each in own).most_common(3)
        why = " | ".join(f"{reason} ({count})" if len(reasons) > 1 else reason for reason, count in reasons)
        lines.append(f"{rule:<16}{len(own):>6}{duration(sum(each.cpu_s for each in own)):>9}  {why}")
    around_s = costs.around_jobs_s(forecaster.config.workflow, [each.job.rule for each in pending])
    cost = duration(around_s + sum(each.cpu_s for each in pending))
    lines.append(
        f"{len(pending)} of {total} jobs would run, in roughly {cost} of CPU time with all start-up."
    )
    if not forecaster.exact and forecaster.config.workflow == "tracking":
        lines.append("The jobs of track are a forecast: files that continue one another will share a job.")
    elif not forecaster.exact and target not in ("download", "selection"):
        lines.append(
            "The jobs after select are a forecast: their segments are known once the records are scanned."
        )
    lines += describe_download(forecaster.config, [each.job for each in pending])
    return "\n".join(lines)
