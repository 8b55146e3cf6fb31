"""The per-second values on the page of `track`, gathered in bins whose number is bounded."""

import math
from collections import defaultdict
from typing import Any, Self

import numpy as np
import pandas as pd

from workflow_lib.core.signals import Floats, Ints
from workflow_lib.outputs.report.methods import about
from workflow_lib.outputs.report.track_events import Episode, event_episodes, joined
from workflow_lib.outputs.report.track_series import binned, series

VALUE_POINTS = 12 * 3600
VALUE_STEP = 0.1
QUALITY_STEP = 0.01
VARIABLES = {
    "hr": ("Heart rate", "bpm"),
    "sbp": ("Systolic pressure", "mmHg"),
    "mbp": ("Mean pressure", "mmHg"),
    "dbp": ("Diastolic pressure", "mmHg"),
}
QUALITIES = {"psi": "ABP quality ψ", "ecg_sqi": "ECG SQI"}
# Columns of names, each with its key in the page's data.
LABELS = {"artifact": "artifacts"}
_ANY_METHOD = ""
_TRUSTS = ("trusted", "hr_trusted", "bp_trusted", "mbp_trusted")


def numbers(column: pd.Series) -> Floats:
    return column.to_numpy(np.float64, na_value=np.nan)


def _trust(rows: pd.DataFrame, name: str) -> pd.Series:
    """An earlier release's tables lack some of these columns."""
    return next(rows[each] for each in (name, name.removeprefix("m"), "trusted") if each in rows)


class ValueBins:
    """Takes the rows of vitals in any pieces. They are those of `duration_s` seconds from `start_s` on."""

    def __init__(self, duration_s: int, start_s: int = 0) -> None:
        self.span_s = range(start_s, start_s + duration_s)
        self.bin_s = 1 if duration_s <= VALUE_POINTS else math.ceil(2 * duration_s / VALUE_POINTS)
        count = self._count = math.ceil(duration_s / self.bin_s)
        # By method, and by the columns of the lower and the upper edge.
        self._ranges: dict[tuple[str, str, str], Floats] = defaultdict(lambda: np.full((2, count), np.nan))
        # By method: the seconds in which each of _TRUSTS is off, and then all seconds.
        self._untrusted_and_all: dict[str, Floats] = defaultdict(lambda: np.zeros((len(_TRUSTS) + 1, count)))
        # By method or line, and by column: the seconds of each name.
        self._labelled: dict[tuple[str, str], dict[str, Floats]] = defaultdict(
            lambda: defaultdict(lambda: np.zeros(count, np.float32))
        )
        self.episodes: list[Episode] = []
        self._lines: list[str] = []

    def bins_of(self, time_s: pd.Series) -> Ints:
        bins = (numbers(time_s) - self.span_s.start) // self.bin_s
        return np.clip(bins, 0, self._count - 1).astype(np.int32)

    def series(self, low: Floats, high: Floats | None, step: float) -> dict[str, Any]:
        """Of a value for each bin."""
        return series(low, high, self.bin_s, step, self.span_s.start)

    def add(self, vitals: pd.DataFrame) -> Self:
        self.episodes = joined(self.episodes + event_episodes(vitals))
        for method, rows in () if vitals.empty else vitals.groupby("method", sort=False, observed=True):
            bins = self.bins_of(rows["time_s"])
            weights = (*(numbers(_trust(rows, name)) != 1 for name in _TRUSTS), None)
            self._untrusted_and_all[str(method)] += [np.bincount(bins, each, self._count) for each in weights]
            for key in VARIABLES:
                self._widen((str(method), key, key), rows, bins)
                self._widen((str(method), f"{key}_lo", f"{key}_hi"), rows, bins)
            for key in QUALITIES:
                self._widen((_ANY_METHOD, key, key), rows, bins)
            for whose, key in [(str(method), "reason"), *((_ANY_METHOD, key) for key in LABELS)]:
                for name in set(rows[key].dropna().unique()) - {"clean", ""} if key in rows else ():
                    self._labelled[whose, key][name] += np.bincount(
                        bins[rows[key].isin([name]).to_numpy()], minlength=self._count
                    )
        return self

    def add_line_states(self, stretches: pd.DataFrame) -> Self:
        for channel, rows in stretches.groupby("channel", sort=False):
            self._lines.append(str(channel))
            states = np.repeat(rows["state"].to_numpy(), rows["stop_s"] - rows["start_s"])
            states = states[self.span_s.start : self.span_s.stop]
            for name in set(states) - {"sound"}:
                bins = np.flatnonzero(states == name) // self.bin_s
                self._labelled[str(channel), "state"][name] += np.bincount(bins, minlength=self._count)
        return self

    def _widen(self, key: tuple[str, str, str], rows: pd.DataFrame, bins: Ints) -> None:
        if all(column in rows for column in key[1:]):
            for edge, column, reduce in zip(self._ranges[key], key[1:], (np.fmin, np.fmax), strict=True):
                reduce(edge, binned(reduce, bins, numbers(rows[column]), self._count), out=edge)

    def _range(self, method: str, low: str, high: str, step: float) -> dict[str, Any] | None:
        least, greatest = self._ranges[method, low, high]
        if np.isnan(least).all():
            return None
        return self.series(least, None if low == high and self.bin_s == 1 else greatest, step)

    def _commonest(self, method: str, key: str) -> dict[str, Any] | None:
        """The commonest name in each bin that has any."""
        if not (names := sorted(self._labelled[method, key])):
            return None
        seconds = np.array([self._labelled[method, key][name] for name in names])
        codes = np.where(seconds.any(axis=0), seconds.argmax(axis=0), np.nan)
        return {"names": names, "series": self.series(codes, None, 1.0)}

    def packed(self) -> dict[str, Any]:
        methods: list[dict[str, Any]] = [
            {
                "name": name,
                "values": {key: self._range(name, key, key, VALUE_STEP) for key in VARIABLES},
                "bands": {key: self._range(name, f"{key}_lo", f"{key}_hi", VALUE_STEP) for key in VARIABLES},
                "untrusted": {
                    trust: self.series(own / np.maximum(1, seconds), None, QUALITY_STEP)
                    for trust, own in zip(_TRUSTS, untrusted, strict=True)
                },
                "reasons": self._commonest(name, "reason"),
                "style": about(name),
            }
            for name, (*untrusted, seconds) in self._untrusted_and_all.items()
        ]
        return {
            "methods": methods,
            "lines": [{"name": name, "states": self._commonest(name, "state")} for name in self._lines],
            "variables": [
                {"key": key, "name": name, "unit": unit} for key, (name, unit) in VARIABLES.items()
            ],
            "qualities": [
                {"name": name, "series": found}
                for key, name in QUALITIES.items()
                if (found := self._range(_ANY_METHOD, key, key, QUALITY_STEP))
            ],
            **{name: self._commonest(_ANY_METHOD, key) for key, name in LABELS.items()},
        }
