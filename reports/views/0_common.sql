-- Every table of the report is a view. A view keeps the names of the key columns that it reads, so that
-- `pulsefuse explain` can follow a cell down to its rows. Views named with a leading _ are steps on the way.
-- All must work in DuckDB 1.0, without extensions.

CREATE MACRO artifact_names() AS ['sat_max', 'sat_min', 'reduced_pp', 'square', 'high_freq', 'impulse'];
-- One of those six, or an artifact that was added.
CREATE MACRO is_artifact(noise) AS noise NOT IN ('clean', 'ma', 'bw', 'em') AND NOT contains(noise, '+');
CREATE MACRO study_of(noise) AS CASE WHEN is_artifact(noise) THEN 'pressure artifacts' ELSE 'ECG noise' END;
CREATE MACRO lasting_faults() AS ['ringing', 'whip', 'overdamping', 'clipping', 'cuff', 'moved transducer', 'gap'];

-- The order in which names appear. Any other name, for which DuckDB 1.0 gives 0, comes last and by the alphabet.
CREATE MACRO place(name) AS coalesce(lpad(nullif(list_position(['clean'] || artifact_names() || [
    'zero_drift', 'pump_ripple', 'dropouts', 'real_handling', 'real_motion',
    'other', 'ma', 'bw', 'em', 'sbp', 'mbp', 'dbp', 'hr', 'paper', 'raw', 'truth',
    'trained on', 'never seen', 'real', 'BLIND', 'LIMITS', 'LT', 'FE', 'SH', 'SH_NOSQI', 'SHM', 'KF_NOSQI', 'KF', 'ABP', 'ECG', 'FUSE', 'MEDIAN', 'ROBUST', 'SMOOTH',
    'selected', 'no signal', 'low pressure quality', 'low ECG quality', 'both low', 'run too short',
    'six models', 'left out', 'beyond training', 'related fault', 'unseen fault', 'ECG and line', 'true change',
    'ringing', 'whip', 'overdamping', 'clipping', 'cuff', 'moved transducer', 'gap', 'nothing'
], name), 0)::TEXT, 3, '0'), '999' || name);

CREATE MACRO percent(part, whole) AS round(100 * part / nullif(whole, 0), 2);
CREATE MACRO weighted_mean(value, weight) AS sum(value * weight) / sum(CASE WHEN value IS NULL THEN 0 ELSE weight END);
CREATE MACRO root_mean(squares, n) AS round(sqrt(squares / nullif(n, 0)), 4);

-- An end (side -1 or 1) of Wilson's 95 % interval of a share, in percent.
CREATE MACRO wilson(part, whole, side) AS round(abs(
    100 * (part + 1.9208 + side * 1.96 * sqrt(part * (whole - part) / nullif(whole, 0) + 0.9604)) / (whole + 3.8416)
), 2);

CREATE VIEW _subsets AS
SELECT record, 'all' AS patients FROM records
UNION ALL
SELECT record, 'held out' FROM records WHERE half = 'held out' AND NOT simulated;

CREATE VIEW _segment_subsets AS SELECT segment_id, patients FROM segments JOIN _subsets USING (record);
