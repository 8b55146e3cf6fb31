# Artifact recognition and the tests of ROBUST and SMOOTH.


rule model:
    """Check a stored model and take it into the run."""
    output:
        model="work/model/{job}/model.json",
        without_fold_0="work/model/{job}/without_fold_0.json",
        without_fold_1="work/model/{job}/without_fold_1.json",
        receipt="work/model/{job}/receipt.json",
    log:
        "logs/model/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("model"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("model"),
        runtime=PLAN.runtime_min("model"),
    params:
        sha256=setting("sha256"),  # of the file recognition.model
        folds=setting("folds"),  # the same of the shipped model that lacks its fold
        python=python,
    shell:
        STEP


rule train:
    """Train a model from the seed, if recognition.retrain is set."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        model="work/train/{job}/model.json",
        receipt="work/train/{job}/receipt.json",
    log:
        "logs/train/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("train"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("train"),
        runtime=PLAN.runtime_min("train"),
    params:
        read=setting("read"),
        effort=setting("effort"),  # of recognition
        without=setting("without"),  # recognition.train_without
        seed=setting("seed"),
        python=python,
    shell:
        STEP


rule recognition:
    """Compare the recognised artifacts with the injected ones."""
    input:
        clean=upstream("work/measure/{clean}/seconds.parquet"),
        corrupted=upstream("work/measure/{measurements}/seconds.parquet"),
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
    output:
        recognition="work/recognition/{job}/recognition.parquet",
        receipt="work/recognition/{job}/receipt.json",
    log:
        "logs/recognition/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("recognition"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("recognition"),
        runtime=PLAN.runtime_min("recognition"),
    params:
        conditions=setting("conditions"),
        block_s=setting("block_s"),
        python=python,
    shell:
        STEP


rule probes:
    """Faults outside the six models, artifacts left out of training, and what each component contributes."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
        model=upstream("work/model/{model}/model.json"),
        trained_model=upstream("work/train/{model}/model.json"),
        heart=upstream("work/heart_model/{heart}/model.json"),
        trained_heart=upstream("work/train_heart/{heart}/model.json"),
    output:
        probe_errors="work/probes/{job}/probe_errors.parquet",
        probe_detection="work/probes/{job}/probe_detection.parquet",
        situations="work/probes/{job}/situations.parquet",
        receipt="work/probes/{job}/receipt.json",
    log:
        "logs/probes/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("probes"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("probes"),
        runtime=PLAN.runtime_min("probes"),
    params:
        read=setting("read"),
        measure=setting("measure"),
        estimate=setting("estimate"),  # gate, kalman, fusion and robust
        blind_models=setting("blind_models"),  # checksums of the models that each never saw one artifact
        seed=setting("seed"),
        python=python,
    shell:
        STEP


rule true_changes:
    """How fast each method follows simulated true changes."""
    input:
        model=upstream("work/model/{model}/model.json"),
        trained_model=upstream("work/train/{model}/model.json"),
        heart=upstream("work/heart_model/{heart}/model.json"),
        trained_heart=upstream("work/train_heart/{heart}/model.json"),
    output:
        true_changes="work/true_changes/{job}/true_changes.parquet",
        receipt="work/true_changes/{job}/receipt.json",
    log:
        "logs/true_changes/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("true_changes"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("true_changes"),
        runtime=PLAN.runtime_min("true_changes"),
    params:
        estimate=setting("estimate"),  # gate, kalman, fusion and robust
        seed=setting("seed"),
        python=python,
    shell:
        STEP
