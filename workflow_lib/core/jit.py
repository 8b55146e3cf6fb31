"""The `kernel` decorator: numba, with a cache that is safe on a shared, read-only install.

Numba's own cache sits beside the source, misses edits to the modules that a kernel calls, and can be
mixed up by jobs that start together. This one is in the user's cache, under a hash of all the code
that the kernel can reach, and one process at a time compiles.
"""

import getpass
import sys
import tempfile
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, UserProvidedCacheLocator
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.types import unliteral

from workflow_lib.core._interrupts import interruptible
from workflow_lib.core.code_hash import module_hashes
from workflow_lib.core.files import digest
from workflow_lib.core.locks import locked
from workflow_lib.core.paths import user_cache

Function = TypeVar("Function", bound=Callable[..., Any])
# For what no kernel has, such as closures and arithmetic on whole arrays. Each would walk all its code.
_IDLE_PASSES = {
    *("WithLifting", "InlineClosureLikes", "MakeFunctionToJitFunction", "InlineInlinables"),
    *("FindLiterallyCalls", "LiteralUnroll", "LiteralPropagationSubPipelinePass", "NopythonRewrites"),
    *("InlineOverloads", "RewriteSemanticConstants", "DeadBranchPrune", "RewriteDynamicRaises"),
}


@cache
def _spare_blas_probe() -> None:
    """Numba imports scipy.linalg just to see that it is there, which is a sixth of a job's start-up."""
    probed = "scipy.linalg.cython_blas"
    if probed not in sys.modules:
        sys.modules[probed] = ModuleType(probed)
        try:
            import_module("numba.np.arraymath")
        finally:
            del sys.modules[probed]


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


class _Library(JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        """Numba would optimise each function, and then all of them again as a module."""
        ll_module.data_layout = self._codegen._data_layout


class _Compiler(Compiler):
    def __init__(self, typingctx: Any, targetctx: Any, _library: Any, *rest: Any) -> None:
        library = _Library(targetctx.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typingctx, targetctx, library, *rest)

    def define_pipelines(self) -> list[Any]:
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes[:] = [each for each in pipeline.passes if each[0].__name__ not in _IDLE_PASSES]
            pipeline.finalize()
        return pipelines


class _CalledByKernels(CPUDispatcher):
    """It needs no wrapper for Python and no cache, since each caller gets a copy of its code."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile it anew for each constant that it is called with."""
        return super().get_call_template(tuple(map(unliteral, args)), kws)


class _Kernel(CPUDispatcher):
    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        options = options | {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        self._in_kernels = _CalledByKernels(function, {}, options | {"no_cpython_wrapper": True}, _Compiler)
        super().__init__(function, {}, options, _Compiler)
        self._folder = _cache_folder(function.__module__)
        if self._folder:
            configuration: Any = numba.config
            locators = configuration.CACHE_LOCATOR_CLASSES
            configuration.CACHE_LOCATOR_CLASSES = f"{__name__}.{ContentLocator.__name__}"
            try:
                self._cache = _Cache(function)
            finally:
                configuration.CACHE_LOCATOR_CLASSES = locators

    @property
    def _numba_type_(self) -> Any:
        return self._in_kernels._numba_type_

    @property
    def lock_file(self) -> Path | None:
        return self._folder and self._folder / f"{self.py_func.__name__}.lock"

    def compile(self, sig: Any) -> Any:
        with interruptible(), locked(self.lock_file) if self.lock_file else nullcontext():
            _spare_blas_probe()
            return super().compile(sig)


class _Cache(FunctionCache):
    """A file that a full disk or a kill has cut short counts as absent."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling raises all kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def _compile(function: Function, **options: Any) -> Function:
    configuration: Any = numba.config
    return function if configuration.DISABLE_JIT else cast(Function, _Kernel(function, options))


def kernel(function: Function) -> Function:
    """Compile a loop, keeping IEEE arithmetic and the order of sums."""
    return _compile(function)


def reduction_kernel(function: Function) -> Function:
    """Compile a loop whose sums may be reordered, so that they use vector instructions."""
    return _compile(function, fastmath={"reassoc", "nsz", "contract"})
