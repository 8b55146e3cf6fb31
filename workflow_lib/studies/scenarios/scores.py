"""How the scenarios are scored, and the tables that they fill."""

from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, Bools, Floats
from workflow_lib.core.sources import VARIABLES, Measurements
from workflow_lib.inputs.simulate.scenarios import CHANGE_AT_S
from workflow_lib.methods.estimate import estimate
from workflow_lib.methods.measure import measure
from workflow_lib.papers.estimate.channels import pick
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.robust.recognition.classes import CLASSES, CLEAN
from workflow_lib.robust.settings import Component, EstimateSettings
from workflow_lib.studies.epochs import scored_epochs
from workflow_lib.studies.scenarios.episodes import BLOCK_S
from workflow_lib.studies.scenarios.situations import ONSET_S, SETTLES_S, unaltered
from workflow_lib.studies.scenarios.trials import Outcome
from workflow_lib.studies.scoring import noisy_epochs

Rows = Iterator[tuple[str, Row]]

_PROBE = dict.fromkeys(("segment_id", "family", "probe"), "str")
TABLES = {
    "probe_errors": {
        **_PROBE,
        **dict.fromkeys(("method", "without", "variable"), "str"),
        "epochs": "int",
        "squared_error": "float",
        "covered": "int",
        "summed_width": "float",
    },
    "probe_detection": {**_PROBE, **dict.fromkeys(("seconds", "rejected", "named", "low_psi"), "int")},
    "situations": {
        **dict.fromkeys(("segment_id", "situation", "variable"), "str"),
        **dict.fromkeys(("seconds", "covered", "trusted", "trusted_wrong"), "int"),
    },
    "true_changes": {
        "scenario": "str",
        "patient": "int",
        "method": "str",
        "variable": "str",
        **dict.fromkeys(("change", "delay_s", "rmse", "untrusted"), "float"),
    },
}
CONFIRMED_SHARE = 0.05
WRONG = 10.0  # in mmHg or bpm
FOLLOWED_S, REACHED_SHARE = 90, 0.8
_SETTLED = slice(ONSET_S + SETTLES_S, -5)
_BEFORE, _AFTER = slice(CHANGE_AT_S - 40, CHANGE_AT_S - 10), slice(CHANGE_AT_S + 45, CHANGE_AT_S + FOLLOWED_S)
_DURING = slice(CHANGE_AT_S - 10, CHANGE_AT_S + FOLLOWED_S)


def _raw(analysis: Analysis, scored: Bools) -> dict[str, Floats]:
    """The heart rate is the best lead's, and unknown where the pulse does not confirm it."""
    references = {name: scored_epochs(analysis.lines[0].source.series[name], scored) for name in VARIABLES}
    rate = scored_epochs(pick([lead.source for lead in analysis.leads], "hr", best=True)[0], scored)
    return references | {"hr": np.where(np.abs(references["hr"] / rate - 1) <= CONFIRMED_SHARE, rate, np.nan)}


def _estimates(outcome: Outcome) -> Iterator[tuple[str, str, list[Estimate]]]:
    """Each after its method, and the component that is left out."""
    measurements, settings = outcome.measured.measurements, outcome.bench.settings
    for method in ("FUSE", "SMOOTH", "ROBUST"):
        yield method, "nothing", estimate(measurements, method, settings)
    if outcome.scenario.is_ablated:
        for component in get_args(Component)[1:]:
            reduced = replace(settings, robust=replace(settings.robust, without=component))
            yield "ROBUST", component, estimate(measurements, "ROBUST", reduced)


def _error(found: Estimate, reference: Floats, scored: Bools) -> Row:
    errors = (scored_epochs(found.values, scored) - reference).astype(np.float64)
    covered = summed_width = None
    if found.low is not None and found.high is not None:
        low, high = scored_epochs(found.low, scored), scored_epochs(found.high, scored)
        covered = int(((low <= reference) & (reference <= high)).sum())
        summed_width = float((high - low)[~np.isnan(errors)].sum(dtype=np.float64))
    return {
        "variable": found.variable,
        "epochs": int((~np.isnan(errors)).sum()),
        "squared_error": float(np.nansum(errors**2)),
        "covered": covered,
        "summed_width": summed_width,
    }


def _errors_against(reference: Analysis, outcome: Outcome) -> Rows:
    scenario, changed = outcome.scenario, outcome.trial.changed
    scored = noisy_epochs(len(changed), BLOCK_S)
    if scenario.lasts:
        scored = changed[::EPOCH_S][: len(scored)]
    references = _raw(reference, scored)
    probe = {"segment_id": outcome.bench.subject.name, "family": scenario.family, "probe": scenario.name}
    for method, without, estimates in _estimates(outcome):
        for each in estimates:
            error = _error(each, references[each.variable], scored)
            yield "probe_errors", probe | {"method": method, "without": without} | error
    series = outcome.measured.measurements.of_kind("abp")[0].series
    classes, passes = (
        series["artifact"][changed],
        series["sqi"][changed] >= outcome.bench.settings.gate.min_sqi,
    )
    counts = {
        "seconds": len(classes),
        "rejected": int((classes != CLEAN).sum()),
        "named": int((classes == CLASSES.index(scenario.name)).sum()) if scenario.name in CLASSES else None,
        "low_psi": int((~passes).sum()),
    }
    yield "probe_detection", probe | counts


def errors_against_clean(outcome: Outcome) -> Rows:
    """For a fault: the errors of each epoch, and how often the recogniser saw it."""
    bench = outcome.bench
    if "epochs" not in bench.clean:
        bench.clean["epochs"] = measure(bench.subject.of_kind("abp", "ecg"), bench.measure_settings)
    return _errors_against(bench.clean["epochs"].analysis, outcome)


def errors_against_altered(outcome: Outcome) -> Rows:
    """The same for a change in the patient, whose altered wave is the truth."""
    return _errors_against(outcome.measured.analysis, outcome)


def _by_variable(measurements: Measurements, method: str, settings: EstimateSettings) -> dict[str, Estimate]:
    """Of two heart rates, the ECG's."""
    return {each.variable: each for each in estimate(measurements, method, settings)}


def trusted_yet_wrong(outcome: Outcome) -> Rows:
    """In how many seconds ROBUST's interval holds the truth, and in how many it trusts a wrong value."""
    bench = outcome.bench
    ((variable, truth),) = outcome.trial.truth.items()
    if np.isnan(truth).all():  # the patient has not changed
        if "seconds" not in bench.clean:
            bench.clean["seconds"] = bench.measure(unaltered(bench.subject))
        truth = _by_variable(bench.clean["seconds"].measurements, "ROBUST", bench.settings)[variable].values
    found = _by_variable(outcome.measured.measurements, "ROBUST", bench.settings)[variable]
    assert found.low is not None and found.high is not None
    seconds = {
        "seconds": np.ones(len(truth), bool),
        "covered": (found.low <= truth) & (truth <= found.high),
        "trusted": found.trusted,
        "trusted_wrong": found.trusted & (np.abs(found.values - truth) > WRONG),
    }
    situation = {"segment_id": bench.subject.name, "situation": outcome.scenario.name, "variable": variable}
    yield "situations", situation | {name: int(flags[_SETTLED].sum()) for name, flags in seconds.items()}


def _reached_s(values: Floats, before: float, change: float) -> int:
    """When a series has first made most of the change; the end of the window if it never does."""
    return int(np.append((values[_DURING] - before) / change >= REACHED_SHARE, True).argmax())


def how_closely_followed(outcome: Outcome) -> Rows:
    """For a true change, which no method should take for an artifact."""
    trial = {"scenario": outcome.scenario.name, "patient": outcome.bench.subject.name}
    for method in ("KF", "ROBUST", "SMOOTH"):
        estimates = _by_variable(outcome.measured.measurements, method, outcome.bench.settings)
        for variable, found in estimates.items():
            true = outcome.trial.truth[variable]
            before = float(true[_BEFORE].mean())
            change = float(true[_AFTER].mean()) - before
            figures = {
                "change": change,
                "delay_s": _reached_s(found.values, before, change) - _reached_s(true, before, change),
                "rmse": float(np.sqrt(np.mean((found.values - true)[_DURING] ** 2))),
                "untrusted": 1 - float(found.trusted[_DURING].mean()),
            }
            yield "true_changes", trial | {"method": method, "variable": variable} | figures
