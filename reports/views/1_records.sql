CREATE VIEW run_summary AS
SELECT
    CASE WHEN bool_and(simulated) THEN 'simulated' WHEN bool_or(simulated) THEN 'real and simulated' ELSE 'real' END
        AS data,
    count(DISTINCT patient) AS patients,
    count(*) AS records,
    round(coalesce(sum(duration_s), 0) / 3600, 3) AS hours,
    (SELECT count(DISTINCT patient) FROM segments) AS clean_patients,
    (SELECT count(*) FROM segments) AS segments,
    (SELECT round(coalesce(sum(duration_s), 0) / 3600, 3) FROM segments) AS clean_hours,
    max(longest_clean_s) AS longest_clean_s,
    -- What the column `patients` counts. Where people cannot be told apart, it is records, with overlapping ones as one.
    (SELECT CASE WHEN bool_and(is_identified) THEN 'patient' ELSE 'record' END FROM people JOIN records USING (record)
     WHERE duration_s > 0) AS counted,
    (SELECT CASE WHEN bool_and(is_identified) THEN 'patient' ELSE 'record' END FROM people JOIN segments USING (record))
        AS clean_counted
FROM records;

CREATE VIEW record_outcomes AS
SELECT status, count(*) AS records, round(sum(duration_s) / 3600, 3) AS hours
FROM records GROUP BY ALL ORDER BY status DESC;

CREATE VIEW selection_summary AS
SELECT
    outcome,
    round(sum(seconds) / 3600, 3) AS hours,
    percent(sum(seconds), (SELECT sum(seconds) FROM selection)) AS percent
FROM selection GROUP BY outcome ORDER BY place(outcome);

CREATE VIEW records_left_out AS
SELECT record, status, coalesce(reason, 'its longest clean run lasts ' || longest_clean_s || ' s') AS reason
FROM records WHERE status <> 'used'
ORDER BY status = 'no clean segment', status, record;

CREATE VIEW record_notes AS SELECT record, notes FROM records WHERE notes IS NOT NULL ORDER BY record;

-- The longest stretches that are clean but for brief breaks, with a row for each criterion that broke them.
CREATE VIEW broken_stretches AS
FROM selection_breaks WHERE longest_clean_s < duration_s
QUALIFY dense_rank() OVER (ORDER BY duration_s DESC, record) <= 10
ORDER BY duration_s DESC, record, epochs DESC, outcome;

CREATE VIEW other_thresholds AS FROM selection_alternatives ORDER BY min_duration_s DESC, min_psi DESC, min_ecg_sqi DESC;
