-- rmse, mae and bias pool the epochs. rmse_mean and rmse_sd are across segments, as we read the papers' ±.
CREATE VIEW _stress AS
SELECT
    noise, level, method, source, variable, reference,
    root_mean(sum(errors.rmse ^ 2 * errors.epochs), sum(errors.epochs)) AS rmse,
    round(weighted_mean(errors.mae, errors.epochs), 4) AS mae,
    round(weighted_mean(errors.bias, errors.epochs), 4) AS bias,
    round(avg(errors.rmse), 4) AS rmse_mean,
    round(stddev_samp(errors.rmse), 4) AS rmse_sd,
    count(*) AS segments,
    sum(errors.epochs)::BIGINT AS epochs
FROM errors WHERE errors.epochs > 0
GROUP BY noise, level, method, source, variable, reference;

CREATE VIEW signal_quality AS
SELECT
    noise, level,
    round(avg(quality.psi), 4) AS psi, round(stddev_samp(quality.psi), 4) AS psi_sd,
    round(avg(quality.ecg_sqi), 4) AS ecg_sqi, round(stddev_samp(quality.ecg_sqi), 4) AS ecg_sqi_sd
FROM quality GROUP BY noise, level ORDER BY place(noise), noise, level;

CREATE VIEW table_s1 AS
SELECT _stress.*, psi, psi_sd
FROM _stress JOIN signal_quality USING (noise, level)
WHERE is_artifact(noise)
ORDER BY place(reference), place(variable), place(noise), level, place(method), source;

CREATE VIEW artifact_summary AS
SELECT reference, method, variable, round(avg(table_s1.rmse), 4) AS rmse, count(*) AS conditions
FROM table_s1 GROUP BY reference, method, variable ORDER BY place(reference), place(method), place(variable);

-- Where the clean ECG and pulse disagree, the reference rate may be wrong, as when pacing spikes are counted.
CREATE VIEW doubtful_references AS FROM reference_rates WHERE disagreement_bpm > 5 ORDER BY disagreement_bpm DESC, segment_id;

CREATE VIEW _rate_errors AS
SELECT
    CASE WHEN all_segments THEN 'all' ELSE 'agreeing' END AS segments, noise, level, method, source, variable, reference,
    root_mean(sum(errors.rmse ^ 2 * epochs), sum(epochs)) AS rmse
FROM errors, (VALUES (false), (true)) AS choice(all_segments)
WHERE variable = 'hr' AND epochs > 0 AND (all_segments OR segment_id NOT IN (SELECT segment_id FROM doubtful_references))
GROUP BY ALL;

CREATE VIEW error_against_duty AS
SELECT noise, level, method, source, variable, reference,
    CASE WHEN variable = 'hr' THEN agreeing.rmse ELSE table_s1.rmse END AS rmse
FROM table_s1 LEFT JOIN (FROM _rate_errors WHERE segments = 'agreeing') agreeing
    USING (noise, level, method, source, variable, reference)
WHERE reference = 'raw' AND method <> 'KF_NOSQI' ORDER BY place(variable), place(noise), level, place(method), source;

CREATE VIEW rate_by_reference AS
SELECT
    study_of(noise) AS study,
    reference, method, source, segments, round(avg(r.rmse), 4) AS rmse
FROM _rate_errors r WHERE EXISTS (FROM doubtful_references)
GROUP BY study, reference, method, source, segments
ORDER BY study DESC, place(reference), place(method), source, segments;

-- Li et al. 2008, Tables 1 and 2. Their DF and SH1 are FE and SH on the ECG.
CREATE VIEW ecg_noise_errors AS
SELECT _stress.* EXCLUDE (variable), ecg_sqi, ecg_sqi_sd, published_rmse, published_sd, published_sqi
FROM _stress
JOIN signal_quality USING (noise, level)
LEFT JOIN (
    SELECT
        noise, level, 'paper' AS reference,
        CASE method WHEN 'DF' THEN 'FE' WHEN 'SH1' THEN 'SH' ELSE method END AS method,
        mean AS published_rmse, sd AS published_sd
    FROM published_li2008_table1
    UNION ALL
    SELECT noise, level, 'paper', method, mean, sd FROM published_li2008_table2 WHERE method = 'KF_NOSQI'
) USING (noise, level, method, reference)
LEFT JOIN (SELECT noise, level, mean AS published_sqi FROM published_li2008_table1_sqi) USING (noise, level)
WHERE noise IN ('ma', 'bw', 'em') AND source <> 'abp'
ORDER BY place(reference), place(noise), level DESC, place(method);

CREATE VIEW reading_summary AS
SELECT ours.*, published_rmse, published_sqi
FROM (
    SELECT
        noise, level, sqi_reading, kalman_update, method, round(avg(r.rmse), 4) AS rmse_mean,
        round(stddev_samp(r.rmse), 4) AS rmse_sd, round(avg(r.ecg_sqi), 4) AS ecg_sqi, count(*) AS segments
    FROM readings r WHERE epochs > 0 GROUP BY ALL
) ours
LEFT JOIN (SELECT noise, level, method, mean AS published_rmse FROM published_li2008_table1) USING (noise, level, method)
LEFT JOIN (SELECT noise, level, mean AS published_sqi FROM published_li2008_table1_sqi) USING (noise, level)
ORDER BY place(method), place(noise), sqi_reading DESC, kalman_update DESC;

CREATE VIEW both_corrupted AS
SELECT _stress.* EXCLUDE (variable), psi, ecg_sqi
FROM _stress JOIN signal_quality USING (noise, level)
WHERE contains(noise, '+')
ORDER BY place(reference), noise, level DESC, source DESC, place(method);

CREATE VIEW error_against_quality AS
SELECT
    noise, method, source, variable, sqi_from,
    root_mean(sum(squared_error), sum(e.epochs)) AS rmse,
    round(sum(absolute_error) / sum(e.epochs), 4) AS mae,
    sum(e.epochs)::BIGINT AS epochs
FROM errors_by_quality e GROUP BY noise, method, source, variable, sqi_from
ORDER BY place(variable), place(noise), noise, place(method), sqi_from;

CREATE VIEW range_distribution AS
SELECT variable, statistic, least(5 * floor(value / 5), 300) AS bin_from, count(*) AS segments
FROM (UNPIVOT (SELECT variable, lowest, highest, highest - lowest AS range FROM ranges)
      ON lowest, highest, range INTO NAME statistic VALUE value)
GROUP BY variable, statistic, bin_from ORDER BY place(variable), statistic, bin_from;

-- Li et al. 2009, Figure 11
CREATE VIEW joint_ranges AS
SELECT segment_id, round(hr.highest - hr.lowest, 2) AS hr_range, round(mbp.highest - mbp.lowest, 2) AS mbp_range
FROM (FROM ranges WHERE variable = 'hr') hr JOIN (FROM ranges WHERE variable = 'mbp') mbp USING (segment_id)
WHERE hr.highest IS NOT NULL AND mbp.highest IS NOT NULL ORDER BY segment_id;

-- Against `raw`, since the `paper` reference itself moves with the settings.
CREATE VIEW sweep_summary AS
SELECT
    variant, study, method, source, variable, reference, round(avg(pooled), 4) AS rmse,
    any_value(c.change) AS change, any_value(c.low) AS change_low, any_value(c.high) AS change_high,
    any_value(c.patients) AS patients
FROM (
    SELECT
        variant, noise, level, method, source, variable, reference,
        study_of(noise) AS study,
        root_mean(sum(rmse ^ 2 * epochs), sum(epochs)) AS pooled
    FROM sweep_errors WHERE reference = 'raw' GROUP BY ALL
)
LEFT JOIN sweep_changes c USING (variant, study, method, source, variable)
GROUP BY variant, study, method, source, variable, reference
ORDER BY study DESC, regexp_replace(variant, '=[0-9.e+-]+', '', 'g'),
    [try_cast(each AS DOUBLE) FOR each IN regexp_extract_all(variant, '=([0-9.e+-]+)', 1)],
    place(variable), place(method), source;
