"""The events of a table of vitals, as stretches of time."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd


class Episode(NamedTuple):
    start_s: int
    stop_s: int
    name: str


def event_episodes(vitals: pd.DataFrame) -> list[Episode]:
    """In time order. A table without the column, as an earlier release's, has none."""
    if "event" not in vitals:
        return []
    named = vitals.loc[vitals["event"].notna() & (vitals["event"] != ""), ["time_s", "event"]]
    return joined(
        Episode(time_s, time_s + 1, str(name).replace("_", " "))
        for time_s, name in zip(named["time_s"].to_numpy(np.int64).tolist(), named["event"], strict=True)
    )


def joined(episodes: Iterable[Episode]) -> list[Episode]:
    """In time order, with those of one name that touch or overlap as one."""
    whole: list[Episode] = []
    for each in sorted(episodes):
        if whole and whole[-1].name == each.name and each.start_s <= whole[-1].stop_s:
            whole[-1] = whole[-1]._replace(stop_s=max(each.stop_s, whole[-1].stop_s))
        else:
            whole.append(each)
    return whole


def longest(episodes: Iterable[Episode], count: int) -> list[Episode]:
    """In time order."""
    return sorted(sorted(episodes, key=lambda each: each.start_s - each.stop_s)[:count])
