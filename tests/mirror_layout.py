"""Folders laid out like PhysioNet's. Signals are {name: array}, in mV or mmHg, NaN where absent."""

import gzip
import hashlib
import shutil
import struct
from itertools import pairwise
from pathlib import Path

import numpy as np

# Spelled out apart from the product's own table, so that a mistake in either shows.
FOLDERS = {
    "mimic3wdb": "mimic3wdb/1.0",
    "mimic3wdb-matched": "mimic3wdb-matched/1.0",
    "mimic4wdb": "mimic4wdb/0.1.0",
    "challenge-2015": "challenge-2015/1.0.0",
    **{
        name: f"{name}/1.0.0"
        for name in ("nstdb", "challenge-2014", "mitdb", "vfdb", "cudb", "slpdb", "vitaldb", "cardiac-output")
    },
}
PRESSURES = ("ABP", "ART", "PAP", "CVP", "NBP")
INVALID = -32768
START = "10:00:00 01/01/2100"


def patient_folder(root, database, patient):
    below = {
        "mimic3wdb": f"{patient[:2]}/{patient}",
        "mimic3wdb-matched": f"{patient[:3]}/{patient}",
        "mimic4wdb": f"waves/{patient[:4]}/{patient}",
        "challenge-2015": "training",
    }[database]
    folder = Path(root, FOLDERS[database], below)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _scale(name):
    return (50, "mmHg") if name.upper().startswith(PRESSURES) else (1000, "mV")


def write_record(folder, name, signals, fs_hz=125, gain_factor=1.0, comments=(), mat=False, start=""):
    """One segment in format 16, or with `mat` as the Challenge's MATLAB file. Returns the header's path."""
    folder.mkdir(parents=True, exist_ok=True)
    file, form = (f"{name}.mat", "16+24") if mat else (f"{name}.dat", "16")
    frames = len(next(iter(signals.values())))
    lines, columns = [f"{name} {len(signals)} {fs_hz:.12g} {frames} {start}".strip()], []
    for channel, values in signals.items():
        gain, units = _scale(channel)
        scaled = np.clip(np.round(np.asarray(values, float) * gain * gain_factor), INVALID + 1, -INVALID - 1)
        column = np.nan_to_num(scaled, nan=INVALID).astype("<i2")
        checksum = (int(column.sum()) - INVALID) % 65536 + INVALID
        lines.append(f"{file} {form} {gain * gain_factor:g}/{units} 16 0 {column[0]} {checksum} 0 {channel}")
        columns.append(column)
    preamble = struct.pack("<5i4s", 30, len(signals), frames, 0, 4, b"val") if mat else b""
    (folder / file).write_bytes(preamble + np.column_stack(columns).tobytes())
    return _write_lines(folder / f"{name}.hea", lines + [f"#{comment}" for comment in comments])


def write_multisegment(folder, name, signals, fs_hz=125, cuts_s=None, gaps_s=(), stem=None):
    """A variable-layout record as in MIMIC. Returns the master header's path.

    Segments end at `cuts_s` (by default near the thirds, with one of 4 samples) and at the edges of `gaps_s`,
    which are (start, stop) pairs. Gain and channel order change at each boundary, and a segment leaves out a
    channel that is NaN throughout it. Segments are named `<stem>_0001` and so on.
    """
    stem = stem or name
    frames = len(next(iter(signals.values())))
    gaps = [(round(start * fs_hz), round(stop * fs_hz)) for start, stop in gaps_s]
    default_cuts = [frames // 3 + 1, frames // 3 + 5, 2 * frames // 3]
    cuts = default_cuts if cuts_s is None else [round(cut * fs_hz) for cut in cuts_s]
    edges = sorted({min(edge, frames) for edge in (0, frames, *cuts, *(end for gap in gaps for end in gap))})
    lines, number = [f"{stem}_layout 0"], 0
    for start, stop in pairwise(edges):
        piece = [(key, x[start:stop]) for key, x in signals.items() if not np.isnan(x[start:stop]).all()]
        if not piece or any(first <= start < last for first, last in gaps):
            lines.append(f"~ {stop - start}")
            continue
        number += 1
        order, gain_factor = (1, 1.0) if number % 2 else (-1, 1.6)
        write_record(folder, f"{stem}_{number:04d}", dict(piece[::order]), fs_hz, gain_factor)
        lines.append(f"{stem}_{number:04d} {stop - start}")
    layout = ["~ 0 {}/{} 16 0 0 0 0 {}".format(*_scale(channel), channel) for channel in signals]
    _write_lines(folder / f"{stem}_layout.hea", [f"{stem}_layout {len(signals)} {fs_hz} 0", *layout])
    head = f"{name}/{len(lines)} {len(signals)} {fs_hz} {frames} {START}"
    return _write_lines(folder / f"{name}.hea", [head, *lines])


def write_numerics(folder, name, cuff, duration_s):
    """The numerics record of `name`, a row a minute; `cuff` has rows of (time_s, sbp, mbp, dbp)."""
    rows = np.full((int(duration_s // 60) + 1, 3), np.nan)
    for time_s, *pressures in cuff:
        rows[int(time_s // 60)] = pressures
    signals = dict(zip(("NBPSys", "NBPMean", "NBPDias"), rows.T, strict=True))
    return write_record(folder, f"{name}n", signals, 1 / 60, start=START)


def add_patient(root, database, patient, signals, fs_hz=125, record=None, cuff=(), comments=(), **segments):
    """Add a record as `database` would hold it, and return its header's path.

    Call again with another `record` name for a patient's second record. `segments` go to
    `write_multisegment`; `comments` are for the Challenge, such as ("Bradycardia", "True alarm").
    """
    folder = patient_folder(root, database, patient)
    if database == "challenge-2015":
        _list(folder, [patient])
        return write_record(folder, patient, signals, fs_hz, comments=comments, mat=True)
    if database == "mimic4wdb":
        record = record or f"8{patient[2:]}"
        _list(folder, [f"{record}/{record}"])
        header = write_multisegment(folder / record, record, signals, fs_hz, **segments)
        if len(cuff):
            columns = '"time","NBPs [mmHg]","NBPm [mmHg]","NBPd [mmHg]"\n'
            rows = "".join(f"{round(t * fs_hz)},{sbp},{mbp},{dbp}\n" for t, sbp, mbp, dbp in cuff)
            (folder / record / f"{record}n.csv.gz").write_bytes(
                gzip.compress((columns + rows).encode(), mtime=0)
            )
        return header
    record = record or (patient if database == "mimic3wdb" else f"{patient}-2100-01-01-10-00")
    before = set(folder.glob("*.hea"))
    stem = record if database == "mimic3wdb" else f"3{patient[-4:]}{len(before):02d}"
    header = write_multisegment(folder, record, signals, fs_hz, stem=stem, **segments)
    if len(cuff):
        write_numerics(folder, record, cuff, len(next(iter(signals.values()))) / fs_hz)
    _list(
        folder, sorted(path.stem for path in set(folder.glob("*.hea")) - before if "_layout" not in path.stem)
    )
    return header


def copy_patient(root, database, patient, source):
    """Add real files: a patient's folder, for MIMIC-IV a record's, for the Challenge the training folder."""
    folder = patient_folder(root, database, patient)
    if database == "challenge-2015":
        _copy(source.glob(f"{patient}.*"), folder)
        _list(folder, [patient])
    elif database == "mimic4wdb":
        _copy(source.iterdir(), folder / source.name)
        _list(folder, [f"{source.name}/{source.name}"])
    else:
        _copy(source.iterdir(), folder)
        if not (folder / "RECORDS").exists():
            _list(folder, sorted(path.stem for path in folder.glob("*.hea") if "_layout" not in path.stem))
    return folder


def add_noise(root, source=None, duration_s=120):
    """nstdb's bw, em and ma: copied from the folder `source`, or else random."""
    folder = Path(root, FOLDERS["nstdb"])
    for seed, name in enumerate(("bw", "em", "ma")):
        if source:
            _copy(source.glob(f"{name}.*"), folder)
        else:
            noise = np.random.default_rng(seed).normal(0, 0.2, (2, duration_s * 360))
            write_record(folder, name, {"noise1": noise[0], "noise2": noise[1]}, 360)
        _list(folder, [name])


def add_open_databases(root, data, keep=lambda name: True):
    """What `validation` fetches, from the folder of real test records. `keep` chooses among their names."""
    add_noise(root, data / "nstdb")
    for source, below in {
        "beats-easy": "challenge-2014/1.0.0/set-p",
        "beats-hard": "challenge-2014/1.0.0/set-p2",
        "challenge-2015": "challenge-2015/1.0.0/training",
        "alarms-lethal": "challenge-2015/1.0.0/training",
        **{name: FOLDERS[name] for name in ("mitdb", "vfdb", "cudb")},
    }.items():
        names = [path.stem for path in sorted((data / source).glob("*.hea")) if keep(path.stem)]
        _copy((path for path in (data / source).iterdir() if path.stem in names), Path(root, below))
        _list(Path(root, below), names)
    publish(root)


def publish(root, checksums=True, nested=False):
    """Write each database's top RECORDS and SHA256SUMS.txt. `nested` gives each group its own RECORDS."""
    for database, name in FOLDERS.items():
        top = Path(root, name)
        if not top.is_dir():
            continue
        if database.startswith("mimic"):
            patients = sorted(top.glob("waves/*/*/" if database == "mimic4wdb" else "*/*/"))
            listed = sorted({patient.parent for patient in patients}) if nested else patients
            _write_lines(top / "RECORDS", [f"{path.relative_to(top).as_posix()}/" for path in listed])
            for group in listed if nested else []:
                _write_lines(
                    group / "RECORDS", [f"{path.name}/" for path in patients if path.parent == group]
                )
        (top / "SHA256SUMS.txt").unlink(missing_ok=True)
        if checksums:
            sums = [
                f"{hashlib.sha256(path.read_bytes()).hexdigest()} {path.relative_to(top).as_posix()}"
                for path in sorted(top.rglob("*"))
                if path.is_file()
            ]
            _write_lines(top / "SHA256SUMS.txt", sums)


def _copy(paths, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for path in paths:
        shutil.copyfile(path, folder / path.name)


def _list(folder, entries):
    listing = folder / "RECORDS"
    known = listing.read_text().split() if listing.exists() else []
    _write_lines(listing, dict.fromkeys(known + entries))


def _write_lines(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines))
    return path
