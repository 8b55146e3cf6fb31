"""The table of vitals.csv: a row per second and method."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.signals import Bools, Ints
from workflow_lib.core.sources import PRESSURES, Measurements, Source, best_quality
from workflow_lib.methods.estimate import dead_last, dead_lines, estimate
from workflow_lib.methods.registry import METHODS
from workflow_lib.papers.estimate.channels import pick
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.robust.estimate.heart_rate import observed_events
from workflow_lib.robust.heart.event_names import EVENTS
from workflow_lib.robust.lines.state_names import SOUND, has_pulses, states_of
from workflow_lib.robust.recognition.classes import CLASSES
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.tracking.reasons import REASONS, reasons

_VARIABLES = ("hr", *PRESSURES)
_COLUMNS = (
    *("time_s", "method", *_VARIABLES, "psi", "ecg_sqi", "trusted", "hr_trusted", "artifact"),
    *(f"{name}_{end}" for name in _VARIABLES for end in ("lo", "hi")),
    *("event", "bp_trusted", "reason", "mbp_trusted", "mbp_source"),
)
SOURCES = ("", "line", "cuff")
CUFF_STANDS_S = 30  # about as long as a cuff takes over one reading
# Methods take a day at a time. SMOOTH has a margin on either side that outlasts its memory.
SPAN_S, MARGIN_S = 24 * 3600, 3600
_categories = cache(pd.CategoricalDtype)  # making one would take longer than a live row's filter


def _words(codes: Ints, words: Sequence[str]) -> pd.Categorical:
    return pd.Categorical.from_codes(codes, dtype=_categories(tuple(words)))


def _one_per_variable(estimates: list[Estimate]) -> dict[str, Estimate]:
    """A method that does not fuse gives the ECG's heart rate, and the pulse's where the ECG has none."""
    chosen: dict[str, Estimate] = {}
    for each in sorted(estimates, key=lambda each: each.source == "ecg"):
        if pulse := chosen.get(each.variable):
            unknown = np.isnan(each.values)
            values = np.where(unknown, pulse.values, each.values)
            each = Estimate("all", each.variable, values, np.where(unknown, pulse.trusted, each.trusted))
        chosen[each.variable] = each
    return chosen


def _method_columns(estimates: list[Estimate], seconds: int, has_pressure: bool) -> dict[str, Any]:
    found = _one_per_variable(estimates)
    unknown = np.full(seconds, np.nan, np.float32)
    columns: dict[str, Any] = {}
    trusted = {}
    for name in _VARIABLES:
        each = found.get(name) or Estimate("all", name, unknown, np.zeros(seconds, bool))
        for suffix, values in (("", each.values), ("_lo", each.low), ("_hi", each.high)):
            columns[name + suffix] = unknown if values is None else values.round(2)
        trusted[name] = each.trusted & ~np.isnan(each.values)
    pressures = np.logical_and.reduce([trusted[name] for name in PRESSURES])
    flags = {
        "trusted": trusted["hr"] & (pressures | (not has_pressure)),
        "hr_trusted": trusted["hr"],
        "bp_trusted": pressures,
        "mbp_trusted": trusted["mbp"],
    }
    return columns | {name: own.astype(np.int8) for name, own in flags.items()}


def _reads_the_mean(line: Source) -> Bools:
    """Pulses whose mean is intact or restored, or the level of a line that has lost the patient's pulse."""
    series, states = line.series, states_of(line.series)
    has_mean = (series["mbp_intact"] > 0) | (series["mbp_doubt"] > 0)
    is_doubted = has_pulses(states) & (states != SOUND)
    return (has_pulses(states) & has_mean) | (~is_doubted & ~np.isnan(series["mbp_read"]))


def _sources(measurements: Measurements, memory: CarriedState) -> Ints:
    """For each second, an index into `SOURCES`: what measured the patient's mean, if anything did."""
    by_line, by_cuff = np.zeros((2, measurements.seconds), bool)
    for line in measurements.of_kind("abp"):
        if "state" in line.series:
            by_line |= _reads_the_mean(line)
    for cuff in measurements.of_kind("cuff"):
        by_cuff |= ~np.isnan(cuff.series["mbp"])
    since_cuff_s = memory.since_s("cuff", by_cuff, np.inf)
    stands = since_cuff_s < np.minimum(memory.since_s("line", by_line, np.inf), CUFF_STANDS_S)
    return np.select([by_line, stands], [SOURCES.index("line"), SOURCES.index("cuff")]).astype(np.int8)


def _signal_columns(measurements: Measurements) -> dict[str, Any]:
    lines, leads = measurements.of_kind("abp"), measurements.of_kind("ecg")
    unknown = np.full(measurements.seconds, np.nan, np.float32)
    classes = pick(lines, "artifact", best=True)[0] if lines and "artifact" in lines[0].series else unknown
    return {
        "psi": best_quality(lines, "abp").round(3) if lines else unknown,
        "ecg_sqi": best_quality(leads, "ecg").round(3) if leads else unknown,
        "artifact": _words(np.nan_to_num(classes, nan=-1).astype(np.int8), CLASSES),
    }


class VitalsMaker(NamedTuple):
    """Makes the rows of a record's pieces in turn. The first two fields are decided once for all of it."""

    has_pressure: bool
    dead_lines: list[str]
    methods: Sequence[str]
    settings: EstimateSettings
    memory: CarriedState

    def rows(self, piece: Measurements, start_s: int, method: str, kept: slice = slice(None)) -> pd.DataFrame:
        """Of the `kept` seconds of a piece that begins at `start_s`. Texts are categories."""
        estimates = estimate(piece, method, self.settings, self.memory, self.dead_lines)
        events, piece = observed_events(piece, self.settings.robust).codes, dead_last(piece, self.dead_lines)
        has_pressure = self.has_pressure and not METHODS[method].ecg_only
        memory = CarriedState() if METHODS[method].is_retrospective else self.memory.of(method, "sources")
        columns = {
            "time_s": np.arange(start_s, start_s + piece.seconds),
            "method": _words(np.full(piece.seconds, self.methods.index(method), np.int8), self.methods),
            "event": _words(events, EVENTS),
            **_signal_columns(piece),
            "mbp_source": _words(_sources(piece, memory), SOURCES),
            **_method_columns(estimates, piece.seconds, has_pressure),
        }
        bp_doubted = (columns["bp_trusted"] == 0) & has_pressure
        causes = reasons(piece, events, columns["hr_trusted"] > 0, bp_doubted, METHODS[method].needs_evidence)
        columns["reason"] = _words(causes, REASONS)
        return pd.DataFrame({column: columns[column][kept] for column in _COLUMNS}, copy=False)


def vitals_pieces(
    measurements: Measurements, methods: Sequence[str], settings: EstimateSettings
) -> Iterator[pd.DataFrame]:
    """The table's rows in their order, at most a day of one method at a time."""
    has_pressure = any(not np.isnan(line.series["sqi"]).all() for line in measurements.of_kind("abp"))
    vitals = VitalsMaker(has_pressure, dead_lines(measurements.sources), methods, settings, CarriedState())
    for method, start_s in product(methods, range(0, measurements.seconds, SPAN_S)):
        margin_s = MARGIN_S * METHODS[method].is_retrospective
        first_s = max(start_s - margin_s, 0)
        piece = measurements.within(slice(first_s, start_s + SPAN_S + margin_s))
        yield vitals.rows(piece, first_s, method, slice(start_s - first_s, start_s - first_s + SPAN_S))


def joined_vitals(pieces: Iterable[pd.DataFrame]) -> pd.DataFrame:
    vitals, *later = pieces
    vitals = pd.concat([vitals, *later], ignore_index=True) if later else vitals
    methods = vitals["method"].array
    vitals["method"] = methods.categories.array.take(methods.codes)
    return vitals


def vitals_table(
    measurements: Measurements, methods: Sequence[str], settings: EstimateSettings
) -> pd.DataFrame:
    return joined_vitals(vitals_pieces(measurements, methods, settings))
