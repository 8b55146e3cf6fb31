"""The formats that are read. A new one is a module with an opener, and a line here."""

from collections.abc import Callable, Iterable
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, NamedTuple

from workflow_lib.inputs.records.settings import ReadSettings

if TYPE_CHECKING:
    from workflow_lib.inputs.records.source import Source


class Format(NamedTuple):
    """`opener` is imported only when needed, since planning a run does without numpy."""

    name: str
    suffixes: tuple[str, ...]
    opener: str

    @property
    def module(self) -> str:
        return self.opener.partition(":")[0]

    def load(self) -> "Callable[[Path, ReadSettings], Source]":
        return resolve_name(self.opener)


PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zip")


def _plain_or_packed(*suffixes: str) -> tuple[str, ...]:
    return tuple(suffix + packing for suffix in suffixes for packing in ("", *PACKED_SUFFIXES))


TABLE_SUFFIXES = _plain_or_packed(".csv", ".tsv")
# Most such files are not records, so under a folder their content decides.
TEXT_SUFFIXES = (*_plain_or_packed(".txt", ".tab", ".asc", ".dat", ".exp"), *PACKED_SUFFIXES)
EDF_SUFFIXES = (".edf", ".bdf")

FORMATS = (
    Format("WFDB", (".hea",), "workflow_lib.inputs.records.wfdb.source:open_wfdb"),
    Format("text", TABLE_SUFFIXES + TEXT_SUFFIXES, "workflow_lib.inputs.records.tables.source:open_table"),
    Format("EDF", EDF_SUFFIXES, "workflow_lib.inputs.records.edf:open_edf"),
    Format("Vital Recorder", (".vital",), "workflow_lib.inputs.records.vital:open_vital"),
    Format("AcqKnowledge", (".acq",), "workflow_lib.inputs.records.acq:open_acq"),
    Format("MATLAB", (".mat",), "workflow_lib.inputs.records.arrays.matlab:open_matlab"),
    Format("HDF5", (".h5", ".hdf5", ".hdf"), "workflow_lib.inputs.records.arrays.hdf5:open_hdf5"),
    Format("NumPy", (".npy", ".npz"), "workflow_lib.inputs.records.arrays.npy:open_numpy"),
    Format("Parquet", (".parquet", ".pq"), "workflow_lib.inputs.records.tables.parquet:open_parquet"),
    Format("Excel", (".xlsx", ".xlsm"), "workflow_lib.inputs.records.tables.excel:open_excel"),
)
BY_SUFFIX = {suffix: each for each in FORMATS for suffix in each.suffixes}
KNOWN = ", ".join(f"{each.name} ({each.suffixes[0]})" for each in FORMATS)


def suffix_of(path: Path) -> str:
    """The lower-case suffix by which `path` is a record's main file, or an empty string."""
    last = [suffix.lower() for suffix in path.suffixes[-2:]]
    return next((suffix for suffix in ("".join(last), *last[1:]) if suffix in BY_SUFFIX), "")


def stem_of(path: Path) -> str:
    return path.name[: len(path.name) - len(suffix_of(path))]


def reader_modules(paths: Iterable[str]) -> list[str]:
    """The modules that open these records. A WFDB record may be named without a suffix."""
    return sorted({BY_SUFFIX[suffix_of(Path(path)) or ".hea"].module for path in paths})
