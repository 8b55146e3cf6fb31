"""The events that are named, against experts' labels of the rhythm."""

from collections.abc import Sequence

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Ints
from workflow_lib.robust.heart.event_names import FIBRILLATION, TACHYCARDIA

FIBRILLATING = ("VF", "VFIB", "VFL")
# Neither fibrillation nor clearly its absence: tachycardia, noise and high-grade ectopy.
_UNSCORED = ("VT", "NOISE", "HGEA")
_MARGIN_S = 3
_COUNTS = (
    "fibrillation",
    "fibrillation_named",
    "other",
    "other_misnamed",
    "tachycardia",
    "tachycardia_named",
)
RHYTHM_COLUMNS = dict.fromkeys(("record", "collection", "half"), "str") | dict.fromkeys(_COUNTS, "int")


def rhythm_of_seconds(changes: Sequence[tuple[float, str]], seconds: int) -> np.ndarray:
    """The label that holds in the middle of each second."""
    labels = np.array(["", *(label for _, label in changes)])
    return labels[np.searchsorted([time_s for time_s, _ in changes], np.arange(seconds) + 0.5)]


def rhythm_counts(changes: Sequence[tuple[float, str]], events: Ints) -> Row:
    """Counts of seconds. Those beside the onset or end of a fibrillation are left out."""
    rhythm = rhythm_of_seconds(changes, len(events))
    fibrillating, scored = np.isin(rhythm, FIBRILLATING), ~np.isin(rhythm, _UNSCORED)
    for change_s in np.flatnonzero(np.diff(fibrillating)) + 1:
        scored[max(change_s - _MARGIN_S, 0) : change_s + _MARGIN_S] = False
    counts = []
    for seconds, event in (
        (scored & fibrillating, FIBRILLATION),
        (scored & ~fibrillating, FIBRILLATION),
        (rhythm == "VT", TACHYCARDIA),
    ):
        counts += [int(seconds.sum()), int((events[seconds] == event).sum())]
    return dict(zip(_COUNTS, counts, strict=True))
