# Finding clean data.


rule scan:
    """Rate every 10 s epoch of one shard's records."""
    input:
        records=planned_from("work/catalog/{catalog}/catalog.json"),
    output:
        epochs="work/scan/{job}/epochs.parquet",
        scanned="work/scan/{job}/scanned.parquet",
        receipt="work/scan/{job}/receipt.json",
    log:
        "logs/scan/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("scan"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("scan"),
        runtime=PLAN.runtime_min("scan"),
    params:
        read=setting("read"),
        measure=setting("measure"),
        python=python,
    shell:
        STEP


checkpoint select:
    """Choose the clean segments."""
    input:
        epochs=upstream("work/scan/{scans}/epochs.parquet"),
        scanned=upstream("work/scan/{scans}/scanned.parquet"),
        receipts=PLAN.inputs("select"),
    output:
        receipt="work/select/{job}/receipt.json",
        manifest="work/select/{job}/manifest.json",
        records="work/select/{job}/records.parquet",
        record_parts="work/select/{job}/record_parts.parquet",
        segments="work/select/{job}/segments.parquet",
        selection="work/select/{job}/selection.parquet",
        sweep_segments="work/select/{job}/sweep_segments.parquet",
    log:
        "logs/select/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("select"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("select"),
        runtime=PLAN.runtime_min("select"),
    params:
        select=setting("select"),
        variants=setting("variants"),  # of sweep
        python=python,
    shell:
        STEP
