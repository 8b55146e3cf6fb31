"""The 95 % interval of each point of the figures of errors."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from duckdb import DuckDBPyConnection

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats
from workflow_lib.outputs.report.intervals import interval, rounded_figure
from workflow_lib.outputs.report.scorecard.resampling import Pool
from workflow_lib.outputs.report.sums import define_sums

_KEYS = ("noise", "method", "source", "variable", "x")
# By what the error is drawn against: from its sums' ratio to the error.
_SCALES: dict[str, Callable[[Floats], Floats]] = {"duty": np.sqrt, "quality": np.sqrt, "snr": np.positive}


def figure_intervals(database: DuckDBPyConnection, resamples: int, seed: int) -> list[Row]:
    define_sums(database, "figures")
    found = []
    for figure, scale in _SCALES.items():
        sums = database.execute(f"FROM _sums_of_{figure} ORDER BY ALL").fetchall()
        pool = Pool(sums, resamples, seed)
        for keys, people in Counter(row[1:-2] for row in sums).items():
            draws = scale(pool.ratio(*keys))
            _, low, high = rounded_figure(draws, interval(draws, people, least=0))
            found.append({"figure": figure, **dict(zip(_KEYS, keys, strict=True)), "low": low, "high": high})
    return found
