import pytest
from runs import Study, write_patient


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """Three simulated patients, run once. Tests change only copies of it."""
    folder = tmp_path_factory.mktemp("finished")
    for index in range(3):
        write_patient(folder / "records", index)
    study = Study(folder / "records", folder / "out")
    study.run()
    return study


@pytest.fixture
def study(finished, tmp_path):
    return finished.copy(tmp_path)
