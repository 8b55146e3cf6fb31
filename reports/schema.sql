-- The tables of results.duckdb. Each is filled from the jobs' Parquet files of the same name.
-- docs/results.md describes them.

CREATE TABLE records (
    record TEXT, patient TEXT, half TEXT, status TEXT, reason TEXT, duration_s BIGINT, longest_clean_s BIGINT,
    channels TEXT, notes TEXT, simulated BOOLEAN
);
CREATE TABLE people (record TEXT, person TEXT, is_identified BOOLEAN, development_fold INTEGER);
CREATE TABLE record_parts (record TEXT, collection TEXT, part TEXT, person TEXT);
CREATE TABLE selection (record TEXT, outcome TEXT, seconds BIGINT);
CREATE TABLE selection_breaks (
    record TEXT, start_s BIGINT, duration_s BIGINT, longest_clean_s BIGINT, outcome TEXT, epochs INTEGER, quality DOUBLE
);
CREATE TABLE selection_alternatives (
    min_psi DOUBLE, min_ecg_sqi DOUBLE, min_duration_s DOUBLE, segments INTEGER, hours DOUBLE, records INTEGER
);
CREATE TABLE segments (segment_id TEXT, record TEXT, patient TEXT, start_s BIGINT, duration_s BIGINT);

-- The stress test
CREATE TABLE qrs_amplitudes (segment_id TEXT, lead TEXT, position INTEGER, amplitude_mv DOUBLE);
CREATE TABLE quality (segment_id TEXT, noise TEXT, level INTEGER, psi DOUBLE, ecg_sqi DOUBLE, epochs INTEGER);
CREATE TABLE ranges (segment_id TEXT, variable TEXT, lowest DOUBLE, highest DOUBLE);
CREATE TABLE reference_rates (segment_id TEXT, ecg_bpm DOUBLE, pulse_bpm DOUBLE, disagreement_bpm DOUBLE);
CREATE TABLE errors (
    segment_id TEXT, noise TEXT, level INTEGER, method TEXT, source TEXT, variable TEXT, reference TEXT,
    rmse DOUBLE, mae DOUBLE, bias DOUBLE, epochs INTEGER, coverage DOUBLE, width DOUBLE
);
CREATE TABLE sweep_errors AS SELECT ''::TEXT AS variant, * FROM errors;
CREATE TABLE sweep_segments AS SELECT ''::TEXT AS variant, * FROM segments;
CREATE TABLE sweep_changes (
    variant TEXT, study TEXT, method TEXT, source TEXT, variable TEXT, change DOUBLE, low DOUBLE, high DOUBLE,
    patients INTEGER
);
CREATE TABLE kf_differences (
    study TEXT, method TEXT, variable TEXT, rmse DOUBLE, kf_rmse DOUBLE, difference DOUBLE, low DOUBLE, high DOUBLE,
    patients INTEGER
);
-- The users' functions, and how many of the scored seconds each method gave a value for.
CREATE TABLE plugins (name TEXT, kind TEXT, function TEXT, sha256 TEXT, version TEXT);
CREATE TABLE answers (
    segment_id TEXT, noise TEXT, level INTEGER, method TEXT, variable TEXT, seconds INTEGER, answered INTEGER,
    answered_anywhere INTEGER
);
CREATE TABLE yardstick_errors AS FROM errors;
-- The methods' and the yardsticks' errors where the pressure has moved. variant is null for the run's own settings.
CREATE TABLE moved_errors AS FROM sweep_errors;
CREATE TABLE leaderboard_figures (
    part TEXT, artifacts TEXT, variable TEXT, method TEXT, rmse DOUBLE, rmse_low DOUBLE, rmse_high DOUBLE,
    share_of_blind DOUBLE, share_of_blind_low DOUBLE, share_of_blind_high DOUBLE,
    difference DOUBLE, difference_low DOUBLE, difference_high DOUBLE,
    moved_rmse DOUBLE, moved_rmse_low DOUBLE, moved_rmse_high DOUBLE,
    coverage_percent DOUBLE, coverage_low DOUBLE, coverage_high DOUBLE, patients INTEGER, moved_patients INTEGER
);
CREATE TABLE agreement_bins (method TEXT, noise TEXT, mean_mmhg INTEGER, error_mmhg INTEGER, epochs BIGINT);
CREATE TABLE worst_epochs (
    segment_id TEXT, noise TEXT, level INTEGER, method TEXT, source TEXT, variable TEXT, time_s BIGINT, value DOUBLE,
    raw DOUBLE, is_worst BOOLEAN
);
CREATE TABLE worst_waves (method TEXT, segment_id TEXT, time_s DOUBLE, clean_mmhg FLOAT, corrupted_mmhg FLOAT);
CREATE TABLE donations (segment_id TEXT, noise TEXT, level INTEGER, donor TEXT, seconds DOUBLE);
CREATE TABLE errors_by_quality (
    segment_id TEXT, noise TEXT, method TEXT, source TEXT, variable TEXT, sqi_from DOUBLE, epochs INTEGER,
    squared_error DOUBLE, absolute_error DOUBLE
);
CREATE TABLE readings (
    segment_id TEXT, noise TEXT, level INTEGER, sqi_reading TEXT, kalman_update TEXT, method TEXT, rmse DOUBLE,
    epochs INTEGER, ecg_sqi DOUBLE
);
CREATE TABLE gallery (segment_id TEXT, noise TEXT, time_s DOUBLE, clean_mmhg FLOAT, corrupted_mmhg FLOAT);

-- Alarms, the abnormality index and the morphogram
CREATE TABLE alarms (
    record TEXT, time_s DOUBLE, type TEXT, true_alarm BOOLEAN, method TEXT, has_abp BOOLEAN,
    suppress BOOLEAN, hr DOUBLE, reason TEXT, event TEXT
);
CREATE TABLE abnormality (record TEXT, channel TEXT, criterion TEXT, beats BIGINT, flagged BIGINT);
CREATE TABLE abnormality_sensitivity (
    record TEXT, channel TEXT, threshold TEXT, scale DOUBLE, value DOUBLE, beats BIGINT, flagged BIGINT,
    flagged_any BIGINT
);
CREATE TABLE cardiac_output (
    record TEXT, time_s DOUBLE, estimator TEXT, reference_l_min DOUBLE, uncalibrated DOUBLE, beats INTEGER,
    csai DOUBLE, note TEXT, c1_l_min DOUBLE, c2_l_min DOUBLE, c3_l_min DOUBLE
);
CREATE TABLE thermodilutions (record TEXT, channel TEXT, measurements INTEGER, note TEXT);
CREATE TABLE artifact_detection (
    segment_id TEXT, noise TEXT, level DOUBLE, detector TEXT,
    tp INTEGER, fn INTEGER, tn INTEGER, fp INTEGER, unjudged INTEGER
);
CREATE TABLE pressure_alarms (
    record TEXT, time_s DOUBLE, true_alarm BOOLEAN, detector TEXT, artifact BOOLEAN, reason TEXT,
    tp INTEGER, fn INTEGER, tn INTEGER, fp INTEGER, unjudged INTEGER
);
CREATE TABLE morphogram_example (
    noise TEXT, corrupted BOOLEAN, time_s DOUBLE, abp_mmhg DOUBLE, ecg1_mv DOUBLE, ecg2_mv DOUBLE
);

-- Artifact recognition, and the tests of ROBUST and SMOOTH. `noise` is 'clean' for the signal as recorded.
CREATE TABLE recognition (segment_id TEXT, noise TEXT, level INTEGER, truth TEXT, named TEXT, seconds INTEGER);
CREATE TABLE probe_errors (
    segment_id TEXT, family TEXT, probe TEXT, method TEXT, without TEXT, variable TEXT, epochs INTEGER,
    squared_error DOUBLE, covered INTEGER, summed_width DOUBLE
);
CREATE TABLE probe_detection (
    segment_id TEXT, family TEXT, probe TEXT, seconds INTEGER, rejected INTEGER, named INTEGER, low_psi INTEGER
);
CREATE TABLE situations (
    segment_id TEXT, situation TEXT, variable TEXT, seconds INTEGER, covered INTEGER, trusted INTEGER, trusted_wrong INTEGER
);
CREATE TABLE true_changes (
    scenario TEXT, patient INTEGER, method TEXT, variable TEXT, change DOUBLE, delay_s DOUBLE, rmse DOUBLE,
    untrusted DOUBLE
);

-- The scorecard. These three and the other published_* tables are filled by workflow_lib/outputs/report/views.py.
CREATE TABLE published_claims (
    position INTEGER, claim TEXT, paper TEXT, location TEXT, statement TEXT, unit TEXT,
    value DOUBLE, sd DOUBLE, at_most DOUBLE, at_least DOUBLE, recast BOOLEAN, kind TEXT, margin DOUBLE, cause TEXT,
    counts_as TEXT
);
CREATE TABLE published_conclusions (position INTEGER, paper TEXT, conclusion TEXT, claim TEXT);
-- Each cell of the papers' tables, with our figure for it. claim is the table's, and item its row.
CREATE TABLE cell_results (
    claim TEXT, position INTEGER, item TEXT, level INTEGER, method TEXT, value DOUBLE, sd DOUBLE, margin DOUBLE,
    ours DOUBLE, low DOUBLE, high DOUBLE, patients INTEGER, obstacle TEXT, doubt TEXT
);
-- The 95 % intervals that the figures show. x is the duty, the signal-to-noise ratio or the quality.
CREATE TABLE figure_intervals (
    figure TEXT, noise TEXT, method TEXT, source TEXT, variable TEXT, x DOUBLE, low DOUBLE, high DOUBLE
);
CREATE TABLE claim_results (
    claim TEXT, ours DOUBLE, low DOUBLE, high DOUBLE, patients INTEGER, obstacle TEXT, tables TEXT, doubt TEXT,
    reading TEXT
);
CREATE TABLE claim_readings (
    claim TEXT, reading TEXT, ours DOUBLE, low DOUBLE, high DOUBLE, patients INTEGER, obstacle TEXT, doubt TEXT
);

-- Against reference beats. collection is the record's folder; the rate's counts are of seconds.
CREATE TABLE beat_scores (
    record TEXT, collection TEXT, half TEXT, detector TEXT, beats INTEGER, found INTEGER, matched INTEGER
);
CREATE TABLE rate_scores (
    record TEXT, collection TEXT, half TEXT, method TEXT, seconds INTEGER, close INTEGER, trusted INTEGER,
    trusted_wrong INTEGER, covered INTEGER, width DOUBLE, trusted_width DOUBLE
);
CREATE TABLE beats_left_out (record TEXT, reason TEXT);
CREATE TABLE rhythm_scores (
    record TEXT, collection TEXT, half TEXT, fibrillation INTEGER, fibrillation_named INTEGER, other INTEGER,
    other_misnamed INTEGER, tachycardia INTEGER, tachycardia_named INTEGER
);

-- The README's figures, filled by workflow_lib/outputs/report/headlines.py.
CREATE TABLE headlines (
    part TEXT, position INTEGER, figure TEXT, method TEXT, value DOUBLE, low DOUBLE, high DOUBLE, patients INTEGER,
    counted TEXT
);
