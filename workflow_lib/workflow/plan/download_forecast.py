"""What a download will cost in bytes, disk and days, before any request is made."""

import shutil
from urllib.parse import urlsplit

from workflow_lib.config.model import Config
from workflow_lib.core.amounts import counted, duration, size
from workflow_lib.workflow.plan.cohort_sizes import size_of
from workflow_lib.workflow.plan.job import Job

# What users report of PhysioNet.
BYTES_PER_S_PER_CONNECTION = 50_000
_LONG_S = 6 * 3600


def describe_download(config: Config, pending: list[Job]) -> list[str]:
    """No lines if nothing is to be fetched over a network."""
    fetches = [job for job in pending if job.rule == "fetch" and job.hours]
    transfer = config.download
    if not fetches or transfer.offline or not config.archive.base_url.startswith("http"):
        return []
    whole = size_of(config.archive.database)
    least, most = (rate * sum(job.hours for job in fetches) for rate in whole.bytes_per_hour)
    speed = transfer.connections * BYTES_PER_S_PER_CONNECTION
    cache = transfer.cache_folder
    free = shutil.disk_usage(next(folder for folder in (cache, *cache.parents) if folder.exists())).free
    patients = counted(sum(len(job.params["patients"]) for job in fetches), "patient")
    hosts = filter(None, (transfer.bucket_url, config.archive.base_url))
    lines = [
        f"Download: {patients}, roughly {size(least)} to {size(most)}, less what is cached or of no use. "
        f"That is {duration(least / speed)} to {duration(most / speed)} at the {size(speed)}/s that "
        f"PhysioNet's users report for {counted(transfer.connections, 'connection')}.",
        f"From: {', and where that lacks a file '.join(urlsplit(url).netloc for url in hosts)}.",
        f"Disk: the same amount in {cache}, where {size(free)} are free."
        + (" That may not be enough: set download.cache." if free < most else ""),
    ]
    if config.archive.database == "vitaldb" and config.archive.patients:
        smallest, largest = (whole.patients * whole.hours_per_patient * rate for rate in whole.bytes_per_hour)
        lines.append(
            f"--set archive.patients=null takes all with an arterial line: {size(smallest)} to "
            f"{size(largest)}."
        )
    if most / speed > _LONG_S:
        limits = (
            "archive.qualifying_patients"
            if config.archive.database.startswith("mimic")
            else "archive.patients"
        )
        limits += " or archive.hours_per_record" if whole.hours_per_patient > 24 else ""
        lines.append(
            f"To shorten it, set {limits}, or give a local "
            "copy as archive.base_url (docs/cohorts.md). You may stop at any time; the same command goes on."
        )
    return lines
