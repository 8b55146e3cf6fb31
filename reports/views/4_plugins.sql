-- Each method against KF. The share answered is counted for plugins alone.
CREATE VIEW against_kf AS
SELECT d.*, answered_percent
FROM kf_differences d LEFT JOIN (
    SELECT study_of(noise) AS study, method, variable, percent(sum(answered), sum(seconds)) AS answered_percent
    FROM answers GROUP BY ALL
) USING (study, method, variable)
ORDER BY study DESC, place(variable), d.rmse, place(method);

CREATE VIEW plugin_functions AS FROM plugins ORDER BY kind DESC, name;

-- Times differ from run to run, so they are given only where a plugin asks to be compared. Our methods start
-- from the beats and qualities that `measure` finds once for all of them; a plugin starts from the samples.
CREATE VIEW method_costs AS
WITH scored AS (
    FROM jobs WHERE job IN (
        SELECT regexp_extract(path, '^work/[^/]+/[^/]+') FROM job_files
        WHERE direction = 'input' AND regexp_matches(job, '^work/(score|estimate)/')
    )
)
SELECT
    regexp_extract(params, '"method": "(\w+)"', 1) AS method, round(sum(cpu_s), 2) AS cpu_s,
    CASE WHEN any_value(rule) = 'estimate' THEN (SELECT round(sum(cpu_s), 2) FROM scored WHERE rule = 'measure') END
        AS shared_cpu_s
FROM scored WHERE rule IN ('estimate', 'plugin_method') AND EXISTS (FROM answers)
GROUP BY method HAVING method IN (SELECT method FROM errors) ORDER BY place(method);
