"""Compressed files, and the check that they do not unpack beyond the limit."""

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records import limits

DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)
_STEP = 2**20


@contextmanager
def unpacked(path: Path) -> Iterator[IO[bytes]]:
    """The content of a file that may be packed by gzip, bzip2, xz, Zstandard or zip, whatever its name."""
    with path.open("rb") as file, ExitStack() as stack:
        head = file.peek(6)
        stream: Any = file
        if head.startswith(b"\x1f\x8b"):
            stream = gzip.GzipFile(fileobj=file)
        elif head.startswith(b"BZh") and head[4:6] == b"1A":
            stream = bz2.BZ2File(file)
        elif head.startswith(b"\xfd7zXZ"):
            stream = lzma.open(file)  # noqa: SIM115
        elif head.startswith(b"\x28\xb5\x2f\xfd"):
            import pyarrow as pa

            stream = pa.CompressedInputStream(file, "zstd")
        elif head.startswith(b"PK\3\4"):
            archive = stack.enter_context(zipfile.ZipFile(file))
            stream = archive.open(_only_member(path, archive))
        yield stack.enter_context(stream)


def _only_member(path: Path, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [one for one in archive.infolist() if not one.is_dir() and "__MACOSX" not in one.filename]
    if "xl/workbook.xml" in archive.namelist():
        raise InputError(f"{path}: an Excel workbook; give it the suffix .xlsx")
    if len(members) != 1 or members[0].flag_bits & 1:
        raise InputError(f"{path}: an archive of {len(members)} files, or with a password; unpack it first")
    check_archive(path, archive)
    return members[0]


def check_archive(path: Path, archive: zipfile.ZipFile) -> None:
    """Deflate yields no more than a member's stated size. Other methods unpack a read without bound."""
    if any(one.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for one in archive.infolist()):
        raise InputError(f"{path}: a zip archive packed by another method than deflate; unpack it first")
    limits.check_unpacked(path, sum(one.file_size for one in archive.infolist()))


def check_stream(path: Path) -> None:
    """Unpack the file without keeping anything, which is far quicker than to parse it up to the limit."""
    status = path.stat()
    _check_stream(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=4)
def _check_stream(path: Path, *_version: int) -> None:
    total_bytes = 0
    # Damage is for the reader to report.
    with suppress(*DAMAGE), unpacked(path) as stream:
        while not hasattr(stream, "raw") and (piece := stream.read(_STEP)):
            total_bytes += len(piece)
            limits.check_unpacked(path, total_bytes)


def inflated(file: IO[bytes], packed_bytes: int) -> Iterator[bytes]:
    """The zlib stream at the file's position, in pieces of bounded size."""
    stream = zlib.decompressobj()
    while packed_bytes > 0 and not stream.eof and (packed := file.read(min(packed_bytes, 2**16))):
        packed_bytes -= len(packed)
        while piece := stream.decompress(packed, _STEP):
            yield piece
            packed = stream.unconsumed_tail
