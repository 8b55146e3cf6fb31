"""Hashes of source code, following the package's own imports."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from workflow_lib.core.files import sha256_of
from workflow_lib.core.paths import PACKAGE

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
def read_module(module: str) -> tuple[str, frozenset[str]]:
    """A module's SHA-256, and every dotted name that its import statements could mean."""
    path = _source_file(module)
    if path is None:
        raise ModuleNotFoundError(module)
    source = path.read_bytes()
    text = "\n" + re.sub(r"#.*|\\\r?\n", "", source.decode())
    names = set(re.findall(r"[\w.]+", " ".join(_IMPORT.findall(text))))
    for written, imported in _FROM.findall(text):
        parent = resolve_name(written, module.rpartition(".")[0])
        names.update([parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", imported))])
    return hashlib.sha256(source).hexdigest(), frozenset(names)


def _run_by_import_of(name: str) -> Iterator[str]:
    """The `__init__` of each package on the way, and the module itself."""
    parts = name.split(".")
    for depth in range(1, len(parts) + 1):
        yield ".".join([*parts[:depth], "__init__"])
    yield name


@cache
def _own_imports(module: str) -> set[str]:
    names = (module, *read_module(module)[1])
    return {each for name in names for each in _run_by_import_of(name) if _source_file(each)}


@cache
def module_hashes(*modules: str) -> dict[str, str]:
    """SHA-256 of each named module and of every module of this package that it can import."""
    hashes: dict[str, str] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in hashes:
            hashes[module] = read_module(module)[0]
            pending.extend(_own_imports(module))
    return dict(sorted(hashes.items()))


def imported_packages(*modules: str) -> set[str]:
    """The top-level packages that these modules can import, directly or through each other."""
    return {name.partition(".")[0] for module in module_hashes(*modules) for name in read_module(module)[1]}
