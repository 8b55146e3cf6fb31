# The results.

from workflow_lib.report.captions import figure_captions


report: "../reports/workflow.rst"


rule aggregate:
    """Build the database."""
    input:
        PLAN.inputs("aggregate"),
    output:
        receipt="work/aggregate/{job}/receipt.json",
    log:
        "logs/aggregate/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("aggregate"),
        runtime=PLAN.runtime_min("aggregate"),
    shell:
        STEP


rule report:
    """Write the report, its tables and its figures."""
    input:
        PLAN.inputs("report"),
    output:
        receipt="work/report/{job}/receipt.json",
        figures=report(
            directory("work/report/{job}/figures"),
            patterns=["{name}.svg"],
            caption="../reports/figure.rst",
            category="Figures",
            labels={"figure": "{name}"},
        ),
    log:
        "logs/report/{job}.log",
    resources:
        mem_mb=PLAN.memory_mb("report"),
        runtime=PLAN.runtime_min("report"),
    params:
        captions=figure_captions(),
    shell:
        STEP


rule publish:
    """Put the database and the report in their places."""
    input:
        PLAN.inputs("publish"),
    output:
        receipt="work/publish/{job}/receipt.json",
    log:
        "logs/publish/{job}.log",
    localrule: True
    resources:
        mem_mb=PLAN.memory_mb("publish"),
        runtime=PLAN.runtime_min("publish"),
    shell:
        STEP
