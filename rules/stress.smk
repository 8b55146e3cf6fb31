# The stress test. Each job covers one shard, and one noise or one method.


rule inject:
    """Draw an artifact's episodes."""
    input:
        PLAN.inputs("inject"),
    output:
        receipt="work/inject/{job}/receipt.json",
    log:
        "logs/inject/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("inject"),
        runtime=PLAN.runtime_min("inject"),
    shell:
        STEP


rule noise:
    """Prepare an ECG noise record."""
    input:
        PLAN.inputs("noise"),
    output:
        receipt="work/noise/{job}/receipt.json",
    log:
        "logs/noise/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("noise"),
        runtime=PLAN.runtime_min("noise"),
    shell:
        STEP


rule amplitude:
    """Measure each lead's QRS amplitude, for the noise gains."""
    input:
        PLAN.inputs("amplitude"),
    output:
        receipt="work/amplitude/{job}/receipt.json",
    log:
        "logs/amplitude/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("amplitude"),
        runtime=PLAN.runtime_min("amplitude"),
    shell:
        STEP


rule measure:
    """Corrupt the segments in memory, and measure values and quality per second."""
    input:
        PLAN.inputs("measure"),
    output:
        receipt="work/measure/{job}/receipt.json",
    log:
        "logs/measure/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("measure"),
        runtime=PLAN.runtime_min("measure"),
    shell:
        STEP


rule references:
    """The clean values that errors are taken against."""
    input:
        PLAN.inputs("references"),
    output:
        receipt="work/references/{job}/receipt.json",
    log:
        "logs/references/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("references"),
        runtime=PLAN.runtime_min("references"),
    shell:
        STEP


rule estimate:
    """Run one method in every condition."""
    input:
        PLAN.inputs("estimate"),
    output:
        receipt="work/estimate/{job}/receipt.json",
    log:
        "logs/estimate/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("estimate"),
        runtime=PLAN.runtime_min("estimate"),
    shell:
        STEP


rule score:
    """One method's errors."""
    input:
        PLAN.inputs("score"),
    output:
        receipt="work/score/{job}/receipt.json",
    log:
        "logs/score/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("score"),
        runtime=PLAN.runtime_min("score"),
    shell:
        STEP
