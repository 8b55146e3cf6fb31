import gzip
import shutil
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from read_helpers import by_name, sine, wfdb, write_record

from workflow_lib.compat.retired.files import find_records
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.wfdb.header import read_header


def test_every_real_record_opens_and_reads(data):
    records = find_records(data)
    assert len(records) > 250
    for found in records:
        recording = open_record(found.path)
        start_s = max(0, recording.duration_s - 20)
        traces = recording.read(start_s, recording.duration_s)
        assert [trace.name for trace in traces] == [channel.name for channel in recording.channels]
        assert {len(trace.samples) for trace in traces} <= {(recording.duration_s - start_s) * 125}
        assert bool(traces) != (recording.name in ("bw", "em", "ma"))


@pytest.mark.parametrize(
    "name",
    [
        "awkward/037/03700181",
        "awkward/82284982/82284982",
        "awkward/clipped/3000063_0010",
        "awkward/mixedsignals/mixedsignals",
        "awkward/s25047/s25047-2704-05-04-10-44",
        "challenge-2014/1003",
        "challenge-2015/a123l",
        "mimic-excerpts/254/25400005m",
        "nstdb/em",
    ],
)
def test_real_values_are_wfdbs(data, name):
    expected, recording = wfdb.rdrecord(str(data / name), smooth_frames=False), open_record(data / name)
    for label, values in zip(expected.sig_name, expected.e_p_signal, strict=True):
        np.testing.assert_allclose(recording.read_native(label.strip())[0], values, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("storage_format", [8, 16, 24, 32, 61, 80, 160, 212, 310, 311])
def test_each_format_decodes_as_wfdb_does(tmp_path, storage_format):
    frames = 50_001  # more than a block, and no whole number of packed groups
    words = np.frombuffer(np.random.default_rng(0).bytes(frames * 20), "<u4")
    # Format 311 leaves a word's two highest bits unused, and so 0.
    (tmp_path / "r.dat").write_bytes((words >> 2 if storage_format == 311 else words).tobytes())
    lines = [f"r.dat {storage_format} 50(3)/mV 8 0 7 0 0 s{i}\n" for i in range(5)]
    (tmp_path / "r.hea").write_text(f"r 5 125 {frames}\n" + "".join(lines))
    expected, recording = wfdb.rdrecord(str(tmp_path / "r")).p_signal, open_record(tmp_path / "r")
    for i in range(5):
        np.testing.assert_allclose(recording.read_native(f"s{i}")[0], expected[:, i], rtol=1e-6)


@pytest.mark.parametrize(("storage_format", "bits"), [("508", 8), ("516", 16), ("524", 24)])
def test_each_flac_depth(tmp_path, storage_format, bits):
    stored = np.random.default_rng(0).integers(1 - 2 ** (bits - 1), 2 ** (bits - 1), (500, 1))
    stored[7] = -(2 ** (bits - 1))
    wfdb.wrsamp(
        "r", 125, ["mV"], ["x"], d_signal=stored, fmt=[storage_format], adc_gain=[2], baseline=[0],
        write_dir=str(tmp_path),
    )  # fmt: skip
    expected = np.where(np.arange(500) == 7, np.nan, stored[:, 0] / 2)
    np.testing.assert_array_equal(open_record(tmp_path / "r").read_native("x")[0], expected)


def test_cut_flac_keeps_its_beginning(data, tmp_path):
    folder = shutil.copytree(data / "awkward/mixedsignals", tmp_path / "r", copy_function=shutil.copyfile)
    whole = by_name(open_record(folder / "mixedsignals"))["ABP"]
    cut = folder / "mixedsignals_p.dat"
    cut.write_bytes(cut.read_bytes()[:20_000])
    recording = open_record(folder / "mixedsignals")
    abp = by_name(recording)["ABP"]
    np.testing.assert_array_equal(abp[:7500], whole[:7500])
    assert np.isnan(abp[-5000:]).all()
    assert "mixedsignals_p.dat is damaged" in recording.notes[0]


def test_missing_segment_files_are_gaps(data):
    recording = open_record(data / "awkward/p000020/p000020-2183-04-28-17-47")
    assert recording.spans("abp") == [(0, 36), (56940, 57181)]
    assert recording.notes == ["Signal file missing, read as a gap: 3544749_0005.dat, 3544749_0008.dat."]
    assert np.isnan(recording.read(100, 110)[0].samples).all()
    assert recording.other_channels == ("PAP",)


def test_real_cuff_readings(data):
    cuff = open_record(data / "awkward/p000020/p000020-2183-04-28-17-47").cuff
    assert len(cuff.time_s) == 11
    first = [cuff.time_s[0], cuff.sbp_mmhg[0], cuff.mbp_mmhg[0], cuff.dbp_mmhg[0]]
    assert first == pytest.approx([1002 * 60, 121, 70, 43])
    cuff = open_record(data / "awkward/82284982/82284982").cuff
    assert cuff.time_s[:3] == pytest.approx(np.array([107520, 204800, 215040]) / 999.56)
    np.testing.assert_array_equal(cuff.mbp_mmhg[:3], [88, np.nan, 70])


def test_numerics_are_aligned_across_midnight_and_held_values_count_once(tmp_path):
    path = write_record(tmp_path, "r", {"ABP": np.full(125 * 60, 80)}, start="23:59:50")
    systolic = [np.nan, 120, 120, 0, 120, 110, 110]
    write_record(tmp_path, "rn", {"NBP Sys": systolic}, fs_hz=1, start="00:00:05")
    recording = open_record(path)
    assert (list(recording.cuff.time_s), list(recording.cuff.sbp_mmhg)) == ([16, 20], [120, 110])
    assert list(recording.until(20).cuff.time_s) == [16]
    assert recording.until(10).cuff is None


def test_numerics_that_a_spreadsheet_saved(tmp_path):
    path = write_record(tmp_path, "r", {"ABP": np.full(2500, 80)})
    (tmp_path / "rn.csv").write_text("sep=;\nBed 3\ntime;NBPs;NBPd\n;mmHg;mmHg\n1.250;120,5;n/a\n")
    cuff = open_record(path).cuff
    np.testing.assert_array_equal([cuff.time_s, cuff.sbp_mmhg, cuff.dbp_mmhg], [[10], [120.5], [np.nan]])


def test_bad_numerics_cost_only_the_cuff(tmp_path):
    path = write_record(tmp_path, "r", {"ABP": np.full(250, 80)})
    (tmp_path / "rn.csv.gz").write_bytes(gzip.compress(b"time,NBPs [mmHg]\n1,120\n")[:-12])
    recording = open_record(path)
    assert recording.cuff is None
    assert "rn.csv.gz" in recording.notes[0]


def test_segments_join_across_changes_of_gain_units_and_order(tmp_path):
    abp, ecg = 90 + sine(1, 125, 4, 20), sine(3, 125, 4)
    write_record(tmp_path, "a", {"II": ecg[:201], "ABP": abp[:201]})
    write_record(
        tmp_path, "b", {("abp", "kPa", 1000): abp[201:203] / 7.500617, ("II", "uV", 1): ecg[201:203] * 1e3}
    )
    write_record(tmp_path, "c", {("ABP", "mmHg", 200): abp[205:], "II": ecg[205:]})
    (tmp_path / "r.hea").write_text("r/5 2 125 500\na 201\nb 2\n~ 2\nc 295\n")
    recording = open_record(tmp_path / "r")
    np.testing.assert_allclose(by_name(recording)["ABP"], abp, atol=0.05)
    np.testing.assert_allclose(by_name(recording)["II"], ecg, atol=0.03)
    assert recording.spans("abp") == [(0, 4)]
    assert recording.notes == ["The header declares 5 segments but lists 4."]


@pytest.mark.parametrize(
    ("file", "content", "note"),
    [
        ("b.hea", None, "header missing"),
        ("b.hea", "<html>404</html>", "header unreadable"),
        ("b.hea", "b/1 1 125 125\nr 125", "nested"),
        ("b.hea", "b 1 125 125\nb.dat 17 1/mmHg 16 0 0 0 0 ABP", "17 is not a WFDB signal format"),
        ("b.hea", "b 1 125 125\nb.dat 516 1/mmHg 16 0 0 0 0 ABP", "not a FLAC file"),
        ("b.dat", "", "shorter than its header"),
    ],
)
def test_a_bad_segment_is_a_gap_and_a_note(tmp_path, file, content, note):
    for name in "abc":
        write_record(tmp_path, name, {"ABP": np.full(125, 80)})
    (tmp_path / "r.hea").write_text("r/3 1 125 375\na 125\nb 125\nc 125\n")
    (tmp_path / file).unlink() if content is None else (tmp_path / file).write_text(content)
    recording = open_record(tmp_path / "r")
    np.testing.assert_array_equal(by_name(recording)["ABP"], np.repeat([80, np.nan, 80], 125))
    assert recording.spans("abp") == [(0, 1), (2, 3)]
    assert note in recording.notes[0]
    assert str(tmp_path) not in recording.notes[0]


def test_short_signal_file(tmp_path):
    path = write_record(tmp_path, "r", {"II": np.ones(1250), "ABP": np.full(1250, 80)})
    (tmp_path / "r.dat").write_bytes((tmp_path / "r.dat").read_bytes()[:2003])
    recording = open_record(path)
    assert (recording.duration_s, recording.spans("ecg")) == (10, [(0, 4)])
    np.testing.assert_array_equal(by_name(recording)["ABP"], np.repeat([80, np.nan], [500, 750]))
    assert "r.dat (4.0 of 10.0 s)" in recording.notes[0]


def test_a_record_is_named_by_any_of_its_files_and_needs_no_stated_length(tmp_path):
    np.zeros(600, "<i2").tofile(tmp_path / "other.dat")
    np.zeros(600, "<i2").tofile(tmp_path / "r.1.dat")
    (tmp_path / "r.1.hea").write_bytes("r.1 2\r\nr.1.dat 16 0 II\r\nother.dat 16\r\n#é".encode("utf-16"))
    for name in ("r.1", "r.1.hea", "r.1.dat", "other.dat"):
        recording = open_record(tmp_path / name)
        assert (recording.name, recording.duration_s, recording.comments) == ("r.1", 3, ("é",))
        assert (recording.channels[0].fs_hz, recording.other_channels) == (250, ("signal1",))


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("", "empty"),
        ("<!DOCTYPE html>", "not a WFDB header"),
        ("r 2 125 10\nr.dat 16", "declares 2 signals but describes 1"),
        ("r 0 125 10", "no signal file"),
        ("r 1 0 10\nr.dat 16", "sampling rate"),
        ("r 1 nan 10\nr.dat 16", "sampling rate"),
        ("r 1 1e9 10\nr.dat 16", "limits"),
        ("r 1 125 10\nr.dat 16x100000", "limits"),
        ("r 100000 125 10", "limit is 512"),
        ("r 1 125 99999999999999\nr.dat 16", "limit is 400 days"),
        ("r 1 125 -5\nr.dat 16", "number of samples"),
        ("r 1 125 10\nr.dat 16 1e-60/mV", "out of range"),
        ("r 1 125 10\nr.dat 16+4000", "holds no samples"),
        ("r 1 125 10\nabsent.dat 16", "absent.dat is missing"),
        ("r 1 125 10\n../r.dat 16", "out of the record's folder"),
        ("r 1 125 10\n/r.dat 16", "out of the record's folder"),
        ("r/1 1 125 10\n..\\a 10", "out of the record's folder"),
        ("r/1 1 125 10\nabsent 10", "none of its segments"),
        pytest.param("#" * (4 * 2**20 + 1), "limit of 4 MiB", id="huge"),
    ],
)
def test_bad_headers_are_refused_with_file_and_cause(tmp_path, header, cause):
    (tmp_path / "r.dat").write_bytes(bytes(20))
    (tmp_path / "r.hea").write_text(header)
    with pytest.raises(InputError, match=rf"r\.hea.*{cause}"):
        open_record(tmp_path / "r")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("absent", "no such record"),
        ("", "a folder"),
        ("x.dat", "x.hea"),
        ("x.docx", "not that of a known format"),
    ],
)
def test_what_is_no_record(tmp_path, name, cause):
    (tmp_path / "x.dat").touch()
    (tmp_path / "x.docx").touch()
    with pytest.raises(InputError, match=cause):
        open_record(tmp_path / name)


def test_uncalibrated_pressure_is_left_out_until_its_units_are_given(tmp_path):
    path = write_record(tmp_path, "r", {("BP", "mV", 100): np.full(125, 80)})
    assert open_record(path).channels == ()
    assert "read.abp_units=mmHg" in open_record(path).notes[0]
    assert by_name(open_record(path, ReadSettings(abp_units="mmHg")))["BP"][0] == 80


def test_header_fields(data):
    header = read_header(data / "awkward/037/03700181.hea")
    fields = [(s.name, s.samples_per_frame, s.skew_frames, s.baseline, s.units) for s in header.signals]
    assert fields == [("MCL1", 4, 0, 0, "mV"), ("ABP", 1, 0, -1605, "mmHg"), ("RESP", 1, 4, 0, "")]
    assert (header.duration_s, header.start_time_s, header.start_date.year) == (600, 62865, 1994)


def test_ten_days_in_thousands_of_segments_take_little_memory(tmp_path):
    write_record(tmp_path, "a", {"II": sine(3, 125, 432), "ABP": 90 + sine(1, 125, 432, 20)})
    (tmp_path / "r.hea").write_text("r/2000 2 125\n" + "a 54000\n" * 2000)
    tracemalloc.start()
    try:
        recording = open_record(tmp_path / "r")
        means = [recording.read(at, at + 3600)[1].samples.mean() for at in range(0, 864_000, 43_200)]
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert recording.spans("ecg") == [(0, 864_000)]
    assert means == pytest.approx([90] * 20, abs=0.01)
    assert peak_bytes < 30 * 2**20


def test_the_common_path_imports_little(tmp_path):
    write_record(tmp_path, "r", {"II": sine(3, 250, 2)}, fs_hz=250)
    script = f"""
import sys
from pathlib import Path
from workflow_lib.inputs.records import channels
from workflow_lib.inputs.records import discover
found, _ = discover.survey(Path({str(tmp_path)!r}), discover.ReadSettings())
print("numpy" in sys.modules)
from workflow_lib.inputs.records.open import open_record
open_record(found[0].path).read(0, 2)
print([name for name in ("wfdb", "pandas", "scipy", "soundfile", "pydantic") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False", "[]"]
