"""The estimates of a finished run."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd


def _listed(choice: Any) -> list[Any]:
    if choice is None:
        return []
    return list(choice) if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]


def read_estimates(
    out: str | PathLike[str],
    segment: str | Iterable[str] | None = None,
    noise: str | Iterable[str] | None = None,
    level: float | Iterable[float] | None = None,
    method: str | Iterable[str] | None = None,
) -> pd.DataFrame:
    """Read what each method and yardstick gave in each scored epoch of a run.

    Parameters
    ----------
    out : str or path
        The results folder of `pulsefuse run`, with its work files.
    segment, noise, level, method : one value or several, optional
        Which rows to read, as the table `errors` names them. The default is all.

    Returns
    -------
    DataFrame
        A row for each 10 s epoch of the noisy blocks: `segment_id`, `noise`, `level`, `method`, `source`,
        `variable`, `time_s` (the epoch's start in its segment), `value`, and the references `raw` and
        `paper`. Then `truth` for a simulated patient, and the interval from `low` to `high`, or NaN.

    Notes
    -----
    The tables `errors` and `yardstick_errors` can be recomputed from these rows. Only the chosen rows are
    held in memory. For all the rows of a large run, use ``pulsefuse export OUT --estimates``.

    Examples
    --------
    >>> import pulsefuse
    >>> rows = pulsefuse.read_estimates("results", noise="square", method="KF")  # doctest: +SKIP
    >>> (rows["value"] - rows["raw"]).pow(2).groupby(rows["variable"]).mean() ** 0.5  # doctest: +SKIP
    """
    # DuckDB and Arrow are slow to import, and no other call needs them.
    from workflow_lib.outputs.provenance.estimates import COLUMNS, estimate_tables
    from workflow_lib.outputs.provenance.results import Results

    tables = list(estimate_tables(Results(Path(out)), *map(_listed, (segment, noise, level, method))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(COLUMNS))
