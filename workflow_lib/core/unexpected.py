"""An error that nobody foresaw: one line for the user, and its traceback in a log."""

import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path

from workflow_lib.core.paths import user_cache

_LONGEST_CAUSE = 300


def in_one_line(error: BaseException, log: object) -> str:
    cause = " ".join(str(error).split()).rstrip(".")[:_LONGEST_CAUSE]
    if isinstance(error, MemoryError):
        return f"out of memory; the log is {log}"
    return f"{type(error).__name__}: {cause}. This is a fault of pulsefuse; report it with the log {log}"


def logged(error: BaseException) -> str:
    """The line, once the log is written: in the user's cache, or else among the temporary files."""
    text = " ".join(sys.argv) + "\n" + "".join(traceback.format_exception(error))
    for folder in (user_cache() / "logs", Path(tempfile.gettempdir())):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=folder, prefix="error-", suffix=".log", delete=False) as log:
                log.write(text.encode(errors="backslashreplace"))
            return in_one_line(error, log.name)
    return in_one_line(error, "(none could be written)")
