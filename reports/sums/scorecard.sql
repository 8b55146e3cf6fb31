-- For the papers' claims. Rows are a patient, keys, a numerator and a denominator.

CREATE OR REPLACE TEMP VIEW _sums_of_cohort AS
WITH clean AS (
    SELECT patient, sum(duration_s) / 3600 AS hours, count(*) AS n FROM segments GROUP BY ALL),
own AS (
    SELECT patient, sum(duration_s) / 3600 AS scanned, max(hours) AS hours, max(n) AS n
    FROM records LEFT JOIN clean USING (patient) GROUP BY ALL)
SELECT patient, 'hours', hours, scanned FROM own
UNION ALL SELECT patient, 'patients', (n > 0)::INT, 1 FROM own
UNION ALL SELECT patient, 'segments', hours, n FROM own;

CREATE OR REPLACE TEMP VIEW _sums_of_ranges AS
SELECT patient, variable, sum(highest - lowest), count(highest)
FROM ranges JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_whole_ranges AS
SELECT patient, variable, round(highest - lowest), count(*), 0
FROM ranges JOIN segments USING (segment_id) WHERE highest IS NOT NULL GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_artifact_errors AS
SELECT patient, method, noise, variable, sum(rmse), count(rmse)
FROM errors JOIN segments USING (segment_id)
WHERE reference = 'paper' AND variable <> 'hr' AND method IN ('KF', 'SH') GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_errors_by_quality AS
SELECT patient, method, noise, variable, round(10 * sqi_from)::INT, sum(squared_error), sum(epochs)
FROM errors_by_quality JOIN segments USING (segment_id)
WHERE variable <> 'hr' AND method IN ('KF', 'KF_NOSQI') GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_ecg_noise_errors AS
SELECT patient, method, noise, level, sum(rmse), count(rmse)
FROM errors JOIN segments USING (segment_id)
WHERE reference = 'paper' AND source <> 'abp' AND noise IN ('ma', 'bw', 'em') GROUP BY ALL
UNION ALL SELECT patient, 'SQI', noise, level, sum(ecg_sqi), count(ecg_sqi)
FROM quality JOIN segments USING (segment_id) WHERE noise IN ('ma', 'bw', 'em') GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_errors_on_several_leads AS
SELECT patient, method, noise, level, sum(rmse), count(rmse)
FROM errors JOIN segments USING (segment_id)
WHERE reference = 'paper' AND source <> 'abp' AND noise IN ('ma', 'bw', 'em') AND method IN ('SH', 'SHM')
    AND segment_id IN (SELECT segment_id FROM qrs_amplitudes GROUP BY ALL HAVING count(*) > 1)
GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_alarms AS
SELECT patient, method, type, true_alarm, sum(suppress::INT), count(*)
FROM alarms JOIN records USING (record)
WHERE has_abp AND true_alarm IS NOT NULL GROUP BY ALL
UNION ALL SELECT patient, 'false', type, false, sum((NOT true_alarm)::INT), count(*)
FROM alarms JOIN records USING (record)
WHERE has_abp AND true_alarm IS NOT NULL AND method = 'FUSE' GROUP BY patient, type;

CREATE OR REPLACE TEMP VIEW _sums_of_abnormality AS
SELECT patient, threshold, scale, sum(flagged), sum(beats)
FROM abnormality_sensitivity JOIN records USING (record) WHERE beats > 0 GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_pressure_alarms AS
SELECT patient, detector, unnest(['sensitivity', 'specificity', 'positive', 'negative']),
    unnest([tp, tn, tp, tn]), unnest([tp + fn, tn + fp, tp + fp, tn + fn])
FROM pressure_alarms JOIN records USING (record) WHERE tp + fn + tn + fp > 0;

CREATE OR REPLACE TEMP VIEW _sums_of_cardiac_output AS
SELECT left(calibration, 2) AS calibration, patient, estimator, csai = 0 AS is_clean, power,
    sum((l_min - reference_l_min) ^ power), count(*)
FROM (UNPIVOT cardiac_output ON c1_l_min, c2_l_min, c3_l_min INTO NAME calibration VALUE l_min)
JOIN records USING (record), (VALUES (1), (2)) AS moments(power) GROUP BY ALL;
