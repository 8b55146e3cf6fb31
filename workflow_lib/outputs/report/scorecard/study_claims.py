"""The claims about alarms, the abnormality index, cardiac output and the morphogram."""

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.methods.alarms.settings import RATE_ALARM_TYPES
from workflow_lib.outputs.report.scorecard.resampling import (
    Finding,
    Pool,
    Pools,
    findings,
    least,
    most,
    percentage,
)
from workflow_lib.papers.cardiac_output import CARDIAC_OUTPUT_ESTIMATORS

_PUBLISHED_METHODS = ("FUSE", "ABP", "ECG", "SH", "SH_NOSQI")


def alarm_claims(pools: Pools) -> list[Finding]:
    """On the alarms that have an arterial pressure, as all of the papers' had."""
    pool = pools.of("FROM _sums_of_alarms")
    found = []
    for kind in RATE_ALARM_TYPES:
        found.append(percentage(f"li2009_{kind}_false_share", pool, "false", kind, False))
        for true, word, upheld in ((True, "true", "tracked"), (False, "false", "fooled")):
            found.append(
                percentage(f"li2008_{word}_{kind}_{upheld}", pool, "FUSE", kind, true, complement=True)
            )
            found += [
                percentage(f"li2009_{method.lower()}_{kind}_{word}_suppressed", pool, method, kind, true)
                for method in _PUBLISHED_METHODS
            ]

    def suppressed(method: str, kinds: tuple[str, ...], true: bool) -> Floats:
        return 100 * pool.ratio(method, kinds, true)

    differences = {}
    for reading, kinds in [
        ("both types pooled", RATE_ALARM_TYPES),
        *((each, (each,)) for each in RATE_ALARM_TYPES),
    ]:
        single = most(suppressed(method, kinds, False) for method in ("ABP", "ECG"))
        spared = suppressed("SH_NOSQI", kinds, True) - suppressed("SH", kinds, True)
        differences[f"li2009_fusion_suppresses_more: {reading}"] = suppressed("FUSE", kinds, False) - single
        differences[f"li2009_quality_protects_true_alarms: {reading}"] = spared
    return found + findings(pool, differences)


def threshold_slope(pool: Pool, name: str) -> Floats:
    """The size of the slope of the share that one threshold flags, against its scale."""
    scales = pool.values_of(1)
    below, above = scales[scales.index(1) - 1], scales[scales.index(1) + 1]
    return np.abs(pool.ratio(name, above) - pool.ratio(name, below)) / (above - below)


def abnormality_claims(pools: Pools) -> list[Finding]:
    pool = pools.of("FROM _sums_of_abnormality")
    if not pool.patients:
        return []
    names = pool.values_of(0)
    # Table 6 prints three decimals.
    draws = {
        "sun2006_systolic_never_flags": pool.ratio("systolic", 1).round(3),
        "sun2006_mean_max_never_flags": pool.ratio("mean_max", 1).round(3),
        "sun2006_largest_flagged_share": most(pool.ratio(name, 1) for name in names),
        "sun2006_largest_sensitivity": most(threshold_slope(pool, name) for name in names),
    }
    return findings(pool, draws)


def cardiac_output_claims(pools: Pools) -> list[Finding]:
    """The paper names no calibration. The cleanest minutes are those without a flagged beat."""
    return [finding for calibration in ("c1", "c2", "c3") for finding in _calibrated(pools, calibration)]


def _calibrated(pools: Pools, calibration: str) -> list[Finding]:
    pool = pools.of(
        f"SELECT * EXCLUDE (calibration) FROM _sums_of_cardiac_output WHERE calibration = '{calibration}'"
    )

    def sd(estimator: str, clean: tuple[bool, ...]) -> Floats:
        return np.sqrt(pool.ratio(estimator, clean, 2) - pool.ratio(estimator, clean, 1) ** 2)

    falls = {
        name: 100 * (1 - sd(name, (True,)) / sd(name, (True, False))) for name in CARDIAC_OUTPUT_ESTIMATORS
    }
    others = least(fall for name, fall in falls.items() if name != "mean_pressure")
    draws = {
        "sun2006_liljestrand_error_reduction": falls["liljestrand"],
        "sun2006_cleaner_is_better": least(falls.values()),
        "sun2006_mean_pressure_most_robust": others - falls["mean_pressure"],
    }
    return findings(pool, {f"{claim}: calibration {calibration}": each for claim, each in draws.items()})


def pressure_alarm_claims(pools: Pools) -> list[Finding]:
    """An artifact, and so a false alarm, is the positive class."""
    pool = pools.of("FROM _sums_of_pressure_alarms")
    measures = {
        "morphogram_sensitivity": ("morphogram", "sensitivity"),
        "morphogram_specificity": ("morphogram", "specificity"),
        "li2009_wsqi_true_sensitivity": ("wsqi", "specificity"),
        "li2009_wsqi_true_predictivity": ("wsqi", "negative"),
        "li2009_wsqi_false_sensitivity": ("wsqi", "sensitivity"),
        "li2009_wsqi_false_predictivity": ("wsqi", "positive"),
    }
    obstacle = None if pool.patients else "it needs labelled pressure alarms (morphogram.table)"
    return [percentage(claim, pool, *keys)._replace(obstacle=obstacle) for claim, keys in measures.items()]
