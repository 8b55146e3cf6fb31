from pathlib import Path

import numpy as np
import pytest
from mirror import add_noise, add_patient, copy_patient, publish, write_numerics

from download.support import FOLDER, PATIENT, SIGNAL, file_names, waves
from workflow_lib.inputs.download.fetch import fetch_noise_records, fetch_patients
from workflow_lib.inputs.download.record import stretches
from workflow_lib.inputs.records.discover import record_files
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.settings import ReadSettings


def serve(site, signals, **layout):
    add_patient(site.root, "mimic3wdb", PATIENT, signals, **layout)
    publish(site.root)


def signals_asked(site):
    return sorted(Path(request.path).name for request in site.mirror.asked("*.dat"))


@pytest.mark.parametrize(
    ("database", "patient"),
    [("mimic3wdb", PATIENT), ("mimic3wdb-matched", "p000020"), ("mimic4wdb", "p10014354")],
)
def test_a_fetched_record_reads_as_it_was_written(empty, database, patient):
    signals = waves(130)
    empty.database = database
    add_patient(empty.root, database, patient, signals, gaps_s=[(0, 5)], cuff=[(60, 120, 90, 70)])
    publish(empty.root)
    (record,) = empty.fetch([patient], min_duration_s=125)
    assert (record["status"], record["notes"]) == ("ok", [])
    assert set(record_files(record["path"])) == {Path(file["path"]) for file in record["files"]}
    recording = open_record(record["path"])
    assert (recording.cuff.time_s, recording.cuff.sbp_mmhg) == (pytest.approx([60]), pytest.approx([120]))
    for trace in recording.read(0, 130):
        assert np.isnan(trace.samples[:625]).all()
        np.testing.assert_allclose(trace.samples[625:], signals[trace.name][625:], atol=0.02)


def test_only_long_stretches_with_both_signals_are_fetched(empty):
    signals = waves(100)
    signals["ABP"][20 * 125 : 30 * 125] = np.nan
    serve(empty, signals, cuts_s=[20, 30, 50, 50.032], gaps_s=[(70, 75)])
    (record,) = empty.fetch()
    assert signals_asked(empty) == file_names(record, ".dat") == [f"{PATIENT}_000{n}.dat" for n in (3, 4, 5)]
    assert "3 signal file" in record["notes"][0]


@pytest.mark.parametrize(
    ("durations_s", "usable", "chosen"),
    [
        ([10, 20], [True, True], [0, 1]),
        ([10, 19.9], [True, True], []),
        ([15, 0.5, 15], [True, False, True], [0, 1, 2]),
        ([15, 1, 1, 15], [True, False, False, True], []),
        ([1, 29.5, 1], [False, True, False], []),
        ([30, 5, 9, 5, 40], [True, False, True, False, True], [0, 4]),
    ],
)
def test_stretches(durations_s, usable, chosen):
    assert stretches(durations_s, usable, 30) == chosen


@pytest.mark.parametrize(
    ("signals", "layout", "reason", "headers"),
    [
        (waves(20), {}, "it lasts 20 s, less than 30 s", 1),
        (waves(60, ("II", "PAP")), {}, "it has no ABP", 2),
        (waves(60), {"cuts_s": (), "gaps_s": [(25, 35)]}, "ECG and ABP are never both present for 30 s", 2),
    ],
)
def test_a_useless_record_costs_as_few_headers_as_possible(empty, signals, layout, reason, headers):
    serve(empty, signals, **layout)
    (record,) = empty.fetch()
    assert (record["status"], record["reason"], record["path"]) == ("skipped", reason, None)
    assert (len(empty.mirror.asked("*.hea")), signals_asked(empty)) == (headers, [])


def test_the_users_channel_names_count(empty):
    serve(empty, waves(60, ("II", "PAP")))
    assert empty.fetch(read=ReadSettings(abp=("PAP",)))[0]["status"] == "ok"


@pytest.mark.parametrize("lost", [f"{PATIENT}_0002.dat", f"{PATIENT}_0002.hea"])
def test_a_lost_segment_is_a_gap_while_a_long_stretch_remains(empty, lost):
    serve(empty, waves(), cuts_s=[10, 20])
    empty.mirror.fail(lost, 404)
    (record,) = empty.fetch()
    assert (record["status"], file_names(record, ".dat")) == ("ok", [f"{PATIENT}_0003.dat"])
    assert lost in record["notes"][0]
    (record,) = empty.fetch(min_duration_s=50)
    assert record["status"] == "set aside" and lost in record["reason"]


def test_lost_numerics_cost_only_the_cuff(empty):
    serve(empty, waves(), cuff=[(0, 120, 90, 70)])
    empty.mirror.fail(f"{PATIENT}n.dat", 404)
    (record,) = empty.fetch()
    assert "no cuff readings" in record["notes"][0]
    assert open_record(record["path"]).cuff is None


def test_every_patient_is_accounted_for(site):
    folder = site.root / "mimic3wdb/1.0/31/3100001"
    write_numerics(folder, "3100001", [], 60)
    (folder / "RECORDS").write_text("3100001n\n")
    records = site.fetch(["3100001", "3999999", "../x", PATIENT])
    assert [(record["patient"], record["status"]) for record in records] == [
        ("3100001", "skipped"),
        ("3999999", "set aside"),
        ("../x", "set aside"),
        (PATIENT, "ok"),
    ]


def test_a_corrupt_header_has_a_reason_that_does_not_name_the_cache(site):
    (site.root / FOLDER / f"{PATIENT}.hea").write_text("not a header\n")
    publish(site.root)
    (record,) = site.fetch()
    assert record["status"] == "set aside"
    assert record["reason"].startswith(f"30/{PATIENT}/{PATIENT}.hea: line 1")


@pytest.mark.parametrize(
    "name", ["../" * 7 + "outside", "{tmp}/outside", "..\\outside", "%2e%2e/outside", "a?b"]
)
@pytest.mark.parametrize(
    ("file", "old"),
    [("RECORDS", f"{PATIENT}\n"), (f"{PATIENT}.hea", "3000003_0001"), ("3000003_0001.hea", SIGNAL)],
)
def test_a_listed_name_cannot_lead_out_of_the_cache(site, tmp_path, file, old, name):
    path = site.root / FOLDER / file
    path.write_text(path.read_text().replace(old, name.format(tmp=tmp_path) + old[len(old.strip()) :]))
    publish(site.root)
    (record,) = site.fetch()
    assert record["status"] == "set aside" and "/" not in record["name"]
    assert not site.mirror.asked("*outside*")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cache", "mirror"]


def test_the_noise_records_share_a_folder(empty):
    add_noise(empty.root, duration_s=2)
    publish(empty.root)
    records = fetch_noise_records(empty.archive(), empty.transfer())
    (folder,) = {Path(record["path"]).parent for record in records}
    assert [open_record(folder / record["name"]).duration_s for record in records] == [2, 2, 2]
    assert [record["name"] for record in records] == ["bw", "em", "ma"]


def test_a_real_matched_patient_with_absent_segments(empty, data):
    empty.database = "mimic3wdb-matched"
    copy_patient(empty.root, empty.database, "p000020", data / "awkward/p000020")
    publish(empty.root)
    (record,) = empty.fetch(empty.list(), min_duration_s=180)
    assert record["name"] == "p000020-2183-04-28-17-47"
    assert file_names(record, ".dat") == ["3544749_0007.dat", "3544749n.dat"]
    assert len(open_record(record["path"]).cuff.time_s) == 11


def test_real_records_without_abp_are_fetched_only_on_request(empty, data):
    empty.database = "mimic4wdb"
    source = data / "awkward/82284982"
    copy_patient(empty.root, empty.database, "p16955095", source)
    publish(empty.root)
    assert empty.fetch(empty.list())[0]["reason"] == "it has no ABP"
    (record,) = empty.fetch(empty.list(), need_abp=False)
    assert file_names(record) == sorted(path.name for path in source.iterdir())


def test_a_real_challenge_record_keeps_its_verdict(empty, data):
    empty.database = "challenge-2015"
    copy_patient(empty.root, empty.database, "a123l", data / "challenge-2015")
    publish(empty.root)
    (record,) = empty.fetch(empty.list(), min_duration_s=9999, need_abp=False)
    assert open_record(record["path"]).comments == ("Asystole", "False alarm")


def test_a_long_segment_without_pressure_spares_the_headers_of_the_short_ones_beside_it(empty):
    signals = waves(80)
    signals["ABP"][10 * 125 : 40 * 125] = np.nan
    serve(empty, signals, cuts_s=[2, 4, 6, 8, 10, 40, 42])
    (record,) = empty.fetch()
    asked = sorted(Path(request.path).stem[-4:] for request in empty.mirror.asked("*_000?.hea"))
    assert asked == ["0006", "0007", "0008"]
    (abp,) = open_record(record["path"]).read(40, 80, ("abp",))
    np.testing.assert_allclose(abp.samples, signals["ABP"][40 * 125 :], atol=0.02)


@pytest.mark.parametrize(("hours", "segments"), [(1 / 3600, 2), (50 / 3600, 3), (None, 5)])
def test_hours_per_record_stops_at_the_first_whole_stretch_that_is_enough(empty, hours, segments):
    serve(empty, waves(100), cuts_s=[20, 40, 60, 80])
    fetch_patients(
        [PATIENT], empty.archive(hours_per_record=hours), empty.transfer(), 30, ReadSettings(), True
    )
    assert signals_asked(empty) == [f"{PATIENT}_000{n + 1}.dat" for n in range(segments)]


def test_a_neonatal_record_costs_one_header_if_adults_are_asked_for(site):
    with (site.root / FOLDER / f"{PATIENT}.hea").open("a") as header:
        header.write("# Location: nicu\n")
    publish(site.root)
    (record,) = fetch_patients(
        [PATIENT], site.archive(adults_only=True), site.transfer(), 30, ReadSettings(), True
    )
    assert "neonatal" in record["reason"] and len(site.mirror.asked("*.hea")) == 1
    assert site.fetch()[0]["status"] == "ok"
