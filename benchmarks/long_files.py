"""Long recordings of ECG and ABP: the simulated hour over and over."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.measuring import simulated_hour
from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.records.wfdb.write import write_wfdb


def repeated_record(folder: Path, hours: int, with_second_lead: bool = False) -> Path:
    """One signal file, the hardest case."""
    names = ("II", "V", "ABP") if with_second_lead else ("II", "ABP")
    traces = [trace for trace in simulated_hour() if trace.name in names]
    header, signal_file = write_wfdb(folder, f"hours{hours}", traces)
    hour = signal_file.read_bytes()
    with signal_file.open("ab") as stream:
        for _ in range(hours - 1):
            stream.write(hour)
    header.write_text(header.read_text().replace(str(3600 * FS_HZ), str(hours * 3600 * FS_HZ), 1))
    return header


def repeated_table(folder: Path, hours: int) -> Path:
    traces = {trace.name: trace.samples.astype(float) for trace in simulated_hour()}
    hour = {"II": traces["II"].round(3), "ABP": traces["ABP"].round(1)}
    schema = pa.schema(dict.fromkeys(["time", *hour], pa.float64()))
    folder.mkdir(parents=True, exist_ok=True)
    with pyarrow.csv.CSVWriter(path := folder / f"hours{hours}.csv", schema) as writer:
        for start_s in range(0, hours * 3600, 3600):
            time_s = (start_s * FS_HZ + np.arange(3600 * FS_HZ)) / FS_HZ
            writer.write(pa.table({"time": time_s, **hour}))
    return path


WRITERS: dict[str, Callable[[Path, int], Path]] = {"WFDB": repeated_record, "CSV": repeated_table}
