# The papers' other studies.


rule alarms:
    """Judge bradycardia and tachycardia alarms."""
    input:
        PLAN.inputs("alarms"),
    output:
        receipt="work/alarms/{job}/receipt.json",
    log:
        "logs/alarms/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("alarms"),
        runtime=PLAN.runtime_min("alarms"),
    shell:
        STEP


rule abnormality:
    """Flag beats, vary the thresholds, and estimate cardiac output."""
    input:
        PLAN.inputs("abnormality"),
    output:
        receipt="work/abnormality/{job}/receipt.json",
    log:
        "logs/abnormality/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("abnormality"),
        runtime=PLAN.runtime_min("abnormality"),
    shell:
        STEP


rule morphogram:
    """Detect injected artifacts with the morphogram and the quality indices."""
    input:
        PLAN.inputs("morphogram"),
    output:
        receipt="work/morphogram/{job}/receipt.json",
    log:
        "logs/morphogram/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("morphogram"),
        runtime=PLAN.runtime_min("morphogram"),
    shell:
        STEP


rule pressure_alarms:
    """Judge labelled pressure alarms with the same detectors."""
    input:
        PLAN.inputs("pressure_alarms"),
    output:
        receipt="work/pressure_alarms/{job}/receipt.json",
    log:
        "logs/pressure_alarms/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("pressure_alarms"),
        runtime=PLAN.runtime_min("pressure_alarms"),
    shell:
        STEP


rule gallery:
    """Samples for the report's pictures."""
    input:
        PLAN.inputs("gallery"),
    output:
        receipt="work/gallery/{job}/receipt.json",
    log:
        "logs/gallery/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("gallery"),
        runtime=PLAN.runtime_min("gallery"),
    shell:
        STEP
