# Artifact recognition and the tests of ROBUST and SMOOTH.


use rule step as model with:
    """Check a stored model and take it into the run. One job."""
    output:
        model="work/model/{job}/model.json",
        without_fold_0="work/model/{job}/without_fold_0.json",
        without_fold_1="work/model/{job}/without_fold_1.json",
        receipt="work/model/{job}/receipt.json",
    log:
        "logs/model/{job}.log",
    localrule: True
    params:
        settings=settings(
            "sha256",  # of the file recognition.model
            "folds",  # the same of the shipped model that lacks its fold
        ),


use rule step as train with:
    """Train a model from the seed, if recognition.retrain is set. One job."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        model="work/train/{job}/model.json",
        receipt="work/train/{job}/receipt.json",
    log:
        "logs/train/{job}.log",
    params:
        settings=settings(
            "read",
            "effort",  # of recognition
            "without",  # recognition.train_without
            "seed",
        ),


use rule step as recognition with:
    """Compare the recognised artifacts with the injected ones. A job for each shard."""
    input:
        clean=upstream("work/measure/{clean}/seconds.parquet"),
        corrupted=upstream("work/measure/{measurements}/seconds.parquet"),
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
    output:
        recognition="work/recognition/{job}/recognition.parquet",
        receipt="work/recognition/{job}/receipt.json",
    log:
        "logs/recognition/{job}.log",
    params:
        settings=settings(
            "conditions",
            "block_s",
        ),


use rule step as probes with:
    """Faults outside the six models, artifacts left out of training, and what each component contributes.

    A job for each shard.
    """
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
    params:
        settings=settings(
            "read",
            "measure",
            "estimate",  # gate, kalman, fusion and robust
            "blind_models",  # checksums of the models that each never saw one artifact
            "seed",
        ),


use rule step as true_changes with:
    """How fast each method follows simulated true changes. One job."""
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
    params:
        settings=settings(
            "estimate",  # gate, kalman, fusion and robust
            "seed",
        ),
