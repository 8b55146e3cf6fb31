"""python tests/list_kernels.py: rewrite core/kernels.jsonl with what `track` and the demo compile."""

import inspect
import json
import os
import pkgutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from numba import types
from numba.np.numpy_support import as_dtype


def described(kind):
    """The reverse of `_compiling._numba_type`."""
    if isinstance(kind, types.Omitted):
        return {"default": kind.value}
    if isinstance(kind, types.BaseNamedTuple):
        return {
            f"{kind.instance_class.__module__}:{kind.instance_class.__name__}": list(map(described, kind))
        }
    if isinstance(kind, types.BaseTuple):
        return list(map(described, kind))
    if isinstance(kind, types.Array):
        return f"{described(kind.dtype)} {kind.ndim} {kind.layout}" + " readonly" * (not kind.mutable)
    return ",".join(as_dtype(kind).names or [as_dtype(kind).name])


def kernels():
    import workflow_lib

    for found in pkgutil.walk_packages(workflow_lib.__path__, "workflow_lib."):
        for name, value in vars(import_module(found.name)).items():
            if hasattr(value, "py_func") and value.__module__ == found.name:
                yield f"{found.name}:{name}", value


def cached():
    """The longest first, so that the workers end together; but a second form would wait for the first."""
    found = [
        (-len(inspect.getsource(kernel.py_func)) / form, [name, list(map(described, key[0]))])
        for name, kernel in kernels()
        for form, key in enumerate(kernel._cache._cache_file._load_index(), start=1)
    ]
    return [entry for _, entry in sorted(found, key=lambda pair: pair[0])]


def main(folder):
    os.environ["PULSEFUSE_CACHE"] = str(folder / "cache")
    from runs import pulsefuse

    from workflow_lib.core._compiling import KERNELS

    KERNELS.write_text("")
    # Longer than a chunk, so that every stage runs. The simulator would add kernels of its own.
    script = "from beats import waves; import pandas as pd; from pulsefuse import track, alarm\n"
    script += "signals = waves.steady(60); signals['PLETH'] = signals['ABP'] / 50\n"
    script += "track(pd.concat([pd.DataFrame(signals)] * 125, ignore_index=True), 125)\n"
    script += "alarm(signals, 'asystole', 60, 125)"
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parent, check=True)
    tracking = cached()
    pulsefuse("run", "demo", "--out", folder / "results")
    lines = (json.dumps(["tracking" if each in tracking else "studies", *each]) + "\n" for each in cached())
    KERNELS.write_text("".join(lines))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
