"""What the probes do to a clean segment: the six artifacts, other faults, gaps and a true fall.

Each edits copies of the first arterial line and of the ECG leads, in place, and leaves the first block clean.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from workflow_lib.core.signals import FS_HZ, Bools, Floats
from workflow_lib.inputs.simulate import faults
from workflow_lib.inputs.simulate.circulation import resonate
from workflow_lib.papers.corrupt import settings as ranges
from workflow_lib.papers.corrupt.abp import apply_artifact, plan_artifact
from workflow_lib.papers.corrupt.schedule import noisy_blocks, place_episodes
from workflow_lib.robust.recognition.labels import artifact_seconds
from workflow_lib.studies.line_faults import LINE_FAULTS, LineFault, lay

BLOCK_S, DUTY_PERCENT = 60, 60
Rng = np.random.Generator
Fault = Callable[[Floats, Rng], None]

# Each has at least one range that lies wholly outside the training's (`recognition.spoil.WIDE`).
BEYOND_TRAINING = ranges.ArtifactSettings(
    ranges.SatMaxSettings((20, 36), (290, 330), (0.31, 0.6)),
    ranges.SatMinSettings((5, 9), (26, 35), (0.2, 0.39)),
    ranges.ReducedPulseSettings((20, 36), (0.36, 0.5)),
    ranges.SquareSettings((10, 36), (120, 149), (31, 50), (6.1, 10)),
    ranges.HighFrequencySettings((10, 36), (29, 45)),
    ranges.ImpulseSettings((2, 3.9), (101, 150), (0.41, 0.6)),
)


class Probe(NamedTuple):
    family: str
    name: str
    apply: Callable[[Floats, list[Floats], Rng], Bools]
    """Takes the line and the leads; returns the seconds that it changed."""
    lasts_s: int = 0
    """If it comes once and stays. It is then scored only while it lasts, and not over the noisy blocks."""


def _artifact(
    noise: str, settings: ranges.ArtifactSettings, abp: Floats, leads: list[Floats], rng: Rng
) -> Bools:
    seconds = len(abp) // FS_HZ
    plan = plan_artifact(noise, getattr(settings, noise), seconds, BLOCK_S, DUTY_PERCENT, rng)
    abp[:] = apply_artifact(noise, abp, plan)
    return artifact_seconds(plan, noise, seconds)


def _episodes(
    fault: Fault, abp: Floats, leads: list[Floats], rng: Rng, lead_fault: Fault | None = None
) -> Bools:
    changed = np.zeros(len(abp), bool)
    blocks = noisy_blocks(len(abp) // FS_HZ, BLOCK_S)
    for start, length in zip(*place_episodes(blocks, DUTY_PERCENT, (12, 36), rng), strict=True):
        span = slice(start, start + length)
        if length >= 3 * FS_HZ and not np.isnan(abp[span]).any():
            fault(abp[span], rng)
            changed[span] = True
            for lead in leads if lead_fault else ():
                lead_fault(lead[span], rng)  # type: ignore[misc]
    return changed.reshape(-1, FS_HZ).mean(axis=1) >= 0.5


def _ringing(abp: Floats, rng: Rng) -> None:
    """An air bubble lowers the line's resonance into the pulse's own band."""
    resonate(abp, rng.uniform(4, 7), rng.uniform(0.05, 0.15))


def _clipping(abp: Floats, rng: Rng) -> None:
    """The monitor's scale cuts the peaks off."""
    np.minimum(abp, np.quantile(abp, rng.uniform(0.55, 0.75)), out=abp)


def _height(abp: Floats, rng: Rng) -> None:
    """The transducer is moved above or below the heart."""
    abp += rng.choice([-1, 1]) * rng.uniform(10, 25)


def _dropouts(abp: Floats, rng: Rng) -> None:
    """A loose cable reads zero for moments."""
    for start in rng.integers(len(abp), size=len(abp) // FS_HZ):
        abp[start : start + rng.integers(5, 40)] = 0


def _frozen(abp: Floats, rng: Rng) -> None:
    """The link stalls, and each sample is repeated until the next gets through."""
    repeats = int(rng.integers(30, 90))
    abp[:] = abp[np.arange(len(abp)) // repeats * repeats]


def _bleeding(abp: Floats, leads: list[Floats], rng: Rng) -> Bools:
    """A true fall of 40 mmHg (at most by half) in 30 s, and as much in proportion of the pulse pressure."""
    progress = np.clip((np.arange(len(abp)) / FS_HZ - BLOCK_S) / 30, 0, 1)
    abp *= 1 - min(40 / float(np.nanmean(abp)), 0.5) * progress
    return progress[::FS_HZ] > 0


def _lasting(fault: LineFault, abp: Floats, leads: list[Floats], rng: Rng) -> Bools:
    changed = np.zeros(len(abp) // FS_HZ, bool)
    changed[lay(fault, abp, BLOCK_S)] = True
    return changed


SIX_MODELS, LEFT_OUT, TRUE_CHANGE = "six models", "left out", "true change"
_FAMILIAR = {"flush": faults.flush, "zeroing": faults.zeroing, "blockage": faults.saturation}
_FAMILIAR |= {"damping": faults.damping, "motion": faults.line_motion, "clipping": _clipping}
_FAMILIAR |= {"ringing": _ringing, "transducer height": _height}
_UNSEEN = {"frozen": _frozen, "dropouts": _dropouts}
PROBES = (
    *(
        Probe(SIX_MODELS, each, partial(_artifact, each, ranges.ArtifactSettings()))
        for each in ranges.ARTIFACTS
    ),
    *(Probe("beyond training", each, partial(_artifact, each, BEYOND_TRAINING)) for each in ranges.ARTIFACTS),
    # Modelled apart from the training's class "other", but akin to it.
    *(Probe("related fault", name, partial(_episodes, fault)) for name, fault in _FAMILIAR.items()),
    *(Probe("unseen fault", name, partial(_episodes, fault)) for name, fault in _UNSEEN.items()),
    Probe(
        "ECG and line", "motion", partial(_episodes, faults.line_motion, lead_fault=faults.electrode_motion)
    ),
    Probe(TRUE_CHANGE, "bleeding", _bleeding),
    *(Probe(each.kind, each.variant, partial(_lasting, each), each.duration_s) for each in LINE_FAULTS),
)
