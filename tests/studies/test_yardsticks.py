from types import SimpleNamespace

import numpy as np

from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.studies.yardsticks import interpolate, touched, yardsticks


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
