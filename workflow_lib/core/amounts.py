"""Amounts in words, rounded as a forecast deserves."""

import math
from collections.abc import Iterable


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    if seconds < 7200:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h" if seconds < 48 * 3600 else f"{seconds / 86400:.0f} days"


def size(size_bytes: float) -> str:
    power = min(int(math.log10(max(size_bytes, 1000)) // 3), 4)
    amount = size_bytes / 1000**power
    return f"{amount:.{int(amount < 10)}f} {'kMGT'[power - 1]}B"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(parts: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = [*parts] or [""]
    return f"{', '.join(first)} and {last}" if first else last
