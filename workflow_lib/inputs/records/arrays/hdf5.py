"""Opening an HDF5 file, as h5py, pandas, ICM+ and MATLAB's -v7.3 write it. Samples are read on demand."""

import math
from contextlib import suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.arrays.source import variables_source
from workflow_lib.inputs.records.arrays.stretches import indexed_source
from workflow_lib.inputs.records.arrays.variables import OBJECTS, Variables, Where, as_texts
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source

_MAX_TEXT_BYTES = 2**20
_MAX_DEPTH = 16
# A piece is unpacked whole for each read.
_MAX_CHUNK_BYTES = 2**28


def open_hdf5(path: Path, settings: ReadSettings) -> Source:
    # The file stays open for as long as a dataset of it is in use.
    file = h5py.File(path, "r", locking=False)
    variables = Variables(str(path))
    _gather(file, (), variables)
    datasets = [each for each in variables.values() if isinstance(each, h5py.Dataset)]
    limits.check_unpacked(path, sum(math.prod(each.shape) * each.dtype.itemsize for each in datasets))
    _name_pandas_blocks(variables)
    return indexed_source(path, variables, settings) or variables_source(path, variables, settings)


def _gather(node: Any, where: Where, variables: Variables) -> None:
    """Whatever would be read from another file is left out: links, external storage and virtual datasets."""
    if len(where) > _MAX_DEPTH:
        raise InputError(f"{variables.origin}: its groups are nested deeper than {_MAX_DEPTH}, the limit")
    for name in node.attrs:
        with suppress(OSError, TypeError):  # a type that NumPy lacks
            value = np.asarray(node.attrs[name])
            if value.dtype.kind in "SUO":
                variables.add((*where, name), as_texts(value))
            elif value.size <= limits.MAX_CHANNELS or value.dtype.names:
                variables.add((*where, name), value)
    if isinstance(node, h5py.Group):
        variables.add((*where, "/"), [])  # counts toward the limit
        for name in node:
            if not name.startswith("#") and isinstance(node.get(name, getlink=True), h5py.HardLink):
                try:
                    _gather(node[name], (*where, name), variables)
                except (OSError, TypeError, KeyError) as error:
                    variables.faults.append(f"{'/'.join((*where, name))}: {str(error)[:100]}")
    elif _is_local(node):
        if h5py.check_ref_dtype(node.dtype):
            _gather_cells(node, where, variables)
        elif (texts := _texts(node)) is not None:
            variables.add(where, texts)
        elif "MATLAB_object_decode" in node.attrs:
            variables.faults.append(f"{'/'.join(where)}: {OBJECTS}")
        elif math.prod(node.chunks or ()) * node.dtype.itemsize > _MAX_CHUNK_BYTES:
            limit = f"the limit of {_MAX_CHUNK_BYTES // 2**20} MiB"
            variables.faults.append(f"{'/'.join(where)}: a chunk unpacks beyond {limit}")
        elif node.dtype.kind in "fiuV" and node.ndim <= 2:
            variables.add(where, node)


def _is_local(node: Any) -> bool:
    return isinstance(node, h5py.Dataset) and not (node.external or node.is_virtual or node.shape is None)


def _texts(dataset: h5py.Dataset) -> list[str] | None:
    is_matlab_text = as_texts(dataset.attrs.get("MATLAB_class", "")) == ["char"]
    if not (is_matlab_text or h5py.check_string_dtype(dataset.dtype)):
        return None
    if dataset.nbytes > _MAX_TEXT_BYTES or dataset.attrs.get("MATLAB_empty"):
        return [""]
    if math.prod(dataset.chunks or ()) * dataset.dtype.itemsize > _MAX_TEXT_BYTES:
        return [""]
    if is_matlab_text:
        return ["".join(map(chr, codes)).strip("\0 ") for codes in np.atleast_2d(dataset[()].T)]
    return as_texts(dataset[()])


def _gather_cells(cells: h5py.Dataset, where: Where, variables: Variables) -> None:
    """MATLAB's cell array, or one field of its array of structures."""
    if cells.size > limits.MAX_CHANNELS:
        return
    members = [cells.file[reference] for reference in np.ravel(cells[()]) if reference]
    texts = [_texts(each) if _is_local(each) else None for each in members]
    if all(texts):
        variables.add(where, [each[0] for each in texts if each])
    for number, member in enumerate(members, start=1):
        is_field = "MATLAB_class" not in cells.attrs
        _gather(
            member, (*where[:-1], str(number), where[-1]) if is_field else (*where, str(number)), variables
        )


def _name_pandas_blocks(variables: Variables) -> None:
    """pandas' fixed format has the columns' names beside each block of them, and the index as `axis1`."""
    for where, value in list(variables.items()):
        if where[-1].endswith("_items") and isinstance(value, list):
            variables.add((*where[:-1], where[-1].replace("_items", "_values"), "labels"), value)
        elif where[-1] == "axis1" and isinstance(value, h5py.Dataset):
            del variables[where]
            kind = "".join(variables.get((*where, "kind"), []))
            if kind.startswith(("float", "datetime64", "timedelta64")):
                variables.add((*where[:-1], "time"), value)
                variables.add((*where[:-1], "time", "units"), [_time_units(kind)])


def _time_units(kind: str) -> str:
    return "" if kind == "float" else kind.partition("[")[2].partition(",")[0].rstrip("]") or "ns"
