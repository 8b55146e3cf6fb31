"""What the network makes of one arterial line. It depends on that line's samples alone."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state, padded
from workflow_lib.core.signals import READER_MARGIN, Bools, Floats, Trace
from workflow_lib.papers.beats.windows import HALF_WINDOW_S
from workflow_lib.papers.measure.analysis import Pulses
from workflow_lib.robust.lines.limits import impossible_seconds
from workflow_lib.robust.recognition import features
from workflow_lib.robust.recognition.classes import CLASSES, CLEAN
from workflow_lib.robust.recognition.model import CLASS_LAG_S, FAULT, MEMORY, MOVED, Model
from workflow_lib.robust.recognition.network import advance_network
from workflow_lib.robust.recognition.salvage import LEVEL, is_intact

# It takes these odds to name an artifact, and to trust the peaks. In between, a line is sound but unsure.
SURE_LOG_ODDS = 1.65
MOVED_LOG_ODDS = -0.2  # a step that is missed costs more than one that is suspected in vain
STATE = np.dtype(features.STATE.descr + named_fields(("network", MEMORY)).descr)
_CLASSES = len(CLASSES)


class Recognised(NamedTuple):
    outputs: Floats
    wave: Floats
    """`line_statistics`."""
    episodes: Floats
    impossible: Bools
    classes: Floats


def line_statistics(line: Trace) -> Floats:
    """Its `wave_statistics`, in seconds that end a little early, where the reading for a row does."""
    abp = np.ascontiguousarray(line.samples, np.float32)
    return features.wave_statistics(
        np.pad(abp, (READER_MARGIN, 0), "reflect")[: len(abp)] if len(abp) else abp
    )


def _answers(outputs: np.ndarray) -> np.ndarray:
    """The outputs that name each second. The last seconds have none of their own yet, and take the latest."""
    return outputs.take(np.arange(len(outputs)) + CLASS_LAG_S, axis=0, mode="clip")


def name_seconds(outputs: Floats, wave: Floats, impossible: Bools) -> Floats:
    """Each second's index into `CLASSES`; NaN without a signal."""
    log_odds = _answers(outputs[:, :_CLASSES])
    may_be_clean = ~impossible
    for second in range(max(len(outputs) - CLASS_LAG_S, 0), len(outputs)):
        may_be_clean[second] &= is_intact(outputs, second, len(outputs) - 1, LEVEL)
    log_odds[:, CLEAN] = np.where(may_be_clean, log_odds[:, CLEAN] + SURE_LOG_ODDS, -np.inf)
    return np.where(wave[:, features.VALID] > 0, log_odds.argmax(axis=1), np.nan).astype(np.float32)


def is_surely_clean(outputs: Floats) -> Bools:
    likeliest_artifact = np.max([outputs[:, each] for each in range(_CLASSES) if each != CLEAN], axis=0)
    return _answers(outputs[:, CLEAN] - likeliest_artifact >= SURE_LOG_ODDS)


def fault_log_odds(outputs: Floats) -> Floats:
    """Seconds by `FAULTS`."""
    return _answers(outputs[:, FAULT:])


def moved_signs(outputs: Floats) -> Floats:
    """1 in the seconds just before a step of the transducer reaches their medians."""
    signs = np.zeros(len(outputs), np.float32)
    signs[:-HALF_WINDOW_S] = outputs[HALF_WINDOW_S:, MOVED] > MOVED_LOG_ODDS
    return signs


def recognise(pulses: Pulses, model: Model, seam: CarriedState = ONE_PIECE) -> Recognised:
    line = pulses.trace
    wave, beats = line_statistics(line), features.beat_table(pulses)
    beat_seconds = features.beat_seconds(pulses.episodes.bounds + READER_MARGIN)

    def advance(state: Floats, stop: int) -> Floats:
        table = features.advance_features(wave, beats, beat_seconds, state[: features.STATE_SIZE], stop)
        return advance_network(table, model, state.view(STATE)[0]["network"])

    outputs = seam.of(line.name).resume("recognition", new_state(STATE), advance, len(line.samples))
    outputs, impossible = padded(outputs, len(wave)), impossible_seconds(wave)
    return Recognised(outputs, wave, beats, impossible, name_seconds(outputs, wave, impossible))
