"""Checking a crate, as a folder or a ZIP file, against the checksums that it carries."""

import hashlib
import json
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import sha256_of, write_text
from workflow_lib.outputs.provenance.results import ADDED, ALTERED, MISSING
from workflow_lib.outputs.provenance.verify import Fault
from workflow_lib.outputs.store.layout import DATABASE, PROVENANCE

METADATA = "ro-crate-metadata.json"
# As `sha256sum` writes it. It covers the metadata, which cannot hold their own checksum.
MANIFEST = "SHA256SUMS"
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError)
_BULK = re.compile(r"records/|work/(?!inject/|publish/)")

Root = Path | zipfile.Path


def is_crate(path: Path) -> bool:
    """A results folder that is still in use has logs."""
    has_marks = any((path / name).exists() for name in (METADATA, MANIFEST))
    return path.is_file() or (has_marks and not (path / "logs").exists())


def _manifest(sums: dict[str, str]) -> str:
    return "".join(f"{sha256}  {name}\n" for name, sha256 in sorted(sums.items()))


def write_manifest(folder: Path) -> None:
    files = filter(Path.is_file, folder.rglob("*"))
    write_text(
        folder / MANIFEST, _manifest({path.relative_to(folder).as_posix(): sha256_of(path) for path in files})
    )


@contextmanager
def opened_crate(path: Path) -> Iterator[Root]:
    """A ZIP file is read in place, so nothing in it can land on the disk."""
    if path.is_dir():
        yield path
        return
    try:
        archive = zipfile.ZipFile(path)
    except (*_DAMAGE, ValueError) as error:
        raise InputError(f"{path}: neither a results folder nor a whole ZIP file of a crate") from error
    with archive:
        yield zipfile.Path(archive)


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """A folder as it is. Of a ZIP file, a temporary folder with all but the bulk of the work files."""
    with opened_crate(path) as root:
        if isinstance(root, Path):
            yield root
            return
        wanted = [each for each in root.root.infolist() if not _BULK.match(each.filename)]
        with tempfile.TemporaryDirectory(prefix="pulsefuse-crate-") as folder:
            if sum(each.file_size for each in wanted) > shutil.disk_usage(folder).free / 2:
                raise InputError(f"{path}: too large to unpack in {Path(folder).parent}; set TMPDIR")
            try:
                root.root.extractall(folder, wanted)  # which keeps every name inside the folder
            except _DAMAGE as error:
                raise InputError(f"{path}: cannot be unpacked: {error}") from error
            if not Path(folder, DATABASE).is_file():
                raise InputError(f"{path}: holds no {DATABASE}, so it is no crate of pulsefuse")
            yield Path(folder)


def _sha256(root: Root, name: str) -> str | None:
    if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts or not (root / name).is_file():
        return None
    try:
        with (root / name).open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
    except _DAMAGE:
        return ""


def crate_checksums(root: Root) -> tuple[dict[str, str], dict[str, str]] | None:
    """Of the files that the crate holds, and of those that it only describes."""
    try:
        graph = json.loads((root / METADATA).read_bytes())["@graph"]
        files = [each for each in graph if each["@type"] == "File" and "sha256" in each]
        held = {unquote(each["@id"]): each["sha256"] for each in files if not each["@id"].startswith("#")}
        return held, {each["name"]: each["sha256"] for each in files if each["@id"].startswith("#")}
    except (*_DAMAGE, ValueError, KeyError, TypeError, AttributeError):
        return None


def _by_their_paths(root: Root, lacking: dict[str, str]) -> dict[str, str]:
    """The metadata name a user's record without its folder. provenance.json has the paths of all files."""
    try:
        recorded = json.loads((root / PROVENANCE).read_bytes())
        sources = {name: sha256 for name, sha256 in recorded["files"].items() if Path(name).is_absolute()}
    except (*_DAMAGE, ValueError, KeyError, TypeError, AttributeError):
        return lacking
    short_names = {Path(name).name for name in sources}
    return {name: sha256 for name, sha256 in lacking.items() if name not in short_names} | sources


def _names(root: Root) -> set[str]:
    if isinstance(root, Path):
        return {path.relative_to(root).as_posix() for path in root.rglob("*") if not path.is_dir()}
    return {name for name in root.root.namelist() if not name.endswith("/")}


def check_crate(root: Root) -> tuple[list[Fault], set[str], dict[str, str]]:
    """The faults, the files that were checked, and the checksums of the run's files that the crate lacks."""
    if not (described := crate_checksums(root)):
        return [Fault(ALTERED if (root / METADATA).exists() else MISSING, METADATA)], {METADATA}, {}
    held, lacking = described
    lacking = _by_their_paths(root, lacking)
    found = {name: _sha256(root, name) for name in held}
    faults = [
        Fault(ALTERED if found[name] is not None else MISSING, name)
        for name in held
        if found[name] != held[name]
    ]
    faults += [Fault(ADDED, name) for name in sorted(_names(root) - {*held, METADATA, MANIFEST, PROVENANCE})]
    # The first release wrote no manifest, and no checksum of provenance.json.
    if PROVENANCE not in held and not (root / MANIFEST).exists():
        return faults, set(held), lacking
    expected = _manifest(held | {METADATA: _sha256(root, METADATA) or ""})
    if (present := _sha256(root, MANIFEST)) != hashlib.sha256(expected.encode()).hexdigest():
        faults.append(
            Fault(MISSING, MANIFEST) if present is None else Fault(ALTERED, f"{METADATA} or {MANIFEST}")
        )
    return faults, {*held, METADATA, MANIFEST}, lacking
