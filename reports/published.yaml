# What the four papers publish, for the report to set beside our results. Nothing here is computed by us,
# except where a claim's text says that it is worked out from the paper's own counts.
#
# A claim has `value` (perhaps with `sd`), `at_most` or `at_least`, and a `kind`. Statements in words
# are recast as a difference or a ratio, and carry `recast: true`: the bound is our reading, not a printed
# number. Table S1 of Li et al. 2009 is not available, so only the text's statements about it are here.
#
# `counts_as` keeps an entry out of the scorecard's counts. It is `context` for a cohort's size or a figure that the
# paper quotes from others, and `cell` for one cell of a table that is scored whole. A claim with `table` is such a
# table: its figure is the share of the cells that lie within their margins.
version: 1

papers:
  li2008:
    short: Li et al. 2008
    citation: >-
      Li Q, Mark RG, Clifford GD. Robust heart rate estimation from multiple asynchronous noisy sources
      using signal quality indices and a Kalman filter. Physiological Measurement 2008; 29: 15-32.
      doi:10.1088/0967-3334/29/1/002.
  li2009:
    short: Li et al. 2009
    citation: >-
      Li Q, Mark RG, Clifford GD. Artificial arterial blood pressure artifact models and an evaluation of a
      robust blood pressure and heart rate estimator. BioMedical Engineering OnLine 2009; 8: 13.
      doi:10.1186/1475-925X-8-13.
  sun2006:
    short: Sun et al. 2006
    citation: >-
      Sun JX, Reisner AT, Mark RG. A signal abnormality index for arterial blood pressure waveforms.
      Computers in Cardiology 2006; 33: 13-16.
  morphogram:
    short: The morphogram paper
    citation: >-
      The paper that introduces the morphogram, a plot of arterial pressure against the ECG, to detect
      pressure artifacts, tested on 683 annotated alarms of the MIMIC-I database. The text that we worked
      from names no authors, title or year.

tables:
  # Heart rate rMSE in bpm. DF and SH1 are our FE and SH on the ECG. The paper does not define its ±.
  li2008_table1:
    - {noise: ma, level: 24, method: LT, mean: 3.1, sd: 2.8}
    - {noise: ma, level: 18, method: LT, mean: 3.8, sd: 3.5}
    - {noise: ma, level: 12, method: LT, mean: 35.3, sd: 30.3}
    - {noise: ma, level: 6, method: LT, mean: 80.7, sd: 48.7}
    - {noise: ma, level: 0, method: LT, mean: 105.6, sd: 46.9}
    - {noise: ma, level: -6, method: LT, mean: 123.1, sd: 38.9}
    - {noise: bw, level: 24, method: LT, mean: 3.09, sd: 2.71}
    - {noise: bw, level: 18, method: LT, mean: 3.11, sd: 2.72}
    - {noise: bw, level: 12, method: LT, mean: 3.13, sd: 2.75}
    - {noise: bw, level: 6, method: LT, mean: 4.32, sd: 4.00}
    - {noise: bw, level: 0, method: LT, mean: 21.24, sd: 20.44}
    - {noise: bw, level: -6, method: LT, mean: 50.19, sd: 44.48}
    - {noise: em, level: 24, method: LT, mean: 3.04, sd: 2.66}
    - {noise: em, level: 18, method: LT, mean: 3.35, sd: 2.97}
    - {noise: em, level: 12, method: LT, mean: 18.21, sd: 16.28}
    - {noise: em, level: 6, method: LT, mean: 53.81, sd: 36.29}
    - {noise: em, level: 0, method: LT, mean: 80.13, sd: 33.84}
    - {noise: em, level: -6, method: LT, mean: 94.31, sd: 36.71}
    - {noise: ma, level: 24, method: DF, mean: 2.8, sd: 2.4}
    - {noise: ma, level: 18, method: DF, mean: 2.8, sd: 2.4}
    - {noise: ma, level: 12, method: DF, mean: 3.2, sd: 2.8}
    - {noise: ma, level: 6, method: DF, mean: 19.0, sd: 17.0}
    - {noise: ma, level: 0, method: DF, mean: 42.7, sd: 29.7}
    - {noise: ma, level: -6, method: DF, mean: 51.1, sd: 30.1}
    - {noise: bw, level: 24, method: DF, mean: 2.8, sd: 2.4}
    - {noise: bw, level: 18, method: DF, mean: 2.8, sd: 2.4}
    - {noise: bw, level: 12, method: DF, mean: 2.8, sd: 2.4}
    - {noise: bw, level: 6, method: DF, mean: 2.8, sd: 2.4}
    - {noise: bw, level: 0, method: DF, mean: 4.8, sd: 4.5}
    - {noise: bw, level: -6, method: DF, mean: 16.8, sd: 15.8}
    - {noise: em, level: 24, method: DF, mean: 2.8, sd: 2.4}
    - {noise: em, level: 18, method: DF, mean: 2.8, sd: 2.4}
    - {noise: em, level: 12, method: DF, mean: 9.2, sd: 8.8}
    - {noise: em, level: 6, method: DF, mean: 39.0, sd: 30.1}
    - {noise: em, level: 0, method: DF, mean: 57.5, sd: 31.3}
    - {noise: em, level: -6, method: DF, mean: 54.6, sd: 27.4}
    - {noise: ma, level: 24, method: SH1, mean: 1.8, sd: 1.1}
    - {noise: ma, level: 18, method: SH1, mean: 1.9, sd: 1.3}
    - {noise: ma, level: 12, method: SH1, mean: 3.0, sd: 2.7}
    - {noise: ma, level: 6, method: SH1, mean: 3.2, sd: 2.8}
    - {noise: ma, level: 0, method: SH1, mean: 3.9, sd: 3.6}
    - {noise: ma, level: -6, method: SH1, mean: 4.0, sd: 3.7}
    - {noise: bw, level: 24, method: SH1, mean: 1.8, sd: 1.2}
    - {noise: bw, level: 18, method: SH1, mean: 1.8, sd: 1.2}
    - {noise: bw, level: 12, method: SH1, mean: 1.9, sd: 1.2}
    - {noise: bw, level: 6, method: SH1, mean: 1.9, sd: 1.3}
    - {noise: bw, level: 0, method: SH1, mean: 1.9, sd: 1.4}
    - {noise: bw, level: -6, method: SH1, mean: 2.8, sd: 2.4}
    - {noise: em, level: 24, method: SH1, mean: 1.8, sd: 1.2}
    - {noise: em, level: 18, method: SH1, mean: 2.0, sd: 1.5}
    - {noise: em, level: 12, method: SH1, mean: 3.0, sd: 2.6}
    - {noise: em, level: 6, method: SH1, mean: 5.4, sd: 5.1}
    - {noise: em, level: 0, method: SH1, mean: 3.5, sd: 3.1}
    - {noise: em, level: -6, method: SH1, mean: 4.0, sd: 3.7}
    - {noise: ma, level: 24, method: SHM, mean: 1.9, sd: 1.1}
    - {noise: ma, level: 18, method: SHM, mean: 1.9, sd: 1.1}
    - {noise: ma, level: 12, method: SHM, mean: 2.2, sd: 1.6}
    - {noise: ma, level: 6, method: SHM, mean: 2.5, sd: 2.0}
    - {noise: ma, level: 0, method: SHM, mean: 2.6, sd: 2.0}
    - {noise: ma, level: -6, method: SHM, mean: 2.6, sd: 2.0}
    - {noise: bw, level: 24, method: SHM, mean: 1.91, sd: 1.13}
    - {noise: bw, level: 18, method: SHM, mean: 1.91, sd: 1.13}
    - {noise: bw, level: 12, method: SHM, mean: 1.91, sd: 1.13}
    - {noise: bw, level: 6, method: SHM, mean: 1.93, sd: 1.16}
    - {noise: bw, level: 0, method: SHM, mean: 2.00, sd: 1.26}
    - {noise: bw, level: -6, method: SHM, mean: 2.82, sd: 2.33}
    - {noise: em, level: 24, method: SHM, mean: 1.92, sd: 1.13}
    - {noise: em, level: 18, method: SHM, mean: 1.92, sd: 1.13}
    - {noise: em, level: 12, method: SHM, mean: 2.36, sd: 1.77}
    - {noise: em, level: 6, method: SHM, mean: 5.35, sd: 4.96}
    - {noise: em, level: 0, method: SHM, mean: 4.53, sd: 4.10}
    - {noise: em, level: -6, method: SHM, mean: 3.80, sd: 3.38}
    - {noise: ma, level: 24, method: KF, mean: 1.1, sd: 0.9}
    - {noise: ma, level: 18, method: KF, mean: 1.1, sd: 0.9}
    - {noise: ma, level: 12, method: KF, mean: 1.6, sd: 1.4}
    - {noise: ma, level: 6, method: KF, mean: 2.1, sd: 1.8}
    - {noise: ma, level: 0, method: KF, mean: 2.3, sd: 2.0}
    - {noise: ma, level: -6, method: KF, mean: 2.4, sd: 2.0}
    - {noise: bw, level: 24, method: KF, mean: 1.1, sd: 0.9}
    - {noise: bw, level: 18, method: KF, mean: 1.1, sd: 0.9}
    - {noise: bw, level: 12, method: KF, mean: 1.1, sd: 1.0}
    - {noise: bw, level: 6, method: KF, mean: 1.3, sd: 1.0}
    - {noise: bw, level: 0, method: KF, mean: 1.4, sd: 1.2}
    - {noise: bw, level: -6, method: KF, mean: 2.5, sd: 2.3}
    - {noise: em, level: 24, method: KF, mean: 1.1, sd: 0.9}
    - {noise: em, level: 18, method: KF, mean: 1.1, sd: 0.9}
    - {noise: em, level: 12, method: KF, mean: 1.6, sd: 1.4}
    - {noise: em, level: 6, method: KF, mean: 3.8, sd: 3.5}
    - {noise: em, level: 0, method: KF, mean: 2.9, sd: 2.6}
    - {noise: em, level: -6, method: KF, mean: 2.6, sd: 2.3}
    - {noise: ma, level: 24, method: FUSE, mean: 0.9, sd: 0.8}
    - {noise: ma, level: 18, method: FUSE, mean: 0.9, sd: 0.8}
    - {noise: ma, level: 12, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: ma, level: 6, method: FUSE, mean: 1.0, sd: 0.9}
    - {noise: ma, level: 0, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: ma, level: -6, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: bw, level: 24, method: FUSE, mean: 0.9, sd: 0.8}
    - {noise: bw, level: 18, method: FUSE, mean: 0.9, sd: 0.8}
    - {noise: bw, level: 12, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: bw, level: 6, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: bw, level: 0, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: bw, level: -6, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: em, level: 24, method: FUSE, mean: 0.9, sd: 0.8}
    - {noise: em, level: 18, method: FUSE, mean: 0.9, sd: 0.8}
    - {noise: em, level: 12, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: em, level: 6, method: FUSE, mean: 1.1, sd: 0.9}
    - {noise: em, level: 0, method: FUSE, mean: 1.0, sd: 0.8}
    - {noise: em, level: -6, method: FUSE, mean: 1.0, sd: 0.8}
  # The ECG quality column of Table 1.
  li2008_table1_sqi:
    - {noise: ma, level: 24, mean: 1.00, sd: 0.04}
    - {noise: ma, level: 18, mean: 0.97, sd: 0.08}
    - {noise: ma, level: 12, mean: 0.66, sd: 0.30}
    - {noise: ma, level: 6, mean: 0.22, sd: 0.28}
    - {noise: ma, level: 0, mean: 0.08, sd: 0.19}
    - {noise: ma, level: -6, mean: 0.03, sd: 0.10}
    - {noise: bw, level: 24, mean: 0.98, sd: 0.07}
    - {noise: bw, level: 18, mean: 0.90, sd: 0.12}
    - {noise: bw, level: 12, mean: 0.78, sd: 0.12}
    - {noise: bw, level: 6, mean: 0.70, sd: 0.08}
    - {noise: bw, level: 0, mean: 0.64, sd: 0.15}
    - {noise: bw, level: -6, mean: 0.49, sd: 0.27}
    - {noise: em, level: 24, mean: 1.00, sd: 0.04}
    - {noise: em, level: 18, mean: 0.98, sd: 0.07}
    - {noise: em, level: 12, mean: 0.79, sd: 0.25}
    - {noise: em, level: 6, mean: 0.44, sd: 0.30}
    - {noise: em, level: 0, mean: 0.13, sd: 0.23}
    - {noise: em, level: -6, mean: 0.04, sd: 0.13}
  # Heart rate rMSE in bpm of the Kalman filter, with and without quality control.
  li2008_table2:
    - {noise: ma, level: 24, method: KF, mean: 1.09, sd: 0.87}
    - {noise: ma, level: 18, method: KF, mean: 1.09, sd: 0.88}
    - {noise: ma, level: 12, method: KF, mean: 1.61, sd: 1.43}
    - {noise: ma, level: 6, method: KF, mean: 2.13, sd: 1.81}
    - {noise: ma, level: 0, method: KF, mean: 2.31, sd: 1.95}
    - {noise: ma, level: -6, method: KF, mean: 2.40, sd: 2.01}
    - {noise: ma, level: 24, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: ma, level: 18, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: ma, level: 12, method: KF_NOSQI, mean: 1.75, sd: 1.64}
    - {noise: ma, level: 6, method: KF_NOSQI, mean: 16.85, sd: 14.81}
    - {noise: ma, level: 0, method: KF_NOSQI, mean: 40.80, sd: 26.73}
    - {noise: ma, level: -6, method: KF_NOSQI, mean: 50.23, sd: 26.70}
    - {noise: bw, level: 24, method: KF, mean: 1.09, sd: 0.88}
    - {noise: bw, level: 18, method: KF, mean: 1.09, sd: 0.90}
    - {noise: bw, level: 12, method: KF, mean: 1.14, sd: 0.95}
    - {noise: bw, level: 6, method: KF, mean: 1.26, sd: 1.04}
    - {noise: bw, level: 0, method: KF, mean: 1.41, sd: 1.17}
    - {noise: bw, level: -6, method: KF, mean: 2.52, sd: 2.32}
    - {noise: bw, level: 24, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: bw, level: 18, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: bw, level: 12, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: bw, level: 6, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: bw, level: 0, method: KF_NOSQI, mean: 3.06, sd: 2.97}
    - {noise: bw, level: -6, method: KF_NOSQI, mean: 15.55, sd: 14.79}
    - {noise: em, level: 24, method: KF, mean: 1.09, sd: 0.87}
    - {noise: em, level: 18, method: KF, mean: 1.09, sd: 0.88}
    - {noise: em, level: 12, method: KF, mean: 1.61, sd: 1.43}
    - {noise: em, level: 6, method: KF, mean: 3.82, sd: 3.52}
    - {noise: em, level: 0, method: KF, mean: 2.92, sd: 2.56}
    - {noise: em, level: -6, method: KF, mean: 2.64, sd: 2.27}
    - {noise: em, level: 24, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: em, level: 18, method: KF_NOSQI, mean: 1.05, sd: 0.89}
    - {noise: em, level: 12, method: KF_NOSQI, mean: 5.19, sd: 5.07}
    - {noise: em, level: 6, method: KF_NOSQI, mean: 27.72, sd: 24.01}
    - {noise: em, level: 0, method: KF_NOSQI, mean: 50.48, sd: 30.35}
    - {noise: em, level: -6, method: KF_NOSQI, mean: 53.40, sd: 24.29}
  # From the text of the results. Li et al. 2008 give the same counts for FUSE.
  li2009_alarms:
    - {method: FUSE, type: bradycardia, false_alarms: 201, false_suppressed: 167, true_alarms: 506, true_suppressed: 6}
    - {method: FUSE, type: tachycardia, false_alarms: 433, false_suppressed: 281, true_alarms: 1444, true_suppressed: 1}
    - {method: ABP, type: bradycardia, false_alarms: 201, false_suppressed: 149, true_alarms: 506, true_suppressed: 2}
    - {method: ABP, type: tachycardia, false_alarms: 433, false_suppressed: 233, true_alarms: 1444, true_suppressed: 6}
    - {method: ECG, type: bradycardia, false_alarms: 201, false_suppressed: 51, true_alarms: 506, true_suppressed: 8}
    - {method: ECG, type: tachycardia, false_alarms: 433, false_suppressed: 155, true_alarms: 1444, true_suppressed: 4}
    - {method: SH, type: bradycardia, false_alarms: 201, false_suppressed: 146, true_alarms: 506, true_suppressed: 2}
    - {method: SH, type: tachycardia, false_alarms: 433, false_suppressed: 230, true_alarms: 1444, true_suppressed: 8}
    - {method: SH_NOSQI, type: bradycardia, false_alarms: 201, false_suppressed: 155, true_alarms: 506, true_suppressed: 50}
    - {method: SH_NOSQI, type: tachycardia, false_alarms: 433, false_suppressed: 399, true_alarms: 1444, true_suppressed: 159}
  # Segments of 10 s by the clinician's grade, from no irregularity (--) to a major one (++).
  sun2006_table4:
    - {grade: "--", flagged: 14, not_flagged: 142}
    - {grade: "-+", flagged: 13, not_flagged: 26}
    - {grade: "+-", flagged: 9, not_flagged: 5}
    - {grade: "++", flagged: 37, not_flagged: 0}
  # The gray zones are the grades -+ and +-.
  sun2006_table5:
    - {measure: ppv, without_gray_zones: 0.73, with_gray_zones: 0.63}
    - {measure: npv, without_gray_zones: 1.00, with_gray_zones: 0.97}
    - {measure: sensitivity, without_gray_zones: 1.00, with_gray_zones: 0.90}
    - {measure: specificity, without_gray_zones: 0.91, with_gray_zones: 0.86}
  # Each threshold applied alone: the share of beats that it flags, and the size of that share's slope
  # against the threshold's scale. `value` is as printed; Table 2 has 20, -40 mmHg/100 ms and 2/3 for
  # diastolic, noise and period_jump.
  sun2006_table6:
    - {threshold: systolic, value: 300, csai: 0.000, sensitivity: 0.000}
    - {threshold: diastolic, value: 30, csai: 0.010, sensitivity: 0.003}
    - {threshold: mean_min, value: 30, csai: 0.007, sensitivity: 0.007}
    - {threshold: mean_max, value: 200, csai: 0.000, sensitivity: 0.000}
    - {threshold: rate_min, value: 20, csai: 0.001, sensitivity: 0.001}
    - {threshold: rate_max, value: 200, csai: 0.047, sensitivity: 0.180}
    - {threshold: pulse_pressure, value: 20, csai: 0.028, sensitivity: 0.092}
    - {threshold: noise, value: -4, csai: 0.027, sensitivity: 0.160}
    - {threshold: systolic_jump, value: 20, csai: 0.064, sensitivity: 0.080}
    - {threshold: diastolic_jump, value: 20, csai: 0.007, sensitivity: 0.013}
    - {threshold: period_jump, value: 0.7, csai: 0.017, sensitivity: 0.033}
  # An artifact is the positive class.
  morphogram_alarms:
    - {detector: morphogram, tp: 144, fn: 16, tn: 518, fp: 5}

# The margin of each kind of quantity: `share` of the value, kept between `least` and `most`. Where there is a
# `whole`, the share is of the distance to the nearer end of the scale. The margins say what a reader would still
# call the same result. They follow from the kind alone, never from the papers' SDs or from our figures.
kinds:
  error: {share: 0.25, least: 1}
  size: {share: 0.25}
  quality: {share: 0, least: 0.1}
  percent of cases: {whole: 100, share: 0.5, least: 1, most: 10}
  share of cases: {whole: 1, share: 0.5, least: 0.01, most: 0.1}
  share of beats: {share: 0.25, least: 0.0005}  # the table prints three decimals
  bound: {}

# Why a claim may differ. "Known" is what we have shown on real records (docs/replication.md).
causes:
  ecg_quality: >-
    Known: Eq. 7 as printed cannot fall so far, since in noise two detectors agree on about half of their beats.
    The inferred reading of it comes much nearer the paper; see the table of readings.
  ecg_filter: >-
    Known: as printed, the quality index stays near the gate in heavy noise, and the filter steps each second on
    overlapping windows, so noisy rates get in. The inferred readings remove most of that; see the table of readings.
  leads: >-
    Suspected: as printed, the quality index stays near the gate in heavy noise, so the better of two leads still helps.
  detectors: >-
    Suspected: our detectors are rebuilt from their descriptions, and other patients' complexes stand otherwise
    above the same noise.
  fusion: >-
    Suspected: the error is that between the pulse's rate and the ECG's, which depends on the patients' rhythms.
  reduced_pp: >-
    Known: our model of reduced pulse pressure shrinks the pulse toward the diastolic pressure, which also lowers the
    mean while ψ stays high. The authors' generators are not available.
  artifacts: >-
    Suspected: the artifacts are rebuilt from the paper's text, which leaves their sizes and lengths partly open.
  hold: >-
    Known: sample-and-hold keeps the last value that passed the gate, which is the most spoilt one, while the filter
    gave it little weight. The bound is our reading of the paper's words.
  selection: >-
    Suspected: the papers' patients were never listed, so the cohort is another, selected by rebuilt quality indices.
  alarm_mix: >-
    Suspected: other alarms. Those of Challenge 2015 were picked for a contest, and are no sample of an ICU's.
  alarm_rule: >-
    Suspected: other alarms, and a rule rebuilt from the papers' text, which leaves its margin and timing open.
  pressure_alarms: >-
    Suspected: other alarms with other labels, and rules rebuilt from the papers' text.
  flags: >-
    Suspected: other patients. Arrhythmia sets off the limits on jumps between beats, and records that end in an
    alarm have much of it.
  cardiac_output: >-
    Suspected: other patients, and other reference measurements.

# What each paper concludes in its abstract or conclusion, in our words, and the claims that decide it.
conclusions:
  - paper: li2008
    text: Fusing the ECG with the pulse keeps the heart rate's error near 1 bpm, however noisy the ECG.
    claims: [li2008_fuse_error]
  - paper: li2008
    text: Even on a very noisy ECG alone, the Kalman filter keeps the error to a few bpm.
    claims: [li2008_ma_kf_error, li2008_bw_kf_error, li2008_em_kf_error]
  - paper: li2008
    text: The ECG's quality index falls as the noise grows, and so tells how wrong the rate may be.
    claims: [li2008_ma_sqi, li2008_bw_sqi, li2008_em_sqi]
  - paper: li2008
    text: The fused rate follows true extreme bradycardia and tachycardia.
    claims: [li2008_true_bradycardia_tracked, li2008_true_tachycardia_tracked]
  - paper: li2009
    text: Where the quality ψ is at least 0.9, the pressure errs by less than 10 mmHg.
    claims: [li2009_trusted_error]
  - paper: li2009
    text: Artifacts harm the systolic pressure most, and the diastolic least.
    claims: [li2009_sbp_error_above_mbp, li2009_mbp_error_above_dbp]
  - paper: li2009
    text: Saturation causes the largest errors in all three pressures.
    claims: [li2009_saturation_worst]
  - paper: li2009
    text: Fusion suppresses most false alarms of extreme rates, and hardly any true ones.
    claims:
      [li2009_fuse_bradycardia_false_suppressed, li2009_fuse_tachycardia_false_suppressed,
       li2009_fuse_bradycardia_true_suppressed, li2009_fuse_tachycardia_true_suppressed]
  - paper: sun2006
    text: The abnormality index flags what a clinician would.
    claims: [sun2006_sensitivity, sun2006_specificity]
  - paper: sun2006
    text: No one threshold flags many beats, or matters much when it is moved.
    claims: [sun2006_largest_flagged_share, sun2006_largest_sensitivity]
  - paper: sun2006
    text: Keeping only clean waves cuts the error of cardiac output by 30 %.
    claims: [sun2006_liljestrand_error_reduction]
  - paper: morphogram
    text: The morphogram recognises nine in ten of the artifacts that raise a pressure alarm.
    claims: [morphogram_sensitivity]
  - paper: morphogram
    text: It leaves nearly all true alarms standing.
    claims: [morphogram_specificity]

claims:
  - id: li2009_source_patients
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Patients searched for clean data.
    unit: patients
    kind: size
    value: 2500
  - id: li2009_source_hours
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Hours searched for clean data.
    unit: h
    kind: size
    value: 150000
  - id: li2009_clean_patients
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Patients with at least one clean segment.
    unit: patients
    kind: size
    value: 437
  - id: li2009_clean_segments
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Clean segments of an hour or more.
    unit: segments
    kind: size
    value: 3762
  - id: li2009_clean_hours
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Hours in clean segments.
    unit: h
    kind: size
    value: 6084
  - id: li2009_segment_hours
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Mean length of a clean segment.
    unit: h
    kind: size
    cause: selection
    value: 1.62
    sd: 0.69
  - id: li2009_yield_hours
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Share of the hours that are in clean segments, worked out as 6084 of 150,000.
    unit: '%'
    kind: size
    cause: selection
    value: 4.1
  - id: li2009_yield_patients
    counts_as: context
    paper: li2009
    where: Evaluation database
    text: Share of the patients who have a clean segment, worked out as 437 of 2500.
    unit: '%'
    kind: size
    cause: selection
    value: 17.5
  - id: li2009_gate_error
    paper: li2009
    where: Kalman filtering algorithm
    text: Pressure error of the filter without quality control, at a ψ from 0.5 to 0.6.
    unit: mmHg
    kind: bound
    cause: artifacts
    at_most: 20
  - id: li2009_slow_saturation_error
    paper: li2009
    where: Results
    text: KF pressure error under the slow saturations, where ψ is above 0.5.
    unit: mmHg
    kind: bound
    cause: artifacts
    at_most: 10
  - id: li2009_trusted_error
    paper: li2009
    where: Conclusion
    text: KF pressure error where ψ is at least 0.9.
    unit: mmHg
    kind: bound
    cause: artifacts
    at_most: 10
  - id: li2009_error_rises_as_quality_falls
    paper: li2009
    where: Results
    text: Correlation between ψ and the error of the filter without quality control, the three pressures pooled.
    unit: correlation
    kind: bound
    cause: artifacts
    at_most: 0
    recast: true
  - id: li2009_reduced_pp_sbp_error
    paper: li2009
    where: Results
    text: KF systolic error under reduced pulse pressure, where ψ is at most 0.9; the paper calls it relatively
      large, and an error under 10 mmHg low.
    unit: mmHg
    kind: bound
    cause: reduced_pp
    at_least: 10
    recast: true
  - id: li2009_reduced_pp_sbp_worst
    paper: li2009
    where: Results
    text: Under reduced pulse pressure, the KF systolic error less the larger of the mean and diastolic
      errors.
    unit: mmHg
    kind: bound
    cause: reduced_pp
    at_least: 0
    recast: true
  - id: li2009_sbp_worst_artifacts
    paper: li2009
    where: Results
    text: KF systolic error, the smaller of saturation to minimum and reduced pulse pressure less the largest of the other four artifacts.
    unit: mmHg
    kind: bound
    cause: reduced_pp
    at_least: 0
    recast: true
  - id: li2009_mbp_worst_artifacts
    paper: li2009
    where: Results
    text: KF mean pressure error, the smallest of the square wave and the two saturations less the largest of the other
      three artifacts.
    unit: mmHg
    kind: bound
    cause: reduced_pp
    at_least: 0
    recast: true
  - id: li2009_sbp_error_above_mbp
    paper: li2009
    where: Abstract, Discussion
    text: KF systolic error less its mean pressure error.
    unit: mmHg
    kind: bound
    cause: artifacts
    at_least: 0
    recast: true
  - id: li2009_mbp_error_above_dbp
    paper: li2009
    where: Abstract, Discussion
    text: KF mean pressure error less its diastolic error.
    unit: mmHg
    kind: bound
    cause: artifacts
    at_least: 0
    recast: true
  - id: li2009_ranking_holds_for_most
    paper: li2009
    where: Abstract
    text: Artifacts, of six, for which KF's errors rank diastolic, mean, systolic from smallest to largest.
    unit: artifacts
    kind: bound
    cause: artifacts
    at_least: 3.5  # most of six
    recast: true
  - id: li2009_high_freq_mild
    paper: li2009
    where: Discussion
    text: KF error of the three pressures pooled, the mean of the other five artifacts less that of high-frequency noise.
    unit: mmHg
    kind: bound
    cause: artifacts
    at_least: 0
    recast: true
  - id: li2009_saturation_worst
    paper: li2009
    where: Conclusion
    text: KF error under the worst saturation (to maximum, to minimum, or reduced pulse pressure) less that of the worst other artifact, for
      the pressure where this is smallest.
    unit: mmHg
    kind: bound
    cause: reduced_pp
    at_least: 0
    recast: true
  - id: li2009_kf_beats_sh
    paper: li2009
    where: Discussion
    text: Pressure error of sample-and-hold less that of KF.
    unit: mmHg
    kind: bound
    cause: hold
    at_least: 0
    recast: true
  - id: li2009_sh_nearly_kf
    paper: li2009
    where: Results
    text: Pressure error of sample-and-hold over that of KF; the paper calls it almost as good.
    unit: ratio
    kind: bound
    cause: hold
    at_most: 1.25
    recast: true
  - id: li2009_hr_range
    paper: li2009
    where: Results, Figures 9 and 11
    text: Typical range of the heart rate within a clean segment.
    unit: bpm
    kind: size
    cause: selection
    value: 10
  - id: li2009_pressure_range
    paper: li2009
    where: Results, Figures 10 and 11
    text: Typical range of a pressure within a clean segment.
    unit: mmHg
    kind: size
    cause: selection
    value: 20
  - id: li2009_bradycardia_false_share
    counts_as: context
    paper: li2009
    where: Abnormal arrhythmia data
    text: Bradycardia alarms that are false (201 of 707).
    unit: '%'
    kind: percent of cases
    cause: alarm_mix
    value: 28.4
  - id: li2009_tachycardia_false_share
    counts_as: context
    paper: li2009
    where: Abnormal arrhythmia data
    text: Tachycardia alarms that are false (433 of 1877).
    unit: '%'
    kind: percent of cases
    cause: alarm_mix
    value: 23.1
  - id: li2009_fuse_bradycardia_false_suppressed
    paper: li2009
    where: Results
    text: False bradycardia alarms suppressed by fusing ECG and ABP (167 of 201).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 83.1
  - id: li2009_fuse_bradycardia_true_suppressed
    paper: li2009
    where: Results
    text: True bradycardia alarms suppressed by fusing ECG and ABP (6 of 506).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 1.2
  - id: li2009_fuse_tachycardia_false_suppressed
    paper: li2009
    where: Results
    text: False tachycardia alarms suppressed by fusing ECG and ABP (281 of 433).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 64.9
  - id: li2009_fuse_tachycardia_true_suppressed
    paper: li2009
    where: Results
    text: True tachycardia alarms suppressed by fusing ECG and ABP (1 of 1444).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 0.1
  - id: li2009_abp_bradycardia_false_suppressed
    paper: li2009
    where: Results
    text: False bradycardia alarms suppressed by the ABP alone (149 of 201).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 74.1
  - id: li2009_abp_bradycardia_true_suppressed
    paper: li2009
    where: Results
    text: True bradycardia alarms suppressed by the ABP alone (2 of 506).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 0.4
  - id: li2009_abp_tachycardia_false_suppressed
    paper: li2009
    where: Results
    text: False tachycardia alarms suppressed by the ABP alone (233 of 433).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 53.8
  - id: li2009_abp_tachycardia_true_suppressed
    paper: li2009
    where: Results
    text: True tachycardia alarms suppressed by the ABP alone (6 of 1444).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 0.4
  - id: li2009_ecg_bradycardia_false_suppressed
    paper: li2009
    where: Results
    text: False bradycardia alarms suppressed by the ECG alone (51 of 201).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 25.4
  - id: li2009_ecg_bradycardia_true_suppressed
    paper: li2009
    where: Results
    text: True bradycardia alarms suppressed by the ECG alone (8 of 506).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 1.6
  - id: li2009_ecg_tachycardia_false_suppressed
    paper: li2009
    where: Results
    text: False tachycardia alarms suppressed by the ECG alone (155 of 433).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 35.8
  - id: li2009_ecg_tachycardia_true_suppressed
    paper: li2009
    where: Results
    text: True tachycardia alarms suppressed by the ECG alone (4 of 1444).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 0.3
  - id: li2009_sh_bradycardia_false_suppressed
    paper: li2009
    where: Results
    text: False bradycardia alarms suppressed by sample-and-hold with quality control (146 of 201).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 72.6
  - id: li2009_sh_bradycardia_true_suppressed
    paper: li2009
    where: Results
    text: True bradycardia alarms suppressed by sample-and-hold with quality control (2 of 506).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 0.4
  - id: li2009_sh_tachycardia_false_suppressed
    paper: li2009
    where: Results
    text: False tachycardia alarms suppressed by sample-and-hold with quality control (230 of 433).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 53.1
  - id: li2009_sh_tachycardia_true_suppressed
    paper: li2009
    where: Results
    text: True tachycardia alarms suppressed by sample-and-hold with quality control (8 of 1444).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 0.6
  - id: li2009_sh_nosqi_bradycardia_false_suppressed
    paper: li2009
    where: Results
    text: False bradycardia alarms suppressed by sample-and-hold without quality control (155 of 201).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 77.1
  - id: li2009_sh_nosqi_bradycardia_true_suppressed
    paper: li2009
    where: Results
    text: True bradycardia alarms suppressed by sample-and-hold without quality control (50 of 506).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 9.9
  - id: li2009_sh_nosqi_tachycardia_false_suppressed
    paper: li2009
    where: Results
    text: False tachycardia alarms suppressed by sample-and-hold without quality control (399 of 433).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 92.1
  - id: li2009_sh_nosqi_tachycardia_true_suppressed
    paper: li2009
    where: Results
    text: True tachycardia alarms suppressed by sample-and-hold without quality control (159 of 1444).
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 11.0
  - id: li2009_fusion_suppresses_more
    paper: li2009
    where: Results
    text: False alarms suppressed by fusion less those by the better single signal.
    unit: percentage points
    kind: bound
    cause: alarm_rule
    at_least: 0
    recast: true
  - id: li2009_quality_protects_true_alarms
    paper: li2009
    where: Results
    text: True alarms suppressed by sample-and-hold without quality control less those with it.
    unit: percentage points
    kind: bound
    cause: alarm_rule
    at_least: 0
    recast: true
  - id: li2008_hr_range
    paper: li2008
    where: Section 2.4.1
    text: Mean range of the heart rate within a clean segment.
    unit: bpm
    kind: size
    cause: selection
    value: 13.3
    sd: 8.9
  - id: li2008_reference_error
    counts_as: context
    paper: li2008
    where: Section 2.5
    text: Mean absolute error of the fused heart rate on clean data, quoted from earlier work.
    unit: bpm
    kind: error
    value: 0.02
    sd: 0.12
  - id: li2008_df_sensitivity
    counts_as: context
    paper: li2008
    where: Section 2.1.1
    text: Sensitivity of DF on the whole MIT-BIH Arrhythmia Database, quoted from its authors.
    unit: '%'
    kind: percent of cases
    value: 99.69
  - id: li2008_df_positive_predictivity
    counts_as: context
    paper: li2008
    where: Section 2.1.1
    text: Positive predictivity of DF on the whole MIT-BIH Arrhythmia Database, quoted from its authors.
    unit: '%'
    kind: percent of cases
    value: 99.77
  - id: li2008_lt_sensitivity
    counts_as: context
    paper: li2008
    where: Section 2.1.1
    text: Sensitivity of LT on the whole MIT-BIH Arrhythmia Database, quoted from its authors.
    unit: '%'
    kind: percent of cases
    value: 99.65
  - id: li2008_lt_positive_predictivity
    counts_as: context
    paper: li2008
    where: Section 2.1.1
    text: Positive predictivity of LT on the whole MIT-BIH Arrhythmia Database, quoted from its authors.
    unit: '%'
    kind: percent of cases
    value: 99.77
  - id: li2008_fuse_error
    paper: li2008
    where: Conclusion
    text: Error of the fused heart rate with a noisy ECG and a clean ABP.
    unit: bpm
    kind: error
    cause: fusion
    value: 1
    sd: 0.9
  - id: li2008_ma_sqi
    counts_as: cell
    paper: li2008
    where: Table 1
    text: ECG quality in muscle artifact at -6 dB.
    unit: index
    kind: quality
    cause: ecg_quality
    value: 0.03
    sd: 0.1
  - id: li2008_ma_df_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of DF in muscle artifact at -6 dB.
    unit: bpm
    kind: error
    cause: detectors
    value: 51.1
    sd: 30.1
  - id: li2008_ma_kf_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of KF in muscle artifact at -6 dB.
    unit: bpm
    kind: error
    cause: ecg_filter
    value: 2.4
    sd: 2.0
  - id: li2008_ma_fuse_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of FUSE in muscle artifact at -6 dB.
    unit: bpm
    kind: error
    cause: fusion
    value: 1.0
    sd: 0.8
  - id: li2008_bw_sqi
    counts_as: cell
    paper: li2008
    where: Table 1
    text: ECG quality in baseline wander at -6 dB.
    unit: index
    kind: quality
    cause: ecg_quality
    value: 0.49
    sd: 0.27
  - id: li2008_bw_df_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of DF in baseline wander at -6 dB.
    unit: bpm
    kind: error
    cause: detectors
    value: 16.8
    sd: 15.8
  - id: li2008_bw_kf_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of KF in baseline wander at -6 dB.
    unit: bpm
    kind: error
    cause: ecg_filter
    value: 2.5
    sd: 2.3
  - id: li2008_bw_fuse_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of FUSE in baseline wander at -6 dB.
    unit: bpm
    kind: error
    cause: fusion
    value: 1.0
    sd: 0.8
  - id: li2008_em_sqi
    counts_as: cell
    paper: li2008
    where: Table 1
    text: ECG quality in electrode motion at -6 dB.
    unit: index
    kind: quality
    cause: ecg_quality
    value: 0.04
    sd: 0.13
  - id: li2008_em_df_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of DF in electrode motion at -6 dB.
    unit: bpm
    kind: error
    cause: detectors
    value: 54.6
    sd: 27.4
  - id: li2008_em_kf_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of KF in electrode motion at -6 dB.
    unit: bpm
    kind: error
    cause: ecg_filter
    value: 2.6
    sd: 2.3
  - id: li2008_em_fuse_error
    counts_as: cell
    paper: li2008
    where: Table 1
    text: Heart rate error of FUSE in electrode motion at -6 dB.
    unit: bpm
    kind: error
    cause: fusion
    value: 1.0
    sd: 0.8
  - id: li2008_lt_worse_than_df
    paper: li2008
    where: Section 2.1.1, Table 1
    text: Heart rate error of LT less that of DF, at 6 dB and below.
    unit: bpm
    kind: bound
    cause: detectors
    at_least: 0
    recast: true
  - id: li2008_sqi_control_helps
    paper: li2008
    where: Discussion, Table 2
    text: Heart rate error of the Kalman filter without quality control less that with it, at -6 dB.
    unit: bpm
    kind: bound
    cause: ecg_filter
    at_least: 0
    recast: true
  - id: li2008_several_leads_help
    paper: li2008
    where: Discussion
    text: Heart rate error of SH1 less that of SHM, in muscle artifact and electrode motion at 12 dB and
      above.
    unit: bpm
    kind: bound
    cause: leads
    at_least: 0
    recast: true
  - id: li2008_several_leads_fail_in_em
    paper: li2008
    where: Discussion
    text: Heart rate error of SHM less that of SH1, in electrode motion at 6 dB and below.
    unit: bpm
    kind: bound
    cause: leads
    at_least: 0
    recast: true
  - id: li2008_kf_beats_hold
    paper: li2008
    where: Discussion
    text: Heart rate error of the better of SH1 and SHM less that of KF, for the noise and level where this
      is smallest.
    unit: bpm
    kind: bound
    cause: ecg_filter
    at_least: 0
    recast: true
  - id: li2008_fuse_beats_kf
    paper: li2008
    where: Discussion
    text: Heart rate error of KF less that of FUSE, at -6 dB.
    unit: bpm
    kind: bound
    cause: ecg_filter
    at_least: 0
    recast: true
  - id: li2008_true_bradycardia_tracked
    paper: li2008
    where: Section 3.2
    text: True bradycardia alarms that the fused rate upholds.
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 99
  - id: li2008_false_bradycardia_fooled
    paper: li2008
    where: Section 3.2
    text: False bradycardia alarms that the fused rate upholds.
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 17
  - id: li2008_true_tachycardia_tracked
    paper: li2008
    where: Section 3.2
    text: True tachycardia alarms that the fused rate upholds.
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 99.9
  - id: li2008_false_tachycardia_fooled
    paper: li2008
    where: Section 3.2
    text: False tachycardia alarms that the fused rate upholds.
    unit: '%'
    kind: percent of cases
    cause: alarm_rule
    value: 35
  - id: li2009_wsqi_true_sensitivity
    counts_as: context
    paper: li2009
    where: Signal quality assessment
    text: Sensitivity of wSQI for true pressure alarms, quoted from Zong et al. 2004.
    unit: '%'
    kind: percent of cases
    cause: pressure_alarms
    value: 99.8
  - id: li2009_wsqi_true_predictivity
    counts_as: context
    paper: li2009
    where: Signal quality assessment
    text: Positive predictivity of wSQI for true pressure alarms, quoted from Zong et al. 2004.
    unit: '%'
    kind: percent of cases
    cause: pressure_alarms
    value: 99.3
  - id: li2009_wsqi_false_sensitivity
    counts_as: context
    paper: li2009
    where: Signal quality assessment
    text: Sensitivity of wSQI for false pressure alarms, quoted from Zong et al. 2004.
    unit: '%'
    kind: percent of cases
    cause: pressure_alarms
    value: 98.2
  - id: li2009_wsqi_false_predictivity
    counts_as: context
    paper: li2009
    where: Signal quality assessment
    text: Positive predictivity of wSQI for false pressure alarms, quoted from Zong et al. 2004.
    unit: '%'
    kind: percent of cases
    cause: pressure_alarms
    value: 99.4
  - id: sun2006_ppv
    paper: sun2006
    where: Abstract, Table 5
    text: Positive predictive value against a clinician, on segments of 10 s that were clearly clean or
      clearly abnormal.
    unit: share
    kind: share of cases
    value: 0.73
  - id: sun2006_ppv_all
    paper: sun2006
    where: Table 5
    text: Positive predictive value against a clinician, on all 246 segments.
    unit: share
    kind: share of cases
    value: 0.63
  - id: sun2006_npv
    paper: sun2006
    where: Abstract, Table 5
    text: Negative predictive value against a clinician, on segments of 10 s that were clearly clean or
      clearly abnormal.
    unit: share
    kind: share of cases
    value: 1
  - id: sun2006_npv_all
    paper: sun2006
    where: Table 5
    text: Negative predictive value against a clinician, on all 246 segments.
    unit: share
    kind: share of cases
    value: 0.97
  - id: sun2006_sensitivity
    paper: sun2006
    where: Abstract, Table 5
    text: Sensitivity against a clinician, on segments of 10 s that were clearly clean or clearly abnormal.
    unit: share
    kind: share of cases
    value: 1
  - id: sun2006_sensitivity_all
    paper: sun2006
    where: Table 5
    text: Sensitivity against a clinician, on all 246 segments.
    unit: share
    kind: share of cases
    value: 0.9
  - id: sun2006_specificity
    paper: sun2006
    where: Abstract, Table 5
    text: Specificity against a clinician, on segments of 10 s that were clearly clean or clearly abnormal.
    unit: share
    kind: share of cases
    value: 0.91
  - id: sun2006_specificity_all
    paper: sun2006
    where: Table 5
    text: Specificity against a clinician, on all 246 segments.
    unit: share
    kind: share of cases
    value: 0.86
  - id: sun2006_gray_zone_share
    counts_as: context
    paper: sun2006
    where: Section 3.1
    text: Segments that the clinician found neither clearly clean nor clearly abnormal.
    unit: '%'
    kind: percent of cases
    value: 22
  - id: sun2006_systolic_never_flags
    paper: sun2006
    where: Section 3.2
    text: Beats with a systolic pressure above 300 mmHg.
    unit: share
    kind: share of beats
    cause: flags
    value: 0
  - id: sun2006_mean_max_never_flags
    paper: sun2006
    where: Section 3.2
    text: Beats with a mean pressure above 200 mmHg.
    unit: share
    kind: share of beats
    cause: flags
    value: 0
  - id: sun2006_largest_flagged_share
    paper: sun2006
    where: Section 3.2, Table 6
    text: Largest share of beats that any one threshold flags.
    unit: share
    kind: share of beats
    cause: flags
    value: 0.064
  - id: sun2006_largest_sensitivity
    paper: sun2006
    where: Section 3.2, Table 6
    text: Steepest slope of cSAI against any threshold's scale.
    unit: share
    kind: share of beats
    cause: flags
    value: 0.18
  - id: sun2006_liljestrand_error_reduction
    paper: sun2006
    where: Abstract, Section 3.3
    text: Fall in the error SD of Liljestrand and Zander's cardiac output, from all minutes to the cleanest.
    unit: '%'
    kind: size
    cause: cardiac_output
    value: 30
  - id: sun2006_cleaner_is_better
    paper: sun2006
    where: Section 3.3, Figure 4
    text: Fall in the error SD of cardiac output from all minutes to the cleanest, for the estimator where
      it is smallest.
    unit: '%'
    kind: bound
    cause: cardiac_output
    at_least: 0
    recast: true
  - id: sun2006_mean_pressure_most_robust
    paper: sun2006
    where: Section 3.3, Figure 4
    text: The smaller fall in error SD of the other two estimators less that of mean pressure.
    unit: percentage points
    kind: bound
    cause: cardiac_output
    at_least: 0
    recast: true
  - id: morphogram_sensitivity
    paper: morphogram
    where: Abstract, Results
    text: Annotated artifacts that the three rules recognise (144 of 160).
    unit: '%'
    kind: percent of cases
    cause: pressure_alarms
    value: 90
  - id: morphogram_specificity
    paper: morphogram
    where: Abstract, Results
    text: Annotated true pressure alarms that the three rules leave standing (518 of 523).
    unit: '%'
    kind: percent of cases
    cause: pressure_alarms
    value: 99
  - id: li2008_table1
    table: true
    paper: li2008
    where: Table 1
    text: Cells of Table 1, of 126, in which our figure lies within the margin of the published one.
    unit: '%'
    kind: bound
    cause: ecg_filter
    at_least: 90
  - id: li2008_table2
    table: true
    paper: li2008
    where: Table 2
    text: Cells of Table 2, of 36, in which our figure lies within the margin of the published one.
    unit: '%'
    kind: bound
    cause: ecg_filter
    at_least: 90
  - id: sun2006_table6
    table: true
    paper: sun2006
    where: Table 6
    text: Cells of Table 6, of 22, in which our figure lies within the margin of the published one.
    unit: '%'
    kind: bound
    cause: flags
    at_least: 90
