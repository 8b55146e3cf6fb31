"""The heart rate on which the ECG leads, the arterial lines and the photoplethysmograms agree best."""

import numpy as np

from workflow_lib.jit import kernel
from workflow_lib.recognition.settings import RobustSettings
from workflow_lib.signals import Floats
from workflow_lib.sources import Measurements, Source

# The vote of a faultless channel. A pulse can miss a beat that the ECG sees, so the ECG counts for more.
VOTES = {"ecg": 1.5, "abp": 0.8, "pleth": 0.6}
# Among rates that agree, how much each kind's counts: the ECG times a beat most exactly.
PRECISION = {"ecg": 1.0, "abp": 0.5, "pleth": 0.1}
AGREE_SHARE, AGREE_BPM = 0.03, 1.5
LOWEST_BPM, HIGHEST_BPM = 10.0, 320.0
# The vote of the last accepted rate, and its loss each second.
MEMORY_VOTE, MEMORY_DECAY = 0.3, 0.98
MIN_SUPPORT, TRUSTED_SUPPORT = 0.2, 0.35


@kernel
def _agreement(one: float, other: float) -> float:
    """1 for equal rates, a half at the tolerance, and 0 if either is unknown."""
    apart = (one - other) / (AGREE_BPM + AGREE_SHARE * min(one, other))
    return 1 / (1 + (apart * apart) ** 2) if apart == apart else 0.0


@kernel
def _agreements(one: Floats, other: Floats) -> Floats:
    alike = np.empty(len(one), np.float32)
    for t in range(len(one)):
        alike[t] = _agreement(one[t], other[t])
    return alike


@kernel
def _vote(rates: Floats, votes: Floats, precision: Floats) -> Floats:
    """Rows: the rate, its support, and the variance in bpm² that dissent and weak support leave."""
    table = np.full((3, rates.shape[1]), np.nan, np.float32)
    last, memory = np.nan, 0.0
    for t in range(rates.shape[1]):
        best, most = -1, 0.0
        for one in range(len(rates)):
            if votes[one, t] > 0:
                # Its own vote counts a little more, so that the surest of those that agree is the centre.
                support = 0.1 * votes[one, t] + memory * _agreement(rates[one, t], last)
                for other in range(len(rates)):
                    support += votes[other, t] * _agreement(rates[one, t], rates[other, t])
                if support > most:
                    best, most = one, support
        memory *= MEMORY_DECAY
        total = weights = support = dissent = against = 0.0
        for one in range(len(rates) if best >= 0 else 0):
            if votes[one, t] > 0:
                alike = _agreement(rates[one, t], rates[best, t])
                weight = alike * precision[one] * votes[one, t] ** 2
                total, weights = total + weight * rates[one, t], weights + weight
                support, against = support + alike * votes[one, t], against + (1 - alike) * votes[one, t]
                dissent += votes[one, t] ** 3 * (rates[one, t] - rates[best, t]) ** 2
        if support > 0 and most >= MIN_SUPPORT:
            last = total / weights
            memory = max(memory, MEMORY_VOTE * min(support, 1.0))
            table[0, t], table[1, t] = last, support - against / 2
            table[2, t] = 0.1 * dissent / (support + against) ** 3 + 0.1 / support**4
    return table


def _quality(source: Source, settings: RobustSettings) -> Floats:
    series = source.series
    if source.kind == "ecg":
        return series["sqi"] ** 4 * (0.3 + 0.7 * _agreements(series["hr"], series["hr_lt"]))
    if source.kind == "pleth" or settings.without == "recognition":
        return series["sqi"] ** 2
    # Damping spoils the peaks but leaves the feet, and with them the rate.
    return (np.maximum(series["sbp_intact"], series["dbp_intact"]) / 10) ** 2


def agreed_rate(measurements: Measurements, settings: RobustSettings) -> Floats:
    """The rows of `_vote`; NaN where no channel gives a credible rate."""
    kinds = [kind for kind in VOTES if kind != settings.without]
    sources = [source for source in measurements.sources if source.kind in kinds]
    rates = np.zeros((len(sources), measurements.seconds), np.float32)
    votes = np.zeros_like(rates)
    for row, source in enumerate(sources):
        rates[row] = source.series["hr"]
        votes[row] = VOTES[source.kind] * _quality(source, settings)
    votes[~((rates >= LOWEST_BPM) & (rates <= HIGHEST_BPM) & (votes > 0.01))] = 0
    return _vote(rates, votes, np.array([PRECISION[source.kind] for source in sources], np.float32))
