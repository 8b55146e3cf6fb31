"""The intermittent, imperfect measurements that staff make: cuff pressures and thermodilution."""

from dataclasses import dataclass

import numpy as np

from workflow_lib.core.signals import CuffReadings
from workflow_lib.inputs.simulate.incidents import Incident
from workflow_lib.inputs.simulate.truth import Truth

# Systolic, mean, diastolic: the SDs of a patient's lasting bias, and of each reading about it.
CUFF_BIAS_SD_MMHG = (3.0, 2.0, 2.5)
CUFF_NOISE_SD_MMHG = (5.0, 3.0, 4.0)
THERMODILUTION_ERROR_SD = 0.08
THERMODILUTION_S = 60
THERMODILUTION_EVERY_S = 1200
FEWEST_THERMODILUTIONS = 6


@dataclass(frozen=True)
class Thermodilution:
    """Cardiac output over the minute before `time_s`, with measurement error."""

    time_s: float
    co_l_min: float


def cuff_readings(truth: Truth, mean_interval_s: float, rng: np.random.Generator) -> CuffReadings:
    """Whole-number readings at irregular whole seconds, the first within five minutes."""
    duration_s = len(truth.hr)
    bias_mmhg = rng.normal(0, CUFF_BIAS_SD_MMHG)
    intervals_s = mean_interval_s * rng.uniform(0.4, 1.6, int(duration_s / (0.4 * mean_interval_s)) + 1)
    intervals_s[0] = rng.uniform(0.2, 0.8) * min(duration_s, mean_interval_s, 300)
    seconds = intervals_s.cumsum().astype(np.int64)
    seconds = seconds[seconds < duration_s]
    errors_mmhg = bias_mmhg + rng.normal(0, CUFF_NOISE_SD_MMHG, (len(seconds), 3))
    dbp, mbp, sbp = np.sort(np.rint(truth.vitals()[seconds, 1:] + errors_mmhg), axis=1).T
    return CuffReadings(seconds.astype(np.float64), sbp, mbp, dbp)


def thermodilutions(
    truth: Truth, incidents: list[Incident], rng: np.random.Generator
) -> list[Thermodilution]:
    """Measurements spread over the record, and half as many again during faults of the arterial line."""
    minutes = (len(truth.hr) - 1) // THERMODILUTION_S
    count = min(minutes, max(FEWEST_THERMODILUTIONS, len(truth.hr) // THERMODILUTION_EVERY_S))
    if count == 0:
        return []
    spread = [
        int(rng.choice(part)) * THERMODILUTION_S for part in np.array_split(np.arange(1, minutes + 1), count)
    ]
    faulty = [
        incident.onset_s + THERMODILUTION_S * 3 // 4
        for incident in incidents
        if "abp" in incident.kind.faults
    ]
    readings = []
    for time_s in sorted({*spread, *rng.permutation(faulty)[: count // 2].tolist()}):
        true_l_min = float(truth.co_l_min[time_s - THERMODILUTION_S : time_s].mean())
        readings.append(
            Thermodilution(float(time_s), round(true_l_min * rng.normal(1, THERMODILUTION_ERROR_SD), 2))
        )
    return readings
