"""The one way in which a figure gets its 95 % interval: by resampling the people."""

import numpy as np

from workflow_lib.core.signals import Floats

Interval = tuple[float, float] | tuple[None, None]


def interval(draws: Floats, people: int, least: float = -np.inf, most: float = np.inf) -> Interval:
    """From the cohort's own figure and then its resamplings, as `Pool` gives them.

    It is Student's t times the resamplings' standard error, so for a mean it is the usual t interval. Their
    percentiles would be too narrow with few people. `least` and `most` are what the figure can be.
    """
    from scipy.special import stdtrit

    known = draws[1:][np.isfinite(draws[1:])]
    if people < 2 or len(known) < 2 or not np.isfinite(draws[0]):
        return None, None
    half = stdtrit(people - 1, 0.975) * np.sqrt(people / (people - 1)) * known.std()
    return float(max(draws[0] - half, least)), float(min(draws[0] + half, most))


def widened(own: Interval, low: float, high: float) -> Interval:
    """To take in a binomial interval too, since resampling finds no spread around a count of 0."""
    return (low, high) if own[0] is None else (min(own[0], low), max(own[1], high))


def rounded_figure(draws: Floats, ends: Interval) -> list[float | None]:
    """The figure and its interval, for a table."""
    return [
        None if each is None or not np.isfinite(each) else round(float(each), 4) + 0.0
        for each in (draws[0], *ends)
    ]
