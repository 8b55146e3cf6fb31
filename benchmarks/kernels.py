"""Each stage's CPU time per hour of signal, in U, beside the peers that pip installs."""

import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import PULSEFUSE, cpu_s, heading, run_measured, show, simulated_hour, unit_s
from workflow_lib.core.memory import keep_freed_memory
from workflow_lib.core.signals import FS_HZ, Floats, Trace
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.wfdb.write import write_wfdb
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.beats.lt import detect_lt
from workflow_lib.papers.beats.wabp import detect_wabp
from workflow_lib.papers.measure.analysis import analyse_leads, find_pulses, rate_pulses
from workflow_lib.papers.measure.settings import MeasureSettings
from workflow_lib.studies.scan import scan_quality


def _peers(ecg: Floats, abp: Floats) -> dict[str, Callable[[], Any]]:
    import neurokit2
    from wfdb.processing import xqrs_detect

    return {
        "NeuroKit2 ecg_clean and ecg_findpeaks": lambda: neurokit2.ecg_findpeaks(
            neurokit2.ecg_clean(ecg, FS_HZ), FS_HZ
        ),
        "NeuroKit2 ppg_clean and ppg_findpeaks, on the ABP": lambda: neurokit2.ppg_findpeaks(
            neurokit2.ppg_clean(abp, FS_HZ), FS_HZ
        ),
        "wfdb xqrs": lambda: xqrs_detect(ecg, FS_HZ, verbose=False),
    }


def main() -> None:
    keep_freed_memory()
    first, second, abp, _ = simulated_hour()
    settings, unit = MeasureSettings(), unit_s()
    leads = analyse_leads([first, second], settings)
    rng = np.random.default_rng(0)
    noisy = [
        Trace(each.name, "ecg", each.samples + rng.normal(0, 0.4, len(each.samples)).astype(np.float32))
        for each in (first, second)
    ]
    heading(f"Per hour of signal. U, SleepECG's detector, is {1000 * unit:.1f} ms")
    show("wabp", cpu_s(lambda: detect_wabp(abp.samples)) / unit, "U", 0.4)
    show("DF", cpu_s(lambda: detect_df(first.samples)) / unit, "U", 0.4)
    show("LT", cpu_s(lambda: detect_lt(first.samples)) / unit, "U", 0.4)
    show(
        "ABP to values and ψ",
        cpu_s(lambda: rate_pulses(find_pulses(abp, settings), leads, settings)) / unit,
        "U",
        1,
    )
    for name, pair in (("clean", [first, second]), ("noisy", noisy)):
        spent_s = cpu_s(lambda pair=pair: analyse_leads(pair, settings))  # type: ignore[misc]
        show(f"One {name} lead of two to heart rate and SQI", spent_s / 2 / unit, "U", 2)
    with tempfile.TemporaryDirectory() as folder:
        header = write_wfdb(Path(folder), "hour", [first, second, abp])[0]
        show("Scan of a stored record", cpu_s(lambda: scan_quality(open_record(header))) / unit, "U", 7)
    with warnings.catch_warnings(action="ignore"):
        for name, work in _peers(first.samples.astype(float), abp.samples.astype(float)).items():
            show(f"Peer: {name}", cpu_s(work, 2) / unit, "U")
    show("pulsefuse --help", min(run_measured([*PULSEFUSE, "--help"]).wall_s for _ in range(5)), "s")


if __name__ == "__main__":
    main()
