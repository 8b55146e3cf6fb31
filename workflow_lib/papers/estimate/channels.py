"""Which channel a single-channel method reads at each second."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.core.sources import Measurements, Source


class Reading(NamedTuple):
    """One variable with its quality, for each second."""

    source: str
    variable: str
    values: Floats
    sqi: Floats

    def passes(self, min_sqi: float) -> Bools:
        return (self.sqi >= min_sqi) & ~np.isnan(self.values)


def pick(sources: list[Source], series: str, best: bool = False) -> tuple[Floats, Floats]:
    """A series and its quality from the first source that has a value, or from the one of best quality."""
    values, sqi = sources[0].series[series], sources[0].series["sqi"]
    for source in sources[1:]:
        other, other_sqi = source.series[series], source.series["sqi"]
        is_preferred = np.isnan(values) | (best & (other_sqi > sqi))
        better = (is_preferred & ~np.isnan(other)) | np.isnan(sqi)
        values, sqi = np.where(better, other, values), np.where(better, other_sqi, sqi)
    return values, sqi


def ecg_readings(measurements: Measurements, best: bool, series: str = "hr") -> Iterator[Reading]:
    if leads := measurements.of_kind("ecg"):
        yield Reading("ecg", "hr", *pick(leads, series, best))


def readings(measurements: Measurements, best_lead: bool) -> Iterator[Reading]:
    """The four variables of the arterial line, and the heart rate of the ECG."""
    if lines := measurements.of_kind("abp"):
        for variable in measurements.wanted:
            yield Reading("abp", variable, *pick(lines, variable))
    yield from ecg_readings(measurements, best_lead)
