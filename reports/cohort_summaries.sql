-- Run for each group of records, whose seconds by the shown method are the table _seconds. A median over the
-- whole cohort at once would need all of it in memory.

INSERT INTO _minutes
SELECT
    record, time_s // 60 AS minute, any_value(method), min(timestamp), count(*),
    round(median(hr) FILTER (hr_trusted = 1), 1), round(median(sbp) FILTER (bp_trusted = 1), 1),
    round(median(mbp) FILTER (bp_trusted = 1), 1), round(median(dbp) FILTER (bp_trusted = 1), 1),
    round(avg(trusted), 3), round(avg(hr_trusted), 3), round(avg(bp_trusted), 3), count(*) FILTER (event <> '')
FROM _seconds GROUP BY record, minute ORDER BY record, minute;

-- A second is under the threshold if its trusted mean pressure is, or its whole interval. It is above if a
-- trusted one is. Any other is unknown. An episode ends at a second above, or after a minute of unknown ones.
INSERT INTO _burden
WITH judged AS (
    SELECT
        record, time_s, threshold_mmhg, min_episode_s, mbp, mbp_lo, reason = 'excluded' AS is_excluded,
        coalesce((bp_trusted = 1 AND mbp < threshold_mmhg) OR mbp_hi < threshold_mmhg, false) AS is_under,
        coalesce(bp_trusted = 1 AND mbp >= threshold_mmhg, false) AS is_above
    FROM _seconds, _thresholds
), totals AS (
    SELECT
        record, threshold_mmhg, count(*) AS seconds, count(*) FILTER (is_under) AS under_s,
        count(*) FILTER (NOT (is_under OR is_above)) AS unknown_s,
        count(*) FILTER (NOT (is_under OR is_above) AND coalesce(mbp_lo < threshold_mmhg, true)) AS maybe_under_s,
        count(*) FILTER (is_excluded) AS excluded_s,
        coalesce(sum(threshold_mmhg - mbp) FILTER (is_under), 0) AS area_mmhg_s
    FROM judged GROUP BY ALL
), seconds_under AS (
    SELECT *, count(*) FILTER (is_above) OVER in_time AS above_so_far
    FROM judged SEMI JOIN (FROM totals WHERE under_s > 0) USING (record, threshold_mmhg)
    WINDOW in_time AS (PARTITION BY record, threshold_mmhg ORDER BY time_s) QUALIFY is_under
), beginnings AS (
    SELECT
        record, threshold_mmhg, min_episode_s, time_s,
        coalesce(above_so_far > lag(above_so_far) OVER in_time OR time_s - lag(time_s) OVER in_time > 60, true) AS begins
    FROM seconds_under WINDOW in_time AS (PARTITION BY record, threshold_mmhg ORDER BY time_s)
), numbered AS (
    SELECT *, sum(begins::INT) OVER (PARTITION BY record, threshold_mmhg ORDER BY time_s) AS episode FROM beginnings
), episodes AS (
    SELECT record, threshold_mmhg, count(*) AS episode_s
    FROM numbered GROUP BY record, threshold_mmhg, min_episode_s, episode HAVING count(*) >= min_episode_s
)
SELECT totals.*, count(episode_s), coalesce(max(episode_s), 0)
FROM totals LEFT JOIN episodes USING (record, threshold_mmhg) GROUP BY ALL ORDER BY ALL;
