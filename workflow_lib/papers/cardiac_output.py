"""Cardiac output from the pressure wave: three estimators and calibrations (Sun et al. 2006, Table 3)."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from workflow_lib.core.rows import Row
from workflow_lib.core.signals import Floats

if TYPE_CHECKING:  # the report needs the names below, and no kernel
    from workflow_lib.papers.beats.features import Features

CARDIAC_OUTPUT_ESTIMATORS = ("mean_pressure", "windkessel", "liljestrand")
CALIBRATIONS = ("c1", "c2", "c3")


def uncalibrated_outputs(beats: "Features") -> dict[str, Floats]:
    """Table 3, per beat: what each estimator takes to be proportional to the cardiac output."""
    windkessel = (beats.ps_mmhg - beats.pd_mmhg) * 60 / beats.period_s
    total_mmhg = beats.ps_mmhg + beats.pd_mmhg
    liljestrand = windkessel / np.where(total_mmhg > 0, total_mmhg, np.nan)
    return dict(zip(CARDIAC_OUTPUT_ESTIMATORS, (beats.mean_mmhg, windkessel, liljestrand), strict=True))


def calibration_factor(points: Sequence[Mapping[str, Any]]) -> float:
    """The k of least squares in reference = k * uncalibrated."""
    products = sum(point["reference_l_min"] * point["uncalibrated"] for point in points)
    return products / sum(point["uncalibrated"] ** 2 for point in points)


def calibrate(rows: Iterable[Mapping[str, Any]]) -> list[Row]:
    """One patient's rows, in the order of record name and time, with the calibrated values filled in.

    c1 fits all points, c2 the earlier ones, and c3 the first. A value that was fitted to its own
    window alone would have no error, so it stays None.
    """
    ordered = sorted(map(dict, rows), key=lambda row: (row["record"], row["time_s"]))
    for estimator in CARDIAC_OUTPUT_ESTIMATORS:
        points = [row for row in ordered if row["estimator"] == estimator and (row["uncalibrated"] or 0) > 0]
        moments = [(point["record"], point["time_s"]) for point in points]
        if len(set(moments)) < 2:
            continue
        best, first = calibration_factor(points), calibration_factor(points[: moments.count(moments[0])])
        for point, moment in zip(points, moments, strict=True):
            point["c1_l_min"] = best * point["uncalibrated"]
            if earlier := points[: moments.index(moment)]:
                point["c2_l_min"] = calibration_factor(earlier) * point["uncalibrated"]
                point["c3_l_min"] = first * point["uncalibrated"]
    return ordered
