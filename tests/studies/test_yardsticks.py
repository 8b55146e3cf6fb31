from types import SimpleNamespace

import numpy as np
import pytest
import waves

from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.scoring import moved_epochs
from workflow_lib.studies.yardsticks import blind, interpolate, outside_limits, touched, yardsticks


def plan(start, length):
    return Plan(np.array(start), np.array(length), {})


def test_a_beat_is_touched_by_a_single_sample_of_an_episode():
    bounds = np.arange(0, 601, 100)
    assert touched(bounds, plan([100, 399], [100, 2])).tolist() == [False, True, False, True, True, False]


def test_gaps_are_bridged_and_ends_held():
    assert interpolate(np.array([np.nan, 1, np.nan, np.nan, 4, np.nan])).tolist() == [1, 1, 2, 3, 4, 4]


def test_the_median_follows_what_jsqi_misses_and_the_oracle_does_not():
    """A beat a second at 120 mmHg; flagged at 250 from 20 to 40 s, and unflagged at 90 from 60 to 80 s."""
    sbp, abnormal = np.full(100, 120, np.float32), np.zeros(100, bool)
    sbp[20:40], abnormal[20:40], sbp[60:80] = 250, True, 90
    features = SimpleNamespace(max_mmhg=sbp, mean_mmhg=sbp, min_mmhg=sbp)
    episodes = SimpleNamespace(bounds=125 * np.arange(101), features=features)
    line = SimpleNamespace(
        trace=SimpleNamespace(samples=np.zeros(12500)), episodes=episodes, abnormal=abnormal
    )
    found = {(name, of): values for name, of, values in yardsticks([line], plan([2500, 7500], [2500, 2500]))}
    assert found["MEDIAN", "sbp"][[30, 70, 90]].tolist() == [120, 90, 120]
    assert set(found["ORACLE", "sbp"]) == {120}


def test_the_oracle_takes_nothing_from_a_beat_that_an_artifacts_edge_cut_short():
    sbp = np.full(100, 120, np.float32)
    sbp[20:60], sbp[[19, 60]] = 250, 70
    episodes = SimpleNamespace(
        bounds=125 * np.arange(101), features=SimpleNamespace(max_mmhg=sbp, mean_mmhg=sbp, min_mmhg=sbp)
    )
    line = SimpleNamespace(
        trace=SimpleNamespace(samples=np.zeros(12500)), episodes=episodes, abnormal=sbp > 200
    )
    found = {(name, of): values for name, of, values in yardsticks([line], plan([2500], [5000]))}
    assert set(found["ORACLE", "sbp"]) == {120}


@pytest.mark.parametrize(
    ("reading_mmhg", "is_artifact"),
    [
        ((120, 85, 70), False),
        ((201, 139, 152), True),
        ((200, 139, 170), False),
        ((151, 130, 122), True),
        ((150, 139, 135), False),
        ((100, 90, 86), True),
        ((99, 92, 89), False),
        ((99, 92, 90), True),
        ((60, 30, 10), True),
        ((190, 140, 100), True),
        ((np.nan, np.nan, np.nan), True),
    ],
)
def test_the_limits_are_the_published_ones(reading_mmhg, is_artifact):
    assert outside_limits(*np.array(reading_mmhg, float)[:, None]).item() == is_artifact


def test_blind_repeats_the_end_of_the_clean_block_whatever_follows():
    pressure = waves.steady(240)["ABP"]
    peak_mmhg = pressure.max()
    pressure[60 * waves.FS :] += 20
    pressure[120 * waves.FS :] = 300
    found = {of: values for _, of, values in blind(waves.traces({"ABP": pressure}), 120, MeasureSettings())}
    assert found["sbp"][120:235] == pytest.approx(peak_mmhg + 20, abs=1)


def test_an_epoch_has_moved_if_it_lies_ten_from_the_end_of_its_own_clean_block():
    reference = np.array([0, 100, 101, 99, 109, 110, 90, 95, 50, 80, 80, 80, 80, 100])
    assert np.flatnonzero(moved_epochs(reference, 40)).tolist() == [5, 6, 13]
