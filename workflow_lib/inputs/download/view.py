"""A folder that shows exactly the files chosen for a record.

The cache may hold more of the record, from runs with other settings. Reading from there would make results
depend on what happened to be downloaded before.
"""

import os
import shutil
from pathlib import Path

from workflow_lib.core.files import atomic, digest
from workflow_lib.inputs.download.store import Stored


def make_view(home: Path, files: dict[str, Stored]) -> dict[str, Path]:
    """Where each of `files` appears in the view. The first, a header, lies above or beside the rest."""
    if not files:
        return {}
    header = next(iter(files))
    key = digest({file.origin: file.sha256 for file in files.values()})
    folder = home / "records" / key[:2] / key[2:32]
    shown = {path: folder / Path(path).relative_to(Path(header).parent) for path in files}
    for path, target in shown.items():
        file = files[path]
        if target.is_file() and target.stat().st_size == file.size_bytes:
            continue
        with atomic(target) as partial:
            # A header is a copy, so that resolving its path does not lead out of the view.
            if (path == header and path.endswith(".hea")) or not _link(partial, file.path, home):
                shutil.copyfile(file.path, partial)
    return shown


def _link(link: Path, file: Path, home: Path) -> bool:
    try:
        # Relative within the cache, which can then be moved or mounted elsewhere.
        link.symlink_to(os.path.relpath(file, link.parent) if file.is_relative_to(home) else file)
    except OSError:
        return False
    return True
