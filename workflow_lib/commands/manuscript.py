"""pulsefuse manuscript: a study's figures, tables, methods paragraph and citations."""

import tempfile
from pathlib import Path

from workflow_lib.config.report import ReportSettings
from workflow_lib.core.errors import InputError
from workflow_lib.core.file_set import replacing
from workflow_lib.core.files import sha256_of, write_json
from workflow_lib.outputs.manuscript.parts import write_parts
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.report.present_views import with_present_views
from workflow_lib.outputs.store.layout import DATABASE, FORMAT_VERSION, read_versioned

LISTING = "manuscript.json"


def _replaceable(folder: Path, names: list[str]) -> list[str]:
    """These names, and what an earlier call wrote. Raises `InputError` if the user would lose a file."""
    ours = read_versioned(folder / LISTING).get("files", {}) if (folder / LISTING).exists() else {}
    unedited = [
        name
        for name in ours
        if Path(name).name == name and (folder / name).is_file() and sha256_of(folder / name) == ours[name]
    ]
    for name in names:
        if (folder / name).exists() and name not in unedited:
            raise InputError(
                f"{folder / name}: is not as pulsefuse wrote it, and would be lost; choose another --to"
            )
    return list(dict.fromkeys([*names, *unedited, LISTING]))


def write_manuscript(results: Results, folder: Path) -> Path:
    if results.jobs("track_report"):
        raise InputError(
            f"{results.out}: holds tracked records. A manuscript is made from a study, of `pulsefuse run`"
        )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file; --to needs a folder")
    with tempfile.TemporaryDirectory(prefix="pulsefuse-") as scratch:
        with with_present_views(results.out / DATABASE, ReportSettings().resamples) as database:
            write_parts(database, Path(scratch))
        paths = sorted(Path(scratch).iterdir())
        with replacing(folder, _replaceable(folder, [path.name for path in paths])) as new:
            for path in paths:
                (new / path.name).write_bytes(path.read_bytes())
            files = {path.name: sha256_of(path) for path in paths}
            write_json(
                new / LISTING,
                {"format": FORMAT_VERSION, "database": sha256_of(results.out / DATABASE), "files": files},
            )
    return (folder / "parts.tex").resolve()
