"""The probes and the true changes, as adapters of `studies.scenarios`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Trace
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.recognition.model import Model
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.scenarios import catalogue
from workflow_lib.studies.scenarios.episodes import Edit, edited
from workflow_lib.studies.scenarios.scores import TABLES
from workflow_lib.studies.scenarios.trials import Bench, Subject
from workflow_lib.studies.stress import with_one_line

ERROR_COLUMNS, DETECTION_COLUMNS = TABLES["probe_errors"], TABLES["probe_detection"]
COLUMNS, PATIENTS = TABLES["true_changes"], catalogue.SIMULATED_PATIENTS


class Probe(NamedTuple):
    family: str
    name: str
    apply: Edit
    lasts_s: int = 0


def _as_probes(scenarios: Sequence[Any]) -> tuple[Probe, ...]:
    return tuple(
        Probe(each.family, each.name, each.alter.args[0], each.alter.keywords["needs_s"])
        for each in scenarios
        if each.alter.func is edited and not each.never_saw
    )


PROBES = _as_probes(catalogue.SCENARIOS)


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
    subject = Subject(segment_id, with_one_line(traces, measure_settings), seed)
    bench = Bench(subject, model, heart_model, measure_settings, settings, blind_models or {})
    scenarios = [catalogue.probe(*each) for each in probes]
    scenarios += [catalogue.left_out(each) for each in scenarios if each.family == catalogue.SIX_MODELS]
    rows = list(bench.rows(scenarios))
    errors = [row for table, row in rows if table == "probe_errors"]
    return errors, [row for table, row in rows if table == "probe_detection"]


def true_change_rows(
    model: Model,
    seed: int,
    settings: EstimateSettings = EstimateSettings(),
    patients: int = PATIENTS,
    heart_model: HeartModel | None = None,
) -> list[Row]:
    return [
        row
        for scenario in catalogue.SCENARIOS
        if scenario.family == catalogue.SIMULATED
        for patient in range(patients)
        for _, row in Bench(Subject(patient, [], seed), model, heart_model, settings=settings).rows(
            [scenario]
        )
    ]
