"""Finding the names of a table's columns, and the line on which its samples begin."""

import re
from dataclasses import dataclass, replace

from workflow_lib.core.text import DELIMITERS, MAX_TITLE_LINES, clean_cell
from workflow_lib.inputs.records.channels import is_channel, is_units
from workflow_lib.inputs.records.clock import DATE
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.tables.cells import SPACES, is_clock, is_missing, is_number, split_line
from workflow_lib.inputs.records.tables.preamble import bare, keyed, stated_channels, stated_rate
from workflow_lib.inputs.records.tables.times import is_time_label, time_units_of

SAMPLE_ROWS = 500
Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Header:
    """The lines before `line` are the preamble. Of several readings, the highest `score` is taken."""

    score: tuple[int, bool, int]
    delimiter: str
    labels: list[str]
    units: list[str]
    line: int
    first_line: int


def find_header(lines: list[str], settings: ReadSettings) -> Header | None:
    listed, found = stated_channels(lines[:MAX_TITLE_LINES]), []
    for delimiter in (*DELIMITERS, SPACES):
        rows = [(i, cells) for i, line in enumerate(lines) if (cells := cells_of(line, delimiter))]
        readings = [_named_row(lines, rows, delimiter, settings), _without_names(rows, delimiter)]
        found += [*readings, listed and _from_preamble(rows, delimiter, *listed, settings)]
    return max(filter(None, found), key=lambda header: header.score, default=None)


def described_header(lines: list[str], names: list[str], units: list[str], after: int) -> Header | None:
    """For columns that are all named elsewhere; None if the rows are not of that width, or have names."""
    line = next((at for at in range(after, len(lines)) if lines[at].strip()[:1] not in "#%"), len(lines))
    for delimiter in (*DELIMITERS, SPACES) if names and line < len(lines) else ():
        rows = [cells_of(each, delimiter) for each in lines[line : line + 20] if not each.startswith("#")]
        if max(map(len, rows)) == len(names) and all(_is_value(cell) or is_missing(cell) for cell in rows[0]):
            return Header((0, True, len(names)), delimiter, names, units, line, line)
    return None


def cells_of(line: str, delimiter: str) -> list[str]:
    cells = [clean_cell(cell) for cell in split_line(line, delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_clock(cell)


def _known(labels: list[str], settings: ReadSettings) -> list[int]:
    return [i for i, label in enumerate(labels) if is_channel(label, settings) or is_time_label(label)]


def _named_row(lines: list[str], rows: Rows, delimiter: str, settings: ReadSettings) -> Header | None:
    """Of the rows of names that have values below them, the one with the most known names."""
    best = None
    for at, (line, labels) in enumerate(rows):
        if line > MAX_TITLE_LINES:
            break
        # numpy.savetxt writes the header as a comment.
        labels = (
            cells_of(lines[line].lstrip("#% "), delimiter) if labels[0].startswith(("#", "%")) else labels
        )
        known = _known(labels, settings)
        if (len(known) < 2 and any(map(_is_value, labels))) or not labels or labels[0].endswith(("=", ":")):
            continue
        if not known and (keyed(lines[line]) or stated_rate([bare(lines[line])])):
            continue
        below = [row for row in rows[at + 1 : at + 12] if not row[1][0].startswith("#")]
        units, first_line = [], line + 1
        if below and _is_units_row(below[0][1]):
            first_line = below[0][0] + 1
            units = [cell.strip("()[]") for cell in below.pop(0)[1]]
        # A record may begin with a gap that outlasts the lines looked at.
        if not (_is_data(below[0][1], known) if below else known and len(lines) - line > SAMPLE_ROWS):
            continue
        if _has_row_names(below, labels, delimiter):
            counts = below[0][1][0].isdigit() and below[1][1][0].isdigit()
            has_time = counts or any(map(is_time_label, labels))
            labels, units = ["" if has_time else "time", *labels], ["", *units]
        fits = all(len(cells) <= len(labels) for _, cells in below)
        if delimiter == SPACES and not (below and len(below[0][1]) == len(labels)):
            continue
        header = Header((len(known), fits, len(labels)), delimiter, labels, units, line, first_line)
        best = header if best is None or header.score > best.score else best
    return best


def _has_row_names(below: Rows, labels: list[str], delimiter: str) -> bool:
    """R leaves the first column out of the header. A number split at its decimal comma would repeat there."""
    firsts = [cells[0] for _, cells in below]
    if (
        len(below) < 5
        or any(len(cells) != len(labels) + 1 for _, cells in below)
        or not all(map(_is_value, firsts))
    ):
        return False
    # Under a time column, text at a row's end is a list of alarms or a comment.
    if is_time_label(labels[0]) and not all(_is_value(row[-1]) or is_missing(row[-1]) for _, row in below):
        return False
    if delimiter == "," and all(map(str.isdigit, firsts)):
        return list(map(int, firsts)) == list(range(int(firsts[0]), int(firsts[0]) + len(firsts)))
    return len(set(firsts)) == len(firsts)


def _without_names(rows: Rows, delimiter: str) -> Header | None:
    """Values from the first line on, or below nothing but comments and keyed lines."""
    for at, (line, cells) in enumerate(rows[:MAX_TITLE_LINES]):
        if all(_is_value(cell) or is_missing(cell) for cell in cells):
            labels = [f"column{i + 1}" for i in range(max(len(cells) for _, cells in rows[at:]))]
            # A lone comma may be a decimal mark, but not beside a point or a clock.
            is_sure = delimiter != "," or any("." in cell or ":" in cell for cell in cells)
            return Header((0, is_sure, len(labels)), delimiter, labels, [], line, line)
        if not (cells[0].startswith(("#", "%")) or keyed(delimiter.join(cells))):
            break
    return None


def _from_preamble(
    rows: Rows, delimiter: str, names: list[str], units: list[str], after: int, settings: ReadSettings
) -> Header | None:
    """The preamble's channels are the last columns. Any before them hold the time."""
    rows = [row for row in rows if row[0] >= after and not row[1][0].startswith("#")]
    rows = [(line, cells) for line, cells in rows if not keyed(delimiter.join(cells))]
    time_units = ""
    if rows and re.fullmatch(r"CH ?\d+", rows[0][1][-1]):
        time_units = rows.pop(0)[1][0]
        if rows and all(re.fullmatch(r"(\d+( samples)?)?", cell) for cell in rows[0][1]):
            rows.pop(0)  # AcqKnowledge counts each channel's samples
    if not rows or not any(map(_is_value, rows[0][1])):
        return None
    width = max(sum(not cell.startswith("#") for cell in cells) for _, cells in rows[:10])
    leading = [[], ["time"], ["date", "time"]][width - len(names)] if 0 <= width - len(names) <= 2 else None
    first = rows[0][1][0]
    if leading is None or not (re.fullmatch(DATE, first) if len(leading) == 2 else _is_value(first or "0")):
        return None
    labels, units = [*leading, *names], [time_units] * len(leading) + units
    header = Header((len(_known(labels, settings)), True, width), delimiter, labels, units, *[rows[0][0]] * 2)
    is_split = delimiter == "," and leading and first == rows[min(1, len(rows) - 1)][1][0]
    return replace(header, score=(header.score[0] - bool(is_split), not is_split, width + 1))


def _is_units_row(cells: list[str]) -> bool:
    named = any(is_units(cell) or time_units_of("", cell) or "hh:mm" in cell.lower() for cell in cells)
    return named and not any(map(_is_value, cells))


def _is_data(cells: list[str], known: list[int]) -> bool:
    return any(map(_is_value, cells)) or all(is_missing(cells[i]) for i in known or [0] if i < len(cells))
