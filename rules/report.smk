# The results.

from workflow_lib.outputs.report.captions import figure_captions


report: "../reports/workflow.rst"


use rule step as aggregate with:
    """Build the database, with the schema and the views of reports/. One job."""
    input:
        records=upstream("work/select/{jobs}/records.parquet"),
        people=upstream("work/select/{jobs}/people.parquet"),
        record_parts=upstream("work/select/{jobs}/record_parts.parquet"),
        segments=upstream("work/select/{jobs}/segments.parquet"),
        selection=upstream("work/select/{jobs}/selection.parquet"),
        breaks=upstream("work/select/{jobs}/selection_breaks.parquet"),
        alternatives=upstream("work/select/{jobs}/selection_alternatives.parquet"),
        sweep_segments=upstream("work/select/{jobs}/sweep_segments.parquet"),
        qrs_amplitudes=upstream("work/amplitude/{jobs}/qrs_amplitudes.parquet"),
        quality=upstream("work/measure/{jobs}/quality.parquet"),
        ranges=upstream("work/references/{jobs}/ranges.parquet"),
        reference_rates=upstream("work/references/{jobs}/reference_rates.parquet"),
        errors=upstream("work/score/{jobs}/errors.parquet"),
        errors_by_quality=upstream("work/score/{jobs}/errors_by_quality.parquet"),
        answers=upstream("work/plugin_method/{jobs}/answers.parquet"),
        yardstick_errors=upstream("work/yardsticks/{jobs}/yardstick_errors.parquet"),
        moved_errors_of_score=upstream("work/score/{jobs}/moved_errors.parquet"),
        moved_errors_of_yardsticks=upstream("work/yardsticks/{jobs}/moved_errors.parquet"),
        moved_errors_of_sweep=upstream("work/sweep/{jobs}/moved_errors.parquet"),
        agreement_bins_of_score=upstream("work/score/{jobs}/agreement_bins.parquet"),
        agreement_bins_of_yardsticks=upstream("work/yardsticks/{jobs}/agreement_bins.parquet"),
        worst_epochs_of_score=upstream("work/score/{jobs}/worst_epochs.parquet"),
        worst_epochs_of_yardsticks=upstream("work/yardsticks/{jobs}/worst_epochs.parquet"),
        worst_waves_of_score=upstream("work/score/{jobs}/worst_waves.parquet"),
        worst_waves_of_yardsticks=upstream("work/yardsticks/{jobs}/worst_waves.parquet"),
        donations=upstream("work/real_artifact/{jobs}/donations.parquet"),
        readings=upstream("work/readings/{jobs}/readings.parquet"),
        sweep_errors=upstream("work/sweep/{jobs}/sweep_errors.parquet"),
        alarms=upstream("work/alarms/{jobs}/alarms.parquet"),
        abnormality=upstream("work/abnormality/{jobs}/abnormality.parquet"),
        abnormality_sensitivity=upstream("work/abnormality/{jobs}/abnormality_sensitivity.parquet"),
        cardiac_output=upstream("work/abnormality/{jobs}/cardiac_output.parquet"),
        thermodilutions=upstream("work/abnormality/{jobs}/thermodilutions.parquet"),
        artifact_detection=upstream("work/morphogram/{jobs}/artifact_detection.parquet"),
        pressure_alarms=upstream("work/pressure_alarms/{jobs}/pressure_alarms.parquet"),
        gallery=upstream("work/gallery/{jobs}/gallery.parquet"),
        morphogram_example=upstream("work/gallery/{jobs}/morphogram_example.parquet"),
        recognition=upstream("work/recognition/{jobs}/recognition.parquet"),
        probe_errors=upstream("work/probes/{jobs}/probe_errors.parquet"),
        probe_detection=upstream("work/probes/{jobs}/probe_detection.parquet"),
        situations=upstream("work/probes/{jobs}/situations.parquet"),
        true_changes=upstream("work/true_changes/{jobs}/true_changes.parquet"),
        beat_scores=upstream("work/reference_beats/{jobs}/beat_scores.parquet"),
        rate_scores=upstream("work/reference_beats/{jobs}/rate_scores.parquet"),
        beats_left_out=upstream("work/reference_beats/{jobs}/beats_left_out.parquet"),
        rhythm_scores=upstream("work/reference_beats/{jobs}/rhythm_scores.parquet"),
        # For the tables of provenance.
        receipts=PLAN.inputs("aggregate"),
    output:
        database="work/aggregate/{job}/results.duckdb",
        receipt="work/aggregate/{job}/receipt.json",
    log:
        "logs/aggregate/{job}.log",
    params:
        settings=settings(
            "config",  # all of it, for the table run
            "facts",
            "resamples",  # of report
        ),


use rule step as report with:
    """Write the report's two pages, its tables and its figures. One job."""
    input:
        database=upstream("work/aggregate/{database}/results.duckdb"),
    output:
        page="work/report/{job}/report.html",
        methods_page="work/report/{job}/methods.html",
        findings="work/report/{job}/findings.txt",
        tables=directory("work/report/{job}/tables"),
        figures=report(
            directory("work/report/{job}/figures"),
            patterns=["{name}.svg"],
            caption="../reports/figure.rst",
            category="Figures",
            labels={"figure": "{name}"},
        ),
        receipt="work/report/{job}/receipt.json",
    log:
        "logs/report/{job}.log",
    params:
        settings=settings(
            "report",
        ),
        captions=figure_captions(),


use rule step as publish with:
    """Copy the database and the report to their places, all or nothing. See the rule `results`. One job."""
    input:
        database=upstream("work/aggregate/{database}/results.duckdb"),
        page=upstream("work/report/{report}/report.html"),
        methods_page=upstream("work/report/{report}/methods.html"),
        findings=upstream("work/report/{report}/findings.txt"),
        tables=upstream("work/report/{report}/tables"),
        figures=upstream("work/report/{report}/figures"),
        tracked=upstream("work/track_aggregate/{database}/results.duckdb"),
        tracked_page=upstream("work/track_report/{report}/report.html"),
    output:
        receipt="work/publish/{job}/receipt.json",
    log:
        "logs/publish/{job}.log",
    localrule: True


rule results:
    """The published files, for whoever asks for them by name.

    They are not outputs of `publish`, since Snakemake would remove the last good ones if it failed.
    """
    input:
        PLAN.published("results.duckdb"),
    output:
        database=update("results.duckdb"),
        page=update("report.html"),
        findings=update("findings.txt"),
        provenance=update("provenance.json"),
    log:
        "logs/results.log",
    localrule: True
    conda:
        "../envs/conda.yaml"
    shell:
        "ls -l {output:q} >{log:q}"


rule table_or_figure:
    """One published table or figure, such as tables/table_s1.csv."""
    input:
        PLAN.published("{file}"),
    output:
        update("{file}"),
    log:
        "logs/{file}.log",
    wildcard_constraints:
        file=r"tables/\w+\.csv|figures/\w+\.svg",
    localrule: True
    conda:
        "../envs/conda.yaml"
    shell:
        "ls -l {output:q} >{log:q}"
