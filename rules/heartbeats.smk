# The heartbeats that are found from all channels: their model, and their test against reference beats.


rule heart_model:
    """Check a stored model of heartbeats and take it into the run."""
    output:
        model="work/heart_model/{job}/model.json",
        without_fold_0="work/heart_model/{job}/without_fold_0.json",
        without_fold_1="work/heart_model/{job}/without_fold_1.json",
        receipt="work/heart_model/{job}/receipt.json",
    log:
        "logs/heart_model/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("heart_model"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("heart_model"),
        runtime=PLAN.runtime_min("heart_model"),
    params:
        sha256=setting("sha256"),  # of the file heartbeats.model
        folds=setting("folds"),  # the same of the shipped models that each lack a fold
        python=python,
    shell:
        STEP


rule train_heart:
    """Train a model of heartbeats from the seed, if heartbeats.retrain is set."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
        noise=upstream("work/noise/{noise}/noise.parquet"),
        receipts=PLAN.inputs("train_heart"),
    output:
        model="work/train_heart/{job}/model.json",
        receipt="work/train_heart/{job}/receipt.json",
    log:
        "logs/train_heart/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("train_heart"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("train_heart"),
        runtime=PLAN.runtime_min("train_heart"),
    params:
        annotations=setting("annotations"),  # the file that heartbeats.annotators finds for each record, and its half
        read=setting("read"),
        without_beats=setting("without_beats"),  # records whose beats are not all marked
        effort=setting("effort"),  # of heartbeats
        seed=setting("seed"),
        python=python,
    shell:
        STEP


rule reference_beats:
    """Score every detector and method against the records' reference beats."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
        model=upstream("work/model/{model}/model.json"),
        trained_model=upstream("work/train/{model}/model.json"),
        heart=upstream("work/heart_model/{heart}/model.json"),
        trained_heart=upstream("work/train_heart/{heart}/model.json"),
    output:
        beat_scores="work/reference_beats/{job}/beat_scores.parquet",
        rate_scores="work/reference_beats/{job}/rate_scores.parquet",
        beats_left_out="work/reference_beats/{job}/beats_left_out.parquet",
        rhythm_scores="work/reference_beats/{job}/rhythm_scores.parquet",
        receipt="work/reference_beats/{job}/receipt.json",
    log:
        "logs/reference_beats/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("reference_beats"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("reference_beats"),
        runtime=PLAN.runtime_min("reference_beats"),
    params:
        annotations=setting("annotations"),  # the file that heartbeats.annotators finds for each record, and its half
        read=setting("read"),
        measure=setting("measure"),
        methods=setting("methods"),
        estimate=setting("estimate"),  # gate, kalman, fusion and robust
        python=python,
    shell:
        STEP
