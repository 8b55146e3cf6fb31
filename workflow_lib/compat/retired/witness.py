"""The released names of `robust.heart.channel_evidence`, and of its functions' arguments."""

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState
from workflow_lib.core.signals import Floats, Ints, Trace
from workflow_lib.robust.heart import channel_evidence as present
from workflow_lib.robust.heart.channel_evidence import *  # noqa: F403
from workflow_lib.robust.heart.model import HeartModel, Network
from workflow_lib.robust.heart.peaks import Peaks

Witness = present.ChannelEvidence


def hear(trace: Trace, model: HeartModel, seam: CarriedState = ONE_PIECE) -> Witness:
    return present.detect(trace, model, seam)


def testify(trace: Trace, peaks: Peaks, model: HeartModel, seam: CarriedState = ONE_PIECE) -> Witness:
    return present.detect_from_peaks(trace, peaks, model, seam)


def in_context(peaks: Peaks, shape: Network, seam: CarriedState = ONE_PIECE) -> tuple[Ints, Floats]:  # type: ignore[no-redef]
    return present.in_context(peaks, shape, seam)


def clarity_before(witness: Witness) -> Floats:  # type: ignore[no-redef]
    return present.clarity_before(witness)
