"""What a stage found in a channel, kept for the next condition that leaves that channel as it is."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

CACHED = 16
Cache = dict[Any, tuple[object, Any]]
Result = TypeVar("Result")


def cached(
    cache: Cache | None, stage: object, inputs: Sequence[object], compute: Callable[[], Result]
) -> Result:
    """Inputs count as the same if they are the same objects. The last `CACHED` that were used are kept."""
    if cache is None:
        return compute()
    key = (stage, *map(id, inputs))
    # The entry holds its inputs, so that their identities cannot pass to other objects.
    result = cache.pop(key)[1] if key in cache else compute()
    cache[key] = (inputs, result)
    if len(cache) > CACHED:
        del cache[next(iter(cache))]
    return result


@contextmanager
def keeping_what_is_used(cache: Cache | None) -> Iterator[None]:
    """Then drop the rest, each of which holds hours of samples."""
    before = dict(cache or {})
    yield
    for key, entry in before.items():
        if cache and cache.get(key) is entry:
            del cache[key]
