"""The results that reruns have replaced: OUT/earlier/1, 2, … Their work stays in OUT/work, until `prune`."""

import json
import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import yaml

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import PARTIAL_PREFIX, write_text
from workflow_lib.core.rows import Row
from workflow_lib.store.layout import DATABASE, PROVENANCE, RECIPE, SNAKEMAKE_LOG, read_provenance

EARLIER, SETTINGS = "earlier", "settings.yaml"
RUN_BEGINS = "=== A run begins: "  # in Snakemake's log, to which every run adds
BESIDE_RESULTS = (SETTINGS, SNAKEMAKE_LOG.name, PROVENANCE)


def earlier_runs(out: Path) -> list[Path]:
    """The oldest first."""
    folders = [path.parent for path in out.glob(f"{EARLIER}/*/{PROVENANCE}") if path.parent.name.isdecimal()]
    return sorted(folders, key=lambda folder: int(folder.name))


def home_of(folder: Path) -> Path:
    """The results folder that has the work of this one."""
    kept_in = folder.resolve().parent
    return kept_in.parent if kept_in.name == EARLIER and not (folder / "work").exists() else folder


def keep_published(out: Path, last: Row) -> None:
    """Before the files that the provenance `last` describes are replaced."""
    from workflow_lib.store.database import open_database

    kept = earlier_runs(out)
    if kept and (kept[-1] / PROVENANCE).read_bytes() == (out / PROVENANCE).read_bytes():
        return  # by a run that then failed to publish
    shutil.rmtree(partial := out / EARLIER / f"{PARTIAL_PREFIX}run", ignore_errors=True)
    for name in (*_inside(out, last["published"]), PROVENANCE):
        (partial / name).parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            if name == DATABASE:  # large, and about to be replaced
                os.link(out / name, partial / name)
        if not (partial / name).exists():
            shutil.copyfile(out / name, partial / name)
    with suppress(InputError), open_database(out / DATABASE) as database:
        ((config,),) = database.execute("SELECT config FROM run").fetchall()
        write_text(partial / SETTINGS, yaml.safe_dump(json.loads(config), allow_unicode=True))
    if (out / SNAKEMAKE_LOG).is_file():
        log = (out / SNAKEMAKE_LOG).read_text(encoding="utf-8", errors="replace")
        write_text(partial / SNAKEMAKE_LOG.name, log.rpartition(RUN_BEGINS)[0] or log)
    taken = [int(path.name) for path in partial.parent.iterdir() if path.name.isdecimal()]
    partial.rename(partial.with_name(str(max(taken, default=0) + 1)))


def _inside(folder: Path, names: Iterable[str]) -> list[str]:
    root = folder.resolve()
    return [
        name for name in names if (root / name).is_file() and (root / name).resolve().is_relative_to(root)
    ]


def kept_bytes(out: Path) -> int:
    """What the earlier results take, with the work that the present ones do not use."""
    provenance = read_provenance(out)
    live = {out / job for job in (*provenance["jobs"], provenance["publisher"])}
    unused = [path.parent for path in out.glob(f"work/*/*/{RECIPE}") if path.parent not in live]
    folders = [*earlier_runs(out), *unused, *(out / "records" / job.name for job in unused)]
    return sum(path.stat().st_size for folder in folders for path in folder.rglob("*") if path.is_file())


def remove_earlier(out: Path) -> int:
    """Returns how many runs went. A file that someone else has put there stays."""
    removed = 0
    for folder in earlier_runs(out):
        with suppress(InputError):
            for name in _inside(folder, [*read_provenance(folder)["published"], *BESIDE_RESULTS]):
                (folder / name).unlink()
            removed += 1
            for inner in (folder / "tables", folder / "figures", folder, folder.parent):
                with suppress(OSError):
                    inner.rmdir()
    return removed
