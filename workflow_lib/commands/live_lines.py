"""The lines of a pipe or of a growing file, as they arrive."""

import codecs
import io
import os
import select
import stat
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import OR_CP1252, encoding_of, visible
from workflow_lib.inputs.records.limits import MAX_LINE_CHARACTERS

_STEP_BYTES, _POLL_S = 2**18, 0.1
_ENCODING_SHOWN_BYTES = _COMPARED_BYTES = 256


def _is_replaced(file: int, name: str, last: bytes) -> bool:
    """Whether the name now stands for another file, or the bytes that were read `last` have changed."""
    if os.pread(file, len(last), os.lseek(file, 0, os.SEEK_CUR) - len(last)) != last:
        return True
    is_at_end = os.lseek(file, 0, os.SEEK_CUR) == os.fstat(file).st_size
    try:
        return is_at_end and file != 0 and not os.path.samestat(os.fstat(file), Path(name).stat())
    except FileNotFoundError:
        return True


def _pieces(file: int, name: str, follow: bool, is_stopped: Callable[[], bool]) -> Iterator[bytes]:
    follows, last = follow and stat.S_ISREG(os.fstat(file).st_mode), b""
    while not is_stopped():
        if not select.select([file], [], [], _POLL_S)[0]:
            continue
        if follows and _is_replaced(file, name, last):
            raise InputError(f"{name}: has been replaced, shortened or removed, so the recording ends here")
        if raw := os.read(file, _STEP_BYTES):
            last = (last + raw)[-_COMPARED_BYTES:]
            yield raw
        elif follows:
            time.sleep(_POLL_S)
        else:
            return


def arriving_lines(
    file: int, name: str, encoding: str, follow: bool, is_stopped: Callable[[], bool]
) -> Iterator[list[str]]:
    """Whole lines only, since a writer may be in the middle of a number. With `follow`, a file never ends."""
    pieces, head, rest = _pieces(file, name, follow, is_stopped), b"", ""
    while len(head) < _ENCODING_SHOWN_BYTES and (raw := next(pieces, b"")):
        head += raw
    decoder = codecs.getincrementaldecoder(encoding_of(head, encoding))(OR_CP1252)
    newlines, raw = io.IncrementalNewlineDecoder(decoder, translate=True), head
    while raw:
        text = newlines.decode(raw)
        if "\0" in text.rstrip("\0") or len(rest) > MAX_LINE_CHARACTERS:
            raise InputError(
                f"{name}: not rows of text; for a finished record of any format, use `pulsefuse track`"
            )
        *lines, rest = (rest + visible(text.rstrip("\0"))).split("\n")
        if lines:
            yield lines
        raw = next(pieces, b"")
    if rest and not is_stopped():
        yield [rest]
