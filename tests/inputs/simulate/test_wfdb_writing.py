import warnings

import numpy as np
import pytest

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import FS_HZ, Trace
from workflow_lib.inputs.records.wfdb import write
from workflow_lib.inputs.records.wfdb.write import write_wfdb

with warnings.catch_warnings(action="ignore"):  # wfdb 4.3 uses a deprecated pandas call as it loads
    import wfdb


def traces():
    rng = np.random.default_rng(0)
    ecg, abp = rng.normal(0, 1, 1000).astype(np.float32), rng.normal(90, 20, 1000).astype(np.float32)
    ecg[:3] = abp[500] = np.nan
    return [Trace("lead II", "ecg", ecg), Trace("ABP", "abp", abp), Trace("PLETH", "pleth", ecg * np.nan)]


def test_wfdb_reads_back_what_was_written(tmp_path, monkeypatch):
    monkeypatch.setattr(write, "CHUNK_FRAMES", 300)
    files = write_wfdb(tmp_path / "new", "rec", traces(), ["one", "two\nthree"])
    assert sorted(files) == sorted((tmp_path / "new").iterdir())
    record = wfdb.rdrecord(str(tmp_path / "new" / "rec"))
    assert (record.fs, record.comments) == (FS_HZ, ["one", "two", "three"])
    assert (record.sig_name, record.units) == (["lead II", "ABP", "PLETH"], ["mV", "mmHg", "NU"])
    for trace, stored, gain in zip(traces(), record.p_signal.T, record.adc_gain, strict=True):
        np.testing.assert_allclose(stored, trace.samples, atol=0.51 / gain)
    digital = wfdb.rdrecord(str(tmp_path / "new" / "rec"), physical=False)
    assert [total % 65536 for total in digital.checksum] == digital.calc_checksum()
    assert digital.init_value == digital.d_signal[0].tolist()


def test_large_values_lower_the_gain_and_are_not_clipped(tmp_path):
    write_wfdb(tmp_path, "rec", [Trace("ABP", "abp", np.array([900, -327.68, np.inf], np.float32))])
    np.testing.assert_allclose(
        wfdb.rdrecord(str(tmp_path / "rec")).p_signal[:, 0], [900, -327.68, np.nan], atol=0.02
    )


def test_impossible_records_are_refused_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match="cannot name"):
        write_wfdb(tmp_path, "a record", traces())
    with pytest.raises(InputError, match="one length"):
        write_wfdb(tmp_path, "rec", [*traces(), Trace("V", "ecg", np.zeros(5))])
    with pytest.raises(InputError, match="one length"):
        write_wfdb(tmp_path, "rec", [])
    assert not list(tmp_path.iterdir())
