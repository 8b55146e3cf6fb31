"""What ROBUST and SMOOTH take each second to have shown of the four variables, and how surely."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats, Ints
from workflow_lib.core.sources import PRESSURES, VARIABLES, Measurements, Source
from workflow_lib.robust.estimate.heart_rate import observed_events, observed_rate
from workflow_lib.robust.heart.event_names import NO_PULSE
from workflow_lib.robust.lines.state_names import SOUND, has_pulses, states_of
from workflow_lib.robust.settings import RobustSettings

OFFSET_MEMORY_S = 120
OFFSET_SD_MMHG = 1.0
_OFFSET = named_fields("offset", "count")
CUFF_SD_RATIOS = (1.5, 1.0, 1.2)  # a cuff measures the mean pressure and derives the others
PAPERS_GATE = 0.5
ARREST_SHARE = 0.9  # short of a whole window, so that the filter does not learn from it how the patient moves


class Observations(NamedTuple):
    """Each is `VARIABLES` by seconds."""

    values: Floats
    shares: Floats
    """Of the window's beats, those that the value rests on; 0 where there is no value."""
    variances: Floats
    """Beyond what comes of having only that share."""
    trusted: Bools


class Hints(NamedTuple):
    """What the filter cannot take in. The first three are `PRESSURES` by seconds."""

    restored: Floats
    doubts: Floats
    """The expected error of each restored value; 0 where there is none."""
    readings: Floats
    """`lines.together.patients_readings`; NaN in most seconds."""
    arrest: Bools
    no_pulse: Bools
    moved: Floats
    """The first line's `recognise.moved_signs`."""
    states: Ints = np.zeros(1, np.int8)
    """Of the line that gave each reading."""
    spreads: Floats = np.zeros(1, np.float32)
    """`PRESSURES` by seconds: the widest of the lines' `<name>_spread`."""


def _of_line(line: Source, name: str, settings: RobustSettings) -> tuple[Floats, Floats, Bools]:
    """The values of one pressure, their shares, and their trust."""
    series, states = line.series, states_of(line.series)
    if settings.without == "recognition":
        passes = (series["sqi"] >= PAPERS_GATE) & ~np.isnan(series[name])
        return series[name], passes.astype(np.float32), passes
    values, shares = series[name] + series[f"{name}_shift"], series[f"{name}_intact"] / 10
    shares[np.isnan(values)] = 0
    if settings.without == "salvage":
        shares[np.minimum.reduce([series[f"{each}_intact"] for each in PRESSURES]) < 10] = 0
    # What spoils the peaks and the troughs often leaves the mean.
    is_surely_sound = (states == SOUND) & (series.get("unsure", 0) == 0)
    may_be_trusted = has_pulses(states) if name == "mbp" else is_surely_sound
    return values, shares, may_be_trusted & (shares > 0) & (shares >= settings.min_clean_share)


@kernel
def _stand_in(
    seen: Observations, row: int, values: Floats, shares: Floats, trusted: Bools, state: Floats
) -> None:
    """Use another line where it is in better state, less its usual offset from the first."""
    usual = state.view(_OFFSET)[0]
    for t in range(len(values)):
        if shares[t] == 1 and seen.shares[row, t] == 1:
            usual.count = min(usual.count + 1, OFFSET_MEMORY_S)
            usual.offset += (values[t] - seen.values[row, t] - usual.offset) / usual.count
        elif shares[t] > 2 * seen.shares[row, t]:
            seen.values[row, t], seen.shares[row, t] = values[t] - usual.offset, shares[t]
            seen.variances[row, t] = OFFSET_SD_MMHG**2
            seen.trusted[row, t] = trusted[t]


def _add_hints(hints: Hints, line: Source, settings: RobustSettings) -> None:
    """Where no earlier line gave any. Measurements that an earlier release stored have none."""
    series = line.series
    if "state" not in series or settings.without == "recognition":
        return
    is_wanted = np.isnan(hints.readings[1])
    np.copyto(hints.states, states_of(series), where=is_wanted)
    for row, name in enumerate(PRESSURES):
        np.copyto(hints.readings[row], series[f"{name}_read"], where=is_wanted)
        np.maximum(hints.spreads[row], series[f"{name}_spread"], out=hints.spreads[row])
        if settings.without != "salvage":
            restored = series[name] + series[f"{name}_shift"]
            usable = (hints.doubts[row] == 0) & ~np.isnan(restored)
            np.copyto(hints.restored[row], restored, where=usable)
            np.copyto(hints.doubts[row], series[f"{name}_doubt"], where=usable)


def observe_with_hints(
    measurements: Measurements, settings: RobustSettings, memory: CarriedState | None = None
) -> tuple[Observations, Hints]:
    memory, shape = memory or CarriedState(), (len(VARIABLES), measurements.seconds)
    values, shares, variances = np.zeros((3, *shape), np.float32)
    seen = Observations(values, shares, variances, np.zeros(shape, bool))
    pressures = PRESSURES if set(PRESSURES) & set(measurements.wanted) else ()
    events = observed_events(measurements, settings)
    restored, doubts, readings, spreads = np.zeros((4, len(PRESSURES), measurements.seconds), np.float32)
    lines = measurements.of_kind("abp") if pressures else []
    moved, states = (
        lines[0].series.get("moved", doubts[0]) if lines else doubts[0],
        np.zeros(shape[1], np.int8),
    )
    hints = Hints(
        restored, doubts, readings + np.nan, events.arrest, events.codes == NO_PULSE, moved, states, spreads
    )
    for line in lines:
        _add_hints(hints, line, settings)
    for row, name in enumerate(pressures):
        for index, line in enumerate(lines):
            values, shares, trusted = _of_line(line, name, settings)
            if index:
                offset = memory.of(line.name, name).state("offset", new_state(_OFFSET))
                _stand_in(seen, row, np.array(values, np.float32), shares, trusted, offset)
            else:
                seen.values[row], seen.shares[row], seen.trusted[row] = values, shares, trusted
        for cuff in measurements.of_kind("cuff"):
            needed = np.flatnonzero(~np.isnan(cuff.series[name]) & (seen.shares[row] == 0))
            seen.values[row, needed], seen.shares[row, needed] = cuff.series[name][needed], 1
            seen.variances[row, needed] = (CUFF_SD_RATIOS[row] * settings.cuff_sd_mmhg) ** 2
    read = np.flatnonzero(hints.arrest & ~np.isnan(hints.readings[1]))
    seen.values[:-1, read], seen.shares[:-1, read] = hints.readings[:, read], ARREST_SHARE
    seen.variances[:-1, read] = 0
    rate = observed_rate(measurements, settings)
    seen.values[-1], seen.variances[-1], seen.trusted[-1] = rate.bpm, rate.variance, rate.trusted
    seen.shares[-1] = ~np.isnan(rate.bpm)
    return seen, hints
