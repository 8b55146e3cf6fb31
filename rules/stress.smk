# The stress test. Each job covers one shard's segments, and one noise or one method.


rule inject:
    """Draw an artifact's episodes."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        episodes="work/inject/{job}/episodes.parquet",
        receipt="work/inject/{job}/receipt.json",
    log:
        "logs/inject/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("inject"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("inject"),
        runtime=PLAN.runtime_min("inject"),
    params:
        noise=setting("noise"),
        levels=setting("levels"),  # inject.duty_percent
        block_s=setting("block_s"),  # of inject
        artifacts=setting("artifacts"),  # this artifact's alone
        episode_s=setting("episode_s"),  # of plugins
        seed=setting("seed"),
        python=python,
    shell:
        STEP


rule noise:
    """Prepare an ECG noise record: from nstdb, or synthetic."""
    input:
        records=planned_from("work/catalog/{catalog}/catalog.json"),
    output:
        noise="work/noise/{job}/noise.parquet",
        receipt="work/noise/{job}/receipt.json",
    log:
        "logs/noise/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("noise"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("noise"),
        runtime=PLAN.runtime_min("noise"),
    params:
        noise=setting("noise"),
        seed=setting("seed"),
        python=python,
    shell:
        STEP


rule amplitude:
    """Measure each lead's QRS amplitude, for the noise gains."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        qrs_amplitudes="work/amplitude/{job}/qrs_amplitudes.parquet",
        receipt="work/amplitude/{job}/receipt.json",
    log:
        "logs/amplitude/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("amplitude"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("amplitude"),
        runtime=PLAN.runtime_min("amplitude"),
    params:
        read=setting("read"),
        df=setting("df"),  # of measure
        python=python,
    shell:
        STEP


rule measure:
    """Corrupt the segments in memory, and measure values and quality per second."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
        samples=upstream("work/plugin_artifact/{samples}/samples.parquet"),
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
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("measure"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("measure"),
        runtime=PLAN.runtime_min("measure"),
    params:
        noise=setting("noise"),
        levels=setting("levels"),  # inject.duty_percent or ecg_noise.snr_db
        duty=setting("duty"),  # ecg_noise.both_duty_percent
        without_pleth=setting("without_pleth"),  # whether robust.without asks for it
        block_s=setting("block_s"),
        read=setting("read"),
        measure=setting("measure"),
        seed=setting("seed"),
        yardsticks=setting("yardsticks"),  # with ROBUST or SMOOTH
        python=python,
    shell:
        STEP


rule references:
    """The clean values that errors are taken against."""
    input:
        clean=upstream("work/measure/{clean}/seconds.parquet"),
    output:
        epochs="work/references/{job}/epochs.parquet",
        ranges="work/references/{job}/ranges.parquet",
        reference_rates="work/references/{job}/reference_rates.parquet",
        receipt="work/references/{job}/receipt.json",
    log:
        "logs/references/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("references"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("references"),
        runtime=PLAN.runtime_min("references"),
    params:
        read=setting("read"),
        estimate=setting("estimate"),  # gate, kalman and fusion
        truth=setting("truth"),  # whether the simulator's is at hand
        python=python,
    shell:
        STEP


rule estimate:
    """Run one method in every condition. A method depends only on the sections that it reads."""
    input:
        clean=upstream("work/measure/{clean}/seconds.parquet"),
        corrupted=upstream("work/measure/{measurements}/seconds.parquet"),
    output:
        epochs="work/estimate/{job}/epochs.parquet",
        receipt="work/estimate/{job}/receipt.json",
    log:
        "logs/estimate/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("estimate"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("estimate"),
        runtime=PLAN.runtime_min("estimate"),
    params:
        method=setting("method"),
        conditions=setting("conditions"),
        block_s=setting("block_s"),
        gate=setting("gate"),
        kalman=setting("kalman"),
        fusion=setting("fusion"),
        robust=setting("robust"),
        python=python,
    shell:
        STEP


rule score:
    """One method's errors."""
    input:
        estimates=upstream("work/estimate/{estimates}/epochs.parquet"),
        of_plugin=upstream("work/plugin_method/{estimates}/epochs.parquet"),
        measured=upstream("work/estimate/{measured}/epochs.parquet"),  # FE's, until a plugin first answers
        references=upstream("work/references/{references}/epochs.parquet"),
        quality=upstream("work/measure/{measurements}/epochs.parquet"),
    output:
        errors="work/score/{job}/errors.parquet",
        errors_by_quality="work/score/{job}/errors_by_quality.parquet",
        receipt="work/score/{job}/receipt.json",
    log:
        "logs/score/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("score"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("score"),
        runtime=PLAN.runtime_min("score"),
    params:
        method=setting("method"),
        block_s=setting("block_s"),
        by_quality=setting("by_quality"),  # the noises whose errors are also sorted by quality
        python=python,
    shell:
        STEP


rule sweep:
    """One method's errors with one variant of the swept settings."""
    input:
        estimates=upstream("work/estimate/{estimates}/epochs.parquet"),
        of_plugin=upstream("work/plugin_method/{estimates}/epochs.parquet"),
        measured=upstream("work/estimate/{measured}/epochs.parquet"),  # FE's, until a plugin first answers
        references=upstream("work/references/{references}/epochs.parquet"),
    output:
        sweep_errors="work/sweep/{job}/sweep_errors.parquet",
        receipt="work/sweep/{job}/receipt.json",
    log:
        "logs/sweep/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("sweep"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("sweep"),
        runtime=PLAN.runtime_min("sweep"),
    params:
        method=setting("method"),
        variant=setting("variant"),
        block_s=setting("block_s"),
        python=python,
    shell:
        STEP


rule yardsticks:
    """Score a plain running median, and an oracle that is told the corrupted beats."""
    input:
        measurements=upstream("work/measure/{measurements}/epochs.parquet"),
        references=upstream("work/references/{references}/epochs.parquet"),
    output:
        errors="work/yardsticks/{job}/yardstick_errors.parquet",
        receipt="work/yardsticks/{job}/receipt.json",
    log:
        "logs/yardsticks/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("yardsticks"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("yardsticks"),
        runtime=PLAN.runtime_min("yardsticks"),
    params:
        noises=setting("noises"),
        block_s=setting("block_s"),  # of inject
        python=python,
    shell:
        STEP


rule readings:
    """Both readings of Li et al. 2008 side by side, in the heaviest ECG noise."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
        noise=upstream("work/noise/{noise}/noise.parquet"),
        amplitudes=upstream("work/amplitude/{amplitudes}/qrs_amplitudes.parquet"),
    output:
        readings="work/readings/{job}/readings.parquet",
        receipt="work/readings/{job}/receipt.json",
    log:
        "logs/readings/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("readings"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("readings"),
        runtime=PLAN.runtime_min("readings"),
    params:
        noises=setting("noises"),
        level=setting("level"),  # the lowest of ecg_noise.snr_db
        first_s=setting("first_s"),  # of each segment
        block_s=setting("block_s"),
        read=setting("read"),
        measure=setting("measure"),  # without ecg_sqi.reading
        estimate=setting("estimate"),  # gate, kalman without update, and fusion
        seed=setting("seed"),
        python=python,
    shell:
        STEP
