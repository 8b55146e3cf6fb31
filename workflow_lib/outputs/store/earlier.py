"""The results that reruns have replaced: OUT/earlier/1, 2, … Their work stays in OUT/work, until `prune`."""

import json
import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import yaml

from workflow_lib.core.errors import InputError
from workflow_lib.core.files import PARTIAL_PREFIX, sha256_of, write_text
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.layout import DATABASE, PROVENANCE, RECIPE, SNAKEMAKE_LOG, read_provenance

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


def _recorded_settings(folder: Path) -> Row | None:
    from workflow_lib.outputs.store.database import open_database

    with suppress(InputError), open_database(folder / DATABASE) as database:
        ((config,),) = database.execute("SELECT config FROM run").fetchall()
        return json.loads(config)
    return None


def _as_yaml(settings: Row) -> str:
    return yaml.safe_dump(settings, allow_unicode=True)


def where_to_go_back(settings_file: Path, out: str | None) -> Path | None:
    """The results folder that holds an earlier run's settings file, unless the user has chosen another `out`.

    The file names the folder as it lay then. In a copy, that is the original.
    """
    folder = settings_file.resolve().parent
    if not (folder.name.isdecimal() and (home := home_of(folder)) != folder and (home / "work").is_dir()):
        return None
    recorded = _recorded_settings(folder)
    return home if recorded is None or recorded["out"] == out else None


def keep_published(out: Path, last: Row) -> None:
    """Before the files that the provenance `last` describes are replaced."""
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
    if settings := _recorded_settings(out):
        write_text(partial / SETTINGS, _as_yaml(settings))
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


def _edited_files(out: Path, folder: Path) -> set[str]:
    """Those of an earlier run's files that are not as we kept them."""
    published = read_provenance(folder)["published"]
    edited = {name for name in _inside(folder, published) if sha256_of(folder / name) != published[name]}
    if (folder / f"{DATABASE}.wal").exists():
        edited.add(DATABASE)
    if _inside(folder, [SETTINGS]):
        recorded = _recorded_settings(folder)
        if recorded is None or (folder / SETTINGS).read_bytes() != _as_yaml(recorded).encode():
            edited.add(SETTINGS)
    # The kept log is the beginning of the present one.
    if _inside(folder, [SNAKEMAKE_LOG.name]):
        present = (out / SNAKEMAKE_LOG).read_bytes() if (out / SNAKEMAKE_LOG).is_file() else b""
        if not present.startswith((folder / SNAKEMAKE_LOG.name).read_bytes()):
            edited.add(SNAKEMAKE_LOG.name)
    return edited


def remove_earlier(out: Path) -> tuple[int, list[Path]]:
    """How many runs went, and their files that stay since someone has edited them. Added files stay too."""
    removed, kept = 0, []
    for folder in earlier_runs(out):
        with suppress(InputError):
            edited = _edited_files(out, folder)
            for name in _inside(folder, [*read_provenance(folder)["published"], *BESIDE_RESULTS]):
                if name in edited:
                    kept.append(folder / name)
                else:
                    (folder / name).unlink()
            removed += 1
            for inner in (folder / "tables", folder / "figures", folder / "pages", folder, folder.parent):
                with suppress(OSError):
                    inner.rmdir()
    return removed, kept
