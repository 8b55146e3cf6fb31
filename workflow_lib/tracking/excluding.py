"""Leaving out the stretches that a user has marked: their samples count as gaps, and give no values."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from workflow_lib.core.errors import ExclusionError
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Bools, CuffReadings, Floats
from workflow_lib.core.sources import PRESSURES, VARIABLES
from workflow_lib.core.text import some_of
from workflow_lib.inputs.records.channels import same_name
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.inputs.records.registry import stem_of
from workflow_lib.inputs.user_tables.exclusions import in_order, notes_on_tables, read_exclusions
from workflow_lib.tracking.finishing import blanked
from workflow_lib.tracking.reasons import EXCLUDED


def rows_for(recording: Recording, table: str | None, notes: list[str]) -> list[Row]:
    """Of a record that is tracked alone. A cohort's table names it by the end of its path."""
    if not table:
        return []
    origin = Path(recording.source.origin).absolute()
    path = origin.with_name(stem_of(origin)).as_posix()
    rows = read_exclusions(table)
    rows = [row for row in rows if row["record"] == recording.name or path.endswith(f"/{row['record']}")]
    if not rows:
        notes.append(f"{Path(table).name} has no row for {recording.name}, so nothing is excluded.")
    notes += notes_on_tables(recording.name, rows)
    return in_order(rows)


def _covered(time_s: Floats, stretches_s: Iterable[tuple[float, float]]) -> Bools:
    """Whether each second is touched by a stretch."""
    covered = np.zeros(len(time_s), bool)
    for start_s, stop_s in stretches_s:
        covered |= (time_s >= math.floor(start_s)) & (time_s < stop_s)
    return covered


class Exclusions:
    def __init__(self, recording: Recording, rows: Sequence[Row]) -> None:
        self._channels = (*recording.channels, *recording.pulse_channels)
        self._stretches_s: dict[str, list[tuple[float, float]]] = {each.name: [] for each in self._channels}
        self._whole_s = [(row["start_s"], row["stop_s"]) for row in rows if not row["channel"]]
        for row in rows:
            names = [name for name in self._stretches_s if same_name(name, row["channel"] or name)]
            if not names:
                raise ExclusionError(
                    f"{recording.name}: exclude names the channel {row['channel']}, "
                    f"but those in use are {some_of(self._stretches_s, 20)}"
                )
            if row["start_s"] >= recording.duration_s:
                raise ExclusionError(
                    f"{recording.name}: an exclusion begins at {row['start_s']:g} s, "
                    f"but the record ends at {recording.duration_s} s"
                )
            for name in names:
                self._stretches_s[name].append((row["start_s"], min(row["stop_s"], recording.duration_s)))
        self.recording = recording.without(self._stretches_s)

    @property
    def cuff(self) -> CuffReadings | None:
        if (cuff := self.recording.cuff) is None:
            return None
        kept = ~_covered(cuff.time_s, self._whole_s)
        return CuffReadings(cuff.time_s[kept], cuff.sbp_mmhg[kept], cuff.mbp_mmhg[kept], cuff.dbp_mmhg[kept])

    def _in_all(self, names: list[str], time_s: Floats) -> Bools:
        each = [_covered(time_s, self._stretches_s[name]) for name in names]
        return np.all(each, axis=0) if each else np.zeros(len(time_s), bool)

    def applied(self, vitals: pd.DataFrame) -> pd.DataFrame:
        """The methods would carry a value through these seconds, as through any gap."""
        time_s, lines = (
            vitals["time_s"].to_numpy(),
            [each.name for each in self._channels if each.kind == "abp"],
        )
        vitals = blanked(vitals, self._in_all(lines, time_s), PRESSURES, EXCLUDED)
        return blanked(vitals, self._in_all(list(self._stretches_s), time_s), VARIABLES, EXCLUDED)
