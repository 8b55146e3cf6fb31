"""pulsefuse run: the studies, from a preset, a file or a crate."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from workflow_lib.commands.workflow import run_workflow
from workflow_lib.config.load import PRESETS, load_config, parse_assignments
from workflow_lib.core.errors import InputError
from workflow_lib.outputs.store.earlier import where_to_go_back
from workflow_lib.outputs.store.layout import DATABASE, FINDINGS, PROVENANCE, REPORT

TARGETS = ("all", "download", "selection", "stress_test", "recogniser")
_FOLDERS = {".csv": "tables", ".svg": "figures"}
_TAKE_A_FILE = re.compile(r"--(profile|executor|report|configfile|forcerun|until|omit-from)|-[RUO]")


def _published_file(word: str) -> str | None:
    """Its path in the results folder, however much of that the word gives."""
    path = Path(word)
    if word.startswith("-") or "=" in word:
        return None
    if path.suffix in _FOLDERS:
        return f"{_FOLDERS[path.suffix]}/{path.name}"
    return path.name if path.name in (DATABASE, REPORT, FINDINGS, PROVENANCE) else None


def _is_target(word: str) -> bool:
    return word in TARGETS or word.endswith("_study") or bool(_published_file(word))


def _check_published(out: Path, files: Sequence[str]) -> None:
    """Which tables and figures there are depends on the run's data."""
    present = [
        path.relative_to(out).as_posix() for each in _FOLDERS.values() for path in out.glob(f"{each}/*")
    ]
    for file in files:
        if not (out / file).is_file():
            close = difflib.get_close_matches(file, present, 1)
            raise InputError(
                f"{out}: this run has no {file}" + (f"; did you mean {close[0]}?" if close else "")
            )


def split_arguments(words: Sequence[str]) -> tuple[str | None, list[str], list[str]]:
    """The preset or file, the targets, and Snakemake's flags."""
    choice, targets = None, []
    flags: list[str] = []
    for word in words:
        after_flag = bool(flags) and _TAKE_A_FILE.fullmatch(flags[-1])
        is_choice = word in PRESETS or word.lower().endswith((".yaml", ".yml", ".zip")) or not flags
        if _is_target(word) and not after_flag:
            targets.append(word)
        elif choice is None and is_choice and not word.startswith("-") and not after_flag:
            choice = word
        else:
            flags.append(word)
    return choice, targets, flags


def run(
    words: Sequence[str],
    records: str | None,
    out: str | None,
    assignments: Sequence[str],
    verbose: bool = False,
) -> int:
    choice, targets, flags = split_arguments(words)
    files = list(filter(None, map(_published_file, targets)))
    targets = list(dict.fromkeys("all" if _published_file(each) else each for each in targets))
    settings = parse_assignments(assignments)
    settings |= {key: value for key, value in (("records", records), ("out", out)) if value is not None}
    if (
        choice
        and choice not in PRESETS
        and (choice.lower().endswith(".zip") or Path(choice, DATABASE).is_file())
    ):
        from workflow_lib.commands.repeat import repeat

        return repeat(Path(choice), settings, targets, flags, verbose)
    config = load_config(choice, settings)
    if choice and "out" not in settings and (home := where_to_go_back(Path(choice), config.out)):
        config = replace(config, out=str(home))
    return run_workflow(config, targets, flags, verbose, lambda: _check_published(Path(config.out), files))
