"""Importing by the paths of earlier releases. Each gives the objects of the present modules, never copies."""

import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import TYPE_CHECKING, Any

from workflow_lib.compat.moved import MOVED

if TYPE_CHECKING:
    from importlib.abc import Loader, MetaPathFinder
else:  # importing them would double the start of every job
    Loader = MetaPathFinder = object

_ROOT = "workflow_lib."
_FOLDER = Path(__file__).parents[1]


def _is_package(path: str) -> bool:
    return _FOLDER.joinpath(*path.split("."), "__init__.py").is_file()


def _exists(path: str) -> bool:
    return _is_package(path) or _FOLDER.joinpath(*path.split(".")).with_suffix(".py").is_file()


def _by_rule(old: str) -> str:
    """The present path of a module that has no line of its own."""
    path = re.sub(r"(^|\.)_(?!_)", r"\1", old) + "."
    packages = [package for package in MOVED if package.endswith(".") and path.startswith(package)]
    if package := max(packages, key=len, default=None):
        path = MOVED[package][0] + path.removeprefix(package)
    return path.removesuffix(".")


def homes_of(module: str) -> list[str]:
    """The present modules that hold what this released one did, apart from itself."""
    old = module.removeprefix(_ROOT)
    if old in MOVED:
        return [_ROOT + home for home in MOVED[old]]
    new = _by_rule(old)
    return [_ROOT + new] if new != old and _exists(new) else []


def _moved_name(module: ModuleType, name: str) -> Any:
    homes = map(import_module, homes_of(module.__name__))
    if name == "__all__":  # for `import *`
        return [each for home in (module, *homes) for each in vars(home) if not each.startswith("_")]
    if not name.startswith("__"):
        if hasattr(module, "__path__") and homes_of(f"{module.__name__}.{name}"):
            return import_module(f"{module.__name__}.{name}")
        for home in homes:
            with suppress(AttributeError):
                return getattr(home, name)
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


class _StillThere(SourceFileLoader):
    """Loads a present module, which then finds in their new homes the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_moved_name, module)


class _Gone(Loader):
    """A module with one home is that module. A package, or a module with several, only looks names up."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        first, *others = homes_of(module.__name__)
        if others or hasattr(module, "__path__"):
            vars(module)["__getattr__"] = partial(_moved_name, module)
        else:
            sys.modules[module.__name__] = import_module(first)

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        source = f"import runpy; runpy.run_module({homes_of(name)[0]!r}, run_name='__main__')"
        return compile(source, name, "exec")


class OldPathFinder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not (name.startswith(_ROOT) and (homes := homes_of(name))):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            # An old package gets an empty search path, or Python would load its modules a second time.
            return ModuleSpec(name, _Gone(), is_package=_is_package(homes[0].removeprefix(_ROOT)))
        spec.loader = _StillThere(name, spec.origin)
        return spec
