"""What a file says about its signals, in attributes, comments or JSON, gathered so that it is found alike."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import column_key, read_text
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.arrays.variables import MAX_VARIABLES, Variables, Where
from workflow_lib.inputs.records.channels import is_unnamed
from workflow_lib.inputs.records.sidecars import sidecars_of
from workflow_lib.inputs.records.tables.preamble import bare, keyed
from workflow_lib.inputs.records.tables.times import SECONDS_PER_UNIT, time_units_of

_RATE_KEYS = (
    *("fs", "fshz", "sr", "srate", "sfreq", "sf", "fsample", "samplerate", "samplingrate", "samplingratehz"),
    *("samplefreq", "samplingfreq", "samplefrequency", "samplingfrequency", "samplespersecond"),
)
# These may be anything's, so they count only where no other key is found.
_VAGUE_RATE_KEYS = ("frequency", "freq", "rate", "hz")
_INTERVAL_KEYS = ("isi", "dt", "ts", "interval", "sampleinterval", "samplinginterval", "samplingperiod")
UNIT_KEYS = ("units", "unit", "uom")
START_KEYS = (
    "timeorigin",
    "starttime",
    "startdatetime",
    "start",
    "recordingstart",
    "datetime",
    "basedatetime",
)
_LISTS_OF_CHANNELS = ("columns", "channels", "signals")
_MAX_DEPTH = 16
# Without a point, a comma between digits is a decimal mark.
_NEXT_VALUE = r"\t|;|,(?!\d)"
# Between the statements of `fs=125 scale=0.5` or `scale: 0.5, offset: 0`.
_NEXT_STATEMENT = re.compile(r"(?:[,;]\s*|(?<=\d)\s+)(?=[^\W\d][\w ]*[:=])")


class Column(NamedTuple):
    """A signal called `name`: number `place` `among` those that the variable at `where` holds."""

    where: Where
    name: str
    place: int = 0
    among: int = 1


class Statement(NamedTuple):
    """`is_own` if it can be about no other signal."""

    key: str
    text: str
    is_own: bool


def statements(variables: Variables, column: Column, keys: tuple[str, ...]) -> Iterator[Statement]:
    """What has one of these keys and could be about the column, the nearest first."""
    named = [((*column.where, column.name), True), (column.where, column.among == 1), ((column.name,), True)]
    if len(column.where) > 1 and is_unnamed(column.where[-1]) and column.among == 1:  # `ABP.data`, `ABP.fs`
        named.append((column.where[:-1], True))
    found = [(pair, is_own) for where, is_own in named for pair in variables.own_attributes(where, keys)]
    for (key, value), is_own in [*found, *((pair, False) for pair in variables.about(column.where, keys))]:
        if not isinstance(value, list) and np.prod(value.shape) > limits.MAX_CHANNELS:
            continue
        texts = value if isinstance(value, list) else list(map(str, np.ravel(value[()]).tolist()))
        if len(texts) == 1 and column.among > 1:
            texts = re.split(_NEXT_VALUE if "." not in texts[0] else "[\t;,]", texts[0].strip("\t []"))
        if len(texts) == 1:
            yield Statement(key, texts[0].strip(), is_own)
        elif column.among > 1 and len(texts) - column.among in (0, 1):  # times may come first
            yield Statement(key, texts[column.place - column.among].strip(), True)


def stated_rate_hz(variables: Variables, column: Column) -> tuple[float | None, bool]:
    """With whether it is stated for this signal alone."""

    def numbers(keys: tuple[str, ...]) -> Iterator[tuple[Statement, float]]:
        for statement in statements(variables, column, keys):
            with suppress(ValueError):
                if (number := float(statement.text.casefold().removesuffix("hz"))) > 0:
                    yield statement, number

    for statement, rate_hz in numbers(_RATE_KEYS):
        return rate_hz, statement.is_own
    for statement, step in numbers(_INTERVAL_KEYS):
        (units,) = variables.texts(column.where, (f"{statement.key}units", f"{statement.key}unit"), 1) or [""]
        unit_s = SECONDS_PER_UNIT.get(time_units_of("", units))
        # Without units, only a step that is too short for milliseconds is sure.
        if unit_s or step <= 1 / limits.MIN_WAVEFORM_FS_HZ:
            return float(f"{1 / (step * (unit_s or 1)):.9g}"), statement.is_own
    return next(((rate_hz, each.is_own) for each, rate_hz in numbers(_VAGUE_RATE_KEYS)), (None, False))


def json_object(text: str) -> dict[str, Any]:
    """Empty if the text is none."""
    with suppress(ValueError, RecursionError):
        return json.loads(text) if text.lstrip().startswith("{") else {}
    return {}


def add_described(variables: Variables, where: Where, described: dict[Any, Any]) -> None:
    """Add nested dicts and lists as texts. What the file itself has under a name stays."""
    for key, value in described.items() if len(where) < _MAX_DEPTH else ():
        here, listed = (*where, str(key)), value if isinstance(value, list | tuple) else [value]
        if column_key(here[-1]) in _LISTS_OF_CHANNELS and all(isinstance(each, dict) for each in listed):
            named = (
                {each.get("name", each.get("label")): each for each in listed} if listed is value else value
            )
            add_described(variables, where, named)
            listed = list(named)
        elif isinstance(value, dict):
            add_described(variables, here, value)
            continue
        has_room = len(variables) < MAX_VARIABLES / 2 and len(listed) <= limits.MAX_CHANNELS
        if has_room and value is not None and here not in variables:
            variables.add(here, [str(each) for each in listed])


def add_json(variables: Variables, path: Path | None) -> None:
    """Unfold the texts that are JSON, such as CCDEF's `.meta`, and then the sidecars of the file."""
    for where, value in list(variables.items()):
        if isinstance(value, list) and len(value) == 1:
            add_described(variables, where[:-1], json_object(value[0]))
    for sidecar in sidecars_of(path) if path else ():
        try:
            described = json.loads(read_text(sidecar, limits.MAX_HEADER_BYTES))
        except json.JSONDecodeError as error:
            raise InputError(f"{sidecar}: describes {variables.origin}, but is not JSON: {error}") from error
        add_described(variables, (), described if isinstance(described, dict) else {})


def described_by_titles(path: Path, titles: Iterable[str]) -> Variables:
    """From the lines above a table's samples, and its sidecars."""
    variables = Variables(str(path))
    for number, title in enumerate(map(bare, titles)):
        if described := json_object(title):
            add_described(variables, (), described)
            continue
        # As in `ABP: scale=0.5, offset=0`.
        owned = re.fullmatch(r"([^:=]+):\s*([^\W\d][\w ]*=.*)", title)
        owner, rest = owned.groups() if owned else ("", title)
        for part in _NEXT_STATEMENT.split(rest):
            if pair := keyed(part) or keyed(re.sub(r"[,;\t]", ":", part, count=1)):
                add_described(variables, (), {owner + pair[0]: bare(pair[1])})
        variables.add((f"line {number}",), [title])
    add_json(variables, path)
    return variables
