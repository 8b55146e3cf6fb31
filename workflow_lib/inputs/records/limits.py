"""The largest input that is read. Each limit lies well above real use."""

from numbers import Real
from pathlib import Path

from workflow_lib.core.errors import InputError

MAX_DURATION_DAYS = 400
MAX_CHANNELS = 512
MAX_FS_HZ = 20_000
MAX_HEADER_BYTES = 4 * 2**20
MAX_FRAME_SAMPLES = 2**24
MAX_LINE_CHARACTERS = 2**16
# Real signals pack by a factor of 2 to 30. A small file may pack better, as one of flat lines does.
MAX_UNPACKED_RATIO = 200
ALWAYS_UNPACKED_BYTES = 32 * 2**20
# For what a library must hold in memory all at once.
MAX_LOADED_BYTES = 2**30
# Of one track of a recorder, between gaps.
MAX_STRETCHES = 500_000
# With a larger baseline or scale, physical values would overflow float32.
MAX_CALIBRATION = 1e12
# Slower channels are trends, in which no beat can be found.
MIN_WAVEFORM_FS_HZ = 20


def check_channel_count(source: object, count: int) -> None:
    if count > MAX_CHANNELS:
        raise InputError(f"{source}: {count} channels; the limit is {MAX_CHANNELS}")


def check_rate(source: object, fs_hz: float) -> None:
    if not isinstance(fs_hz, Real) or isinstance(fs_hz, bool):
        raise InputError(f"{source}: a sampling rate is one number, not {fs_hz!r:.60}")
    if not 0 < float(fs_hz) <= MAX_FS_HZ:
        raise InputError(f"{source}: a sampling rate of {fs_hz:g} Hz; the limits are 0 and {MAX_FS_HZ} Hz")


def check_duration(source: object, duration_s: float) -> None:
    if not duration_s <= MAX_DURATION_DAYS * 86_400:
        days = duration_s / 86_400
        raise InputError(f"{source}: {days:.0f} days long; the limit is {MAX_DURATION_DAYS} days")


def check_unpacked(path: Path, unpacked_bytes: float) -> None:
    limit_bytes = max(ALWAYS_UNPACKED_BYTES, MAX_UNPACKED_RATIO * path.stat().st_size)
    if unpacked_bytes > limit_bytes:
        raise InputError(
            f"{path}: unpacks beyond the limit of {limit_bytes / 2**20:.0f} MiB for a file of its size; "
            "if it is sound, store it without compression"
        )


def check_loaded(path: Path, loaded_bytes: float, cure: str) -> None:
    check_unpacked(path, loaded_bytes)
    if loaded_bytes > MAX_LOADED_BYTES:
        limit = f"the limit of {MAX_LOADED_BYTES / 2**30:g} GiB"
        raise InputError(f"{path}: unpacks beyond {limit} for what is held in memory; {cure}")
