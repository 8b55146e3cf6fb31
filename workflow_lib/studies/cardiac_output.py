"""Cardiac output from the pressure wave, and its error against cSAI (Sun et al. 2006, Table 3, Figure 4)."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from workflow_lib.inputs.records.recording import Recording
from workflow_lib.papers.cardiac_output import CALIBRATIONS, CARDIAC_OUTPUT_ESTIMATORS, uncalibrated_outputs
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.papers.quality.abnormal_beats import beat_flags
from workflow_lib.studies.settings import CardiacOutputSettings

LEAD_IN_S = 20  # for the onset detector to settle

CARDIAC_OUTPUT_COLUMNS = {
    "record": "str",
    "time_s": "float",
    "estimator": "str",
    "reference_l_min": "float",
    "uncalibrated": "float",
    "beats": "int",
    "csai": "float",
    "note": "str",
    **{f"{calibration}_l_min": "float" for calibration in CALIBRATIONS},
}

Rows = list[dict[str, Any]]


def measure_window(
    recording: Recording, time_s: float, settings: CardiacOutputSettings, measure_settings: MeasureSettings
) -> tuple[dict[str, float], dict[str, Any]]:
    """The estimators' medians on the first line that has enough beats, and a description of the window."""
    if not 0 <= time_s <= recording.duration_s:
        return {}, {"beats": 0, "csai": None, "note": "outside the record"}
    visible = recording.until(time_s)
    start_s = max(visible.duration_s - settings.window_s - LEAD_IN_S, 0)
    traces = visible.read(start_s, visible.duration_s, ["abp"])
    most_beats = 0
    for trace in traces:
        beats = beat_flags(trace, measure_settings)
        inside = beats.time_s + start_s >= time_s - settings.window_s
        outputs = uncalibrated_outputs(beats.features)
        measured = inside & np.isfinite(list(outputs.values())).all(axis=0)
        if measured.sum() >= settings.min_beats:
            medians = {name: float(np.median(values[measured])) for name, values in outputs.items()}
            return medians, {
                "beats": int(inside.sum()),
                "csai": float(beats.abnormal[inside].mean()),
                "note": None,
            }
        most_beats = max(most_beats, int(measured.sum()))
    return {}, {"beats": most_beats, "csai": None, "note": "too few beats" if traces else "no ABP signal"}


def cardiac_output_rows(
    recording: Recording,
    references: Iterable[Mapping[str, Any]],
    settings: CardiacOutputSettings = CardiacOutputSettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
) -> Rows:
    """A row of `CARDIAC_OUTPUT_COLUMNS` per reference (time_s, co_l_min) and estimator, for `calibrate`."""
    rows = []
    for reference in references:
        medians, window = measure_window(recording, reference["time_s"], settings, measure_settings)
        rows += [
            {
                "record": recording.name,
                "time_s": float(reference["time_s"]),
                "estimator": estimator,
                "reference_l_min": float(reference["co_l_min"]),
                "uncalibrated": medians.get(estimator),
                **window,
                **{f"{calibration}_l_min": None for calibration in CALIBRATIONS},
            }
            for estimator in CARDIAC_OUTPUT_ESTIMATORS
        ]
    return rows
