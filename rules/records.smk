# Obtaining records. Downloads run where Snakemake runs, since compute nodes often have no network.


checkpoint listing:
    """List an archive's patients."""
    input:
        PLAN.inputs("listing"),
    output:
        receipt="work/listing/{job}/receipt.json",
    log:
        "logs/listing/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("listing"),
        runtime=PLAN.runtime_min("listing"),
    shell:
        STEP


rule fetch:
    """Download one shard's patients."""
    input:
        PLAN.inputs("fetch"),
    output:
        receipt="work/fetch/{job}/receipt.json",
    log:
        "logs/fetch/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("fetch"),
        runtime=PLAN.runtime_min("fetch"),
    shell:
        STEP


rule simulate:
    """Simulate one patient."""
    input:
        PLAN.inputs("simulate"),
    output:
        receipt="work/simulate/{job}/receipt.json",
    log:
        "logs/simulate/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("simulate"),
        runtime=PLAN.runtime_min("simulate"),
    shell:
        STEP


checkpoint catalog:
    """List the records obtained."""
    input:
        PLAN.inputs("catalog"),
    output:
        receipt="work/catalog/{job}/receipt.json",
    log:
        "logs/catalog/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("catalog"),
        runtime=PLAN.runtime_min("catalog"),
    shell:
        STEP
