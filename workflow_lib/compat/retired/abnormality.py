"""Each table of `abnormality_tables` alone."""

from workflow_lib.core.rows import Row
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.abnormality import abnormality_tables
from workflow_lib.studies.settings import AbnormalitySettings


def abnormality_rows(
    recording: Recording,
    settings: AbnormalitySettings = AbnormalitySettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
) -> list[Row]:
    return abnormality_tables(recording, settings, measure_settings)[0]


def sensitivity_rows(
    recording: Recording,
    settings: AbnormalitySettings = AbnormalitySettings(),
    measure_settings: MeasureSettings = MeasureSettings(),
) -> list[Row]:
    return abnormality_tables(recording, settings, measure_settings)[1]
