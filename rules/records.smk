# Obtaining records; a run on --records needs none of these.
# Downloads run where Snakemake runs, since compute nodes often have no network.


checkpoint listing:
    """List an archive's patients."""
    output:
        receipt="work/listing/{job}/receipt.json",
        patients="work/listing/{job}/patients.json",
    log:
        "logs/listing/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("listing"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("listing"),
        runtime=PLAN.runtime_min("listing"),
    params:
        archive=setting("archive"),
        # These three say who qualifies, under archive.qualifying_patients.
        read=setting("read"),
        need_abp=setting("need_abp"),
        min_duration_s=setting("min_duration_s"),
        python=python,
    shell:
        STEP


rule fetch:
    """Download one shard's patients, or the noise records, into the download cache."""
    input:
        patients=planned_from("work/listing/{listing}/patients.json"),
    output:
        records="work/fetch/{job}/records.json",
        receipt="work/fetch/{job}/receipt.json",
    log:
        "logs/fetch/{job}.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("fetch"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("fetch"),
        runtime=PLAN.runtime_min("fetch"),
    params:
        archive=setting("archive"),
        read=setting("read"),
        need_abp=setting("need_abp"),
        min_duration_s=setting("min_duration_s"),  # of select
        python=python,
    shell:
        STEP


rule simulate:
    """Simulate one patient."""
    output:
        waveforms=directory("records/{job}"),
        records="work/simulate/{job}/records.json",
        receipt="work/simulate/{job}/receipt.json",
    log:
        "logs/simulate/{job}.log",
    conda:
        "../envs/conda.yaml"
    resources:
        mem_mb=PLAN.memory_mb("simulate"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("simulate"),
        runtime=PLAN.runtime_min("simulate"),
    params:
        simulate=setting("simulate"),
        index=setting("index"),
        seed=setting("seed"),
        python=python,
    shell:
        STEP


checkpoint catalog:
    """List the records obtained."""
    input:
        simulated=upstream("work/simulate/{cohort}/records.json"),
        downloaded=upstream("work/fetch/{cohort}/records.json"),
        noise=upstream("work/fetch/{noise}/records.json"),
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
        mem_mb=PLAN.memory_mb("catalog"),
        mem_mb_per_cpu=PLAN.memory_per_cpu_mb("catalog"),
        runtime=PLAN.runtime_min("catalog"),
    params:
        python=python,
    shell:
        STEP
