"""The report on the tracked records, and as many records' pages as `report.pages_mb` allows."""

import logging
import shutil
from collections.abc import Iterator

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import safe_file_name
from workflow_lib.core.text import as_text
from workflow_lib.outputs.report.cohort_page import write_cohort_report
from workflow_lib.outputs.report.record_pages import write_record_page
from workflow_lib.outputs.store.database import open_database
from workflow_lib.outputs.store.layout import DATABASE
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task


def _pages(task: Task, budget_mb: float) -> Iterator[tuple[str, str]]:
    """Each record with the path of its page, worst first, until a page does not fit."""
    left_bytes = 1e6 * budget_mb
    names = {as_text(name): name for name in task.recipe["context"]["paths"]}
    with open_database(task.input("database") / DATABASE) as database:
        for (record,) in database.execute("SELECT record FROM record_summary").fetchall():
            page = task.folder / "pages" / f"{safe_file_name(record)}.html"
            try:
                write_record_page(database, open_source(task, names[record]), page)
            except InputError as error:  # its values stand, though the file cannot be read now
                logging.getLogger(__name__).warning("no page: %s", task.reason_to_leave_out(error))
                continue
            if (left_bytes := left_bytes - page.stat().st_size) < 0:
                page.unlink()
                return
            yield record, f"pages/{page.name}"


def run(task: Task) -> None:
    shutil.rmtree(task.folder / "pages", ignore_errors=True)
    (task.folder / "pages").mkdir()
    budget_mb = task.params["report"].get("pages_mb", 0)  # `verify --recompute` may bring an earlier recipe
    pages = dict(_pages(task, budget_mb)) if budget_mb else {}
    write_cohort_report(task.input("database") / DATABASE, task.folder, pages, budget_mb)
