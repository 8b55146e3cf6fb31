"""Text with all of a channel's samples on one line, read as if each such line were a column."""

import re
from collections.abc import Iterator
from contextlib import closing
from itertools import zip_longest
from pathlib import Path

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.limits import MAX_LINE_CHARACTERS
from workflow_lib.inputs.records.tables.cells import is_missing, is_number
from workflow_lib.inputs.records.tables.lines import Lines, decoded_texts, first_text, wide_line

_MAX_ROWS = 16


def transposed_lines(path: Path, encoding: str) -> Lines | None:
    """None unless the file's first line of samples is wider than any table."""
    head = first_text(path).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    first = wide_line(head)
    return None if first is None else _lines(path, encoding, head[:first], head[first])


def _lines(path: Path, encoding: str, titles: list[str], sample: str) -> Lines:
    # Beside semicolons or blanks, a comma within a number is its decimal mark.
    is_spaced = len(sample.split()) > 2 * sample.count(", ") + 10
    delimiter = next((each for each in "\t;" if each in sample), r"\s+" if is_spaced else ",")
    numbers = _filled_lines(path, encoding, len(titles))
    yield from titles
    columns = [_cells(path, encoding, number, delimiter) for number in numbers]
    try:
        for row, cells in enumerate(zip_longest(*columns, fillvalue="")):
            if not row and all(is_number(cell) or is_missing(cell) for cell in cells):
                yield "\t".join(f"column{number + 1}" for number in range(len(cells)))
            yield "\t".join(cells)
    finally:
        for column in columns:
            column.close()


def _pieces(path: Path, encoding: str) -> Iterator[tuple[int, str]]:
    """The text in pieces, each with the number of its line."""
    number = 0
    with closing(decoded_texts(path, encoding)) as texts:
        for text in texts:
            yield from enumerate(pieces := text.split("\n"), number)
            number += len(pieces) - 1


def _filled_lines(path: Path, encoding: str, first: int) -> list[int]:
    numbers = set()
    for number, piece in _pieces(path, encoding):
        if number >= first and piece.strip():
            numbers.add(number)
        if len(numbers) > _MAX_ROWS:
            raise InputError(
                f"{path}: holds more than {_MAX_ROWS} long rows, as beats or epochs are stored; "
                "a recording has a column or a row for each channel"
            )
    return sorted(numbers)


def _cells(path: Path, encoding: str, line: int, delimiter: str) -> Lines:
    rest = ""
    for number, piece in _pieces(path, encoding):
        if number > line:
            break
        if number == line:
            *cells, rest = re.split(delimiter, (rest + piece).lstrip(" ["))
            if len(rest) > MAX_LINE_CHARACTERS:
                raise InputError(f"{path}: a cell exceeds the limit of {MAX_LINE_CHARACTERS} characters")
            yield from (cell.strip(" []") for cell in cells)
    if rest.strip(" ]"):
        yield rest.strip(" []")
