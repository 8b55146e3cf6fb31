"""The report, its tables as CSV and its figures, from the database alone."""

from workflow_lib.config.report import ReportSettings
from workflow_lib.outputs.report.page import write_report
from workflow_lib.outputs.store.layout import DATABASE
from workflow_lib.workflow.engine.task import Task


def run(task: Task) -> None:
    write_report(task.input("database") / DATABASE, task.folder, task.settings(ReportSettings, "report"))
