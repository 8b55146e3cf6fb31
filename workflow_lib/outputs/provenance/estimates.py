"""Every scored epoch of a finished run, from its work files: the rows behind the tables of errors."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.source import some_of
from workflow_lib.outputs.provenance.results import Results
from workflow_lib.outputs.store.database import open_database
from workflow_lib.outputs.store.layout import DATABASE
from workflow_lib.outputs.store.scored import Scored, epoch_files, reference_for, scored_by

_CELL = ("segment_id", "noise", "level", "method", "source", "variable")
_NUMBERS = ("value", "raw", "paper", "truth", "low", "high")
COLUMNS = (*_CELL, "time_s", *_NUMBERS)


def _scored_cells(results: Results, chosen: dict[str, Collection[Any]]) -> set[tuple[Any, ...]]:
    """The chosen among the run's noises, levels, methods and variables. A wrong choice is an error."""
    with open_database(results.out / DATABASE) as database:
        if not results.jobs("score"):
            raise InputError(f"{results.out}: holds no scored estimates; those come from a stress test")
        errors = "(FROM errors UNION ALL FROM yardstick_errors)" if results.jobs("yardsticks") else "errors"
        for column, wanted in chosen.items():
            known = [
                each
                for (each,) in database.execute(
                    f"SELECT DISTINCT {column} FROM {errors} ORDER BY 1"
                ).fetchall()
            ]
            if unknown := [each for each in wanted if each not in known]:
                name = column.removesuffix("_id")
                raise InputError(
                    f"{results.out}: no {name} {unknown[0]}; it has {some_of(map(str, known), 20)}"
                )
        cells = database.execute(f"SELECT DISTINCT noise, level, method, variable FROM {errors}").fetchall()
    choices = [chosen[column] for column in ("noise", "level", "method")]
    return {
        cell
        for cell in cells
        if all(each in own or not own for each, own in zip(cell, choices, strict=False))
    }


def _table(scored: Scored, cells: set[tuple[Any, ...]]) -> pd.DataFrame:
    unknown, names, numbers = np.full(len(scored.start_s), np.nan, np.float32), [], []
    for (noise, level, source, variable, part), values in scored.estimates.items():
        if part == "values" and (noise, level, scored.method, variable) in cells:
            references = [reference_for(scored.references, each, source, variable) for each in _NUMBERS[1:4]]
            ends = [scored.estimates.get((noise, level, source, variable, each)) for each in _NUMBERS[4:]]
            names.append((scored.segment_id, noise, level, scored.method, source, variable))
            numbers.append([unknown if each is None else each for each in (values, *references, *ends)])
    table = pd.DataFrame(names, columns=list(_CELL))
    table = table.loc[table.index.repeat(len(unknown))].reset_index(drop=True)
    table["time_s"] = np.tile(scored.start_s, len(names))
    return table.assign(**dict(zip(_NUMBERS, np.hstack(numbers), strict=True))) if names else table


def estimate_tables(
    results: Results,
    segments: Collection[str],
    noises: Collection[str],
    levels: Collection[float],
    methods: Collection[str],
) -> Iterator[pd.DataFrame]:
    """A table for each method and segment, so that memory does not grow with the run. No choice means all."""
    cells = _scored_cells(
        results, {"segment_id": segments, "noise": noises, "level": levels, "method": methods}
    )
    if not cells:
        raise InputError(f"{results.out}: no method was scored under that choice of noise, level and method")
    scored_methods, checked = {method for _, _, method, _ in cells}, set[str]()
    for job in (*results.jobs("score"), *results.jobs("yardsticks")):
        recipe = results.recipe(job)
        if "method" in recipe["params"] and recipe["params"]["method"] not in scored_methods:
            continue
        files = {name for names in epoch_files(recipe).values() for name in names}
        for name in sorted(files - checked):
            if fault := results.fault(name, results.provenance["files"][name]):
                raise InputError(f"{results.out}: {name} is {fault}, and the estimates are in the work files")
        checked |= files
        for scored in scored_by(results.home, recipe, segments):
            if len(table := _table(scored, cells)):
                yield table
