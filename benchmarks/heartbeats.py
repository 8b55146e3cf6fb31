"""CPU time of the heartbeats for each hour of signal, and their memory on a long record."""

import tracemalloc
from collections.abc import Sequence

import numpy as np

from benchmarks.measuring import cpu_s, heading, show, simulated_hour, unit_s
from workflow_lib.core.memory import keep_freed_memory
from workflow_lib.core.signals import FS_HZ, Trace
from workflow_lib.inputs.records.recording import recording_from_arrays
from workflow_lib.methods.chunks import ChunkDriver
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.robust.heart.beats import decide, find_heartbeats
from workflow_lib.robust.heart.channel_evidence import detect
from workflow_lib.robust.heart.model import load_heart_model

NOISE_MV = 0.4
SHORT_HOURS, LONG_HOURS = 12, 120


def _cost_u(traces: Sequence[Trace]) -> float:
    return cpu_s(lambda: find_heartbeats(traces).rate_series()) / unit_s()


def _peak_mb(traces: Sequence[Trace], hours: int) -> float:
    """What is allocated at most while the record is read, analysed and decoded, beyond the record itself."""
    recording = recording_from_arrays({each.name: np.tile(each.samples, hours) for each in traces}, FS_HZ)
    model = load_heart_model()
    tracemalloc.start()
    for chunk in ChunkDriver(recording, MeasureSettings()).chunks():
        own = [each.trace for each in chunk.analysis.leads] + [
            each.pulses.trace for each in chunk.analysis.lines
        ]
        decide([detect(each, model, chunk.seam) for each in own], model, chunk.seam).rate_series()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    keep_freed_memory()
    lead, _, abp, _ = simulated_hour()
    noise = np.random.default_rng(0).normal(0, NOISE_MV, len(lead.samples)).astype(np.float32)
    heading(f"Heartbeats and their rate, per hour of signal. U is {1000 * unit_s():.1f} ms")
    show("ECG and ABP", _cost_u([lead, abp]), "U", 3)
    show("  with a noisy ECG", _cost_u([Trace(lead.name, "ecg", lead.samples + noise), abp]), "U", 3)
    show("Two leads, ABP and PLETH", _cost_u(simulated_hour()), "U")
    short_mb, long_mb = (_peak_mb([lead, abp], hours) for hours in (SHORT_HOURS, LONG_HOURS))
    show(f"Peak of allocated memory, {LONG_HOURS} hours of ECG and ABP", long_mb, "MB")
    show(f"  over that of {SHORT_HOURS} hours", long_mb / short_mb, "×", 1.1)


if __name__ == "__main__":
    main()
