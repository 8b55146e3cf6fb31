# The papers' other studies. Each job covers one shard.


use rule step as alarms with:
    """Judge the monitor's alarms. A job for each shard that has alarms."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
        heart=upstream("work/heart_model/{heart}/model.json"),
        trained_heart=upstream("work/train_heart/{heart}/model.json"),
    output:
        alarms="work/alarms/{job}/alarms.parquet",
        receipt="work/alarms/{job}/receipt.json",
    log:
        "logs/alarms/{job}.log",
    params:
        settings=settings(
            "read",
            "measure",
            "estimate",  # gate, kalman and fusion
            "alarms",
        ),


use rule step as abnormality with:
    """Flag beats, vary the thresholds, and estimate cardiac output. A job for each shard."""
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
    params:
        settings=settings(
            "read",
            "measure",
            "abnormality",
            "cardiac_output",
        ),


use rule step as morphogram with:
    """Detect injected artifacts with the morphogram and the quality indices. A job for each shard."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
    output:
        artifact_detection="work/morphogram/{job}/artifact_detection.parquet",
        receipt="work/morphogram/{job}/receipt.json",
    log:
        "logs/morphogram/{job}.log",
    params:
        settings=settings(
            "read",
            "measure",
            "morphogram",
            "artifacts",
            "block_s",
            "seed",
        ),


use rule step as pressure_alarms with:
    """Judge labelled pressure alarms with the same detectors. A job for each shard that has such alarms."""
    input:
        records=planned_from("work/select/{select}/manifest.json"),
    output:
        pressure_alarms="work/pressure_alarms/{job}/pressure_alarms.parquet",
        receipt="work/pressure_alarms/{job}/receipt.json",
    log:
        "logs/pressure_alarms/{job}.log",
    params:
        settings=settings(
            "read",
            "measure",
            "morphogram",
        ),


use rule step as gallery with:
    """Samples for the report's pictures, from the first segment. One job."""
    input:
        segments=planned_from("work/select/{select}/manifest.json"),
        stretches=upstream("work/donors/{donors}/stretches.parquet"),
    output:
        gallery="work/gallery/{job}/gallery.parquet",
        morphogram_example="work/gallery/{job}/morphogram_example.parquet",
        receipt="work/gallery/{job}/receipt.json",
    log:
        "logs/gallery/{job}.log",
    localrule: True
    params:
        settings=settings(
            "read",
            "morphogram",
            "artifacts",
            "block_s",
            "seed",
            "plugins",  # the artifacts that are functions
            "episode_s",
            "real",  # the recorded ones
        ),
