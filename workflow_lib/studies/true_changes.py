"""How closely each method follows a simulated true change, which no method should take for an artifact."""

from functools import partial
from typing import Any

import numpy as np

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.signals import Floats
from workflow_lib.inputs.simulate.scenarios import CHANGE_AT_S, SCENARIOS, scenario
from workflow_lib.methods.estimate import estimate
from workflow_lib.methods.measure import measure
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.evidence import examine
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.recognition.model import Model
from workflow_lib.robust.settings import EstimateSettings

COLUMNS = {
    "scenario": "str",
    "patient": "int",
    "method": "str",
    "variable": "str",
    **dict.fromkeys(("change", "delay_s", "rmse", "untrusted"), "float"),
}
PATIENTS, FOLLOWED_S = 10, 90
REACHED_SHARE = 0.8
_METHODS = ("KF", "ROBUST", "SMOOTH")
_BEFORE, _AFTER = slice(CHANGE_AT_S - 40, CHANGE_AT_S - 10), slice(CHANGE_AT_S + 45, CHANGE_AT_S + FOLLOWED_S)
_DURING = slice(CHANGE_AT_S - 10, CHANGE_AT_S + FOLLOWED_S)


def _reached_s(values: Floats, before: float, change: float) -> int:
    """When a series has first made most of the change; the end of the window if it never does."""
    return int(np.append((values[_DURING] - before) / change >= REACHED_SHARE, True).argmax())


def true_change_rows(
    model: Model,
    seed: int,
    settings: EstimateSettings = EstimateSettings(),
    patients: int = PATIENTS,
    heart_model: HeartModel | None = None,
) -> list[dict[str, Any]]:
    """A row per scenario, patient, method and variable. KF's heart rate is the ECG's."""
    rows, examiner = [], partial(examine, model=model, heart_model=heart_model)
    for name in SCENARIOS:
        for patient in range(patients):
            traces, truth = scenario(name, int(keyed_rng(seed, "true change", patient).integers(2**53)))
            measurements = measure(traces, MeasureSettings(), examiner).measurements
            for method in _METHODS:
                for variable, found in {
                    each.variable: each for each in estimate(measurements, method, settings)
                }.items():
                    true = getattr(truth, variable)
                    before = float(true[_BEFORE].mean())
                    change = float(true[_AFTER].mean()) - before
                    delay_s = _reached_s(found.values, before, change) - _reached_s(true, before, change)
                    rmse = float(np.sqrt(np.mean((found.values - true)[_DURING] ** 2)))
                    values = (change, delay_s, rmse, 1 - float(found.trusted[_DURING].mean()))
                    rows.append(dict(zip(COLUMNS, (name, patient, method, variable, *values), strict=True)))
    return rows
