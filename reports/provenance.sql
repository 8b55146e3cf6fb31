-- The tables that say how a database was made.
-- conditions, notes, config, params, code, libraries and attempts hold JSON.
CREATE TABLE run (
    format_version INTEGER, pulsefuse_version TEXT, git_commit TEXT, python TEXT, source TEXT, ecg_noise TEXT,
    conditions TEXT, notes TEXT, config TEXT
);
CREATE TABLE packages (name TEXT, version TEXT);
CREATE TABLE source_files (record TEXT, path TEXT, origin TEXT, sha256 TEXT);
CREATE TABLE jobs (
    job TEXT, rule TEXT, name TEXT, key TEXT, params TEXT, seed BIGINT, code_hash TEXT, code TEXT,
    libraries TEXT, started TEXT, host TEXT, wall_s DOUBLE, cpu_s DOUBLE, peak_mb DOUBLE,
    slurm_job_id TEXT, cpu_model TEXT, attempts TEXT
);
CREATE TABLE job_files (job TEXT, direction TEXT, path TEXT, sha256 TEXT);
CREATE TABLE job_records (job TEXT, record TEXT);
