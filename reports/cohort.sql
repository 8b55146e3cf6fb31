-- The tables and views of `pulsefuse track FOLDER`. docs/hypotension.md describes them.

CREATE TABLE records (
    record TEXT, patient TEXT, status TEXT, reason TEXT, duration_s BIGINT, start TEXT, channels TEXT, notes TEXT,
    simulated BOOLEAN, origin_s DOUBLE, review TEXT, timeline TEXT, timeline_s BIGINT
);
CREATE TABLE vitals (
    record TEXT, time_s BIGINT, method TEXT, hr DOUBLE, sbp DOUBLE, mbp DOUBLE, dbp DOUBLE, psi DOUBLE,
    ecg_sqi DOUBLE, trusted TINYINT, hr_trusted TINYINT, artifact TEXT, hr_lo DOUBLE, hr_hi DOUBLE, sbp_lo DOUBLE,
    sbp_hi DOUBLE, mbp_lo DOUBLE, mbp_hi DOUBLE, dbp_lo DOUBLE, dbp_hi DOUBLE, event TEXT, clock TEXT,
    bp_trusted TINYINT, reason TEXT, timestamp TIMESTAMP, mbp_trusted TINYINT, mbp_source TEXT
);
CREATE TABLE heartbeats (
    record TEXT, time_s DOUBLE, confidence DOUBLE, channels TEXT, sbp DOUBLE, mbp DOUBLE, dbp DOUBLE, clock TEXT,
    normal TINYINT, timestamp TIMESTAMP
);
CREATE TABLE pulses (
    record TEXT, time_s DOUBLE, sbp DOUBLE, mbp DOUBLE, dbp DOUBLE, period_s DOUBLE, systolic BOOLEAN,
    diastolic BOOLEAN, mean BOOLEAN, rate BOOLEAN, pulse_pressure BOOLEAN, noise BOOLEAN, systolic_jump BOOLEAN,
    diastolic_jump BOOLEAN, period_jump BOOLEAN, sai BOOLEAN, wsqi DOUBLE, psi DOUBLE, channel TEXT, clock TEXT,
    timestamp TIMESTAMP
);
CREATE TABLE line_states (record TEXT, channel TEXT, start_s BIGINT, stop_s BIGINT, state TEXT);
CREATE TABLE excluded (record TEXT, start_s DOUBLE, stop_s DOUBLE, channel TEXT, reason TEXT);
CREATE VIEW exclusions AS FROM excluded ORDER BY ALL;

-- Filled from `vitals` by cohort_summaries.sql.
CREATE TABLE _minutes (
    record TEXT, minute BIGINT, method TEXT, timestamp TIMESTAMP, seconds INTEGER, hr DOUBLE, sbp DOUBLE, mbp DOUBLE,
    dbp DOUBLE, trusted_share DOUBLE, hr_trusted_share DOUBLE, bp_trusted_share DOUBLE, event_s INTEGER
);
-- A row of these two is of one record alone, or of the whole timeline that is named after that record.
CREATE TABLE _burden (
    record TEXT, is_timeline BOOLEAN, threshold_mmhg DOUBLE, seconds BIGINT, under_s BIGINT,
    unknown_s BIGINT, maybe_under_s BIGINT, excluded_s BIGINT, area_mmhg_s DOUBLE, episodes INTEGER, longest_s BIGINT
);
CREATE TABLE _episodes (
    record TEXT, is_timeline BOOLEAN, threshold_mmhg DOUBLE, start_s BIGINT, duration_s BIGINT, under_s BIGINT,
    area_mmhg_s DOUBLE, lowest_mmhg DOUBLE
);
CREATE TABLE _thresholds (threshold_mmhg DOUBLE, min_episode_s INTEGER);

-- The report shows one method: ROBUST if it was run, or else the last that was.
CREATE TABLE _shown_method (method TEXT);
CREATE VIEW _shown AS FROM vitals WHERE method = (FROM _shown_method);

CREATE VIEW minutes AS FROM _minutes;

-- A file that could not be tracked has its rows too, without figures.
CREATE VIEW hypotension AS
SELECT
    record, patient, threshold_mmhg, round(seconds / 60, 3) AS minutes, round(under_s / 60, 3) AS minutes_under,
    round(unknown_s / 60, 3) AS minutes_unknown, round(maybe_under_s / 60, 3) AS minutes_maybe_under,
    round(excluded_s / 60, 3) AS minutes_excluded, round(area_mmhg_s / 60, 3) AS area_mmhg_min, episodes,
    round(longest_s / 60, 3) AS longest_episode_min, status,
    round(area_mmhg_s / nullif(seconds - unknown_s, 0), 3) AS twa_mmhg
FROM records CROSS JOIN _thresholds LEFT JOIN (FROM _burden WHERE NOT is_timeline) USING (record, threshold_mmhg)
ORDER BY record, threshold_mmhg;

-- The row of `_burden` or `_episodes` that stands for each timeline. One of a single record has only that record's.
CREATE VIEW _timelines AS
SELECT timeline AS record, count(*) > 1 AS is_timeline FROM records WHERE timeline IS NOT NULL GROUP BY timeline;

CREATE VIEW hypotension_by_patient AS
SELECT
    patient, threshold_mmhg, count(*) AS records, count(*) FILTER (status <> 'used') AS records_not_tracked,
    round(sum(seconds) / 60, 3) AS minutes, round(sum(under_s) / 60, 3) AS minutes_under,
    round(sum(unknown_s) / 60, 3) AS minutes_unknown, round(sum(maybe_under_s) / 60, 3) AS minutes_maybe_under,
    round(sum(area_mmhg_s) / 60, 3) AS area_mmhg_min, sum(episodes)::INTEGER AS episodes,
    round(sum(area_mmhg_s) / nullif(sum(seconds - unknown_s), 0), 3) AS twa_mmhg
FROM records CROSS JOIN _thresholds
LEFT JOIN (FROM _burden JOIN _timelines USING (record, is_timeline)) USING (record, threshold_mmhg)
GROUP BY patient, threshold_mmhg ORDER BY patient, threshold_mmhg;

-- `record` and `start_s` say where an episode begins. It may go on in the patient's next files.
CREATE VIEW hypotension_episodes AS
WITH placed AS (
    SELECT r.patient, e.* REPLACE (r.record AS record, e.start_s - r.timeline_s AS start_s), r.timeline, e.start_s AS at_s
    FROM _episodes e JOIN _timelines USING (record, is_timeline)
    JOIN records r ON r.timeline = e.record AND e.start_s - r.timeline_s BETWEEN 0 AND r.duration_s - 1
    QUALIFY row_number() OVER (PARTITION BY r.timeline, threshold_mmhg, e.start_s ORDER BY r.timeline_s, r.record) = 1
)
SELECT
    patient, threshold_mmhg, p.record, start_s, clock, round(duration_s / 60, 3) AS minutes,
    round(under_s / 60, 3) AS minutes_under, round(area_mmhg_s / 60, 3) AS area_mmhg_min,
    round(lowest_mmhg, 1) AS lowest_mmhg
FROM placed p LEFT JOIN _shown v ON v.record = p.record AND v.time_s = p.start_s
ORDER BY patient, threshold_mmhg, timeline, at_s;

CREATE VIEW events AS
SELECT record, event, min(time_s) AS start_s, count(*) AS duration_s, arg_min(clock, time_s) AS clock
FROM (
    SELECT *, time_s - row_number() OVER (PARTITION BY record, event ORDER BY time_s) AS run_of
    FROM _shown WHERE event <> ''
)
GROUP BY record, event, run_of ORDER BY record, start_s;

CREATE VIEW artifacts AS
SELECT record, artifact, count(*) AS seconds
FROM _shown WHERE artifact <> 'clean' GROUP BY ALL ORDER BY record, seconds DESC, artifact;

CREATE VIEW line_state_totals AS
SELECT record, channel, state, sum(stop_s - start_s)::BIGINT AS seconds
FROM line_states WHERE state <> 'sound' GROUP BY ALL ORDER BY record, seconds DESC, channel, state;

-- The worst first: those with events, those to review, and then the least trusted.
CREATE VIEW record_summary AS
SELECT record, method, duration_s, start, channels, shares.* EXCLUDE (record, method), notes, review
FROM records JOIN (
    SELECT
        record, method,
        round(100 * avg(trusted), 1) AS trusted_percent,
        round(100 * avg(hr_trusted), 1) AS hr_trusted_percent,
        count(*) FILTER (artifact <> 'clean') AS artifact_s,
        count(*) FILTER (event <> '') AS event_s
    FROM _shown GROUP BY ALL
) shares USING (record)
ORDER BY event_s = 0, review IS NULL, trusted_percent, event_s DESC, record;

-- Each record in a hundred parts. The values are means of the trusted seconds.
CREATE VIEW trends AS
SELECT
    record, 100 * time_s // duration_s AS part, min(time_s) AS start_s,
    round(avg(v.hr) FILTER (hr_trusted = 1), 1) AS hr,
    round(avg(v.sbp) FILTER (bp_trusted = 1), 1) AS sbp,
    round(avg(v.mbp) FILTER (mbp_trusted = 1), 1) AS mbp,
    round(avg(v.dbp) FILTER (bp_trusted = 1), 1) AS dbp,
    round(100 * avg(trusted), 1) AS trusted_percent,
    count(*) FILTER (event <> '') AS event_s
FROM _shown v JOIN records USING (record) GROUP BY ALL ORDER BY record, part;

CREATE VIEW records_left_out AS SELECT record, status, reason FROM records WHERE status <> 'used' ORDER BY record;

CREATE VIEW run_summary AS
SELECT
    CASE WHEN bool_and(simulated) THEN 'simulated' WHEN bool_or(simulated) THEN 'real and simulated' ELSE 'real' END
        AS data,
    count(*) AS records,
    round(coalesce(sum(duration_s) FILTER (status = 'used'), 0) / 3600, 3) AS hours
FROM records;
