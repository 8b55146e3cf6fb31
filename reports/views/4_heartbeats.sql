-- Challenge 2014's score is the mean of sensitivity and predictivity, each gross and averaged over records.
CREATE VIEW beat_summary AS
SELECT
    collection, coalesce(half, 'all') AS patients, detector, count(*) AS records, sum(b.beats)::BIGINT AS beats,
    percent(sum(matched), sum(b.beats)) AS sensitivity_percent,
    percent(sum(matched), sum(found)) AS predictivity_percent,
    percent(2 * sum(matched), sum(b.beats + found)) AS f1_percent,
    round(25 * (
        sum(matched) / sum(b.beats) + sum(matched) / greatest(sum(found), 1)
        + avg(matched / b.beats) + avg(matched / greatest(found, 1))
    ), 2) AS challenge_score
FROM beat_scores b GROUP BY collection, detector, ROLLUP (half)
ORDER BY collection, patients, detector NOT LIKE 'heartbeats%', detector;

-- Each figure is a mean over records.
CREATE VIEW rate_summary AS
SELECT
    collection, coalesce(half, 'all') AS patients, method, count(*) AS records,
    round(100 * avg(close / seconds), 2) AS within_5_bpm_percent,
    round(100 * avg(trusted / seconds), 2) AS trusted_percent,
    round(100 * avg(trusted_wrong / seconds), 2) AS trusted_wrong_percent,
    CASE WHEN count(covered) > 0 THEN round(100 * avg(coalesce(covered, 0) / seconds), 2) END AS coverage_percent,
    round(avg(r.width), 2) AS width, round(avg(r.trusted_width), 2) AS trusted_width
FROM rate_scores r WHERE seconds > 0 GROUP BY collection, method, ROLLUP (half)
ORDER BY collection, patients, place(method);

CREATE VIEW worst_beats AS
SELECT
    record, ours.half AS patients, ours.beats,
    ours.beats - ours.matched AS missed, ours.found - ours.matched AS extra,
    percent(2 * ours.matched, ours.beats + ours.found) AS f1_percent,
    percent(2 * df.matched, df.beats + df.found) AS df_f1_percent,
    percent(close, seconds) AS within_5_bpm_percent, percent(trusted_wrong, seconds) AS trusted_wrong_percent
FROM (FROM beat_scores WHERE detector = 'heartbeats') ours
LEFT JOIN (FROM beat_scores WHERE detector = 'DF') df USING (record)
LEFT JOIN (FROM rate_scores WHERE method = 'ROBUST') robust USING (record)
ORDER BY f1_percent, record LIMIT 15;

CREATE VIEW unscored_annotations AS FROM beats_left_out ORDER BY record;

CREATE VIEW rhythm_summary AS
SELECT
    collection, coalesce(half, 'all') AS patients, count(*) AS records,
    sum(fibrillation)::BIGINT AS fibrillation_s, percent(sum(fibrillation_named), sum(fibrillation)) AS sensitivity_percent,
    percent(sum(other - other_misnamed), sum(other)) AS specificity_percent,
    sum(tachycardia)::BIGINT AS tachycardia_s, percent(sum(tachycardia_named), sum(tachycardia)) AS tachycardia_named_percent
FROM rhythm_scores GROUP BY collection, ROLLUP (half) ORDER BY collection, patients;
