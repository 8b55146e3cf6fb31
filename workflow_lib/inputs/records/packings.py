"""The WFDB storage formats, which also cover EDF (16) and BDF (24)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workflow_lib.core.signals import Ints

DIFFERENCE_FORMAT = 8
FLAC_BITS = {508: 8, 516: 16, 524: 24}


@dataclass(frozen=True)
class Packing:
    """`samples` values of `bits` each are stored in `size_bytes`."""

    bits: int
    samples: int
    size_bytes: int
    decode: Callable[[Ints], Ints]


def _signed(values: Ints, bits: int) -> Ints:
    """The low `bits` of each value, as two's complement."""
    spare = values.itemsize * 8 - bits
    return (values << spare) >> spare


def _decode_212(raw: Ints) -> Ints:
    low, nibbles, next_low = raw.reshape(-1, 3).T.astype(np.int16, order="C")
    pairs = np.stack([low | (nibbles << 8), next_low | ((nibbles >> 4) << 8)], axis=1)
    return _signed(pairs.ravel(), 12)


def _decode_24(raw: Ints) -> Ints:
    low, middle, high = raw.reshape(-1, 3).T.astype(np.int32, order="C")
    return _signed(low | (middle << 8) | (high << 16), 24)


def _decode_310(raw: Ints) -> Ints:
    first, second = raw.view("<u2").reshape(-1, 2).T.astype(np.int32)
    third = (first >> 11) | ((second >> 11) << 5)
    return _signed(np.stack([first >> 1, second >> 1, third], axis=1).ravel(), 10)


def _decode_311(raw: Ints) -> Ints:
    words = raw.view("<i4")
    return _signed(np.stack([words, words >> 10, words >> 20], axis=1).ravel(), 10)


PACKINGS = {
    DIFFERENCE_FORMAT: Packing(8, 1, 1, lambda raw: raw.view(np.int8)),
    16: Packing(16, 1, 2, lambda raw: raw.view("<i2")),
    24: Packing(24, 1, 3, _decode_24),
    32: Packing(32, 1, 4, lambda raw: raw.view("<i4")),
    61: Packing(16, 1, 2, lambda raw: raw.view(">i2")),
    80: Packing(8, 1, 1, lambda raw: (raw ^ 0x80).view(np.int8)),
    160: Packing(16, 1, 2, lambda raw: (raw.view("<u2") ^ 0x8000).view(np.int16)),
    212: Packing(12, 2, 3, _decode_212),
    310: Packing(10, 3, 4, _decode_310),
    311: Packing(10, 3, 4, _decode_311),
}


def invalid_value(storage_format: int) -> int | None:
    """The stored value that marks a missing sample: the format's lowest."""
    if storage_format == DIFFERENCE_FORMAT:
        return None
    bits = FLAC_BITS.get(storage_format) or PACKINGS[storage_format].bits
    return -(1 << (bits - 1))
