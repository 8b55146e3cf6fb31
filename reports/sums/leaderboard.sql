-- For the leaderboard. A table, since each board reads its own rows.

CREATE OR REPLACE TEMP TABLE _sums_of_leaderboard AS
WITH own_errors AS (
    SELECT 'error' AS measure, NULL AS variant, * FROM (FROM errors UNION ALL FROM yardstick_errors)
    UNION ALL SELECT 'error', * FROM sweep_errors
    UNION ALL SELECT 'moved', * FROM moved_errors
), entrants AS (
    -- A plugin enters once more for each swept value of its options, on the run's own segments and episodes.
    SELECT * REPLACE (if(variant IS NULL, method, method || ' (' || options || ')') AS method)
    FROM (
        SELECT *, array_to_string(
            regexp_extract_all(variant, 'plugins\.methods\.' || method || '\.options\.([^,]*)', 1), ', '
        ) AS options
        FROM own_errors
    )
    WHERE reference = 'raw' AND variable <> 'hr' AND epochs > 0 AND method <> 'ORACLE'
        AND (variant IS NULL OR options <> '' AND NOT regexp_matches(variant, '(^|, )(seed=|select\.)'))
), parts AS (
    SELECT record, 'all' AS part FROM records
    UNION ALL
    SELECT record, part FROM record_parts
    WHERE (SELECT count(DISTINCT part) FROM record_parts JOIN segments USING (record)) > 1
), scored AS (
    FROM entrants JOIN artifact_groups USING (noise) JOIN segments USING (segment_id) JOIN parts USING (record)
)
SELECT part, artifacts, variable, patient, measure, method, noise || level AS condition,
    sum(rmse ^ 2 * epochs) AS numerator, sum(epochs)::DOUBLE AS denominator
FROM scored GROUP BY ALL
UNION ALL
SELECT part, artifacts, variable, patient, 'coverage', method, noise || level, sum(coverage * epochs), sum(epochs)
FROM scored WHERE measure = 'error' AND coverage IS NOT NULL GROUP BY ALL;
