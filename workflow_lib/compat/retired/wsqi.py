"""wSQI's score, with its base values in their released places."""

from workflow_lib.core.signals import Floats
from workflow_lib.papers.quality.wsqi import shape_score


def waveform_score(
    sbp: float,
    dbp: float,
    rise: float,
    fall: float,
    period: float,
    rise_s: float,
    high_s: float,
    base: Floats,
) -> float:
    return shape_score(sbp, dbp, rise, fall, period, rise_s, high_s, base[1:6])
