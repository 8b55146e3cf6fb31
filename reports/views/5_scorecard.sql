-- claim_results holds our figure for each claim, with a 95 % interval from resampling the patients.
CREATE VIEW scorecard AS
WITH banded AS (
    SELECT
        *,
        coalesce(at_least, value - coalesce(sd, abs(value) / 10), '-inf') AS band_low,
        coalesce(at_most, value + coalesce(sd, abs(value) / 10), 'inf') AS band_high
    FROM published_claims JOIN claim_results USING (claim)
), judged AS (
    SELECT *, coalesce(obstacle, CASE
        WHEN ours IS NULL THEN 'this run lacks the study or its data'
        WHEN patients < 3 THEN 'fewer than three patients'
        WHEN value IS NULL AND ours NOT BETWEEN band_low AND band_high AND high >= band_low AND low <= band_high
            THEN 'our figure misses the bound, but its interval does not'
    END) AS why_not
    FROM banded
)
SELECT
    claim, paper, location, statement, unit,
    coalesce(
        '≤ ' || format('{:g}', at_most), '≥ ' || format('{:g}', at_least),
        format('{:g}', value) || coalesce(' ± ' || format('{:g}', sd), '')
    ) AS published,
    recast, ours, low, high, patients,
    CASE
        WHEN why_not IS NOT NULL THEN 'not testable'
        WHEN high >= band_low AND low <= band_high THEN 'agrees'
        ELSE 'differs'
    END AS verdict,
    why_not
FROM judged ORDER BY list_position(['differs', 'agrees', 'not testable'], verdict), position;
