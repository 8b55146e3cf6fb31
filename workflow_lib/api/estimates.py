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
    segment : str or list of str, optional
        A `segment_id` of the table `segments`. For this and the next three, the default is all.
    noise : str or list of str, optional
        An artifact or a noise, such as "square" or "em".
    level : float or list of float, optional
        The duty in %, or the signal-to-noise ratio in dB.
    method : str or list of str, optional
        A method or a yardstick, such as "KF" or "BLIND".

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
