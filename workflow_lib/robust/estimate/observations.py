"""What ROBUST and SMOOTH take each second to have shown of the four variables, and how surely."""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.carried_state import CarriedState, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Bools, Floats
from workflow_lib.core.sources import PRESSURES, VARIABLES, Measurements, Source
from workflow_lib.robust.estimate.heart_rate import observed_events, observed_rate
from workflow_lib.robust.heart.event_names import NO_PULSE
from workflow_lib.robust.recognition.classes import CLEAN, OTHER
from workflow_lib.robust.recognition.line_faults import FAULTS
from workflow_lib.robust.settings import RobustSettings

OFFSET_MEMORY_S = 120
OFFSET_SD_MMHG = 1.0
_OFFSET = named_fields("offset", "count")
CUFF_SD_RATIOS = (1.5, 1.0, 1.2)  # a cuff measures the mean pressure and derives the others
PAPERS_GATE = 0.5
_PERFUSING_MMHG = 40.0
_FEW_BEATS = 0.5  # as a share of the window
_HIGH_PSI, _FROZEN = 0.95, FAULTS.index("frozen monitor")
PROOF_TENTHS, PROOF_S, UNPLUGGED_S = 8, 10, 60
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
    """`recognition.readings`; NaN in most seconds."""
    arrest: Bools
    no_pulse: Bools
    moved: Floats
    """The first line's `recognition.salvage.moved_signs`."""


def _lifeless(line: Source) -> Bools:
    """Seconds without a pulse, in which the artifact is none of the papers' six.

    Peaks that stand while the troughs are off the scale are a pulse too.
    """
    series = line.series
    pulseless = series["pulsing"] == 0 if "pulsing" in series else False
    return (series["artifact"] == OTHER) & pulseless & (series["sbp_intact"] < PROOF_TENTHS)


def _proved(line: Source, arrest: Bools, memory: CarriedState) -> Bools:
    """Whether the line has shown good beats since it was connected: for a while, or with ψ agreeing.

    The recogniser judges by contrast with the patient's usual wave, so until then its verdicts are weak. A
    line counts as disconnected after a minute of nothing, or of no life.
    """
    series, classes = line.series, line.series["artifact"]
    good = np.maximum.reduce([series[f"{name}_intact"] for name in PRESSURES]) >= PROOF_TENTHS
    clean = classes == CLEAN
    pulsing = series["pulsing"] > 0 if "pulsing" in series else clean
    lasting = memory.since_s("no pulse", ~pulsing) >= PROOF_S
    silent = np.isnan(classes) | _lifeless(line)
    unplugged = memory.since_s("alive", ~silent | arrest) > UNPLUGGED_S
    proof = good & (lasting | (clean & (series["sqi"] >= PAPERS_GATE)))
    return memory.since_s("proof", proof) < memory.since_s("unplugged", unplugged)


def _is_sound(line: Source, memory: CarriedState) -> Bools:
    """An artifact's first and last seconds are its faintest, so their neighbours are not trusted either.

    But where ψ is high, an odd wave that is not distorted is the patient's own.
    """
    series, clean = line.series, line.series["artifact"] == CLEAN
    next_clean = series["next_clean"] > 0 if "next_clean" in series else np.append(clean[1:], True)
    quiet = (memory.since_s("artifact", ~clean, np.inf) > 1) & next_clean
    if "distorted" not in series:  # an earlier release stored them
        return quiet
    is_own = (clean | (series["artifact"] == OTHER)) & (series["sqi"] >= _HIGH_PSI)
    return (quiet | (is_own & (series["fault"] != _FROZEN))) & (series["distorted"] == 0)


def _of_line(
    line: Source, name: str, proved: Bools, sound: Bools, settings: RobustSettings, memory: CarriedState
) -> tuple[Floats, Floats, Bools]:
    series = line.series
    if settings.without == "recognition":
        passes = (series["sqi"] >= PAPERS_GATE) & ~np.isnan(series[name])
        return series[name], passes.astype(np.float32), passes
    values, shares = series[name] + series[f"{name}_shift"], series[f"{name}_intact"] / 10
    shares[np.isnan(values)] = 0
    if settings.without == "salvage":
        shares[np.minimum.reduce([series[f"{each}_intact"] for each in PRESSURES]) < 10] = 0
    shares[~proved | _lifeless(line)] = 0
    if name == "sbp" and "distorted" in series:  # noise can make a few peaks of a distorted wave look intact
        lasts = memory.since_s("undistorted", series["distorted"] == 0) >= PROOF_S
        is_open = memory.since_s("distorted", lasts, np.inf) < memory.since_s("whole", shares == 1, np.inf)
        shares[is_open & (shares < _FEW_BEATS)] = 0
    return values, shares, sound & (shares > 0) & (shares >= settings.min_clean_share)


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


def _add_hints(hints: Hints, line: Source, proved: Bools, settings: RobustSettings) -> None:
    """Where no earlier line gave any. Measurements that an earlier release stored have none."""
    series = line.series
    for row, name in enumerate(
        PRESSURES if "pulsing" in series and settings.without != "recognition" else ()
    ):
        # A line that has shown no beats may still hold the steady pressure of a bypass.
        is_open = proved | (series["mbp_read"] >= _PERFUSING_MMHG) & (series["pulsing"] == 0)
        np.copyto(hints.readings[row], series[f"{name}_read"], where=is_open & np.isnan(hints.readings[row]))
        if settings.without != "salvage":
            restored = series[name] + series[f"{name}_shift"]
            usable = proved & (hints.doubts[row] == 0) & ~np.isnan(restored)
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
    restored, doubts, readings = np.zeros((3, len(PRESSURES), measurements.seconds), np.float32)
    lines = [
        (line, _proved(line, events.arrest | (events.codes == NO_PULSE), memory.of(line.name)))
        for line in measurements.of_kind("abp")
        if pressures
    ]
    moved = lines[0][0].series.get("moved", doubts[0]) if lines else doubts[0]
    hints = Hints(restored, doubts, readings + np.nan, events.arrest, events.codes == NO_PULSE, moved)
    for line, proved in lines:
        _add_hints(hints, line, proved, settings)
    sound = [_is_sound(line, memory.of(line.name)) for line, _ in lines]
    for row, name in enumerate(pressures):
        for index, (line, proved) in enumerate(lines):
            values, shares, trusted = _of_line(
                line, name, proved, sound[index], settings, memory.of(line.name)
            )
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
