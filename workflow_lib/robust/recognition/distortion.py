"""Whether a line that pulses is distorted, or shows the patient's own odd wave.

The network's log odds of a clean line are corrected for three things that it weighs too little.
"""

import numpy as np

from workflow_lib.core.carried_state import named_fields
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Floats
from workflow_lib.robust.recognition.classes import CLEAN, OTHER
from workflow_lib.robust.recognition.features import FEATURES
from workflow_lib.robust.recognition.model import EXCESS

_SOUND_LOG_ODDS, _RECENT_S = -0.3, 4.0
# Damping and clipping narrow the pulse, while most patients who alarm the network have widened theirs. A
# whipping catheter widens it too, so that counts only so far.
_WIDENING, _WIDENING_WEIGHT, _MOST_WIDENING = FEATURES.index("range_to_settled"), 5.0, 0.1
# A fault is a change. So the systolic excess that the network guesses counts against the line, as far as the
# log odds have fallen from this patient's usual ones. Those leave out the plain artifacts.
_EXCESS_WEIGHT, _USUAL_S, _ARTIFACT_LOG_ODDS = 3.0, 120.0, -2.0
# A line that has never been clearly clean may have been faulty from the start, so more is asked of it. The
# network's first seconds prove nothing: it begins by taking any line for clean.
_CLEAR_LOG_ODDS, _UNPROVEN_LOG_ODDS, _OPENING_S = 3.0, 2.2, 16
_STATE = named_fields(
    "margin", "seconds", "log_odds", "widening", "excess", "usual_log_odds", "usual_s", "was_clear"
)
STATE_SIZE = len(_STATE.descr)


@kernel
def advance_margins(outputs: Floats, features: Floats, state: Floats) -> Floats:
    """For each of the network's answers, by how much its log odds clear the line; negative if they do not."""
    line, margins = state.view(_STATE)[0], np.empty(len(outputs), np.float32)
    for step in range(len(outputs)):
        margins[step], likeliest = line.margin, CLEAN
        for named in range(OTHER + 1):
            likeliest = named if outputs[step, named] > outputs[step, likeliest] else likeliest
        if CLEAN < likeliest < OTHER:  # one of the papers' artifacts hides the line's own state
            continue
        log_odds = outputs[step, CLEAN] - outputs[step, OTHER]
        line.seconds += 1
        line.log_odds += (log_odds - line.log_odds) / _RECENT_S
        line.widening += (features[step, _WIDENING] - line.widening) / _RECENT_S
        line.excess += (outputs[step, EXCESS] - line.excess) / _RECENT_S
        if log_odds > _ARTIFACT_LOG_ODDS:
            line.usual_s = min(line.usual_s + 1, _USUAL_S)
            line.usual_log_odds += (log_odds - line.usual_log_odds) / line.usual_s
        line.was_clear = line.was_clear or (line.log_odds > _CLEAR_LOG_ODDS and line.seconds > _OPENING_S)
        fall = max(line.usual_log_odds - log_odds, 0.0)
        margins[step] = line.margin = (
            log_odds
            + _WIDENING_WEIGHT * min(line.widening, _MOST_WIDENING)
            - _EXCESS_WEIGHT * abs(line.excess) * fall
            - (_SOUND_LOG_ODDS if line.was_clear else _UNPROVEN_LOG_ODDS)
        )
    return margins
