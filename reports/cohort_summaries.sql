-- Run for each group of records, whose seconds by the shown method are the table _seconds. A median over the
-- whole cohort at once would need all of it in memory.

INSERT INTO _minutes
SELECT
    record, time_s // 60 AS minute, any_value(method), min(timestamp), count(*),
    round(median(hr) FILTER (hr_trusted = 1), 1), round(median(sbp) FILTER (bp_trusted = 1), 1),
    round(median(mbp) FILTER (mbp_trusted = 1), 1), round(median(dbp) FILTER (bp_trusted = 1), 1),
    round(avg(trusted), 3), round(avg(hr_trusted), 3), round(avg(bp_trusted), 3), count(*) FILTER (event <> '')
FROM _seconds GROUP BY record, minute ORDER BY record, minute;

-- A second is under the threshold if its trusted mean pressure is, or the whole interval of a measured one. It is
-- above if a trusted one is. Any other is unknown. An episode ends at a second above, or after a minute of
-- unknown ones.
INSERT INTO _burden
WITH limits AS (
    -- A second is under any threshold above `at_most`, and above any up to `at_least`.
    SELECT
        record, time_s, mbp, if(mbp_source <> '', mbp_lo, NULL) AS mbp_lo, reason = 'excluded' AS is_excluded,
        least(if(mbp_trusted = 1, mbp, NULL), if(mbp_source <> '', mbp_hi, NULL), 'inf'::DOUBLE) AS at_most,
        coalesce(if(mbp_trusted = 1, mbp, NULL), '-inf'::DOUBLE) AS at_least
    FROM _seconds
), judged AS NOT MATERIALIZED (
    -- One window for all thresholds, since a window over the seconds is what costs time.
    SELECT
        *, at_most < threshold_mmhg AS is_under, at_least >= threshold_mmhg AS is_above,
        coalesce(is_under <> (last_at_most < threshold_mmhg) OR is_above <> (last_at_least >= threshold_mmhg), true)
            AS begins_run
    FROM (
        SELECT *, lag(at_most) OVER in_time AS last_at_most, lag(at_least) OVER in_time AS last_at_least
        FROM limits WINDOW in_time AS (PARTITION BY record ORDER BY time_s)
    ), _thresholds
), totals AS (
    SELECT
        record, threshold_mmhg, count(*) AS seconds, count(*) FILTER (is_under) AS under_s,
        count(*) FILTER (NOT (is_under OR is_above)) AS unknown_s,
        count(*) FILTER (NOT (is_under OR is_above) AND coalesce(mbp_lo < threshold_mmhg, true)) AS maybe_under_s,
        count(*) FILTER (is_excluded) AS excluded_s,
        coalesce(sum(threshold_mmhg - mbp) FILTER (is_under), 0) AS area_mmhg_s
    FROM judged GROUP BY ALL
), runs AS (
    SELECT
        record, threshold_mmhg, min_episode_s, time_s, is_under, is_above,
        coalesce(lead(time_s) OVER (PARTITION BY record, threshold_mmhg ORDER BY time_s), seconds) - time_s AS run_s
    FROM judged JOIN totals USING (record, threshold_mmhg) WHERE begins_run
), numbered AS (
    SELECT *, sum((is_above OR (NOT is_under AND run_s >= 60))::INT) OVER (
        PARTITION BY record, threshold_mmhg ORDER BY time_s ROWS UNBOUNDED PRECEDING
    ) AS episode
    FROM runs
), episodes AS (
    SELECT record, threshold_mmhg, sum(run_s) AS episode_s FROM numbered WHERE is_under
    GROUP BY record, threshold_mmhg, min_episode_s, episode HAVING episode_s >= min_episode_s
)
SELECT totals.*, count(episode_s), coalesce(max(episode_s), 0)
FROM totals LEFT JOIN episodes USING (record, threshold_mmhg) GROUP BY ALL ORDER BY ALL;
