import numpy as np
import pytest
import waves

from workflow_lib.inputs.records.open import open_record
from workflow_lib.methods.chunks import ChunkDriver
from workflow_lib.papers.measure.analysis import analyse
from workflow_lib.papers.measure.settings import MeasureSettings

CHUNK_SIZES_S = [150, 173, 601]


def marks(analysis):
    qrs = [found for lead in analysis.leads for found in (lead.df, lead.lt)]
    return [*qrs, *(line.pulses.onsets for line in analysis.lines)]


def assert_equals_one_piece(recording, chunk_s, start_s=0):
    whole = analyse(recording.read(start_s, recording.duration_s))
    chunks = list(ChunkDriver(recording, MeasureSettings()).chunks(start_s, chunk_s=chunk_s))
    assert len(chunks) > 1
    for index, source in enumerate(whole.sources):
        for name, series in source.series.items():
            pieces = [chunk.analysis.sources[index].series[name][chunk.kept] for chunk in chunks]
            np.testing.assert_array_equal(np.concatenate(pieces), series, f"{source.name} {name}")
    for index, found in enumerate(marks(whole)):
        pieces = [chunk.times_s(marks(chunk.analysis)[index]) for chunk in chunks]
        np.testing.assert_array_equal(np.concatenate(pieces), (found + start_s * 125) / 125)


def with_dropouts(signals, count):
    rng = np.random.default_rng(0)
    for samples in signals.values():
        for start in rng.integers(len(samples), size=count):
            samples[start : start + int(rng.exponential(100 * 125))] = rng.choice([np.nan, 0, 80])
    return waves.record(signals)


@pytest.fixture(scope="module")
def noisy(data):
    """Alarm records end to end: arrhythmia, noise, and a new patient every five minutes."""
    pieces = []
    for header in sorted((data / "challenge-2015").glob("[ftv]*.hea"))[::2]:
        traces = open_record(header).read(0, 300, ("ecg", "abp"))
        if [trace.kind for trace in traces] == ["ecg", "ecg", "abp"]:
            pieces.append([trace.samples for trace in traces])
    return with_dropouts(dict(zip(("II", "V", "ABP"), np.hstack(pieces), strict=True)), 10)


@pytest.mark.parametrize("chunk_s", CHUNK_SIZES_S)
def test_noisy_real_signals(noisy, chunk_s):
    assert_equals_one_piece(noisy, chunk_s)


@pytest.mark.parametrize("chunk_s", [150, 271])
@pytest.mark.parametrize("name", ["s25047/s25047-2704-05-04-10-44", "clipped/3000063_0010", "037/03700181"])
def test_awkward_records(data, name, chunk_s):
    assert_equals_one_piece(open_record(data / "awkward" / name), chunk_s)


@pytest.mark.parametrize("chunk_s", CHUNK_SIZES_S)
def test_gaps_longer_than_a_chunk_and_a_late_start(chunk_s):
    signals = waves.steady(2000)
    for samples in signals.values():
        samples[: 200 * 125] = samples[500 * 125 : 1300 * 125] = np.nan
    assert_equals_one_piece(with_dropouts(signals, 2), chunk_s, start_s=7)


def test_a_chunk_shorter_than_the_overlap_is_refused():
    with pytest.raises(ValueError, match="at least 150 s"):
        next(ChunkDriver(waves.record(waves.steady(10)), MeasureSettings()).chunks(chunk_s=100))
