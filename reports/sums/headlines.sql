-- For the README's figures, on each part of the open databases.

CREATE OR REPLACE TEMP VIEW _sums_of_headlines AS
WITH artifacts AS (
    FROM (FROM errors UNION ALL FROM yardstick_errors) JOIN segments USING (segment_id) JOIN record_parts USING (record)
    WHERE reference = 'raw' AND list_contains(artifact_names(), noise) AND epochs > 0
), rates AS (
    FROM rate_scores JOIN record_parts p USING (record)
    WHERE p.collection LIKE '%/set-p2' AND seconds > 0 AND method IN ('FUSE', 'ROBUST')
), rhythms AS (
    SELECT r.* EXCLUDE (collection), p.* EXCLUDE (record) FROM rhythm_scores r JOIN record_parts p USING (record)
    WHERE p.collection IN ('vfdb/1.0.0', 'cudb/1.0.0')
)
SELECT 'systolic RMSE, mmHg' AS figure, part, person, record, method, noise || level AS cell,
    rmse ^ 2 * epochs AS numerator, epochs::DOUBLE AS denominator
FROM artifacts WHERE variable = 'sbp' AND method IN ('BLIND', 'LIMITS', 'KF', 'MEDIAN', 'ROBUST', 'SMOOTH')
UNION ALL
SELECT 'coverage of the pressures, %', part, person, record, method, noise || level || variable, coverage * epochs, epochs
FROM artifacts WHERE variable <> 'hr' AND method IN ('ROBUST', 'SMOOTH')
UNION ALL
SELECT 'Challenge 2014 score, ' || if(p.collection = 'mitdb/1.0.0', 'mitdb', 'hard records'), part, person, record,
    if(detector = 'DF', 'DF', 'ROBUST'), unnest(['found', 'right', 'mean found', 'mean right']),
    unnest([matched, matched, matched / beats, matched / greatest(found, 1)]), unnest([beats, found, 1, 1])
FROM beat_scores JOIN record_parts p USING (record)
WHERE detector IN ('DF', 'heartbeats') AND (p.collection LIKE '%/set-p2' OR p.collection = 'mitdb/1.0.0')
UNION ALL
SELECT 'rate trusted yet wrong, hard records, %', part, person, record, method, '', trusted_wrong / seconds, 1 FROM rates
UNION ALL
SELECT 'rate within 5 bpm, hard records, %', part, person, record, method, '', close / seconds, 1 FROM rates
UNION ALL
SELECT 'Challenge 2015 score, rate alarms', part, person, record, method, '', (suppress <> true_alarm)::INT,
    if(suppress AND true_alarm, 5, 1)
FROM alarms JOIN record_parts USING (record)
WHERE true_alarm IS NOT NULL AND method IN ('FUSE', 'ROBUST') AND type IN ('bradycardia', 'tachycardia')
UNION ALL
SELECT 'fibrillation named, %', part, person, record, 'ROBUST', '', fibrillation_named, fibrillation FROM rhythms
UNION ALL
SELECT 'fibrillation''s specificity, %', part, person, record, 'ROBUST', '', other - other_misnamed, other FROM rhythms
UNION ALL
SELECT 'ventricular tachycardia named, %', part, person, record, 'ROBUST', '', tachycardia_named, tachycardia
FROM rhythms WHERE collection LIKE 'vfdb%'
UNION ALL
SELECT 'Challenge 2015 score, five types', part, person, record, method, type || true_alarm,
    (suppress = true_alarm)::INT * if(true_alarm, true_weight, false_weight), 1
FROM alarms JOIN record_parts USING (record) JOIN _alarm_weights USING (type)
WHERE true_alarm IS NOT NULL AND part || method IN (SELECT subset || method FROM alarm_scores)
UNION ALL
SELECT 'true alarms suppressed, %', part, person, record, method, '', suppress::INT, 1
FROM alarms JOIN record_parts USING (record) WHERE true_alarm AND method = 'ROBUST';

-- The least intervals of the figures that turn on a count near 0.
CREATE OR REPLACE TEMP VIEW _binomial_intervals AS
SELECT subset AS part, 'Challenge 2015 score, five types' AS figure, method, score_low AS low, score_high AS high
FROM alarm_scores
UNION ALL
SELECT subset, 'true alarms suppressed, %', method,
    wilson(sum(true_suppressed), sum(true_alarms), -1), wilson(sum(true_suppressed), sum(true_alarms), 1)
FROM _alarm_counts WHERE type <> 'both' AND method = 'ROBUST' GROUP BY subset, method HAVING sum(true_alarms) > 0;
