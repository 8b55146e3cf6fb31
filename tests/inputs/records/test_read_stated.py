"""Scales, offsets, rates and starts, wherever a file states them; and counts without any."""

import gzip
import json
import re

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
from binary_writers import write_mat73
from read_helpers import by_name, write_record
from simulated import ABP, ECG, SECONDS, START, TIME_S, assert_holds, at_rate, lines

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.discover import survey
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.settings import ReadSettings

# mmHg = COUNTS / 10 + 40
COUNTS = np.rint(10 * (ABP - 40)).astype("i2")
ROWS = "".join(f"{ecg},{count}\n" for ecg, count in zip(ECG, COUNTS, strict=True))
MATLAB = {"v5.mat": scipy.io.savemat, "v73.mat": write_mat73}


def opened(path, content, **settings):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return open_record(path, ReadSettings(**settings))


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("tabular", [False, True])
def test_ccdef(tmp_path, tabular, timed):
    signals = {"ECG-II": ECG * 1000, "ABP": COUNTS + 400}
    columns = {"ECG-II": {"uom": "uV", "scale": 1}, "ABP": {"uom": "mmHg", "scale": 0.1, "baseline": 0}}
    tables = {"hemodynamics": signals} if tabular else {name: {"value": own} for name, own in signals.items()}
    with h5py.File(tmp_path / "r.h5", "w") as file:
        file.attrs[".meta"] = json.dumps({"time_origin": "2023-03-15 11:59:50.000000"})
        for name, own in tables.items():
            meta = {"sample_rate": 125, "columns": columns if tabular else {name: columns[name]}}
            if timed:
                own = {"time": TIME_S + 10, **own}
            else:
                meta["time_origin"] = str(START)
            table = np.rec.fromarrays(list(own.values()), names=list(own))
            stored = file.create_dataset(f"waveforms/{name}", data=table if len(own) > 1 else own["value"])
            stored.attrs[".meta"] = json.dumps(meta)
        file["clinical/labs"] = np.rec.fromarrays([-1e5 * np.arange(50.0), np.ones(50)], names="time,value")
        file["numerics/ABP"] = np.full(40, 84.0)
    assert_holds(open_record(tmp_path / "r.h5"), start=START)


def test_signals_lie_at_their_own_starts(tmp_path):
    with h5py.File(tmp_path / "r.h5", "w") as file:
        for name, values, second in (("II", ECG, 0), ("ABP", ABP[625:], 5)):
            meta = {"sample_rate": 125, "time_origin": f"2023-03-15 12:00:0{second}"}
            file.create_dataset(name, data=values).attrs[".meta"] = json.dumps(meta)
    channels = {
        f"r_Ch{number}": {"title": title, "interval": 0.008, "start": start_s, "values": values}
        for number, (title, start_s, values) in enumerate([("II", 1.0, ECG), ("ABP", 6.0, ABP[625:])])
    }
    scipy.io.savemat(tmp_path / "spike2.mat", channels)
    for name in ("r.h5", "spike2.mat"):
        read = by_name(open_record(tmp_path / name))
        np.testing.assert_allclose(read["ABP"], np.r_[[np.nan] * 625, ABP[625:]], rtol=1e-6)


@pytest.mark.parametrize(
    "attributes",
    [
        {"scale": 0.1, "offset": 40},
        {"conversion": 0.1, "offset": 40.0, "unit": "mmHg"},
        {"Slope": "0.1", "Intercept": "40"},
        {"adc_gain": 10, "baseline": -400},
        {"gain": "10 adu/mmHg", "offset": 40},
        {"info": '{"scale": 0.1, "offset": 40}'},
    ],
    ids=" ".join,
)
def test_attributes_and_sidecars_of_arrays(tmp_path, attributes):
    with h5py.File(tmp_path / "r.h5", "w") as file:
        file.create_dataset("abp", data=COUNTS).attrs.update(attributes, fs=125)
    assert_holds(recording := open_record(tmp_path / "r.h5"), ["abp"])
    assert recording.notes == ["abp is read as stored × 0.1 + 40, as the file states."]
    assert_holds(open_record(tmp_path / "r.h5", ReadSettings(abp_scale=0.1, abp_offset=40)), ["abp"])
    np.savez(tmp_path / "r.npz", abp=COUNTS, ecg=ECG)
    (tmp_path / "r.json").write_text(json.dumps({"fs": 125, "abp": attributes}))
    if "info" not in attributes:
        assert_holds(open_record(tmp_path / "r.npz"))


@pytest.mark.parametrize(
    "comments",
    [
        "# fs = 125\n# ABP scale: 0.1\n# ABP offset: 40 mmHg",
        "# fs=125, scale=0.1, offset=40",
        "# fs=125 abp_scale=0.1 abp_offset=40",
        "# fs = 125\n# ABP: scale=0.1, offset=40",
        "# fs = 125\n# Scale: 1, 0.1\n# Offset: 0, 40",
        "# fs = 125\n# the pressure has 0.1 mmHg per count\n# offset: 40",
        "Sample rate,125\nABP scale,0.1\nABP offset,40",
        '# {"fs": 125, "channels": [{"name": "II"}, {"name": "ABP", "scale": 0.1, "offset": 40}]}',
    ],
    ids=range(8),
)
def test_comments(tmp_path, comments):
    assert_holds(opened(tmp_path / "r.csv", f"{comments}\nII,ABP\n{ROWS}"))


def test_volts_with_their_factor_and_a_chart_scale_that_is_none(tmp_path):
    assert_holds(opened(tmp_path / "r.csv", "# 100 mmHg/V\ntime,II,BP (V)\n" + lines("{t},{ecg},{volts}")))
    text = "# scale: 10 mm/mV\n# time offset: 5\n# offset: 5\ntime,II,ABP\n" + lines("{t},{ecg},{abp}")
    assert_holds(opened(tmp_path / "r.csv", text))


def test_a_table_with_attributes(tmp_path):
    frame = pd.DataFrame({"II": ECG, "ABP": COUNTS})
    frame.attrs = {"fs": 125, "ABP": {"scale": 0.1, "offset": 40}}
    frame.to_parquet(tmp_path / "r.parquet")
    assert_holds(open_record(tmp_path / "r.parquet"))


@pytest.mark.parametrize("inherited", [False, True])
def test_bids_and_its_sidecar_is_part_of_the_record(tmp_path, inherited):
    (folder := tmp_path / "sub-01/func").mkdir(parents=True)
    (tmp_path / "dataset_description.json").write_text("{}")
    sidecar = tmp_path / "task-rest_physio.json" if inherited else folder / "sub-01_task-rest_physio.json"
    described = {"SamplingFrequency": 125, "StartTime": -2.5, "Columns": ["ecg", "abp", "trigger"]}
    sidecar.write_text(json.dumps(described | {"ecg": {"Units": "uV"}}))
    path = folder / "sub-01_task-rest_physio.tsv.gz"
    assert_holds(opened(path, gzip.compress(lines("{ecg}e3\t{abp}\t0").encode())))
    (record,), passed_over = survey(tmp_path, ReadSettings())
    assert record.files == (path, sidecar) and sidecar not in dict(passed_over)
    sidecar.write_text("{")
    with pytest.raises(InputError, match=r"physio\.json: describes .* but is not JSON"):
        open_record(path)


@pytest.mark.parametrize("name", MATLAB)
@pytest.mark.parametrize("scaled", [False, True])
def test_spike2_states_its_scale_whether_or_not_it_has_applied_it(tmp_path, name, scaled):
    line = {"title": "BP", "interval": 0.008, "scale": 0.1, "offset": 40.0, "units": "mmHg", "times": TIME_S}
    lead = line | {"title": "ECG", "scale": 0.001, "offset": 0.0, "units": "mV"}
    variables = {
        "r_Ch1": lead | {"values": ECG if scaled else np.rint(ECG * 1000).astype("i2")},
        "r_Ch2": line | {"values": ABP if scaled else COUNTS},
        "r_Ch31": {"title": "Keyboard", "times": np.linspace(1, 19, 40), "codes": np.ones((40, 4))},
    }
    MATLAB[name](tmp_path / name, variables)
    assert_holds(open_record(tmp_path / name))


@pytest.mark.parametrize("name", MATLAB)
def test_labcharts_blocks_each_with_its_own_scale(tmp_path, name):
    lead = np.rint(ECG * 1000)
    variables = {
        "data": np.r_[lead[:1000], COUNTS[:1000], lead[1000:], 2 * COUNTS[1000:]].astype("i2"),
        "datastart": np.array([[1, 2001], [1001, 3501]]), "dataend": np.array([[1000, 3500], [2000, 5000]]),
        "samplerate": np.full((2, 2), 125), "titles": ["ECG", "BP"], "unittext": ["V", "mmHg"],
        "unittextmap": np.array([[1, 1], [2, 2]]), "blocktimes": 738960.5 + np.array([0, 8 / 86400]),
        "scaleunits": np.array([[1e-6, 1e-6], [0.1, 0.05]]), "scaleoffset": np.array([[0, 0], [400, 800]]),
    }  # fmt: skip
    MATLAB[name](tmp_path / name, variables)
    assert_holds(open_record(tmp_path / name), start=START)


@pytest.mark.parametrize("name", MATLAB)
def test_labcharts_matrix_for_each_block(tmp_path, name):
    variables = {}
    for number, part in enumerate([slice(1000), slice(1000, None)], start=1):
        own = {"data": np.vstack([ECG[part] / 1000, ABP[part]]), "ticktimes": TIME_S[: len(ABP[part])]}
        own |= {"titles": ["ECG", "BP"], "units": ["V", "mmHg"]}
        variables |= {f"{key}_block{number}": value for key, value in own.items()}
    MATLAB[name](tmp_path / name, variables)
    expected = np.r_[ABP[:1000], [np.nan] * 125, ABP[1000:]]
    np.testing.assert_allclose(by_name(open_record(tmp_path / name))["BP"], expected, rtol=1e-6)


def test_counts_that_would_pass_for_a_pressure_are_refused(tmp_path):
    for name, write in MATLAB.items():
        write(tmp_path / name, {"abp": np.rint(1.25 * ABP).astype("i2"), "fs": 125})
        with pytest.raises(InputError, match=r"integers.*read\.abp_scale"):
            open_record(tmp_path / name)
        scaled = by_name(open_record(tmp_path / name, ReadSettings(abp_scale=0.8)))
        np.testing.assert_allclose(scaled["abp"], ABP, atol=0.41)
    for ecg, abp in ((ECG, 2.2 * ABP), (np.rint(1000 * ECG), 1.25 * ABP)):
        text = pd.DataFrame({"time": TIME_S, "II": ecg, "ABP": np.rint(abp)}).to_csv(index=False)
        with pytest.raises(InputError, match=r"whole numbers.*read\.abp_scale"):
            opened(tmp_path / "r.csv", text)


def test_whole_mmhg_are_read_with_a_note(tmp_path):
    recording = opened(tmp_path / "r.csv", "time,II,ABP\n" + lines("{t},{ecg},{abp:.0f}"))
    np.testing.assert_allclose(by_name(recording)["ABP"], ABP, atol=0.51)
    assert "taken as mmHg" in recording.notes[0]


@pytest.mark.parametrize("comma", [False, True])
def test_a_watchs_ecg(tmp_path, comma):
    head = 'Name,X\nRecorded Date,2023-03-15 12:00:00 +0100\nSymptoms,\nDevice,"Watch5,2"\n'
    head += (
        "Sample Rate,512 hertz\n\n" + ("Ableitung,Ableitung I" if comma else "Lead,Lead I") + "\nUnit,µV\n\n"
    )
    samples = "".join(f"{1000 * mv:.3f}\n" for mv in at_rate(ECG, 512))
    recording = opened(tmp_path / "r.csv", head + (samples.replace(".", ",") if comma else samples))
    assert_holds(recording, ["ecg"], f"{START}+01:00")


def test_opensignals(tmp_path):
    device = {"sensor": ["ECG", "RAW"], "label": ["A1", "A2"], "column": ["nSeq", "DI", "A1", "A2"]}
    device |= {"sampling rate": 125, "resolution": [4, 1, 16, 10], "date": "2023-3-15", "time": "12:0:0.0"}
    head = f"# OpenSignals Text File Format\n# {json.dumps({'20:16': device})}\n# EndOfHeader\n"
    rows = (f"{i % 16}\t0\t{round((mv / 3 + 0.5) * 2**16)}\t7\t\n" for i, mv in enumerate(ECG))
    assert_holds(opened(tmp_path / "r.txt", head + "".join(rows)), ["ecg"], START)


@pytest.mark.parametrize(("first", "zone"), [("1678881600.000000", "+00:00"), (START, "")])
def test_empatica(tmp_path, first, zone):
    recording = opened(tmp_path / "BVP.csv", f"{first}\n64.000000\n" + lines("{abp}", 64))
    assert_holds(recording, ["pleth"], f"{START}{zone}")


@pytest.mark.parametrize("delimiter", ["\t", ",", ", ", ";", " "])
@pytest.mark.parametrize("form", ["{}", "{:.30f}"])
def test_a_channel_on_one_line(tmp_path, delimiter, form):
    ecg, abp = (delimiter.join(map(form.format, each)) for each in (ECG, ABP))
    assert_holds(opened(tmp_path / "abp.txt", abp, fs_hz=125), ["abp"])
    assert_holds(opened(tmp_path / "r.txt", f"# fs = 125\nII{delimiter}{ecg}\nABP{delimiter}{abp}\n"))
    assert [record.name for record in survey(tmp_path, ReadSettings())[0]] == ["abp", "r"]


def test_a_start_that_cannot_be_read_gets_a_note(tmp_path):
    plain = "time,II,ABP\n" + lines("{t},{ecg},{abp}")
    scipy.io.savemat(tmp_path / "r.mat", {"abp": ABP, "fs": 125, "start_time": "2020-41-17 15:41:22 EST"})
    recordings = [
        opened(tmp_path / "a.csv", "# Start: the Ides of March\n" + plain),
        opened(tmp_path / "b.csv", "# Start time: 01/02/2024 10:00:00\n" + plain),
        opened(tmp_path / "c.csv", "time,ABP\n" + lines("01/02/2023 {at:%H:%M:%S.%f},{abp}")),
        open_record(write_record(tmp_path, "d", {"ABP": ABP}, start="10:00:00 31/02/2024")),
        open_record(tmp_path / "r.mat"),
    ]
    for recording in recordings:
        assert recording.duration_s == SECONDS and not (recording.start and recording.start.day)
        assert re.search(r"start .* cannot be read.*read\.start", " ".join(recording.notes)), recording
    assert not opened(tmp_path / "a.csv", f"# Start: {START}\n" + plain).notes
