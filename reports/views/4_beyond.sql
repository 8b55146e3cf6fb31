CREATE VIEW _conditions AS
SELECT
    patients, noise, level, method, variable, reference,
    root_mean(sum(e.rmse ^ 2 * e.epochs), sum(e.epochs)) AS rmse,
    weighted_mean(e.coverage, e.epochs) AS coverage,
    weighted_mean(e.width, e.epochs) AS width
FROM errors e JOIN _segment_subsets USING (segment_id)
WHERE reference = 'raw' AND is_artifact(noise) AND variable <> 'hr' AND e.epochs > 0
    AND (method IN ('KF', 'ROBUST', 'SMOOTH') OR method IN (SELECT method FROM answers))
GROUP BY patients, noise, level, method, variable, reference;

CREATE VIEW _beside_kf AS
SELECT ours.*, kf.rmse AS kf_rmse
FROM _conditions ours JOIN _conditions kf USING (patients, noise, level, variable)
WHERE kf.method = 'KF' AND ours.method <> 'KF';

CREATE VIEW beyond_errors AS
SELECT
    patients, method, variable, reference,
    round(avg(b.rmse), 4) AS rmse, round(avg(b.kf_rmse), 4) AS kf_rmse,
    round(avg(b.rmse) / avg(b.kf_rmse), 4) AS ratio,
    round(max(b.rmse - b.kf_rmse), 4) AS worst_excess,
    round(100 * avg(coverage), 2) AS coverage_percent, round(avg(b.width), 4) AS width
FROM _beside_kf b GROUP BY patients, method, variable, reference
ORDER BY patients DESC, place(method), place(variable);

CREATE VIEW beyond_losses AS
SELECT patients, method, variable, noise, level, reference, rmse, kf_rmse
FROM _beside_kf WHERE rmse > kf_rmse
ORDER BY patients DESC, rmse - kf_rmse DESC, method, variable, noise, level;

CREATE VIEW beyond_intervals AS
SELECT
    patients, noise, method, reference,
    round(100 * avg(coverage), 2) AS coverage_percent, round(avg(b.width), 4) AS width
FROM _beside_kf b GROUP BY patients, noise, method, reference ORDER BY patients DESC, place(noise), place(method);

CREATE VIEW recognition_confusion AS
SELECT patients, truth, named, sum(r.seconds)::BIGINT AS seconds
FROM recognition r JOIN _segment_subsets USING (segment_id) WHERE noise <> 'clean'
GROUP BY patients, truth, named ORDER BY patients DESC, place(truth), place(named);

CREATE VIEW recognition_scores AS
SELECT
    patients, truth,
    round(hits / actual, 4) AS recall, round(hits / nullif(claimed, 0), 4) AS precision,
    round(2 * hits / (actual + claimed), 4) AS f1
FROM (
    SELECT patients, truth, sum(seconds * (truth = named)::INT) AS hits, sum(seconds) AS actual,
        (SELECT coalesce(sum(seconds), 0) FROM recognition_confusion other
         WHERE other.patients = own.patients AND other.named = own.truth) AS claimed
    FROM recognition_confusion own GROUP BY patients, truth
)
ORDER BY patients DESC, place(truth);

CREATE VIEW recognition_summary AS
SELECT
    patients,
    (SELECT round(avg(f1), 4) FROM recognition_scores s WHERE s.patients = own.patients AND s.truth <> 'clean')
        AS macro_f1,
    percent(sum(seconds * (named <> 'clean')::INT), sum(seconds)) AS clean_rejected_percent
FROM (SELECT * FROM recognition JOIN _segment_subsets USING (segment_id) WHERE noise = 'clean') own
GROUP BY patients ORDER BY patients DESC;

CREATE VIEW _probes AS
SELECT
    patients, family, probe, method, without, variable,
    root_mean(sum(squared_error), sum(epochs)) AS rmse, percent(sum(covered), sum(epochs)) AS coverage_percent,
    round(sum(summed_width) / sum(epochs), 4) AS width, count(DISTINCT segment_id) AS segments
FROM probe_errors JOIN _segment_subsets USING (segment_id)
GROUP BY ALL HAVING sum(epochs) > 0;

CREATE VIEW _probe_results AS
SELECT
    _probes.* EXCLUDE (without), rejected_percent, named_percent, low_psi_percent
FROM _probes JOIN (
    SELECT
        patients, family, probe,
        percent(sum(rejected), sum(seconds)) AS rejected_percent,
        percent(sum(named), sum(seconds)) AS named_percent,
        percent(sum(low_psi), sum(seconds)) AS low_psi_percent
    FROM probe_detection JOIN _segment_subsets USING (segment_id) GROUP BY ALL
) USING (patients, family, probe)
WHERE without = 'nothing';

CREATE VIEW probe_summary AS
SELECT * EXCLUDE (width, segments) FROM _probe_results WHERE NOT list_contains(lasting_faults(), family) AND family <> 'left out'
ORDER BY patients DESC, place(family), place(probe), probe, place(variable), place(method);

CREATE VIEW line_faults AS
SELECT patients, family, probe, variable, method, segments, rejected_percent, rmse, coverage_percent, width
FROM _probe_results WHERE list_contains(lasting_faults(), family) AND variable <> 'hr'
ORDER BY patients DESC, place(variable), place(family), probe, place(method);

CREATE VIEW line_fault_kinds AS
SELECT
    patients, family, variable, method, count(DISTINCT probe) AS variants,
    root_mean(sum(squared_error), sum(epochs)) AS rmse, percent(sum(covered), sum(epochs)) AS coverage_percent,
    round(sum(summed_width) / sum(epochs), 4) AS width
FROM probe_errors JOIN _segment_subsets USING (segment_id) WHERE list_contains(lasting_faults(), family) AND variable <> 'hr'
GROUP BY patients, family, variable, method HAVING sum(epochs) > 0
ORDER BY patients DESC, place(family), place(variable), place(method);

CREATE VIEW line_fault_intervals AS
SELECT patients, family, probe, variable, method, segments, coverage_percent, width
FROM line_faults WHERE method <> 'FUSE' AND variable = 'mbp' AND family IN ('moved transducer', 'gap')
ORDER BY patients DESC, place(family), probe, place(method);

CREATE VIEW left_out_artifacts AS
SELECT patients, family, probe, method, any_value(rejected_percent) AS rejected_percent, round(avg(p.rmse), 4) AS rmse
FROM _probe_results p WHERE family = 'left out' AND variable <> 'hr'
GROUP BY patients, family, probe, method ORDER BY patients DESC, place(probe), place(method);

CREATE VIEW components AS
SELECT patients, family, method, without, variable, round(avg(_probes.rmse), 4) AS rmse
FROM _probes WHERE method = 'ROBUST' AND family IN ('six models', 'ECG and line')
GROUP BY patients, family, method, without, variable
ORDER BY patients DESC, place(without), without, place(family), place(variable);

-- A change under 10 mmHg or bpm is lost in the patient's own swings, and has no clear delay.
CREATE VIEW true_change_summary AS
SELECT
    scenario, variable, method, count(*) AS patients, round(avg(t.change), 2) AS change,
    round(avg(t.delay_s), 2) AS delay_s, round(avg(t.rmse), 4) AS rmse,
    round(100 * avg(untrusted), 2) AS untrusted_percent
FROM true_changes t WHERE abs(t.change) >= 10
GROUP BY scenario, variable, method ORDER BY scenario, place(variable), place(method);

CREATE VIEW situation_summary AS
SELECT
    situation, variable, count(*) AS segments, percent(sum(covered), sum(seconds)) AS coverage_percent,
    percent(sum(trusted), sum(seconds)) AS trusted_percent, percent(sum(trusted_wrong), sum(seconds)) AS trusted_wrong_percent
FROM situations GROUP BY situation, variable ORDER BY place(variable), situation;
