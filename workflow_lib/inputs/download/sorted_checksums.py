"""Look-ups in a SHA256SUMS.txt that is too large to fetch, by bisecting it with Range requests.

Nothing here proves the list sorted. A line that is found is right; one that is not may lie elsewhere.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import requests

from workflow_lib.core.files import atomic, sha256_of
from workflow_lib.inputs.download.checksums import LINE
from workflow_lib.inputs.download.transfer import Transfer, Transient

# About the lines of one record set of MIMIC.
BLOCK_BYTES = 8192


class NoRanges(Exception):
    """The list has to be fetched whole."""


@dataclass
class BlockTransfer(Transfer):
    """Brings one block of a file into `partial`, after a line with the file's size."""

    block: int = 0

    def _attempt(self) -> str:
        first = self.block * BLOCK_BYTES
        with self._response({"Range": f"bytes={first}-{first + BLOCK_BYTES - 1}"}) as response:
            if response.status_code != 416:
                self._check_status(response)
            size_bytes = self._size_of_whole(response, first)
            body = response.raw.read(BLOCK_BYTES + 1)
        if len(body) != min(BLOCK_BYTES, size_bytes - first):
            raise Transient("the server sent only a part of the range")
        self.on_bytes(len(body))
        with atomic(self.partial) as file:
            file.write_bytes(b"%d\n%s" % (size_bytes, body))
        return sha256_of(self.partial)

    def _size_of_whole(self, response: requests.Response, first: int) -> int:
        stated = re.fullmatch(rf"bytes {first}-(\d+)/(\d+)", response.headers.get("Content-Range", ""))
        if response.status_code != 206 or not stated or self._is_compressed(response):
            raise NoRanges
        if int(stated[1]) != min(first + BLOCK_BYTES, int(stated[2])) - 1:
            raise NoRanges
        return int(stated[2])


class SortedChecksums:
    """Blocks are kept in `folder`. `fetch` is to put a missing one at the path that it is given."""

    def __init__(self, folder: Path, fetch: Callable[[int, Path], None]) -> None:
        self._folder, self._fetch = folder, fetch
        self._size_bytes = self._stored(0)[0]
        self._blocks = -(-self._size_bytes // BLOCK_BYTES)

    def sha256(self, path: str) -> str | None:
        low, high = 0, self._blocks  # the last block whose first whole line is not after the path
        while high - low > 1:
            middle = (low + high) // 2
            first_path, _ = next(self._lines_from(middle), (None, None))
            low, high = (middle, high) if first_path is not None and first_path <= path else (low, middle)
        return next(
            (sha256 if own == path else None for own, sha256 in self._lines_from(low) if own >= path), None
        )

    def _stored(self, block: int) -> tuple[int, bytes]:
        file = self._folder / str(block)
        if not (file.exists() and file.stat().st_size):
            self._fetch(block, file)
        size_bytes, _, body = file.read_bytes().partition(b"\n")
        return int(size_bytes), body

    def _lines_from(self, first: int) -> Iterator[tuple[str, str]]:
        """The path and checksum of each line after the first line break of a block; from block 0, all."""
        rest, is_whole = b"", first == 0
        # Three blocks hold any line that the bisection leads to. To read on would be to fetch the list.
        for block in range(first, min(first + 3, self._blocks)):
            size_bytes, body = self._stored(block)
            if size_bytes != self._size_bytes:  # two versions of the list must not be spliced
                raise NoRanges
            *lines, rest = (rest + body + (b"\n" if block == self._blocks - 1 else b"")).split(b"\n")
            for line in lines:
                if is_whole and (match := LINE.fullmatch(line.decode("utf-8-sig", "replace").strip())):
                    yield match[2], match[1].lower()
                is_whole = True
