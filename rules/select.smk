# Finding clean data.


use rule step as scan with:
    """Rate every 10 s epoch of one shard's records. A job for each shard."""
    input:
        records=planned_from("work/catalog/{catalog}/catalog.json"),
    output:
        epochs="work/scan/{job}/epochs.parquet",
        scanned="work/scan/{job}/scanned.parquet",
        receipt="work/scan/{job}/receipt.json",
    log:
        "logs/scan/{job}.log",
    params:
        settings=settings(
            "read",
            "measure",
        ),


checkpoint select:
    """Choose the clean segments, and group the records by person. One job."""
    input:
        epochs=upstream("work/scan/{scans}/epochs.parquet"),
        scanned=upstream("work/scan/{scans}/scanned.parquet"),
        donors=upstream("work/donors/{donors}/donors.parquet"),
        receipts=PLAN.inputs("select"),
    output:
        receipt="work/select/{job}/receipt.json",
        manifest="work/select/{job}/manifest.json",
        records="work/select/{job}/records.parquet",
        people="work/select/{job}/people.parquet",
        record_parts="work/select/{job}/record_parts.parquet",
        segments="work/select/{job}/segments.parquet",
        selection="work/select/{job}/selection.parquet",
        breaks="work/select/{job}/selection_breaks.parquet",
        alternatives="work/select/{job}/selection_alternatives.parquet",
        sweep_segments="work/select/{job}/sweep_segments.parquet",
    log:
        "logs/select/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        **RESOURCES,
    params:
        settings=settings(
            "select",
            "variants",  # of sweep
        ),
        python=python,
    shell:
        STEP
