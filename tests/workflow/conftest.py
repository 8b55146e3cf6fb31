import numpy as np
import pytest
from runs import Study, write_patient

from workflow_lib.inputs.records.open import open_record
from workflow_lib.papers.beats.wabp import detect_wabp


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


@pytest.fixture(scope="session")
def long_signals(data):
    """65 minutes: whole beats of a real record, over and over."""
    traces = open_record(data / "mimic-excerpts/252/25200002m").read(10, 170)
    onsets = detect_wabp(next(trace.samples for trace in traces if trace.kind == "abp"))
    return {trace.name: np.resize(trace.samples[onsets[2] : onsets[-2]], 3900 * 125) for trace in traces}
