-- For `pulsefuse compare`, which also reads earlier releases' databases. So these use no macro of theirs.
-- Rows are a patient, a figure, a condition, a numerator and a denominator.

CREATE OR REPLACE TEMP VIEW _moved_artifact_rmse AS
SELECT patient, concat_ws(' ', 'method=' || method, 'variable=' || variable, 'reference=' || reference),
    noise || level || source, sum(rmse ^ 2 * epochs)::DOUBLE, sum(epochs)::DOUBLE
FROM errors JOIN segments USING (segment_id)
WHERE noise NOT IN ('clean', 'ma', 'bw', 'em') AND NOT contains(noise, '+') GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_rmse AS
SELECT patient, concat_ws(' ', 'noise=' || noise, 'level=' || level, 'method=' || method, 'source=' || source, 'variable=' || variable, 'reference=' || reference),
    '', sum(rmse ^ 2 * epochs)::DOUBLE, sum(epochs)::DOUBLE
FROM errors JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_coverage AS
SELECT patient, concat_ws(' ', 'method=' || method, 'variable=' || variable, 'reference=' || reference),
    noise || level || source, sum(coverage * epochs)::DOUBLE, sum(epochs)::DOUBLE
FROM errors JOIN segments USING (segment_id)
WHERE noise NOT IN ('clean', 'ma', 'bw', 'em') AND NOT contains(noise, '+') AND coverage IS NOT NULL GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_yardsticks AS
SELECT patient, concat_ws(' ', 'method=' || method, 'variable=' || variable, 'reference=' || reference),
    noise || level || source, sum(rmse ^ 2 * epochs)::DOUBLE, sum(epochs)::DOUBLE
FROM yardstick_errors JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_quality AS
SELECT patient, concat_ws(' ', figure, 'noise=' || noise, 'level=' || level),
    '', sum(amount)::DOUBLE, sum(1)::DOUBLE
FROM (UNPIVOT quality ON psi, ecg_sqi INTO NAME figure VALUE amount) JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_selection AS
SELECT patient, concat_ws(' ', figure),
    '', sum(if(outcome = 'selected', seconds, 0))::DOUBLE, sum(seconds)::DOUBLE
FROM (SELECT *, 'selected' AS figure FROM selection)
JOIN (SELECT record, patient FROM records) USING (record) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_alarms AS
SELECT patient, concat_ws(' ', 'type=' || type, 'true_alarm=' || true_alarm, 'method=' || method),
    '', sum(suppress::INT)::DOUBLE, sum(1)::DOUBLE
FROM alarms
JOIN (SELECT record, patient FROM records) USING (record) WHERE true_alarm IS NOT NULL GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_abnormality AS
SELECT patient, concat_ws(' ', 'criterion=' || criterion),
    '', sum(flagged)::DOUBLE, sum(beats)::DOUBLE
FROM abnormality
JOIN (SELECT record, patient FROM records) USING (record) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_detected AS
SELECT patient, concat_ws(' ', 'detector=' || detector, 'noise=' || noise),
    '', sum(tp)::DOUBLE, sum(tp + fn)::DOUBLE
FROM artifact_detection JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_passed AS
SELECT patient, concat_ws(' ', 'detector=' || detector, 'noise=' || noise),
    '', sum(tn)::DOUBLE, sum(tn + fp)::DOUBLE
FROM artifact_detection JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_recognition AS
SELECT patient, concat_ws(' ', 'truth=' || truth),
    '', sum(if(named = truth, seconds, 0))::DOUBLE, sum(seconds)::DOUBLE
FROM recognition JOIN segments USING (segment_id)
WHERE noise <> 'clean' GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_probes AS
SELECT patient, concat_ws(' ', 'family=' || family, 'probe=' || probe, 'method=' || method, 'without=' || without, 'variable=' || variable),
    '', sum(squared_error)::DOUBLE, sum(epochs)::DOUBLE
FROM probe_errors JOIN segments USING (segment_id) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_beats AS
SELECT patient, concat_ws(' ', 'collection=' || collection, 'detector=' || detector),
    '', sum(2 * matched)::DOUBLE, sum(beats + found)::DOUBLE
FROM beat_scores
JOIN (SELECT record, patient FROM records) USING (record) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_rates AS
SELECT patient, concat_ws(' ', figure, 'collection=' || collection, 'method=' || method),
    '', sum(amount)::DOUBLE, sum(1)::DOUBLE
FROM (UNPIVOT (
    SELECT record, collection, method, close / seconds AS within_5_bpm, trusted / seconds AS trusted,
        trusted_wrong / seconds AS trusted_and_wrong FROM rate_scores WHERE seconds > 0
) ON within_5_bpm, trusted, trusted_and_wrong INTO NAME figure VALUE amount)
JOIN (SELECT record, patient FROM records) USING (record) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_flags AS
SELECT patient, concat_ws(' ', figure, 'method=' || method),
    '', sum(amount)::DOUBLE, sum(1)::DOUBLE
FROM (UNPIVOT (
    SELECT record, method, trusted, hr_trusted, (artifact <> 'clean')::TINYINT AS artifact, (event <> '')::TINYINT AS event
    FROM vitals
) ON trusted, hr_trusted, artifact, event INTO NAME figure VALUE amount)
JOIN (SELECT record, patient FROM records) USING (record) GROUP BY ALL;

CREATE OR REPLACE TEMP VIEW _moved_vitals AS
SELECT patient, concat_ws(' ', figure, 'method=' || method),
    '', sum(amount)::DOUBLE, sum(1)::DOUBLE
FROM (UNPIVOT vitals ON hr, sbp, mbp, dbp INTO NAME figure VALUE amount)
JOIN (SELECT record, patient FROM records) USING (record) GROUP BY ALL;

-- Each of these gives a name and a verdict.
CREATE OR REPLACE TEMP VIEW _verdicts_on_claims AS
SELECT claim, verdict FROM scorecard;

CREATE OR REPLACE TEMP VIEW _verdicts_on_alarms AS
SELECT concat_ws(' ', method, 'on the', if(true_alarm, 'true', if(NOT true_alarm, 'false', NULL)), type,
    'alarm of', record, 'at', time_s, 's'), if(suppress, 'suppressed', 'kept') FROM alarms;

CREATE OR REPLACE TEMP VIEW _verdicts_on_records AS
SELECT 'record ' || record, status FROM records;
