"""The printed and the inferred readings of Li et al. 2008, side by side on a noisy ECG."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import get_args

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats, Trace
from workflow_lib.core.sources import Measurements, best_quality
from workflow_lib.methods.estimate import estimate as estimate_by
from workflow_lib.papers.beats.windows import epoch_medians
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.papers.estimate.settings import Update
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.papers.quality.settings import Reading
from workflow_lib.robust.settings import EstimateSettings
from workflow_lib.studies.epochs import scored_epochs
from workflow_lib.studies.scoring import error_statistics, noisy_epochs
from workflow_lib.studies.stress import Corruption, StressedSegment

COLUMNS = {
    **{"segment_id": "str", "noise": "str", "level": "int", "sqi_reading": "str", "kalman_update": "str"},
    **{"method": "str", "rmse": "float", "epochs": "int", "ecg_sqi": "float"},
}


def _rate(estimates: list[Estimate]) -> Floats:
    return next(each.values for each in estimates if each.source != "abp")


def reading_rows(
    segment_id: str,
    traces: Sequence[Trace],
    conditions: Mapping[tuple[str, float], Corruption],
    block_s: int,
    measure: MeasureSettings,
    estimate: EstimateSettings,
) -> Iterator[Row]:
    """The error of KF and FUSE under each noise and level, against FUSE on the clean signal, read alike."""
    for reading in get_args(Reading):
        segment = StressedSegment(traces, replace(measure, ecg_sqi=replace(measure.ecg_sqi, reading=reading)))

        def measured(corruption: Corruption, segment: StressedSegment = segment) -> Measurements:
            return replace(segment._measure(corruption).measurements, wanted=("hr",))

        clean = measured(Corruption(block_s))
        if not (scored := noisy_epochs(clean.seconds, block_s)).any():
            return
        noisy = {condition: measured(corruption) for condition, corruption in conditions.items()}
        for update, ((noise, level), own) in product(get_args(Update), noisy.items()):
            settings = replace(estimate, kalman=replace(estimate.kalman, update=update))
            reference = epoch_medians(_rate(estimate_by(clean, "FUSE", settings)))[scored]
            quality = epoch_medians(best_quality(own.sources, "ecg"))[scored]
            for name in ("KF", "FUSE"):
                epochs = scored_epochs(_rate(estimate_by(own, name, settings)), scored)
                errors = error_statistics(epochs[None], reference[None])
                cell = (segment_id, noise, level, reading, update, name)
                figures = (errors["rmse"][0], errors["epochs"][0], np.nan_to_num(quality).mean())
                yield dict(zip(COLUMNS, (*cell, *figures), strict=True))
