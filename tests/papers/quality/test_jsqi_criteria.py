import numpy as np
import pytest

from workflow_lib.papers.beats.features import Features
from workflow_lib.papers.quality.jsqi import jsqi, jsqi_flags

NORMAL = {"ps_mmhg": 120, "pd_mmhg": 70, "mean_mmhg": 90, "mean_fall_mmhg_per_s": -80, "period_s": 1}


def flagged(**changes):
    """The flags of three beats, by criterion, leaving out the criteria that flag none."""
    columns = {name: np.full(3, {**NORMAL, **changes}.get(name, 0), np.float32) for name in Features._fields}
    flags = jsqi_flags(Features(**columns))
    assert jsqi(flags).tolist() == [any(beat) for beat in zip(*flags.values(), strict=True)]
    return {name: flag.tolist() for name, flag in flags.items() if flag.any()}


@pytest.mark.parametrize(
    ("criterion", "feature", "at_limit", "beyond"),
    [
        ("systolic", "ps_mmhg", 300, 301),
        ("diastolic", "pd_mmhg", 20, 19),
        ("mean", "mean_mmhg", 30, 29),
        ("mean", "mean_mmhg", 200, 201),
        ("mean", "mean_mmhg", 90, np.nan),
        ("rate", "period_s", 3, 3.01),
        ("rate", "period_s", 0.3, 0.29),
        ("pulse_pressure", "ps_mmhg", 90, 89),
        ("noise", "mean_fall_mmhg_per_s", -400, -401),
    ],
)
def test_each_range(criterion, feature, at_limit, beyond):
    assert flagged(**{feature: at_limit}) == {}
    assert flagged(**{feature: beyond}) == {criterion: [True] * 3}


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("criterion", "feature", "allowed", "beyond"),
    [
        ("systolic_jump", "ps_mmhg", 20, 21),
        ("diastolic_jump", "pd_mmhg", 20, 21),
        ("period_jump", "period_s", 0.66, 0.67),
    ],
)
def test_each_jump_flags_the_later_beat(criterion, feature, allowed, beyond, direction):
    step = direction * np.array([0, 1, 1])
    assert flagged(**{feature: NORMAL[feature] + allowed * step}) == {}
    assert flagged(**{feature: NORMAL[feature] + beyond * step}) == {criterion: [False, True, False]}
