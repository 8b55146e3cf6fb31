"""The epochs that a job of `score`, `sweep` or `yardsticks` scores, from the files that it draws on."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import EPOCH_S, Bools, Floats, Ints
from workflow_lib.core.sources import PRESSURES, VARIABLES
from workflow_lib.outputs.store.series import Series, SeriesFile
from workflow_lib.studies.protocol import corrupted_signal
from workflow_lib.studies.scoring import moved_epochs, noisy_epochs


class Scored(NamedTuple):
    """One method on one segment. The series have a value for each scored epoch."""

    segment_id: str
    method: str
    start_s: Ints
    """Of each epoch, from the segment's start."""
    estimates: Series
    """By noise, level, source, variable and part. The parts are values, low and high."""
    references: Series
    """By reference and variable."""
    moved: dict[str, Bools]
    """For each pressure, the epochs in which it has left its level of the clean block before."""
    answered: set[str]
    """The variables of which the method itself gave any value here."""


def reference_for(references: Series, reference: str, source: str, variable: str) -> Floats | None:
    """A pulse rate is held to the clean pulse's raw rate, and not to the ECG's."""
    is_pulse = (reference, source, variable) == ("raw", "abp", "hr")
    return references.get((reference, "pulse" if is_pulse else variable))


def _or_as_measured(estimates: Series, measured: Series) -> Series:
    """Until a plugin's first answer FE's value counts, or it could drop a hard segment by its silence."""
    filled = {}
    for (noise, level, source, variable, part), epochs in estimates.items():
        unfiltered = measured.get((noise, level, corrupted_signal(noise), variable, "values"), epochs)
        filled[noise, level, source, variable, part] = np.where(np.isnan(epochs), unfiltered, epochs)
    return filled


def _of_method(params: Row, files: dict[str, list[SeriesFile]], segment_id: str) -> dict[str, Series]:
    own = {name: epochs for file in files["estimates"] for name, epochs in file[segment_id].items()}
    return {params["method"]: own}


def _of_yardsticks(params: Row, files: dict[str, list[SeriesFile]], segment_id: str) -> dict[str, Series]:
    """`measure` has stored them. BLIND's come from the clean signal, and hold for every condition."""
    of_clean = [item for file in files.get("clean", ()) for item in file[segment_id].items()]
    found: dict[str, Series] = {}
    for noise, file in zip(params["noises"], files["measurements"], strict=True):
        stored = file[segment_id]
        levels = dict.fromkeys(level for level, *_ in stored)
        repeated = {(level, *name[1:]): epochs for level in levels for name, epochs in of_clean}
        for (level, yardstick, *variable), epochs in (repeated | stored).items():
            if variable:  # the others are qualities
                name = params.get("renamed", {}).get(yardstick, yardstick)
                found.setdefault(name, {})[noise, level, "abp", *variable, "values"] = epochs
    return found


def epoch_files(recipe: Row) -> dict[str, list[str]]:
    """The files that hold the job's epochs, by role."""
    own = ("estimates", "measured") if "method" in recipe["params"] else ("measurements", "clean")
    return {
        role: [f"{folder}/epochs.parquet" for folder in recipe["inputs"].get(role, ())]
        for role in ("references", *own)
    }


def scored_by(out: Path, recipe: Row, segment_ids: Collection[str] = ()) -> Iterator[Scored]:
    """Of the job's segments, or of those among them that are named. `out` is the results folder."""
    params, block_s = recipe["params"], recipe["params"]["block_s"]
    is_method = "method" in params
    files = {role: [SeriesFile(out / name) for name in names] for role, names in epoch_files(recipe).items()}
    for segment in params["segments"]:
        key, noisy = segment["segment_id"], noisy_epochs(segment["duration_s"], block_s)
        if not noisy.any() or (segment_ids and key not in segment_ids):
            continue
        whole = files["references"][0][key]
        references = {name: epochs[noisy] for name, epochs in whole.items()}
        moved = {variable: moved_epochs(whole["raw", variable], block_s)[noisy] for variable in PRESSURES}
        for method, estimates in (_of_method if is_method else _of_yardsticks)(params, files, key).items():
            answered = {
                variable
                for variable in VARIABLES
                if any(name[3] == variable and not np.isnan(own).all() for name, own in estimates.items())
            }
            for file in files.get("measured", ()):
                estimates = _or_as_measured(estimates, file[key])
            if estimates:
                yield Scored(
                    key, method, EPOCH_S * np.flatnonzero(noisy), estimates, references, moved, answered
                )
