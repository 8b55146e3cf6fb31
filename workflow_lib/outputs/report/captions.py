"""The report's words, some of which Snakemake's own report shows too."""

from functools import cache
from typing import Any

from workflow_lib.core.paths import REPORTS
from workflow_lib.core.shipped_yaml import read_yaml


@cache
def words() -> dict[str, Any]:
    return read_yaml(REPORTS / "captions.yaml")


@cache
def page_layout() -> dict[str, list[dict[str, Any]]]:
    return read_yaml(REPORTS / "layout.yaml")


def figure_captions() -> dict[str, str]:
    """By the name of the figure's file."""
    return words()["figures"]


def heading(name: str) -> str:
    """A column's or a variable's name, for readers."""
    plain = name.replace("_percent", ", %").removesuffix("_s") + (", s" if name.endswith("_s") else "")
    return words()["names"].get(name, plain if name.isupper() else plain.replace("_", " "))


def in_words(name: Any) -> Any:
    """An artifact, a noise, or both of a condition such as em+square. Anything else stays as it is."""
    titles, parts = words()["artifacts"], str(name).split("+")
    if not all(part in titles for part in parts):
        return name
    return " and ".join(titles[part] for part in parts).capitalize()
