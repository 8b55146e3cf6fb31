"""Each method's description and look, from reports/methods.yaml."""

import zlib
from functools import cache

from workflow_lib.core.paths import REPORTS
from workflow_lib.core.rows import Row
from workflow_lib.core.shipped_yaml import read_yaml

_OTHER_COLOURS = ("#332288", "#882255", "#661100", "#aa4499", "#222222")
_OTHER_MARKERS = "XDhp>"


@cache
def described() -> dict[str, Row]:
    return read_yaml(REPORTS / "methods.yaml")


def about(method: str) -> Row:
    """A method that is not listed gets its look from its name, so that it too is the same on all pages."""
    number = zlib.crc32(method.encode(errors="replace"))
    return described().get(method) or {
        "text": "A method added to this run.",
        "colour": _OTHER_COLOURS[number % len(_OTHER_COLOURS)],
        "marker": _OTHER_MARKERS[number % len(_OTHER_MARKERS)],
        "dash": [6, 2, 1, 2],
    }
