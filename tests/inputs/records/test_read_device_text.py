import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pyarrow as pa
import pytest
from read_helpers import by_name
from simulated import ABP, ECG, SECONDS, START, assert_holds, at_rate, lines

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.tables import rows as table_rows


@pytest.fixture
def opened(tmp_path, monkeypatch):
    monkeypatch.setattr(table_rows, "BLOCK_CELLS", 1)  # so that a short table has seams

    def open_text(content, name="r.txt", **settings):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_record(tmp_path / name, ReadSettings(**settings))

    return open_text


def labchart(days="4.50005e+004", titles="ECG\tBP"):
    return (
        f"Interval=\t0.008 s\nExcelDateTime=\t{days}\t03/15/23 12:00:00.000000\nTimeFormat=\tStartOfBlock\n"
        f"DateFormat=\t\nChannelTitle=\t{titles}\nRange=\t2.000 mV\t10.000 V\nUnitName=\t*\tmmHg\n"
        "TopValue=\t*\t250\nBottomValue=\t*\t0\n"
    )


def side_by_side(header, left, right):
    left, right = left.splitlines(), right.splitlines()
    length = max(len(left), len(right))
    pairs = zip(*(each + [","] * (length - len(each)) for each in (left, right)), strict=True)
    return header + "\n" + "".join(f"{one},{other}\n" for one, other in pairs)


def joined(ecg_hz, abp_hz, stack=False):
    rows = {}
    for place, (values, fs_hz) in enumerate([(ECG, ecg_hz), (ABP, abp_hz)]):
        for i, value in enumerate(at_rate(values, fs_hz)):
            rows.setdefault((round(i / fs_hz, 5), place * stack), ["", ""])[place] = value
    return "time,II,ABP\n" + "".join(f"{t},{ecg},{abp}\n" for (t, _), (ecg, abp) in sorted(rows.items()))


TABS = "{t:g}\t{ecg}\t{abp}"
PLAIN = "time,II,ABP\n" + lines("{t},{ecg},{abp}")
ACQ = "study.acq\n8 msec/sample\n2 channels\nECG - ECG100C\nmV\nBlood Pressure - DA100C\nmmHg\n"
DOPPLER = "Patient Name: X\nbirthday:01:01:1950\nExamination:15:3:2023 11:59:00\nSampling Rate: {}Hz\n"
DOPPLER += "Time\tSample\tMCAL\tECG\tABP\nHH:mm:ss:ms\tN\tcm/s\tmV\tmmHg\n"
DOPPLER_ROW = "12:00:{s:02}:{centi:02}\t{i}\t55\t{ecg}\t{abp}"
# The text, and the clock at its start.
BOTH = {
    "LabChart": (labchart() + lines(TABS).replace("\n1.008", "\t#* drug, 5 mg\n1.008"), START),
    "LabChart, decimal commas": ((labchart() + lines(TABS)).replace(".", ","), START),
    "LabChart without times": (labchart() + lines("{ecg}\t{abp}"), START),
    "LabChart with dates": (labchart() + lines("03/15/23\t" + TABS), START),
    "LabChart, seconds of the day": (
        labchart().replace("StartOfBlock", "TimeOfDay") + lines("{of_day:.3f}\t{ecg}\t{abp}"),
        START,
    ),
    "AcqKnowledge": (ACQ + "min\tCH1\tCH2\t\n\t2500\t2500\t\n" + lines("{min:.4g}\t{ecg}\t{abp}\t"), None),
    "AcqKnowledge, commas": (
        ACQ.replace("\n8", "\nRecording on: 2023-03-15 12:00:00.000\n8")
        + "milliSec,CH1,CH2,\n,2500 samples,2500 samples,\n"
        + lines("{ms},{ecg},{abp},"),
        START,
    ),
    "AcqKnowledge, decimal commas": (
        (ACQ + "sec\tCH1\tCH2\t\n\t2500\t2500\t\n" + lines(TABS + "\t")).replace(".", ","),
        None,
    ),
    "AcqKnowledge without times": (ACQ + "CH1\tCH40\t\n2500\t2500\t\n" + lines("{ecg}\t{abp}\t"), None),
    "ICM+": ("DateTime;abp[mmHg];ecg\n" + lines("{days:.10f};{abp};{ecg}").replace(".", ","), START),
    "ICM+, few decimals": ("DateTime,abp,ecg\n" + lines("{days:.6f},{abp},{ecg}"), START),
    "Queensland": (
        "Time,RelativeTimeMilliseconds,Clock,HR,Set I:E Ratio,ART (Mean),ECG,ART,Alarms\n"
        + lines("00:10:{s:02}_{milli:03},{ms},9:44,60,1:2,84,{ecg},{abp},HR LOW,ART HIGH", 100),
        None,
    ),
    "Doppler": (DOPPLER.format(100) + lines(DOPPLER_ROW, 100), START),
    "Doppler, faster than its clock": (DOPPLER.format(250) + lines(DOPPLER_ROW, 250), START),
    "R": ('"time" "II" "ABP"\n' + lines('"{n}" {t} {ecg} {abp}'), None),
    "R, tabs": ("time\tII\tABP\n" + lines("{n}\t" + TABS), None),
    "R, a subset with its own names": ("t ECG..mV. ABP..mmHg.\n" + lines("{ms}7 {t} {ecg} {abp}"), None),
    "pandas, an index of seconds": (",II,ABP\n" + lines("{t},{ecg},{abp}"), None),
    "a rate with thousands": ("Sample Rate,1.000 hertz\nII,ABP\n" + lines("{ecg},{abp}", 1000), None),
    "a rate in a sentence": ("# bed 3, recorded at 125 Hz\nII,ABP\n" + lines("{ecg},{abp}"), None),
    "a slower signal that ends early": (
        side_by_side("time,II,ABP,", lines("{t},{ecg}", 500), lines("{abp},")),
        None,
    ),
    "R, csv2": ('"";"time";"II";"ABP"\n' + lines('"{n}";{t};{ecg};{abp}').replace(".", ","), None),
    "BioSPPy": (
        "# Simple Text Format\n# Sampling Rate (Hz):= 125.00\n# Date:= 2023-03-15T12:00:00\n"
        "# Labels:= ECG\tABP\n" + lines("{ecg}\t{abp}"),
        START,
    ),
    "an interval in a comment": ("% sampling interval (ms): 8\nII,ABP\n" + lines("{ecg},{abp}"), None),
    "minutes, with a rate": ("# fs = 125\nTime,II,ABP\n" + lines("{min:.7f},{ecg},{abp}"), None),
    "seconds at 2 kHz": ("Time,II,ABP\n" + lines("{t},{ecg},{abp}", 2000), None),
    "seconds at 1.5 kHz": ("Time,II,ABP\n" + lines("{t},{ecg},{abp}", 1500), None),
    "Unix milliseconds": ("timestamp,II,ABP\n" + lines("{unix_ms},{ecg},{abp}"), f"{START}+00:00"),
    "whole seconds": ("Time,II,ABP\n" + lines("{at:%d-%b-%Y %H:%M:%S},{ecg},{abp}"), START),
    "a month's name": ("Time,II,ABP\n" + lines("{at:%d %b %Y %H:%M:%S.%f},{ecg},{abp}"), START),
    "a clock beside seconds": ("t,stamp,II,ABP\n" + lines("{t},{at:%H:%M:%S},{ecg},{abp}"), "12:00:00"),
    "a date in doubt": ("Time,II,ABP\n" + lines("01/02/2023 {at:%H:%M:%S.%f},{ecg},{abp}"), "12:00:00"),
    "two time columns": (
        side_by_side("Time,ECG,Time,ABP", lines("{t},{ecg}", 250), lines("{t},{abp}")),
        None,
    ),
    "the first time column shorter": (
        side_by_side("t_abp (ms),ABP,Time.1,II", lines("{ms},{abp}"), lines("{t},{ecg}", 500)),
        None,
    ),
    "times after their signals": (
        side_by_side("II,ecg_time,ABP,abp_time", lines("{ecg},{at}", 250), lines("{abp},{at}")),
        START,
    ),
    "times apart from their signals": (
        side_by_side("time_ecg,time_abp,ecg,abp", lines("{t},{t}"), lines("{ecg},{abp}")),
        None,
    ),
    "joined, one a multiple": (joined(500, 31.25), None),
    "joined, neither a multiple": (joined(360, 100), None),
    "stacked": (joined(250, 125, stack=True), None),
}


@pytest.mark.parametrize("layout", BOTH)
def test_each_layout_gives_the_samples_and_the_clock(opened, layout):
    text, start = BOTH[layout]
    assert_holds(opened(text, "r.DAT" if "Doppler" in layout else "r.txt"), start=start)


STAMP = "{packet:%d-%m-%Y %H:%M:%S.%f}"
TRACK = "Time,SNUADC/ART\n" + lines("{t},{abp}", 500, 0, 2) + lines(",{abp}", 500, 2, -1)
TRACK += lines("{t},{abp}", 500, -1)
ALONE = {
    "track.csv": (TRACK, None),
    "ABPWaveExport.csv": (lines(STAMP + ",{abp},"), START),
    "NOM_PRESS_BLD_ART_ABPWaveExport.csv": (lines(f"{STAMP},{{s}},{STAMP},{{abp}},"), START),
    "ARTWaveExport.csv": (lines("{at:%d/%m/%Y %H:%M:%S},{abp:g},", 100).replace(".", ","), START),
    "INVP1WaveExport.csv": (lines("{at:%d/%m/%Y %H:%M:%S},{abp},", 100), START),
    "bed3_abp.txt": (lines("{t} {abp}"), None),
    "art.csv": ("# 125 Hz\n" + lines("{abp}"), None),
}


@pytest.mark.parametrize("name", ALONE)
def test_a_pressure_alone(opened, name):
    text, start = ALONE[name]
    assert_holds(opened(text, name), ["abp"], start)


def test_a_pulmonary_export_is_not_arterial(opened):
    with pytest.raises(InputError, match="no ECG, ABP or PLETH"):
        opened(lines(STAMP + ",{abp},"), "NOM_PRESS_BLD_ART_PULMWaveExport.csv")


@pytest.mark.parametrize(
    "comments",
    [
        "# original sampling rate: 1000 Hz\n# sampling rate: 125 Hz",
        "# low-pass filter: 100 Hz",
        "# mains at 50 Hz",
    ],
)
def test_a_rate_in_doubt_is_not_taken(opened, comments):
    with pytest.raises(InputError, match=r"read\.fs_hz"):
        opened(f"{comments}\nII,ABP\n" + lines("{ecg},{abp}"))


def test_a_signal_that_really_ends_early_keeps_its_rate(opened):
    recording = opened(
        "time,II,ABP\n" + lines("{t},{ecg},{abp}", last=1250) + lines("{t},{ecg},", first=1250)
    )
    np.testing.assert_allclose(by_name(recording)["ABP"], np.r_[ABP[:1250], [np.nan] * 1250], rtol=1e-6)


def test_a_tracks_empty_rows_keep_their_time(opened):
    rows = TRACK.splitlines()
    rows[1:1001] = ["0,", "0.002,", *[","] * 998]
    abp = opened("\n".join(rows)).read_native("SNUADC/ART")[0]
    np.testing.assert_allclose(abp, np.r_[[np.nan] * 1000, at_rate(ABP, 500)[1000:]], rtol=1e-6)


def test_lost_packets_are_a_gap_and_late_ones_are_not(opened):
    stamps_s = np.arange(len(ABP)) // 32 * 0.256
    stamps_s += np.repeat(np.random.default_rng(1).uniform(0, 0.03, 79), 32)[: len(ABP)]
    stamps_s[320:352], stamps_s[352:384] = stamps_s[384] - 0.002, stamps_s[384] - 0.001
    kept = np.r_[:1280, 1600 : len(ABP)]
    recording = opened("time,ABP\n" + "".join(f"{stamps_s[i]:.3f},{ABP[i]}\n" for i in kept))
    abp, fs_hz = recording.read_native("ABP")
    assert fs_hz == 125 and np.isnan(abp).sum() == pytest.approx(320, abs=4)
    np.testing.assert_allclose(abp[:1280], ABP[:1280], rtol=1e-6)
    np.testing.assert_allclose(abp[~np.isnan(abp)], ABP[kept], rtol=1e-6)


def test_a_signal_with_its_own_times_may_start_later(opened):
    text = side_by_side("Time,ECG,Time,ABP", lines("{t},{ecg}", 250), lines("{t},{abp}", first=500))
    np.testing.assert_allclose(by_name(opened(text))["ABP"], np.r_[[np.nan] * 500, ABP[500:]], rtol=1e-6)


def test_labcharts_blocks_lie_at_their_clock_times(opened):
    text = labchart() + lines(TABS) + labchart(45000.5 + 60 / 86400) + lines(TABS)
    recording = opened(text)
    assert recording.spans("abp") == [(0, SECONDS), (60, 60 + SECONDS)] and "2 blocks" in recording.notes[0]
    np.testing.assert_allclose(recording.read(60, 60 + SECONDS, ["abp"])[0].samples, ABP, rtol=1e-6)
    with pytest.raises(InputError, match="other channels"):
        opened(labchart() + lines(TABS) + labchart(titles="BP\tECG") + lines(TABS))


@pytest.mark.parametrize("fs_hz", [100, 125, 124.945, 500])
def test_minutes_without_units_are_never_read_as_seconds(opened, fs_hz):
    text = "Time,II,ABP\n" + lines("{min:.8f},{ecg},{abp}", fs_hz)
    with pytest.raises(InputError, match=r"read\.time_units=min"):
        opened(text)
    assert opened(text, time_units="min").channels[0].fs_hz == pytest.approx(fs_hz, abs=1e-3)


def test_another_code_page(opened):
    text = PLAIN.replace("ABP", "АД (мм рт.ст.)").encode("cp1251")
    assert "read.encoding" in opened(text).notes[0]
    assert_holds(opened(text, encoding="cp1251"))


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("r.csv", content)
    return buffer.getvalue()


PACKERS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zip": zipped}
PACKERS["zst"] = lambda content: pa.compress(content, "zstd", asbytes=True)


@pytest.mark.parametrize("suffix", PACKERS)
def test_compressed_text(opened, suffix):
    packed = PACKERS[suffix](PLAIN.encode())
    recording = opened(packed, f"r.csv.{suffix}")
    assert_holds(recording)
    assert recording.name == "r"
    with pytest.raises(InputError, match="cannot be read"):
        opened(packed[:-500], f"cut.{suffix}")
