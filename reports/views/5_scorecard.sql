-- claim_results holds our figure for each claim, with a 95 % interval from resampling the patients. A claim's
-- band is its value give or take the margin of its kind, or the side of its bound (reports/published.yaml).
CREATE MACRO verdict_of(low, high, band_low, band_high) AS CASE
    WHEN low > band_low AND high < band_high THEN 'agrees'
    WHEN high < band_low OR low > band_high THEN 'differs'
    ELSE 'inconclusive'
END;

CREATE MACRO verdict_place(verdict) AS
    list_position(['differs', 'does not hold', 'agrees', 'holds', 'inconclusive', 'not testable', 'no claim'], verdict);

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
        WHEN counts_as = 'context' THEN 'no claim'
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
    reading, counts_as,
    -- How far our figure lies outside the band: in margins, or for a bound as a share of it.
    round(
        greatest(band_low - ours, ours - band_high, 0)
            / coalesce(nullif(margin, 0), greatest(abs(coalesce(at_least, at_most)), 1)),
        2
    ) * (ours IS NOT NULL)::INT AS distance
FROM judged ORDER BY verdict_place(verdict), distance DESC, position;

CREATE VIEW table_cells AS
SELECT claim, item, level, method, value AS published, sd AS published_sd, margin, ours, low, high, patients, CASE
    WHEN obstacle IS NOT NULL OR ours IS NULL THEN 'not testable'
    WHEN doubt IS NOT NULL THEN 'inconclusive'
    ELSE verdict_of(low, high, value - margin, value + margin)
END AS verdict
FROM cell_results ORDER BY position;

-- A conclusion holds if all its claims agree, and fails if one differs. It shows the claim that does worst.
CREATE VIEW conclusions AS
WITH decided AS (
    SELECT position, conclusion, CASE
        WHEN bool_or(verdict = 'differs') THEN 'does not hold'
        WHEN bool_and(verdict = 'agrees') THEN 'holds'
        WHEN bool_and(verdict = 'not testable') THEN 'not testable'
        ELSE 'inconclusive'
    END AS verdict,
    first(claim ORDER BY verdict <> 'differs', verdict = 'agrees', ours IS NULL, distance DESC, claim) AS claim
    FROM published_conclusions JOIN scorecard USING (claim) GROUP BY position, conclusion
)
SELECT
    paper, conclusion, decided.verdict, claim, statement, location, unit, published, recast, margin, ours, low, high,
    reading, why_not, cause, distance
FROM decided JOIN scorecard USING (claim)
ORDER BY
    max(distance * (decided.verdict = 'does not hold')::INT) OVER (PARTITION BY paper) DESC,
    min(position) OVER (PARTITION BY paper), verdict_place(decided.verdict), distance DESC, position;

CREATE VIEW _verdict_counts AS
SELECT
    paper, counts_as, count(*) AS total,
    count(*) FILTER (verdict IN ('agrees', 'holds')) AS agree,
    count(*) FILTER (verdict IN ('differs', 'does not hold')) AS differ,
    count(*) FILTER (verdict = 'inconclusive') AS inconclusive,
    count(*) FILTER (verdict = 'not testable') AS not_testable
FROM (
    SELECT paper, counts_as, verdict FROM scorecard WHERE counts_as NOT IN ('context', 'cell')
    UNION ALL SELECT paper, 'conclusion', verdict FROM conclusions
) GROUP BY ALL;

CREATE VIEW claim_counts AS
SELECT
    counts_as, sum(total)::INT AS total, sum(agree)::INT AS agree, sum(differ)::INT AS differ,
    sum(inconclusive)::INT AS inconclusive, sum(not_testable)::INT AS not_testable
FROM _verdict_counts GROUP BY counts_as
ORDER BY list_position(['conclusion', 'table', 'value', 'bound from words'], counts_as);

CREATE VIEW replication AS
SELECT paper, CASE
    WHEN agree = total THEN 'replicates'
    WHEN differ > 0 AND agree > 0 THEN 'replicates in part'
    WHEN differ > 0 THEN 'does not replicate'
    WHEN agree > 0 THEN 'holds as far as tested'
    WHEN not_testable = total THEN 'not testable'
    ELSE 'inconclusive'
END AS verdict, total AS conclusions, agree AS hold, differ AS fail, inconclusive, not_testable
FROM _verdict_counts WHERE counts_as = 'conclusion' ORDER BY paper;
