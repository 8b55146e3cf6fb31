import pickle
import struct
import sys
import zipfile
from datetime import timedelta
from decimal import Decimal

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from binary_writers import acq_file, packet, vital_file, vital_samples, vital_track, write_mat73
from read_helpers import by_name
from simulated import ABP, ECG, SECONDS, START, TIME_S, assert_holds, at_rate

from benchmarks.unpacking_files import WRITERS as UNPACKING
from workflow_lib.core.errors import InputError, is_passing
from workflow_lib.inputs.records import limits
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.settings import ReadSettings

UNIX_S = 1678881600
MATRIX, FAST_ECG = np.column_stack([ECG, ABP]), at_rate(ECG, 500)
VARIABLES = {
    "rows": {"ecg": ECG[None], "abp": ABP[None], "fs": 125},
    "columns": {"ECG": ECG[:, None], "ART": ABP[:, None], "Fs": 125.0, "peaks": np.arange(40)},
    "a rate for each": {"ecg": FAST_ECG, "abp": ABP, "fs_ecg": 500, "abp_fs": 125},
    "times": {"t": TIME_S, "ecg": ECG, "abp": ABP},
    "times for each": {"t_ecg": np.arange(10000) / 500, "ecg": FAST_ECG, "t_abp": TIME_S, "abp": ABP},
    "a structure": {"data": {"ecg": ECG, "bp": ABP, "info": "x"}, "sampling_rate": 125},
    "a structure for each": {"ecg": {"data": FAST_ECG, "fs": 500}, "abp": {"data": ABP, "fs": 125}},
    "channels in rows": {"signals": MATRIX.T, "labels": ["II", "ABP"], "srate": 125},
    "AcqKnowledge": {
        "data": MATRIX * [1000, 1], "labels": ["ECG", "Radial"], "units": ["uV", "mmHg"],
        "isi": 8, "isi_units": "ms",
    },
    "a header beside the data": {"data": MATRIX, "hdr": {"Fs": 125, "label": ["ECG", "ABP"]}},
    "rates in a structure": {
        "signal": {"ecg": {"y": FAST_ECG}, "abp": {"v": ABP}},
        "param": {"samplingrate": {"ecg": 500, "abp": 125}},
    },
    "Spike2": {
        "r_Ch1": {"title": "ECG", "interval": 0.002, "units": "mV", "values": FAST_ECG},
        "r_Ch2": {"title": "BP", "interval": 0.008, "units": "mmHg", "values": ABP},
    },
}  # fmt: skip
LABCHART = {
    "data": np.r_[ECG / 1000, ABP], "datastart": np.array([[1], [2501]]),
    "dataend": np.array([[2500], [5000]]),
    "samplerate": np.array([[125], [125]]), "titles": ["ECG", "BP"], "unittext": ["V", "mmHg"],
    "unittextmap": np.array([[1], [2]]), "blocktimes": 738960.5,
}  # fmt: skip


def write_hdf5(path, variables):
    def put(group, members):
        for name, value in members.items():
            put(group.create_group(name), value) if isinstance(value, dict) else group.update({name: value})

    with h5py.File(path, "w") as file:
        put(file, variables)


WRITERS = {
    "v6.mat": scipy.io.savemat,
    "v7.mat": lambda path, variables: scipy.io.savemat(path, variables, do_compression=True),
    "v73.mat": write_mat73,
    "r.h5": write_hdf5,
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("layout", VARIABLES)
def test_named_arrays(tmp_path, name, layout):
    WRITERS[name](tmp_path / name, VARIABLES[layout])
    assert_holds(open_record(tmp_path / name))


@pytest.mark.parametrize("name", ["v7.mat", "v73.mat"])
def test_labcharts_export_for_matlab(tmp_path, name):
    WRITERS[name](tmp_path / name, LABCHART)
    assert_holds(open_record(tmp_path / name), start=START)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"ecg": ECG, "abp": ABP}, "read.fs_hz"),
        ({"x": MATRIX, "fs": 125}, "column1, column2.*read.ecg"),
        ({"ecg": FAST_ECG, "abp": ABP, "fs": 125}, "differ in length"),
        ({"a": {"ecg": ECG}, "b": {"ecg": ECG}, "fs": 125}, "several recordings"),
        ({"t": TIME_S, "ecg": ECG, "fs": 250}, "said to be 250 Hz"),
        ({"abp": (2 * ABP).astype("i2"), "gain": 2, "fs": 125}, "read.abp_scale"),
        ({"val": MATRIX.T}, "without its WFDB header"),
    ],
)
def test_arrays_in_doubt(tmp_path, variables, cause):
    scipy.io.savemat(tmp_path / "r.mat", variables)
    with pytest.raises(InputError, match=cause):
        open_record(tmp_path / "r.mat")


def test_hdf5_with_attributes_and_nothing_from_other_files(tmp_path):
    write_hdf5(tmp_path / "other.h5", {"V": ECG})
    ECG.tofile(tmp_path / "raw")
    with h5py.File(tmp_path / "r.hdf5", "w") as file:
        file.attrs["fs"] = 125
        file.create_dataset("bed/II", data=FAST_ECG * 1000).attrs.update(sample_rate=500, units="uV")
        file.create_dataset("bed/P1", data=ABP / 7.500617, compression=4).attrs["unit"] = np.bytes_("kPa")
        file["V"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "V")
        file.create_dataset("III", ECG.shape, float, external=[(tmp_path / "raw", 0, ECG.nbytes)])
    assert_holds(open_record(tmp_path / "r.hdf5"))


def test_hdf5_with_packed_samples_and_a_start(tmp_path):
    with h5py.File(tmp_path / "r.h5", "w") as file:
        file.attrs.update(fs=125, start_time=START.isoformat())
        packed = file.create_dataset("abp", data=np.rint(10 * (ABP - 50)).astype("i2"))
        packed.attrs.update(scale_factor=0.1, add_offset=50)
    assert_holds(open_record(tmp_path / "r.h5"), ["abp"], START)


def test_hdf5_of_icm_plus(tmp_path):
    fields = [("startidx", "i8"), ("starttime", "u8"), ("length", "i8"), ("frequency", "f8")]
    index = np.array([(0, UNIX_S * 10**6, 1250, 125), (1250, (UNIX_S + 30) * 10**6, 1250, 125)], fields)
    with h5py.File(tmp_path / "r.hdf5", "w") as file:
        file.create_dataset("waves/art", data=np.r_[[-99999] * 9, ABP[9:]]).attrs["index"] = index
        file.create_dataset("numerics/hr", data=np.full(40, 60)).attrs["index"] = index
    recording = open_record(tmp_path / "r.hdf5")
    assert str(recording.start) == f"{START}+00:00"
    expected = np.r_[[np.nan] * 9, ABP[9:1250], [np.nan] * 2500, ABP[1250:]]
    np.testing.assert_allclose(by_name(recording)["art"], expected, rtol=1e-6)


def test_hdf5_as_pandas_lays_it_out(tmp_path):
    stamps = UNIX_S * 10**9 + np.arange(len(ECG)) * 8 * 10**6
    names = np.array([b"II", b"ABP"])
    write_hdf5(tmp_path / "r.h5", {"df": {"axis1": stamps, "block0_items": names, "block0_values": MATRIX}})
    with h5py.File(tmp_path / "r.h5", "a") as file:
        file["df/axis1"].attrs["kind"] = np.bytes_("datetime64[ns]")
    assert_holds(open_record(tmp_path / "r.h5"), start=f"{START}+00:00")


def test_numpy(tmp_path):
    np.save(tmp_path / "abp.npy", ABP)
    assert_holds(open_record(tmp_path / "abp.npy", ReadSettings(fs_hz=125)), ["abp"])
    np.save(tmp_path / "r.npy", np.vstack([TIME_S, ECG, ABP]))
    assert_holds(open_record(tmp_path / "r.npy", ReadSettings(ecg=("column2",), abp=("column3",))))
    np.save(tmp_path / "fields.npy", np.rec.fromarrays([TIME_S, ECG, ABP], names="time,II,ABP"))
    assert_holds(open_record(tmp_path / "fields.npy"))
    np.savez_compressed(tmp_path / "r.npz", **VARIABLES["channels in rows"])
    assert_holds(open_record(tmp_path / "r.npz"))


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")] * 40)
    np.save(tmp_path / "a.npy", trap)
    np.savez(tmp_path / "b.npz", ecg=trap)
    (tmp_path / "c.npy").write_bytes(pickle.dumps(trap))
    for name in ("a.npy", "b.npz", "c.npy"):
        with pytest.raises(InputError, match=r"never unpickled|cannot be read as NumPy"):
            open_record(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


def test_parquet(tmp_path):
    frame, stamps = pd.DataFrame({"II": ECG, "ABP": ABP}), pd.date_range(START, periods=len(ECG), freq="8ms")
    rated = frame.copy()
    rated.attrs["fs"] = 125
    for table, start in [
        (frame.assign(time=TIME_S, note="text"), None),
        (frame.set_index(stamps), START),
        (frame.set_index(stamps.tz_localize("Asia/Seoul").rename("at")), f"{START}+09:00"),
        (frame.set_index(stamps - START), None),
        (frame.set_index(TIME_S), None),
        (frame.assign(timestamp=stamps.astype(str)), START),
        (rated, None),
        (frame.assign(fs=125), None),
        (frame.set_axis(pd.RangeIndex(0, 1000 * SECONDS, 8, name="time_ms")), None),
        (frame.assign(time=TIME_S, II=[Decimal(str(mv)) for mv in ECG], ABP=ABP.astype(str)), None),
    ]:
        table.to_parquet(tmp_path / "r.parquet", row_group_size=1000)
        assert_holds(open_record(tmp_path / "r.parquet"), start=start)


@pytest.mark.parametrize("start", [None, START])
def test_a_workbook_with_a_cover_sheet_a_title_and_units(tmp_path, start):
    book = openpyxl.Workbook()
    book.active.append(["Study", 12])
    sheet = book.create_sheet("Waves")
    for row in (["Bed 3"], [], [None, "Time", "II", "ABP"], [None, "s", "mV", "mmHg"]):
        sheet.append(row)
    for time_s, ecg, abp in zip(TIME_S, ECG, ABP, strict=True):
        sheet.append([None, start + timedelta(seconds=time_s) if start else time_s, ecg, abp])
    book.save(tmp_path / "r.xlsx")
    assert_holds(open_record(tmp_path / "r.xlsx"), start=start)


@pytest.mark.parametrize(("second", "kinds"), [("II", ["abp", "ecg"]), ("ART", ["abp"])])
def test_sheets_are_one_recording_unless_a_kind_comes_twice(tmp_path, second, kinds):
    with pd.ExcelWriter(tmp_path / "r.xlsx") as book:
        for name, values in (("ABP", ABP), (second, ECG)):
            pd.DataFrame({"time": TIME_S, name: values}).to_excel(book, sheet_name=name, index=False)
    recording = open_record(tmp_path / "r.xlsx")
    assert_holds(recording, kinds)
    assert second in recording.notes[0]


@pytest.mark.parametrize("name", UNPACKING)
def test_a_file_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 2**20)
    UNPACKING[name](tmp_path / name, 8 * 2**20)
    with pytest.raises(InputError, match="unpacks beyond the limit"):
        open_record(tmp_path / name)


def test_sizes_that_would_fill_the_memory_are_refused(tmp_path):
    cells = struct.pack("<IIIIIIiiHH4s", 6, 8, 1, 0, 5, 8, 20_000, 20_000, 1, 3, b"abp")
    head = b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 14, len(cells))
    (tmp_path / "r.mat").write_bytes(head + cells)
    with zipfile.ZipFile(tmp_path / "r.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", "<row>" + "<c/>" * 2**21)
    pd.DataFrame({"time": ["1" * 1000] * 9, "ABP": 0.0}).to_parquet(tmp_path / "r.parquet")
    for name in ("r.mat", "r.xlsx", "r.parquet"):
        with pytest.raises(InputError, match="unpacks beyond the limit"):
            open_record(tmp_path / name)


@pytest.mark.parametrize("compressed", [False, True])
def test_acqknowledge(tmp_path, compressed):
    channels = [
        ("ECG", "mV", 1, FAST_ECG, 0),
        ("Blood Pressure", "mmHg", 4, np.rint(ABP * 10).astype("<i2"), 0.1),
    ]
    (tmp_path / "r.acq").write_bytes(acq_file(channels, 500, compressed))
    assert_holds(open_record(tmp_path / "r.acq"))


def monitors_packets():
    """Scaled integers in packets whose stamps jitter, beside numbers and a packet of an unknown kind."""
    yield vital_track(1, "ECG_II", "mV", 500, storage=5, gain=0.001)
    yield vital_track(2, "ABP", "mmHg", 125, storage=6, gain=0.1, offset=-40)
    yield vital_track(3, "NIBP_SBP", "mmHg", 0)
    yield vital_track(4, "ABP_SBP", "mmHg", 0)
    yield packet(6, b"\5\0\0")
    for second, late_s in enumerate([0, *np.random.default_rng(0).uniform(-0.03, 0.03, SECONDS - 1)]):
        at_s = UNIX_S + second + late_s
        yield vital_samples(1, at_s, np.rint(FAST_ECG[500 * second :][:500] * 1000).astype("<i2"))
        yield vital_samples(2, at_s, np.rint(ABP[125 * second :][:125] * 10 + 400).astype("<u2"))
        yield vital_samples(4, at_s, np.float32(120))
    yield vital_samples(3, UNIX_S + 7, np.float32(118))


def test_vital_as_a_monitor_writes_it(tmp_path):
    (tmp_path / "r.vital").write_bytes(vital_file(monitors_packets(), -540))
    recording = open_record(tmp_path / "r.vital")
    assert_holds(recording, start="2023-03-15 21:00:00+09:00")
    assert (list(recording.cuff.time_s), list(recording.cuff.sbp_mmhg), recording.notes) == ([7], [118], [])


def test_vital_as_its_makers_library_writes_it_with_a_gap(tmp_path):
    import vitaldb

    written = vitaldb.VitalFile()
    pieces = [{"dt": UNIX_S + at / 125, "val": ABP[at : at + 500].astype("f4")} for at in (0, 1000)]
    written.add_track("SNUADC/ART", pieces, srate=125, unit="mmHg")
    for packed in (True, False):
        written.to_vital(str(tmp_path / "r.vital"), packed=packed)
        expected = np.r_[ABP[:500], [np.nan] * 500, ABP[1000:1500]]
        np.testing.assert_allclose(
            open_record(tmp_path / "r.vital").read(0, 12)[0].samples, expected, rtol=1e-6
        )


def test_a_vital_file_that_was_cut_off_keeps_its_start(tmp_path):
    whole = vital_file(monitors_packets())
    (tmp_path / "r.vital").write_bytes(whole[: len(whole) // 2])
    recording = open_record(tmp_path / "r.vital")
    assert 5 < recording.duration_s < 15 and "cut off" in recording.notes[0]
    np.testing.assert_allclose(recording.read(0, 5, ["abp"])[0].samples, ABP[:625], rtol=1e-6)


@pytest.mark.parametrize("suffix", ["vital", "acq", "mat", "h5", "npy", "npz", "parquet", "xlsx"])
@pytest.mark.parametrize("content", [b"", b"time,II\n0,1\n" * 400, bytes(range(256)) * 40], ids=range(3))
def test_what_is_not_of_its_format_is_refused_by_name(tmp_path, suffix, content):
    (tmp_path / f"r.{suffix}").write_bytes(content)
    with pytest.raises(InputError, match=rf"r\.{suffix}: "):
        open_record(tmp_path / f"r.{suffix}")


@pytest.mark.parametrize(
    ("name", "package", "reader"),
    [
        ("r.h5", "h5py", "arrays.hdf5"),
        ("r.xlsx", "openpyxl", "tables.excel"),
        ("r.acq", "bioread.reader", "acq"),
    ],
)
def test_without_the_extra_the_message_gives_the_command(tmp_path, monkeypatch, name, package, reader):
    monkeypatch.setitem(sys.modules, package, None)
    monkeypatch.delitem(sys.modules, f"workflow_lib.inputs.records.{reader}", raising=False)
    (tmp_path / name).touch()
    with pytest.raises(InputError, match=r'pip install "pulsefuse\[formats\]"') as refusal:
        open_record(tmp_path / name)
    assert is_passing(refusal.value), "the run after installing it must try the file again"


def test_one_unreadable_variable_costs_no_other(tmp_path):
    good = VARIABLES["rows"] | {"picture": np.zeros((600, 600), "u1")}
    scipy.io.savemat(tmp_path / "r.mat", good, do_compression=True)
    texts = b"".join(struct.pack("<II8s", 1, len(each), each) for each in (b"recorded", b"MCOS", b"datetime"))
    number = struct.pack("<IIIIIIiiIIIIQ", 6, 8, 13, 0, 5, 8, 1, 1, 1, 0, 6, 4, 1)
    date = struct.pack("<IIII", 6, 8, 17, 0) + texts + struct.pack("<II", 14, len(number)) + number
    with (tmp_path / "r.mat").open("ab") as file:
        file.write(struct.pack("<II", 14, len(date)) + date + struct.pack("<II", 15, 8) + b"rubbish!")
    np.savez(tmp_path / "r.npz", **good, recorded=np.array([Trap(tmp_path / "sprung")]))
    write_hdf5(tmp_path / "r.h5", good)
    with h5py.File(tmp_path / "r.h5", "a") as file:
        file.create_dataset("audio", data=np.zeros(44100)).attrs["fs"] = 44100
        file.create_dataset("recorded", (99,), "f4", chunks=(99,), compression=4).id.write_direct_chunk(
            (0,), b"?"
        )
    for name in ("r.mat", "r.npz", "r.h5"):
        assert_holds(recording := open_record(tmp_path / name))
        assert all(
            f"without {left_out}: " in " ".join(recording.notes) for left_out in ("picture", "recorded")
        )
    assert not (tmp_path / "sprung").exists()
