# Finding clean data.


rule scan:
    """Rate every 10 s epoch of one shard's records."""
    input:
        PLAN.inputs("scan"),
    output:
        receipt="work/scan/{job}/receipt.json",
    log:
        "logs/scan/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("scan"),
        runtime=PLAN.runtime_min("scan"),
    shell:
        STEP


checkpoint select:
    """Choose the clean segments."""
    input:
        PLAN.inputs("select"),
    output:
        receipt="work/select/{job}/receipt.json",
    log:
        "logs/select/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("select"),
        runtime=PLAN.runtime_min("select"),
    shell:
        STEP
