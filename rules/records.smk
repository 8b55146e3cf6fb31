# Obtaining records; a run on --records needs none of these.
# Downloads run where Snakemake runs, since compute nodes often have no network.


checkpoint listing:
    """List an archive's patients. One job."""
    output:
        receipt="work/listing/{job}/receipt.json",
        patients="work/listing/{job}/patients.json",
    log:
        "logs/listing/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        **RESOURCES,
    params:
        settings=settings(
            "archive",
            # These three say who qualifies, under archive.qualifying_patients.
            "read",
            "need_abp",
            "min_duration_s",
        ),
        python=python,
    shell:
        STEP


use rule step as fetch with:
    """Download one shard's patients, the noise records or the donors into the download cache.

    A job for each shard, one for the noise, and one for the donors of real artifacts.
    """
    input:
        patients=planned_from("work/listing/{listing}/patients.json"),
    output:
        records="work/fetch/{job}/records.json",
        receipt="work/fetch/{job}/receipt.json",
    log:
        "logs/fetch/{job}.log",
    localrule: True
    params:
        settings=settings(
            "archive",
            "read",
            "need_abp",
            "min_duration_s",  # of select
        ),


use rule step as simulate with:
    """Simulate one patient. A job for each patient."""
    output:
        waveforms=directory("records/{job}"),
        records="work/simulate/{job}/records.json",
        receipt="work/simulate/{job}/receipt.json",
    log:
        "logs/simulate/{job}.log",
    params:
        settings=settings(
            "simulate",
            "index",
            "seed",
        ),


checkpoint catalog:
    """List the records obtained. One job."""
    input:
        simulated=upstream("work/simulate/{cohort}/records.json"),
        downloaded=upstream("work/fetch/{cohort}/records.json"),
        noise=upstream("work/fetch/{noise}/records.json"),
        donors=upstream("work/fetch/{donors}/records.json"),
        receipts=PLAN.inputs("catalog"),
    output:
        receipt="work/catalog/{job}/receipt.json",
        catalog="work/catalog/{job}/catalog.json",
    log:
        "logs/catalog/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        **RESOURCES,
    params:
        python=python,
    shell:
        STEP
