"""Artifacts and noise for a caller's own samples, and a recording to try things on."""

from __future__ import annotations  # so that `help` shows ArrayLike by its name

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workflow_lib.api.arguments import Settings, checked_seed, config_of, number, recording_of, samples_of
from workflow_lib.config.donors import catalogue, donors_of, find_donors
from workflow_lib.core.draws import draw_seeds, keyed_rng
from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import Recording, array_source
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.corrupt.abp import apply_artifact
from workflow_lib.papers.corrupt.ecg_noise import add_noise, noise_gain, prepare_noise, qrs_amplitude_mv
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.papers.corrupt.registry import artifact_model
from workflow_lib.papers.corrupt.schedule import noisy_blocks, place_episodes
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ArtifactSettings
from workflow_lib.studies.protocol import REAL_ARTIFACTS, REAL_EPISODE_S
from workflow_lib.studies.real_artifacts import Laid, cut_stretches, lay_out, with_stretches
from workflow_lib.studies.synthetic_noise import synthetic_noise

Blocks = list[tuple[float, float]]
# The example's artifacts, each with the share of the record at which its stretch begins.
_SHOWN = {"square": 0.2, "high_freq": 0.4, "sat_max": 0.6, "reduced_pp": 0.8}


def _blocks(duration_s: float, block_s: float | None) -> Blocks:
    return [(0, duration_s)] if block_s is None else noisy_blocks(duration_s, number("block_s", block_s, 1))


def _planned(kind: str, ranges: ArtifactSettings, blocks: Blocks, duty_percent: float, seed: int) -> Plan:
    rng, own = keyed_rng(seed, kind, duty_percent), getattr(ranges, kind)
    start, length = place_episodes(blocks, duty_percent, own.duration_s, rng)
    return Plan(start, length, artifact_model(kind).draw(own, len(start), rng))


def _real_stretches(
    kind: str, folder: str | None, blocks: Blocks, duty_percent: float, seed: int
) -> list[Laid]:
    if not (donors := find_donors(Path(folder), [kind]) if folder else {}):
        raise InputError(
            f'{kind} needs settings={{"inject.donors": folder}}, with these records of Challenge 2015 in it: '
            + ", ".join(donors_of([kind]))
        )
    stretches = [
        stretch
        for name, path in sorted(donors.items())
        for stretch in cut_stretches(kind, name, open_record(path), catalogue()[kind])
    ]
    rng = keyed_rng(seed, kind, duty_percent)
    start, length = place_episodes(blocks, duty_percent, REAL_EPISODE_S, rng)
    return lay_out(Plan(start, length, {"seed": draw_seeds(len(start), rng)}), stretches)


def _plan_of(laid: list[Laid]) -> Plan:
    start, length = np.array([(each.start, each.length) for each in laid], np.int64).reshape(-1, 2).T
    donors, donor_start_s = [each.stretch.donor for each in laid], [each.stretch.start_s for each in laid]
    return Plan(start, length, {"donor": np.array(donors), "donor_start_s": np.array(donor_start_s, float)})


def _at_times_of(samples: Floats, fs_hz: float, at_125_hz: Floats) -> Floats:
    return np.interp(np.arange(len(samples)) * FS_HZ / fs_hz, np.arange(len(at_125_hz)), at_125_hz)


def _as_given(samples: Floats, given: Any) -> Floats | pd.Series:
    return pd.Series(samples, given.index, name=given.name) if isinstance(given, pd.Series) else samples


def add_artifact(
    abp_mmhg: ArrayLike,
    fs_hz: float,
    kind: str,
    duty_percent: float = 40,
    seed: int = 0,
    *,
    block_s: float | None = None,
    settings: Settings = None,
) -> tuple[Floats | pd.Series, pd.DataFrame]:
    """Corrupt an arterial pressure with episodes of one of Li's six artifacts, or of a real one.

    Parameters
    ----------
    abp_mmhg : array or Series
        Arterial pressure in mmHg, with NaN in gaps.
    fs_hz : float
        The sampling rate in Hz.
    kind : str
        One of the paper's: "sat_max" or "sat_min" (saturation), "reduced_pp" (reduced pulse pressure),
        "square", "high_freq" or "impulse". Or a recorded one: "real_handling" (flushes, zeroing, blood draws)
        or "real_motion". Those need the folder of their records, as ``settings={"inject.donors": folder}``.
    duty_percent : float
        The share of the time that the episodes fill, in %.
    seed : int
        The same seed gives the same episodes, at any sampling rate.
    block_s : float, optional
        As in the paper, leave every other block of this many seconds clean. The duty is then of the others.
    settings : dict, optional
        Changes to the configuration, such as ``{"artifacts.square.high_mmhg": [250, 300]}``.

    Returns
    -------
    samples : array or Series
        In mmHg, at the same rate. Gaps, and samples outside the episodes, are unchanged.
    episodes : DataFrame
        A row for each episode: `start_s`, `stop_s`, and the parameters that were drawn for it. A real
        artifact has a row for each stretch, with its `donor` and `donor_start_s`.

    Notes
    -----
    The episodes are made at 125 Hz and interpolated to `fs_hz`. The paper gives few of the parameters'
    ranges; docs/artifacts.md has ours, and how we read Eqs 1 to 4.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2009). BioMedical Engineering OnLine 8: 13.
    <https://doi.org/10.1186/1475-925X-8-13>

    Examples
    --------
    >>> import pulsefuse
    >>> abp, fs_hz = pulsefuse.example(minutes=2).read_native("ABP")
    >>> corrupted, episodes = pulsefuse.add_artifact(abp, fs_hz, "square", duty_percent=25)
    >>> round(float((episodes["stop_s"] - episodes["start_s"]).sum()))
    30
    """
    if not isinstance(kind, str) or kind not in (*ARTIFACTS, *REAL_ARTIFACTS):
        raise InputError(f"kind must be one of {', '.join((*ARTIFACTS, *REAL_ARTIFACTS))}, not {kind!r:.60}")
    duty_percent, samples = number("duty_percent", duty_percent, 0, 100), samples_of("abp_mmhg", abp_mmhg)
    config, seed = config_of(settings), checked_seed(seed)
    recording = recording_of(fs_hz, abp_mmhg, read=config.read)
    blocks = _blocks(len(samples) / fs_hz, block_s) if duty_percent else []
    (line,) = recording.read(0, recording.duration_s)
    if kind in REAL_ARTIFACTS:
        laid = _real_stretches(kind, config.inject.donors, blocks, duty_percent or 100, seed)
        plan, at_125_hz = _plan_of(laid), with_stretches(kind, line.samples, laid)
    else:
        plan = _planned(kind, config.artifacts, blocks, duty_percent or 100, seed)
        at_125_hz = apply_artifact(kind, line.samples, plan)
    corrupted = _at_times_of(samples, fs_hz, at_125_hz)
    start_s, stop_s = plan.start / FS_HZ, (plan.start + plan.length) / FS_HZ
    time_s = np.arange(len(samples)) / fs_hz
    in_episode = start_s.searchsorted(time_s, "right") > stop_s.searchsorted(time_s, "right")
    samples = np.where(in_episode & ~np.isnan(samples + corrupted), corrupted, samples)
    drawn = {name: values for name, values in plan.parameters.items() if "seed" not in name}
    return _as_given(samples, abp_mmhg), pd.DataFrame({"start_s": start_s, "stop_s": stop_s, **drawn})


def add_ecg_noise(
    ecg_mv: ArrayLike,
    fs_hz: float,
    kind: str | ArrayLike = "em",
    snr_db: float = 6,
    seed: int = 0,
    *,
    block_s: float | None = None,
) -> tuple[Floats | pd.Series, pd.DataFrame]:
    """Add noise to an ECG lead at a signal-to-noise ratio.

    Parameters
    ----------
    ecg_mv : array or Series
        One ECG lead in mV, with NaN in gaps.
    fs_hz : float
        The sampling rate in Hz.
    kind : {"ma", "bw", "em"} or array
        Synthetic muscle artifact, baseline wander or electrode motion; or recorded noise, in mV at `fs_hz`.
    snr_db : float
        The ratio in dB as WFDB's `nst` defines it, by the size of the QRS complexes.
    seed : int
        Chooses the synthetic noise, and where in the noise to begin.
    block_s : float, optional
        As in the paper, leave every other block of this many seconds clean.

    Returns
    -------
    samples : array or Series
        In mV, at the same rate. After a noisy block the baseline is shifted, so that there is no step.
    episodes : DataFrame
        A row for each noisy stretch: `start_s`, `stop_s`, and the `gain` of the noise.

    Notes
    -----
    The paper uses the recorded noise of the MIT-BIH Noise Stress Test Database. The synthetic noise only has
    its spectrum and its bursts. The noise is added as it is at 125 Hz, so it has no power above 62 Hz. Beats
    with regular intervals stand in for the normal beats by which `nst` measures the signal.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2008). Physiological Measurement 29: 15-32.
    <https://doi.org/10.1088/0967-3334/29/1/002>

    Examples
    --------
    >>> import pulsefuse
    >>> ecg, fs_hz = pulsefuse.example(minutes=2).read_native("II")
    >>> noisy, _ = pulsefuse.add_ecg_noise(ecg, fs_hz, "ma", snr_db=-6)
    >>> float(pulsefuse.ecg_quality(noisy, fs_hz)["ecg_sqi"].mean()) < 0.8
    True
    """
    samples, seed, snr_db = (
        samples_of("ecg_mv", ecg_mv),
        checked_seed(seed),
        number("snr_db", snr_db, -60, 120),
    )
    recording = recording_of(fs_hz, leads_mv=[ecg_mv])
    noise = (
        synthetic_noise(kind, seed)
        if isinstance(kind, str)
        else prepare_noise([samples_of("kind", kind)], fs_hz)
    )
    (lead,) = recording.read(0, recording.duration_s)
    if not (amplitude_mv := qrs_amplitude_mv(lead.samples, detect_df(lead.samples), FS_HZ)):
        raise InputError("ecg_mv: no QRS complex was found, so no signal-to-noise ratio can be set")
    gain, blocks = noise_gain(amplitude_mv, noise.sd_mv[0], snr_db), _blocks(len(samples) / fs_hz, block_s)
    offset = int(keyed_rng(seed, "offset").integers(len(noise.channels[0])))
    added_mv = add_noise(
        np.zeros(round(len(samples) / fs_hz * FS_HZ)), noise.channels[0], gain, blocks, offset
    )
    episodes = pd.DataFrame(blocks, columns=["start_s", "stop_s"], dtype=float).assign(gain=gain)
    return _as_given(samples + _at_times_of(samples, fs_hz, added_mv), ecg_mv), episodes


def example(minutes: float = 10, seed: int = 0) -> Recording:
    """Simulate a patient whose arterial line has four artifacts.

    Parameters
    ----------
    minutes : float
        The recording's length in minutes, from 1 to 1440.
    seed : int
        Each seed gives another patient.

    Returns
    -------
    Recording
        The ECG leads II and V, the pressure ABP and the plethysmogram PLETH, at 125 Hz.

    Notes
    -----
    The artifacts are those of Li et al. The patient is our own model (docs/cohorts.md), and says nothing
    about how a method does on people.

    References
    ----------
    Li Q, Mark RG, Clifford GD (2009). BioMedical Engineering OnLine 8: 13.
    <https://doi.org/10.1186/1475-925X-8-13>

    Examples
    --------
    >>> import pulsefuse
    >>> recording = pulsefuse.example(minutes=2)
    >>> recording.duration_s, [channel.name for channel in recording.channels]
    (120, ['II', 'V', 'ABP', 'PLETH'])
    """
    duration_s, seed = round(60 * number("minutes", minutes, 1, 1440)), checked_seed(seed)
    patient = simulate_patient(0, SimulateSettings(hours=duration_s / 3600, dirty_share=0), seed)
    signals = {trace.name: trace.samples for trace in patient.traces}
    for kind, share in _SHOWN.items():
        start_s = share * duration_s
        plan = _planned(
            kind, ArtifactSettings(), [(start_s, start_s + min(0.05 * duration_s, 30))], 100, seed
        )
        signals["ABP"] = apply_artifact(kind, signals["ABP"], plan.first(1))
    source = array_source(signals, FS_HZ, {}, None, "example")
    return Recording(replace(source, notes=["This recording is simulated."]), ReadSettings())
