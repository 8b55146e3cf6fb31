-- RMSE is pooled within a condition, and averaged over the conditions, of which reduced_pp has the share
-- reduced_pp_weight.
CREATE VIEW _compared AS
SELECT
    patients, method, variable, reference,
    round(avg(pooled), 4) AS rmse,
    round(avg(pooled) FILTER (artifact = 'reduced_pp'), 4) AS reduced_pp,
    round(avg(pooled) FILTER (artifact <> 'reduced_pp'), 4) AS without_reduced_pp,
    round(avg((artifact = 'reduced_pp')::INT), 4) AS reduced_pp_weight
FROM (
    SELECT
        patients, noise AS artifact, level, method, variable, reference,
        root_mean(sum(rmse ^ 2 * epochs), sum(epochs)) AS pooled
    FROM (FROM errors UNION ALL FROM yardstick_errors) JOIN _segment_subsets USING (segment_id)
    WHERE reference = 'raw' AND is_artifact(noise) AND variable <> 'hr' AND epochs > 0
    GROUP BY ALL
)
GROUP BY patients, method, variable, reference;

CREATE VIEW method_comparison AS
SELECT own.*, round(own.rmse / nullif(blind.rmse, 0), 4) AS share_of_blind
FROM _compared own LEFT JOIN (
    FROM _compared WHERE method = (SELECT max(method) FROM yardstick_errors WHERE method LIKE 'BLIND%')
) blind USING (patients, variable)
WHERE own.method <> 'ORACLE' ORDER BY patients DESC, place(own.method), place(variable);

-- Under each artifact, the method with the least RMSE, averaged over the duties.
CREATE VIEW best_methods AS
SELECT
    noise, variable, reference, first(method ORDER BY mean, place(method), method) AS best, round(min(mean), 4) AS rmse,
    round(min(mean) FILTER (method = 'KF'), 4) AS kf_rmse
FROM (SELECT noise, variable, reference, method, avg(rmse) AS mean FROM error_against_duty GROUP BY ALL)
WHERE variable <> 'hr' GROUP BY noise, variable, reference ORDER BY place(noise), noise, place(variable);

CREATE VIEW oracle_floor AS FROM _compared WHERE method = 'ORACLE' ORDER BY patients DESC, place(variable);

CREATE VIEW headline_figures AS SELECT * EXCLUDE (position) FROM headlines ORDER BY part <> 'README', position;

CREATE VIEW part_summary AS
SELECT collection, part, count(*) AS records, count(duration_s) AS readable
FROM record_parts JOIN records USING (record) GROUP BY collection, part ORDER BY collection, part;
