# `pulsefuse track FOLDER`: these take the place of the studies, and end in the rule `publish`.


use rule step as clocks with:
    """Place each patient's files in time. A job for each shard of the patients who have several."""
    output:
        places="work/clocks/{job}/places.json",
        receipt="work/clocks/{job}/receipt.json",
    log:
        "logs/clocks/{job}.log",
    params:
        settings=settings(
            "read",
        ),


checkpoint timelines:
    """Gather the places, which say what is tracked together. One job, unless no patient has two files."""
    input:
        places=upstream("work/clocks/{clocks}/places.json"),
        receipts=PLAN.inputs("timelines"),
    output:
        receipt="work/timelines/{job}/receipt.json",
        places="work/timelines/{job}/places.json",
    log:
        "logs/timelines/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        **RESOURCES,
    params:
        settings=settings(),
        python=python,
    shell:
        STEP


use rule step as track with:
    """The values for each second, and the heartbeats. A job for each record, or for files that continue one another."""
    input:
        places=planned_from("work/timelines/{timelines}/places.json"),
        model=upstream("work/model/{model}/model.json"),
        heart_model=upstream("work/heart_model/{heart_model}/model.json"),
    output:
        records="work/track/{job}/records.parquet",
        vitals="work/track/{job}/vitals.parquet",
        heartbeats="work/track/{job}/heartbeats.parquet",
        pulses="work/track/{job}/pulses.parquet",
        line_states="work/track/{job}/line_states.parquet",
        excluded="work/track/{job}/excluded.parquet",
        receipt="work/track/{job}/receipt.json",
    log:
        "logs/track/{job}.log",
    params:
        settings=settings(
            "read",
            "measure",
            "methods",
            "gate",
            "kalman",
            "fusion",
            "robust",
            "exclusions",  # this record's rows of the table `exclude`
        ),


use rule step as track_batch with:
    """Runs those of a group of `track` jobs that are not done, in one process. A job for each group."""
    input:
        model=upstream("work/model/{model}/model.json"),
        heart_model=upstream("work/heart_model/{heart_model}/model.json"),
    output:
        receipt=".snakemake/pulsefuse/batches/{job}.done",
    log:
        "logs/track_batch/{job}.log",


use rule step as track_aggregate with:
    """Build the database, with the tables and views of reports/cohort.sql. One job."""
    input:
        records=upstream("work/track/{jobs}/records.parquet"),
        vitals=upstream("work/track/{jobs}/vitals.parquet"),
        heartbeats=upstream("work/track/{jobs}/heartbeats.parquet"),
        pulses=upstream("work/track/{jobs}/pulses.parquet"),
        line_states=upstream("work/track/{jobs}/line_states.parquet"),
        excluded=upstream("work/track/{jobs}/excluded.parquet"),
        places=upstream("work/timelines/{jobs}/places.json"),
        # For the tables of provenance.
        receipts=PLAN.inputs("track_aggregate"),
    output:
        database="work/track_aggregate/{job}/results.duckdb",
        receipt="work/track_aggregate/{job}/receipt.json",
    log:
        "logs/track_aggregate/{job}.log",
    params:
        settings=settings(
            "config",
            "facts",
            "resamples",
        ),


use rule step as track_report with:
    """List the records, the worst first, with a page of waveforms for each as far as the disk allows.

    One job.
    """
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
    params:
        settings=settings(
            "report",
            "read",
        ),
