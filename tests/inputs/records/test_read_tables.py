import gzip
from datetime import datetime, timedelta

import numpy as np
import pytest
from read_helpers import by_name, sine

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.tables import rows as table_rows

ECG, ABP = sine(3, 125, 6, 1.5).round(3), (90 + sine(1, 125, 6, 20)).round(1)
START = datetime(2024, 3, 1, 23, 59, 58)


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(table_rows, "BLOCK_CELLS", 1)


@pytest.fixture
def opened(tmp_path):
    def open_text(content, name="r.csv", **settings):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_record(tmp_path / name, ReadSettings(**settings))

    return open_text


def table(header="time,II,ABP", row="{t:.3f},{ecg},{abp}"):
    rows = (
        row.format(
            i=i, t=i / 125, ms=8 * i, epoch=1.7e9 + i / 125, at=START + timedelta(seconds=i / 125),
            ecg=ecg, abp=abp, uv=round(ecg * 1000), kpa=abp / 7.500617,
        )
        for i, (ecg, abp) in enumerate(zip(ECG, ABP, strict=True))
    )  # fmt: skip
    return "\n".join([header, *rows]) + "\n"


PLAIN = table()
GERMAN = PLAIN.replace(",", ";").replace(".", ",")
UNTIMED = table("II,ABP", "{ecg},{abp}")
SAME = {
    "plain": PLAIN,
    "bom and crlf": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr cr lf": PLAIN.replace("\n", "\r\r\n"),
    "utf-16 tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 without bom": PLAIN.encode("utf-16-be"),
    "cp1252": table("time,II (µV),ABP", "{t},{uv},{abp}").encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode()),
    "decimal commas": "sep=;\n" + GERMAN,
    "quoted decimal commas": table('"time","II","ABP"', '"{t}";"{ecg}";"{abp}"')
    .replace(".", ",")
    .replace(";", ","),
    "spaces": PLAIN.replace(",", "   "),
    "titles and footer": "ECG export,,\nBed,12\nTime,10:44\n\n" + PLAIN + ",,\nEnd of export\n",
    "trailing delimiter": PLAIN.replace("\n", ",\n"),
    "savetxt": table("# t,II,ABP", "{t:.18e},{ecg:.18e},{abp:.18e}"),
    "pandas index": table(",time_s,ecg_mv,abp_mmhg", "{i},{t},{ecg},{abp}"),
    "notes": table("time,note,II,ABP", '{t},"a, b",{ecg},{abp}').replace('8,"a, b"', '8,"a\nb"'),
    "header again": PLAIN.replace("\n1.000", "\ntime,II,ABP\n1.000"),
    "milliseconds": table("Time (ms),II,ABP [kPa]", "{ms},{ecg},{kpa}"),
    "epoch": table("timestamp,II,ABP", "{epoch:.3f},{ecg},{abp}"),
    "iso": table(",II,ABP", "{at}+01:00,{ecg},{abp}"),
    "date apart": table("Date,Time,II,ABP", "{at:%d.%m.%Y},{at:%H:%M:%S.%f},{ecg},{abp}"),
    "us date": table(row="{at:%m/%d/%Y %I:%M:%S.%f %p},{ecg},{abp}"),
    "minutes and seconds": table(row="{at:%M:%S.%f},{ecg},{abp}"),
    "physionet elapsed": table(
        "'Elapsed time','II','ABP'\n'hh:mm:ss.mmm','uV','mmHg'", "'0:{t:06.3f}',{uv},{abp}"
    ),
    "physionet date": table(
        "'Time and date','II','ABP'\n'hh:mm:ss.mmm dd/mm/yyyy','mV','mmHg'",
        "'[{at:%H:%M:%S.%f %d/%m/%Y}]',{ecg},{abp}",
    ),
    "physionet interval": table("'sample interval','II','ABP'\n'0.008 sec','mV','mmHg'", "{i},{ecg},{abp}"),
    "rdsamp": table("   Elapsed time\t  II\t  ABP\n  (seconds)\t (mV)\t (mmHg)", "   {t}\t {ecg}\t {abp}"),
    "coarse times": table(row="{t:.1f},{ecg},{abp}"),
    "rate in title": "# Sampling rate: 125 Hz\n" + UNTIMED + ",\n,\n",
}


def assert_clean(recording):
    assert recording.duration_s == 6
    assert [(c.kind, c.fs_hz) for c in recording.channels] == [("ecg", 125), ("abp", 125)]
    for trace, expected in zip(recording.read(0, 6), (ECG, ABP), strict=True):
        np.testing.assert_allclose(trace.samples, expected, rtol=1e-6)


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_clean_result(opened, form):
    assert_clean(opened(SAME[form]))


@pytest.mark.parametrize(
    ("text", "hint", "settings"),
    [
        (UNTIMED, "read.fs_hz=", {"fs_hz": 125}),
        (table("sample,II,ABP", "{i},{ecg},{abp}"), "read.fs_hz=", {"fs_hz": 125}),
        (table(row="{ms},{ecg},{abp}"), "read.time_units=ms", {"time_units": "ms"}),
        (table(row="{ms},{ecg},{abp}"), "read.fs_hz=", {"fs_hz": 125}),
        (
            table(row="0,{ecg},{abp}"),
            "line 3.*time_column=ignore",
            {"time_column": "ignore", "fs_hz": 125},
        ),
        (table("x,II,ABP"), "read.time_column=", {"time_column": "x"}),
        (table(row="{t},{uv},{abp}"), "read.ecg_units=uV", {"ecg_units": "uV"}),
        (table(row="{t},{ecg},{kpa}"), "read.abp_units=kPa", {"abp_units": "kPa"}),
        (table("time,a,b"), "time, a, b.*read.ecg=", {"ecg": ("a",), "abp": ("b",)}),
        (
            table("", "{ecg},{abp}"),
            "column1, column2",
            {"ecg": ("column1",), "abp": ("column2",), "fs_hz": 125},
        ),
    ],
    ids=range(10),
)
def test_an_ambiguity_names_the_setting_that_resolves_it(opened, text, hint, settings):
    with pytest.raises(InputError, match=rf"r\.csv.*{hint}"):
        opened(text)
    assert_clean(opened(text, **settings))


def test_decimals_or_thousands(opened):
    text = "II (uV)\n1,250\n2,500\n"
    with pytest.raises(InputError, match=r"1,250.*read\.decimal"):
        opened(text, fs_hz=125)
    assert opened(text, fs_hz=125, decimal="point").read_native("II")[0] == pytest.approx([1.25, 2.5])
    assert opened(text, fs_hz=125, decimal="comma").read_native("II")[0] == pytest.approx([0.00125, 0.0025])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header row"),
        ("time,II\n", "no header row"),
        ("time,II\n0,1\n", "fewer than two rows"),
        (bytes(range(256)) * 9, "not a text file"),
        ("x" * 200_000, "line exceeds"),
        (PLAIN.replace("\n5.000,", "\n5.000,oops"), "line 627: column II: 'oops"),
        (PLAIN.replace("\n5.000,", "\nbreak\n5.000,"), "line 627: column time: 'break'"),
        (PLAIN.replace("\n5.000,", "\n1.000,"), "line 627: the time goes backwards"),
        (PLAIN.replace("\n5.000,", "\n,"), "line 627: values without a time"),
        (PLAIN.replace(".", ","), "line 2: 6 cells under 3 columns"),
        (PLAIN + "1e12,0,90\n", "limit is 400 days"),
        ("fs=250\n" + PLAIN, "125 Hz, but the rate is said to be 250 Hz"),
        ("time,II\n0,1\n1e-9,1\n", "sampling rate"),
    ],
    ids=range(13),
)
def test_bad_tables_are_refused_with_file_and_cause(opened, content, cause):
    with pytest.raises(InputError, match=rf"r\.csv.*{cause}"):
        opened(content)


def test_empty_cells_and_skipped_rows_are_gaps(opened):
    lines = PLAIN.splitlines()
    for i, mark in enumerate(["", "-", "NaN", "#N/A", "inf"], start=100):
        lines[1 + i] = f"{i / 125},{ECG[i]},{mark}"
    recording = opened("\n".join(lines[: 1 + 250] + lines[1 + 625 :]))
    expected = ABP.astype(np.float32)
    expected[100:105] = expected[250:625] = np.nan
    np.testing.assert_array_equal(by_name(recording)["ABP"], expected)
    assert recording.spans("abp") == [(0, 2), (5, 6)]


@pytest.mark.parametrize(("header", "empty", "full"), [("ABP", "", "80"), ("ABP,II", ",", "80,1")])
def test_without_times_an_empty_row_is_a_missing_sample(opened, header, empty, full):
    recording = opened("\n".join([header] + [empty] * 1000 + [full] * 125), fs_hz=125)
    np.testing.assert_array_equal(by_name(recording)["ABP"], np.repeat([np.nan, 80], [1000, 125]))


@pytest.mark.parametrize("fs_hz", [62.5, 128, 249.89, 360, 720, 1000])
def test_the_rate_survives_times_rounded_to_milliseconds(opened, fs_hz):
    values = sine(3, fs_hz, 30).round(3)
    recording = opened("time,II\n" + "".join(f"{i / fs_hz:.3f},{v}\n" for i, v in enumerate(values)))
    samples, found_hz = recording.read_native("II")
    assert (found_hz, recording.notes) == (fs_hz, [])
    np.testing.assert_array_equal(samples, values.astype(np.float32))


def test_uneven_times_are_interpolated(opened):
    times_s = np.r_[0, np.random.default_rng(0).uniform(0.002, 0.008, 2000).cumsum()]
    times_s = times_s[(times_s < 4) | (times_s > 5)]
    recording = opened("time,ABP\n" + "".join(f"{t},{90 + 20 * np.sin(2 * np.pi * t)}\n" for t in times_s))
    abp = recording.read(0, 9)[0].samples
    assert "unevenly" in recording.notes[0]
    assert np.isnan(abp).sum() == pytest.approx(125, abs=3)
    assert np.nanmax(np.abs(abp - 90 - sine(1, 125, 9, 20))) < 0.5
    np.testing.assert_array_equal(
        np.concatenate([recording.read(s, s + 1)[0].samples for s in range(9)]), abp
    )


def test_a_slower_column_and_cuff_columns_with_empty_cells(opened):
    rows = [f"{i / 500},0.5,{'' if i % 4 else 80},{120 if i == 500 else ''}\n" for i in range(1000)]
    recording = opened("time,II,ABP,NBPSys\n" + "".join(rows))
    assert set(by_name(recording)["ABP"]) == {80}
    assert (list(recording.cuff.time_s), list(recording.cuff.sbp_mmhg)) == ([1], [120])
