"""The report, its tables as CSV and its figures, from the database alone."""

from workflow_lib.config.report import ReportSettings
from workflow_lib.report.page import write_report
from workflow_lib.steps.task import Task
from workflow_lib.store.layout import DATABASE


def run(task: Task) -> None:
    write_report(task.input("database") / DATABASE, task.folder, task.settings(ReportSettings, "report"))
