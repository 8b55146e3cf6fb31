"""Opening NumPy's .npy and .npz files. Arrays of objects are pickles, and are refused."""

import zipfile
from pathlib import Path

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.arrays.source import variables_source
from workflow_lib.inputs.records.arrays.variables import Variables, as_texts
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source
from workflow_lib.inputs.records.unpack import DAMAGE, check_archive

_PICKLED = "holds Python objects, which are never unpickled; save plain arrays"


def open_numpy(path: Path, settings: ReadSettings) -> Source:
    variables = Variables(str(path))
    try:
        if path.suffix.lower() == ".npz":
            _read_archive(path, variables)
        else:
            variables.add(("column1",), np.lib.format.open_memmap(path, mode="r"))
    except ValueError as error:
        if "object" not in str(error).lower():
            raise
        raise InputError(f"{path}: {_PICKLED}") from error
    return variables_source(path, variables, settings)


def _read_archive(path: Path, variables: Variables) -> None:
    with zipfile.ZipFile(path) as archive:
        check_archive(path, archive)
        limits.check_loaded(path, sum(one.file_size for one in archive.infolist()), "save it as HDF5")
        for name in archive.namelist():
            try:
                with archive.open(name) as member:
                    array = np.lib.format.read_array(member, allow_pickle=False)
            except (ValueError, *DAMAGE) as error:
                cause = _PICKLED if "object" in str(error).lower() else str(error)[:100]
                variables.faults.append(f"{name.removesuffix('.npy')}: {cause}")
                continue
            is_text = array.dtype.kind in "SU"
            if not is_text or array.size <= limits.MAX_CHANNELS:
                variables.add((name.removesuffix(".npy"),), as_texts(array) if is_text else array)
