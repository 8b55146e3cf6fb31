"""CSV files in which text stays text when a spreadsheet opens them."""

from pathlib import Path

import numpy as np
import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def _as_text(cell: object) -> object:
    is_formula = isinstance(cell, str) and (cell.startswith(_FORMULA_STARTS) or cell.lstrip()[:1] == "=")
    return f"'{cell}" if is_formula else cell


def _as_cells(column: pd.Series) -> pd.Series:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "f":
        # Printing floats is most of the work, and rounded values repeat. By their bits, -0.0 is not 0.0.
        codes, bits = pd.factorize(column.to_numpy().view(f"i{column.dtype.itemsize}"))
        values = bits.view(column.dtype)
        texts = np.where(np.isnan(values), "", values.astype(str)).astype(object)
        return pd.Series(texts[codes], column.index, object)
    return column if column.dtype.kind in "biufM" else column.map(_as_text)


def append_csv(path: Path, table: pd.DataFrame) -> None:
    """A new file begins with the columns' names. Text that would be run as a formula gets an apostrophe."""
    table.assign(**{name: _as_cells(table[name]) for name in table}).to_csv(
        path, mode="a", header=not path.exists(), index=False, lineterminator="\n", errors="backslashreplace"
    )
