"""The lines of a text file that may be too large to hold."""

import codecs
import io
import re
from collections.abc import Generator
from contextlib import closing, suppress
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import MAX_TITLE_LINES, OR_CP1252, encoding_of, visible
from workflow_lib.inputs.records.limits import MAX_CHANNELS, MAX_LINE_CHARACTERS
from workflow_lib.inputs.records.unpack import DAMAGE, check_stream, unpacked

Lines = Generator[str, None, None]
_STEP = 2**16
_SAMPLES_LINE = re.compile(r"""[\s"'\[,;]*[-+.]?\d[\d\s.,;:|/_+\-"'\]eET]*($|[\s,;|])""")
_MIN_SAMPLE_LINES = 100


def decoded_texts(path: Path, encoding: str) -> Lines:
    """The text in pieces, with plain line ends."""
    try:
        check_stream(path)
        with unpacked(path) as stream:
            raw = stream.read(_STEP)
            decoder = codecs.getincrementaldecoder(encoding_of(raw, encoding))(OR_CP1252)
            newlines = io.IncrementalNewlineDecoder(decoder, translate=True)
            while (text := newlines.decode(raw, final=not raw)) or raw:
                if "\0" in (text := text.rstrip("\0")):
                    raise InputError(f"{path}: not a text file")
                yield text if text.isascii() and "\x1a" not in text else visible(text)
                raw = stream.read(_STEP)
    except (*DAMAGE, UnicodeError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from error


def read_lines(path: Path, encoding: str = "auto") -> Lines:
    """Each line without its end, in any encoding that `read_text` takes; the file may be compressed."""
    rest = ""
    with closing(decoded_texts(path, encoding)) as texts:
        for text in texts:
            *lines, rest = (rest + text).split("\n")
            if max(len(rest), len(lines[0]) if lines else 0) > MAX_LINE_CHARACTERS:
                raise InputError(f"{path}: a line exceeds the limit of {MAX_LINE_CHARACTERS} characters")
            yield from lines
    if rest:
        yield rest


def wide_line(lines: list[str]) -> int | None:
    """The first line of samples, if it has more of them than a table has columns."""
    for number, line in enumerate(lines[:MAX_TITLE_LINES]):
        if len(line) > 2 * MAX_CHANNELS and not line.startswith(("#", "%")):
            cells = re.split(r"[\s;,]+", line)
            is_wide = len(cells) > 2 * MAX_CHANNELS + 2 or (
                len(cells) > MAX_CHANNELS and not any(lines[number + 1 :])
            )
            return (
                number
                if is_wide and sum(bool(_SAMPLES_LINE.match(cell)) for cell in cells) > len(cells) / 2
                else None
            )
        if _SAMPLES_LINE.match(line):
            break
    return None


def first_text(path: Path, errors: str = OR_CP1252) -> str:
    with suppress(InputError, *DAMAGE), unpacked(path) as stream:
        raw = stream.read(_STEP)
        return codecs.getincrementaldecoder(encoding_of(raw))(errors).decode(raw)
    return ""


def is_text(path: Path) -> bool:
    head = first_text(path)
    has_lines = "\n" in head.replace("\r", "\n") or wide_line([head]) is not None
    return has_lines and not re.search("[\0-\x08]", head.rstrip("\0"))


def is_unicode(path: Path) -> bool:
    return "\ufffd" not in first_text(path, "replace")


def looks_like_samples(path: Path) -> bool:
    """Whether the file begins with many rows of numbers, perhaps below a preamble."""
    lines = [line for line in first_text(path).splitlines() if line.strip()]
    count = sum(bool(_SAMPLES_LINE.match(line)) for line in lines)
    return (count >= max(_MIN_SAMPLE_LINES, len(lines) / 2) or wide_line(lines) is not None) and is_text(path)
