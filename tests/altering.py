"""Real waveforms, altered between two times as an arrest or a sensor's fault would alter them."""

import numpy as np

from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.records.open import open_record

ONSET_S, END_S, SECONDS = 60, 90, 120
SPAN = slice(ONSET_S * FS_HZ, END_S * FS_HZ)
TIME_S = np.arange(SPAN.stop - SPAN.start) / FS_HZ


def excerpt(path, start_s):
    return {trace.name: trace.samples for trace in open_record(path).read(start_s, start_s + SECONDS)}


def leads(signals):
    return [name for name in signals if name not in ("ABP", "PLETH")]


def without(signals, *names):
    return {name: samples for name, samples in signals.items() if name not in names}


def replaced(signals, names, make):
    """`make` gets the last sample before the onset, and gives those up to the end."""
    altered = {name: samples.copy() for name, samples in signals.items()}
    for name in names:
        altered[name][SPAN] = make(signals[name][SPAN.start - 1])
    return altered


def noise(size):
    return np.random.default_rng(0).normal(0, size, len(TIME_S))


def still(signals, noise_mv=0.01):
    return replaced(signals, leads(signals), lambda _: noise(noise_mv))


def shown(signals, waves_mv):
    return replaced(signals, leads(signals), lambda _: waves_mv[: len(TIME_S)])


def drained(signals, floor_mmhg=18, decay_s=2.5):
    def drain(start_mmhg):
        return floor_mmhg + (start_mmhg - floor_mmhg) * np.exp(-TIME_S / decay_s) + noise(0.3)

    return replaced(signals, ["ABP"], drain)


def stepped(signals, level_mmhg):
    return replaced(signals, ["ABP"], lambda _: level_mmhg + noise(0.3))


def pleth_stopped(signals):
    size = np.nanstd(signals["PLETH"])
    return replaced(signals, ["PLETH"], lambda last: last + noise(0.005 * size))
