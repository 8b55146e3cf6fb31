import warnings

import numpy as np
import pytest
from scipy import signal

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ
from workflow_lib.papers.corrupt.ecg_noise import (
    add_noise,
    noise_gain,
    noise_sd_mv,
    prepare_noise,
    qrs_amplitude_mv,
)
from workflow_lib.papers.corrupt.settings import ECG_NOISES
from workflow_lib.studies.synthetic_noise import synthetic_noise

with warnings.catch_warnings(action="ignore"):  # wfdb 4.3 uses a deprecated pandas call as it loads
    import wfdb


def channels_of(path):
    return wfdb.rdrecord(str(path)).p_signal.T


def test_gain_worked_by_hand():
    assert noise_gain(1, 1, 0) == pytest.approx(0.354, abs=5e-4)
    assert noise_gain(2, 0.5, 24) == pytest.approx(4 * 0.0223, abs=2e-4)


def test_sd_ignores_drift_outliers_and_everything_after_300_s():
    seconds = np.tile([0.2, -0.2], (400, 50)) + np.arange(400)[:, None]
    seconds[:15] *= 30
    seconds[300:] *= 30
    assert noise_sd_mv(seconds.ravel(), 100) == pytest.approx(0.2)


def test_amplitude_comes_from_regular_beats_centred_on_their_peaks():
    marks = np.arange(100, 9000, 100)
    marks[5::6] -= 40
    ecg = np.full(9100, 0.3, np.float32)
    ecg[marks] += 1
    ecg[marks + 4] -= 0.5
    ecg[marks[5::6]] += 3
    ecg[marks[2] + 1] = np.nan
    for error in (-7, 0, 7):
        assert qrs_amplitude_mv(ecg, marks + error, FS_HZ) == pytest.approx(1.5)
    assert qrs_amplitude_mv(ecg, marks[:1], FS_HZ) == pytest.approx(1.5)
    assert qrs_amplitude_mv(ecg, marks[:0], FS_HZ) == 0


def test_noise_wraps_and_switches_without_a_step():
    rng = np.random.default_rng(0)
    clean, noise = rng.normal(size=10 * FS_HZ).astype(np.float32), rng.normal(size=200).astype(np.float32)
    clean[300] = np.nan
    steps = np.diff(0.5 * noise[(170 + np.arange(len(clean))) % 200].astype(float), prepend=0)
    running = np.zeros(len(clean), bool)
    running[2 * FS_HZ + 1 : 6 * FS_HZ] = running[8 * FS_HZ + 1 :] = True
    noisy = add_noise(clean, noise, 0.5, [(2, 6), (8, 12)], 170)
    np.testing.assert_allclose(noisy, clean + np.cumsum(steps * running), atol=1e-5)
    np.testing.assert_array_equal(add_noise(clean, noise, 0.5, [], 0), clean)
    with pytest.raises(ValueError, match="overlap"):
        add_noise(clean, noise, 0.5, [(2, 6), (5, 7)], 0)


def test_sd_is_measured_before_resampling():
    time_s = np.arange(3600) / 360
    slow, fast = np.sin(2 * np.pi * 5 * time_s), np.sin(2 * np.pi * 100 * time_s)
    record = prepare_noise([slow, slow + fast], 360)
    assert record.sd_mv == pytest.approx((0.5**0.5, 1))
    assert [(len(channel), channel.dtype) for channel in record.channels] == [(1250, np.float32)] * 2
    assert record.channels[1].std() == pytest.approx(0.5**0.5, rel=0.01)


@pytest.mark.parametrize(
    ("channel", "cause"),
    [(np.ones(500), "flat"), (np.full(500, np.nan), "invalid"), (np.ones(2), "a second")],
)
def test_useless_noise_is_refused(channel, cause):
    with pytest.raises(InputError, match=cause):
        prepare_noise([channel], FS_HZ)


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # in wfdb.rdann
@pytest.mark.parametrize("lead", [0, 1])
def test_gain_matches_the_one_nst_used(data, lead):
    clean, mixed, noise = (
        channels_of(data / name)[lead] for name in ("mitdb/118", "nstdb/118e06", "nstdb/em")
    )
    block = slice(301 * 360, 419 * 360)
    regressed = np.polyfit(noise[block], (mixed - clean)[block], 1)[0]
    annotations = wfdb.rdann(str(data / "mitdb/118"), "atr")
    marks = annotations.sample[np.isin(annotations.symbol, list("RVA"))]
    marks = marks + np.random.default_rng(0).integers(-20, 21, len(marks))
    native = qrs_amplitude_mv(clean, marks, 360)
    resampled = qrs_amplitude_mv(signal.resample_poly(clean, 25, 72), marks * 25 // 72, FS_HZ)
    for amplitude_mv in (native, resampled):
        assert noise_gain(amplitude_mv, noise_sd_mv(noise, 360), 6) == pytest.approx(regressed, rel=0.05)


def test_synthetic_noise_depends_on_its_seed_alone():
    first, again, other = (synthetic_noise("em", seed) for seed in (1, 1, 2))
    assert len(first.channels[0]) == 1800 * FS_HZ
    np.testing.assert_array_equal(first.channels, again.channels)
    assert abs(np.corrcoef(first.channels[0], other.channels[0])[0, 1]) < 0.1


def band_powers_db(record):
    frequency_hz, power = signal.welch(np.array(record.channels), FS_HZ, nperseg=20 * FS_HZ)
    bands = np.histogram(
        frequency_hz, [0.05, 0.5, 3, 8, 20, 50], weights=(power.T / power.sum(axis=1)).mean(axis=1)
    )
    return 10 * np.log10(bands[0])


def burstiness(record):
    return np.log(np.reshape(record.channels[0][: 1800 * FS_HZ], (-1, FS_HZ)).std(axis=1)).std()


@pytest.mark.parametrize("noise", ECG_NOISES)
def test_synthetic_noise_resembles_the_real_record(data, noise):
    real, synthetic = prepare_noise(channels_of(data / "nstdb" / noise), 360), synthetic_noise(noise, 0)
    np.testing.assert_allclose(band_powers_db(synthetic), band_powers_db(real), atol=3)
    assert burstiness(synthetic) == pytest.approx(burstiness(real), rel=0.3)
