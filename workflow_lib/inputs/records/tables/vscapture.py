"""VSCapture's files: a time stamp and a sample on each line, and the channel in the file's name."""

import re
from contextlib import closing
from itertools import chain, islice, pairwise
from pathlib import Path

from workflow_lib.inputs.records.tables.header import SAMPLE_ROWS
from workflow_lib.inputs.records.tables.lines import Lines

_SPLIT_SAMPLE = re.compile(r"(.*:\d\d[^,]*,(-?\d+)),(\d+(?:E-\d+)?),?")


def is_wave_export(path: Path) -> bool:
    return "waveexport" in path.name.casefold()


def with_decimal_points(lines: Lines) -> Lines:
    """Where the computer has decimal commas, they split each sample into two cells."""
    with closing(lines):
        # A line may lie flat for a while before it shows anything.
        first = list(islice(lines, 100 * SAMPLE_ROWS))
        wholes = [int(found[2]) for line in first if (found := _SPLIT_SAMPLE.fullmatch(line))]
        # Another version has a count of ticks there, which is large and only rises.
        is_split = (
            any(later <= earlier < 1000 for earlier, later in pairwise(wholes)) and max(wholes) < 10_000
        )
        yield from map(with_point if is_split else str, chain(first, lines))


def with_point(line: str) -> str:
    return f"{found[1]}.{found[3]}," if (found := _SPLIT_SAMPLE.fullmatch(line)) else line
