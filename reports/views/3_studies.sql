CREATE VIEW _alarm_counts AS
SELECT
    CASE WHEN with_abp THEN 'with ABP' ELSE patients END AS subset, coalesce(type, 'both') AS type, method,
    count(*) FILTER (NOT true_alarm) AS false_alarms,
    count(*) FILTER (NOT true_alarm AND suppress) AS false_suppressed,
    count(*) FILTER (true_alarm) AS true_alarms,
    count(*) FILTER (true_alarm AND suppress) AS true_suppressed,
    count(*) FILTER (true_alarm IS NULL) AS unlabelled,
    count(*) FILTER (true_alarm IS NULL AND suppress) AS unlabelled_suppressed
FROM alarms JOIN _subsets USING (record), (VALUES (false), (true)) AS choice(with_abp)
WHERE NOT with_abp OR (has_abp AND patients = 'all')
GROUP BY with_abp, patients, method, ROLLUP (alarms.type);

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
