# `pulsefuse track FOLDER`: these take the place of the studies, and end in the rule `publish`.


rule track:
    """One record's values for each second, and its heartbeats."""
    input:
        model=upstream("work/model/{model}/model.json"),
        heart_model=upstream("work/heart_model/{heart_model}/model.json"),
    output:
        records="work/track/{job}/records.parquet",
        vitals="work/track/{job}/vitals.parquet",
        heartbeats="work/track/{job}/heartbeats.parquet",
        pulses="work/track/{job}/pulses.parquet",
        excluded="work/track/{job}/excluded.parquet",
        receipt="work/track/{job}/receipt.json",
    log:
        "logs/track/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("track"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("track"),
        runtime=PLAN.runtime_min("track"),
    params:
        read=setting("read"),
        measure=setting("measure"),
        methods=setting("methods"),
        gate=setting("gate"),
        kalman=setting("kalman"),
        fusion=setting("fusion"),
        robust=setting("robust"),
        exclusions=setting("exclusions"),  # this record's rows of the table `exclude`
        python=python,
    shell:
        STEP


rule track_batch:
    """Runs those of a group of `track` jobs that are not done, in one process."""
    input:
        model=upstream("work/model/{model}/model.json"),
        heart_model=upstream("work/heart_model/{heart_model}/model.json"),
    output:
        receipt=".snakemake/pulsefuse/batches/{job}.done",
    log:
        "logs/track_batch/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("track"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("track"),
        runtime=PLAN.runtime_min("track"),
    params:
        python=python,
    shell:
        STEP


rule track_aggregate:
    """Build the database, with the tables and views of reports/cohort.sql."""
    input:
        records=upstream("work/track/{jobs}/records.parquet"),
        vitals=upstream("work/track/{jobs}/vitals.parquet"),
        heartbeats=upstream("work/track/{jobs}/heartbeats.parquet"),
        pulses=upstream("work/track/{jobs}/pulses.parquet"),
        excluded=upstream("work/track/{jobs}/excluded.parquet"),
        # For the tables of provenance.
        receipts=PLAN.inputs("track_aggregate"),
    output:
        database="work/track_aggregate/{job}/results.duckdb",
        receipt="work/track_aggregate/{job}/receipt.json",
    log:
        "logs/track_aggregate/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("track_aggregate"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("track_aggregate"),
        runtime=PLAN.runtime_min("track_aggregate"),
    params:
        config=setting("config"),
        facts=setting("facts"),
        resamples=setting("resamples"),
        python=python,
    shell:
        STEP


rule track_report:
    """List the records, the worst first, with a page of waveforms for each as far as the disk allows."""
    input:
        database=upstream("work/track_aggregate/{database}/results.duckdb"),
    output:
        page="work/track_report/{job}/report.html",
        findings="work/track_report/{job}/findings.txt",
        tables=directory("work/track_report/{job}/tables"),
        pages=directory("work/track_report/{job}/pages"),
        receipt="work/track_report/{job}/receipt.json",
    log:
        "logs/track_report/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("track_report"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("track_report"),
        runtime=PLAN.runtime_min("track_report"),
    params:
        report=setting("report"),
        read=setting("read"),
        python=python,
    shell:
        STEP
