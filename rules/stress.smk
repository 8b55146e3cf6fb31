# The stress test. Each job covers one shard's segments, and one noise or one method.


use rule step as inject with:
    """Draw an artifact's episodes. A job for each shard and artifact."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        episodes="work/inject/{job}/episodes.parquet",
        receipt="work/inject/{job}/receipt.json",
    log:
        "logs/inject/{job}.log",
    localrule: True
    params:
        settings=settings(
            "noise",
            "levels",  # inject.duty_percent
            "block_s",  # of inject
            "artifacts",  # this artifact's alone
            "episode_s",  # of plugins
            "real",  # the artifact, if it is a recorded one
            "seed",
        ),


use rule step as noise with:
    """Prepare an ECG noise record: from nstdb, or synthetic. A job for each ECG noise."""
    input:
        records=planned_from("work/catalog/{catalog}/catalog.json"),
    output:
        noise="work/noise/{job}/noise.parquet",
        receipt="work/noise/{job}/receipt.json",
    log:
        "logs/noise/{job}.log",
    localrule: True
    params:
        settings=settings(
            "noise",
            "seed",
        ),


use rule step as amplitude with:
    """Measure each lead's QRS amplitude, for the noise gains. A job for each shard."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        qrs_amplitudes="work/amplitude/{job}/qrs_amplitudes.parquet",
        receipt="work/amplitude/{job}/receipt.json",
    log:
        "logs/amplitude/{job}.log",
    params:
        settings=settings(
            "read",
            "df",  # of measure
        ),


use rule step as measure with:
    """Corrupt the segments in memory, and measure values and quality per second.

    A job for each shard and noise, and one on the clean signal.
    """
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
        samples=upstream("work/plugin_artifact/{samples}/samples.parquet"),
        real=upstream("work/real_artifact/{samples}/samples.parquet"),
        noise=upstream("work/noise/{noise}/noise.parquet"),
        amplitudes=upstream("work/amplitude/{amplitudes}/qrs_amplitudes.parquet"),
        # The job on the clean signal comes first; the others store only what differs from it.
        clean=upstream("work/measure/{clean}/seconds.parquet"),
        model=upstream("work/model/{model}/model.json"),
        trained_model=upstream("work/train/{model}/model.json"),
        heart=upstream("work/heart_model/{heart}/model.json"),
        trained_heart=upstream("work/train_heart/{heart}/model.json"),
    output:
        seconds="work/measure/{job}/seconds.parquet",
        epochs="work/measure/{job}/epochs.parquet",
        quality="work/measure/{job}/quality.parquet",
        receipt="work/measure/{job}/receipt.json",
    log:
        "logs/measure/{job}.log",
    params:
        settings=settings(
            "noise",
            "levels",  # inject.duty_percent or ecg_noise.snr_db
            "duty",  # ecg_noise.both_duty_percent
            "without_pleth",  # whether robust.without asks for it
            "block_s",
            "read",
            "measure",
            "seed",
        ),


use rule step as references with:
    """The clean values that errors are taken against.

    A job for each shard, and for each variant of a sweep.
    """
    input:
        clean=upstream("work/measure/{clean}/seconds.parquet"),
    output:
        epochs="work/references/{job}/epochs.parquet",
        ranges="work/references/{job}/ranges.parquet",
        reference_rates="work/references/{job}/reference_rates.parquet",
        receipt="work/references/{job}/receipt.json",
    log:
        "logs/references/{job}.log",
    params:
        settings=settings(
            "read",
            "estimate",  # gate, kalman and fusion
            "truth",  # whether the simulator's is at hand
        ),


use rule step as estimate with:
    """Run one method in every condition. A method depends only on the sections that it reads.

    A job for each shard and method, and for each variant of a sweep.
    """
    input:
        clean=upstream("work/measure/{clean}/seconds.parquet"),
        corrupted=upstream("work/measure/{measurements}/seconds.parquet"),
    output:
        epochs="work/estimate/{job}/epochs.parquet",
        receipt="work/estimate/{job}/receipt.json",
    log:
        "logs/estimate/{job}.log",
    params:
        settings=settings(
            "method",
            "conditions",
            "block_s",
            "gate",
            "kalman",
            "fusion",
            "robust",
        ),


use rule step as score with:
    """One method's errors. A job for each shard and method."""
    input:
        estimates=upstream("work/estimate/{estimates}/epochs.parquet"),
        of_plugin=upstream("work/plugin_method/{estimates}/epochs.parquet"),
        measured=upstream("work/estimate/{measured}/epochs.parquet"),  # FE's, until a plugin first answers
        references=upstream("work/references/{references}/epochs.parquet"),
        quality=upstream("work/measure/{measurements}/epochs.parquet"),
        # For the waveform of the worst epoch.
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
        samples=upstream("work/plugin_artifact/{samples}/samples.parquet"),
        real=upstream("work/real_artifact/{samples}/samples.parquet"),
    output:
        errors="work/score/{job}/errors.parquet",
        errors_by_quality="work/score/{job}/errors_by_quality.parquet",
        moved_errors="work/score/{job}/moved_errors.parquet",
        agreement_bins="work/score/{job}/agreement_bins.parquet",
        worst_epochs="work/score/{job}/worst_epochs.parquet",
        worst_waves="work/score/{job}/worst_waves.parquet",
        receipt="work/score/{job}/receipt.json",
    log:
        "logs/score/{job}.log",
    localrule: True
    params:
        settings=settings(
            "method",
            "block_s",
            "by_quality",  # the noises whose errors are also sorted by quality
            # For the waveform of the worst epoch.
            "artifacts",
            "artifacts_with_samples",
            "read",
            "measure",
        ),


use rule step as sweep with:
    """One method's errors with one variant of the swept settings.

    A job for each shard, method and variant.
    """
    input:
        estimates=upstream("work/estimate/{estimates}/epochs.parquet"),
        of_plugin=upstream("work/plugin_method/{estimates}/epochs.parquet"),
        measured=upstream("work/estimate/{measured}/epochs.parquet"),  # FE's, until a plugin first answers
        references=upstream("work/references/{references}/epochs.parquet"),
    output:
        sweep_errors="work/sweep/{job}/sweep_errors.parquet",
        moved_errors="work/sweep/{job}/moved_errors.parquet",
        receipt="work/sweep/{job}/receipt.json",
    log:
        "logs/sweep/{job}.log",
    localrule: True
    params:
        settings=settings(
            "method",
            "variant",
            "block_s",
        ),


use rule step as yardsticks with:
    """Score the yardsticks BLIND, LIMITS, MEDIAN and ORACLE. A job for each shard."""
    input:
        clean=upstream("work/measure/{clean}/epochs.parquet"),
        measurements=upstream("work/measure/{measurements}/epochs.parquet"),
        references=upstream("work/references/{references}/epochs.parquet"),
        # For the waveform of the worst epoch.
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
        samples=upstream("work/plugin_artifact/{samples}/samples.parquet"),
        real=upstream("work/real_artifact/{samples}/samples.parquet"),
    output:
        errors="work/yardsticks/{job}/yardstick_errors.parquet",
        moved_errors="work/yardsticks/{job}/moved_errors.parquet",
        agreement_bins="work/yardsticks/{job}/agreement_bins.parquet",
        worst_epochs="work/yardsticks/{job}/worst_epochs.parquet",
        worst_waves="work/yardsticks/{job}/worst_waves.parquet",
        receipt="work/yardsticks/{job}/receipt.json",
    log:
        "logs/yardsticks/{job}.log",
    params:
        settings=settings(
            "noises",
            "block_s",  # of inject
            "renamed",  # a yardstick whose name a plugin has
            # For the waveform of the worst epoch.
            "artifacts",
            "artifacts_with_samples",
            "read",
            "measure",
        ),


use rule step as readings with:
    """Both readings of Li et al. 2008 side by side, in the heaviest ECG noise. A job for each shard."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
        noise=upstream("work/noise/{noise}/noise.parquet"),
        amplitudes=upstream("work/amplitude/{amplitudes}/qrs_amplitudes.parquet"),
    output:
        readings="work/readings/{job}/readings.parquet",
        receipt="work/readings/{job}/receipt.json",
    log:
        "logs/readings/{job}.log",
    params:
        settings=settings(
            "noises",
            "level",  # the lowest of ecg_noise.snr_db
            "first_s",  # of each segment
            "block_s",
            "read",
            "measure",  # without ecg_sqi.reading
            "estimate",  # gate, kalman without update, and fusion
            "seed",
        ),
