"""The QRS amplitude of each lead of one shard's segments, from which every noise gain follows."""

from workflow_lib.core.signals import FS_HZ
from workflow_lib.outputs.store.tables import write_rows
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.beats.settings import DfSettings
from workflow_lib.papers.corrupt.ecg_noise import qrs_amplitude_mv
from workflow_lib.workflow.engine.for_steps.reading import open_segments
from workflow_lib.workflow.engine.task import Task

COLUMNS = {"segment_id": "str", "lead": "str", "position": "int", "amplitude_mv": "float"}


def run(task: Task) -> None:
    settings = task.settings(DfSettings, "df")
    rows = [
        {
            "segment_id": segment.segment_id,
            "lead": lead.name,
            "position": position,
            "amplitude_mv": qrs_amplitude_mv(lead.samples, detect_df(lead.samples, settings), FS_HZ),
        }
        for segment in open_segments(task)
        for position, lead in enumerate(segment.read(("ecg",)))
    ]
    write_rows(task.folder / "qrs_amplitudes.parquet", COLUMNS, rows)
