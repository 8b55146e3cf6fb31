-- For the figures' intervals. Rows are a patient, keys, a numerator and a denominator.

CREATE OR REPLACE TEMP VIEW _sums_of_duty AS
SELECT patient, noise, method, source, variable, level, sum(rmse ^ 2 * epochs), sum(epochs)
FROM errors JOIN segments USING (segment_id)
WHERE is_artifact(noise) AND reference = 'raw' AND epochs > 0
    AND (variable <> 'hr' OR segment_id NOT IN (SELECT segment_id FROM doubtful_references))
GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_quality AS
SELECT patient, noise, method, source, variable, sqi_from, sum(squared_error), sum(epochs)
FROM errors_by_quality JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _sums_of_snr AS
SELECT patient, noise, method, source, variable, level, sum(rmse), count(rmse)
FROM errors JOIN segments USING (segment_id)
WHERE reference = 'paper' AND source <> 'abp' AND noise IN ('ma', 'bw', 'em') AND epochs > 0 GROUP BY ALL;
