"""Why a second is untrusted, or has an event, in a few words from a fixed list (docs/track.md)."""

import numpy as np

from workflow_lib.core.signals import Bools, Ints
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.channels import pick
from workflow_lib.robust.lines.state_names import REASON_OF_STATE, STATES

_OF_EVENTS = ("still ECG", "fibrillating ECG", "fast wide complexes", "line drained")
TOO_FAST, EXCLUDED = "rate beyond human", "excluded"
REASONS = (
    "",
    *_OF_EVENTS,
    *REASON_OF_STATE.values(),
    "uneven pulses",
    "unsettled line",
    "no beats",
    "doubtful beats",
    "uneven rhythm",
    "low quality",
    TOO_FAST,
    EXCLUDED,
)


def reasons(piece: Measurements, events: Ints, hr_trusted: Bools, bp_doubted: Bools, is_ours: bool) -> Ints:
    """The index of the first that applies. The papers' methods doubt by their quality indices alone."""
    lines, nothing = piece.of_kind("abp"), np.zeros(piece.seconds, np.float32)
    heart = next((each.series for each in piece.of_kind("heart")), {})
    states, spreads = (
        pick(lines, name, best=True)[0] if lines and name in lines[0].series else nothing
        for name in ("state", "sbp_spread")
    )
    grade = heart.get("hr_grade", nothing)
    causes = [
        *((words, events == code) for code, words in enumerate(_OF_EVENTS, 1)),
        *((words, bp_doubted & (states == STATES.index(state))) for state, words in REASON_OF_STATE.items()),
        ("low quality", (bp_doubted | ~hr_trusted) & (not is_ours)),
        ("uneven pulses", bp_doubted & (spreads > 0)),
        ("unsettled line", bp_doubted),
        ("frozen monitor", ~hr_trusted & (heart.get("frozen", nothing) > 0)),
        ("no beats", ~hr_trusted & np.isnan(heart.get("hr", nothing))),
        ("doubtful beats", ~hr_trusted & (grade == 0)),
        ("uneven rhythm", ~hr_trusted),
    ]
    return np.select(
        [applies for _, applies in causes], [np.int8(REASONS.index(words)) for words, _ in causes], np.int8(0)
    )
