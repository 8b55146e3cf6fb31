"""What sensors do to a wave: noise, movement, saturation and silence. No recorded noise is used."""

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.robust.training.heart.rhythms import spread
from workflow_lib.robust.training.heart.waves import sway

DRY_SHARE = 0.22


def band_noise(length: int, centre_hz: float, rng: np.random.Generator) -> Floats:
    size = 1 << max(length - 1, 255).bit_length()
    frequency_hz = np.maximum(np.fft.rfftfreq(size, 1 / FS_HZ), 0.01)
    gain = 1 / (1 + (np.log(frequency_hz / centre_hz) / spread(rng, 0.25, 1.2)) ** 2) ** rng.uniform(1, 2)
    noise = np.fft.irfft(gain * np.fft.rfft(rng.standard_normal(size)))
    return noise[:length] / noise.std()


def jolts(length: int, rng: np.random.Generator) -> Floats:
    """Steps and pops at random times, each dying away in its own time."""
    noise, after = np.zeros(length), np.arange(3 * FS_HZ)
    rise, fall = spread(rng, 0.4, 10), spread(rng, 2, 80)
    for at in rng.integers(length, size=1 + int(length / FS_HZ * spread(rng, 0.2, 4))):
        shape = (1 - np.exp(-((after / (rise * spread(rng, 0.5, 2))) ** 2))) * np.exp(
            -after / (fall * spread(rng, 0.3, 3))
        )
        noise[at : at + len(after)] += rng.normal(0, 2.5) * (shape / (shape.max() + 1e-9))[: length - at]
    return noise


def _taps(length: int, rng: np.random.Generator) -> Floats:
    """Bumps as wide as a QRS, at uneven intervals and mostly of one sign, as from a moved electrode."""
    noise, around = np.zeros(length + 80), np.arange(-40, 40)
    width, interval, sign = spread(rng, 1.5, 7), spread(rng, 30, 150), rng.choice([-1, 1])
    places = np.cumsum(rng.gamma(3, interval / 3, int(length / interval * 1.5) + 2)).astype(int)
    places, variety = places[places < length], rng.uniform(0.15, 0.5)
    rises, falls = width * rng.lognormal(0, variety, (2, len(places), 1))
    bumps = np.exp(-0.5 * np.abs(around / np.where(around < 0, rises, falls)) ** rng.uniform(1.3, 2.5))
    for at, bump in zip(places, sign * rng.normal(2, 3 * variety, (len(places), 1)) * bumps, strict=True):
        noise[at : at + 80] += bump
    return noise[40:-40] + spread(rng, 0.1, 0.8) * band_noise(length, spread(rng, 0.7, 8), rng)


def random_noise(length: int, is_ecg: bool, rng: np.random.Generator) -> Floats:
    if rng.random() < (0.35 if is_ecg else 0.05):
        return _taps(length, rng)
    kind = rng.random()
    if kind < 0.25:
        return jolts(length, rng)
    if kind < 0.32:  # hum, or its alias
        return np.sin(np.arange(length) * 2 * np.pi * rng.uniform(6, 60) / FS_HZ) / 2
    if kind < (0.36 if is_ecg else 0.5):
        return _wander(length, rng)
    centre_hz = spread(rng, 0.7, 50) if is_ecg else spread(rng, 0.3, 25)
    noise = band_noise(length, centre_hz, rng) * min(1.0, (4 / centre_hz) ** 0.4)
    noise *= np.exp(rng.uniform(0, 0.8) * sway(length, spread(rng, 20, 300), rng))
    return noise + (rng.random() < 0.4) * jolts(length, rng) / 2


def _with_dry_electrodes(wave: Floats, lost: Bools, size: float, rng: np.random.Generator) -> None:
    """Lasting muscle noise and a baseline that dwarfs the beats, often after swings from rail to rail."""
    length, rail = len(wave), size * spread(rng, 3, 60)
    wave += size * spread(rng, 0.02, 0.22) * band_noise(length, spread(rng, 10, 50), rng)
    wave += size * spread(rng, 0.1, 4) * sway(length, spread(rng, 100, 600), rng)
    wave += size * spread(rng, 0.02, 0.35) * _wander(length, rng)
    for start in (0, rng.integers(length))[: rng.integers(3)]:
        part = wave[start : start + round(spread(rng, 1, 12) * FS_HZ)]
        swings = spread(rng, 0.4, 4) * (
            sway(len(part), spread(rng, 10, 150), rng) + jolts(len(part), rng) / 3
        )
        part[:], lost[start : start + len(part)] = rail * np.clip(swings, -1, 1), True
        after = wave[start + len(part) :]
        after += part[-1] * np.exp(-np.arange(len(after)) / spread(rng, 10, 500))


def spoil(clean: Floats, is_ecg: bool, severity: float, rng: np.random.Generator) -> tuple[Floats, Bools]:
    """The wave with about `severity` faults, and the samples in which nothing of the heart is left."""
    wave, lost = np.nan_to_num(clean, nan=0.0).astype(np.float64), np.isnan(clean)
    stretches = wave[: len(wave) // 250 * 250].reshape(-1, 250)
    size = float(np.quantile(np.ptp(stretches, axis=1), 0.7)) + 1e-6
    hiss = (
        size * spread(rng, 0.001, 0.04 if is_ecg else 0.015) * band_noise(len(wave), spread(rng, 5, 60), rng)
    )
    absent = lost.copy()
    for _ in range(rng.poisson(severity)):
        length = round(spread(rng, 0.7, 120) * FS_HZ)
        start = int(rng.integers(-length // 2, len(wave) - FS_HZ))
        span = slice(max(start, 0), start + length)
        part, kind = wave[span], rng.random()
        if kind < 0.55:
            part += size * spread(rng, 0.05, 1.1) * random_noise(len(part), is_ecg, rng)
        elif kind < 0.62:
            part[:] = part[0] + (part - part[0]) * spread(rng, 0.12, 4)
        elif kind < 0.7:
            part += size * spread(rng, 0.3, 2) * sway(len(part), spread(rng, 30, 200), rng)
            held = np.clip(part, *np.quantile(part, [rng.uniform(0, 0.3), rng.uniform(0.7, 1)]))
            part[:] = held
        else:
            lost[span] = True
            settling = np.exp(-np.arange(len(part)) / spread(rng, 1, 400))
            part[:] = part[0] + size * rng.choice([0, 1]) * rng.normal(0, 2) * (1 - settling)
            if kind < 0.87:
                part += size * spread(rng, 0.01, 2) * random_noise(len(part), is_ecg, rng)
            elif kind < 0.9:  # a calibration signal
                part += size * spread(rng, 0.5, 4) * (np.arange(len(part)) // spread(rng, 20, 300) % 2)
            elif kind < 0.94:
                absent[span] = True
    if is_ecg and rng.random() < DRY_SHARE:
        _with_dry_electrodes(wave, lost, size, rng)
    wave += hiss
    if rng.random() < 0.4:
        step = size * spread(rng, 0.004, 0.04)
        wave = np.rint(wave / step) * step
    wave[absent] = np.nan
    return wave.astype(np.float32), lost


def _wander(length: int, rng: np.random.Generator) -> Floats:
    """Smooth noise with about as many bumps as a pulse has."""
    size = 1 << (length - 1).bit_length()
    relative = np.fft.rfftfreq(size, 1 / FS_HZ) / spread(rng, 0.7, 6)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) / (1 + relative**2) ** rng.uniform(0.5, 2.5))
    return noise[:length] / noise.std()


def dead_channel(length: int, size: float, is_ecg: bool, rng: np.random.Generator) -> Floats:
    """A sensor that is on no patient."""
    noise = (
        _wander(length, rng) if rng.random() < (0.1 if is_ecg else 0.4) else random_noise(length, is_ecg, rng)
    )
    noise += spread(rng, 0.001, 0.3) * rng.standard_normal(length)
    if not is_ecg and rng.random() < 0.15:  # or one that shows only breathing
        noise = 0.05 * noise + np.tanh(2 * np.sin(np.arange(length) / FS_HZ * rng.uniform(0.8, 2.6)))
    return (size * spread(rng, 0.01, 1) * noise).astype(np.float32)
