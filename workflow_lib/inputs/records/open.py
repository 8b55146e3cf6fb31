"""Opening a record of any supported format."""

import errno
from os import PathLike
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.discover import main_file
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.registry import BY_SUFFIX, suffix_of
from workflow_lib.inputs.records.settings import DEFAULT_SETTINGS, ReadSettings
from workflow_lib.inputs.records.source import Source
from workflow_lib.inputs.records.unstated_units import check_unstated_units

_OPTIONAL_PACKAGES = ("bioread", "h5py", "openpyxl")


def open_record(path: Path | str, settings: ReadSettings = DEFAULT_SETTINGS) -> Recording:
    """Open a record in any format of docs/records.md, without reading its samples yet.

    Parameters
    ----------
    path : path
        The file. A WFDB record is named by its stem, or by any of its files.
    settings : ReadSettings, optional
        The section `read` of the configuration, for what the file does not say.

    Returns
    -------
    Recording

    Examples
    --------
    >>> import pathlib, pulsefuse
    >>> rows = "".join(f"{sample / 100},80\\n" for sample in range(300))
    >>> _ = pathlib.Path("bed4.csv").write_text("time,ABP\\n" + rows)
    >>> pulsefuse.open_record("bed4.csv")
    <Recording bed4: 3 s of ['ABP']>
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"a record is named by its path, not by {path!r:.60}")
    if not isinstance(settings, ReadSettings):
        raise InputError(f"{path}: the settings of open_record are a ReadSettings, not {settings!r:.60}")
    path = main_file(path)
    source = _open_source(path, settings)
    check_unstated_units(source, settings, "abp")
    if suffix_of(path) != ".hea":  # WFDB defines absent units as mV
        check_unstated_units(source, settings, "ecg")
    return Recording(source, settings)


def _open_source(path: Path, settings: ReadSettings) -> Source:
    kind = BY_SUFFIX[suffix_of(path)]
    try:
        return kind.load()(path, settings)
    except InputError:
        raise
    except ImportError as error:
        if (error.name or "").partition(".")[0] not in _OPTIONAL_PACKAGES:
            raise
        raise InputError(
            f'{path}: reading it needs {error.name}; install that with: pip install "pulsefuse[formats]"'
        ) from error
    except Exception as error:  # the libraries raise all kinds for a damaged file
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise InputError(f"{path}: cannot be read as {kind.name}: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    """Python's own errors speak of the parser, and mean nothing to whoever holds the file."""
    if isinstance(error, LookupError | TypeError | AttributeError | AssertionError | StopIteration):
        return "it is damaged, or laid out in a way that we do not know"
    return str(error)[:200] or type(error).__name__
