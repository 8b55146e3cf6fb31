"""Small records for the reading tests, written without the package's own code."""

import warnings

import numpy as np

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # wfdb uses calls that pandas deprecates
    import wfdb

__all__ = ["by_name", "sine", "wfdb", "write_record"]


def sine(hz, fs_hz, duration_s, amplitude=1.0):
    return amplitude * np.sin(2 * np.pi * hz * np.arange(round(duration_s * fs_hz)) / fs_hz)


def by_name(recording):
    return {trace.name: trace.samples for trace in recording.read(0, recording.duration_s)}


def write_record(folder, name, signals, fs_hz=125, start=""):
    """`signals` maps a name, or (name, units, gain), to physical values; returns the header's path."""
    folder.mkdir(parents=True, exist_ok=True)
    lines, columns = [], []
    for key, values in signals.items():
        label, units, gain = key if isinstance(key, tuple) else (key, "mmHg" if "BP" in key else "mV", 100)
        lines.append(f"{name}.dat 16 {gain}/{units} 16 0 0 0 0 {label}\n")
        columns.append(np.nan_to_num(np.round(np.asarray(values, float) * gain), nan=-32768))
    np.column_stack(columns).astype("<i2").tofile(folder / f"{name}.dat")
    path = folder / f"{name}.hea"
    path.write_text(f"{name} {len(lines)} {fs_hz} {len(columns[0])} {start}\n" + "".join(lines), "utf-8")
    return path
