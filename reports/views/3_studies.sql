CREATE VIEW _alarm_subsets AS
FROM _subsets UNION ALL SELECT record, 'tuning' FROM records WHERE half = 'tuning' AND NOT simulated
UNION ALL SELECT record, part FROM record_parts;

-- The type `both` pools the two that the papers judge.
CREATE VIEW _alarm_counts AS
SELECT
    CASE WHEN with_abp THEN 'with ABP' ELSE patients END AS subset,
    CASE WHEN pooled THEN 'both' ELSE alarms.type END AS type, method,
    count(*) FILTER (NOT true_alarm) AS false_alarms,
    count(*) FILTER (NOT true_alarm AND suppress) AS false_suppressed,
    count(*) FILTER (true_alarm) AS true_alarms,
    count(*) FILTER (true_alarm AND suppress) AS true_suppressed,
    count(*) FILTER (true_alarm IS NULL) AS unlabelled,
    count(*) FILTER (true_alarm IS NULL AND suppress) AS unlabelled_suppressed
FROM alarms JOIN _alarm_subsets USING (record),
    (VALUES (false), (true)) AS choice(with_abp), (VALUES (false), (true)) AS pooling(pooled)
WHERE (NOT with_abp OR (has_abp AND patients = 'all')) AND (NOT pooled OR alarms.type IN ('bradycardia', 'tachycardia'))
GROUP BY ALL;

CREATE VIEW alarm_summary AS
SELECT
    ours.*,
    percent(ours.false_suppressed, ours.false_alarms) AS false_percent,
    wilson(ours.false_suppressed, ours.false_alarms, -1) AS false_low,
    wilson(ours.false_suppressed, ours.false_alarms, 1) AS false_high,
    percent(ours.true_suppressed, ours.true_alarms) AS true_percent,
    wilson(ours.true_suppressed, ours.true_alarms, -1) AS true_low,
    wilson(ours.true_suppressed, ours.true_alarms, 1) AS true_high,
    -- Challenge 2015: (TP + TN) / (TP + TN + FP + 5 FN)
    percent(
        ours.true_alarms - ours.true_suppressed + ours.false_suppressed,
        ours.true_alarms + ours.false_alarms + 4 * ours.true_suppressed
    ) AS challenge_score,
    percent(theirs.false_suppressed, theirs.false_alarms) AS published_false_percent,
    percent(theirs.true_suppressed, theirs.true_alarms) AS published_true_percent
FROM _alarm_counts ours LEFT JOIN published_li2009_alarms theirs USING (type, method)
ORDER BY subset, type, place(method);

-- Each type and verdict is weighted to its count among the 750 training records of Challenge 2015.
CREATE VIEW _alarm_weights AS
FROM (VALUES
    ('asystole', 100, 22), ('bradycardia', 43, 46), ('tachycardia', 9, 131),
    ('ventricular_fibrillation', 52, 6), ('ventricular_tachycardia', 252, 89)
) AS weights(type, false_weight, true_weight);

-- The variance of a share, with half an alarm added to each side so that a share of 0 has some.
CREATE MACRO share_variance(part, whole) AS (part + 0.5) * (whole - part + 0.5) / (whole + 1) ** 2 / nullif(whole, 0);

CREATE VIEW alarm_scores AS
WITH weighted AS (
    SELECT
        subset, method, sum(false_alarms + true_alarms)::BIGINT AS alarms,
        sum(false_alarms - false_suppressed)::BIGINT AS false_kept, sum(true_suppressed)::BIGINT AS true_suppressed,
        sum(false_weight * (1 - false_suppressed / false_alarms)) AS fp,
        sum(true_weight * true_suppressed / true_alarms) AS fn,
        sum(false_weight ** 2 * share_variance(false_suppressed, false_alarms)) AS fp_variance,
        sum(true_weight ** 2 * share_variance(true_suppressed, true_alarms)) AS fn_variance,
        sum(false_weight + true_weight) AS total
    FROM _alarm_counts JOIN _alarm_weights USING (type)
    WHERE false_alarms > 0 AND true_alarms > 0 GROUP BY subset, method HAVING count(*) = 5
), scored AS (
    -- The margin is by the delta method.
    SELECT *, (total - fp - fn) / (total + 4 * fn) AS score,
        1.96 * sqrt(fp_variance + (1 + 4 * score) ** 2 * fn_variance) / (total + 4 * fn) AS margin
    FROM weighted
)
SELECT
    subset, method, alarms, false_kept, true_suppressed, percent(score, 1) AS weighted_score,
    percent(greatest(score - margin, 0), 1) AS score_low, percent(least(score + margin, 1), 1) AS score_high
FROM scored ORDER BY subset, place(method);

CREATE VIEW alarm_events AS
SELECT
    patients AS subset, type, true_alarm, count(*) AS alarms, count(event) AS named,
    percent(named, count(*)) AS named_percent,
    wilson(named, count(*), -1) AS named_low, wilson(named, count(*), 1) AS named_high,
    count(*) FILTER (event = type) AS named_alike
FROM alarms JOIN _alarm_subsets USING (record)
WHERE method = 'ROBUST' AND true_alarm IS NOT NULL AND type NOT IN ('bradycardia', 'tachycardia')
GROUP BY patients, type, true_alarm ORDER BY subset, type, true_alarm DESC;

CREATE VIEW alarm_mistakes AS
SELECT
    CASE WHEN true_alarm THEN 'true, but suppressed' ELSE 'false, but kept' END AS mistake,
    type, record, time_s, method, half, hr, reason
FROM alarms JOIN (SELECT record, half FROM records) USING (record)
WHERE method = 'ROBUST' AND suppress = true_alarm ORDER BY true_alarm DESC, type, record, time_s;

CREATE VIEW alarm_verdicts AS SELECT * FROM alarms ORDER BY record, time_s, type, place(method);

CREATE VIEW abnormality_flags AS
SELECT
    criterion, sum(a.beats)::BIGINT AS beats, sum(a.flagged)::BIGINT AS flagged,
    round(sum(a.flagged) / nullif(sum(a.beats), 0), 5) AS csai
FROM abnormality a GROUP BY criterion ORDER BY criterion = 'any', criterion;

CREATE VIEW abnormality_curves AS
SELECT
    threshold, scale, min(a.value) AS value,
    round(sum(flagged) / nullif(sum(beats), 0), 6) AS csai,
    round(sum(flagged_any) / nullif(sum(beats), 0), 6) AS csai_any
FROM abnormality_sensitivity a GROUP BY threshold, scale ORDER BY threshold, scale;

-- Sun et al. 2006, Table 6
CREATE VIEW abnormality_thresholds AS
SELECT
    ours.threshold, ours.value, ours.csai, theirs.csai AS published_csai,
    round(abs(ours.slope), 4) AS sensitivity, theirs.sensitivity AS published_sensitivity
FROM (
    SELECT *, (lead(csai) OVER curve - lag(csai) OVER curve) / (lead(scale) OVER curve - lag(scale) OVER curve) AS slope
    FROM abnormality_curves WINDOW curve AS (PARTITION BY threshold ORDER BY scale)
) ours
LEFT JOIN published_sun2006_table6 theirs USING (threshold)
WHERE scale = 1 ORDER BY threshold;

-- Sun et al. 2006, Figure 4
CREATE VIEW cardiac_output_error AS
SELECT
    estimator, calibration[:2] AS calibration, max_csai, count(*) AS points,
    round(avg(estimate - reference_l_min), 4) AS bias_l_min,
    round(stddev_samp(estimate - reference_l_min), 4) AS sd_l_min
FROM (UNPIVOT cardiac_output ON c1_l_min, c2_l_min, c3_l_min INTO NAME calibration VALUE estimate)
JOIN (SELECT range / 20 AS max_csai FROM range(21)) ON csai <= max_csai
GROUP BY ALL ORDER BY ALL;

CREATE VIEW cardiac_output_summary AS
FROM cardiac_output_error WHERE max_csai IN (0, 0.1, 1) ORDER BY calibration, estimator, max_csai DESC;

CREATE VIEW cardiac_output_references AS
SELECT coalesce(note, 'compared') AS outcome, count(DISTINCT record) AS records, count(DISTINCT (record, time_s)) AS measurements
FROM cardiac_output GROUP BY outcome ORDER BY outcome <> 'compared', outcome;

CREATE VIEW thermodilution_channels AS FROM thermodilutions ORDER BY note IS NULL, record, channel;

CREATE VIEW _detections AS
SELECT 'injected' AS cases, coalesce(noise, 'all') AS noise, detector, sum(COLUMNS('^(tp|fn|tn|fp|unjudged)$'))::BIGINT
FROM artifact_detection GROUP BY detector, ROLLUP (artifact_detection.noise)
UNION ALL
SELECT 'labelled alarms', 'all', detector, sum(COLUMNS('^(tp|fn|tn|fp|unjudged)$'))::BIGINT
FROM pressure_alarms GROUP BY detector;

CREATE VIEW detector_summary AS
SELECT
    cases, noise, detector,
    percent(tp, tp + fn) AS sensitivity_percent, percent(tn, tn + fp) AS specificity_percent,
    tp, fn, tn, fp, unjudged
FROM _detections AS counts(cases, noise, detector, tp, fn, tn, fp, unjudged)
ORDER BY cases, noise <> 'all', place(noise), detector;
