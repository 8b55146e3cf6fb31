"""Calling a user's function, and saying where it failed.

Its place comes from the recipe's context, which is written from the settings of the present run. A recipe
that is taken from stored results loses it (`Results.relocated`), so those never name code.
"""

import os
import site
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from workflow_lib.core.errors import InputError, RunError
from workflow_lib.core.files import sha256_of
from workflow_lib.core.paths import PACKAGE
from workflow_lib.core.signals import FS_HZ, Floats
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.workflow.engine.task import Task

_NOT_THE_USERS = (
    sysconfig.get_path("stdlib"),
    *site.getsitepackages(),
    site.getusersitepackages(),
    str(PACKAGE),
)


def _from_file(path: str) -> ModuleType:
    """Compiled afresh: Python's own cache misses an edit within the same second."""
    module = sys.modules["pulsefuse_plugin"] = ModuleType("pulsefuse_plugin")
    module.__file__ = path
    exec(compile(Path(path).read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module


class Function:
    def __init__(self, task: Task, name: str) -> None:
        identity = task.params["plugins"][name]
        label, self._options = identity["function"], identity.get("options", {})
        if not (place := task.recipe["context"].get("plugins", {}).get(name)):
            raise RunError(f"it needs the plugin {name} ({label}), which only your own settings can name")
        self._label, self._folder = f"the plugin {name} ({label})", place.get("folder")
        # One that declares files runs in its own folder, so that it can open them by those names.
        self._working_folder = self._folder if identity.get("files") else None
        if self._folder and self._folder not in sys.path:
            sys.path.append(self._folder)
        self._is_running, self._loaded = False, task.plugin_files.setdefault(name, {})
        if self._folder:
            sys.dont_write_bytecode = True  # a helper's cached code would hide an edit under its old time
            sys.addaudithook(self._note_loaded_code)
        with self._failing("as it was loaded"):
            module = _from_file(place["file"]) if "file" in place else import_module(place["module"])
        self._source, function = place.get("file") or module.__file__, label.rpartition(":")[2]
        if not callable(getattr(module, function, None)):
            raise InputError(f"{self._label}: {self._source} has no function {function}")
        self._function: Callable[..., Any] = getattr(module, function)

    def _note_loaded_code(self, event: str, arguments: tuple[Any, ...]) -> None:
        """The key has what reading the source could find. This has the user's files that were truly run."""
        if event != "exec" or not self._is_running:
            return
        path = Path(getattr(arguments[0], "co_filename", "")).absolute()
        is_library = any(path.resolve().is_relative_to(Path(each).resolve()) for each in _NOT_THE_USERS)
        if not is_library and path.is_file():
            self._loaded[os.path.relpath(path, self._folder)] = sha256_of(path)

    @contextmanager
    def _failing(self, when: str) -> Iterator[None]:
        self._is_running = True
        try:
            with chdir(self._working_folder) if self._working_folder else nullcontext():
                yield
        except (Exception, SystemExit) as error:
            frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename != __file__]
            own = [each for each in frames if Path(each.filename).is_relative_to(self._folder or "/")]
            # An environment may lie in the user's folder, and its libraries are not the user's code.
            own = [each for each in own if "site-packages" not in each.filename] or own or frames
            line = f", at {own[-1].filename}, line {own[-1].lineno}" if own else ""
            raise InputError(f"{self._label} failed {when}{line}: {type(error).__name__}: {error}") from None
        finally:
            self._is_running = False

    def call(self, when: str, checked: Callable[[Any], Any], *arguments: Any) -> Any:
        """`checked` converts the result, and raises ValueError or TypeError if it cannot."""
        with self._failing(when):
            result = self._function(*arguments, **self._options)
        try:
            return checked(result)
        except (TypeError, ValueError) as error:
            code = getattr(self._function, "__code__", None)
            line = f"{code.co_filename}, line {code.co_firstlineno}" if code else self._source
            raise InputError(
                f"{self._label}, defined at {line}, gave a wrong result {when}: {error}"
            ) from None


def episode_samples(artifact: Function, when: str, clean: Floats, plan: Plan) -> Floats:
    """The episodes' corrupted samples, end to end. A gap stays a gap."""
    episodes = [np.empty(0, np.float32)]
    for start, length, seed in zip(plan.start, plan.length, plan.parameters["seed"], strict=True):
        own = clean[start : start + length]

        def checked(result: Any, shape: tuple[int, ...] = own.shape) -> Floats:
            with np.errstate(over="ignore"):
                samples = np.array(result, np.float32)
            if samples.shape != shape or np.isinf(samples).any():
                found = "infinite ones" if samples.shape == shape else f"the shape {samples.shape}"
                raise ValueError(f"expected the episode's {shape[0]} samples, not {found}")
            return samples

        samples = artifact.call(when, checked, own.astype(float), FS_HZ, np.random.default_rng(int(seed)))
        episodes.append(np.where(np.isnan(own), own, samples))
    return np.concatenate(episodes)
