"""Hashes of source code, following the package's own imports."""

import hashlib
import re
from functools import cache
from pathlib import Path

from workflow_lib.core.files import sha256_of
from workflow_lib.core.paths import PACKAGE

# A registry names what it imports later as "package.module:function".
_ENTRY_POINT = re.compile(rf'"({PACKAGE.name}\.[\w.]+):\w+"')
# Parsing would take a second of every command. To find an import too many only costs a rerun.
_FROM = re.compile(r"from +([\w.]+) +import *(\([^)]*|.*)")
_IMPORT = re.compile(r"[\n;:] *import +([\w., ]+)")


@cache
def _source_file(module: str) -> Path | None:
    top, *rest = module.split(".")
    if top != PACKAGE.name or not rest:
        return None
    path = PACKAGE / f"{'/'.join(rest)}.py"
    return path if path.is_file() else None


def file_hash(module: str) -> str | None:
    """The SHA-256 of a module as it is on disk now."""
    path = _source_file(module)
    return sha256_of(path) if path else None


@cache
def _read(module: str) -> tuple[str, frozenset[str]]:
    """A module's SHA-256, and every dotted name that its import statements and entry points could mean."""
    path = _source_file(module)
    if path is None:
        raise ModuleNotFoundError(module)
    source = path.read_bytes()
    text = "\n" + re.sub(r"#.*|\\\r?\n", "", source.decode())
    names = {*_ENTRY_POINT.findall(text), *re.findall(r"[\w.]+", " ".join(_IMPORT.findall(text)))}
    for parent, imported in _FROM.findall(text):
        names.update([parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", imported))])
    return hashlib.sha256(source).hexdigest(), frozenset(names)


@cache
def _own_imports(module: str) -> list[str]:
    return [name for name in _read(module)[1] if _source_file(name)]


@cache
def module_hashes(*modules: str) -> dict[str, str]:
    """SHA-256 of each named module and of every module of this package that it can import."""
    hashes: dict[str, str] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in hashes:
            hashes[module] = _read(module)[0]
            pending.extend(_own_imports(module))
    return dict(sorted(hashes.items()))


def imported_packages(*modules: str) -> set[str]:
    """The top-level packages that these modules can import, directly or through each other."""
    return {name.partition(".")[0] for module in module_hashes(*modules) for name in _read(module)[1]}
