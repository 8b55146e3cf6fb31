-- claim_results holds our figure for each claim, with a 95 % interval from resampling the patients. A claim's
-- band is its value give or take the margin of its kind, or the side of its bound (reports/published.yaml).
CREATE MACRO verdict_of(low, high, band_low, band_high) AS CASE
    WHEN low > band_low AND high < band_high THEN 'agrees'
    WHEN high < band_low OR low > band_high THEN 'differs'
    ELSE 'inconclusive'
END;

CREATE VIEW _claims AS
SELECT
    *,
    coalesce(at_least, value - margin, '-inf') AS band_low,
    coalesce(at_most, value + margin, 'inf') AS band_high,
    coalesce(
        '≤ ' || format('{:g}', at_most), '≥ ' || format('{:g}', at_least),
        format('{:g}', value) || coalesce(' ± ' || format('{:g}', sd), '')
    ) AS published
FROM published_claims;

CREATE VIEW scorecard_readings AS
SELECT claim, statement, unit, published, r.reading, r.ours, r.low, r.high, r.patients, CASE
    WHEN r.obstacle IS NOT NULL THEN 'not testable'
    WHEN r.doubt IS NOT NULL THEN 'inconclusive'
    ELSE verdict_of(r.low, r.high, band_low, band_high)
END AS verdict
FROM _claims JOIN claim_readings r USING (claim) JOIN claim_results main USING (claim)
ORDER BY position, r.reading <> main.reading, r.reading;

-- A claim has the verdict of its main reading, unless it agrees in one reading and differs in another.
CREATE VIEW scorecard AS
WITH divided AS (
    SELECT claim, 'it depends on the reading: it agrees for '
        || string_agg(reading, '; ' ORDER BY reading) FILTER (verdict = 'agrees') || ', and differs for '
        || string_agg(reading, '; ' ORDER BY reading) FILTER (verdict = 'differs') AS division
    FROM scorecard_readings GROUP BY claim
), joined AS (
    SELECT *, coalesce(obstacle, CASE WHEN ours IS NULL THEN 'this run lacks the study or its data' END) AS untestable
    FROM _claims JOIN claim_results USING (claim) LEFT JOIN divided USING (claim)
), judged AS (
    SELECT *, CASE
        WHEN untestable IS NOT NULL THEN 'not testable'
        WHEN coalesce(doubt, division) IS NOT NULL THEN 'inconclusive'
        ELSE verdict_of(low, high, band_low, band_high)
    END AS verdict
    FROM joined
)
SELECT
    claim, paper, location, statement, unit, published, recast, ours, low, high, patients, verdict,
    coalesce(
        untestable, doubt, division,
        CASE WHEN verdict = 'inconclusive' THEN 'our interval reaches the edge of the band' END
    ) AS why_not,
    kind, margin,
    CASE WHEN verdict = 'differs' THEN cause END AS cause,
    reading
FROM judged ORDER BY list_position(['differs', 'agrees', 'inconclusive', 'not testable'], verdict), position;
