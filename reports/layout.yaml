# The report's sections, each a list of tables and figures. Their words are in captions.yaml.
#
# A table shows a view (by default, that of its own name): `columns` as they are, or `values` spread over
# `across` for each of `rows`, after the `beside` columns that do not vary along a row. `folds` makes a table
# for each of their values, of which `open` (1) are unfolded.
# `only` keeps the rows with these values. A list of two columns is shown as a ± b, and of three as a (b to c).

# The first page: the papers, each with its tables and figures in its own order. They leave our methods out.
ecg_noise:
  - figure: hr_error_against_quality
  - {table: li2008_table1, view: table_cells, only: {claim: li2008_table1}, rows: [item, level],
     names: {item: noise, level: "SNR, dB"}, across: [method], values: beside_published}
  - {table: li2008_table2, view: table_cells, only: {claim: li2008_table2}, rows: [item, level],
     names: {item: noise, level: "SNR, dB"}, across: [method], values: beside_published}
  - figure: error_against_snr
  - table: reading_summary
    folds: [method]
    open: 2
    rows: [noise, level]
    beside: [published_rmse]
    across: [sqi_reading, kalman_update]
    values: [rmse_mean, rmse_sd]
  - table: reading_quality
    view: reading_summary
    rows: [noise, level]
    beside: [published_sqi]
    across: [sqi_reading]
    values: ecg_sqi
pressure_artifacts:
  - figure: gallery
  - table: table_s1
    folds: [reference, variable]
    rows: [noise, level]
    beside: [[psi, psi_sd]]
    across: [method, source]
    values: [rmse_mean, rmse_sd]
  - figure: error_against_duty
  - figure: error_against_quality
  - figure: ranges
  - figure: joint_ranges
  - table: li2009_alarms
    view: alarm_summary
    only: {subset: with ABP}
    columns:
      [type, method, false_alarms, [false_percent, false_low, false_high], published_false_percent, true_alarms,
       [true_percent, true_low, true_high], published_true_percent]
abnormality:
  - figure: threshold_sensitivity
  - {table: sun2006_table6, view: table_cells, only: {claim: sun2006_table6}, rows: [item],
     names: {item: threshold}, across: [method], values: beside_published}
  - figure: cardiac_output
  - {table: cardiac_output_summary, folds: [calibration], columns: [estimator, max_csai, points, bias_l_min, sd_l_min]}
  - table: cardiac_output_references
  - {table: thermodilution_channels, open: 0}
  - table: abnormality_flags
morphogram:
  - figure: morphograms
  - table: detector_summary
    folds: [cases, noise]
scorecard:
  - table: claim_counts
  - table: scorecard
    folds: [counts_as]
    open: 2
    columns: [statement, unit, published, [ours, low, high], verdict]
  - table: scorecard_readings
    folds: [statement]
    open: 0
    columns: [reading, unit, published, [ours, low, high], verdict]
records:
  - table: record_outcomes
  - table: selection_summary
  - table: broken_stretches
  - {table: other_thresholds, open: 0}
  - {table: records_left_out, open: 0}
  - {table: record_notes, open: 0}
sweep:
  - {table: sweep_summary, folds: [study], open: 2, rows: [variant], across: [variable, method, source], values: rmse}
  - table: sweep_changes
    view: sweep_summary
    folds: [study]
    open: 2
    rows: [variant]
    across: [variable, method, source]
    values: [change, change_low, change_high]

# The second page: all methods side by side, and the tests of our own.
leaderboard:
  - table: leaderboard
    folds: [part, variable]
    rows: [method]
    beside: [patients]
    across: [artifacts]
    values: [rmse, rmse_low, rmse_high]
  - table: leaderboard_shares
    view: leaderboard
    folds: [part, variable]
    rows: [method]
    across: [artifacts]
    values: [share_of_blind, share_of_blind_low, share_of_blind_high]
  - table: leaderboard_differences
    view: leaderboard
    folds: [part, variable]
    rows: [method]
    across: [artifacts]
    values: [difference, difference_low, difference_high]
  - table: leaderboard_moved
    view: leaderboard
    folds: [part, variable]
    rows: [method]
    across: [artifacts]
    values: [moved_rmse, moved_rmse_low, moved_rmse_high]
  - table: leaderboard_coverage
    view: leaderboard
    folds: [part, variable]
    rows: [method]
    across: [artifacts]
    values: [coverage_percent, coverage_low, coverage_high]
  - figure: bland_altman
  - {table: agreement, folds: [variable], open: 0, rows: [method], across: [artifacts], values: [bias, lower_limit, upper_limit]}
  - figure: worst_episodes
  - {table: worst_episodes, open: 0}
  - {table: artifact_groups, open: 0}
  - {table: donor_summary, open: 0}
validation:
  - {table: headline_figures, folds: [part], open: 4, columns: [figure, method, [value, low, high], counted]}
  - {table: part_summary, rows: [collection], across: [part], values: readable}
artifacts:
  - {table: best_methods, rows: [noise], across: [variable], values: best}
  - {table: method_comparison, folds: [patients], rows: [method], across: [variable], values: rmse}
  - table: against_kf
    folds: [study, variable]
    columns: [method, rmse, [difference, low, high], answered_percent]
  - table: method_costs
  - table: plugin_functions
  - table: without_reduced_pp
    view: method_comparison
    folds: [patients]
    rows: [method]
    across: [variable]
    values: without_reduced_pp
  - {table: oracle_floor, columns: [patients, variable, rmse, without_reduced_pp]}
  - {table: artifact_summary, rows: [reference, method], across: [variable], values: rmse}
  - figure: our_error_against_duty
  - table: doubtful_references
  - {table: rate_by_reference, folds: [reference, study], rows: [segments], across: [method, source], values: rmse}
rate_in_noise:
  - table: ecg_noise_errors
    folds: [reference]
    rows: [noise, level]
    across: [method]
    values: [rmse_mean, rmse_sd]
  - table: both_corrupted
    folds: [reference]
    rows: [noise, level]
    beside: [ecg_sqi, psi]
    across: [method, source]
    values: rmse
alarms:
  - table: alarm_scores
    columns: [subset, method, alarms, false_kept, true_suppressed, [weighted_score, score_low, score_high]]
  - table: alarm_summary
    folds: [subset]
    columns:
      [type, method, false_alarms, false_suppressed, [false_percent, false_low, false_high],
       published_false_percent, true_alarms, true_suppressed, [true_percent, true_low, true_high],
       published_true_percent, challenge_score]
  - table: alarm_events
    folds: [subset]
    columns: [type, true_alarm, alarms, named, [named_percent, named_low, named_high], named_alike]
  - table: alarm_mistakes
    folds: [mistake]
    columns: [type, record, time_s, half, hr, reason]
  - {table: alarm_verdicts, open: 0}
beyond:
  - table: beyond_errors
    folds: [patients]
    columns: [method, variable, rmse, kf_rmse, ratio, worst_excess, coverage_percent, width]
  - {table: beyond_losses, open: 0}
  - table: beyond_intervals
    folds: [patients]
    columns: [noise, method, coverage_percent, width]
  - table: recognition_summary
  - {table: recognition_scores, folds: [patients]}
  - {table: recognition_confusion, folds: [patients], rows: [truth], across: [named], values: seconds}
  - table: probe_summary
    folds: [patients]
    rows: [family, probe]
    beside: [rejected_percent, low_psi_percent]
    across: [variable, method]
    values: rmse
  - {table: left_out_artifacts, folds: [patients], rows: [probe], beside: [rejected_percent], across: [method], values: rmse}
  - {table: line_fault_kinds, folds: [patients], rows: [family], beside: [variants], across: [variable, method], values: rmse}
  - table: line_faults
    folds: [patients]
    rows: [family, probe]
    beside: [segments, rejected_percent]
    across: [variable, method]
    values: rmse
  - {table: line_fault_intervals, folds: [patients], columns: [family, probe, method, segments, coverage_percent, width]}
  - {table: components, folds: [patients], rows: [without], across: [family, variable], values: rmse}
  - table: situation_summary
  - table: true_change_summary
heartbeats:
  - {table: beat_summary, folds: [collection], open: 3}
  - {table: rate_summary, folds: [collection, patients]}
  - table: rhythm_summary
  - table: worst_beats
  - {table: unscored_annotations, open: 0}
