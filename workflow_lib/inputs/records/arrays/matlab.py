"""Opening a MATLAB file. SciPy reads the versions up to 7; version 7.3 is HDF5."""

import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from scipy.io.matlab import MatlabOpaque, matfile_version

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.arrays.source import variables_source
from workflow_lib.inputs.records.arrays.stretches import indexed_source
from workflow_lib.inputs.records.arrays.variables import OBJECTS, Variables, Where, as_texts
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source
from workflow_lib.inputs.records.unpack import inflated

_HEADER_BYTES = 128
_COMPRESSED = 15
_CURE = "save it with -v7.3"


def open_matlab(path: Path, settings: ReadSettings) -> Source:
    with path.open("rb") as file:
        version = matfile_version(file)[0]
    if version == 2:
        from workflow_lib.inputs.records.arrays.hdf5 import open_hdf5

        return open_hdf5(path, settings)
    limits.check_loaded(path, path.stat().st_size, _CURE)
    variables = Variables(str(path))
    for name, value in _loaded(path, version, variables.faults):
        _gather(value, (name,), variables)
    if list(variables) == [("val",)]:
        raise InputError(f"{path}: a signal file without its WFDB header {path.stem}.hea")
    return indexed_source(path, variables, settings) or variables_source(path, variables, settings)


def _one_by_one(path: Path) -> Iterator[bytes]:
    """Each variable as a file of its own. Only unpacking tells its size, and SciPy would hold all of it."""
    total_bytes = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        order = "<" if header.endswith(b"IM") else ">"
        while len(tag := file.read(8)) == 8:
            kind, size_bytes = struct.unpack(f"{order}II", tag)
            start = file.tell()
            with suppress(zlib.error):
                for piece in inflated(file, size_bytes) if kind == _COMPRESSED else ():
                    total_bytes += len(piece)
                    limits.check_loaded(path, total_bytes, _CURE)
            file.seek(start)
            yield header + tag + file.read(min(size_bytes, path.stat().st_size))


def _loaded(path: Path, version: int, faults: list[str]) -> Iterator[tuple[str, Any]]:
    """The variables that can be read. Why any other cannot is added to `faults`."""
    cells = 0
    for content in _one_by_one(path) if version == 1 else [path.read_bytes()]:
        name = "one variable"
        with suppress(Exception):  # SciPy cannot list an object, and finds any damage again below
            listed = scipy.io.whosmat(BytesIO(content), chars_as_strings=False)
            cells += sum(math.prod(shape) for _, shape, kind in listed if kind != "sparse")
            name = listed[0][0]
        # It makes room for the cells that a variable states before it finds them missing.
        limits.check_loaded(path, cells, _CURE)
        try:
            # Whole numbers are stored in a narrow type. Only their class tells a converter's counts.
            with warnings.catch_warnings(action="ignore"):
                loaded = scipy.io.loadmat(BytesIO(content), mat_dtype=version == 1)
        except Exception as error:
            if version != 1:
                raise
            faults.append(f"{name}: it is damaged ({str(error)[:100]})")
            continue
        for name, value in loaded.items():
            if isinstance(value, MatlabOpaque):
                faults.append(f"{as_texts(value[0][0])[0] if name == 'None' else name}: {OBJECTS}")
            elif not name.startswith("__"):
                yield name, value


def _cell_texts(cells: np.ndarray) -> list[str] | None:
    are_texts = all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" for cell in cells.flat)
    return ["".join(as_texts(cell)) for cell in cells.flat] if are_texts else None


def _gather(value: Any, where: Where, variables: Variables) -> None:
    if isinstance(value, MatlabOpaque):
        variables.faults.append(f"{'/'.join(where)}: {OBJECTS}")
    if type(value) is not np.ndarray or not math.prod(value.shape):
        return
    is_few = value.size <= limits.MAX_CHANNELS
    if value.dtype.kind in "fiu":
        variables.add(where, value)
    elif is_few and value.dtype.kind == "U":
        variables.add(where, as_texts(value))
    elif is_few and value.dtype.names:
        # Such as a structure for each channel, with its name and units.
        for name in value.dtype.names if value.size > 1 else ():
            if (texts := _cell_texts(value[name])) is not None:
                variables.add((*where, name), texts)
        for number, structure in enumerate(value.flat, start=1):
            for name in value.dtype.names:
                _gather(
                    structure[name], (*where, *([str(number)] if value.size > 1 else []), name), variables
                )
    elif is_few and value.dtype.kind == "O":
        if (texts := _cell_texts(value)) is not None:
            return variables.add(where, texts)
        for number, cell in enumerate(value.flat, start=1):
            _gather(cell, (*where, str(number)), variables)
