"""Settings of the beat detectors. docs/methods.md says where each value comes from."""

from dataclasses import dataclass

from workflow_lib.core.bounds import NonNegative, Positive, Share, ShortTime


@dataclass(frozen=True)
class WabpSettings:
    window_s: ShortTime = 0.128
    """Length of the slope sum."""
    refractory_s: ShortTime = 0.25
    """Shortest time between pulses."""
    threshold: Share = 1 / 3
    """Detection threshold, as a share of the running pulse height."""
    min_rise_mmhg: Positive = 5.0
    """Smallest climb of the slope sum that is a pulse; also the floor of the running height."""
    sink_mmhg_per_s: NonNegative = 6.25
    """How fast the running height falls after 2.5 s without a pulse."""


@dataclass(frozen=True)
class LtSettings:
    window_s: ShortTime = 0.128
    """Length of the curve-length window."""
    refractory_s: ShortTime = 0.25
    """Shortest time between beats."""
    threshold: Share = 1 / 3
    """Detection threshold, as a share of the running QRS length."""
    min_rise_mv: Positive = 0.05
    """Smallest climb of the curve length that is a beat; twice this is the floor of the running length."""
    sink_mv_per_s: NonNegative = 0.625
    """How fast the running length falls after 2.5 s without a beat."""


@dataclass(frozen=True)
class DfSettings:
    threshold: Share = 0.3125
    """Where the threshold lies between the noise peaks (0) and the QRS peaks (1)."""
    min_peak_mv: Positive = 0.02
    """Envelope peaks below this are ignored. Hamilton's 0.035 loses wide complexes of 0.2 mV."""
    refractory_s: ShortTime = 0.2
    """A peak is dropped if a larger one comes within this time."""
