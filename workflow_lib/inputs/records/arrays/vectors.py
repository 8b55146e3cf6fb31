"""The rows, columns and fields of a file's arrays, each with what the file states of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.records import channels, limits
from workflow_lib.inputs.records.arrays.variables import Variables, Vector, Where, vectors_of
from workflow_lib.inputs.records.arterial import is_arterial, pulse_mmhg
from workflow_lib.inputs.records.calibration import CURE, calibration_of
from workflow_lib.inputs.records.described import UNIT_KEYS, Column, stated_rate_hz, statements
from workflow_lib.inputs.records.runs import Run, RunSamples
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Signal
from workflow_lib.inputs.records.tables.times import is_time_label

_NAME_KEYS = (
    *("labels", "label", "channels", "channelnames", "chnames", "names", "columns", "signames", "signame"),
    *("titles", "title", "name", "header", "description"),
)
_MIN_SAMPLES = 32
_WIDEST_CONVERTER_BYTES = 4


@dataclass(frozen=True, eq=False)
class Found:
    column: Column
    name: str
    units: str
    values: Vector
    fs_hz: float | None
    has_own_rate: bool

    @property
    def where(self) -> Where:
        return self.column.where

    def signal(self, fs_hz: float, start: int = 0) -> Signal:
        """With its first sample at number `start`; what lies before 0 is left out."""
        run = Run(max(0, start), max(0, -start), len(self.values) - max(0, -start))
        return Signal(self.name, self.units, fs_hz, RunSamples(self.values, [run]))


def find_vectors(variables: Variables) -> Iterator[Found]:
    for where, array in variables.items():
        if isinstance(array, list) or len(array.shape) not in (1, 2) or max(array.shape) < _MIN_SAMPLES:
            continue
        is_table = array.dtype.names is not None and len(array.shape) == 1
        if not (is_table or array.dtype.kind in "fiuM") or (len(array.shape) == 2 and not min(array.shape)):
            continue
        try:
            yield from list(_vectors_in(variables, where, array))
        except InputError as error:
            variables.faults.append(f"{'/'.join(where)}: {str(error).removeprefix(f'{variables.origin}: ')}")


def _vectors_in(variables: Variables, where: Where, array: Any) -> Iterator[Found]:
    limits.check_channel_count(variables.origin, min(array.shape) if len(array.shape) == 2 else 1)
    vectors = vectors_of(variables.origin, array)
    names = array.dtype.names or _names(variables, where, len(vectors))
    for place, (vector, name) in enumerate(zip(vectors, names, strict=True)):
        if vector[:1].ndim != 1 or vector[:1].dtype.kind not in "fiuM":
            continue
        column = Column(where, name, place, len(vectors))
        # A table of times and values is one signal, with the table's name and attributes.
        others = [each for each in names if not is_time_label(each)]
        if vector.field and others == [name] and (channels.is_unnamed(name) or name == where[-1]):
            name = _names(variables, where, 1)[0]
            column = Column(where, name)
        stated = (each for each in statements(variables, column, UNIT_KEYS) if not _is_number(each.text))
        units = next((each.text for each in stated if each.is_own or column.among == 1), "")
        yield Found(
            column, name, units, _unpacked(variables, where, vector), *stated_rate_hz(variables, column)
        )


def _is_number(text: str) -> bool:
    return text.lstrip("-").replace(".", "", 1).isdigit()


def _unpacked(variables: Variables, where: Where, vector: Vector) -> Vector:
    """By the attributes of the CF conventions, which netCDF and xarray write."""
    scale, offset, invalid = (
        float(np.ravel(variables[key])[0]) if key in variables and np.size(variables[key]) == 1 else None
        for key in ((*where, name) for name in ("scale_factor", "add_offset", "_FillValue"))
    )
    if vector.field and is_time_label(vector.field):
        return vector
    return replace(vector, scale=scale or 1.0, offset=offset or 0.0, invalid=invalid)


def _names(variables: Variables, where: Where, count: int) -> list[str]:
    own = where[-1]
    if own == "v" and len(where) > 1 and channels.kind_by_name(where[-2]):  # values, not the chest lead
        own = "values"
    if count == 1 and (channels.kind_by_name(own) or is_time_label(own)):
        return [own]
    is_unnamed = channels.is_unnamed(own)
    # A name that stands around several arrays is not that of each.
    listed = variables.texts(where, _NAME_KEYS, count) if is_unnamed or count > 1 else None
    if listed or (count == 1 and not is_unnamed and (listed := variables.get((*where, "label")))):
        return listed
    name = where[-2] if is_unnamed and len(where) > 1 else own
    if count == 1:
        return [name]
    return [f"{name if channels.kind_by_name(name) == 'ecg' else 'column'}{i + 1}" for i in range(count)]


def calibrate(variables: Variables, found: Found, settings: ReadSettings, notes: list[str]) -> Found:
    """Raises `InputError` for a converter's counts that would pass for mmHg."""
    if (found.values.scale, found.values.offset) != (1, 0):
        return found
    signal = found.signal(min(found.fs_hz or settings.fs_hz or FS_HZ, limits.MAX_FS_HZ))
    calibration = calibration_of(variables, found.column, signal, settings)
    notes += calibration.notes(found.name)
    stored = replace(found.values, invalid=None)[:1].dtype
    units = channels.stated_units("abp", calibration.units or channels.split_units(found.name)[1], settings)
    if (
        stored.kind in "iu"
        and stored.itemsize <= _WIDEST_CONVERTER_BYTES
        and calibration[:2] == (1, 0)
        and not units
    ):
        kind = channels.channel_kind(found.name, "", settings)
        pulse = pulse_mmhg(signal, 1.0) if kind in ("abp", None) else None
        if pulse and (kind or (channels.may_be_arterial(found.name, "") and is_arterial(*pulse))):
            raise InputError(
                f"{variables.origin}: {found.name} is stored as integers, without units or a scale; "
                f"{CURE}. If it is in mmHg ({pulse[0]:.0f}/{pulse[2]:.0f}), use --set read.abp_units=mmHg"
            )
    values = replace(found.values, scale=calibration.scale, offset=calibration.offset)
    return replace(
        found, values=values, units=calibration.units if calibration[:2] != (1, 0) else found.units
    )
