from functools import partial

import pytest
from mirror import add_patient, publish

from download.support import waves
from workflow_lib.core.errors import InputError, RunError
from workflow_lib.inputs.download.fetch import first_qualifying
from workflow_lib.inputs.download.listing import list_patients
from workflow_lib.inputs.download.record import Need
from workflow_lib.inputs.records.settings import ReadSettings

PATIENTS = {
    "mimic3wdb": ["3000003", "3000063", "3100001", "3200001"],
    "mimic3wdb-matched": ["p000020", "p000030", "p010013", "p020013"],
    "mimic4wdb": ["p10014354", "p10019003", "p16955095", "p19000001"],
    "challenge-2015": ["a103l", "b124s", "t106s", "v100s"],
}


def fill(site, database="mimic3wdb", nested=False, checksums=True):
    site.database = database
    for patient in reversed(PATIENTS[database]):
        add_patient(site.root, database, patient, waves(2), cuts_s=())
    publish(site.root, checksums, nested)


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("database", PATIENTS)
def test_one_more_patient_adds_exactly_one_and_each_can_be_fetched(empty, database, nested):
    fill(empty, database, nested)
    for count in (1, 2, 3, 9, None):
        assert empty.list(patients=count) == PATIENTS[database][:count]
    records = empty.fetch(empty.list(), min_duration_s=2)
    assert [(record["patient"], record["status"]) for record in records] == [
        (patient, "ok") for patient in PATIENTS[database]
    ]


def test_only_the_needed_groups_are_listed(empty):
    fill(empty, nested=True)
    empty.list(patients=2)
    empty.list(patient_list=("3200001",))
    asked = [request.path.removeprefix("mimic3wdb/1.0/") for request in empty.mirror.requests]
    assert asked == ["SHA256SUMS.txt", "RECORDS", "30/RECORDS", "32/RECORDS"]


def test_a_list_and_a_windows_file_override_the_count(empty, tmp_path):
    fill(empty)
    file = tmp_path / "patients.txt"
    file.write_bytes("32/3200001/\r\n3000063\r\n\r\n".encode("utf-16"))
    listed = empty.list(patients=1, patient_list=("3100001", "3000063"), patient_file=str(file))
    assert listed == ["3000063", "3100001", "3200001"]


def test_an_empty_patient_file_does_not_mean_everyone(empty, tmp_path):
    fill(empty)
    (tmp_path / "patients.txt").write_text("\n")
    with pytest.raises(InputError, match=r"patients\.txt"):
        empty.list(patient_file=str(tmp_path / "patients.txt"))


def test_an_unknown_patient_is_named(empty):
    fill(empty)
    with pytest.raises(InputError, match="mimic3wdb has no patient 3999999;"):
        empty.list(patient_list=("3000003", "3999999"))


@pytest.mark.parametrize("fault", [404, 503, "corrupt", "page"])
def test_a_lost_group_is_a_failure_that_a_rerun_retries(empty, fault):
    fill(empty, nested=True)
    empty.mirror.fail("31/RECORDS", fault)
    with pytest.raises(RunError, match="31/RECORDS"):
        empty.list()
    empty.mirror.heal()
    assert empty.list() == PATIENTS["mimic3wdb"]


def test_a_mirror_that_was_empty_is_not_remembered_as_lacking_checksums(empty):
    with pytest.raises(RunError, match=r"archive\.base_url must be the folder that holds mimic3wdb/1\.0/"):
        empty.list()
    fill(empty)
    assert empty.list() == PATIENTS["mimic3wdb"]
    assert len(empty.mirror.asked("SHA256SUMS.txt")) == 2


def test_entries_that_lead_elsewhere_are_not_followed(empty, caplog):
    fill(empty, checksums=False)
    (empty.root / "mimic3wdb/1.0/RECORDS").write_text("../\n./\n/30/\n30/../../\n30/3000003/\n30/3000003/\n")
    assert empty.list() == ["3000003"]
    assert len(empty.mirror.requests) == 2
    assert caplog.text.count("not a safe name") == 3


@pytest.mark.parametrize(
    "base_url",
    ["", "no/such/folder", "ftp://127.0.0.1/x", "http://", "http://127.0.0.1:x", "http://a:b@127.0.0.1"],
)
def test_a_bad_base_url_is_bad_input(empty, base_url):
    with pytest.raises(InputError, match=r"archive\.base_url"):
        empty.list(base_url=base_url)


def test_adults_come_from_their_own_list_where_there_is_one(empty, caplog):
    fill(empty)
    (empty.root / "mimic3wdb/1.0/RECORDS-adults").write_text("30/3000063/\n32/3200001/\n")
    assert empty.list(patients=2) == ["3000003", "3000063"]
    offline = list_patients(empty.archive(adults_only=True), empty.transfer(offline=True))
    assert offline == PATIENTS["mimic3wdb"] and "by their headers alone" in caplog.text
    assert empty.list(patients=2, adults_only=True) == ["3000063", "3200001"]


def test_qualifying_patients_are_found_from_headers_alone_and_no_further_than_needed(empty):
    lengths_s = {"3000001": 5, "3000002": 40, "3000003": 40, "3000004": 40, "3000005": 40}
    for patient, length_s in lengths_s.items():
        names = ("II", "PAP" if patient == "3000003" else "ABP")
        add_patient(empty.root, "mimic3wdb", patient, waves(length_s, names), cuts_s=())
    publish(empty.root)
    choose = partial(first_qualifying, count=2, need=Need(30, ReadSettings()))
    assert list_patients(empty.archive(patients=1), empty.transfer(), choose) == ["3000002", "3000004"]
    assert not empty.mirror.asked("*.dat") and not empty.mirror.asked("3000005/*")
