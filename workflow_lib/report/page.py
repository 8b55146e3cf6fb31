"""The report."""

from pathlib import Path

from workflow_lib.report.settings import ReportSettings


def write_report(database: Path, folder: Path, settings: ReportSettings) -> None:
    (folder / "figures").mkdir(exist_ok=True)
    (folder / "report.html").write_text("")
