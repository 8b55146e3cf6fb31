"""Quality per 10 s epoch, wherever a record has both ECG and arterial pressure."""

from collections.abc import Iterator

import numpy as np

from workflow_lib.core.signals import EPOCH_S, Floats
from workflow_lib.core.sources import best_quality
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.chunks import CHUNK_S, ChunkDriver
from workflow_lib.papers.beats.windows import epoch_medians
from workflow_lib.papers.measure.settings import MeasureSettings


def _shared_spans(recording: Recording) -> Iterator[tuple[int, int]]:
    """Stretches of whole epochs in which both signals are stored."""
    leads = recording.spans("ecg")
    for abp_start_s, abp_stop_s in recording.spans("abp"):
        for ecg_start_s, ecg_stop_s in leads:
            start_s = -(-max(abp_start_s, ecg_start_s) // EPOCH_S) * EPOCH_S
            stop_s = min(abp_stop_s, ecg_stop_s) // EPOCH_S * EPOCH_S
            if start_s < stop_s:
                yield start_s, stop_s


def scan_quality(
    recording: Recording, settings: MeasureSettings = MeasureSettings(), chunk_s: int = CHUNK_S
) -> tuple[Floats, Floats]:
    """ψ and the best lead's ECG SQI for each whole epoch of the record; NaN where a signal is absent."""
    psi, ecg_sqi = np.full((2, recording.duration_s // EPOCH_S), np.nan, np.float32)
    for start_s, stop_s in _shared_spans(recording):
        for chunk in ChunkDriver(recording, settings, kinds=("ecg", "abp")).chunks(start_s, stop_s, chunk_s):
            first = (chunk.origin_s + chunk.kept.start) // EPOCH_S
            for kind, epochs in (("abp", psi), ("ecg", ecg_sqi)):
                medians = epoch_medians(best_quality(chunk.analysis.sources, kind)[chunk.kept])
                epochs[first : first + len(medians)] = medians
    return psi, ecg_sqi
