# The papers' other studies. Each job covers one shard.


rule alarms:
    """Judge the monitor's alarms."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
        heart=upstream("work/heart_model/{heart}/model.json"),
        trained_heart=upstream("work/train_heart/{heart}/model.json"),
    output:
        alarms="work/alarms/{job}/alarms.parquet",
        receipt="work/alarms/{job}/receipt.json",
    log:
        "logs/alarms/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("alarms"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("alarms"),
        runtime=PLAN.runtime_min("alarms"),
    params:
        read=setting("read"),
        measure=setting("measure"),
        estimate=setting("estimate"),  # gate, kalman and fusion
        alarms=setting("alarms"),
        python=python,
    shell:
        STEP


rule abnormality:
    """Flag beats, vary the thresholds, and estimate cardiac output."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
    output:
        abnormality="work/abnormality/{job}/abnormality.parquet",
        sensitivity="work/abnormality/{job}/abnormality_sensitivity.parquet",
        cardiac_output="work/abnormality/{job}/cardiac_output.parquet",
        thermodilutions="work/abnormality/{job}/thermodilutions.parquet",
        receipt="work/abnormality/{job}/receipt.json",
    log:
        "logs/abnormality/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("abnormality"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("abnormality"),
        runtime=PLAN.runtime_min("abnormality"),
    params:
        read=setting("read"),
        measure=setting("measure"),
        abnormality=setting("abnormality"),
        cardiac_output=setting("cardiac_output"),
        python=python,
    shell:
        STEP


rule morphogram:
    """Detect injected artifacts with the morphogram and the quality indices."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        artifact_detection="work/morphogram/{job}/artifact_detection.parquet",
        receipt="work/morphogram/{job}/receipt.json",
    log:
        "logs/morphogram/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("morphogram"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("morphogram"),
        runtime=PLAN.runtime_min("morphogram"),
    params:
        read=setting("read"),
        measure=setting("measure"),
        morphogram=setting("morphogram"),
        artifacts=setting("artifacts"),
        block_s=setting("block_s"),
        seed=setting("seed"),
        python=python,
    shell:
        STEP


rule pressure_alarms:
    """Judge labelled pressure alarms with the same detectors."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
    output:
        pressure_alarms="work/pressure_alarms/{job}/pressure_alarms.parquet",
        receipt="work/pressure_alarms/{job}/receipt.json",
    log:
        "logs/pressure_alarms/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("pressure_alarms"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("pressure_alarms"),
        runtime=PLAN.runtime_min("pressure_alarms"),
    params:
        read=setting("read"),
        measure=setting("measure"),
        morphogram=setting("morphogram"),
        python=python,
    shell:
        STEP


rule gallery:
    """Samples for the report's pictures, from the first segment."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        gallery="work/gallery/{job}/gallery.parquet",
        morphogram_example="work/gallery/{job}/morphogram_example.parquet",
        receipt="work/gallery/{job}/receipt.json",
    log:
        "logs/gallery/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("gallery"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("gallery"),
        runtime=PLAN.runtime_min("gallery"),
    params:
        read=setting("read"),
        morphogram=setting("morphogram"),
        artifacts=setting("artifacts"),
        block_s=setting("block_s"),
        seed=setting("seed"),
        plugins=setting("plugins"),  # the artifacts that are functions
        episode_s=setting("episode_s"),
        python=python,
    shell:
        STEP
