"""Alterations that edit a segment's samples in place: the six artifacts, other faults, and a true fall.

Each takes copies of the arterial line and of the ECG leads, leaves the first block clean, and returns the
seconds that it changed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.inputs.simulate.circulation import resonate
from workflow_lib.papers.corrupt import settings as ranges
from workflow_lib.papers.corrupt.abp import apply_artifact, plan_artifact
from workflow_lib.papers.corrupt.schedule import noisy_blocks, place_episodes
from workflow_lib.robust.recognition.labels import artifact_seconds
from workflow_lib.studies.scenarios.line_faults import LineFault, lay
from workflow_lib.studies.scenarios.trials import Subject, Trial

BLOCK_S, DUTY_PERCENT = 60, 60
Rng = np.random.Generator
Fault = Callable[[Floats, Rng], None]
Edit = Callable[[Floats, list[Floats], Rng], Bools]

# Each has at least one range that lies wholly outside the training's (`recognition.spoil.WIDE`).
BEYOND_TRAINING = ranges.ArtifactSettings(
    ranges.SatMaxSettings((20, 36), (290, 330), (0.31, 0.6)),
    ranges.SatMinSettings((5, 9), (26, 35), (0.2, 0.39)),
    ranges.ReducedPulseSettings((20, 36), (0.36, 0.5)),
    ranges.SquareSettings((10, 36), (120, 149), (31, 50), (6.1, 10)),
    ranges.HighFrequencySettings((10, 36), (29, 45)),
    ranges.ImpulseSettings((2, 3.9), (101, 150), (0.41, 0.6)),
)


def edited(edit: Edit, drawn_as: tuple[str, str], subject: Subject, needs_s: int = 0) -> Trial | None:
    """`drawn_as` keys the random draws. The subject must last `needs_s` beyond its first block."""
    (line,), clean_leads = subject.of_kind("abp"), subject.of_kind("ecg")
    if len(line.samples) // FS_HZ < BLOCK_S + needs_s:
        return None
    abp, copies = line.samples.copy(), [lead.samples.copy() for lead in clean_leads]
    changed = edit(abp, copies, keyed_rng(subject.seed, subject.name, *drawn_as))
    # A lead that is still the same object is not analysed again.
    leads = [
        lead if np.array_equal(lead.samples, samples, equal_nan=True) else replace(lead, samples=samples)
        for lead, samples in zip(clean_leads, copies, strict=True)
    ]
    return Trial([replace(line, samples=abp), *leads, *subject.of_kind("pleth", "pulse")], changed)


def artifact(
    noise: str, settings: ranges.ArtifactSettings, abp: Floats, leads: list[Floats], rng: Rng
) -> Bools:
    seconds = len(abp) // FS_HZ
    plan = plan_artifact(noise, getattr(settings, noise), seconds, BLOCK_S, DUTY_PERCENT, rng)
    abp[:] = apply_artifact(noise, abp, plan)
    return artifact_seconds(plan, noise, seconds)


def in_episodes(
    fault: Fault, abp: Floats, leads: list[Floats], rng: Rng, lead_fault: Fault | None = None
) -> Bools:
    changed = np.zeros(len(abp), bool)
    blocks = noisy_blocks(len(abp) // FS_HZ, BLOCK_S)
    for start, length in zip(*place_episodes(blocks, DUTY_PERCENT, (12, 36), rng), strict=True):
        span = slice(start, start + length)
        if length >= 3 * FS_HZ and not np.isnan(abp[span]).any():
            fault(abp[span], rng)
            changed[span] = True
            if lead_fault:
                for lead in leads:
                    lead_fault(lead[span], rng)
    return changed.reshape(-1, FS_HZ).mean(axis=1) >= 0.5


def ringing(abp: Floats, rng: Rng) -> None:
    """An air bubble lowers the line's resonance into the pulse's own band."""
    resonate(abp, rng.uniform(4, 7), rng.uniform(0.05, 0.15))


def clipping(abp: Floats, rng: Rng) -> None:
    """The monitor's scale cuts the peaks off."""
    np.minimum(abp, np.quantile(abp, rng.uniform(0.55, 0.75)), out=abp)


def height(abp: Floats, rng: Rng) -> None:
    """The transducer is moved above or below the heart."""
    abp += rng.choice([-1, 1]) * rng.uniform(10, 25)


def dropouts(abp: Floats, rng: Rng) -> None:
    """A loose cable reads zero for moments."""
    for start in rng.integers(len(abp), size=len(abp) // FS_HZ):
        abp[start : start + rng.integers(5, 40)] = 0


def frozen(abp: Floats, rng: Rng) -> None:
    """The link stalls, and each sample is repeated until the next gets through."""
    repeats = int(rng.integers(30, 90))
    abp[:] = abp[np.arange(len(abp)) // repeats * repeats]


def bleeding(abp: Floats, leads: list[Floats], rng: Rng) -> Bools:
    """A true fall of 40 mmHg (at most by half) in 30 s, and as much in proportion of the pulse pressure."""
    progress = np.clip((np.arange(len(abp)) / FS_HZ - BLOCK_S) / 30, 0, 1)
    abp *= 1 - min(40 / float(np.nanmean(abp)), 0.5) * progress
    return progress[::FS_HZ] > 0


def lasting(fault: LineFault, abp: Floats, leads: list[Floats], rng: Rng) -> Bools:
    changed = np.zeros(len(abp) // FS_HZ, bool)
    changed[lay(fault, abp, BLOCK_S)] = True
    return changed
