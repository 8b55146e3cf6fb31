"""The signal abnormality index of one shard's records, and their cardiac output."""

from collections import defaultdict

from workflow_lib.core.rows import Row
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.cardiac_output import calibrate
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.abnormality import ABNORMALITY_COLUMNS, SENSITIVITY_COLUMNS, abnormality_tables
from workflow_lib.studies.cardiac_output import CARDIAC_OUTPUT_COLUMNS, cardiac_output_rows
from workflow_lib.studies.settings import AbnormalitySettings, CardiacOutputSettings
from workflow_lib.workflow.engine.for_steps.reading import open_source
from workflow_lib.workflow.engine.task import Task

_THERMODILUTION_COLUMNS = {"record": "str", "channel": "str", "measurements": "int", "note": "str"}


def _own_references(recording: Recording) -> tuple[list[Row], list[Row]]:
    """The measurements of the first channel that has any, and a row for each channel."""
    references: list[Row] = []
    described = []
    for channel, times_s, outputs_l_min, note in recording.thermodilutions():
        if references and len(times_s):
            times_s, note = times_s[:0], "not used: an earlier channel is"
        references += [{"time_s": t, "co_l_min": co} for t, co in zip(times_s, outputs_l_min, strict=False)]
        described.append(
            {"record": recording.name, "channel": channel, "measurements": len(times_s), "note": note}
        )
    return references, described


def run(task: Task) -> None:
    measure = task.settings(MeasureSettings, "measure")
    settings = task.settings(AbnormalitySettings, "abnormality")
    output_settings = task.settings(CardiacOutputSettings, "cardiac_output")
    flags: list[Row] = []
    channels: list[Row] = []
    sensitivity: list[Row] = []
    outputs: dict[str, list[Row]] = defaultdict(list)
    for record in task.params["records"]:
        recording = open_source(task, record["name"])
        by_criterion, by_threshold = abnormality_tables(recording, settings, measure)
        flags += by_criterion
        sensitivity += by_threshold
        references = task.params["labels"].get(record["name"])
        if references is None:
            references, described = _own_references(recording)
            channels += described
        outputs[record["patient"]] += cardiac_output_rows(recording, references, output_settings, measure)
    write_rows(task.folder / "abnormality.parquet", ABNORMALITY_COLUMNS, flags)
    write_rows(task.folder / "abnormality_sensitivity.parquet", SENSITIVITY_COLUMNS, sensitivity)
    calibrated = [row for own in outputs.values() for row in calibrate(own)]
    write_rows(task.folder / "cardiac_output.parquet", CARDIAC_OUTPUT_COLUMNS, calibrated)
    write_rows(task.folder / "thermodilutions.parquet", _THERMODILUTION_COLUMNS, channels)
