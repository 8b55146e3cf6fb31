# Artifact recognition and the tests of ROBUST and SMOOTH.


rule model:
    """Check a stored model and take it into the run."""
    input:
        PLAN.inputs("model"),
    output:
        receipt="work/model/{job}/receipt.json",
    log:
        "logs/model/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("model"),
        runtime=PLAN.runtime_min("model"),
    shell:
        STEP


rule train:
    """Train a model from the seed."""
    input:
        PLAN.inputs("train"),
    output:
        receipt="work/train/{job}/receipt.json",
    log:
        "logs/train/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("train"),
        runtime=PLAN.runtime_min("train"),
    shell:
        STEP


rule recognition:
    """Compare the recognised artifacts with the injected ones."""
    input:
        PLAN.inputs("recognition"),
    output:
        receipt="work/recognition/{job}/receipt.json",
    log:
        "logs/recognition/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("recognition"),
        runtime=PLAN.runtime_min("recognition"),
    shell:
        STEP


rule probes:
    """Faults outside the six models, and what each component contributes."""
    input:
        PLAN.inputs("probes"),
    output:
        receipt="work/probes/{job}/receipt.json",
    log:
        "logs/probes/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("probes"),
        runtime=PLAN.runtime_min("probes"),
    shell:
        STEP


rule true_changes:
    """How fast each method follows simulated true changes."""
    input:
        PLAN.inputs("true_changes"),
    output:
        receipt="work/true_changes/{job}/receipt.json",
    log:
        "logs/true_changes/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("true_changes"),
        runtime=PLAN.runtime_min("true_changes"),
    shell:
        STEP
