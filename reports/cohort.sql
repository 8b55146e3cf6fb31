-- The tables and views of `pulsefuse track FOLDER`. docs/track.md describes them.

CREATE TABLE records (
    record TEXT, patient TEXT, status TEXT, reason TEXT, duration_s BIGINT, start TEXT, channels TEXT, notes TEXT,
    simulated BOOLEAN
);
CREATE TABLE vitals (
    record TEXT, time_s BIGINT, method TEXT, hr DOUBLE, sbp DOUBLE, mbp DOUBLE, dbp DOUBLE, psi DOUBLE,
    ecg_sqi DOUBLE, trusted TINYINT, hr_trusted TINYINT, artifact TEXT, hr_lo DOUBLE, hr_hi DOUBLE, sbp_lo DOUBLE,
    sbp_hi DOUBLE, mbp_lo DOUBLE, mbp_hi DOUBLE, dbp_lo DOUBLE, dbp_hi DOUBLE, event TEXT, clock TEXT,
    bp_trusted TINYINT, reason TEXT
);
CREATE TABLE heartbeats (
    record TEXT, time_s DOUBLE, confidence DOUBLE, channels TEXT, sbp DOUBLE, mbp DOUBLE, dbp DOUBLE, clock TEXT
);

-- The report shows one method: ROBUST if it was run, or else the last that was.
CREATE TABLE _shown_method (method TEXT);
CREATE VIEW _shown AS FROM vitals WHERE method = (FROM _shown_method);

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

-- The worst first.
CREATE VIEW record_summary AS
SELECT record, method, duration_s, start, channels, shares.* EXCLUDE (record, method), notes
FROM records JOIN (
    SELECT
        record, method,
        round(100 * avg(trusted), 1) AS trusted_percent,
        round(100 * avg(hr_trusted), 1) AS hr_trusted_percent,
        count(*) FILTER (artifact <> 'clean') AS artifact_s,
        count(*) FILTER (event <> '') AS event_s
    FROM _shown GROUP BY ALL
) shares USING (record)
ORDER BY trusted_percent, event_s DESC, record;

-- Each record in a hundred parts. The values are means of the trusted seconds.
CREATE VIEW trends AS
SELECT
    record, 100 * time_s // duration_s AS part, min(time_s) AS start_s,
    round(avg(v.hr) FILTER (hr_trusted = 1), 1) AS hr,
    round(avg(v.sbp) FILTER (trusted = 1), 1) AS sbp,
    round(avg(v.mbp) FILTER (trusted = 1), 1) AS mbp,
    round(avg(v.dbp) FILTER (trusted = 1), 1) AS dbp,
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
