"""Measurements as stored series, named (level, kind, source, series).

A corrupted condition stores only the series that differ from the clean signal's.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import Source
from workflow_lib.outputs.store.series import Series, rounded


def to_series(level: float, sources: Iterable[Source], clean: Series) -> Series:
    series = {}
    for source in sources:
        for name, values in source.series.items():
            values, same = rounded(values), clean.get((0, source.kind, source.name, name))
            if same is None or not np.array_equal(values.view(np.uint32), same.view(np.uint32)):
                series[level, source.kind, source.name, name] = values
    return series


def to_sources(level: float, series: Series, clean: Series) -> tuple[Source, ...]:
    sources: dict[tuple[str, str], dict[str, Floats]] = defaultdict(dict)
    for stored, wanted_level in ((clean, 0), (series, level)):
        for (stored_level, kind, source, name), values in stored.items():
            if stored_level == wanted_level:
                sources[kind, source][name] = values
    return tuple(Source(source, kind, own) for (kind, source), own in sources.items())
