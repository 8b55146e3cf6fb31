"""ROBUST, SMOOTH and the recogniser under each probe, beside FUSE, and with each component left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, FS_HZ, Bools, Floats, Trace
from workflow_lib.core.sources import VARIABLES, Measurements
from workflow_lib.methods.estimate import estimate
from workflow_lib.methods.measure import measure
from workflow_lib.papers.estimate.channels import pick
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.papers.measure.analysis import Analysis
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.evidence import Cache, examine
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.recognition.classes import CLASSES, CLEAN
from workflow_lib.robust.recognition.model import Model
from workflow_lib.robust.settings import Component, EstimateSettings
from workflow_lib.studies.epochs import scored_epochs
from workflow_lib.studies.probe_catalog import BLOCK_S, LEFT_OUT, PROBES, SIX_MODELS, TRUE_CHANGE, Probe
from workflow_lib.studies.scoring import noisy_epochs
from workflow_lib.studies.stress import live_lines_first

_PROBE = {"segment_id": "str", "family": "str", "probe": "str"}
ERROR_COLUMNS = {
    **_PROBE,
    **dict.fromkeys(("method", "without", "variable"), "str"),
    "epochs": "int",
    "squared_error": "float",
    "covered": "int",
    "summed_width": "float",
}
DETECTION_COLUMNS = {**_PROBE, **dict.fromkeys(("seconds", "rejected", "named", "low_psi"), "int")}
CONFIRMED_SHARE = 0.05
_ABLATED = (SIX_MODELS, "ECG and line")


def _raw(analysis: Analysis, scored: Bools) -> dict[str, Floats]:
    """The heart rate is the best lead's, and unknown where the pulse does not confirm it."""
    references = {name: scored_epochs(analysis.lines[0].source.series[name], scored) for name in VARIABLES}
    rate = scored_epochs(pick([lead.source for lead in analysis.leads], "hr", best=True)[0], scored)
    return references | {"hr": np.where(np.abs(references["hr"] / rate - 1) <= CONFIRMED_SHARE, rate, np.nan)}


def _estimates(
    probe: Probe, measurements: Measurements, settings: EstimateSettings
) -> Iterator[tuple[str, str, list[Estimate]]]:
    for method in ("FUSE", "SMOOTH", "ROBUST"):
        yield method, "nothing", estimate(measurements, method, settings)
    for component in get_args(Component)[1:] if probe.family in _ABLATED else ():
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


def probe_rows(
    segment_id: str,
    traces: Sequence[Trace],
    model: Model,
    seed: int,
    measure_settings: MeasureSettings = MeasureSettings(),
    settings: EstimateSettings = EstimateSettings(),
    probes: Sequence[Probe] = PROBES,
    heart_model: HeartModel | None = None,
    blind_models: Mapping[str, Model] | None = None,
) -> tuple[list[Row], list[Row]]:
    """Rows of `ERROR_COLUMNS` and `DETECTION_COLUMNS`. Only the first arterial line takes part.

    Each of the `blind_models` meets the artifact that it never saw, in the very episodes that `model` meets.
    """
    line = next(trace for trace in live_lines_first(traces, measure_settings) if trace.kind == "abp")
    clean_leads, others = (
        [trace for trace in traces if trace.kind in kinds] for kinds in (["ecg"], ["pleth", "pulse"])
    )
    cache: Cache = {}
    clean = measure([line, *clean_leads], measure_settings, cache=cache).analysis
    seconds, errors, detections = len(line.samples) // FS_HZ, [], []
    trials = [(probe, probe.family, model) for probe in probes if BLOCK_S + probe.lasts_s <= seconds]
    trials += [
        (probe._replace(family=LEFT_OUT), SIX_MODELS, blind_models[probe.name])
        for probe in probes
        if probe.family == SIX_MODELS and blind_models
    ]
    for probe, drawn_as, recogniser in trials:
        abp = replace(line, samples=line.samples.copy())
        leads = [replace(lead, samples=lead.samples.copy()) for lead in clean_leads]
        rng = keyed_rng(seed, segment_id, drawn_as, probe.name)
        changed = probe.apply(abp.samples, [lead.samples for lead in leads], rng)
        leads = leads if probe.family == "ECG and line" else clean_leads
        ablated = probe.family in _ABLATED or settings.robust.without == "pleth"
        examiner = partial(examine, model=recogniser, heart_model=heart_model, also_without_pleth=ablated)
        analysis, _, measurements = measure([abp, *leads, *others], measure_settings, examiner, cache=cache)
        scored = noisy_epochs(seconds, BLOCK_S)
        if probe.lasts_s:
            scored = changed[::EPOCH_S][: len(scored)]
        references = _raw(analysis if probe.family == TRUE_CHANGE else clean, scored)
        name = {"segment_id": segment_id, "family": probe.family, "probe": probe.name}
        errors += [
            name | {"method": method, "without": without} | _error(each, references[each.variable], scored)
            for method, without, estimates in _estimates(probe, measurements, settings)
            for each in estimates
        ]
        series = measurements.of_kind("abp")[0].series
        classes = series["artifact"][changed]
        detections.append(
            name
            | {
                "seconds": len(classes),
                "rejected": int((classes != CLEAN).sum()),
                "named": int((classes == CLASSES.index(probe.name)).sum()) if probe.name in CLASSES else None,
                "low_psi": int((~(series["sqi"][changed] >= settings.gate.min_sqi)).sum()),
            }
        )
    return errors, detections
