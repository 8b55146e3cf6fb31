# Artifacts that real lines had (config/real_artifacts.yaml).


use rule step as donors with:
    """Cut the catalogue's stretches out of their donors' records. One job."""
    input:
        records=planned_from("work/catalog/{catalog}/catalog.json"),
    output:
        stretches="work/donors/{job}/stretches.parquet",
        donors="work/donors/{job}/donors.parquet",
        receipt="work/donors/{job}/receipt.json",
    log:
        "logs/donors/{job}.log",
    localrule: True


use rule step as real_artifact with:
    """Fill the episodes with stretches of other people. A job for each shard and real artifact."""
    input:
        episodes=upstream("work/inject/{episodes}/episodes.parquet"),
        stretches=upstream("work/donors/{donors}/stretches.parquet"),
    output:
        samples="work/real_artifact/{job}/samples.parquet",
        donations="work/real_artifact/{job}/donations.parquet",
        receipt="work/real_artifact/{job}/receipt.json",
    log:
        "logs/real_artifact/{job}.log",
    params:
        settings=settings(
            "noise",
            "real",  # the same, as a list
            "levels",  # inject.duty_percent
            "read",
        ),
