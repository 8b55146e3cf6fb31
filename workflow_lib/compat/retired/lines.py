"""Released judgements of a line, as adapters of `robust.lines`."""

from collections.abc import Sequence

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import Bools, Floats, Ints, Trace
from workflow_lib.papers.measure.analysis import Pulses
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.channel_evidence import ChannelEvidence
from workflow_lib.robust.heart.event_names import Events
from workflow_lib.robust.lines.series import Salvaged, line_series
from workflow_lib.robust.lines.states import LineStates, line_states
from workflow_lib.robust.lines.together import sunk_without_a_pulse
from workflow_lib.robust.recognition.cut import Cut
from workflow_lib.robust.recognition.medians import intact_pressures
from workflow_lib.robust.recognition.recognise import Recognised, line_statistics


def _states(line: Trace, evidence: ChannelEvidence, seam: CarriedState) -> LineStates:
    return line_states(
        line, line_statistics(line), evidence, np.zeros(len(evidence.states), bool), None, seam
    )


def _evidence_of(line: Trace, heartbeats: Heartbeats) -> ChannelEvidence:
    return heartbeats.channels[heartbeats.names.index(line.name)].witness


def states_by_name(
    traces: Sequence[Trace], heartbeats: Heartbeats, seam: CarriedState
) -> dict[str, LineStates]:
    return {
        each.name: _states(each, _evidence_of(each, heartbeats), seam)
        for each in traces
        if each.kind == "abp"
    }


def drained_seconds(
    line: Trace, witness: ChannelEvidence, other_pulses: Floats, seam: CarriedState = ONE_PIECE
) -> Bools:
    """`other_pulses` are other channels' steady pulses, in samples. They show that the heart ejects."""
    return sunk_without_a_pulse(_states(line, witness, seam).loss, other_pulses)


def salvage_line(
    pulses: Pulses,
    recognised: Recognised,
    heartbeats: Heartbeats,
    events: Events,
    frozen: Bools | None = None,
) -> Salvaged:
    line, frozen = pulses.trace, np.zeros(len(recognised.wave), bool) if frozen is None else frozen
    states = line_states(line, recognised.wave, _evidence_of(line, heartbeats), frozen, recognised)
    return line_series(pulses, recognised, states, frozen, heartbeats, events)


def salvaged_medians(
    outputs: Floats,
    wave: Floats,
    impossible: Bools,
    cut: Cut,
    beat_seconds: Ints,
    verdicts: Ints,
    episodes: Ints,
) -> Floats:
    """The pressures of the intact beats, indexed [value or share, pressure, second]."""
    return intact_pressures(outputs, wave, impossible, cut, beat_seconds, verdicts)[:2]
