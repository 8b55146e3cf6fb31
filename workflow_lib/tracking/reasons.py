"""Why a second is untrusted, or has an event, in a few words from a fixed list (docs/track.md)."""

import numpy as np

from workflow_lib.core.signals import Bools, Ints
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.channels import pick
from workflow_lib.robust.recognition.line_faults import FAULTS

_OF_EVENTS = ("still ECG", "fibrillating ECG", "fast wide complexes", "line drained")
TOO_FAST, EXCLUDED = "rate beyond human", "excluded"
REASONS = (
    "",
    *_OF_EVENTS,
    *FAULTS[1:],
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
    faults = pick(lines, "fault", best=True)[0] if lines and "fault" in lines[0].series else nothing
    grade = heart.get("hr_grade", nothing)
    causes = {
        **{words: events == code for code, words in enumerate(_OF_EVENTS, 1)},
        **{words: bp_doubted & (faults == code) for code, words in enumerate(FAULTS) if code},
        "low quality": (bp_doubted | ~hr_trusted) & (not is_ours),
        "unsettled line": bp_doubted,
    }
    of_rate = [
        ("frozen monitor", heart.get("frozen", nothing) > 0),
        ("no beats", np.isnan(heart.get("hr", nothing))),
        ("doubtful beats", grade == 0),
        ("uneven rhythm", grade > 0),
    ]
    pairs = [*causes.items(), *((words, applies & ~hr_trusted) for words, applies in of_rate)]
    return np.select(
        [applies for _, applies in pairs], [np.int8(REASONS.index(words)) for words, _ in pairs], np.int8(0)
    )
