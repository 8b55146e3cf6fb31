"""python tests/list_kernels.py: rewrite core/kernels.jsonl with what `track` and the demo compile."""

import inspect
import json
import os
import pkgutil
import re
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from numba import types
from numba.np.numpy_support import as_dtype
from runs import MAIN, environment

from workflow_lib.core.compiling import KERNELS


def described(kind):
    """The reverse of `compiling._numba_type`."""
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


def loaded(command, **options):
    """The kernels that Python calls, with their lengths. A second run loads just those from the cache."""
    subprocess.run(command("first"), check=True, **options)
    options["env"] = environment() | {"NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1"}
    said = subprocess.run(command("second"), check=True, capture_output=True, text=True, **options).stdout
    files = set(re.findall(r"data loaded from '(.*?)'", said))
    return {
        json.dumps([name, list(map(described, key[0]))]): len(inspect.getsource(kernel.py_func))
        for name, kernel in kernels()
        for key, file in kernel._cache._cache_file._load_index().items()
        if str(Path(kernel._cache.cache_path, file)) in files
    }


def main(folder):
    os.environ["PULSEFUSE_CACHE"] = str(folder / "cache")
    KERNELS.write_text("")
    # Longer than a chunk, so that every stage runs. The simulator would add kernels of its own.
    script = "import waves; import pandas as pd; from pulsefuse import track, alarm\n"
    script += "signals = waves.steady(60); signals['PLETH'] = signals['ABP'] / 50\n"
    script += "track(pd.concat([pd.DataFrame(signals)] * 125, ignore_index=True), 125)\n"
    script += "alarm(signals, 'asystole', 60, 125)"
    tracking = loaded(lambda _: [sys.executable, "-c", script], cwd=Path(__file__).parent)
    sizes = loaded(lambda out: [*MAIN, "run", "demo", "--out", folder / out]) | tracking
    # The longest first, so that the workers end together.
    lines = (
        json.dumps(["tracking" if each in tracking else "studies", *json.loads(each)]) + "\n"
        for each in sorted(sizes, key=lambda each: (-sizes[each], each))
    )
    KERNELS.write_text("".join(lines))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
