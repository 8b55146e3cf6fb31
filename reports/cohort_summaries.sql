-- Run for each group of whole timelines. Its records are the table _group, and their seconds by the shown method
-- are _seconds. A median over the whole cohort at once would need all of it in memory.

INSERT INTO _minutes
SELECT
    record, time_s // 60 AS minute, any_value(method), min(timestamp), count(*),
    round(median(hr) FILTER (hr_trusted = 1), 1), round(median(sbp) FILTER (bp_trusted = 1), 1),
    round(median(mbp) FILTER (mbp_trusted = 1), 1), round(median(dbp) FILTER (bp_trusted = 1), 1),
    round(avg(trusted), 3), round(avg(hr_trusted), 3), round(avg(bp_trusted), 3), count(*) FILTER (event <> '')
FROM _seconds GROUP BY record, minute ORDER BY record, minute;

-- What each second says of any threshold (docs/hypotension.md has the rules in words):
--   under_over   it is under every threshold over this
--   above_up_to  it is above every threshold up to this
--   low_end      if it is neither, it may be under every threshold over this
CREATE TEMP VIEW _limits AS
SELECT
    record, time_s, mbp, reason = 'excluded' AS is_excluded,
    coalesce(CASE
        WHEN mbp_trusted = 1 THEN mbp
        WHEN mbp_source = 'line' THEN mbp_hi
        WHEN mbp_source = 'cuff' AND mbp_hi IS NOT NULL THEN mbp  -- a method without intervals ignores the cuff
    END, 'inf'::DOUBLE) AS under_over,
    coalesce(CASE WHEN mbp_trusted = 1 THEN mbp WHEN mbp_source = 'cuff' THEN mbp_lo END, '-inf'::DOUBLE) AS above_up_to,
    coalesce(if(mbp_source <> '', mbp_lo, NULL), '-inf'::DOUBLE) AS low_end
FROM _seconds;

CREATE TEMP MACRO _thresholds_up_to(mmhg) AS
len([each FOR each IN (SELECT list(threshold_mmhg) FROM _thresholds) IF each <= mmhg]);

-- Runs of seconds that are alike for every threshold, in each record and on each timeline of several records.
-- Where two files contradict each other, or one of them is excluded, a second is unknown and may be under.
CREATE TEMP TABLE _runs AS
WITH shared AS (
    SELECT record, timeline, timeline_s FROM _group QUALIFY count(*) OVER (PARTITION BY timeline) > 1
), seconds AS (
    SELECT *, false AS is_timeline FROM _limits
    UNION ALL BY NAME
    SELECT
        timeline AS record, timeline_s + time_s AS time_s, true AS is_timeline,
        first(mbp ORDER BY under_over, mbp) AS mbp, bool_or(is_excluded) AS is_excluded,
        if(bool_or(is_excluded), 'inf'::DOUBLE, min(under_over)) AS under_over,
        if(bool_or(is_excluded), '-inf'::DOUBLE, max(above_up_to)) AS above_up_to,
        if(bool_or(is_excluded), '-inf'::DOUBLE, least(max(low_end), min(under_over))) AS low_end
    FROM _limits JOIN shared USING (record) GROUP BY ALL
), classed AS (
    SELECT
        *, _thresholds_up_to(under_over) AS under_class, _thresholds_up_to(above_up_to) AS above_class,
        _thresholds_up_to(low_end) AS low_class
    FROM seconds
), runs AS (
    SELECT
        record, is_timeline, min(time_s) AS start_s, count(*) AS run_s, count(*) FILTER (is_excluded) AS excluded_s,
        sum(mbp) AS summed_mmhg, min(mbp) AS lowest_mmhg, min(under_over) AS under_over,
        min(above_up_to) AS above_up_to, min(low_end) AS low_end
    FROM (
        SELECT *, time_s - row_number() OVER (
            PARTITION BY record, is_timeline, under_class, above_class, low_class ORDER BY time_s
        ) AS run
        FROM classed
    )
    GROUP BY record, is_timeline, under_class, above_class, low_class, run
)
SELECT
    *, under_over < threshold_mmhg AND above_up_to < threshold_mmhg AS is_under,
    above_up_to >= threshold_mmhg AND under_over >= threshold_mmhg AS is_above,
    if(low_end >= threshold_mmhg, run_s, 0) AS surely_above_s, threshold_mmhg * run_s - summed_mmhg AS area_mmhg_s
FROM runs, _thresholds;

-- An episode ends at a second above, or after a minute of unknown ones. The time between two files has no run.
INSERT INTO _episodes
WITH known AS (
    SELECT *, is_above OR start_s - lag(start_s + run_s) OVER in_time >= 60 AS parts_episodes
    FROM _runs WHERE is_under OR is_above
    WINDOW in_time AS (PARTITION BY record, is_timeline, threshold_mmhg ORDER BY start_s)
), numbered AS (
    SELECT *, count(*) FILTER (parts_episodes) OVER (
        PARTITION BY record, is_timeline, threshold_mmhg ORDER BY start_s
    ) AS episode
    FROM known
)
SELECT
    record, is_timeline, threshold_mmhg, min(start_s), max(start_s + run_s) - min(start_s), sum(run_s),
    sum(area_mmhg_s), min(lowest_mmhg)
FROM numbered WHERE is_under GROUP BY record, is_timeline, threshold_mmhg, episode
HAVING sum(run_s) >= (SELECT min(min_episode_s) FROM _thresholds) ORDER BY ALL;

INSERT INTO _burden BY NAME
WITH totals AS (
    SELECT
        record, is_timeline, threshold_mmhg, max(start_s + run_s) - min(start_s) AS seconds,
        coalesce(sum(run_s) FILTER (is_under), 0) AS under_s,
        seconds - coalesce(sum(run_s) FILTER (is_under OR is_above), 0) AS unknown_s,
        unknown_s - coalesce(sum(surely_above_s) FILTER (NOT (is_under OR is_above)), 0) AS maybe_under_s,
        sum(excluded_s) AS excluded_s, coalesce(sum(area_mmhg_s) FILTER (is_under), 0) AS area_mmhg_s
    FROM _runs GROUP BY record, is_timeline, threshold_mmhg
)
SELECT totals.*, count(e.under_s) AS episodes, coalesce(max(e.under_s), 0) AS longest_s
FROM totals LEFT JOIN _episodes e USING (record, is_timeline, threshold_mmhg) GROUP BY ALL ORDER BY ALL;

DROP VIEW _limits;
DROP MACRO _thresholds_up_to;
DROP TABLE _runs;
