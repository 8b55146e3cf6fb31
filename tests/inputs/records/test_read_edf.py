from datetime import date, time

import edfio
import numpy as np
import pytest
from read_helpers import by_name, sine

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record

ABP = 90 + sine(1, 125, 4, 20)


def write(path, file_type=edfio.Edf, signal_type=edfio.EdfSignal):
    signals = [
        signal_type(sine(3, 500, 4, 800), 500, label="ECG II", physical_dimension="uV"),
        signal_type(ABP, 125, label="ART", physical_dimension="mmHg", physical_range=(-50, 300)),
        signal_type(sine(0.3, 10, 4), 10, label="Resp"),
    ]
    file_type(signals, annotations=[edfio.EdfAnnotation(1, None, "note")]).write(path)
    return path


def edited(tmp_path, edit):
    path = write(tmp_path / "r.edf")
    path.write_bytes(edit(path.read_bytes()))
    return path


@pytest.mark.parametrize(
    ("name", "types"), [("r.EDF", (edfio.Edf, edfio.EdfSignal)), ("r.bdf", (edfio.Bdf, edfio.BdfSignal))]
)
def test_rates_units_and_values(tmp_path, name, types):
    recording = open_record(write(tmp_path / name, *types))
    assert [(c.name, c.fs_hz) for c in recording.channels] == [("ECG II", 500), ("ART", 125)]
    assert (recording.duration_s, recording.other_channels, recording.notes) == (4, ("Resp",), [])
    np.testing.assert_allclose(by_name(recording)["ART"], ABP, atol=0.003)
    np.testing.assert_allclose(recording.read_native("ECG II")[0], sine(3, 500, 4, 0.8), atol=1e-4)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"uV      ", b"\xb5V      "),
        (b"uV      ", "µV     ".encode()),
        (b"300     ", b"300,0   "),
        (b"ART    ", b"ART\0\0\0\0"),
        (b"4       1       4   ", b"-1      1       4   "),
    ],
)
def test_headers_as_devices_write_them(tmp_path, old, new):
    clean = write(tmp_path / "clean.edf")
    assert old in clean.read_bytes()
    read = by_name(open_record(edited(tmp_path, lambda raw: raw.replace(old, new, 1))))
    np.testing.assert_equal(read, by_name(open_record(clean)))


def test_a_cut_file_keeps_its_whole_records(tmp_path):
    recording = open_record(edited(tmp_path, lambda raw: raw[:-100]))
    np.testing.assert_allclose(by_name(recording)["ART"], ABP[:375], atol=0.003)
    assert "3 of the 4 data records" in recording.notes[0]


def discontinuous(raw, onset):
    return raw.replace(b"EDF+C", b"EDF+D").replace(b"+3\x14\x14", b"+%d\x14\x14" % onset)


def test_a_discontinuous_file_has_gaps(tmp_path):
    recording = open_record(edited(tmp_path, lambda raw: discontinuous(raw, 7)))
    assert recording.spans("abp") == [(0, 3), (7, 8)]
    expected = np.r_[ABP[:375], np.full(500, np.nan), ABP[375:]]
    np.testing.assert_allclose(by_name(recording)["ART"], expected, atol=0.003)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda raw: b"", "not an EDF"),
        (lambda raw: b"time,II\n" * 99, "not an EDF"),
        (lambda raw: raw[:600], "ends inside its header"),
        (lambda raw: raw[:1300], "no complete data record"),
        (lambda raw: raw[:244] + b"0       " + raw[252:], "no duration"),
        (lambda raw: raw[:244] + b"1e-6    " + raw[252:], "sampling rate"),
        (lambda raw: raw[:252] + b"9999" + raw[256:], "limit is 512"),
        (lambda raw: raw[:252] + b"four" + raw[256:], "number of signals"),
        (lambda raw: discontinuous(raw, 1), "begins before"),
    ],
)
def test_bad_files_are_refused_with_file_and_cause(tmp_path, edit, cause):
    with pytest.raises(InputError, match=rf"r\.edf.*{cause}"):
        open_record(edited(tmp_path, edit))


def test_the_start_has_its_fraction_of_a_second_and_sound_is_left_out(tmp_path):
    signals = [
        edfio.EdfSignal(sine(3, fs_hz, 2), fs_hz, label=label)
        for label, fs_hz in (("II", 125), ("Mic", 44100))
    ]
    began = {"recording": edfio.Recording(startdate=date(2024, 3, 15)), "starttime": time(10, 0, 0, 750000)}
    edfio.Edf(signals, **began, annotations=[]).write(path := tmp_path / "r.edf")
    recording = open_record(path)
    assert str(recording.start) == "2024-03-15 10:00:00.750" and "Mic is left out" in recording.notes[0]
    path.write_bytes(path.read_bytes().replace(b"15.03.24", b"35.03.24"))
    assert "'35.03.24 10.00.00' is ambiguous or cannot be read" in open_record(path).notes[1]
