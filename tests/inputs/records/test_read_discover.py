import pytest
from read_helpers import write_record

from workflow_lib.compat.retired.files import find_records
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.discover import record_files, survey
from workflow_lib.inputs.records.settings import ReadSettings


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def test_segments_layouts_and_numerics_belong_to_their_master(data):
    (found,) = find_records(data / "awkward/p000020")
    assert (found.name, found.patient) == ("p000020-2183-04-28-17-47", "p000020")
    assert set(found.files) == {path for path in found.path.parent.iterdir() if path.name != "RECORDS"}
    (found,) = find_records(data / "awkward/82284982")
    assert set(record_files(found.path.with_suffix(""))) == set(found.path.parent.iterdir())


def test_real_patients(data):
    assert len({record.patient for record in find_records(data / "mimic-excerpts")}) == 10
    assert {record.patient for record in find_records(data / "mimic-excerpts/055")} == {"055"}
    assert all(record.patient == record.name for record in find_records(data / "challenge-2015"))


@pytest.mark.parametrize(
    ("name", "patient"),
    [
        ("30/3000003/3000003", "30/3000003"),
        ("p00/p000020/p000020-2183-04-28-17-47", "p000020"),
        ("waves/p169/p16955095/82284982/82284982", "p16955095"),
        ("loose/3975656_0013", "loose/3975656"),
        ("icu/patient_07/day1/night", "icu/patient_07"),
        ("challenge-2015/training/a103l", "challenge-2015/training/a103l"),
    ],
)
def test_the_patient_follows_from_the_path_alone(tmp_path, name, patient):
    touch(tmp_path, f"{name}.hea")
    assert [(record.name, record.patient) for record in find_records(tmp_path)] == [(name, patient)]
    touch(tmp_path, f"{name}x.hea", "zz/other.edf")
    assert find_records(tmp_path)[0].patient == patient


def test_patient_from(tmp_path):
    touch(tmp_path, "055/05501.csv", "ann/a.csv")
    for rule, patients in (("folder", ["055", "ann"]), ("record", ["055/05501", "ann/a"])):
        assert [r.patient for r in find_records(tmp_path, ReadSettings(patient_from=rule))] == patients


def test_what_is_and_is_not_a_record(tmp_path):
    write_record(tmp_path, "ma", {"II": [0]})
    write_record(tmp_path, "man", {"II": [0]})  # named like numerics, but a waveform
    touch(tmp_path, "broken.hea", "brokenn.csv", "ma.csv", "deep/er/x.TSV", "y.edf", "z.csv.gz", "notes.txt")
    touch(tmp_path, "ALARMS.csv", "RECORDS", "ma.truth.csv", "._ma.hea", "track/vitals.csv")
    touch(tmp_path, "out/results.duckdb", "out/tables/errors.csv", "out/work/scan/s-0123456789ab/recipe.json")
    touch(tmp_path, "out/work/scan/s-0123456789ab/epochs.parquet")
    (tmp_path / "lone_layout.hea").write_text("lone_layout 1 125 0\n~ 0 1/mV 8 0 0 0 0 II\n")
    (tmp_path / "deep/loop").symlink_to(tmp_path)
    names = [record.name for record in find_records(tmp_path)]
    assert names == ["broken", "deep/er/x", "ma", "ma.csv", "man", "y", "z"]


def test_no_such_folder(tmp_path):
    with pytest.raises(InputError, match="absent: no such folder"):
        find_records(tmp_path / "absent")


def test_no_folder_is_dropped_for_its_name_or_its_neighbours(tmp_path):
    names = ["a/r", "a/work/r", "b/r", "b/work/old/r", "c/records/r", "c/tables/r", "work/r"]
    touch(tmp_path, *(f"{name}.edf" for name in names), "b/results.duckdb", "b/provenance.json")
    assert [record.name for record in find_records(tmp_path)] == names


def test_a_recording_is_found_under_the_name_of_one_of_our_tables(tmp_path):
    touch(tmp_path, "bed/x.edf", "tracked/track.json")
    for folder in ("bed", "tracked"):
        (tmp_path / folder / "vitals.csv").write_text("time,ABP\n" + "0.5,80\n" * 200)
    assert [record.name for record in find_records(tmp_path)] == ["bed/vitals", "bed/x"]


def test_whatever_else_could_be_a_recording_is_listed_with_its_reason(tmp_path):
    write_record(tmp_path, "good", {"II": [0]})
    touch(tmp_path, "good.qrs", "README.md", "notes.txt", "LICENSE", "._x.csv", ".git/x.csv")
    touch(tmp_path, "chart.adicht", ".old/r.edf", "12345678n.csv")
    (tmp_path / "orphan.dat").write_bytes(bytes(range(256)))
    (tmp_path / "export").write_text("0.5,80\n" * 200)
    (tmp_path / "gone.edf").symlink_to(tmp_path / "unmounted")
    records, passed_over = survey(tmp_path, ReadSettings())
    reasons = {path.relative_to(tmp_path).as_posix(): reason for path, reason in passed_over}
    expected = {"chart.adicht": "known format", "export": "known format", ".old/r.edf": "hidden"}
    expected |= {"12345678n.csv": "numerics", "orphan.dat": "header", "gone.edf": "leads nowhere"}
    assert [record.name for record in records] == ["good"] and reasons.keys() == expected.keys()
    assert all(word in reasons[name] for name, word in expected.items())
