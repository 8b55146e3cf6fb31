"""CSV files in which text stays text when a spreadsheet opens them."""

from pathlib import Path

import pandas as pd

from workflow_lib.core.files import atomic

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def _as_text(cell: object) -> object:
    is_formula = isinstance(cell, str) and (cell.startswith(_FORMULA_STARTS) or cell.lstrip()[:1] == "=")
    return f"'{cell}" if is_formula else cell


def append_csv(path: Path, table: pd.DataFrame) -> None:
    """A new file begins with the columns' names. Text that would be run as a formula gets an apostrophe."""
    texts = {name: table[name].map(_as_text) for name in table if table[name].dtype.kind not in "biufM"}
    table.assign(**texts).to_csv(
        path, mode="a", header=not path.exists(), index=False, lineterminator="\n", errors="backslashreplace"
    )


def write_csv(path: Path, table: pd.DataFrame) -> None:
    with atomic(path) as partial:
        append_csv(partial, table)
