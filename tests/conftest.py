import os
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real records. Only outside CI may it be absent."""
    folder = Path(os.environ.get("PULSEFUSE_TEST_DATA", ROOT.parent / "shared" / "data")).resolve()
    if not folder.is_dir():
        reason = f"no real records at {folder}; set PULSEFUSE_TEST_DATA"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    return folder


def pytest_collection_modifyitems(items):
    """Those that run whole commands go first, so that the workers end together."""
    items.sort(key=lambda item: item.path.parent.name not in ("workflow", "promises", "track", "cluster"))


def pytest_terminal_summary(terminalreporter):
    """Skipped tests must not pass for a green run."""
    reports = terminalreporter.stats.get("skipped", [])
    for reason, count in Counter(report.longrepr[-1].removeprefix("Skipped: ") for report in reports).items():
        terminalreporter.write_line(f"{count} tests were SKIPPED: {reason}", yellow=True, bold=True)
