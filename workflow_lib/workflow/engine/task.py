"""What a step gets: its recipe, its inputs' folders and its own."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, is_dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar, get_type_hints

from workflow_lib.core.errors import InputError, is_passing
from workflow_lib.outputs.store.layout import SCRATCH
from workflow_lib.workflow.engine.undeclared import Undeclared

Settings = TypeVar("Settings")


def settings_from(kind: type[Settings], values: dict[str, Any]) -> Settings:
    """Rebuild frozen settings from the JSON of `dataclasses.asdict`. Reading an absent section fails."""
    types = get_type_hints(kind)
    arguments: dict[str, Any] = {name: Undeclared(name) for name, own in types.items() if is_dataclass(own)}
    for name, value in values.items():
        if isinstance(value, dict) and is_dataclass(types[name]):
            value = settings_from(types[name], value)
        arguments[name] = tuple(value) if isinstance(value, list) else value
    return kind(**arguments)


@dataclass(frozen=True)
class Task:
    """`out` is the results folder; `folder` takes the step's files."""

    out: Path
    folder: Path
    recipe: dict[str, Any]
    elsewhere: list[Path] = field(default_factory=list)
    """A step adds here the files that it writes outside `folder`."""
    started: datetime = field(default_factory=lambda: datetime.now(UTC))
    wanting: list[Path] = field(default_factory=list)
    """Files that it had to do without. It runs again once one of them changes."""
    passing_faults: list[str] = field(default_factory=list)
    """What it had to leave out for the moment. The next run tries again."""
    reached: list[str] = field(default_factory=list)
    """The records or segments that it has begun, so that a failure can name the last."""
    plugin_files: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each plugin, the checksums of the code that it ran, by the path from its folder."""

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """An empty folder for the time of the block. A killed job's is cleared by the next try."""
        folder = self.folder / SCRATCH
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    @property
    def job(self) -> str:
        return self.folder.relative_to(self.out).as_posix()

    @property
    def params(self) -> dict[str, Any]:
        return self.recipe["params"]

    def settings(self, kind: type[Settings], name: str) -> Settings:
        return settings_from(kind, self.params[name])

    def inputs(self, role: str) -> list[Path]:
        return [self.out / folder for folder in self.recipe["inputs"].get(role, [])]

    def upstream(self) -> list[Path]:
        return list(dict.fromkeys(folder for role in self.recipe["inputs"] for folder in self.inputs(role)))

    def input(self, role: str) -> Path:
        return self.inputs(role)[0]

    def source(self, record: str) -> Path:
        """Where a record is now. Its place is no parameter: moving it changes no result."""
        self.reached.append(record)
        return self.out / self.recipe["context"]["paths"][record]

    def segments(self) -> Iterator[tuple[str, int]]:
        """The id and duration in seconds of each segment."""
        for segment in self.params["segments"]:
            self.reached.append(segment["segment_id"])
            yield segment["segment_id"], segment["duration_s"]

    def reason_to_leave_out(self, error: InputError) -> str:
        """The error's message. Only a verdict on the data is kept as the job's result for good."""
        if not is_passing(error):
            return str(error)
        self.passing_faults.append(str(error))
        return f"{error} (the next run tries it again)"
