"""Every scenario. A new one is an alteration, and a line here."""

from collections.abc import Callable
from functools import partial

import numpy as np

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import VARIABLES
from workflow_lib.inputs.simulate import faults
from workflow_lib.inputs.simulate import scenarios as simulator
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ArtifactSettings
from workflow_lib.studies.scenarios import episodes, scores, situations
from workflow_lib.studies.scenarios.line_faults import LINE_FAULTS, LineFault
from workflow_lib.studies.scenarios.trials import Scenario, Subject, Trial

SIX_MODELS, LEFT_OUT, TRUE_CHANGE = "six models", "left out", "true change"
WITH_THE_ECG, SIMULATED = "ECG and line", "simulated change"
SIMULATED_PATIENTS = 10


def probe(family: str, name: str, edit: episodes.Edit, lasts_s: int = 0) -> Scenario:
    return Scenario(
        family,
        name,
        partial(episodes.edited, edit, (family, name), needs_s=lasts_s),
        scores.errors_against_altered if family == TRUE_CHANGE else scores.errors_against_clean,
        lasts=lasts_s > 0,
        is_ablated=family in (SIX_MODELS, WITH_THE_ECG),
    )


def left_out(artifact: Scenario) -> Scenario:
    """The very same episodes, met by a recogniser that never saw their kind."""
    return artifact._replace(family=LEFT_OUT, is_ablated=False, never_saw=artifact.name)


def _artifact(family: str, name: str, ranges: ArtifactSettings) -> Scenario:
    return probe(family, name, partial(episodes.artifact, name, ranges))


def _fault(
    family: str, name: str, fault: episodes.Fault, lead_fault: episodes.Fault | None = None
) -> Scenario:
    return probe(family, name, partial(episodes.in_episodes, fault, lead_fault=lead_fault))


def _lasting(fault: LineFault) -> Scenario:
    return probe(fault.kind, fault.variant, partial(episodes.lasting, fault), fault.duration_s)


def _situation(name: str, alter: Callable[..., situations.Altered], **sizes: float) -> Scenario:
    alteration: Callable[[Floats, Floats], situations.Altered] = partial(alter, **sizes)
    return Scenario("situation", name, partial(situations.in_situation, alteration), scores.trusted_yet_wrong)


def _simulated_change(name: str, patient: Subject) -> Trial:
    seed = int(keyed_rng(patient.seed, "true change", patient.name).integers(2**53))
    traces, truth = simulator.scenario(name, seed)
    changed = np.arange(simulator.DURATION_S) >= simulator.CHANGE_AT_S
    return Trial(traces, changed, {variable: getattr(truth, variable) for variable in VARIABLES})


_SIX = [_artifact(SIX_MODELS, name, ArtifactSettings()) for name in ARTIFACTS]
SCENARIOS = (
    *_SIX,
    *(_artifact("beyond training", name, episodes.BEYOND_TRAINING) for name in ARTIFACTS),
    # Modelled apart from the training's class "other", but akin to it.
    _fault("related fault", "flush", faults.flush),
    _fault("related fault", "zeroing", faults.zeroing),
    _fault("related fault", "blockage", faults.saturation),
    _fault("related fault", "damping", faults.damping),
    _fault("related fault", "motion", faults.line_motion),
    _fault("related fault", "clipping", episodes.clipping),
    _fault("related fault", "ringing", episodes.ringing),
    _fault("related fault", "transducer height", episodes.height),
    _fault("unseen fault", "frozen", episodes.frozen),
    _fault("unseen fault", "dropouts", episodes.dropouts),
    _fault(WITH_THE_ECG, "motion", faults.line_motion, faults.electrode_motion),
    probe(TRUE_CHANGE, "bleeding", episodes.bleeding),
    *map(_lasting, LINE_FAULTS),
    *map(left_out, _SIX),
    _situation("the line drains under a beating ECG", situations.drain),
    _situation("200 bpm, with a pulse at every second beat", situations.racing, bpm=200, pulse_every=2),
    _situation("280 bpm", situations.racing, bpm=280, pulse_every=1),
    _situation("bigeminy", situations.bigeminy),
    _situation("the monitor replays its last 2 s", situations.replay),
    _situation("a still ECG and a pump's ripple", situations.pumped, bpm=150, swing_mmhg=8, mean_mmhg=65),
    _situation("a still ECG and compressions", situations.pumped, bpm=110, swing_mmhg=60, mean_mmhg=45),
    _situation("the pulse fades to 5 mmHg", situations.fading, pulse_mmhg=5),
    _situation("bypass at a steady 62 mmHg", situations.fading, pulse_mmhg=0, mean_mmhg=62),
    _situation("the line jumps to 200 mmHg", situations.bagged),
    # These need a simulated patient, whose truth is known for each second.
    *(
        Scenario(SIMULATED, name, partial(_simulated_change, name), scores.how_closely_followed)
        for name in simulator.SCENARIOS
    ),
)
