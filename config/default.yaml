# Every setting with its default, made from workflow_lib/config/model.py by `make config`. Editing this file
# changes nothing: put the keys to change in a file of your own (docs/running.md).
# The format of this file.
version: 1
# The preset whose settings apply where this file is silent.
preset: "demo"
# Where the records come from, unless `records` is given.
source: "simulate"
# A folder of records, taken at any depth in place of `source`.
records: null
# The results folder.
out: "results"
# Every random draw derives from it.
seed: 2009
# The number of groups of patients that are processed apart, at least. It changes no result.
shards: 2
# The studies to run, as far as the records allow.
studies: ["artifacts", "ecg_noise", "alarms", "abnormality", "morphogram", "recognition", "heartbeats"]
# The methods to compare.
methods: ["FE", "LT", "SH", "SHM", "KF", "KF_NOSQI", "FUSE", "ROBUST", "SMOOTH"]
# Values to compare: {kalman.q: [0.01, 1]}. It takes seed, the keys of select, measure, gate, kalman, fusion
# and robust, and the options of a plugin's method.
sweep: {}
# The simulated cohort.
simulate:
  # Number of patients, each with one record.
  patients: 4
  # Length of each record; from 1.25 up, it holds a clean run of at least 65 minutes.
  hours: 2.5
  # Share of a record given to two-minute incidents (artifacts and alarms), as far as clean runs allow.
  dirty_share: 0.2
  # Mean rate of isolated premature beats; patients have from a quarter to seven quarters of it.
  ectopics_per_hour: 12.0
  # Mean time between cuff readings.
  cuff_interval_s: 600.0
# The cohort taken from PhysioNet or a mirror of it.
archive:
  # The PhysioNet database to take records from; `validation` is several (docs/cohorts.md).
  database: "mimic3wdb"
  # Where `<database>/<version>/` is: a URL or a local folder. If you set it, no other host is asked.
  base_url: "https://physionet.org/files"
  # Take the first so many patients in the order of their names; null takes all. A list overrides it.
  patients: null
  # Take exactly these patients, such as 3000003, p000020, p16955095 or a103l.
  patient_list: []
  # A text file of patients, one a line, taken together with `patient_list`.
  patient_file: null
  # Take the first so many whose headers show a long stretch of ECG and ABP. It overrides `patients`.
  qualifying_patients: null
  # Leave out newborns, since the limits of the quality indices are those of adults.
  adults_only: false
  # Fetch no further segments of a record once so many hours of ECG and ABP are chosen; null takes all.
  hours_per_record: null
# How files are fetched.
download:
  # The folder for downloads, shared between runs; null puts it in the user's cache folder.
  cache: null
  # The most connections open at once, over all jobs that share the cache.
  connections: 4
  # How long a server may stay silent before the attempt counts as stalled.
  timeout_s: 60.0
  # How often a failed request is repeated. With `backoff_s`, 30 times outlast an outage of two hours.
  retries: 30
  # The wait before the first repeat; it doubles each time, and a longer Retry-After prevails.
  backoff_s: 2.0
  # Make no request, and fail on anything that is not in the cache.
  offline: false
  # A copy to try before `archive.base_url`. Null is PhysioNet's open bucket, or none if you set that.
  bucket_url: null
# How records are read.
read:
  # Names of the arterial pressure channels; empty recognises them by name.
  abp: []
  # Names of the ECG channels; empty recognises them by name.
  ecg: []
  # Names of the photoplethysmogram channels; empty recognises them by name.
  pleth: []
  # Units of the arterial pressure; auto takes the file's.
  abp_units: "auto"
  # Units of the ECG; auto takes the file's.
  ecg_units: "auto"
  # Sampling rate of a table or of arrays that have no usable times.
  fs_hz: null
  # Name of a table's time column; auto recognises it by name, and ignore takes the rows at fs_hz.
  time_column: "auto"
  # Units of a table's time column; auto takes the file's.
  time_units: "auto"
  # Decimal mark of a text file; auto tells it from the numbers.
  decimal: "auto"
  # What makes a patient under --records: each folder, each record, or (auto) what the names suggest.
  patient_from: "auto"
  # Factor from the stored arterial pressure to mmHg (or abp_units): 100 for 100 mmHg to the volt.
  abp_scale: null
  # Added to the arterial pressure after scaling, in mmHg.
  abp_offset: 0.0
  # Factor from the stored ECG to mV (or ecg_units).
  ecg_scale: null
  # Code page of a text file, such as cp1251 or shift_jis; auto takes Unicode or Windows-1252.
  encoding: "auto"
  # Clock time of the first sample, such as 2024-03-01 14:05:30; null takes the file's.
  start: null
# Beat detection and signal quality.
measure:
  # Pulse onset detector.
  wabp:
    # Length of the slope sum.
    window_s: 0.128
    # Shortest time between pulses.
    refractory_s: 0.25
    # Detection threshold, as a share of the running pulse height.
    threshold: 0.3333333333333333
    # Smallest climb of the slope sum that is a pulse; also the floor of the running height.
    min_rise_mmhg: 5.0
    # How fast the running height falls after 2.5 s without a pulse.
    sink_mmhg_per_s: 6.25
  # Length-transform QRS detector.
  lt:
    # Length of the curve-length window.
    window_s: 0.128
    # Shortest time between beats.
    refractory_s: 0.25
    # Detection threshold, as a share of the running QRS length.
    threshold: 0.3333333333333333
    # Smallest climb of the curve length that is a beat; twice this is the floor of the running length.
    min_rise_mv: 0.05
    # How fast the running length falls after 2.5 s without a beat.
    sink_mv_per_s: 0.625
  # Digital-filter QRS detector.
  df:
    # Where the threshold lies between the noise peaks (0) and the QRS peaks (1).
    threshold: 0.3125
    # Envelope peaks below this are ignored. Hamilton's 0.035 loses wide complexes of 0.2 mV.
    min_peak_mv: 0.02
    # A peak is dropped if a larger one comes within this time.
    refractory_s: 0.2
  # Fuzzy quality of the pressure wave.
  wsqi:
    # Seconds of plausible beats from which the base values are learnt.
    learning_s: 20.0
    # Learn again after this many seconds of plausible beats without one good score.
    relearn_after_s: 60.0
    # Share of the base pulse pressure above which the wave counts as staying high.
    high_share: 0.75
    # The ECG step applies only where a lead has this quality.
    min_ecg_sqi: 0.7
    # Factor on wSQI for a beat that jSQI flags (Li et al. 2009, Eq. 5).
    jsqi_penalty: 0.7
  # Abnormality flags of pressure beats.
  jsqi:
    # A beat is flagged above this systolic pressure.
    max_systolic_mmhg: 300.0
    # A beat is flagged below this diastolic pressure.
    min_diastolic_mmhg: 20.0
    # Normal range of the mean pressure.
    mean_mmhg: [30.0, 200.0]
    # Normal range of the beat's rate.
    rate_bpm: [20.0, 200.0]
    # A beat is flagged below this pulse pressure.
    min_pulse_mmhg: 20.0
    # A beat is noisy if its falling slopes average more than this.
    max_fall_mmhg_per_s: 400.0
    # Largest normal change of systolic pressure between beats.
    systolic_jump_mmhg: 20.0
    # Largest normal change of diastolic pressure between beats.
    diastolic_jump_mmhg: 20.0
    # Largest normal change of the period between beats.
    period_jump_s: 0.6666666666666666
  # Quality of each ECG lead.
  ecg_sqi:
    # Two marks this close are the same beat.
    match_s: 0.15
    # kSQI is 1 above this kurtosis.
    min_kurtosis: 5.0
    # sSQI is 1 in this range of the power in 5-14 Hz over that in 5-50 Hz.
    spectral_ratio: [0.5, 0.8]
    # Factor on the index where kSQI is 0.
    kurtosis_penalty: 0.7
    # Eq. 7 as printed; or, inferred by fitting the paper's table, with 0 where kSQI and sSQI are both 0.
    reading: "printed"
  # Keep the detectors and wSQI within 5 s (docs/methods.md). Null does so in `track`, but not in a study.
  causal: null
# Which stretches count as clean.
select:
  # Every 10 s epoch of a segment has at least this ψ.
  min_psi: 0.95
  # Every epoch has at least this ECG SQI on its best lead.
  min_ecg_sqi: 0.95
  # Shortest segment.
  min_duration_s: 3600.0
  # A longer run is cut into equal parts, to bound a job's memory. Never below twice the shortest.
  max_duration_s: 21600.0
# The schedule of the stress test.
inject:
  # Length of the blocks that are clean and noisy in turn.
  block_s: 300
  # The pressure artifacts to inject: the papers' six, or further ones (docs/artifacts.md).
  artifacts: ["sat_max", "sat_min", "reduced_pp", "square", "high_freq", "impulse"]
  # Shares of a noisy block that the episodes fill.
  duty_percent: [20, 40, 60, 80, 100]
  # A folder holding the records of Challenge 2015 that real_handling and real_motion are cut from. Null means
  # a download for an archive, and otherwise the folder `records`.
  donors: null
# The ranges from which each episode of an artifact is drawn.
artifacts:
  # Saturation to a maximum, as in a flush.
  sat_max:
    # Range of an episode's length.
    duration_s: [5.0, 20.0]
    # Range of the pressure that the signal saturates to.
    ceiling_mmhg: [190.0, 210.0]
    # Range of the rate of saturation, η in Eq. 1.
    rate_per_s: [0.04, 0.15]
  # Saturation to a minimum, as when the line is pinched.
  sat_min:
    # Range of an episode's length.
    duration_s: [20.0, 50.0]
    # Range of how far the floor lies below the lowest clean pressure.
    undershoot_mmhg: [5.0, 5.0]
    # Range of the lower envelope's height during recovery, as a share of the upper one's.
    recovery_ratio: [0.6, 0.8]
  # Reduced pulse pressure, as when a clot damps the line.
  reduced_pp:
    # Range of an episode's length.
    duration_s: [20.0, 50.0]
    # Range of the share of the pulse that is left at an episode's end.
    final_gain: [0.1, 0.1]
  # Square wave, as in a fast flush test.
  square:
    # Range of an episode's length.
    duration_s: [5.0, 20.0]
    # Range of the upper level.
    high_mmhg: [200.0, 200.0]
    # Range of the lower level.
    low_mmhg: [0.0, 0.0]
    # Range of the time spent at a level, drawn anew at each switch.
    hold_s: [0.5, 4.5]
  # High-frequency noise, as when the transducer is disturbed.
  high_freq:
    # Range of an episode's length.
    duration_s: [5.0, 20.0]
    # Range of the noise's standard deviation, after filtering.
    sd_mmhg: [18.0, 18.0]
  # Impulses, as when the tubing is crimped.
  impulse:
    # Range of an episode's length.
    duration_s: [5.0, 20.0]
    # Range of the lobe's height.
    height_mmhg: [40.0, 80.0]
    # Range of the share of the episode that the lobe fills, η in Eq. 4.
    lobe_share: [0.05, 0.35]
# The ECG noise study.
ecg_noise:
  # A folder holding nstdb's bw, em and ma. Null means synthetic noise for a simulated cohort, a download for
  # an archive, and otherwise no study.
  records: null
  # The ECG noises to add.
  noises: ["ma", "bw", "em"]
  # Signal-to-noise ratios, as WFDB's nst defines them.
  snr_db: [24, 18, 12, 6, 0, -6]
  # Conditions with both signals corrupted, each an ECG noise, a plus sign and an artifact.
  both: ["em+high_freq"]
  # The artifact's duty in those conditions.
  both_duty_percent: 60
# The quality gate of SH, KF and FUSE.
gate:
  # A measurement of lower quality is not used, and not trusted.
  min_sqi: 0.5
# The Kalman filter of KF and FUSE.
kalman:
  # State noise variance, added at each step.
  q: 0.1
  # Measurement noise variance at full quality.
  r0: 1.0
  # A step each second; or, inferred by fitting the table of Li et al. 2008, one for each 10 s epoch.
  update: "second"
# The fusion rule of FUSE.
fusion:
  # Trust factor λ of the ECG.
  ecg_trust: 1.0
  # Trust factor λ of an arterial line.
  abp_trust: 1.0
  # Trust factor λ of cuff readings.
  cuff_trust: 0.8
  # How long a cuff reading takes part.
  cuff_valid_s: 10
  # Floor of the innovation, in mmHg or bpm, without which a still channel would take all the weight.
  min_innovation: 1.0
  # A channel whose value has not changed for this long gives way to those that move.
  stuck_after_s: 30
  # Fuse the lead of highest quality at each second, or every lead.
  ecg_leads: "best"
# ROBUST and SMOOTH.
robust:
  # Multiplies how fast the true values are taken to move; above 1, intervals widen faster in a gap.
  drift_scale: 1.0
  # A pressure is trusted if the 3 s around it are clean and this share of the 10 s is intact.
  min_clean_share: 0.5
  # Standard deviation of a cuff's mean pressure about the arterial one.
  cuff_sd_mmhg: 8.0
  # A component to leave out, to see what it contributes (docs/pressures.md).
  without: "nothing"
# Artifact recognition.
recognition:
  # A model file for artifact recognition; null takes the one that comes with pulsefuse.
  model: null
  # Train a model from `seed` on simulated waves and the `training_folds`' clean segments, and use it.
  retrain: false
  # Scales the examples and the updates of that training.
  effort: 1.0
  # Artifacts that the training never shows, to test how the model meets a new one.
  train_without: []
  # Seconds of each patient's first segment on which unseen faults and each component are tested.
  probe_s: 480
# The false alarm study.
alarms:
  # A CSV file of alarms with the columns record, time_s, type and true.
  table: null
  # The monitor's limit for extreme bradycardia.
  bradycardia_bpm: 40.0
  # The monitor's limit for extreme tachycardia.
  tachycardia_bpm: 140.0
  # For the papers' methods: how far on the safe side of its limit the rate must stay.
  margin_bpm: 5.0
  # For the papers' methods: seconds before the alarm that must have good quality and a safe rate.
  before_s: 10
# The study of the signal abnormality index.
abnormality:
  # Hours read from each record, from where its arterial pressure begins; null reads all.
  max_hours: 24.0
  # Factors on each threshold; the sensitivity is the slope between the two that enclose 1.
  scales: [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5]
# Cardiac output against reference values.
cardiac_output:
  # A CSV file of reference values with the columns record, time_s and co_l_min.
  table: null
  # Seconds of pressure before each reference value from which it is estimated.
  window_s: 60
  # A window with fewer beats gives no estimate.
  min_beats: 10
# The morphogram study.
morphogram:
  # A CSV file of labelled pressure alarms with the columns record, time_s and true.
  table: null
  # Seconds before an alarm that are judged, one rectangle each.
  window_s: 15
  # The ECG is steady below this area ratio.
  ecg_ratio: 0.8
  # The pressure is disturbed above this area ratio.
  abp_ratio: 1.7
  # More equal samples than this in a row, at 125 Hz, are saturation.
  saturation_samples: 15
  # A pressure that stays within this range is overdamped.
  damped_range_mmhg: 8.0
  # For how many samples, at 125 Hz, it must stay there.
  damped_samples: 250
  # An episode is bad for wSQI and ψ below this score.
  min_sqi: 0.5
  # jSQI, wSQI and ψ call a window an artifact from this many bad episodes on (Zong et al. 2004).
  bad_episodes: 4
  # The duties of each injected artifact on which the detectors are compared.
  duty_percent: [40.0]
  # Seconds from the start of each segment on which they are compared.
  max_duration_s: 1800
  # A window is an artifact if at least this share of it is corrupted, and clean if none of it is.
  min_artifact_share: 0.2
# The report.
report:
  # The page's heading.
  title: "pulsefuse report"
  # How often patients are resampled for the confidence intervals.
  resamples: 1000
  # The disk for the waveform pages of `pulsefuse track FOLDER`, which go to the worst records first.
  pages_mb: 100.0
  # Whether a study's report draws its figures. Without them, it has the tables alone, and is quicker.
  figures: true
# The heartbeats that are found from all channels, and their study.
heartbeats:
  # A model file for finding heartbeats; null takes the one that comes with pulsefuse.
  model: null
  # Train a model from `seed` on invented waves and the `training_folds`' labelled records, and use it.
  retrain: false
  # Scales the examples and the updates of that training.
  effort: 1.0
  # The suffixes of WFDB annotation files that hold reference beats; a record's first is used.
  annotators: ["atr", "ari", "ecg", "ref"]
# A group is halved while its longest job would take more than this. It changes no result.
job_minutes: 2.0
# What is done with the records: the studies, or each one's vitals as by `pulsefuse track FOLDER`.
workflow: "studies"
# The folds of patients, 0 and 1, that `recognition.retrain` and `heartbeats.retrain` learn from.
training_folds: [0]
# For `track`: a CSV file of stretches to leave out, or a folder of such files (docs/hypotension.md).
exclude: null
# The table `hypotension` of `pulsefuse track FOLDER`.
hypotension:
  # The mean pressures under which time and area are summed.
  thresholds_mmhg: [55.0, 60.0, 65.0, 70.0]
  # An episode has at least this many seconds under the threshold. All seconds count in the time and area.
  min_episode_s: 60
# Your own methods and artifacts, for the stress test (docs/plugins.md).
plugins:
  # Your methods by name, each as FILE.py:function or module:function: {HAMPEL: mine.py:hampel}. With files
  # and options: {MINE: {function: mine.py:fitted, files: [weights.json], options: {window: 11}}}.
  methods: {}
  # Your pressure artifacts, likewise: {drift: mine.py:drift}.
  artifacts: {}
  # Range of the length of an episode of such an artifact.
  episode_s: [5.0, 20.0]
