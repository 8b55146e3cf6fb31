"""The places in time of the files of one shard's patients."""

from collections import defaultdict
from functools import lru_cache

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import write_json
from workflow_lib.core.rows import Row
from workflow_lib.tracking.pieces import check_trackable
from workflow_lib.tracking.timeline import File, places
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    open_file = lru_cache(maxsize=3)(lambda name: open_source(task, name))
    by_patient = defaultdict(list)
    for record in task.params["records"]:
        try:
            check_trackable(recording := open_file(record["name"]))
            by_patient[record["patient"]].append(File.of(recording))
        except InputError as error:
            task.reason_to_leave_out(error)  # its own job lists it, with the reason
    found: Row = {}
    for files in by_patient.values():
        found |= places(files, open_file)
    write_json(task.folder / "places.json", found)
