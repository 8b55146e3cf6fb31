"""An estimate's values for each 10 s epoch, as they are scored."""

import numpy as np

from workflow_lib.core.signals import Bools, Floats
from workflow_lib.papers.beats.windows import epoch_medians
from workflow_lib.papers.estimate.hold import hold


def scored_epochs(per_second: Floats, scored: Bools) -> Floats:
    """As on a monitor the last value stands, so silence earns no better score."""
    medians = epoch_medians(np.array(per_second, np.float32))
    if (unknown := np.isnan(medians)).any():
        medians = hold(medians, ~unknown)
    return medians[scored]
