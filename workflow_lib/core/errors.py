"""The errors that users are meant to read."""

import errno
import os
from pathlib import Path


class InputError(ValueError):
    """Bad input or usage. The message names the file or key and the cause; the exit status is 2."""


class NewerFormatError(InputError):
    """A stored file that only a later release can open."""


class ExclusionError(InputError):
    """An exclusion cannot be applied. That is no fault of the record's, and ends the run."""


class RunError(RuntimeError):
    """A failure that the same command may get past later; the exit status is 1."""


# These say something of a file's name or content, and not of the moment.
_LASTING = (None, errno.EISDIR, errno.ENOTDIR, errno.EINVAL, errno.ENAMETOOLONG, errno.ELOOP)


def is_passing(error: BaseException | None) -> bool:
    """Whether the system or the installation, not the data, is behind an error: another try may work."""
    while error is not None:
        if isinstance(error, FileNotFoundError):
            if isinstance(error.filename, str | Path) and os.path.exists(error.filename):  # noqa: PTH110
                return True
        elif isinstance(error, MemoryError | ImportError) or (
            isinstance(error, OSError) and error.errno not in _LASTING
        ):
            return True
        error = error.__cause__ or error.__context__
    return False
