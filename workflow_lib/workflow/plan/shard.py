"""A group of patients whose jobs depend on no other's."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from workflow_lib.config.model import Config
from workflow_lib.core.rows import Row
from workflow_lib.workflow.plan.cohort import Record, reading
from workflow_lib.workflow.plan.job import Job


@dataclass
class Shard:
    name: str
    config: Config
    records: list[Record] = field(default_factory=list)
    segments: list[Row] = field(default_factory=list)

    @cached_property
    def measure_params(self) -> Row:
        return {"measure": asdict(self.config.measure)}

    def _label(self, suffix: str) -> str:
        return f"{self.name}-{suffix}" if suffix else self.name

    def on_records(self, rule: str, records: list[Record], params: Row, hours: float, **rest: Any) -> Job:
        """A job that opens whole records."""
        opened, context = reading(self.config, records)
        return Job(
            rule, self.name, self.measure_params | params | opened, context=context, hours=hours, **rest
        )

    def on_segments(self, rule: str, suffix: str, params: Row, **rest: Any) -> Job:
        """A job on the segments that needs no waveform."""
        hours = sum(segment["duration_s"] for segment in self.segments) / 3600
        return Job(rule, self._label(suffix), params | {"segments": self.segments}, hours=hours, **rest)

    @cached_property
    def _opened(self) -> tuple[Row, Row]:
        names = {segment["record"] for segment in self.segments}
        return reading(self.config, (record for record in self.records if record.name in names))

    def on_waveforms(self, rule: str, suffix: str, params: Row, **rest: Any) -> Job:
        """A job that reads the segments."""
        opened, context = self._opened
        return self.on_segments(rule, suffix, params | opened, context=context, **rest)
