"""Plain synthetic signals whose beats are known, for the tests of the signal core and the studies."""

import numpy as np

from workflow_lib.inputs.records.recording import recording_from_arrays

FS = 125


def beat_times(bpm, start_s, stop_s):
    return np.arange(start_s, stop_s, 60 / bpm)


def _train(beats_s, seconds, fs, shape):
    t = np.arange(round(seconds * fs)) / fs
    out = np.zeros(len(t))
    for beat in beats_s:
        near = slice(max(round((beat - 0.3) * fs), 0), round((beat + 2.5) * fs))
        out[near] += shape(t[near] - beat)
    return out


def _bump(t, centre_s, width_s):
    return np.exp(-0.5 * ((t - centre_s) / width_s) ** 2)


def ecg(beats_s, seconds, fs=FS, t_wave_mv=0.25, spike_mv=0.0, qrs_s=0.012):
    """P, R, S and T waves, with R at each of `beats_s`, and perhaps a pacemaker's spike before it."""

    def shape(t):
        waves = 0.08 * _bump(t, -0.16, 0.025) + _bump(t, 0, qrs_s) - 0.25 * _bump(t, 2.5 * qrs_s, qrs_s)
        return waves + t_wave_mv * _bump(t, 0.25, 0.05) + spike_mv * _bump(t, -0.06, 0.002)

    return _train(beats_s, seconds, fs, shape)


def abp(beats_s, seconds, fs=FS, diastolic=70.0, pulse=45.0, delay_s=0.2):
    """Pulses that start `delay_s` after each beat and peak 0.1 s later."""

    def shape(t):
        x = np.maximum(t - delay_s, 0) / 0.1
        return pulse * np.where(x < 1, np.sin(np.pi / 2 * x) ** 2, np.exp(-0.45 * (x - 1)))

    return diastolic + _train(beats_s, seconds, fs, shape)


def patient(beats_s, seconds):
    """Two leads and a pressure, by name."""
    lead = ecg(beats_s, seconds)
    return {"II": lead, "V": -0.7 * lead, "ABP": abp(beats_s, seconds)}


def steady(seconds=120, bpm=72):
    return patient(beat_times(bpm, 0.4, seconds), seconds)


def record(signals, fs=FS):
    return recording_from_arrays(signals, fs)


def traces(signals, fs=FS):
    recording = record(signals, fs)
    return recording.read(0, recording.duration_s)
