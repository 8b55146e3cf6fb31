"""What makes a plugin's code the same or another, found without running any of it."""

import ast
import re
from collections.abc import Iterable, Iterator
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from workflow_lib.config.model import Config
from workflow_lib.config.plugins import Declared, declared
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import digest, sha256_of
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.fingerprints import signature
from workflow_lib.studies.protocol import ARTIFACT_FUNCTIONS
from workflow_lib.workflow.plan.cohort import Record
from workflow_lib.workflow.plan.job import Job

_LOADERS = re.compile(r"\b(importlib|runpy|pkgutil|__import__)\b")


class Plugin(NamedTuple):
    """`identity` is part of a job's key. `place` is not, and is all that lets the job find the code."""

    identity: Row
    place: Row
    files: list[Path]
    modules: tuple[str, ...] = ()
    declared_files: tuple[Path, ...] = ()
    """Those among `files` that are no code, such as weights."""

    def with_options(self, options: Row) -> "Plugin":
        return self._replace(identity=self.identity | {"options": options}) if options else self


def _imported_names(path: Path) -> Iterator[str]:
    """In a file that loads code by name, any text may be such a name: `helper`, `helper.py`, `lib/fit.py`."""
    try:
        tree = ast.parse(path.read_bytes(), path)
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from error
    loads_by_name = _LOADERS.search(ast.unparse(tree))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name.partition(".")[0] for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.partition(".")[0]
        elif loads_by_name and isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield from re.findall(r"^(?:\./)?([\w-]{1,100})(?:[./:]\S*)?$", node.value)


def _checksums(files: list[Path], folder: Path) -> dict[str, str]:
    return {each.relative_to(folder).as_posix(): sha256_of(each) for each in files}


def _with_neighbours(path: Path) -> list[Path]:
    """The file, and the modules and packages beside it that it imports, since an edit to those counts too."""
    files = [path]
    for file in files:  # the list grows on the way
        for name in _imported_names(file):
            near = [*path.parent.glob(f"{name}.py"), *sorted((path.parent / name).rglob("*.py"))]
            files += [each for each in near if each not in files]
    return files


def _of_file(path: Path, function: str) -> Plugin:
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    files = _with_neighbours(path)
    identity: Row = {"function": f"{path.name}:{function}", "sha256": sha256_of(path), "version": None}
    if files[1:]:
        identity["imports"] = _checksums(files[1:], path.parent)
    return Plugin(identity, {"folder": str(path.parent), "file": str(path)}, files)


def _of_module(module: str, function: str) -> Plugin:
    """The source counts beside the version, which an editable install does not change."""
    package = module.partition(".")[0]
    spec = find_spec(package)
    if not (spec and (spec.has_location or spec.submodule_search_locations)):
        raise InputError(f"no module {package} is installed; name a file as {package}.py:{function}")
    root = Path(next(iter(spec.submodule_search_locations or [str(spec.origin)]))).absolute()
    files = sorted(root.rglob("*.py")) if root.is_dir() else _with_neighbours(root)
    checksums = _checksums(files, root.parent)
    identity = {
        "function": f"{module}:{function}",
        "sha256": digest(checksums),
        "imports": checksums,
        "version": next(map(metadata.version, metadata.packages_distributions().get(package, [])), None),
    }
    return Plugin(identity, {"folder": str(root.parent), "module": module}, files)


def _with_files(plugin: Plugin, names: Iterable[str]) -> Plugin:
    """Each is known by its path from the plugin's folder, or by its name if it lies elsewhere."""
    folder, paths = Path(plugin.place["folder"]), dict[str, Path]()
    for path in (folder / name for name in names):
        if not path.exists():
            raise InputError(f"{path}: no such file")
        home = folder if path.is_relative_to(folder) else path.parent
        for file in sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]:
            if paths.setdefault(file.relative_to(home).as_posix(), file) != file:
                raise InputError(f"{file}: another of its files has the same name")
    if not paths:
        return plugin
    identity = plugin.identity | {"files": {name: sha256_of(path) for name, path in paths.items()}}
    own = tuple(paths.values())
    return plugin._replace(identity=identity, files=[*plugin.files, *own], declared_files=own)


def _found(key: str, plugin: Declared) -> Plugin:
    source, _, function = plugin.function.rpartition(":")
    try:
        code = _of_file(Path(source), function) if source.endswith(".py") else _of_module(source, function)
        return _with_files(code, plugin.files)
    except InputError as error:
        raise InputError(f"{key}: {error}") from error


def find_plugins(config: Config) -> tuple[dict[str, Plugin], dict[str, Plugin]]:
    """The methods and the artifacts that are functions, by name: the user's, and our further artifacts."""
    methods, artifacts = (
        {name: _found(f"plugins.{kind}.{name}", declared(place)) for name, place in sorted(places.items())}
        for kind, places in (("methods", config.plugins.methods), ("artifacts", config.plugins.artifacts))
    )
    ours = {
        name: Plugin({"function": f"{module}:{name}"}, {"module": module}, [], (module,))
        for name, module in ARTIFACT_FUNCTIONS.items()
        if name in config.inject.artifacts
    }
    # A method gets its options from each variant of a sweep.
    artifacts = {
        name: each.with_options(declared(config.plugins.artifacts[name]).options)
        for name, each in artifacts.items()
    }
    return methods, ours | artifacts


def declared_files(*groups: dict[str, Plugin]) -> Iterator[Record]:
    """The plugins' weights and the like, as source files of the run, which `verify` checks."""
    for name, plugin in (item for group in groups for item in group.items()):
        checksums = plugin.identity.get("files", {}).values()
        files = [
            {"path": str(path), "origin": "local", "sha256": sha256}
            for path, sha256 in zip(plugin.declared_files, checksums, strict=True)
        ]
        if files:
            yield Record(f"plugin {name}", name, None, "local", files)


def running(job: Job, plugins: dict[str, Plugin]) -> Job:
    """The job, allowed to call these functions."""
    if plugins:
        watched = {str(file): signature(file)[:2] for each in plugins.values() for file in each.files}
        job.params = job.params | {"plugins": {name: each.identity for name, each in plugins.items()}}
        job.context = job.context | {
            "plugins": {name: each.place for name, each in plugins.items()},
            "watch": job.context.get("watch", {}) | watched,
        }
        job.modules = [*job.modules, *(module for each in plugins.values() for module in each.modules)]
    return job
