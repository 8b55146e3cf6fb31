# Every word of the report that is not a result. An edit here reruns the report alone.
# A section with `paper` follows that paper. One with `page: methods` is on the second page.
sections:
  leaderboard:
    page: methods
    title: Leaderboard
    text: >-
      Every method and yardstick under up to three groups of artifacts: the simulated ones that ROBUST and SMOOTH were
      “trained on”, simulated ones “never seen” by them, and “real” ones, cut from other people's lines. An error is
      the RMSE against the clean signal's own values, averaged over a group's artifacts and duties. The 95 % intervals
      come from resampling people, the same ones for every method. A person whom the shipped models have learnt from is
      scored by the models of the other fold.
  validation:
    page: methods
    title: Headline figures
    text: >-
      The README's figures, on two parts of the open databases. “README” are the very records behind it. The shipped
      models learnt from them, so each person is scored by the models that learnt from the other fold alone. “New” are all
      others, scored by the shipped models unless they are found to be further records of a known person.
  scorecard:
    title: Scorecard
    text: >-
      Each quantitative claim of the papers beside this run's figure, with a 95 % interval from resampling the
      patients. One rule decides them all. A claim's band is its value give or take a margin fixed for its kind of
      quantity, or else the claimed side of its bound. It agrees if our whole interval lies inside the band, differs
      if it lies wholly outside, and is inconclusive otherwise. A table is one claim: it agrees if over 90 % of its
      cells agree, and differs if over 10 % differ. Simulated patients decide nothing.
  records:
    title: Records
    text: >-
      Only runs in which every 10 s epoch is clean serve as the truth for the stress tests. This is what was
      dropped, and why. The alarm and abnormality studies use every readable record.
  artifacts:
    page: methods
    title: Pressure artifacts
    text: Every method and yardstick under this run's artifacts, one artifact at a time.
  rate_in_noise:
    page: methods
    title: ECG noise
    text: Every method's heart rate under the noise that is added to the ECG.
  pressure_artifacts:
    paper: li2009
    title: "Li et al. 2009: pressure artifacts"
    text: >-
      Artifacts are injected into every other block of each clean segment, as the paper did with its six. The duty is the
      share of such a block that they fill. Errors are over the 10 s epochs of those blocks.
    absent: It needs clean segments, and “artifacts” among the studies.
  ecg_noise:
    paper: li2008
    title: "Li et al. 2008: heart rate"
    text: >-
      Muscle artifact, baseline wander and electrode motion are added to every ECG lead in every other block, at a
      signal-to-noise ratio (SNR) in dB. The paper's DF and SH1 are FE and SH in our other tables and figures.
    absent: It needs clean segments, noise records (ecg_noise.records), and “ecg_noise” among the studies.
  alarms:
    page: methods
    title: False alarms
    text: >-
      ROBUST judges alarms of asystole, extreme bradycardia and tachycardia, and ventricular fibrillation and
      tachycardia, from the signals up to the alarm. The papers' methods judge the two extreme rates, and read 3 s
      more. A method should suppress the false alarms and never a true one.
    absent: It needs Challenge 2015 records or a table of alarms (alarms.table).
  abnormality:
    paper: sun2006
    title: "Sun et al. 2006: the abnormality index"
    text: >-
      jSQI flags a pressure beat that breaks any of nine criteria, and cSAI is the share of beats flagged (Sun et
      al. 2006). Cardiac output is judged against the thermodilutions in a record's numerics (CO), or a
      table of them (cardiac_output.table).
    absent: It needs records with arterial pressure, and “abnormality” among the studies.
  morphogram:
    paper: morphogram
    title: The morphogram
    text: >-
      Pressure plotted against the ECG draws the same loop each beat, unless one of them is disturbed. The rule
      needs two ECG leads to blame the pressure; with one, an unsteady window is counted as unjudged.
    absent: It needs clean segments or labelled pressure alarms (morphogram.table).
  beyond:
    page: methods
    title: Beyond the papers
    text: >-
      ROBUST and SMOOTH are ours, and in none of the papers. They name the artifact, use what it leaves intact, and
      give a 95 % interval. A patient whom the shipped models have learnt from is scored by those of the other fold.
      “Held out” is one of the two folds. Simulated patients are not split, and the recogniser was trained on the simulator.
    absent: It needs ROBUST or SMOOTH among the methods.
  heartbeats:
    page: methods
    title: Heartbeats
    text: >-
      Each detector's beats and each method's heart rate against the reference beats that come with the records.
      “heartbeats” are ours, decided from all channels together; ROBUST and SMOOTH take their rate from them. A
      record that the shipped model has learnt from is scored by the model of the other fold; “tuning” and “held out”
      are the two folds. A collection is a folder of records.
    absent: It needs WFDB records with annotation files (heartbeats.annotators), and “heartbeats” among the studies.
  sweep:
    title: Parameter sweep
    text: The variants differ only in the settings named, and share all the work that those leave unchanged.

figures:
  bland_altman: >-
    Bland-Altman plots of the systolic pressure: each epoch's error against the mean of its value and the clean one.
    Darker means more epochs, on a logarithmic scale; those beyond the axes lie at their edge. The lines, and the
    numbers above, are the bias and the limits of agreement in mmHg.
  worst_episodes: >-
    The minute around each method's largest error in any pressure. The table below names the segments.
  gallery: >-
    One episode of each artifact (orange) over the clean pressure (grey) of the first segment, as in Figures 1 to 6 of Li
    et al. 2009.
  error_against_duty: >-
    RMSE against the unfiltered values of the clean signal (the “raw” reference), on a logarithmic scale, with 95 %
    intervals. FUSE lies on KF where the arterial line is the only source of pressure. The heart rate leaves out the
    segments whose clean ECG and pulse disagree on it.
  our_error_against_duty: The systolic error of our methods and of KF as the artifacts fill more of the time, with 95 % intervals.
  error_against_quality: >-
    Expected error by the quality ψ of the epoch, for the Kalman filter with the quality gate (KF) and without it
    (KF_NOSQI), and for the values as measured (FE), with 95 % intervals. Bins of fewer than five epochs are left out.
  ranges: >-
    The lowest value, the highest and their difference within each clean segment, as in Figures 9 and 10 of Li et
    al. 2009. There, most segments' ranges are around 10 bpm and 20 mmHg.
  joint_ranges: >-
    The range of the heart rate against that of the mean pressure, a dot for each clean segment, as in Figure 11 of Li et
    al. 2009.
  error_against_snr: >-
    Heart rate RMSE against the “paper” reference as the noise grows, as a mean of the segments with its 95 % interval. Crosses are the
    figures of Li et al. 2008, Table 1, for the method of the same colour.
  hr_error_against_quality: >-
    Heart rate error by the ECG's quality, as in Figure 5 of Li et al. 2008, which shows KF_NOSQI. Bands are 95 % intervals.
  threshold_sensitivity: >-
    The share of beats that each threshold flags alone as it is scaled, as in Figure 3 of Sun et al. 2006.
  cardiac_output: >-
    Standard deviation of the cardiac output error over the minutes whose cSAI is at most the value shown, as in
    Figure 4 of Sun et al. 2006. On simulated patients it reflects the simulator, and says nothing about people.
  morphograms: >-
    The same 15 s without an artifact and with one. The artifact widens the loops of pressure against each lead, and
    leaves that of the two leads alone.

tables:
  leaderboard: RMSE in mmHg. A plugin with swept options enters once for each value too.
  leaderboard_shares: The same over BLIND's, paired by person. At 1 or more, a method does no better than not looking.
  leaderboard_differences: The same less KF's, in mmHg, paired by person. Below 0 the method is the better one.
  leaderboard_moved: >-
    RMSE in mmHg in the epochs in which the clean pressure lay 10 mmHg or more from its level in the last 30 s of the
    clean block. Holding a value fails here. The CSV file says in how many people that happened.
  leaderboard_coverage: How often a method's own 95 % interval held the clean value, in %.
  agreement: >-
    The bias in mmHg, and its limits of agreement: 1.96 standard deviations either way, over all epochs. Errors under
    artifacts are far from normal, so the limits need not hold 95 % of them.
  worst_episodes: Each method's largest error, with the start of its epoch in the segment.
  artifact_groups: The group of each artifact.
  donor_summary: >-
    The records of Challenge 2015 that the real artifacts were cut from. The stretches are model-labelled. No segment
    gets its own person's.
  best_methods: >-
    The method with the least error under each artifact. Under its name are its RMSE in mmHg, and that of the papers'
    Kalman filter (KF).
  against_kf: >-
    Each method's RMSE, averaged over the conditions, and its difference from that of KF, with a 95 % interval from
    resampling the patients. Below 0 the method is the better one. For a plugin, “answered” is the share of the scored
    seconds for which it gave a value. In the others its last value counts, and before its first the value as measured.
  method_costs: >-
    The CPU time of each method's jobs, with their start and their reading. Our methods also need the beats and qualities,
    which are found once for all of them (“shared”).
  plugin_functions: The methods and artifacts that were added to this run, with the checksum of their code.
  headline_figures: >-
    With 95 % intervals from resampling people, or records where people cannot be told apart. The two that turn on a
    few suppressed alarms are at least as wide as the binomial ones. KF, DF and FUSE are the papers' methods. Errors and coverage are under the six artifacts, on
    Challenge 2014's clean records. The hard records are its extended set, set-p2. Rhythms are those of vfdb and cudb.
  part_summary: The records of each part that could be read.
  doubtful_references: >-
    Segments whose clean ECG and pulse differ in rate by over 5 bpm RMS, as when pacing spikes are counted or beats raise
    no pulse. Their reference rate may be wrong. No method's error takes part in finding them.
  rate_by_reference: >-
    Heart rate RMSE in bpm, averaged over the conditions, with those segments (“all”) and without them (“agreeing”).
    The other tables have all segments.
  cardiac_output_summary: >-
    The error of cardiac output in L/min, over the minutes whose cSAI is at most the value shown. Each patient is
    calibrated on all measurements (c1), the earlier ones (c2) or the first (c3).
  cardiac_output_references: The reference measurements, by what became of them.
  thermodilution_channels: Each channel named CO, and the measurements taken from it.
  rhythm_summary: >-
    Seconds of ventricular fibrillation or flutter, and of ventricular tachycardia, that are named so, against the
    annotations' rhythm labels. Specificity leaves out tachycardia, noise, and the 3 s either side of a change.
  conclusions: >-
    Each paper's main conclusions, the largest difference first. Beside each is the claim behind it that does worst, with our
    95 % interval. † marks a bound that we made from the paper's words.
  claim_counts: >-
    The verdicts, counted apart. A conclusion rests on one or more of the claims. A bound from words is our reading of a sentence, so
    its agreement says less than a printed value's. Cohorts' sizes and figures quoted from others are no claims.
  scorecard: >-
    The claims, and in folds of their own what is not counted. † marks a statement in words that we recast as a bound. For a table, the
    range runs from the cells that agree to all that do not differ. The numbers of Table S1 of Li et al. 2009 are
    not available, so its text stands in. Alarm figures count the alarms with an arterial pressure.
  li2008_table1: >-
    Table 1 of Li et al. 2008: the ECG's quality (SQI), and each method's heart rate RMSE in bpm. Ours is the mean of the segments,
    and the paper's is under it. ✓ agrees and ✗ differs. SHM needs several leads. The CSV file has our intervals.
  li2008_table2: >-
    Table 2 of Li et al. 2008: the Kalman filter's heart rate RMSE in bpm, with quality control (KF) and without. The paper's is under ours.
  li2009_alarms: >-
    Alarms of extreme rates that have an arterial pressure: the shares suppressed, with Wilson's 95 % intervals, beside those
    that Li et al. 2009 give in their text.
  sun2006_table6: >-
    Table 6 of Sun et al. 2006: the share of beats that each threshold flags alone (cSAI), and that share's slope against the
    threshold's scale. The paper's is under ours.
  broken_stretches: >-
    The longest stretches that are clean but for breaks of at most 30 s, with the longest clean run in each. A row gives a
    criterion that broke it, in how many epochs, and their median quality.
  other_thresholds: What laxer settings of “select” would give. Their segments are a less sure truth.
  scorecard_readings: >-
    Where a paper's sentence leaves the pressure, the noise or the calibration open, each reading of it. The
    first is the one shown above. A claim that agrees in one reading and differs in another is inconclusive.
  record_outcomes: What became of each record.
  selection_summary: The time of the records that have both signals, by what became of it.
  records_left_out: The records that gave no clean segment, with the reason.
  record_notes: What was wrong or assumed in reading a record.
  method_comparison: >-
    RMSE in mmHg against the “raw” reference, averaged over the artifacts and duties. BLIND, LIMITS and MEDIAN are
    yardsticks. The CSV file also has each error as a share of BLIND's.
  without_reduced_pp: >-
    The same without reduced pulse pressure, whose beats look normal to the quality indices, so that the papers' methods follow it.
  oracle_floor: >-
    An oracle, and no method: MEDIAN, but dropping every beat that an artifact touched, and its neighbours. It is no
    floor. Many touched beats are nearly right, so MEDIAN, which keeps some and bridges shorter gaps, can do better.
  artifact_summary: RMSE in mmHg or bpm, averaged over the artifacts and duties.
  table_s1: >-
    Table S1 of Li et al. 2009: ψ, and the RMSE in mmHg or bpm, by artifact and duty in %, as mean ± SD across
    segments. The CSV file also has the pooled RMSE, the mean absolute error and the bias.
  ecg_noise_errors: Heart rate RMSE in bpm, by SNR in dB, as mean ± SD across segments. The pressure is clean.
  reading_summary: >-
    Two readings of Li et al. 2008 side by side: heart rate RMSE in bpm in the heaviest noise, over the first ten
    minutes of each segment, as mean ± SD. The quality index is as printed or inferred, and the filter steps each
    second, as printed, or each epoch. The inferred index and the step for each epoch were found by fitting the
    paper's table, so their nearness to it confirms nothing: they are guesses, not the authors' word.
  reading_quality: The quality of the best lead in the same noise, by each reading.
  both_corrupted: >-
    The case that the paper leaves out: heart rate RMSE in bpm with noise in the ECG (SNR in dB) and an artifact in
    the pressure at once.
  alarm_summary: >-
    Alarms suppressed, with Wilson's 95 % intervals, beside the shares of Li et al. 2009. The Challenge score is
    (TP + TN) / (TP + TN + FP + 5 FN), in %. The type "both" pools bradycardia and tachycardia.
  alarm_scores: >-
    The Challenge 2015 score over all five types, each type and verdict weighted to its share of the Challenge's 750
    training records, with a 95 % interval by the delta method. Keeping every alarm scores 39.2. It needs true and
    false alarms of every type.
  alarm_events: >-
    Alarms with an event named in the 5 s before, from the signals up to the alarm, with Wilson's 95 % intervals.
    "Named alike" counts those whose event is the alarm's own type.
  alarm_mistakes: The alarms that ROBUST gets wrong, with its reasons.
  alarm_verdicts: Each verdict, with its reason.
  abnormality_flags: Beats flagged by each criterion, and by any.
  detector_summary: >-
    Windows of 15 s called an artifact by the morphogram, jSQI, wSQI and ψ. Injected artifacts include slight ones,
    so these sensitivities cannot be set against the paper's, whose artifacts all raised an alarm.
  beyond_errors: >-
    RMSE in mmHg against the “raw” reference, averaged over the artifacts and duties, beside that of KF. The worst
    excess is over KF in any one condition. Coverage and width are those of the 95 % intervals.
  beyond_losses: Every condition in which a new method has a larger RMSE than KF.
  beyond_intervals: Coverage, and width in mmHg, of the pressures' 95 % intervals under each artifact.
  recognition_summary: Macro F1 over the six injected artifacts, and the share of clean seconds called an artifact.
  recognition_scores: Seconds named rightly, for each class.
  recognition_confusion: Seconds by what was injected (rows) and what it was named (columns).
  probe_summary: >-
    RMSE in mmHg or bpm under simulated faults laid on each patient's first segment: the six models, the same with
    parameters beyond the training's, faults akin to its class "other", faults that it never showed, and a true fall
    that should not be rejected. Here FUSE equals KF for the pressures. The heart rate is scored where the
    clean ECG and pulse agree on it.
  left_out_artifacts: >-
    Each artifact at 60 % duty, met by a recogniser whose shorter training never showed it. These learnt from the fold
    “tuning”, so “held out” is their test. RMSE in mmHg, the mean of
    the three pressures. The episodes are those of "six models" above, and FUSE equals KF.
  line_fault_kinds: >-
    RMSE in mmHg while a simulated fault of the line lasts, over all its variants. It begins after a clean minute and
    stays for 2 minutes, a cuff for as long as its name says, and a moved transducer for one. FUSE equals KF.
  line_faults: >-
    The same for each frequency, size and onset; a gradual onset takes 30 s. A moved transducer is followed, so its
    error is its size.
  line_fault_intervals: >-
    How often the mean pressure's interval holds the clean signal's value, and its mean width in mmHg, in the minute
    after a transducer is moved and through a gap. Only segments that are long enough take part.
  components: RMSE of ROBUST in mmHg or bpm with one component left out.
  situation_summary: >-
    Simulated situations in which a wrong value is easily trusted, laid for 100 s on each patient's first segment and
    scored from the 15th second on. Coverage is how often ROBUST's interval holds the truth; “wrong” is by more than 10
    mmHg or bpm. Under a replay or a jump the truth is the segment's own pressure, and under a still ECG the rate is 0.
  true_change_summary: >-
    Simulated true changes of 10 mmHg or bpm and more. The delay is how long after the truth a method has made four
    fifths of the change.
  beat_summary: >-
    A beat is matched within 150 ms. The score of Challenge 2014 is the mean of sensitivity and predictivity, each
    gross and averaged over records. DF and LT read the first lead. wabp reads the first arterial line, less its median
    delay from the reference.
  rate_summary: >-
    Shares of seconds, as means over records. The truth is 60 over the median reference interval within 5 s either
    way. “Wrong” is by more than 10 bpm. Widths are those of the 95 % interval, in bpm.
  worst_beats: The records whose heartbeats agree least with the reference, and ROBUST's heart rate on them.
  unscored_annotations: Annotation files that could not be used.
  sweep_summary: RMSE in mmHg or bpm against the “raw” reference, averaged over the conditions.
  sweep_changes: >-
    That RMSE less the one with the run's own settings, with a 95 % interval that is paired by patient. Another
    selection has other segments, and the change includes that.

# Tables and figures whose data are not those of their section.
origins:
  true_change_summary: simulated patients
  li2009_alarms: "{data} records"
  joint_ranges: "{data} records"
  ranges: "{data} records"

glossary:
  ψ, SQI: Signal quality indices from 0 to 1, of the arterial pressure (ABP) and of an ECG lead.
  RMSE: Root mean square error.
  BLIND: A yardstick that never looks at a noisy block. It repeats the last 30 s before it.
  LIMITS: A yardstick that does as clinical studies do. It drops the beats outside fixed limits, takes a running median and interpolates.
  MEDIAN: A yardstick that drops the beats which Sun's abnormality index (jSQI) flags, takes a running median and interpolates.
  paper, raw, truth: >-
    What an error is measured against: KF (FUSE for heart rate) on the clean signal as in the papers, FE on the
    clean signal, or the simulator's own values.
  SBP, MBP, DBP, HR: Systolic, mean and diastolic pressure, and heart rate.

names:
  sbp: SBP
  mbp: MBP
  dbp: DBP
  hr: HR
  psi: ψ
  jsqi: jSQI
  wsqi: wSQI
  noise: condition
  ecg_sqi: ECG SQI
  rmse: RMSE
  kf_rmse: RMSE of KF
  csai: cSAI
  f1: F1
  f1_percent: F1, %
  df_f1_percent: F1 of DF, %
  macro_f1: macro F1
  published_csai: published cSAI
  published_sqi: published ECG SQI
  published_rmse: published
  second: (each second)
  epoch: (each epoch)
  low_psi_percent: ψ < 0.5, %
  false_percent: false suppressed, %
  true_percent: true suppressed, %
  published_false_percent: published, %
  published_true_percent: published, %
  challenge_score: Challenge score
  without_reduced_pp: RMSE without reduced pulse pressure
  statement: claim
  counts_as: counted as
  item: ""
  min_psi: least ψ
  min_ecg_sqi: least ECG SQI
  min_duration_s: shortest, s
  threshold_mmhg: threshold, mmHg
  area_mmhg_min: area, mmHg·min
  twa_mmhg: TWA, mmHg
  difference: less that of KF
  cpu_s: CPU, s
  shared_cpu_s: shared CPU, s
  max_csai: cSAI at most
  bias_l_min: bias, L/min
  sd_l_min: SD, L/min
  ecg_bpm: ECG, bpm
  pulse_bpm: pulse, bpm
  disagreement_bpm: RMS difference, bpm
  fibrillation_s: fibrillation, s
  tachycardia_s: tachycardia, s

artifacts:
  sat_max: Saturation to maximum
  sat_min: Saturation to minimum
  reduced_pp: Reduced pulse pressure
  square: Square wave
  high_freq: High frequency
  impulse: Impulse
  zero_drift: Drifting zero
  pump_ripple: Pump ripple
  dropouts: Dropouts
  real_handling: Real handling
  real_motion: Real motion
  offset: Offset
  ma: Muscle artifact
  bw: Baseline wander
  em: Electrode motion
