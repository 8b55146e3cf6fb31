"""The scale and offset that a file states for a signal, and whether its samples are still to be scaled."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.core.text import parse_number
from workflow_lib.inputs.records import channels
from workflow_lib.inputs.records.arrays.variables import Variables
from workflow_lib.inputs.records.channels import MMHG_PER_UNIT, MV_PER_UNIT, units_key
from workflow_lib.inputs.records.described import UNIT_KEYS, Column, Statement, statements
from workflow_lib.inputs.records.sample_windows import sample_windows
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Samples, Signal, Source

_SCALE_KEYS = (
    *("scale", "scalefactor", "scaling", "scalingfactor", "multiplier", "slope", "lsb", "adcscale"),
    *("conversion", "conversionfactor", "calibration", "calibrationfactor"),
)
# A gain multiplies in some formats and divides in others.
_GAIN_KEYS = ("gain", "adcgain")
# An offset is added after scaling; a baseline is taken off before.
_OFFSET_KEYS, _BASELINE_KEYS = ("offset", "addoffset", "intercept"), ("baseline", "adczero", "adcbaseline")
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?"
_RATIO = re.compile(rf"(?<![\w.,])({_NUMBER}) ?([^\W\d]+) ?(?:/| per ) ?([^\W\d]+)", re.IGNORECASE)
_COUNTS = re.compile(r"counts?|ad[uc](units?)?|lsb|bits?|units?|steps?|digits?|raw")
# What a live channel looks like: an ECG's swing in mV; a pressure's peak, and its least pulse, in mmHg.
_ECG_SWING_MV, _PEAK_MMHG, _MIN_PULSE_MMHG = (0.05, 20.0), (25.0, 300.0), 5.0
CURE = "give the factor to mmHg with --set read.abp_scale=FACTOR, and any offset with read.abp_offset"


class Calibration(NamedTuple):
    """A value in `units` is the stored one × `scale` + `offset`."""

    scale: float
    offset: float
    units: str

    def notes(self, name: str) -> list[str]:
        offset = f" {'-' if self.offset < 0 else '+'} {abs(self.offset):g}" if self.offset else ""
        note = f"{name} is read as stored × {self.scale:g}{offset}, as the file states."
        return [note] if self[:2] != (1, 0) else []


@dataclass(frozen=True)
class Scaled:
    stored: Samples
    calibration: Calibration

    def ranges(self) -> list[tuple[int, int]]:
        return self.stored.ranges()

    def fill(self, out: Floats, start: int) -> None:
        self.stored.fill(out, start)
        with np.errstate(over="ignore"):
            out[:] = out.astype(float) * self.calibration.scale + self.calibration.offset
        out[np.isinf(out)] = np.nan


def is_whole(stretches: list[Floats]) -> bool:
    return bool(stretches) and all((values == np.rint(values)).all() for values in stretches)


def is_replaced(name: str, units: str, settings: ReadSettings) -> bool:
    """Whether the user's scale stands for the file's. That to an amplifier's volts is needed beside it."""
    if channels.channel_kind(name, "", settings) == "ecg":
        return bool(settings.ecg_scale)
    is_pressure = channels.channel_kind(name, "", settings) == "abp" or channels.may_be_arterial(name, units)
    return is_pressure and bool(settings.abp_scale) and units_key(units) not in MV_PER_UNIT


def _numbers(
    variables: Variables, column: Column, keys: tuple[str, ...]
) -> Iterator[tuple[Statement, float]]:
    for statement in statements(variables, column, keys):
        number, _, units = statement.text.partition(" ")
        with suppress(InputError):
            if not units or units_key(units) in MMHG_PER_UNIT | MV_PER_UNIT:
                yield statement, parse_number(number)


def _ratio(
    variables: Variables, column: Column, units: str, known: dict[str, float]
) -> tuple[float, str, bool] | None:
    """The scale, its units, and whether it is the column's own, from words such as `0.5 mmHg/count`."""

    def ratios(text: str) -> Iterator[tuple[float, str]]:
        for number, above, below in _RATIO.findall(text):
            value = float(number.replace(",", "."))
            is_volts = known is MMHG_PER_UNIT and units_key(below) == "v" and units_key(units) in ("", "v")
            if value and units_key(above) in known and (is_volts or _COUNTS.fullmatch(below.casefold())):
                yield value, above
            elif value and units_key(below) in known and _COUNTS.fullmatch(above.casefold()):
                yield 1 / value, below

    own = (each.text for each in statements(variables, column, ("", *_SCALE_KEYS, *_GAIN_KEYS)))
    if found := next((ratio for text in own for ratio in ratios(text)), None):
        return (*found, True)
    texts = (value[0] for value in variables.values() if isinstance(value, list) and len(value) == 1)
    anywhere = {ratio for text in texts for ratio in ratios(text[:1000])}
    return (*anywhere.pop(), False) if len(anywhere) == 1 else None


def _is_live(stretches: list[Floats], calibration: Calibration, known: dict[str, float]) -> bool:
    factor = known.get(units_key(calibration.units), math.nan) if calibration.units else 1.0
    for values in stretches:
        low, high = sorted((np.percentile(values, [1, 99]) * calibration.scale + calibration.offset) * factor)
        if known is MV_PER_UNIT and _ECG_SWING_MV[0] < high - low < _ECG_SWING_MV[1]:
            return True
        if known is MMHG_PER_UNIT and _PEAK_MMHG[0] < high < _PEAK_MMHG[1] and high - low > _MIN_PULSE_MMHG:
            return True
    return False


def calibration_of(
    variables: Variables, column: Column, signal: Signal, settings: ReadSettings
) -> Calibration:
    """Raises `InputError` for a pressure whose gain could be meant either way."""
    units = signal.units or next((each.text for each in statements(variables, column, UNIT_KEYS)), "")
    as_stored = Calibration(1.0, 0.0, units)
    kind = channels.channel_kind(signal.name, "", settings)
    is_pressure = kind == "abp" or (kind is None and channels.may_be_arterial(signal.name, units))
    if is_replaced(signal.name, units, settings) or not (is_pressure or kind == "ecg"):
        return as_stored
    known = MMHG_PER_UNIT if is_pressure else MV_PER_UNIT
    scale, gain, offset, baseline = (
        next(_numbers(variables, column, keys), None)
        for keys in (_SCALE_KEYS, _GAIN_KEYS, _OFFSET_KEYS, _BASELINE_KEYS)
    )
    if ratio := _ratio(variables, column, units, known):
        if is_replaced(signal.name, ratio[1], settings):
            return as_stored
        factor, units, is_own = ratio
    elif scale and scale[1]:
        factor, is_own = scale[1], scale[0].is_own
    elif gain and gain[1] and gain[0].key == "adcgain" and baseline:  # WFDB's names
        factor, is_own = 1 / gain[1], gain[0].is_own
    elif gain and gain[1] != 1:
        if is_pressure and is_whole(list(sample_windows(signal))):
            raise InputError(
                f"{variables.origin}: {signal.name} is stored as whole numbers with a gain of {gain[1]:g}, "
                f"which may multiply or divide; {CURE}"
            )
        return as_stored
    else:  # an offset alone could as well be one in time
        factor, is_own = 1.0, True
        offset, baseline = (each if each and each[0].is_own else None for each in (offset, baseline))
    added = (offset[1] if offset else 0.0) - factor * (baseline[1] if baseline else 0.0)
    if (factor, added) == (1, 0):
        return as_stored._replace(units=units)
    units = "" if _COUNTS.fullmatch(units.casefold()) else units
    scaled, stretches = Calibration(factor, added, units), list(sample_windows(signal))
    if is_own and is_whole(stretches) and not ratio and max(map(np.ptp, stretches)):
        return scaled
    # Some programs state the converter's scale beside samples that they have already scaled. Spike2 does.
    if (*column.where[:-1], "interval") in variables and len(column.where) > 1:
        return as_stored
    before, after = (_is_live(stretches, each, known) for each in (as_stored, scaled))
    return scaled if (after if before != after else is_own or is_whole(stretches)) else as_stored


def calibrated(source: Source, variables: Variables, settings: ReadSettings) -> Source:
    """A table's source, with what is stated of its columns applied."""
    signals = []
    for place, signal in enumerate(source.signals):
        column = Column((signal.name,), signal.name, place, len(source.signals))
        calibration = calibration_of(variables, column, signal, settings)
        source.notes.extend(calibration.notes(signal.name))
        samples = Scaled(signal.samples, calibration) if calibration[:2] != (1, 0) else signal.samples
        units = calibration.units if channels.is_units(calibration.units) else signal.units
        signals.append(replace(signal, units=units, samples=samples))
    return replace(source, signals=signals)
