"""pulsefuse run: the studies, from a preset, a file or a crate."""

from collections.abc import Sequence
from pathlib import Path

from workflow_lib.commands.workflow import run_workflow
from workflow_lib.config.load import PRESETS, load_config, parse_assignments
from workflow_lib.store.layout import DATABASE

TARGETS = ("all", "download", "selection", "stress_test")


def _is_target(word: str) -> bool:
    return word in TARGETS or word.endswith("_study")


def split_arguments(words: Sequence[str]) -> tuple[str | None, list[str], list[str]]:
    """The preset or file, the targets, and Snakemake's flags."""
    choice, targets = None, []
    flags: list[str] = []
    for word in words:
        after_flag = bool(flags) and flags[-1] in ("--profile", "--executor", "--report", "--configfile")
        is_choice = word in PRESETS or word.lower().endswith((".yaml", ".yml", ".zip")) or not flags
        if _is_target(word):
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
    settings = parse_assignments(assignments)
    settings |= {key: value for key, value in (("records", records), ("out", out)) if value is not None}
    if (
        choice
        and choice not in PRESETS
        and (choice.lower().endswith(".zip") or Path(choice, DATABASE).is_file())
    ):
        from workflow_lib.commands._repeat import repeat

        return repeat(Path(choice), settings, targets, flags, verbose)
    return run_workflow(load_config(choice, settings), targets, flags, verbose)
