"""Tables whose columns are named elsewhere than in a row above them."""

from pathlib import Path
from typing import NamedTuple

from workflow_lib.core.text import DELIMITERS, MAX_TITLE_LINES
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.channels import is_units, kind_by_name
from workflow_lib.inputs.records.clock import parse_stamp
from workflow_lib.inputs.records.described import (
    START_KEYS,
    Column,
    described_by_titles,
    json_object,
    stated_rate_hz,
    statements,
)
from workflow_lib.inputs.records.tables.cells import is_number
from workflow_lib.inputs.records.tables.header import cells_of
from workflow_lib.inputs.records.tables.preamble import bare
from workflow_lib.inputs.records.tables.rate import clock_of

# The ECG sensors of BITalino and biosignalsplux span about this with their whole range.
_OPENSIGNALS_ECG_MV = 3.0


class Description(NamedTuple):
    """The samples begin at line `after`. `titles` say the rest as a preamble would."""

    names: list[str]
    units: list[str]
    after: int
    titles: list[str]


def describe(path: Path, lines: list[str]) -> Description:
    lines = lines[:MAX_TITLE_LINES]
    return _opensignals(lines) or _empatica(lines) or _keys_and_values(lines) or _by_json(path, lines)


def _by_json(path: Path, lines: list[str]) -> Description:
    """In a comment or, as BIDS has it, in a sidecar."""
    comments = [line for line in lines if json_object(bare(line))]
    variables, whole = described_by_titles(path, comments), Column(("",), "")
    titles = [f"start: {each.text}" for each in statements(variables, whole, START_KEYS)][:1]
    if rate_hz := stated_rate_hz(variables, whole)[0]:
        titles.append(f"sampling rate: {rate_hz} Hz")
    listed = variables.about(whole.where, ("columns", "channels", "labels", "channelnames", "signals"))
    names: list[str] = next((each for _, each in listed if not "".join(each).isdigit()), [])
    return Description(names, [""] * len(names), 0, titles)


def _opensignals(lines: list[str]) -> Description | None:
    """Its second line has each device's columns, the last of which are its sensors."""
    if len(lines) < 2 or "opensignals" not in lines[0].casefold():
        return None
    devices = sorted(json_object(bare(lines[1])).values(), key=lambda device: device.get("position", 0))
    names = list[str]()
    titles = []
    for device in devices:
        sensors = device.get("sensor", [])
        # DI is its digital input, and not the lead.
        columns = ["digital input" if name == "DI" else name for name in device.get("column", [])]
        if not columns:
            width = len(next((line for line in lines if line.strip() and line[0] != "#"), "").split())
            others = range(1, width // len(devices) - len(sensors) + 1)
            columns = [*(f"digital input {number}" for number in others), *sensors]
        labels, bits = device.get("label", columns), device.get("resolution", [])
        for back in range(-min(len(sensors), len(labels)), 0):
            # A sensor's type may be RAW or a custom one, which its label then names.
            name = columns[back] = next(filter(kind_by_name, (sensors[back], labels[back])), labels[back])
            if kind_by_name(name) == "ecg" and len(bits) >= -back and not device.get("convertedValues"):
                titles += [f"{name} scale: {_OPENSIGNALS_ECG_MV / 2 ** bits[back]} mV/count"]
                titles += [f"{name} offset: {-_OPENSIGNALS_ECG_MV / 2}"]
        names += columns
    if devices and "time" in devices[0]:
        titles.append(f"start: {devices[0].get('date', '')} {devices[0]['time']}")
    return Description(names, [""] * len(names), 0, titles) if names else None


def _empatica(lines: list[str]) -> Description | None:
    """One column, which begins with the start and the rate."""
    first = [line.strip() for line in lines[:3]]
    if len(first) < 3 or not all(is_number(line, ".") and "," not in line for line in first[1:]):
        return None
    is_start = parse_stamp(first[0]) or (
        first[0].replace(".", "", 1).isdigit() and clock_of(float(first[0]), "s")
    )
    if not (is_start and first[1].replace(".", "", 1).isdigit() and 0 < float(first[1]) <= limits.MAX_FS_HZ):
        return None
    return Description(["column1"], [""], 2, [f"start: {first[0]}", f"sampling rate: {first[1]} Hz"])


def _keys_and_values(lines: list[str]) -> Description | None:
    """As watches write an ECG: `Lead,Lead I` and the like, in any language, and then one column."""
    after = next((at for at, line in enumerate(lines) if is_number(line.strip(",; "))), 0)
    rows = (max((cells_of(line, each) for each in DELIMITERS), key=len) for line in lines[:after])
    pairs = [(cells[0], ",".join(cells[1:])) for cells in rows if len(cells) > 1]
    values = [value.removeprefix(f"{key} ") for key, value in pairs if not kind_by_name(key)]
    name, units = (next(filter(test, values), "") for test in (kind_by_name, is_units))
    # Right below a row of names, `0,1` is two columns.
    is_one_column = not lines[after - 1].strip(",; ") or "," not in "".join(lines[after:]) if after else False
    if not (name and len(pairs) > 1 and is_one_column):
        return None
    return Description([name], [units], after, [f"{key}: {value}" for key, value in pairs])
