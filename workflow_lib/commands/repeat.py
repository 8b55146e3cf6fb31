"""pulsefuse run CRATE: repeat someone's run, and say whether the tables match."""

import os
from collections.abc import Sequence
from pathlib import Path

import click

from workflow_lib.commands.workflow import run_workflow
from workflow_lib.config.load import flatten, load_config
from workflow_lib.core.amounts import counted
from workflow_lib.core.errors import InputError
from workflow_lib.core.files import atomic
from workflow_lib.core.rows import Row
from workflow_lib.outputs.provenance.alterations import alterations
from workflow_lib.outputs.provenance.crate_check import METADATA, unpacked
from workflow_lib.outputs.provenance.differences import CLOSE, EQUAL, compared_tables
from workflow_lib.outputs.provenance.portable import (
    MODELS,
    carried_file,
    flag_for,
    plugins_of,
    portable_settings,
)
from workflow_lib.outputs.store.database import open_database
from workflow_lib.outputs.store.layout import DATABASE, LIVE_PLAN


def _inputs(crate: Path, folder: Path, paths: dict[str, str], given: Row, out: Path) -> Row:
    """Where this machine has what the author had under `paths`, unless the user has said."""
    found, wanted = {}, {key: path for key, path in paths.items() if key not in given}
    for key, path in wanted.items():
        if given.get("records") and Path(path).is_relative_to(paths.get("records", "none")):
            path = str(Path(given["records"], Path(path).relative_to(paths["records"])))
        if (name := carried_file(key)) and (folder / name).is_file():
            found[key] = str(kept := out / LIVE_PLAN.parent / name)
            with atomic(kept) as partial:
                partial.write_bytes((folder / name).read_bytes())
        elif Path(path).exists():
            click.echo(f"Note: {key} is taken from {path}.", err=True)
            found[key] = path
    if lacking := [flag_for(key) for key in wanted if key not in found]:
        raise InputError(f"{crate}: its run read files that a crate does not hold; give {' '.join(lacking)}")
    return found


def _say_whether_tables_match(crate: Path, folder: Path, out: Path) -> bool:
    with open_database(folder / DATABASE) as theirs, open_database(out / DATABASE) as ours:
        states = compared_tables(theirs, ours)
    if differing := [name for name, state in states.items() if state not in (EQUAL, CLOSE)]:
        click.echo(
            f"{len(differing)} of the crate's {len(states)} tables do not match: {', '.join(differing)}."
        )
        click.echo(f"`pulsefuse compare {out} {crate}` says what differs, and how far the figures moved.")
    elif close := list(states.values()).count(CLOSE):
        rounded = f"{counted(close, 'table')} only to within 0.02, as on another kind of processor"
        click.echo(f"All {len(states)} tables match the crate's: {rounded}.")
    else:
        click.echo(f"All {len(states)} tables match the crate's exactly.")
    return not differing


def repeat(crate: Path, given: Row, targets: Sequence[str], flags: list[str], verbose: bool) -> int:
    """`given` are the user's own settings. Returns the exit status."""
    crate, out = crate.resolve(), Path(load_config(None, {"out": given.get("out", "results")}).out).resolve()
    if out.is_relative_to(crate):
        raise InputError(f"{out}: lies in the crate, which must stay as it is; give --out elsewhere")
    with unpacked(crate) as folder:
        if altered := alterations(folder, filter(None, map(carried_file, [*MODELS, "exclude"]))):
            raise InputError(f"{crate}: {altered[0]}; see `pulsefuse verify`")
        with open_database(folder / DATABASE) as database:
            ((stored,),) = database.execute("SELECT config FROM run").fetchall()
        named = {key.removesuffix(".function") for key in flatten(given)}
        if lacking := {key: place for key, place in plugins_of(stored).items() if key not in named}:
            flags = [f"--set {key}=FILE.py:FUNCTION" for key in lacking]
            raise InputError(
                f"{crate}: its run needs the plugin {', '.join(lacking.values())}, and a crate never names "
                f"code to run. If you have that code and trust it, give {' '.join(flags)}"
            )
        settings, paths = portable_settings(stored)
        settings |= _inputs(crate, folder, paths, given, out)
        config = load_config(None, settings | given | {"out": str(out)}, f"{crate} and --set")
        # Snakemake would take profiles, and with them commands, from the working directory.
        if any((each / METADATA).exists() for each in (Path.cwd(), *Path.cwd().parents)):
            out.mkdir(parents=True, exist_ok=True)
            os.chdir(out)
        matches: list[bool] = []
        status = run_workflow(
            config,
            targets,
            flags,
            verbose,
            lambda: matches.append(_say_whether_tables_match(crate, folder, out)),
        )
    return status or int(not all(matches))
