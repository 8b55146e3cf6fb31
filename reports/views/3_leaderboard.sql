-- What ROBUST and SMOOTH have met of each artifact. A user's own is new to them, whatever its name.
CREATE VIEW artifact_groups AS
SELECT DISTINCT noise, CASE
    WHEN noise IN (SELECT name FROM plugins WHERE kind = 'artifact' AND sha256 IS NOT NULL) THEN 'never seen'
    WHEN list_contains(artifact_names(), noise) OR noise = 'offset' THEN 'trained on'
    WHEN noise IN ('real_handling', 'real_motion') THEN 'real'
    ELSE 'never seen'
END AS artifacts
FROM quality WHERE is_artifact(noise) ORDER BY place(noise);

CREATE VIEW leaderboard AS
FROM leaderboard_figures
ORDER BY part <> 'all', part, place(variable), place(artifacts), place(method);

-- Bland and Altman's limits of agreement with the raw reference: the bias, give or take 1.96 SD of all epochs' errors.
CREATE VIEW agreement AS
SELECT
    artifacts, method, variable, 'raw' AS reference, round(mean, 4) AS bias,
    round(mean - 1.96 * sd, 4) AS lower_limit, round(mean + 1.96 * sd, 4) AS upper_limit, count AS epochs
FROM (
    SELECT
        artifacts, method, variable, sum(epochs)::BIGINT AS count, weighted_mean(bias, epochs) AS mean,
        sqrt(greatest(weighted_mean(rmse ^ 2, epochs) - weighted_mean(bias, epochs) ^ 2, 0)) AS sd
    FROM (FROM errors UNION ALL FROM yardstick_errors) JOIN artifact_groups USING (noise)
    WHERE reference = 'raw' AND variable <> 'hr' AND epochs > 0 AND method <> 'ORACLE'
    GROUP BY artifacts, method, variable
)
ORDER BY place(variable), place(artifacts), place(method);

CREATE VIEW worst_episodes AS
SELECT method, segment_id, noise, level, variable, time_s, round(w.value, 2) AS value, round(w.raw, 2) AS raw
FROM worst_epochs w WHERE is_worst AND method <> 'ORACLE' ORDER BY place(method);

CREATE VIEW donor_summary AS
SELECT noise, donor, count(DISTINCT segment_id) AS segments, round(sum(seconds) / 60, 1) AS minutes
FROM donations GROUP BY noise, donor ORDER BY noise, donor;
