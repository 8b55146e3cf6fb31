"""The claims about the cohort, the pressure artifacts and the ECG noise."""

import numpy as np

from workflow_lib.core.signals import Floats
from workflow_lib.core.sources import PRESSURES
from workflow_lib.outputs.report.scorecard.resampling import Finding, Pool, Pools, findings, least, most
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ECG_NOISES

_SATURATIONS = ("sat_max", "sat_min", "reduced_pp")
_HEAVY_DB, _LIGHT_DB = (6, 0, -6), (24, 18, 12)
PAPERS_SHORTEST_S = 3600
# Where a sentence names no pressure, or no noise.
_PRESSURE_READINGS: dict[str, tuple[str, ...]] = {"the three pressures pooled": PRESSURES} | {
    name.upper(): (name,) for name in PRESSURES
}
_NOISE_READINGS: dict[str, tuple[str, ...]] = {"the three noises pooled": ECG_NOISES} | {
    noise: (noise,) for noise in ECG_NOISES
}


def _median(counts: Pool, variables: tuple[str, ...]) -> Floats:
    """`counts` has the segments by variable and whole range."""
    values = counts.values_of(1) or [np.nan]
    below = np.cumsum([counts.sums(variables, value)[0] for value in values], axis=0)
    return np.where(below[-1] > 0, np.array(values)[np.argmax(below >= below[-1] / 2, axis=0)], np.nan)


def cohort_claims(pools: Pools) -> list[Finding]:
    pool = pools.of("FROM _sums_of_cohort")
    (clean_hours, hours), (clean_patients, patients) = pool.sums("hours"), pool.sums("patients")
    sizes = {"source_patients": patients, "source_hours": hours, "clean_patients": clean_patients}
    sizes |= {"clean_segments": pool.sums("segments")[1], "clean_hours": clean_hours}
    shortest_s = pools.database.execute(
        "SELECT (config->>'$.select.min_duration_s')::DOUBLE FROM run"
    ).fetchall()[0][0]
    unlike = None if shortest_s == PAPERS_SHORTEST_S else "it needs the papers' segments of an hour or more"
    yields = {
        "li2009_segment_hours": pool.ratio("segments"),
        "li2009_yield_hours": 100 * pool.ratio("hours"),
        "li2009_yield_patients": 100 * pool.ratio("patients"),
    }
    ranges = pools.of("FROM _sums_of_ranges")
    counts = pools.of("FROM _sums_of_whole_ranges")
    spans = {
        "li2008_hr_range": ranges.ratio("hr"),
        "li2009_hr_range: the mean": ranges.ratio("hr"),
        "li2009_hr_range: the median": _median(counts, ("hr",)),
    }
    for reading, variables in _PRESSURE_READINGS.items():
        spans[f"li2009_pressure_range: the mean, {reading}"] = ranges.ratio(variables)
        spans[f"li2009_pressure_range: the median, {reading}"] = _median(counts, variables)
    return [
        *findings(
            pool, {f"li2009_{name}": size[:1] for name, size in sizes.items()}, "a size, not a finding"
        ),
        *findings(pool, yields, unlike),
        *findings(ranges, spans, unlike),
    ]


def _rankings(pool: Pool) -> dict[str, Floats]:
    """Of the artifacts and of the pressures, by the errors of the paper's own estimator."""

    def error(noise: str | tuple[str, ...], variable: str | tuple[str, ...]) -> Floats:
        return pool.ratio("KF", noise, variable)

    def worst_but(named: tuple[str, ...], variable: str) -> Floats:
        return most(error(noise, variable) for noise in ARTIFACTS if noise not in named)

    def lead(worst: tuple[str, ...], variable: str) -> Floats:
        return least(error(noise, variable) for noise in worst) - worst_but(worst, variable)

    def saturation_lead(variable: str) -> Floats:
        return most(error(noise, variable) for noise in _SATURATIONS) - worst_but(_SATURATIONS, variable)

    margins = [
        least([error(n, "sbp") - error(n, "mbp"), error(n, "mbp") - error(n, "dbp")]) for n in ARTIFACTS
    ]
    not_high = tuple(noise for noise in ARTIFACTS if noise != "high_freq")
    return {
        "sbp_worst_artifacts": lead(("sat_min", "reduced_pp"), "sbp"),
        "mbp_worst_artifacts": lead(("sat_max", "square", "sat_min"), "mbp"),
        "sbp_error_above_mbp": error(ARTIFACTS, "sbp") - error(ARTIFACTS, "mbp"),
        "mbp_error_above_dbp": error(ARTIFACTS, "mbp") - error(ARTIFACTS, "dbp"),
        "ranking_holds_for_most": np.heaviside(margins, 0).sum(axis=0),
        "high_freq_mild": error(not_high, PRESSURES) - error("high_freq", PRESSURES),
        "saturation_worst": least(map(saturation_lead, PRESSURES)),
    }


def artifact_claims(pools: Pools) -> list[Finding]:
    """An error is the mean RMSE of the segments and duties, against the `paper` reference."""
    pool = pools.of("FROM _sums_of_artifact_errors")
    systolic, *others = (pool.ratio("KF", "reduced_pp", variable) for variable in PRESSURES)
    draws = {"reduced_pp_sbp_worst": systolic - most(others)} | _rankings(pool)
    for reading, variables in _PRESSURE_READINGS.items():
        hold, filtered = (pool.ratio(method, ARTIFACTS, variables) for method in ("SH", "KF"))
        draws |= {f"kf_beats_sh: {reading}": hold - filtered, f"sh_nearly_kf: {reading}": hold / filtered}
    return findings(pool, {f"li2009_{name}": each for name, each in draws.items()})


def quality_claims(pools: Pools) -> list[Finding]:
    pool = pools.of("FROM _sums_of_errors_by_quality")

    def rmse(method: str, noises: tuple[str, ...], variables: tuple[str, ...], tenths: range) -> Floats:
        return np.sqrt(pool.ratio(method, noises, variables, tuple(tenths)))

    def correlation(method: str) -> Floats:
        curve = np.array([rmse(method, ARTIFACTS, PRESSURES, range(tenth, tenth + 1)) for tenth in range(10)])
        known = ~np.isnan(curve)
        psi, error = (
            np.where(known, each - np.nansum(each * known, axis=0) / known.sum(axis=0), 0)
            for each in (np.arange(10.0)[:, None], curve)
        )
        return (psi * error).sum(0) / np.sqrt((psi**2).sum(0) * (error**2).sum(0))

    draws = {"reduced_pp_sbp_error": rmse("KF", ("reduced_pp",), ("sbp",), range(9))}
    draws["error_rises_as_quality_falls"] = correlation("KF_NOSQI")
    for reading, variables in ({"MBP": ("mbp",)} | _PRESSURE_READINGS).items():
        draws[f"gate_error: {reading}"] = rmse("KF_NOSQI", ARTIFACTS, variables, range(5, 6))
        draws[f"trusted_error: {reading}"] = rmse("KF", ARTIFACTS, variables, range(9, 10))
    draws["gate_error: the three pressures pooled, at any ψ from 0.5 up"] = rmse(
        "KF_NOSQI", ARTIFACTS, PRESSURES, range(5, 10)
    )
    for reading, variables in _PRESSURE_READINGS.items():
        draws[f"slow_saturation_error: {reading}"] = rmse(
            "KF", ("sat_max", "sat_min"), variables, range(5, 10)
        )
    return findings(pool, {f"li2009_{name}": each for name, each in draws.items()})


def ecg_noise_claims(pools: Pools) -> list[Finding]:
    pool = pools.of("FROM _sums_of_ecg_noise_errors")
    of, levels = pool.ratio, (*_LIGHT_DB, *_HEAVY_DB)
    draws = {
        f"{noise}_{name}": of(method, noise, -6)
        for noise in ECG_NOISES
        for name, method in (("sqi", "SQI"), ("df_error", "FE"), ("kf_error", "KF"), ("fuse_error", "FUSE"))
    } | {
        "fuse_error: all noises and levels": of("FUSE", ECG_NOISES, levels),
        "fuse_error: at -6 dB": of("FUSE", ECG_NOISES, -6),
        "kf_beats_hold": least(
            of(hold, noise, level) - of("KF", noise, level)
            for hold in ("SH", "SHM")
            for noise in ECG_NOISES
            for level in levels
        ),
    }
    for reading, noises in _NOISE_READINGS.items():
        draws[f"lt_worse_than_df: {reading}"] = of("LT", noises, _HEAVY_DB) - of("FE", noises, _HEAVY_DB)
        draws[f"sqi_control_helps: {reading}"] = of("KF_NOSQI", noises, -6) - of("KF", noises, -6)
        draws[f"fuse_beats_kf: {reading}"] = of("KF", noises, -6) - of("FUSE", noises, -6)
    return findings(pool, {f"li2008_{name}": each for name, each in draws.items()}, noise_obstacle(pools))


def noise_obstacle(pools: Pools) -> str | None:
    ((noise_origin,),) = pools.database.execute("SELECT ecg_noise FROM run").fetchall()
    return pools.unreal or ("the ECG noise is synthetic" if noise_origin == "synthetic" else None)


def on_several_leads(pools: Pools) -> tuple[Pool, str | None]:
    """The errors of the segments that have more than one lead, and what stands against testing on them."""
    pool = pools.of("FROM _sums_of_errors_on_several_leads")
    ((most_leads,),) = pools.database.execute(
        "SELECT max(leads) FROM (SELECT count(*) AS leads FROM qrs_amplitudes GROUP BY segment_id)"
    ).fetchall()
    return (
        pool,
        "it needs several ECG leads, and these segments have one"
        if most_leads == 1
        else noise_obstacle(pools),
    )


def lead_claims(pools: Pools) -> list[Finding]:
    pool, obstacle = on_several_leads(pools)
    of = pool.ratio
    draws = {"several_leads_fail_in_em": of("SHM", "em", _HEAVY_DB) - of("SH", "em", _HEAVY_DB)}
    for reading, noises in {"both pooled": ("ma", "em"), "ma": ("ma",), "em": ("em",)}.items():
        draws[f"several_leads_help: {reading}"] = of("SH", noises, _LIGHT_DB) - of("SHM", noises, _LIGHT_DB)
    return findings(pool, {f"li2008_{name}": each for name, each in draws.items()}, obstacle)
