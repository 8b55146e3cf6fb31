"""Binary files of interleaved samples, read by offset in blocks of frames."""

from bisect import bisect_right
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats, Ints
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.packings import DIFFERENCE_FORMAT, FLAC_BITS, PACKINGS
from workflow_lib.inputs.records.source import merged

BLOCK_SAMPLES = 2**17
CACHED_BLOCKS = 32
_FLAC_STEP = 4096


class SignalFile:
    """A file of frames, each holding `counts[i]` consecutive samples of signal i.

    `frames` is how many it holds. For FLAC, `offset` counts samples rather than bytes.
    """

    def __init__(
        self, path: Path, storage_format: int, offset: int, counts: list[int], initial: tuple[int, ...] = ()
    ) -> None:
        self.path, self.format, self.offset = path, storage_format, offset
        self.counts, self.initial = counts, initial
        self.width = sum(counts)
        if storage_format not in PACKINGS and storage_format not in FLAC_BITS:
            raise InputError(f"{path}: {storage_format} is not a WFDB signal format")
        if self.width > limits.MAX_FRAME_SAMPLES:
            raise InputError(f"{path}: {self.width} samples a frame; the limit is {limits.MAX_FRAME_SAMPLES}")
        self.block_frames = max(1, BLOCK_SAMPLES // self.width)
        try:
            self.frames = max(0, self._flac_frames() if storage_format in FLAC_BITS else self._raw_frames())
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from error

    def _raw_frames(self) -> int:
        packing = PACKINGS[self.format]
        return (self.path.stat().st_size - self.offset) * packing.samples // packing.size_bytes // self.width

    def _flac_frames(self) -> int:
        with self.path.open("rb") as stream:
            head = stream.read(26)
        if len(head) < 26 or not head.startswith(b"fLaC"):
            raise InputError(f"{self.path}: not a FLAC file, as its header says")
        # STREAMINFO: 20 bits of rate, 3 of channels, 5 of depth, 36 of length.
        info = int.from_bytes(head[18:26])
        self._flac_bits = (info >> 36 & 31) + 1
        if (info >> 41 & 7) + 1 != len(self.counts) or len(set(self.counts)) > 1:
            raise InputError(f"{self.path}: its channels are not those that its header describes")
        return ((info & (2**36 - 1)) - self.offset) // self.counts[0]

    def read_block(self, block: int) -> Ints:
        """Stored values, a row per frame; fewer rows than expected where the file is damaged."""
        first = block * self.block_frames
        count = min(self.block_frames, self.frames - first)
        try:
            if self.format in FLAC_BITS:
                return self._read_flac(first, count)
            frames = self._read_raw(first, count)
            return self._summed(frames, first) if self.format == DIFFERENCE_FORMAT else frames
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read: {error.strerror}") from error

    def _read_raw(self, first: int, count: int) -> Ints:
        packing = PACKINGS[self.format]
        group, skipped = divmod(first * self.width, packing.samples)
        groups = -(-(skipped + count * self.width) // packing.samples)
        raw = np.zeros(groups * packing.size_bytes, np.uint8)
        with self.path.open("rb") as stream:
            stream.seek(self.offset + group * packing.size_bytes)
            got = stream.readinto(raw.data) * packing.samples // packing.size_bytes
        count = max(0, min(count, (got - skipped) // self.width))
        return packing.decode(raw)[skipped : skipped + count * self.width].reshape(count, self.width)

    def _summed(self, differences: Ints, first: int) -> Ints:
        before = np.zeros(self.width, np.int64)
        for start in range(0, first, self.block_frames):
            before += self._read_raw(start, self.block_frames).sum(axis=0)
        values, column = np.empty(differences.shape, np.int64), 0
        for count, initial in zip(self.counts, self.initial, strict=True):
            own = slice(column, column + count)
            values[:, own] = (initial + before[own].sum() + differences[:, own].cumsum()).reshape(-1, count)
            column += count
        return values

    def _read_flac(self, first: int, count: int) -> Ints:
        import soundfile

        per_frame, channels = self.counts[0], len(self.counts)
        values, got = np.empty((count * per_frame, channels), np.int32), 0
        # Small steps after a failure save what precedes the damage.
        for step in (len(values), _FLAC_STEP):
            try:
                with self.path.open("rb") as file, soundfile.SoundFile(file.fileno(), closefd=False) as flac:
                    flac.seek(self.offset + first * per_frame)
                    while got < len(values) and (new := len(flac.read(out=values[got : got + step]))):
                        got += new
                break
            except soundfile.SoundFileError:
                continue
        count = got // per_frame
        values = values[: count * per_frame] >> (32 - self._flac_bits)
        return values.reshape(count, per_frame, channels).transpose(0, 2, 1).reshape(count, self.width)


class BlockCache:
    """The blocks that one record decoded last, so that channels of the same file share the work."""

    def __init__(self, notes: list[str]) -> None:
        self._notes = notes
        self._blocks: dict[tuple[SignalFile, int], Ints] = {}

    def get(self, file: SignalFile, block: int) -> Ints:
        frames = self._blocks.pop((file, block), None)
        if frames is None:
            frames = file.read_block(block)
            note = f"{file.path.name} is damaged or cut short; what cannot be decoded is a gap."
            expected = min(file.block_frames, file.frames - block * file.block_frames)
            if len(frames) < expected and note not in self._notes:
                self._notes.append(note)
        self._blocks[file, block] = frames
        if len(self._blocks) > CACHED_BLOCKS:
            del self._blocks[next(iter(self._blocks))]
        return frames


@dataclass(frozen=True, slots=True)
class Piece:
    """Samples [start, stop) of a channel: signal `index` of `file`, from `first_frame` on."""

    start: int
    stop: int
    file: SignalFile
    index: int
    first_frame: int
    baseline: float
    scale: float
    invalid: int | None


@dataclass(frozen=True)
class StoredSamples:
    """A channel made of pieces of files, in time order."""

    cache: BlockCache
    pieces: list[Piece] = field(default_factory=list)

    def ranges(self) -> list[tuple[int, int]]:
        return merged((piece.start, piece.stop) for piece in self.pieces)

    def fill(self, out: Floats, start: int) -> None:
        stop = start + len(out)
        for number in range(bisect_right(self.pieces, start, key=lambda p: p.stop), len(self.pieces)):
            piece = self.pieces[number]
            if piece.start >= stop:
                break
            low, high = max(start, piece.start), min(stop, piece.stop)
            self._fill_from(piece, out[low - start : high - start], low - piece.start)

    def _fill_from(self, piece: Piece, out: Floats, skipped: int) -> None:
        file = piece.file
        per_frame, column = file.counts[piece.index], sum(file.counts[: piece.index])
        per_block, done = file.block_frames * per_frame, 0
        while done < len(out):
            block, at = divmod(piece.first_frame * per_frame + skipped + done, per_block)
            count = min(per_block - at, len(out) - done)
            stored = self.cache.get(file, block)[:, column : column + per_frame].reshape(-1)[at : at + count]
            part = out[done : done + len(stored)]
            # float32 holds values of up to 24 bits exactly.
            values = part if stored.itemsize <= 2 else np.empty(len(stored))
            values[:] = stored
            if piece.invalid is not None and len(values) and values.min() == piece.invalid:
                values[values == piece.invalid] = np.nan
            if piece.baseline:
                values -= piece.baseline
            np.multiply(values, piece.scale, out=part, casting="same_kind")
            done += count
