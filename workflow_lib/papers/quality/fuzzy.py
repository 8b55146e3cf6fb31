"""The fuzzy memberships and rules of wSQI (Zong, Moody and Mark 2004, Table 1 and Eqs 2-11)."""

from workflow_lib.core.jit import kernel


@kernel
def s_curve(x: float, a: float, b: float) -> float:
    """0 up to `a`, 1 from `b`, and two parabolas between."""
    v = min(max((x - a) / (b - a), 0.0), 1.0)
    return 2 * v * v if v <= 0.5 else 1 - 2 * (1 - v) * (1 - v)


@kernel
def z_curve(x: float, a: float, b: float) -> float:
    return 1 - s_curve(x, a, b)


@kernel
def amplitude_too_large(systolic_above_base_mmhg: float) -> float:
    return s_curve(systolic_above_base_mmhg, 20.0, 60.0)


@kernel
def amplitude_too_small(diastolic_mmhg: float) -> float:
    return z_curve(diastolic_mmhg, 0.0, 20.0)


@kernel
def slope_too_steep(ratio_to_base: float) -> float:
    """Both "slope too large" (the steepest rise) and "slope too small" (the steepest fall)."""
    return s_curve(ratio_to_base, 1.0, 3.0)


@kernel
def rises_too_long(longest_rise_s: float) -> float:
    return s_curve(longest_rise_s, 0.2, 0.5)


@kernel
def stays_high_too_long(longest_high_s: float) -> float:
    return s_curve(longest_high_s, 0.4, 0.8)


@kernel
def pulse_pressure_down(ratio_to_base: float) -> float:
    return z_curve(ratio_to_base, 0.5, 0.9)


@kernel
def diastolic_up(ratio_to_base: float) -> float:
    return s_curve(ratio_to_base, 0.8, 1.1)


@kernel
def premature(interval_ratio: float) -> float:
    """For a pulse and for a QRS complex alike."""
    return z_curve(interval_ratio, 0.75, 0.95)


@kernel
def delay_matches(ratio_to_base: float) -> float:
    return min(s_curve(ratio_to_base, 0.4, 0.9), z_curve(ratio_to_base, 1.1, 1.6))


@kernel
def blocked_transducer(pulse_ratio: float, diastolic_ratio: float, interval_ratio: float) -> float:
    return min(pulse_pressure_down(pulse_ratio), diastolic_up(diastolic_ratio), 1 - premature(interval_ratio))
