# The heartbeats that are found from all channels: their model, and their test against reference beats.


use rule step as heart_model with:
    """Check a stored model of heartbeats and take it into the run. One job."""
    output:
        model="work/heart_model/{job}/model.json",
        without_fold_0="work/heart_model/{job}/without_fold_0.json",
        without_fold_1="work/heart_model/{job}/without_fold_1.json",
        receipt="work/heart_model/{job}/receipt.json",
    log:
        "logs/heart_model/{job}.log",
    localrule: True
    params:
        settings=settings(
            "sha256",  # of the file heartbeats.model
            "folds",  # the same of the shipped models that each lack a fold
        ),


use rule step as train_heart with:
    """Train a model of heartbeats from the seed, if heartbeats.retrain is set. One job."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
        noise=upstream("work/noise/{noise}/noise.parquet"),
        receipts=PLAN.inputs("train_heart"),
    output:
        model="work/train_heart/{job}/model.json",
        receipt="work/train_heart/{job}/receipt.json",
    log:
        "logs/train_heart/{job}.log",
    params:
        settings=settings(
            "annotations",  # the file that heartbeats.annotators finds for each record, and its half
            "read",
            "without_beats",  # records whose beats are not all marked
            "effort",  # of heartbeats
            "seed",
        ),


use rule step as reference_beats with:
    """Score every detector and method against the records' reference beats.

    A job for each shard that has annotated records.
    """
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
    params:
        settings=settings(
            "annotations",  # the file that heartbeats.annotators finds for each record, and its half
            "read",
            "measure",
            "methods",
            "estimate",  # gate, kalman, fusion and robust
        ),
