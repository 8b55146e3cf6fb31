"""A file's variables by their paths, and the search for those that describe a signal."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.text import OR_CP1252, column_key

# The names of the groups or structures that hold a variable, then its own. An attribute lies below its owner.
Where = tuple[str, ...]
MAX_VARIABLES = 20_000
OBJECTS = "MATLAB's tables, dates and other objects cannot be read; save arrays"
# Groups and structures that describe the arrays beside them.
_HEADERS = ("hdr", "header", "meta", "metadata", "info", "siginfo", "param", "params", "settings")


@dataclass(frozen=True)
class Vector:
    """One row, column or field of an array, which is read on demand."""

    origin: str
    array: Any
    length: int
    before: tuple[int, ...] = ()
    after: tuple[int, ...] = ()
    field: str | None = None
    scale: float = 1.0
    offset: float = 0.0
    invalid: float | None = None

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, part: slice) -> np.ndarray:
        try:
            values = self.array[(*self.before, part, *self.after)]
        except OSError as error:
            raise InputError(f"{self.origin}: cannot be read: {error}") from error
        values = values[self.field] if self.field else values
        if (self.scale, self.offset, self.invalid) == (1, 0, None):
            return values
        return np.where(values == self.invalid, np.nan, values.astype(float) * self.scale + self.offset)


def vectors_of(origin: str, array: Any) -> list[Vector]:
    """Time runs along the longer side."""
    if len(array.shape) == 1:
        fields = array.dtype.names or [None]
        return [Vector(origin, array, array.shape[0], field=field) for field in fields]
    rows, columns = array.shape
    if rows >= columns:
        return [Vector(origin, array, rows, after=(index,)) for index in range(columns)]
    return [Vector(origin, array, columns, before=(index,)) for index in range(rows)]


def as_texts(values: Any) -> list[str]:
    texts = (
        each.decode("utf-8", OR_CP1252) if isinstance(each, bytes) else each for each in np.ravel(values)
    )
    return [str(text).strip("\0 ") for text in texts]


class Variables(dict[Where, Any]):
    """Each is a list of texts, or an array that has `shape` and `dtype` and can be sliced."""

    def __init__(self, origin: str) -> None:
        super().__init__()
        self.origin = origin
        self._by_key: dict[Where, Any] = {}
        self._parents: set[Where] = set()
        # Why some could not be read. That matters only if the rest hold no signal.
        self.faults: list[str] = []

    def add(self, where: Where, value: Any) -> None:
        if len(self) >= MAX_VARIABLES:
            raise InputError(f"{self.origin}: has more than {MAX_VARIABLES} variables, the limit")
        keys = tuple(map(column_key, where))
        self[where] = self._by_key[keys] = value
        self._parents.update(keys[:depth] for depth in range(len(keys)))

    def about(self, where: Where, keys: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
        """What has one of these keys, the nearest first: below the variable, named after it, or around it."""
        places = [(where[:depth], "{}") for depth in reversed(range(len(where)))]
        places += [
            ((*where[:depth], name), "{}") for depth in reversed(range(len(where))) for name in _HEADERS
        ]
        yield from self.own_attributes(where, keys)
        yield from self._at(places, where, keys)

    def own_attributes(self, where: Where, keys: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
        own = column_key(where[-1])
        return self._at([(where, "{}"), (where[:-1], own + "{}"), (where[:-1], "{}" + own)], where, keys)

    def _at(
        self, places: list[tuple[Where, str]], where: Where, keys: tuple[str, ...]
    ) -> Iterator[tuple[str, Any]]:
        for place, pattern in places:
            parent = tuple(map(column_key, place))
            if parent not in self._parents:
                continue
            for key in keys:
                # A structure may hold the value for each signal, as `samplingrate.ecg` does.
                path = (*parent, pattern.format(key))
                for each in (path, *((*path, column_key(name)) for name in where[-2:])):
                    if (value := self._by_key.get(each)) is not None:
                        yield key, value

    def texts(self, where: Where, keys: tuple[str, ...], count: int) -> list[str] | None:
        """The nearest list of `count` texts, which may be written as one with commas."""
        for _, value in self.about(where, keys):
            if isinstance(value, list):
                texts = value if len(value) == count else ",".join(value).split(",")
                if len(texts) == count:
                    return [text.strip() for text in texts]
        return None

    def numbers(self, where: Where, keys: tuple[str, ...], count: int = 1) -> tuple[str, list[float]] | None:
        """The nearest single number, or list of `count`, with its key."""
        for key, value in self.about(where, keys):
            size = len(value) if isinstance(value, list) else np.prod(value.shape)
            if size in (1, count):
                try:
                    found = np.ravel(value if isinstance(value, list) else value[()]).astype(float)
                except (TypeError, ValueError):
                    continue
                return key, np.broadcast_to(found, count).tolist()
        return None
