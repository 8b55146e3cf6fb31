"""The plan of one artifact on one segment."""

from dataclasses import dataclass

from workflow_lib.core.signals import Floats, Ints


@dataclass(frozen=True)
class Plan:
    """Episodes in time order, in samples, with one float64 per episode for each parameter.

    Together with the clean signal, a plan determines the corrupted one.
    """

    start: Ints
    length: Ints
    parameters: dict[str, Floats]

    def __post_init__(self) -> None:
        for name, values in {"length": self.length, **self.parameters}.items():
            if len(values) != len(self.start):
                raise ValueError(f"a plan of {len(self.start)} episodes has {len(values)} values of {name}")

    def first(self, count: int) -> "Plan":
        parameters = {name: values[:count] for name, values in self.parameters.items()}
        return Plan(self.start[:count], self.length[:count], parameters)
