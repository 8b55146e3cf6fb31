"""What a scenario is, and running one on a clean segment."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from workflow_lib.core.cache import Cache
from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Bools, Floats, Trace
from workflow_lib.methods.measure import Stages, measure
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.evidence import examine
from workflow_lib.robust.heart.model import HeartModel
from workflow_lib.robust.recognition.model import Model
from workflow_lib.robust.settings import EstimateSettings


class Subject(NamedTuple):
    """A clean segment with one arterial line; or a simulated patient, by number and without traces."""

    name: str | int
    traces: list[Trace]
    seed: int

    def of_kind(self, *kinds: str) -> list[Trace]:
        return [trace for trace in self.traces if trace.kind in kinds]


class Trial(NamedTuple):
    """A subject as a scenario has altered it."""

    traces: list[Trace]
    changed: Bools
    """For each second."""
    truth: Mapping[str, Floats] = {}
    """By variable, for each second, where the scenario knows it."""


class Scenario(NamedTuple):
    family: str
    name: str
    alter: Callable[[Subject], Trial | None]
    """None if the subject is too short for it."""
    score: "Callable[[Outcome], Iterable[tuple[str, Row]]]"
    """Rows, each after the name of its table."""
    lasts: bool = False
    """Whether it comes once and stays, and not in episodes."""
    is_ablated: bool = False
    """Whether ROBUST is also scored without each of its components."""
    never_saw: str | None = None
    """An artifact. The recogniser is then the one that was trained without it."""


@dataclass(frozen=True)
class Bench:
    """One subject, with the settings and the models that it is measured by."""

    subject: Subject
    model: Model
    heart_model: HeartModel | None = None
    measure_settings: MeasureSettings = MeasureSettings()
    settings: EstimateSettings = EstimateSettings()
    blind_models: Mapping[str, Model] = field(default_factory=dict)
    clean: dict[str, Stages] = field(default_factory=dict)
    """What the scores have measured of the unaltered subject, each under a name of its own."""
    _cache: Cache = field(default_factory=dict)

    def measure(self, traces: list[Trace], model: Model | None = None, is_ablated: bool = False) -> Stages:
        examiner = partial(
            examine,
            model=model or self.model,
            heart_model=self.heart_model,
            also_without_pleth=is_ablated or self.settings.robust.without == "pleth",
        )
        return measure(traces, self.measure_settings, examiner, cache=self._cache)

    def rows(self, scenarios: Iterable[Scenario]) -> Iterator[tuple[str, Row]]:
        """Each after the name of its table."""
        for scenario in scenarios:
            if scenario.never_saw and scenario.never_saw not in self.blind_models:
                continue
            if trial := scenario.alter(self.subject):
                model = self.blind_models[scenario.never_saw] if scenario.never_saw else None
                measured = self.measure(trial.traces, model, scenario.is_ablated)
                yield from scenario.score(Outcome(scenario, trial, measured, self))


class Outcome(NamedTuple):
    scenario: Scenario
    trial: Trial
    measured: Stages
    bench: Bench
