"""The `kernel` decorator: `numba.njit`, with a cache that is safe on a shared, read-only install.

Numba's own cache sits beside the source, misses edits to the modules that a kernel calls, and can be
mixed up by jobs that start together. This one is in the user's cache, under a hash of all the code
that the kernel can reach, and one process at a time writes to it.
"""

import getpass
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, UserProvidedCacheLocator

from workflow_lib.core.code_hash import module_hashes
from workflow_lib.core.files import digest
from workflow_lib.core.locks import locked
from workflow_lib.core.paths import user_cache

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def _cache_folder(module: str) -> Path | None:
    name = f"{module}-{digest([module_hashes(module), numba.__version__])[:16]}"
    with suppress(OSError):
        return _writable(user_cache() / "kernels" / name)
    with suppress(OSError, KeyError):
        private = Path(tempfile.gettempdir()) / f"pulsefuse-{getpass.getuser()}"
        private.mkdir(mode=0o700, exist_ok=True)
        # The cache holds machine code: never load it from a folder that someone else made.
        if not private.is_symlink() and private.owner() == getpass.getuser():
            return _writable(private / name)
    return None


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    return folder


class ContentLocator(UserProvidedCacheLocator):
    """Points numba at `_cache_folder`."""

    def __init__(self, py_func: Any, py_file: str) -> None:
        super().__init__(py_func, py_file)
        self._cache_path = str(_cache_folder(py_func.__module__))

    def get_source_stamp(self) -> int:
        return 0  # the folder's name holds the content, so a touched or reinstalled file is no change

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "ContentLocator":
        return cls(py_func, py_file)


class _ContentCache(FunctionCache):
    """A file that a full disk or a kill has cut short counts as absent."""

    def __init__(self, function: Callable[..., Any]) -> None:
        # Numba has one list of locators, and the user's own functions must keep theirs.
        configuration: Any = numba.config
        locators = configuration.CACHE_LOCATOR_CLASSES
        configuration.CACHE_LOCATOR_CLASSES = f"{__name__}.{ContentLocator.__name__}"
        try:
            super().__init__(function)
        finally:
            configuration.CACHE_LOCATOR_CLASSES = locators
        self._lock_file = Path(self.cache_path, f"{function.__name__}.lock")

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling raises all kinds
            with suppress(OSError), locked(self._lock_file):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError), locked(self._lock_file):
            super().save_overload(sig, data)


def _jit(function: Function, **options: Any) -> Function:
    options["no_cfunc_wrapper"] = True  # only C would call it, and it takes time to compile
    compiled: Any = numba.njit(function, error_model="numpy", **options)
    is_compiled = compiled is not function  # it is not under NUMBA_DISABLE_JIT
    if is_compiled and _cache_folder(function.__module__):
        compiled._cache = _ContentCache(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a loop, keeping IEEE arithmetic and the order of sums."""
    return _jit(function)


def reduction_kernel(function: Function) -> Function:
    """Compile a loop whose sums may be reordered, so that they use vector instructions."""
    return _jit(function, fastmath={"reassoc", "nsz", "contract"})


@kernel
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """`target[: len(source)] = source`, whose error message alone would take numba seconds to compile."""
    for n in range(len(source)):
        target[n] = source[n]
