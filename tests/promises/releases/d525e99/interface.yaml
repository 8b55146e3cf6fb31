commands:
  alarm: [record, --type asystole, --type bradycardia, --type tachycardia, --type ventricular_fibrillation, --type
      ventricular_tachycardia, --at, --method, --set]
  compare: [out, other, --to, --json]
  crate: [out, --to, --with-work]
  explain: [out, words, --json]
  export: [out, --segment, --noise, --level, --to, --records]
  live: [file, --follow, --json, --set]
  page: [out, record, --to, --records]
  prune: [out]
  run: [words, --records, --out, --set, --verbose]
  track: [record, flags, --out, --set, --verbose]
  verify: [out, --recompute, --records, --no-sources]
config_keys: [abnormality.max_hours, abnormality.scales, alarms.before_s, alarms.bradycardia_bpm, alarms.margin_bpm,
  alarms.table, alarms.tachycardia_bpm, archive.adults_only, archive.base_url, archive.database, archive.hours_per_record,
  archive.patient_file, archive.patient_list, archive.patients, archive.qualifying_patients, artifacts.high_freq.duration_s,
  artifacts.high_freq.sd_mmhg, artifacts.impulse.duration_s, artifacts.impulse.height_mmhg, artifacts.impulse.lobe_share,
  artifacts.reduced_pp.duration_s, artifacts.reduced_pp.final_gain, artifacts.sat_max.ceiling_mmhg, artifacts.sat_max.duration_s,
  artifacts.sat_max.rate_per_s, artifacts.sat_min.duration_s, artifacts.sat_min.recovery_ratio, artifacts.sat_min.undershoot_mmhg,
  artifacts.square.duration_s, artifacts.square.high_mmhg, artifacts.square.hold_s, artifacts.square.low_mmhg, cardiac_output.min_beats,
  cardiac_output.table, cardiac_output.window_s, download.backoff_s, download.bucket_url, download.cache, download.connections,
  download.offline, download.retries, download.timeout_s, ecg_noise.both, ecg_noise.both_duty_percent, ecg_noise.noises,
  ecg_noise.records, ecg_noise.snr_db, exclude, fusion.abp_trust, fusion.cuff_trust, fusion.cuff_valid_s, fusion.ecg_leads,
  fusion.ecg_trust, fusion.min_innovation, fusion.stuck_after_s, gate.min_sqi, heartbeats.annotators, heartbeats.effort,
  heartbeats.model, heartbeats.retrain, hypotension.min_episode_s, hypotension.thresholds_mmhg, inject.artifacts,
  inject.block_s, inject.duty_percent, job_minutes, kalman.q, kalman.r0, kalman.update, measure.causal, measure.df.min_peak_mv,
  measure.df.refractory_s, measure.df.threshold, measure.ecg_sqi.kurtosis_penalty, measure.ecg_sqi.match_s, measure.ecg_sqi.min_kurtosis,
  measure.ecg_sqi.reading, measure.ecg_sqi.spectral_ratio, measure.jsqi.diastolic_jump_mmhg, measure.jsqi.max_fall_mmhg_per_s,
  measure.jsqi.max_systolic_mmhg, measure.jsqi.mean_mmhg, measure.jsqi.min_diastolic_mmhg, measure.jsqi.min_pulse_mmhg,
  measure.jsqi.period_jump_s, measure.jsqi.rate_bpm, measure.jsqi.systolic_jump_mmhg, measure.lt.min_rise_mv, measure.lt.refractory_s,
  measure.lt.sink_mv_per_s, measure.lt.threshold, measure.lt.window_s, measure.wabp.min_rise_mmhg, measure.wabp.refractory_s,
  measure.wabp.sink_mmhg_per_s, measure.wabp.threshold, measure.wabp.window_s, measure.wsqi.high_share, measure.wsqi.jsqi_penalty,
  measure.wsqi.learning_s, measure.wsqi.min_ecg_sqi, measure.wsqi.relearn_after_s, methods, morphogram.abp_ratio,
  morphogram.bad_episodes, morphogram.damped_range_mmhg, morphogram.damped_samples, morphogram.duty_percent, morphogram.ecg_ratio,
  morphogram.max_duration_s, morphogram.min_artifact_share, morphogram.min_sqi, morphogram.saturation_samples, morphogram.table,
  morphogram.window_s, out, plugins.episode_s, preset, read.abp, read.abp_offset, read.abp_scale, read.abp_units,
  read.decimal, read.ecg, read.ecg_scale, read.ecg_units, read.encoding, read.fs_hz, read.patient_from, read.pleth,
  read.start, read.time_column, read.time_units, recognition.effort, recognition.model, recognition.probe_s, recognition.retrain,
  recognition.train_without, records, report.pages_mb, report.resamples, report.title, robust.cuff_sd_mmhg, robust.drift_scale,
  robust.min_clean_share, robust.without, seed, select.max_duration_s, select.min_duration_s, select.min_ecg_sqi,
  select.min_psi, shards, simulate.cuff_interval_s, simulate.dirty_share, simulate.ectopics_per_hour, simulate.hours,
  simulate.patients, source, studies, training_folds, version, workflow]
modules:
  pulsefuse:
    InputError: []
    Recording: [source, settings=]
    Recording.cuff: []
    Recording.describe_channels: [self]
    Recording.inhuman_rate_bpm: [self]
    Recording.notes: []
    Recording.read: [self, start_s, stop_s, kinds=]
    Recording.read_native: [self, name]
    Recording.spans: [self, kind]
    Recording.until: [self, end_s]
    Tracked: [vitals, beats, notes, heartbeats=, pulses=]
    Tracked.plot: [self, method=]
    Tracker: [channels, settings=]
    Tracker.finish: [self]
    Tracker.load: [path]
    Tracker.push: [self, samples]
    Tracker.save: [self, path]
    Verdict: [suppress, hr, reason]
    abp_beats: [abp_mmhg, fs_hz, ecg_mv=, '*ecg_fs_hz=', '*settings=']
    add_artifact: [abp_mmhg, fs_hz, kind, duty_percent=, seed=, '*block_s=', '*settings=']
    add_ecg_noise: [ecg_mv, fs_hz, kind=, snr_db=, seed=, '*block_s=']
    alarm: [record, type, at_s, fs_hz=, settings=, method=]
    cardiac_output: [abp_mmhg, fs_hz, references=, '*settings=']
    ecg_beats: [ecg_mv, fs_hz, detector=, '*settings=']
    ecg_quality: [ecg_mv, fs_hz, '*settings=']
    example: [minutes=, seed=]
    fuse: [values, sqi=, trust=, q=, r0=, min_sqi=]
    kalman: [values, sqi=, q=, r0=, min_sqi=]
    morphogram: [abp_mmhg, fs_hz, ecg_mv=, at_s=, '*ecg_fs_hz=', '*settings=']
    open_record: [path, settings=]
    track: [record, fs_hz=, settings=]
  workflow_lib.alarms: {}
  workflow_lib.alarms.excerpt:
    Excerpt: [traces, at_s, end]
    is_present: [trace, start_s, stop_s]
    read_excerpt: [recording, at_s, after_s, kinds=]
  workflow_lib.alarms.judge:
    Verdict: [suppress, hr, reason]
    alarm_rows: [recording, alarms, methods=, alarm_settings=, measure_settings=, estimate_settings=, heart_model=]
    can_judge: [method, alarm_type]
    judge_alarm: [recording, alarm_type, at_s, method=, alarm_settings=, measure_settings=, estimate_settings=,
      heart_model=]
  workflow_lib.alarms.rates:
    extreme_measurements: [analysis, slowest, end]
    extreme_rate_bpm: [marks, signal, slowest, end]
  workflow_lib.alarms.robust:
    judge_robust: [traces, alarm_type, at_s, limit_bpm]
  workflow_lib.alarms.settings:
    AlarmSettings: [table=, bradycardia_bpm=, tachycardia_bpm=, margin_bpm=, before_s=]
    AlarmSettings.before_s: []
    AlarmSettings.bradycardia_bpm: []
    AlarmSettings.margin_bpm: []
    AlarmSettings.table: []
    AlarmSettings.tachycardia_bpm: []
  workflow_lib.aliases:
    AliasFinder: []
    AliasFinder.find_spec: [self, name, path, target=]
  workflow_lib.beats: {}
  workflow_lib.beats.df:
    detect_df: [ecg_mv, settings=, seam=, causal=]
    envelope_peaks: [envelope, min_height, refractory]
    qrs_envelope: [ecg_mv]
  workflow_lib.beats.features:
    Features: [max_mmhg, min_mmhg, mean_mmhg, rise_mmhg_per_s, fall_mmhg_per_s, longest_rise_s, ps_mmhg, pd_mmhg,
      mean_fall_mmhg_per_s, period_s]
    Features.fall_mmhg_per_s: []
    Features.longest_rise_s: []
    Features.max_mmhg: []
    Features.mean_fall_mmhg_per_s: []
    Features.mean_mmhg: []
    Features.min_mmhg: []
    Features.pd_mmhg: []
    Features.period_s: []
    Features.ps_mmhg: []
    Features.rise_mmhg_per_s: []
    beat_features: [abp_mmhg, slope, bounds]
    cut_episodes: [onsets, length, seam=]
  workflow_lib.beats.filters:
    fir: [signal, taps, ahead]
    smoothed_slope: [signal, length, gain=]
    to_samples: [duration_s]
    trailing_sum: [signal, length]
    triangle: [length]
  workflow_lib.beats.lt:
    detect_lt: [ecg_mv, settings=, seam=, causal=]
    length_transform: [ecg_mv, window_s]
  workflow_lib.beats.maxima:
    local_maxima: [wave, first, stop, least]
  workflow_lib.beats.settings:
    DfSettings: [threshold=, min_peak_mv=, refractory_s=]
    DfSettings.min_peak_mv: []
    DfSettings.refractory_s: []
    DfSettings.threshold: []
    LtSettings: [window_s=, refractory_s=, threshold=, min_rise_mv=, sink_mv_per_s=]
    LtSettings.min_rise_mv: []
    LtSettings.refractory_s: []
    LtSettings.sink_mv_per_s: []
    LtSettings.threshold: []
    LtSettings.window_s: []
    WabpSettings: [window_s=, refractory_s=, threshold=, min_rise_mmhg=, sink_mmhg_per_s=]
    WabpSettings.min_rise_mmhg: []
    WabpSettings.refractory_s: []
    WabpSettings.sink_mmhg_per_s: []
    WabpSettings.threshold: []
    WabpSettings.window_s: []
  workflow_lib.beats.threshold:
    Rules: [share, min_rise, floor, sink, refractory, flat_step, flat_run]
    Rules.flat_run: []
    Rules.flat_step: []
    Rules.floor: []
    Rules.min_rise: []
    Rules.refractory: []
    Rules.share: []
    Rules.sink: []
    find_onsets: [transform, rules, seam, stage, causal=]
  workflow_lib.beats.wabp:
    detect_wabp: [abp_mmhg, settings=, seam=]
    onsets_from_slope: [slope, settings, seam=, causal=]
    pressure_slope: [abp_mmhg]
    slope_sum: [slope, window_s]
  workflow_lib.beats.windows:
    epoch_medians: [per_second]
    heart_rate_bpm: [marks, signal]
    intervals_s: [marks, signal]
    window_medians: [bounds, values, seconds, behind=, ahead=]
    window_sums: [per_second]
  workflow_lib.cli:
    main: [args=, '*kwargs=']
    run: [args=, '*kwargs=']
    track: [args=, '*kwargs=']
  workflow_lib.commands: {}
  workflow_lib.commands.alarm:
    alarm: [record, alarm_type, at_s, method, assignments]
  workflow_lib.commands.explain:
    explain: [out, words, as_json]
    parse_cell: [words]
  workflow_lib.commands.export:
    export_segment: [results, segment_id, noise, level, folder]
  workflow_lib.commands.outcome:
    failure: [out, state, log]
    summary: [out, state, elapsed_s, published]
  workflow_lib.commands.progress:
    Progress: [out, stream]
    Progress.look: [self]
    Progress.show: [self, state, elapsed_s]
    State: [jobs=, to_run=, waiting=, running=, whole=, patients=, patients_done=, size_bytes=]
    State.activity: [self, elapsed_s]
    State.done: []
    State.is_downloading: []
    State.jobs: []
    State.patients: []
    State.patients_done: []
    State.running: []
    State.size_bytes: []
    State.to_run: []
    State.waiting: []
    State.whole: []
  workflow_lib.commands.run:
    run: [words, records, out, assignments, verbose=]
    split_arguments: [words]
  workflow_lib.commands.snakemake_log:
    SnakemakeLog: [path, verbose]
  workflow_lib.commands.track:
    track: [record, out, assignments]
  workflow_lib.commands.track_folder:
    track_folder: [folder, out, assignments, flags, verbose]
  workflow_lib.commands.verify:
    verify: [out, recompute, records, sources]
  workflow_lib.commands.workflow:
    run_workflow: [config, targets, flags, verbose=, once_published=]
  workflow_lib.config: {}
  workflow_lib.config.generate:
    generated: []
  workflow_lib.config.load:
    adapter: []
    flatten: [tree, prefix=]
    load_config: [preset_or_file=, settings=, where=]
    parse_assignments: [assignments]
    variants: [config]
  workflow_lib.config.model:
    Config: [version=, preset=, source=, records=, out=, seed=, shards=, studies=, methods=, sweep=, simulate=,
      archive=, download=, read=, measure=, select=, inject=, artifacts=, ecg_noise=, gate=, kalman=, fusion=, robust=,
      recognition=, alarms=, abnormality=, cardiac_output=, morphogram=, report=, heartbeats=, job_minutes=, workflow=,
      training_folds=, exclude=, hypotension=, plugins=]
    Config.abnormality: []
    Config.alarms: []
    Config.archive: []
    Config.artifacts: []
    Config.cardiac_output: []
    Config.download: []
    Config.ecg_noise: []
    Config.estimate: []
    Config.exclude: []
    Config.fusion: []
    Config.gate: []
    Config.heartbeats: []
    Config.hypotension: []
    Config.inject: []
    Config.job_minutes: []
    Config.kalman: []
    Config.measure: []
    Config.methods: []
    Config.morphogram: []
    Config.out: []
    Config.preset: []
    Config.read: []
    Config.recognition: []
    Config.records: []
    Config.report: []
    Config.robust: []
    Config.seed: []
    Config.select: []
    Config.shards: []
    Config.simulate: []
    Config.source: []
    Config.studies: []
    Config.training_folds: []
    Config.version: []
    Config.workflow: []
    HeartbeatSettings: [model=, retrain=, effort=, annotators=]
    HeartbeatSettings.annotators: []
    HeartbeatSettings.effort: []
    HeartbeatSettings.model: []
    HeartbeatSettings.retrain: []
    RecognitionSettings: [model=, retrain=, effort=, train_without=, probe_s=]
    RecognitionSettings.effort: []
    RecognitionSettings.model: []
    RecognitionSettings.probe_s: []
    RecognitionSettings.retrain: []
    RecognitionSettings.train_without: []
  workflow_lib.config.report:
    ReportSettings: [title=, resamples=, pages_mb=]
    ReportSettings.pages_mb: []
    ReportSettings.resamples: []
    ReportSettings.title: []
  workflow_lib.config.yaml_text:
    parse_yaml: [text, where]
  workflow_lib.core: {}
  workflow_lib.core.amounts:
    counted: [number, noun]
    duration: [seconds]
    size: [size_bytes]
  workflow_lib.core.bounds: {}
  workflow_lib.core.code_hash:
    file_hash: [module]
    imported_packages: [modules=]
    module_hashes: [modules=]
  workflow_lib.core.csv_export:
    append_csv: [path, table]
    write_csv: [path, table]
  workflow_lib.core.errors:
    InputError: []
    NewerFormatError: []
    RunError: []
    is_passing: [error]
  workflow_lib.core.file_set:
    replacing: [folder, names]
  workflow_lib.core.files:
    atomic: [path, durable=]
    digest: [value]
    flush_to_disk: [path]
    read_json: [path]
    sha256_of: [path]
    write_json: [path, value]
    write_text: [path, text]
  workflow_lib.core.jit:
    ContentLocator: [py_func, py_file]
    ContentLocator.from_function: [py_func, py_file]
    ContentLocator.get_source_stamp: [self]
    kernel: [function]
    reduction_kernel: [function]
  workflow_lib.core.lanes:
    LanesType: [args=, '*kwargs=']
    at_least: [lanes, floor]
    lanes_of: [numbers]
    load: [array, first, count]
    lowest: [lanes]
    multiply_add: [lanes, factor, addend]
    root: [lanes]
    store: [array, first, lanes]
    total: [lanes]
    zeros: [count]
  workflow_lib.core.locks:
    kernel_lock: [path]
    locked: [path]
  workflow_lib.core.memory:
    keep_freed_memory: []
  workflow_lib.core.paths:
    user_cache: []
  workflow_lib.core.processes:
    job_environment: []
  workflow_lib.core.rows: {}
  workflow_lib.core.signals:
    CuffReadings: [time_s, sbp_mmhg, mbp_mmhg, dbp_mmhg]
    CuffReadings.between: [self, start_s, stop_s]
    Trace: [name, kind, samples, '*_repeats=']
  workflow_lib.core.sources:
    Measurements: [seconds, sources, wanted=]
    Measurements.of_kind: [self, kind]
    Measurements.wanted: []
    Measurements.within: [self, seconds, names=]
    Source: [name, kind, series]
    best_quality: [sources, kind]
    cuff_sources: [cuff, seconds]
  workflow_lib.core.spool:
    SpooledTable: []
    SpooledTable.append: [self, piece]
    SpooledTable.pieces: [self]
    pieces_of: [table]
  workflow_lib.core.text:
    clean_cell: [cell]
    column_key: [name]
    encoding_of: [head, stated=]
    parse_number: [text, decimal=]
    read_list: [path]
    read_table: [path, required_columns=]
    read_text: [path, max_bytes=, '*any_code_page=']
    some_of: [names, shown=]
    visible: [text]
  workflow_lib.corrupt: {}
  workflow_lib.corrupt.abp:
    apply_artifact: [noise, clean, plan]
    plan_artifact: [noise, settings, duration_s, block_s, duty_percent, rng]
  workflow_lib.corrupt.draws:
    draw_ranges: [settings, names, count, rng]
    draw_seeds: [count, rng]
    keyed_rng: [key=]
  workflow_lib.corrupt.ecg_noise:
    add_noise: [clean, noise_channel, gain, blocks, offset_samples]
    noise_gain: [amplitude_mv, sd_mv, snr_db]
    qrs_amplitude_mv: [ecg, beat_marks, fs_hz]
  workflow_lib.corrupt.models: {}
  workflow_lib.corrupt.models.high_freq:
    corrupt: [clean, plan, out]
    draw: [settings, episodes, rng]
  workflow_lib.corrupt.models.impulse:
    corrupt: [clean, plan, out]
    draw: [settings, episodes, rng]
  workflow_lib.corrupt.models.kaiser:
    low_pass: [cutoff_hz, transition_hz]
  workflow_lib.corrupt.models.levels:
    pressure_range: [clean, start, length]
  workflow_lib.corrupt.models.reduced_pp:
    corrupt: [clean, plan, out]
    draw: [settings, episodes, rng]
  workflow_lib.corrupt.models.sat_max:
    corrupt: [clean, plan, out]
    draw: [settings, episodes, rng]
  workflow_lib.corrupt.models.sat_min:
    corrupt: [clean, plan, out]
    draw: [settings, episodes, rng]
  workflow_lib.corrupt.models.square:
    corrupt: [clean, plan, out]
    draw: [settings, episodes, rng]
  workflow_lib.corrupt.models.stream:
    uniform_at: [seed, index]
  workflow_lib.corrupt.models.tanh_ramp:
    tanh_ramp: [first, step, count]
  workflow_lib.corrupt.noise_record:
    NoiseRecord: [channels, sd_mv]
    noise_sd_mv: [noise, fs_hz]
    prepare_noise: [channels, fs_hz]
    trimmed_mean: [values]
  workflow_lib.corrupt.plan:
    Plan: [start, length, parameters]
    Plan.first: [self, count]
  workflow_lib.corrupt.registry:
    ArtifactModel: [args=, '*kwargs=']
    ArtifactModel.corrupt: [self, clean, plan, out]
    ArtifactModel.draw: [self, settings, episodes, rng]
    artifact_model: [noise]
  workflow_lib.corrupt.schedule:
    noisy_blocks: [duration_s, block_s]
    place_episodes: [blocks, duty_percent, duration_range_s, rng]
  workflow_lib.corrupt.settings:
    ArtifactSettings: [sat_max=, sat_min=, reduced_pp=, square=, high_freq=, impulse=]
    EpisodeSettings: [duration_s=]
    EpisodeSettings.duration_s: []
    HighFrequencySettings: [duration_s=, sd_mmhg=]
    HighFrequencySettings.sd_mmhg: []
    ImpulseSettings: [duration_s=, height_mmhg=, lobe_share=]
    ImpulseSettings.height_mmhg: []
    ImpulseSettings.lobe_share: []
    ReducedPulseSettings: [duration_s=, final_gain=]
    ReducedPulseSettings.duration_s: []
    ReducedPulseSettings.final_gain: []
    SatMaxSettings: [duration_s=, ceiling_mmhg=, rate_per_s=]
    SatMaxSettings.ceiling_mmhg: []
    SatMaxSettings.rate_per_s: []
    SatMinSettings: [duration_s=, undershoot_mmhg=, recovery_ratio=]
    SatMinSettings.duration_s: []
    SatMinSettings.recovery_ratio: []
    SatMinSettings.undershoot_mmhg: []
    SquareSettings: [duration_s=, high_mmhg=, low_mmhg=, hold_s=]
    SquareSettings.high_mmhg: []
    SquareSettings.hold_s: []
    SquareSettings.low_mmhg: []
  workflow_lib.corrupt.synthetic_noise:
    NoiseShape: [sd_mv, power_db, burst_log_sd, burst_s]
    synthetic_noise: [noise, seed]
  workflow_lib.download: {}
  workflow_lib.download.checksums:
    build_index: [sums, index]
    look_up: [index, paths]
  workflow_lib.download.connections:
    Connections: [slots, limit, use_proxies, label]
    Connections.close: [self]
    Connections.count_bytes: [self, arrived_bytes]
    Connections.each: [self, work, items]
    Connections.map: [self, work, items]
  workflow_lib.download.databases:
    Database: [folder, top=, group_chars=, numerics_suffix=, adults_listing=]
    Database.adults_listing: []
    Database.group_chars: []
    Database.listing: []
    Database.numerics_suffix: []
    Database.patient_folder: [self, patient]
    Database.top: []
    is_safe_name: [name]
    is_safe_path: [path]
  workflow_lib.download.fetch:
    fetch_noise_records: [archive, transfer, watch=]
    fetch_patients: [patients, archive, transfer, min_duration_s, read, need_abp, watch=]
    first_qualifying: [store, listed, count, need]
    need_of: [archive, min_duration_s, read, need_abp]
  workflow_lib.download.listing:
    list_patients: [archive, transfer, choose=, watch=]
    read_entries: [listing]
  workflow_lib.download.record:
    Need: [min_duration_s, read, adults_only=, enough_s=, _kinds=]
    Need.adults_only: []
    Need.enough_s: []
    Outcome: [status, reason=, notes=, files=]
    Outcome.reason: []
    fetch_record: [store, base, need, has_numerics=]
    qualifies: [store, base, need]
    stretches: [durations_s, usable, min_duration_s]
  workflow_lib.download.settings:
    ArchiveSettings: [database=, base_url=, patients=, patient_list=, patient_file=, qualifying_patients=, adults_only=,
      hours_per_record=]
    ArchiveSettings.adults_only: []
    ArchiveSettings.base_url: []
    ArchiveSettings.database: []
    ArchiveSettings.hours_per_record: []
    ArchiveSettings.patient_file: []
    ArchiveSettings.patient_list: []
    ArchiveSettings.patients: []
    ArchiveSettings.qualifying_patients: []
    TransferSettings: [cache=, connections=, timeout_s=, retries=, backoff_s=, offline=, bucket_url=]
    TransferSettings.backoff_s: []
    TransferSettings.bucket_url: []
    TransferSettings.cache: []
    TransferSettings.cache_folder: []
    TransferSettings.connections: []
    TransferSettings.offline: []
    TransferSettings.retries: []
    TransferSettings.timeout_s: []
  workflow_lib.download.source:
    Source: [url, folder=]
    Source.folder: []
    Source.is_loopback: []
    Source.key: []
    parse_source: [base_url]
  workflow_lib.download.store:
    Store: [source, database, settings, cache, watch=]
    Store.forget: [self, path]
    Store.get: [self, path]
    Store.get_if_possible: [self, path]
    Store.get_many: [self, wanted]
    Store.origin: [self, path]
    Stored: [path, origin, sha256, size_bytes]
    Unavailable: [reason, absent=]
    Unavailable.absent: []
    open_store: [base_url, database, settings, watch=]
  workflow_lib.download.transfer:
    Cancelled: []
    Refused: []
    Transfer: [session, url, partial, sha256, settings, cancel, on_bytes, _failures=, _furthest_bytes=, _wrong_copies=,
      ever_answered=, _is_anonymous=]
    Transfer.ever_answered: []
    Transfer.run: [self]
    retry_after_s: [value, now]
  workflow_lib.download.view:
    make_view: [home, files]
  workflow_lib.download.watch:
    Watch: [report=]
    Watch.count: [self, patients=, size_bytes=]
  workflow_lib.estimate: {}
  workflow_lib.estimate.channels:
    Reading: [source, variable, values, sqi]
    Reading.passes: [self, min_sqi]
    Reading.source: []
    Reading.sqi: []
    Reading.values: []
    Reading.variable: []
    ecg_readings: [measurements, best, series=]
    pick: [sources, series, best=]
    readings: [measurements, best_lead]
  workflow_lib.estimate.explanations:
    Bounded: [values, low, high, trusted]
    Bounded.high: []
    Bounded.low: []
    Bounded.span: [self, seconds, others, margin_mmhg]
    Bounded.trusted: []
    Bounded.values: []
    Bounded.withhold: [self, seconds]
    follow_arrests: [pressures, hints, memory=]
    span_open_explanations: [pressures, seen, hints, memory=]
  workflow_lib.estimate.fe:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.fuse:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.fusion:
    Channel: [values, sqi, trust=, valid_s=]
    Channel.sqi: []
    Channel.trust: []
    Channel.valid_s: []
    Channel.values: []
    fuse: [channels, settings=, memory=]
    fusion_weight: [innovation, sqi, trust, min_innovation]
  workflow_lib.estimate.gaps:
    unseen_variance: [seen, retrospective, memory=]
    worth_giving: [seen, retrospective, memory=]
  workflow_lib.estimate.heart_rate:
    Rate: [bpm, below, above, sure, trusted]
    Rate.above: []
    Rate.below: []
    Rate.bpm: []
    Rate.sure: []
    Rate.trusted: []
    Rate.variance: []
    observed_events: [measurements, settings]
    observed_rate: [measurements, settings]
    rate_in_events: [rate, events]
    reported_rate: [rate, filtered]
  workflow_lib.estimate.hold:
    hold: [values, usable]
    sample_and_hold: [reading, min_sqi, memory=]
  workflow_lib.estimate.joint:
    Dynamics: [level_per_s=, swing=, swing_s=, partial=, outlier=, jump=, together=, prior_s=, memory_s=, own_share=,
      noise=, drift_up_to_mmhg=]
    Dynamics.drift_up_to_mmhg: []
    Dynamics.jump: []
    Dynamics.level_per_s: []
    Dynamics.memory_s: []
    Dynamics.noise: []
    Dynamics.outlier: []
    Dynamics.own_share: []
    Dynamics.partial: []
    Dynamics.prior_s: []
    Dynamics.swing: []
    Dynamics.swing_s: []
    Dynamics.together: []
    run_filter: [seen, rows, dynamics, keep, memory=]
    run_smoother: [rows, moments, covariances, updates, swing_s]
  workflow_lib.estimate.kalman:
    kalman_filter: [values, sqi, min_sqi=, settings=, memory=]
    measurement_variance: [sqi, r0]
  workflow_lib.estimate.kf:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.kf_nosqi:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.lt:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.observations:
    Hints: [restored, doubts, readings, arrest, no_pulse, moved]
    Hints.arrest: []
    Hints.doubts: []
    Hints.moved: []
    Hints.no_pulse: []
    Hints.readings: []
    Hints.restored: []
    Observations: [values, shares, variances, trusted]
    Observations.shares: []
    Observations.trusted: []
    Observations.values: []
    Observations.variances: []
    observe: [measurements, settings]
    observe_with_hints: [measurements, settings, memory=]
  workflow_lib.estimate.registry:
    Method: [module, sections=, ecg_only=, needs_evidence=, _is_retrospective=]
    Method.ecg_only: []
    Method.load: [self]
    Method.needs_evidence: []
    Method.sections: []
  workflow_lib.estimate.result:
    Estimate: [source, variable, values, trusted, low=, high=]
    Estimate.high: []
    Estimate.low: []
  workflow_lib.estimate.robust:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.settings:
    EstimateSettings: [gate=, kalman=, fusion=, robust=]
    EstimateSettings.fusion: []
    EstimateSettings.gate: []
    EstimateSettings.kalman: []
    EstimateSettings.robust: []
    FusionSettings: [ecg_trust=, abp_trust=, cuff_trust=, cuff_valid_s=, min_innovation=, stuck_after_s=, ecg_leads=]
    FusionSettings.abp_trust: []
    FusionSettings.cuff_trust: []
    FusionSettings.cuff_valid_s: []
    FusionSettings.ecg_leads: []
    FusionSettings.ecg_trust: []
    FusionSettings.min_innovation: []
    FusionSettings.stuck_after_s: []
    GateSettings: [min_sqi=]
    GateSettings.min_sqi: []
    KalmanSettings: [q=, r0=, update=]
    KalmanSettings.q: []
    KalmanSettings.r0: []
    KalmanSettings.update: []
  workflow_lib.estimate.sh:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.shm:
    estimate: [measurements, settings, memory=]
  workflow_lib.estimate.smooth:
    estimate: [measurements, settings]
  workflow_lib.estimate.tracker:
    track: [measurements, settings, retrospective, memory=]
  workflow_lib.estimate.transducer:
    suspected_offsets: [pressures, known, signs, memory=]
  workflow_lib.heart: {}
  workflow_lib.heart.beats:
    Heartbeats: [channels, moments, decoded, horizons]
    Heartbeats.confidence: []
    Heartbeats.names: []
    Heartbeats.rate_series: [self, caution=]
    Heartbeats.rows: []
    Heartbeats.seen: []
    Heartbeats.states: []
    Heartbeats.times_s: []
    decide: [witnesses, model, seam=]
    find_heartbeats: [traces, model=]
  workflow_lib.heart.complexes:
    Complexes: [like_usual, like_last, size, width_s, usual_width_s, usual_interval_s]
    Complexes.like_last: []
    Complexes.like_usual: []
    Complexes.size: []
    Complexes.usual_interval_s: []
    Complexes.usual_width_s: []
    Complexes.width_s: []
    compare_complexes: [lead, at, confidence, seam=]
  workflow_lib.heart.context:
    compare: [at, sizes, log_odds, rows, views, hidden, state, stop]
    contrast: [value, other]
    fresh_memory: []
  workflow_lib.heart.decoder:
    Decoded: [chosen, seen_s, confidence]
    Decoded.chosen: []
    Decoded.confidence: []
    Decoded.seen_s: []
    Rhythm: [in_step=, out_of_step=, tolerance=, hurried=, restart=, each_beat=]
    Rhythm.each_beat: []
    Rhythm.hurried: []
    Rhythm.in_step: []
    Rhythm.out_of_step: []
    Rhythm.restart: []
    Rhythm.tolerance: []
    decode: [at, log_odds, horizons, seam=, rhythm=, shortest=]
  workflow_lib.heart.delays:
    Aligned: [witness, at, delay, lock]
    Aligned.at: []
    Aligned.delay: []
    Aligned.lock: []
    Aligned.witness: []
    align: [witnesses, seam=]
  workflow_lib.heart.drain:
    drained_seconds: [line, witness, other_pulses, seam=]
  workflow_lib.heart.event_names:
    Events: [codes, drained]
    Events.arrest: []
    Events.codes: []
    Events.drained: []
    Events.from_series: [series, seconds]
    Events.series: []
  workflow_lib.heart.events:
    find_events: [traces, heartbeats, seam=, model=, cache=]
    sure_pulses: [witness]
  workflow_lib.heart.layers:
    layer: [inputs, weights, floor]
  workflow_lib.heart.model:
    HeartModel: [ecg_shape, pulse_shape, ecg_context, pulse_context, joint]
    HeartModel.ecg_context: []
    HeartModel.ecg_shape: []
    HeartModel.joint: []
    HeartModel.pulse_context: []
    HeartModel.pulse_shape: []
    chance: [log_odds]
    judge: [network, features]
    load_heart_model: [path=]
    model_to_dict: [model, training]
  workflow_lib.heart.peaks:
    Lens: [wave, gain, either_sign]
    Lens.either_sign: []
    Lens.gain: []
    Lens.wave: []
    Peaks: [at, heights, views, activity]
    Peaks.activity: []
    Peaks.at: []
    Peaks.heights: []
    Peaks.views: []
    find_peaks: [trace]
  workflow_lib.heart.rate:
    Caution: [jitter=, least_places=, places_per_doubt=, pulse_doubt=, widening=, trusted_doubt=, trusted_cover=,
      trusted_bpm=]
    Caution.jitter: []
    Caution.least_places: []
    Caution.places_per_doubt: []
    Caution.pulse_doubt: []
    Caution.trusted_bpm: []
    Caution.trusted_cover: []
    Caution.trusted_doubt: []
    Caution.widening: []
    rates: [at, decoded, by_pulse, horizons, legible, caution]
  workflow_lib.heart.training: {}
  workflow_lib.heart.training.examples:
    Channel: [trace, marks_s, unsure_s=]
    Channel.marks_s: []
    Channel.trace: []
    Channel.unsure_s: []
    Example: [channels, beats_s]
    Example.beats_s: []
    Example.channels: []
    annotated: [traces, beats_s]
    distance_s: [times_s, others_s]
    highest_near: [at_s, heights, times_s, within_s]
    invented: [rng]
    varied: [record, rng]
  workflow_lib.heart.training.faults:
    dead_channel: [length, size, is_ecg, rng]
    spoil: [clean, is_ecg, severity, rng]
  workflow_lib.heart.training.fit:
    fit: [features, answers, widths, updates, rng, jitter=]
  workflow_lib.heart.training.rhythms:
    Beats: [times_s, focus, blocked_s, fibrillation_s=, fibrillating_atria=]
    Beats.blocked_s: []
    Beats.fibrillating_atria: []
    Beats.fibrillation_s: []
    Beats.focus: []
    Beats.times_s: []
    draw_beats: [seconds, rng]
    spread: [rng, low, high]
  workflow_lib.heart.training.train:
    train_heart_model: [records, effort, rng]
  workflow_lib.heart.training.waves:
    draw_lead: [beats, seconds, paced, rng]
    draw_pulses: [beats, seconds, kind, rng]
    pacing: [times_s, seconds, rng]
    sway: [length, period, rng]
  workflow_lib.measure: {}
  workflow_lib.measure.analysis:
    Analysis: [leads, lines, pleths, other_pulses=]
    Analysis.other_pulses: []
    Analysis.sources: []
    Lead: [trace, df, lt, source]
    Line: [pulses, wsqi, psi, source]
    Pulses: [trace, slope, onsets, episodes, abnormal, series]
    analyse: [traces, settings=, seam=, cache=]
    analyse_leads: [traces, settings, seam=]
    find_pulses: [trace, settings, seam=]
    rate_pulses: [pulses, leads, settings, seam=]
    with_pulses: [leads, lines, traces]
  workflow_lib.measure.chunks:
    Chunk: [origin_s, kept, analysis, seam]
    Chunk.times_s: [self, marks]
    analyse_chunks: [recording, start_s, stop_s, settings, kinds=, chunk_s=]
  workflow_lib.measure.settings:
    MeasureSettings: [wabp=, lt=, df=, wsqi=, jsqi=, ecg_sqi=, causal=]
    MeasureSettings.causal: []
    MeasureSettings.df: []
    MeasureSettings.ecg_sqi: []
    MeasureSettings.jsqi: []
    MeasureSettings.lt: []
    MeasureSettings.wabp: []
    MeasureSettings.wsqi: []
  workflow_lib.pipeline: {}
  workflow_lib.pipeline.bridge:
    Bridge: [settings, workflow, checkpoints]
    Bridge.environment: []
    Bridge.inputs: [self, rule]
    Bridge.memory_mb: [self, rule]
    Bridge.planned_from: [self, pattern]
    Bridge.runtime_min: [self, rule]
    Bridge.setting: [self, name]
    Bridge.target: [self, name]
    Bridge.upstream: [self, pattern]
    Bridge.workdir: []
  workflow_lib.pipeline.cohort:
    Record: [name, patient, path, origin, files=, status=, reason=, labels=, watch=, annotations=]
    Record.content: []
    Record.reason: []
    Record.status: []
    attach_labels: [records, tables]
    catalogued: [entry, sha256, out]
    local_noise: [folder, names, fingerprints]
    local_record: [name, patient, files, fingerprints]
    local_records: [config, out, fingerprints]
    read_label_tables: [config]
    reading: [config, records]
    shard_of: [patient, shards]
  workflow_lib.pipeline.costs:
    Cost: [start_s, per_hour_s, peak_mb]
    Cost.peak_mb: []
    Cost.per_hour_s: []
    Cost.start_s: []
    cpu_s: [rule, hours]
    memory_mb: [rule, attempt]
    runtime_min: [rule, hours, attempt]
  workflow_lib.pipeline.download_forecast:
    describe_download: [config, pending]
  workflow_lib.pipeline.final_jobs:
    final_jobs: [config, jobs, records, facts, for_sweeps=]
  workflow_lib.pipeline.forecast:
    Forecaster: [config, workspace]
    Forecaster.catalog: [self, job]
    Forecaster.exact: []
    Forecaster.manifest: [self, select]
    Forecaster.patients: [self, listing]
    Pending: [job, reason, cpu_s]
    describe: [forecaster]
    forecast: [forecaster]
    what_changed: [pending]
  workflow_lib.pipeline.grouping:
    group_patients: [hours, rule, config]
  workflow_lib.pipeline.heart_jobs:
    annotated: [records]
    heart_model_job: [config]
    reference_beats_job: [shard, records, hours, models]
    train_heart_job: [config, records, noises=]
  workflow_lib.pipeline.job:
    Job: [rule, name, params, inputs=, modules=, context=, hours=]
    Job.folder: []
    Job.hours: []
    Job.key: []
    Job.label: []
    Job.modules: []
    Job.receipt: []
    Job.recipe: []
    Job.upstream: [self]
    stored_model_job: [rule, setting, chosen, shipped_in]
  workflow_lib.pipeline.lock:
    claim: [out]
  workflow_lib.pipeline.planner:
    Plan: [jobs=, targets=, waiting_for=, _batches=]
    Plan.add: [self, target, jobs]
    Plan.last_jobs: [self, target]
    Plan.needed_by: [self, target]
    Plan.waiting_for: []
    Planner: [config, workspace]
    Planner.catalog: [self, job]
    Planner.catalogued: [self, entries, sources]
    Planner.check_inputs: [self]
    Planner.hours: [self, records]
    Planner.manifest: [self, select]
    Planner.patients: [self, listing]
    Planner.plan: [self]
    Planner.result: [self, checkpoint, name]
    Waiting: []
    planner_for: [config, out]
  workflow_lib.pipeline.shard:
    Shard: [name, config, records=, segments=]
    Shard.measure_params: []
    Shard.on_records: [self, rule, records, params, hours, '*rest=']
    Shard.on_segments: [self, rule, suffix, params, '*rest=']
    Shard.on_waveforms: [self, rule, suffix, params, '*rest=']
  workflow_lib.pipeline.source_jobs:
    fetch_jobs: [config, patients]
    fetch_noise_job: [config]
    hours_per_patient: [config]
    listing_job: [config]
    simulate_jobs: [config]
  workflow_lib.pipeline.stress_jobs:
    Shared: [noise_jobs, model, variants, simulated, heart_model=, _methods=, _artifacts=]
    Shared.heart_model: []
    Shared.models: []
    StressJobs: [shard, shared]
    StressJobs.inject: [self, artifact, duties, suffix]
    StressJobs.readings: [self]
    StressJobs.references: [self, config]
    StressJobs.scores: [self]
    StressJobs.yardsticks: [self]
    conditions: [config, noises]
    without: [settings, section, key]
  workflow_lib.pipeline.study_jobs:
    abnormality_job: [shard, records, hours]
    alarms_job: [shard, records, heart_model=]
    gallery_job: [config, segment, record]
    model_job: [config]
    morphogram_jobs: [shard, records]
    noise_job: [config, name, record]
    recognition_jobs: [shard, stress, shared]
    train_job: [config, records, segments]
    true_changes_job: [config, model, heart_model=]
  workflow_lib.pipeline.track_jobs:
    track_job: [config, record, hours, models]
  workflow_lib.pipeline.workspace:
    Workspace: [out]
    Workspace.announce: [self, jobs, whole]
    Workspace.check_format: [self]
    Workspace.fault: [self, job]
    Workspace.look_again: [self]
    Workspace.prepare: [self, jobs]
    Workspace.previous: [self, job]
    Workspace.receipt: [self, job]
  workflow_lib.provenance: {}
  workflow_lib.provenance.crate:
    write_crate: [results, target, with_work]
  workflow_lib.provenance.crate_check:
    check_crate: [root]
    is_crate: [path]
    opened_crate: [path]
    write_manifest: [folder]
  workflow_lib.provenance.results:
    Results: [out, records=]
    Results.fault: [self, name, sha256]
    Results.jobs: [self, rule]
    Results.locate: [self, name]
    Results.provenance: []
    Results.recipe: [self, job]
    Results.records: []
    Results.relocated: [self, recipe]
    is_source: [name]
  workflow_lib.provenance.trace:
    table_names: [database]
    trace: [database, out, table, cell]
  workflow_lib.provenance.verify:
    Fault: [state, name]
    Fault.is_missing_source: []
    Fault.name: []
    Fault.state: []
    file_faults: [results, sources]
    find_faults: [results, sources]
    recompute_faults: [results, job]
    recorded_files: [results, sources]
    sample_jobs: [results, count]
  workflow_lib.quality: {}
  workflow_lib.quality.ecg_sqi:
    agreement: [marks, others, seconds, match_s]
    combine: [bsqi, isqi, ksqi, ssqi, penalty]
    ecg_sqi: [ecg_mv, df, lt, other_leads_df, settings=]
    kurtosis: [ecg_mv]
    spectral_ratio: [ecg_mv, seconds]
  workflow_lib.quality.fuzzy:
    amplitude_too_large: [systolic_above_base_mmhg]
    amplitude_too_small: [diastolic_mmhg]
    blocked_transducer: [pulse_ratio, diastolic_ratio, interval_ratio]
    delay_matches: [ratio_to_base]
    diastolic_up: [ratio_to_base]
    premature: [interval_ratio]
    pulse_pressure_down: [ratio_to_base]
    rises_too_long: [longest_rise_s]
    s_curve: [x, a, b]
    slope_too_steep: [ratio_to_base]
    stays_high_too_long: [longest_high_s]
    z_curve: [x, a, b]
  workflow_lib.quality.jsqi:
    jsqi: [flags]
    jsqi_flags: [beats, settings=]
  workflow_lib.quality.morphogram:
    Findings: [artifact, area, saturation, overdamping, ecg_ratio, abp_ratios, leads]
    Findings.abp_ratios: []
    Findings.area: []
    Findings.artifact: []
    Findings.ecg_ratio: []
    Findings.leads: []
    Findings.overdamping: []
    Findings.saturation: []
    MorphogramVerdict: [artifact, area, saturation, overdamping, ecg_ratio, abp_ratios, reason]
    Thresholds: [args=, '*kwargs=']
    Thresholds.abp_ratio: []
    Thresholds.damped_range_mmhg: []
    Thresholds.damped_samples: []
    Thresholds.ecg_ratio: []
    Thresholds.saturation_samples: []
    Thresholds.window_s: []
    area_ratio: [x_ranges, y_ranges]
    judge_morphogram: [traces, at_s, thresholds]
    judge_windows: [abp_mmhg, lead_ranges, thresholds]
    second_ranges: [windows]
    stays_within: [windows, length, spread]
  workflow_lib.quality.settings:
    EcgSqiSettings: [match_s=, min_kurtosis=, spectral_ratio=, kurtosis_penalty=, reading=]
    EcgSqiSettings.kurtosis_penalty: []
    EcgSqiSettings.match_s: []
    EcgSqiSettings.min_kurtosis: []
    EcgSqiSettings.reading: []
    EcgSqiSettings.spectral_ratio: []
    JsqiSettings: [max_systolic_mmhg=, min_diastolic_mmhg=, mean_mmhg=, rate_bpm=, min_pulse_mmhg=, max_fall_mmhg_per_s=,
      systolic_jump_mmhg=, diastolic_jump_mmhg=, period_jump_s=]
    JsqiSettings.diastolic_jump_mmhg: []
    JsqiSettings.max_fall_mmhg_per_s: []
    JsqiSettings.max_systolic_mmhg: []
    JsqiSettings.mean_mmhg: []
    JsqiSettings.min_diastolic_mmhg: []
    JsqiSettings.min_pulse_mmhg: []
    JsqiSettings.period_jump_s: []
    JsqiSettings.rate_bpm: []
    JsqiSettings.systolic_jump_mmhg: []
    WsqiSettings: [learning_s=, relearn_after_s=, high_share=, min_ecg_sqi=, jsqi_penalty=]
    WsqiSettings.high_share: []
    WsqiSettings.jsqi_penalty: []
    WsqiSettings.learning_s: []
    WsqiSettings.min_ecg_sqi: []
    WsqiSettings.relearn_after_s: []
  workflow_lib.quality.wsqi:
    Episodes: [bounds, features, ends_in_pulse, plausible]
    Episodes.bounds: []
    Episodes.ends_in_pulse: []
    Episodes.features: []
    Episodes.plausible: []
    QrsContext: [marks, lead_starts, lead_by_second]
    QrsContext.lead_by_second: []
    QrsContext.lead_starts: []
    QrsContext.marks: []
    longest_run_above: [wave, level]
    waveform_score: [sbp, dbp, rise, fall, period, rise_s, high_s, base]
    wsqi: [abp_mmhg, episodes, ecg, settings, seam]
  workflow_lib.recognition: {}
  workflow_lib.recognition.blind:
    blind_model_path: [artifact]
  workflow_lib.recognition.classes: {}
  workflow_lib.recognition.contour:
    measure_contours: [abp, extremes]
    see_contour: [now, before, period_s, state, features]
    squash: [value]
  workflow_lib.recognition.cut:
    Cut: [bounds, known_s, moments, pressures, as_published]
    Cut.as_published: []
    Cut.bounds: []
    Cut.known_s: []
    Cut.moments: []
    Cut.pressures: []
    cut_at_heartbeats: [pulses, published, heartbeats]
  workflow_lib.recognition.evidence:
    Findings: [sources, heartbeats, lines]
    Findings.beat_pressures: [self]
    Recognised: [outputs, wave, episodes, impossible, classes]
    Recognised.classes: []
    Recognised.episodes: []
    Recognised.impossible: []
    Recognised.outputs: []
    Recognised.wave: []
    Salvaged: [cut, verdicts, series]
    Salvaged.cut: []
    Salvaged.series: []
    Salvaged.verdicts: []
    examine: [analysis, model, heart_model=, seam=, cache=, also_without_pleth=, rate_alone=]
    recognise: [pulses, model, seam=]
    salvage_line: [pulses, recognised, heartbeats, events, frozen=]
  workflow_lib.recognition.features:
    advance_features: [wave, beats, seconds, state, stop]
    beat_seconds: [bounds]
    beat_shapes: [slope, bounds]
    beat_table: [pulses]
    excess_unit_mmhg: [wave]
    wave_statistics: [abp]
  workflow_lib.recognition.fit:
    Examples: [features, classes, intact, excess=, moved=]
    Examples.classes: []
    Examples.excess: []
    Examples.features: []
    Examples.intact: []
    Examples.moved: []
    fit: [examples, updates, rng]
    initial_model: [rng]
  workflow_lib.recognition.labels:
    altered_seconds: [wave, clean, span_s]
    artifact_seconds: [plan, noise, seconds]
    extremes: [wave]
  workflow_lib.recognition.model:
    Model: [dense, gates, recurrent, output]
    Model.dense: []
    Model.gates: []
    Model.output: []
    Model.recurrent: []
    load_model: [path=]
    model_from_dict: [stored, origin=]
    model_to_dict: [model, training]
  workflow_lib.recognition.network:
    advance_network: [features, model, state]
  workflow_lib.recognition.odd_waves:
    perhaps_moved: [wave, rng]
    perhaps_odd: [wave, rng]
  workflow_lib.recognition.other_faults:
    lay_other_fault: [wave, start_s, rng]
  workflow_lib.recognition.readings:
    possible_readings: [wave, classes, pulsing, others_pulsing, alarming]
  workflow_lib.recognition.restore:
    restored_medians: [outputs, unit_mmhg, cut, beat_seconds, wanted]
  workflow_lib.recognition.salvage:
    beat_verdicts: [outputs, impossible, cut, beat_seconds, standing]
    impossible_seconds: [wave]
    median_of_first: [values, size]
    moved_signs: [outputs]
    name_seconds: [outputs, wave, impossible]
    salvaged_medians: [outputs, wave, impossible, cut, beat_seconds, verdicts, episodes]
    standing_peaks: [abp, bounds, pressures, is_pulse]
    stuck_beats: [abp, cut]
  workflow_lib.recognition.settings:
    RobustSettings: [drift_scale=, min_clean_share=, cuff_sd_mmhg=, without=]
    RobustSettings.cuff_sd_mmhg: []
    RobustSettings.drift_scale: []
    RobustSettings.min_clean_share: []
    RobustSettings.without: []
  workflow_lib.recognition.spoil:
    spoil: [clean, kinds, rng]
  workflow_lib.recognition.train:
    train_model: [seed, real_segments=, '*effort=', '*without=']
  workflow_lib.recognition.waves:
    as_loop: [abp]
    log_uniform: [rng, low, high]
    record: [wave, rng]
    simulated_wave: [seconds, rng]
    varied_wave: [loop, seconds, rng]
  workflow_lib.records: {}
  workflow_lib.records.acq:
    open_acq: [path, settings]
  workflow_lib.records.arrays: {}
  workflow_lib.records.arrays.hdf5:
    open_hdf5: [path, settings]
  workflow_lib.records.arrays.matlab:
    open_matlab: [path, settings]
  workflow_lib.records.arrays.npy:
    open_numpy: [path, settings]
  workflow_lib.records.arrays.source:
    variables_source: [path, variables, settings]
  workflow_lib.records.arrays.stretches:
    indexed_source: [path, variables, _settings=]
  workflow_lib.records.arrays.variables:
    Variables: [origin]
    Variables.about: [self, where, keys]
    Variables.add: [self, where, value]
    Variables.numbers: [self, where, keys, count=]
    Variables.texts: [self, where, keys, count]
    Vector: [origin, array, length, before=, after=, field=, scale=, offset=, invalid=]
    Vector.after: []
    Vector.before: []
    Vector.field: []
    Vector.invalid: []
    Vector.offset: []
    Vector.scale: []
    as_texts: [values]
    vectors_of: [origin, array]
  workflow_lib.records.arterial:
    is_arterial: [systolic, mean, diastolic]
    pulse_mmhg: [signal, scale, offset=]
  workflow_lib.records.assign:
    Assigned: [name, kind, scale, signal, offset=]
    Assigned.offset: []
    assign: [source, settings]
  workflow_lib.records.channels:
    channel_kind: [name, units=, settings=]
    chosen_names: [settings]
    is_channel: [label, settings]
    is_units: [text]
    is_unnamed: [label]
    kind_by_name: [name]
    may_be_arterial: [name, units]
    may_pulse: [name, units]
    name_from_file: [stem]
    same_name: [one, other]
    scale_to_standard: [kind, units, settings]
    split_units: [label]
    stated_units: [kind, units, settings]
    units_key: [units]
  workflow_lib.records.clock:
    Stamp: [day, time_s, zone_s, has_hours, elapsed, day_first]
    Stamp.day: []
    Stamp.day_first: []
    Stamp.elapsed: []
    Stamp.has_hours: []
    Stamp.time_s: []
    Stamp.zone_s: []
    WallClock: [day, time_s, zone_s=]
    WallClock.from_days: [days]
    WallClock.from_stamp: [stamp, '*day_first=']
    WallClock.from_unix: [unix_s, zone_s=]
    WallClock.later: [self, seconds]
    WallClock.local_ms: []
    WallClock.seconds_until: [self, other]
    WallClock.texts: [self, time_s]
    WallClock.zone_s: []
    WallClock.zone_text: []
    parse_clock: [text]
    parse_stamp: [text, '*of_day=']
    possible_dates: [text]
    seconds_at: [when, start, duration_s]
  workflow_lib.records.cuff:
    cuff_from_numerics_table: [path, header]
    cuff_from_signals: [signals, offset_s=]
    cuff_part: [label]
    seconds_between: [first, second]
  workflow_lib.records.discover:
    FoundRecord: [name, patient, path, files]
    find_records: [folder, settings=]
    is_file: [path]
    main_file: [path]
    numerics_file: [header_path]
    record_files: [path]
    survey: [folder, settings]
  workflow_lib.records.edf:
    open_edf: [path, settings=]
  workflow_lib.records.hum:
    remove_hum: [ecg_mv, native_fs_hz]
  workflow_lib.records.limits:
    check_channel_count: [source, count]
    check_duration: [source, duration_s]
    check_loaded: [path, loaded_bytes, cure]
    check_rate: [source, fs_hz]
    check_unpacked: [path, unpacked_bytes]
  workflow_lib.records.open:
    open_record: [path, settings=]
  workflow_lib.records.pace:
    inhuman_rate_bpm: [signals, end_s]
    is_squeezed: [signal, share, others]
  workflow_lib.records.packings:
    Packing: [bits, samples, size_bytes, decode]
    invalid_value: [storage_format]
  workflow_lib.records.recording:
    Channel: [name, kind, fs_hz]
    Recording: [source, settings=]
    Recording.cuff: []
    Recording.describe_channels: [self]
    Recording.inhuman_rate_bpm: [self]
    Recording.notes: []
    Recording.read: [self, start_s, stop_s, kinds=]
    Recording.read_native: [self, name]
    Recording.spans: [self, kind]
    Recording.until: [self, end_s]
    array_source: [signals, fs_hz, units, cuff, name]
    recording_from_arrays: [signals, fs_hz, settings=, units=, cuff=, name=]
  workflow_lib.records.registry:
    Format: [name, suffixes, opener]
    Format.load: [self]
    Format.name: []
    Format.opener: []
    Format.suffixes: []
    stem_of: [path]
    suffix_of: [path]
  workflow_lib.records.resample:
    resample: [fetch, fs_hz, start, stop]
  workflow_lib.records.runs:
    Run: [start, stored_at, length]
    Run.length: []
    Run.start: []
    Run.stored_at: []
    RunSamples: [values, runs, invalid=]
    RunSamples.fill: [self, out, start]
    RunSamples.ranges: [self]
    Sliceable: [args=, '*kwargs=']
    Tape: []
    Tape.append: [self, values]
  workflow_lib.records.settings:
    ReadSettings: [abp=, ecg=, pleth=, abp_units=, ecg_units=, fs_hz=, time_column=, time_units=, decimal=, patient_from=,
      abp_scale=, abp_offset=, ecg_scale=, encoding=, start=]
    ReadSettings.abp: []
    ReadSettings.abp_offset: []
    ReadSettings.abp_scale: []
    ReadSettings.abp_units: []
    ReadSettings.decimal: []
    ReadSettings.ecg: []
    ReadSettings.ecg_scale: []
    ReadSettings.ecg_units: []
    ReadSettings.encoding: []
    ReadSettings.fs_hz: []
    ReadSettings.patient_from: []
    ReadSettings.pleth: []
    ReadSettings.start: []
    ReadSettings.time_column: []
    ReadSettings.time_units: []
  workflow_lib.records.signal_file:
    BlockCache: [notes]
    BlockCache.get: [self, file, block]
    Piece: [start, stop, file, index, first_frame, baseline, scale, invalid]
    Piece.baseline: []
    Piece.file: []
    Piece.first_frame: []
    Piece.index: []
    Piece.invalid: []
    Piece.scale: []
    Piece.start: []
    Piece.stop: []
    SignalFile: [path, storage_format, offset, counts, initial=]
    SignalFile.read_block: [self, block]
    StoredSamples: [cache, pieces=]
    StoredSamples.fill: [self, out, start]
    StoredSamples.ranges: [self]
  workflow_lib.records.source:
    ArraySamples: [values]
    ArraySamples.fill: [self, out, start]
    ArraySamples.ranges: [self]
    Samples: [args=, '*kwargs=']
    Samples.fill: [self, out, start]
    Samples.ranges: [self]
    Signal: [name, units, fs_hz, samples, '*_role=']
    Source: [name, origin, duration_s, signals, comments=, notes=, load_cuff=, start=, '*_load_thermodilutions=',
      '*_origin_s=']
    Source.comments: []
    Source.load_cuff: []
    Source.start: []
    merged: [ranges]
  workflow_lib.records.tables: {}
  workflow_lib.records.tables.cells:
    Clock: []
    Clock.seconds: [self, cell]
    decimal_mark: [cells]
    is_clock: [cell]
    is_missing: [cell]
    is_number: [cell, marks=]
    split_line: [line, delimiter]
    to_value: [cell, decimal]
    whole_rows: [lines, delimiter]
  workflow_lib.records.tables.excel:
    open_excel: [path, settings]
  workflow_lib.records.tables.frame:
    frame_source: [frame, fs_hz, settings, origin]
    pieces_source: [pieces, stated_hz, settings, name, origin]
    rate_among: [attributes]
  workflow_lib.records.tables.grid:
    Grid: [samples_per_unit, longest_step, even, ranges, shift=]
    Grid.shift: []
    Spacing: [step, relative_error, longest]
    TableSamples: [spool, grid, index]
    TableSamples.fill: [self, out, start]
    TableSamples.ranges: [self]
    make_grid: [spool, samples_per_unit, longest_step, fs_hz, shift=]
    measure_spacing: [spool]
    roundest: [value, relative_error]
  workflow_lib.records.tables.header:
    Header: [score, delimiter, labels, units, line, first_line]
    cells_of: [line, delimiter]
    find_header: [lines, settings]
  workflow_lib.records.tables.layout:
    Column: [index, name, units, decimal, strict]
    Layout: [delimiter, labels, first_line, time, columns, stated_fs_hz, titles, double_spaced, later_times=, timing=,
      sparse_time=, notes=]
    Layout.later_times: []
    Layout.notes: []
    Layout.parsed: []
    Layout.sparse_time: []
    Layout.timing: []
    read_layout: [path, settings, stream=]
  workflow_lib.records.tables.lines:
    is_text: [path]
    is_unicode: [path]
    looks_like_samples: [path]
    read_lines: [path, encoding=]
  workflow_lib.records.tables.packets:
    measure_packets: [spool]
    space_evenly: [spool, step, tolerance=]
  workflow_lib.records.tables.parquet:
    open_parquet: [path, settings]
  workflow_lib.records.tables.preamble:
    bare: [line]
    block_settings: [titles]
    counts_from_midnight: [titles]
    keyed: [line]
    mentioned_rate: [titles]
    stated_channels: [lines]
    stated_rate: [titles, time_units=]
    stated_start: [titles]
  workflow_lib.records.tables.rate:
    clock_of: [time, units]
    guess_units: [origin, spacing, first, stated_hz, values]
    sampling_rate: [origin, spacing, unit_s, stated_hz]
  workflow_lib.records.tables.rows:
    RowParser: [path, layout, notes, lines=]
  workflow_lib.records.tables.source:
    open_table: [path, settings]
    table_source: [path, settings, tables=]
  workflow_lib.records.tables.spool:
    Block: [offset_bytes, rows, first_time, last_time]
    Block.first_time: []
    Block.last_time: []
    Block.offset_bytes: []
    Block.rows: []
    Spool: []
    Spool.append: [self, times, values]
    Spool.column: [self, block, index]
    Spool.overlapping_times: [self]
    Spool.retime: [self, index, times]
    Spool.times: [self, block]
  workflow_lib.records.tables.timed:
    TimedColumns: [origin, columns, time_units, start=, '*row_word=', '*sparse_time=']
    TimedColumns.add: [self, numbers, times, values]
    TimedColumns.first_s: []
    TimedColumns.settle: [self, settings, stated_hz, notes]
    TimedColumns.signals: [self, offset_s]
    joined: [groups, settings, stated_hz, notes]
  workflow_lib.records.tables.times:
    TimeColumn: [index, units, signals, start=]
    TimeColumn.start: []
    is_time_label: [label]
    own_time_label: [label, names]
    time_columns: [origin, labels, units, cells, settings]
    time_units_of: [label, units]
  workflow_lib.records.tables.vscapture:
    is_wave_export: [path]
    with_decimal_points: [lines]
  workflow_lib.records.unpack:
    check_archive: [path, archive]
    check_stream: [path]
    inflated: [file, packed_bytes]
    unpacked: [path]
  workflow_lib.records.unstated_units:
    check_unstated_units: [source, settings, kind]
  workflow_lib.records.vital:
    open_vital: [path, settings]
  workflow_lib.records.walk:
    PassedOver: [path, reason]
    PassedOver.path: []
    PassedOver.reason: []
    walk: [folder, ancestors=, hidden=]
  workflow_lib.records.wfdb: {}
  workflow_lib.records.wfdb.annotations:
    annotation_name: [recording, detector]
    write_annotations: [folder, recording, detector, beats]
  workflow_lib.records.wfdb.header:
    Header: [name, fs_hz, counter_hz, base_counter, frames, start_time_s, start_date, signals, segments, declared_segments,
      comments, _written_start=]
    Header.duration_s: []
    Header.signal_files: []
    SegmentSpec: [name, frames]
    SegmentSpec.is_gap: []
    SignalSpec: [name, file_name, format, samples_per_frame, skew_frames, offset_bytes, gain, baseline, units, initial_value]
    read_header: [path]
  workflow_lib.records.wfdb.reference:
    read_reference_beats: [path]
  workflow_lib.records.wfdb.source:
    open_wfdb: [path, settings=]
  workflow_lib.records.wfdb.write:
    Signal: [name, units, gain, samples]
    write_signals: [folder, name, signals, fs_hz, comments=]
    write_wfdb: [folder, name, traces, comments=]
  workflow_lib.report: {}
  workflow_lib.report.captions:
    figure_captions: []
    heading: [name]
    words: []
  workflow_lib.report.cohort_page:
    write_cohort_report: [database_file, folder, pages=, pages_mb=]
  workflow_lib.report.drawing:
    legend: [figure]
    log_errors: [axes]
    panels: [rows, columns, row_height_in=, '*sharing=']
    style: []
    svg_of: [figure, origin]
    title_of: [noise]
  workflow_lib.report.figures:
    cardiac_output: [rows]
    error_against_duty: [rows]
    error_against_quality: [rows]
    error_against_snr: [rows]
    gallery: [rows]
    morphograms: [rows]
    ranges: [rows]
    threshold_sensitivity: [rows]
  workflow_lib.report.findings:
    Finding: [topic, text, anchor]
    Finding.anchor: []
    Finding.text: []
    Finding.topic: []
    findings: [run, views]
    write_findings: [folder, sentences]
  workflow_lib.report.page:
    write_report: [database_file, folder, settings]
  workflow_lib.report.published:
    margin_of: [claim, kinds]
    published: []
  workflow_lib.report.scorecard: {}
  workflow_lib.report.scorecard.resampling:
    Finding: [claim, draws, patients, obstacle=, trials=]
    Finding.claim: []
    Finding.draws: []
    Finding.obstacle: []
    Finding.patients: []
    Finding.trials: []
    Pool: [rows, resamples, seed, among=]
    Pool.ratio: [self, keys=]
    Pool.sums: [self, keys=]
    Pool.values_of: [self, position]
    Pools: [database, resamples, seed, among=]
    Pools.of: [self, query]
    findings: [pool, draws, obstacle=]
    least: [arrays]
    most: [arrays]
    percentage: [claim, pool, keys=, '*complement=']
  workflow_lib.report.scorecard.results:
    claim_results: [database, resamples, seed]
  workflow_lib.report.scorecard.stress_claims:
    artifact_claims: [pools]
    cohort_claims: [pools]
    ecg_noise_claims: [pools]
    quality_claims: [pools]
  workflow_lib.report.scorecard.study_claims:
    abnormality_claims: [pools]
    alarm_claims: [pools]
    cardiac_output_claims: [pools]
    pressure_alarm_claims: [pools]
  workflow_lib.report.summary:
    opening: [run, views, fuse_equals_kf]
    origin_of: [section, part, run, data]
  workflow_lib.report.tables:
    Cell: [text, kind=, note=]
    Cell.kind: []
    Cell.note: []
    Fold: [label, header, rows, left_out]
    folds_of: [rows, spec]
    number: [value]
  workflow_lib.report.templating:
    render: [template_name, '*context=']
  workflow_lib.report.track_events:
    Episode: [start_s, stop_s, name]
    Episode.name: []
    Episode.start_s: []
    Episode.stop_s: []
    event_episodes: [vitals]
    joined: [episodes]
    longest: [episodes, count]
  workflow_lib.report.track_page:
    write_track_page: [path, recording, vitals, beats, notes, heartbeats=, exclusions=]
  workflow_lib.report.track_plot:
    plot_vitals: [vitals, method=]
  workflow_lib.report.track_series:
    binned: [reduce, bins, values, count]
    envelope: [samples, width]
    pack: [values, step]
    series: [low, high, interval_s, step]
  workflow_lib.report.track_values:
    ValueBins: [duration_s]
    ValueBins.add: [self, vitals]
    ValueBins.packed: [self]
    numbers: [column]
  workflow_lib.report.view_files:
    export_views: [database, folder]
  workflow_lib.report.views:
    create_views: [database, resamples, seed]
  workflow_lib.retired: {}
  workflow_lib.retired.abnormality:
    abnormality_rows: [recording, settings=, measure_settings=]
    sensitivity_rows: [recording, settings=, measure_settings=]
  workflow_lib.retired.evidence:
    agreed_rate: [measurements, settings]
    intact_medians: [outputs, wave, impossible, bounds, beat_seconds, beats, uncut]
    line_evidence: [pulses, model, seam=]
    uncut_peaks: [abp, bounds, beats]
    with_evidence: [analysis, model, seam=, cache=]
  workflow_lib.retired.fuzzy:
    on_time: [interval_ratio]
  workflow_lib.retired.pleth:
    likeness: [signal, marks, before, after]
    pleth_beats: [pleth]
    pleth_slope: [pleth]
    pleth_source: [trace]
  workflow_lib.retired.witnesses:
    Witness: [name, kind, times_s, sure]
    Witness.credibility: []
    Witness.kind: []
    Witness.name: []
    Witness.sure: []
    Witness.times_s: []
    witnesses: [traces, start_s, stop_s]
  workflow_lib.simulate: {}
  workflow_lib.simulate.bedside:
    Thermodilution: [time_s, co_l_min]
    cuff_readings: [truth, mean_interval_s, rng]
    thermodilutions: [truth, incidents, rng]
  workflow_lib.simulate.body:
    monitor: [physique, course, ectopics_per_hour, rng]
  workflow_lib.simulate.circulation:
    aortic_flow: [physique, beats, samples]
    arterial_pressure: [physique, course, beats, breath]
    plethysmogram: [physique, pressure]
    resonate: [signal, natural_hz, damping_ratio]
  workflow_lib.simulate.course:
    Course: [hr_bpm, mbp_mmhg, stroke_ml, compliance_ml_per_mmhg, breaths_per_min, fibrillating]
    Course.duration_s: []
    Course.shift: [self, start_s, weight, '*hr_bpm=', '*mbp_mmhg=', '*stroke_ratio=']
    add_moderate_changes: [course, rng]
    breathing: [course]
    excursion: [rise_s, hold_s, fall_s]
    resting_course: [physique, duration_s, rng]
    wander: [count, spacing, rng]
  workflow_lib.simulate.ecg:
    ecg_lead: [lead, course, beats, breath, rng]
  workflow_lib.simulate.faults:
    damping: [abp, rng]
    electrode_motion: [ecg, rng]
    flush: [abp, rng]
    lead_off: [ecg, rng]
    line_motion: [abp, rng]
    poor_contact: [ecg, rng]
    probe_motion: [pleth, rng]
    saturation: [abp, rng]
    tapping: [ecg, rng]
    zeroing: [abp, rng]
  workflow_lib.simulate.incidents:
    Crisis: [rise_hold_fall_s, stroke_ratio, hr_bpm=, mbp_mmhg=]
    Crisis.hr_bpm: []
    Crisis.mbp_mmhg: []
    Incident: [name, slot_start_s]
    Incident.alarm_s: []
    Incident.change_course: [self, course, rng]
    Incident.kind: []
    Incident.onset_s: []
    Incident.spoil: [self, traces, rng]
    IncidentKind: [alarm=, alarm_after_s=, crisis=, faults=]
    IncidentKind.alarm: []
    IncidentKind.alarm_after_s: []
    IncidentKind.crisis: []
  workflow_lib.simulate.patient:
    Patient: [name, traces, cuff, cardiac_output, truth, incidents, clean_runs]
    simulate_patient: [index, settings, seed]
  workflow_lib.simulate.physique:
    Physique: [hr_bpm, mbp_mmhg, stroke_ml, compliance_ml_per_mmhg, impedance_mmhg_s_per_ml, reflection, reflection_delay_s,
      resonance_hz, damping_ratio, pulse_delay_s, pleth_delay_s, breaths_per_min, sinus_arrhythmia, stroke_variation,
      ectopy]
    draw_physique: [rng]
  workflow_lib.simulate.rhythm:
    Beats: [time_s, interval_s, origin, stroke_ml, cycle_s]
    draw_beats: [physique, course, breath, ectopics_per_hour, rng]
  workflow_lib.simulate.scenarios:
    scenario: [name, seed]
  workflow_lib.simulate.settings:
    SimulateSettings: [patients=, hours=, dirty_share=, ectopics_per_hour=, cuff_interval_s=]
    SimulateSettings.cuff_interval_s: []
    SimulateSettings.dirty_share: []
    SimulateSettings.ectopics_per_hour: []
    SimulateSettings.hours: []
    SimulateSettings.patients: []
    record_name: [index]
  workflow_lib.simulate.timeline:
    clean_runs: [incidents, duration_s]
    draw_incidents: [duration_s, dirty_share, rng]
  workflow_lib.simulate.truth:
    Truth: [beat_time_s, hr, sbp, mbp, dbp, co_l_min]
    Truth.vitals: [self]
    measure_truth: [beats, pressure, pulse_delay_s]
  workflow_lib.simulate.write:
    write_patient: [folder, index, settings, seed]
  workflow_lib.steps: {}
  workflow_lib.steps.__main__:
    main: [receipt, log_file]
  workflow_lib.steps.abnormality:
    run: [task]
  workflow_lib.steps.aggregate:
    run: [task]
  workflow_lib.steps.alarms:
    run: [task]
  workflow_lib.steps.amplitude:
    run: [task]
  workflow_lib.steps.annotated:
    reference_of: [task, recording]
  workflow_lib.steps.building:
    new_database: [task, schema]
  workflow_lib.steps.catalog:
    run: [task]
  workflow_lib.steps.corruptions:
    Corruptions: [task]
    Corruptions.of: [self, segment_id]
    LeadNoises: [noise_folder, amplitudes_folder, condition, seed]
    LeadNoises.of: [self, segment_id, snr_db]
  workflow_lib.steps.downloading:
    downloading: [task]
  workflow_lib.steps.estimate:
    run: [task]
  workflow_lib.steps.evidence:
    heart_model_of: [task, record=]
    source_maker: [task]
  workflow_lib.steps.fetch:
    run: [task]
  workflow_lib.steps.gallery:
    run: [task]
  workflow_lib.steps.heart_model:
    run: [task]
  workflow_lib.steps.inject:
    run: [task]
  workflow_lib.steps.listing:
    run: [task]
  workflow_lib.steps.measure:
    run: [task]
  workflow_lib.steps.model:
    copy_model: [task]
    run: [task]
  workflow_lib.steps.morphogram:
    run: [task]
  workflow_lib.steps.noise:
    run: [task]
  workflow_lib.steps.planning:
    Episodes: [task]
    Episodes.plan: [self, segment_id, duration_s, artifact, duty]
  workflow_lib.steps.plugin_artifact:
    run: [task]
  workflow_lib.steps.plugin_method:
    run: [task]
  workflow_lib.steps.pressure_alarms:
    run: [task]
  workflow_lib.steps.probes:
    run: [task]
  workflow_lib.steps.publish:
    run: [task]
  workflow_lib.steps.reading:
    Segment: [segment_id, recording, start_s, duration_s]
    Segment.read: [self, kinds=, first_s=]
    open_segments: [task]
    open_source: [task, record]
  workflow_lib.steps.readings:
    run: [task]
  workflow_lib.steps.recognition:
    run: [task]
  workflow_lib.steps.reference_beats:
    run: [task]
  workflow_lib.steps.references:
    run: [task]
  workflow_lib.steps.report:
    run: [task]
  workflow_lib.steps.run_tables:
    git_commit: []
    write_job_tables: [out, receipts, folder]
    write_provenance_tables: [task, folder]
  workflow_lib.steps.runner:
    execute: [task]
    own_files: [folder]
    run_job: [out, folder]
  workflow_lib.steps.scan:
    run: [task]
  workflow_lib.steps.score:
    run: [task]
    segment_errors: [segment_id, method, estimates, references]
  workflow_lib.steps.select:
    run: [task]
    selections: [scan, settings]
  workflow_lib.steps.simulate:
    run: [task]
  workflow_lib.steps.sweep:
    run: [task]
  workflow_lib.steps.task:
    Task: [out, folder, recipe, elsewhere=, started=, wanting=, passing_faults=, reached=]
    Task.input: [self, role]
    Task.inputs: [self, role]
    Task.job: []
    Task.params: []
    Task.reason_to_leave_out: [self, error]
    Task.scratch: [self]
    Task.segments: [self]
    Task.settings: [self, kind, name]
    Task.source: [self, record]
    Task.upstream: [self]
    settings_from: [kind, values]
  workflow_lib.steps.track:
    run: [task]
  workflow_lib.steps.track_aggregate:
    run: [task]
  workflow_lib.steps.track_report:
    run: [task]
  workflow_lib.steps.train:
    run: [task]
  workflow_lib.steps.train_heart:
    run: [task]
  workflow_lib.steps.true_changes:
    run: [task]
  workflow_lib.steps.usage:
    usage: [started]
  workflow_lib.steps.yardsticks:
    run: [task]
  workflow_lib.store: {}
  workflow_lib.store.database:
    changing: [path]
    fill_tables: [database, folders, only=]
    open_database: [path]
    rows_of: [database, query, values=]
  workflow_lib.store.episodes:
    PlanFile: [path]
    PlanFile.plans: [self, segment_id, levels]
    write_plans: [path, segments]
  workflow_lib.store.fingerprints:
    Fingerprints: [cache_file]
    Fingerprints.save: [self]
    Fingerprints.sha256: [self, path, described=]
    describe: [path, root]
    signature: [path]
    state_of: [path]
  workflow_lib.store.layout:
    check_format: [path, version]
    label_of: [name, key]
    log_of: [folder]
    name_of: [folder]
    read_provenance: [out]
    read_versioned: [path]
    rule_of: [folder]
    split_work_path: [path]
  workflow_lib.store.measurements:
    to_series: [level, sources, clean]
    to_sources: [level, series, clean]
  workflow_lib.store.series:
    SeriesFile: [path]
    rounded: [values]
    write_series: [path, groups]
  workflow_lib.store.superseded:
    remove_superseded: [out, live, everything=]
  workflow_lib.store.tables:
    numbers_from_arrow: [column, dtype=]
    numbers_to_arrow: [values, valid=]
    read_rows: [path]
    write_groups: [path, columns, groups]
    write_rows: [path, columns, rows]
  workflow_lib.store.track_folder:
    check_replaceable: [folder, names, record]
    files_written: [folder]
  workflow_lib.studies: {}
  workflow_lib.studies.abnormality:
    BeatFlags: [time_s, features, flags]
    BeatFlags.abnormal: []
    BeatFlags.features: []
    BeatFlags.flags: []
    BeatFlags.time_s: []
    abnormality_tables: [recording, settings=, measure_settings=, chunk_s=]
    beat_flags: [trace, measure_settings=]
    thresholds: [settings]
  workflow_lib.studies.cardiac_output:
    calibrate: [rows]
    cardiac_output_rows: [recording, references, settings=, measure_settings=]
    uncalibrated_outputs: [beats]
  workflow_lib.studies.epochs:
    scored_epochs: [per_second, scored]
  workflow_lib.studies.labels:
    challenge_alarm: [comments]
    read_abp_alarm_table: [path]
    read_alarm_table: [path]
    read_cardiac_output_table: [path]
  workflow_lib.studies.line_faults:
    LineFault: [kind, variant, response, onset_s=, duration_s=]
    LineFault.duration_s: []
    LineFault.kind: []
    LineFault.onset_s: []
    LineFault.response: []
    LineFault.variant: []
    absent: [abp]
    clipping: [abp, share]
    cuff: [abp, duration_s]
    lay: [fault, abp, start_s]
    moved: [abp, offset_mmhg]
    overdamping: [abp, corner_hz]
    ringing: [abp, natural_hz, damping_ratio]
    whip: [abp, frequency_hz, size_mmhg]
  workflow_lib.studies.morphogram:
    corrupted_samples: [plan, edges]
    example_rows: [traces, plan, noise, settings=]
    injected_rows: [traces, plans, settings=, measure_settings=]
    labelled_rows: [recording, alarms, settings=, measure_settings=]
  workflow_lib.studies.probe_catalog:
    Probe: [family, name, apply, lasts_s=]
    Probe.apply: []
    Probe.family: []
    Probe.lasts_s: []
    Probe.name: []
  workflow_lib.studies.probes:
    probe_rows: [segment_id, traces, model, seed, measure_settings=, settings=, probes=, heart_model=, blind_models=]
  workflow_lib.studies.protocol:
    EcgNoiseSettings: [records=, noises=, snr_db=, both=, both_duty_percent=]
    EcgNoiseSettings.both: []
    EcgNoiseSettings.both_duty_percent: []
    EcgNoiseSettings.noises: []
    EcgNoiseSettings.records: []
    EcgNoiseSettings.snr_db: []
    InjectSettings: [block_s=, artifacts=, duty_percent=]
    InjectSettings.artifacts: []
    InjectSettings.block_s: []
    InjectSettings.duty_percent: []
    SelectSettings: [min_psi=, min_ecg_sqi=, min_duration_s=, max_duration_s=]
    SelectSettings.max_duration_s: []
    SelectSettings.min_duration_s: []
    SelectSettings.min_ecg_sqi: []
    SelectSettings.min_psi: []
    check_names: [key, names, allowed]
    parts_of: [noise]
  workflow_lib.studies.readings:
    reading_rows: [segment_id, traces, conditions, block_s, measure, estimate]
  workflow_lib.studies.reference_beats:
    beat_counts: [found_s, reference_s]
    count_matches: [found_s, reference_s]
    less_usual_delay: [onsets_s, reference_s]
    rate_counts: [true_bpm, bpm, trusted, low, high]
    true_rate_bpm: [reference_s, seconds]
  workflow_lib.studies.scan:
    scan_quality: [recording, settings=, chunk_s=]
  workflow_lib.studies.scoring:
    error_statistics: [estimates, references]
    errors_by_quality: [errors, quality]
    interval_statistics: [lows, highs, references]
    noisy_epochs: [duration_s, block_s]
  workflow_lib.studies.selection:
    select_segments: [psi, ecg_sqi, settings]
  workflow_lib.studies.settings:
    AbnormalitySettings: [max_hours=, scales=]
    AbnormalitySettings.max_hours: []
    AbnormalitySettings.scales: []
    CardiacOutputSettings: [table=, window_s=, min_beats=]
    CardiacOutputSettings.min_beats: []
    CardiacOutputSettings.table: []
    CardiacOutputSettings.window_s: []
    MorphogramSettings: [table=, window_s=, ecg_ratio=, abp_ratio=, saturation_samples=, damped_range_mmhg=, damped_samples=,
      min_sqi=, bad_episodes=, duty_percent=, max_duration_s=, min_artifact_share=]
    MorphogramSettings.abp_ratio: []
    MorphogramSettings.bad_episodes: []
    MorphogramSettings.damped_range_mmhg: []
    MorphogramSettings.damped_samples: []
    MorphogramSettings.duty_percent: []
    MorphogramSettings.ecg_ratio: []
    MorphogramSettings.max_duration_s: []
    MorphogramSettings.min_artifact_share: []
    MorphogramSettings.min_sqi: []
    MorphogramSettings.saturation_samples: []
    MorphogramSettings.table: []
    MorphogramSettings.window_s: []
  workflow_lib.studies.split:
    half_of: [patient]
  workflow_lib.studies.stress:
    Corruption: [block_s, artifact=, lead_noise=]
    Corruption.artifact: []
    Corruption.lead_noise: []
    LeadNoise: [samples, gain, offset]
    LeadNoise.gain: []
    LeadNoise.offset: []
    LeadNoise.samples: []
    StressedSegment: [traces, settings]
    StressedSegment.analyse: [self, corruption]
    corrupt: [traces, corruption, cache=]
    stressed_lines: [traces]
  workflow_lib.studies.true_changes:
    true_change_rows: [model, seed, settings=, patients=, heart_model=]
  workflow_lib.studies.yardsticks:
    interpolate: [values]
    touched: [bounds, plan]
    yardsticks: [lines, plan]
  workflow_lib.tracking: {}
  workflow_lib.tracking.alarm:
    alarm: [record, type, at_s, fs_hz=, settings=, method=]
    judge_recording: [recording, type, at_s, method, config]
  workflow_lib.tracking.finishing:
    too_fast_note: [rate_bpm]
    with_clock: [table, start]
    without_values: [vitals]
  workflow_lib.tracking.inputs:
    as_recording: [record, fs_hz, settings]
  workflow_lib.tracking.joining:
    JoinedMeasurements: [scratch=]
    JoinedMeasurements.append: [self, chunk]
    JoinedMeasurements.whole: [self, cuff]
  workflow_lib.tracking.measuring:
    Measured: [measurements, marks_s, heartbeats, '*_pulses=']
    Measured.beats: []
    measure_chunks: [recording, settings, model, heart_model, also_without_pleth=, chunk_s=, kinds=]
    measure_recording: [recording, settings, model, heart_model, also_without_pleth=, kinds=]
  workflow_lib.tracking.pieces:
    track_in_pieces: [recording, config, notes, chunk_s=]
  workflow_lib.tracking.record:
    Tracked: [vitals, beats, notes, heartbeats=, pulses=]
    Tracked.plot: [self, method=]
    track: [record, fs_hz=, settings=]
    track_recording: [recording, config, chunk_s=]
  workflow_lib.tracking.settings:
    track_config: [settings=, where=]
  workflow_lib.tracking.vitals:
    joined_vitals: [pieces]
    vitals_pieces: [measurements, methods, settings]
    vitals_table: [measurements, methods, settings]
paths: [workflow_lib._parts, workflow_lib._parts.arguments, workflow_lib._parts.beats, workflow_lib._parts.filters,
  workflow_lib._parts.noise, workflow_lib._parts.windows, workflow_lib.alarms, workflow_lib.alarms._before, workflow_lib.alarms.excerpt,
  workflow_lib.alarms.judge, workflow_lib.alarms.rates, workflow_lib.alarms.robust, workflow_lib.alarms.settings,
  workflow_lib.aliases, workflow_lib.beats, workflow_lib.beats.df, workflow_lib.beats.features, workflow_lib.beats.filters,
  workflow_lib.beats.lt, workflow_lib.beats.maxima, workflow_lib.beats.settings, workflow_lib.beats.threshold, workflow_lib.beats.wabp,
  workflow_lib.beats.windows, workflow_lib.cli, workflow_lib.commands, workflow_lib.commands._compare, workflow_lib.commands._job_server,
  workflow_lib.commands._labels, workflow_lib.commands._live, workflow_lib.commands._live_lines, workflow_lib.commands._live_samples,
  workflow_lib.commands._page, workflow_lib.commands._repeat, workflow_lib.commands._slurm, workflow_lib.commands._snakemake_flags,
  workflow_lib.commands.alarm, workflow_lib.commands.explain, workflow_lib.commands.export, workflow_lib.commands.outcome,
  workflow_lib.commands.progress, workflow_lib.commands.run, workflow_lib.commands.snakemake_log, workflow_lib.commands.track,
  workflow_lib.commands.track_folder, workflow_lib.commands.verify, workflow_lib.commands.workflow, workflow_lib.config,
  workflow_lib.config._hypotension, workflow_lib.config._plugins, workflow_lib.config.generate, workflow_lib.config.load,
  workflow_lib.config.model, workflow_lib.config.report, workflow_lib.config.yaml_text, workflow_lib.core, workflow_lib.core._arrays,
  workflow_lib.core._cache, workflow_lib.core._carried_state, workflow_lib.core._compiling, workflow_lib.core._libraries,
  workflow_lib.core._lockless, workflow_lib.core._training, workflow_lib.core._unexpected, workflow_lib.core.amounts,
  workflow_lib.core.bounds, workflow_lib.core.code_hash, workflow_lib.core.csv_export, workflow_lib.core.errors,
  workflow_lib.core.file_set, workflow_lib.core.files, workflow_lib.core.jit, workflow_lib.core.lanes, workflow_lib.core.locks,
  workflow_lib.core.memory, workflow_lib.core.paths, workflow_lib.core.processes, workflow_lib.core.rows, workflow_lib.core.signals,
  workflow_lib.core.sources, workflow_lib.core.spool, workflow_lib.core.text, workflow_lib.corrupt, workflow_lib.corrupt._offset,
  workflow_lib.corrupt._replaced, workflow_lib.corrupt.abp, workflow_lib.corrupt.draws, workflow_lib.corrupt.ecg_noise,
  workflow_lib.corrupt.models, workflow_lib.corrupt.models.high_freq, workflow_lib.corrupt.models.impulse, workflow_lib.corrupt.models.kaiser,
  workflow_lib.corrupt.models.levels, workflow_lib.corrupt.models.reduced_pp, workflow_lib.corrupt.models.sat_max,
  workflow_lib.corrupt.models.sat_min, workflow_lib.corrupt.models.square, workflow_lib.corrupt.models.stream, workflow_lib.corrupt.models.tanh_ramp,
  workflow_lib.corrupt.noise_record, workflow_lib.corrupt.plan, workflow_lib.corrupt.registry, workflow_lib.corrupt.schedule,
  workflow_lib.corrupt.settings, workflow_lib.corrupt.synthetic_noise, workflow_lib.download, workflow_lib.download._cohorts,
  workflow_lib.download._hosts, workflow_lib.download._sorted_checksums, workflow_lib.download.checksums, workflow_lib.download.connections,
  workflow_lib.download.databases, workflow_lib.download.fetch, workflow_lib.download.listing, workflow_lib.download.record,
  workflow_lib.download.settings, workflow_lib.download.source, workflow_lib.download.store, workflow_lib.download.transfer,
  workflow_lib.download.view, workflow_lib.download.watch, workflow_lib.estimate, workflow_lib.estimate._estimate,
  workflow_lib.estimate._memory, workflow_lib.estimate.channels, workflow_lib.estimate.explanations, workflow_lib.estimate.fe,
  workflow_lib.estimate.fuse, workflow_lib.estimate.fusion, workflow_lib.estimate.gaps, workflow_lib.estimate.heart_rate,
  workflow_lib.estimate.hold, workflow_lib.estimate.joint, workflow_lib.estimate.kalman, workflow_lib.estimate.kf,
  workflow_lib.estimate.kf_nosqi, workflow_lib.estimate.lt, workflow_lib.estimate.observations, workflow_lib.estimate.registry,
  workflow_lib.estimate.result, workflow_lib.estimate.robust, workflow_lib.estimate.settings, workflow_lib.estimate.sh,
  workflow_lib.estimate.shm, workflow_lib.estimate.smooth, workflow_lib.estimate.tracker, workflow_lib.estimate.transducer,
  workflow_lib.heart, workflow_lib.heart._candidate_beats, workflow_lib.heart._channel_evidence, workflow_lib.heart._normal,
  workflow_lib.heart._usual_pulse, workflow_lib.heart._window_features, workflow_lib.heart._windows, workflow_lib.heart.beats,
  workflow_lib.heart.complexes, workflow_lib.heart.context, workflow_lib.heart.decoder, workflow_lib.heart.delays,
  workflow_lib.heart.drain, workflow_lib.heart.event_names, workflow_lib.heart.events, workflow_lib.heart.layers,
  workflow_lib.heart.model, workflow_lib.heart.peaks, workflow_lib.heart.rate, workflow_lib.heart.training, workflow_lib.heart.training._train_windows,
  workflow_lib.heart.training._window_labels, workflow_lib.heart.training.examples, workflow_lib.heart.training.faults,
  workflow_lib.heart.training.fit, workflow_lib.heart.training.rhythms, workflow_lib.heart.training.train, workflow_lib.heart.training.waves,
  workflow_lib.measure, workflow_lib.measure._measure, workflow_lib.measure.analysis, workflow_lib.measure.chunks,
  workflow_lib.measure.settings, workflow_lib.pipeline, workflow_lib.pipeline._batches, workflow_lib.pipeline._cohort_sizes,
  workflow_lib.pipeline._plugins, workflow_lib.pipeline._split, workflow_lib.pipeline.bridge, workflow_lib.pipeline.cohort,
  workflow_lib.pipeline.costs, workflow_lib.pipeline.download_forecast, workflow_lib.pipeline.final_jobs, workflow_lib.pipeline.forecast,
  workflow_lib.pipeline.grouping, workflow_lib.pipeline.heart_jobs, workflow_lib.pipeline.job, workflow_lib.pipeline.lock,
  workflow_lib.pipeline.planner, workflow_lib.pipeline.shard, workflow_lib.pipeline.source_jobs, workflow_lib.pipeline.stress_jobs,
  workflow_lib.pipeline.study_jobs, workflow_lib.pipeline.track_jobs, workflow_lib.pipeline.workspace, workflow_lib.provenance,
  workflow_lib.provenance._alterations, workflow_lib.provenance._differences, workflow_lib.provenance._portable,
  workflow_lib.provenance.crate, workflow_lib.provenance.crate_check, workflow_lib.provenance.results, workflow_lib.provenance.trace,
  workflow_lib.provenance.verify, workflow_lib.quality, workflow_lib.quality.ecg_sqi, workflow_lib.quality.fuzzy,
  workflow_lib.quality.jsqi, workflow_lib.quality.morphogram, workflow_lib.quality.settings, workflow_lib.quality.wsqi,
  workflow_lib.recognition, workflow_lib.recognition._distortion, workflow_lib.recognition._frozen, workflow_lib.recognition._line_faults,
  workflow_lib.recognition.blind, workflow_lib.recognition.classes, workflow_lib.recognition.contour, workflow_lib.recognition.cut,
  workflow_lib.recognition.evidence, workflow_lib.recognition.features, workflow_lib.recognition.fit, workflow_lib.recognition.labels,
  workflow_lib.recognition.model, workflow_lib.recognition.network, workflow_lib.recognition.odd_waves, workflow_lib.recognition.other_faults,
  workflow_lib.recognition.readings, workflow_lib.recognition.restore, workflow_lib.recognition.salvage, workflow_lib.recognition.settings,
  workflow_lib.recognition.spoil, workflow_lib.recognition.train, workflow_lib.recognition.waves, workflow_lib.records,
  workflow_lib.records._calibration, workflow_lib.records._described, workflow_lib.records._names, workflow_lib.records._notes,
  workflow_lib.records._numerics, workflow_lib.records._repeats, workflow_lib.records._sample_windows, workflow_lib.records._sidecars,
  workflow_lib.records._thermodilution, workflow_lib.records._vital_track, workflow_lib.records.acq, workflow_lib.records.arrays,
  workflow_lib.records.arrays._labchart, workflow_lib.records.arrays._vectors, workflow_lib.records.arrays.hdf5,
  workflow_lib.records.arrays.matlab, workflow_lib.records.arrays.npy, workflow_lib.records.arrays.source, workflow_lib.records.arrays.stretches,
  workflow_lib.records.arrays.variables, workflow_lib.records.arterial, workflow_lib.records.assign, workflow_lib.records.channels,
  workflow_lib.records.clock, workflow_lib.records.cuff, workflow_lib.records.discover, workflow_lib.records.edf,
  workflow_lib.records.hum, workflow_lib.records.limits, workflow_lib.records.open, workflow_lib.records.pace, workflow_lib.records.packings,
  workflow_lib.records.recording, workflow_lib.records.registry, workflow_lib.records.resample, workflow_lib.records.runs,
  workflow_lib.records.settings, workflow_lib.records.signal_file, workflow_lib.records.source, workflow_lib.records.tables,
  workflow_lib.records.tables._bursts, workflow_lib.records.tables._devices, workflow_lib.records.tables._wide,
  workflow_lib.records.tables.cells, workflow_lib.records.tables.excel, workflow_lib.records.tables.frame, workflow_lib.records.tables.grid,
  workflow_lib.records.tables.header, workflow_lib.records.tables.layout, workflow_lib.records.tables.lines, workflow_lib.records.tables.packets,
  workflow_lib.records.tables.parquet, workflow_lib.records.tables.preamble, workflow_lib.records.tables.rate, workflow_lib.records.tables.rows,
  workflow_lib.records.tables.source, workflow_lib.records.tables.spool, workflow_lib.records.tables.timed, workflow_lib.records.tables.times,
  workflow_lib.records.tables.vscapture, workflow_lib.records.unpack, workflow_lib.records.unstated_units, workflow_lib.records.vital,
  workflow_lib.records.walk, workflow_lib.records.wfdb, workflow_lib.records.wfdb.annotations, workflow_lib.records.wfdb.header,
  workflow_lib.records.wfdb.reference, workflow_lib.records.wfdb.source, workflow_lib.records.wfdb.write, workflow_lib.report,
  workflow_lib.report._comparison_page, workflow_lib.report._headlines, workflow_lib.report._methods, workflow_lib.report._moved,
  workflow_lib.report._paired, workflow_lib.report._record_pages, workflow_lib.report._sources, workflow_lib.report.captions,
  workflow_lib.report.cohort_page, workflow_lib.report.drawing, workflow_lib.report.figures, workflow_lib.report.findings,
  workflow_lib.report.page, workflow_lib.report.published, workflow_lib.report.scorecard, workflow_lib.report.scorecard.resampling,
  workflow_lib.report.scorecard.results, workflow_lib.report.scorecard.stress_claims, workflow_lib.report.scorecard.study_claims,
  workflow_lib.report.summary, workflow_lib.report.tables, workflow_lib.report.templating, workflow_lib.report.track_events,
  workflow_lib.report.track_page, workflow_lib.report.track_plot, workflow_lib.report.track_series, workflow_lib.report.track_values,
  workflow_lib.report.view_files, workflow_lib.report.views, workflow_lib.retired, workflow_lib.retired._gradients,
  workflow_lib.retired._looks, workflow_lib.retired._moments, workflow_lib.retired._oscillation, workflow_lib.retired._scene,
  workflow_lib.retired._seam, workflow_lib.retired._ventricular, workflow_lib.retired._witness, workflow_lib.retired.abnormality,
  workflow_lib.retired.evidence, workflow_lib.retired.fuzzy, workflow_lib.retired.pleth, workflow_lib.retired.witnesses,
  workflow_lib.simulate, workflow_lib.simulate.bedside, workflow_lib.simulate.body, workflow_lib.simulate.circulation,
  workflow_lib.simulate.course, workflow_lib.simulate.ecg, workflow_lib.simulate.faults, workflow_lib.simulate.incidents,
  workflow_lib.simulate.patient, workflow_lib.simulate.physique, workflow_lib.simulate.rhythm, workflow_lib.simulate.scenarios,
  workflow_lib.simulate.settings, workflow_lib.simulate.timeline, workflow_lib.simulate.truth, workflow_lib.simulate.write,
  workflow_lib.steps, workflow_lib.steps.__main__, workflow_lib.steps._batch, workflow_lib.steps._job, workflow_lib.steps._plugins,
  workflow_lib.steps._server, workflow_lib.steps._undeclared, workflow_lib.steps.abnormality, workflow_lib.steps.aggregate,
  workflow_lib.steps.alarms, workflow_lib.steps.amplitude, workflow_lib.steps.annotated, workflow_lib.steps.building,
  workflow_lib.steps.catalog, workflow_lib.steps.corruptions, workflow_lib.steps.downloading, workflow_lib.steps.estimate,
  workflow_lib.steps.evidence, workflow_lib.steps.fetch, workflow_lib.steps.gallery, workflow_lib.steps.heart_model,
  workflow_lib.steps.inject, workflow_lib.steps.listing, workflow_lib.steps.measure, workflow_lib.steps.model, workflow_lib.steps.morphogram,
  workflow_lib.steps.noise, workflow_lib.steps.planning, workflow_lib.steps.plugin_artifact, workflow_lib.steps.plugin_method,
  workflow_lib.steps.pressure_alarms, workflow_lib.steps.probes, workflow_lib.steps.publish, workflow_lib.steps.reading,
  workflow_lib.steps.readings, workflow_lib.steps.recognition, workflow_lib.steps.reference_beats, workflow_lib.steps.references,
  workflow_lib.steps.report, workflow_lib.steps.run_tables, workflow_lib.steps.runner, workflow_lib.steps.scan,
  workflow_lib.steps.score, workflow_lib.steps.select, workflow_lib.steps.simulate, workflow_lib.steps.sweep, workflow_lib.steps.task,
  workflow_lib.steps.track, workflow_lib.steps.track_aggregate, workflow_lib.steps.track_report, workflow_lib.steps.train,
  workflow_lib.steps.train_heart, workflow_lib.steps.true_changes, workflow_lib.steps.usage, workflow_lib.steps.yardsticks,
  workflow_lib.store, workflow_lib.store._attempts, workflow_lib.store._earlier, workflow_lib.store.database, workflow_lib.store.episodes,
  workflow_lib.store.fingerprints, workflow_lib.store.layout, workflow_lib.store.measurements, workflow_lib.store.series,
  workflow_lib.store.superseded, workflow_lib.store.tables, workflow_lib.store.track_folder, workflow_lib.studies,
  workflow_lib.studies._answers, workflow_lib.studies._exclusions, workflow_lib.studies._rhythms, workflow_lib.studies._situations,
  workflow_lib.studies.abnormality, workflow_lib.studies.cardiac_output, workflow_lib.studies.epochs, workflow_lib.studies.labels,
  workflow_lib.studies.line_faults, workflow_lib.studies.morphogram, workflow_lib.studies.probe_catalog, workflow_lib.studies.probes,
  workflow_lib.studies.protocol, workflow_lib.studies.readings, workflow_lib.studies.reference_beats, workflow_lib.studies.scan,
  workflow_lib.studies.scoring, workflow_lib.studies.selection, workflow_lib.studies.settings, workflow_lib.studies.split,
  workflow_lib.studies.stress, workflow_lib.studies.true_changes, workflow_lib.studies.yardsticks, workflow_lib.tracking,
  workflow_lib.tracking._excluding, workflow_lib.tracking._feeds, workflow_lib.tracking._pulses, workflow_lib.tracking._reasons,
  workflow_lib.tracking._tracker, workflow_lib.tracking._tracker_file, workflow_lib.tracking.alarm, workflow_lib.tracking.finishing,
  workflow_lib.tracking.inputs, workflow_lib.tracking.joining, workflow_lib.tracking.measuring, workflow_lib.tracking.pieces,
  workflow_lib.tracking.record, workflow_lib.tracking.settings, workflow_lib.tracking.vitals]
rules: [abnormality, abnormality_study, aggregate, alarm_study, alarms, all, amplitude, catalog, download, estimate,
  fetch, gallery, heart_model, heartbeat_study, inject, listing, measure, model, morphogram, morphogram_study, noise,
  plugin_artifact, plugin_method, pressure_alarms, probes, publish, readings, recogniser, recognition, recognition_study,
  reference_beats, references, report, results, scan, score, select, selection, simulate, stress_test, sweep, track,
  track_aggregate, track_batch, track_report, train, train_heart, true_changes, yardsticks]
