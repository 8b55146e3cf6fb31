"""One simulated recording, for the tests that write it as devices and programs do."""

from datetime import datetime, timedelta
from functools import cache

import numpy as np

from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings

SECONDS = 20
START = datetime(2023, 3, 15, 12)
TIME_S = np.arange(SECONDS * 125) / 125


@cache
def _traces():
    traces = simulate_patient(0, SimulateSettings(hours=0.1, dirty_share=0), 13).traces
    return {trace.name: trace.samples[: len(TIME_S)].astype(float) for trace in traces}


ECG, ABP = _traces()["II"].round(3), _traces()["ABP"].round(1)


def at_rate(values, fs_hz):
    return np.interp(np.arange(round(SECONDS * fs_hz)) / fs_hz, TIME_S, values).round(4)


def lines(row, fs_hz=125, first=0, last=None):
    """`row` is a format with any of the names below."""
    pairs = list(enumerate(zip(at_rate(ECG, fs_hz), at_rate(ABP, fs_hz), strict=True)))[first:last]
    return "".join(
        row.format(
            i=i, n=i + 1, t=i / fs_hz, ms=round(1000 * i / fs_hz), min=i / fs_hz / 60, ecg=ecg, abp=abp,
            days=45000.5 + i / fs_hz / 86400, at=START + timedelta(seconds=i / fs_hz), volts=abp / 100,
            packet=START + timedelta(seconds=i // 32 * 32 / fs_hz), s=int(i // fs_hz),
            of_day=43200 + i / fs_hz, milli=round(i % fs_hz * 1000 / fs_hz),
            centi=int(i % fs_hz * 100 // fs_hz), unix_ms=1678881600000 + round(1000 * i / fs_hz),
        ) + "\n"
        for i, (ecg, abp) in pairs
    )  # fmt: skip


def assert_holds(recording, kinds=("ecg", "abp"), start=None):
    """The simulated samples, in time and size. Other rates than 125 Hz leave a small error."""
    assert (recording.duration_s, str(recording.start)) == (SECONDS, str(start))
    assert sorted(channel.kind for channel in recording.channels) == sorted(kinds)
    for channel, trace in zip(recording.channels, recording.read(0, SECONDS), strict=True):
        expected = ECG if trace.kind == "ecg" else ABP
        error = (trace.samples - expected)[5:-10]
        assert np.sqrt(np.mean(error**2)) < (1e-3 if channel.fs_hz == 125 else 0.02) * np.ptp(expected)
