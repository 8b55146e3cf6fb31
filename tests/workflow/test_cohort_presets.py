"""The presets whose cohort a table names, from a loopback mirror and from a local copy."""

import shutil

import numpy as np
import pytest
from binary_writers import vital_file, vital_samples, vital_track
from mirror import Mirror, add_open_databases, add_patient, copy_patient, publish, write_record
from mirror_layout import START
from runs import SMALL, pulsefuse, query

from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.simulate.patient import simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings

QUICK = SMALL | {"inject.artifacts": "square", "download.backoff_s": 0, "download.retries": 1}


def run(preset, source, folder, *words, out="out", status=0, **settings):
    settings |= {"archive.base_url": source, "download.cache": folder / "cache"}
    assignments = [f"--set={key}={value}" for key, value in settings.items()]
    done = pulsefuse("run", preset, *words, "--out", folder / out, *assignments, status=status)
    if not (words or status):
        pulsefuse("verify", folder / out)
    return done


def operation(signals):
    """As VitalDB has it: 500 Hz, times from the start of the case, and two devices' cardiac outputs."""
    packets = []
    for number, (name, samples) in enumerate(signals.items(), 1):
        packets.append(vital_track(number, name, "mmHg" if name in ("ART", "FEM") else "mV", 500))
        fine = np.interp(np.arange(4 * len(samples)) / 4, np.arange(len(samples)), samples).astype("<f4")
        packets += [vital_samples(number, at / 500, fine[at : at + 5000]) for at in range(0, len(fine), 5000)]
    for number, name in ((8, "Vigilance/CO"), (9, "EV1000/CO")):
        packets.append(vital_track(number, name, "L/min", 0))
        packets += [
            vital_samples(number, s, np.array(4 + s // 60 % 7 / 10, "<f4")) for s in range(100, 3900, 2)
        ]
    return vital_file(packets)


def test_vitaldb_chooses_its_cases_before_any_wave_and_resumes(long_signals, tmp_path):
    top = tmp_path / "site/vitaldb/1.0.0"
    (top / "vital_files").mkdir(parents=True)
    ecg, abp = (
        next(x for name, x in long_signals.items() if (name == "ABP") == is_abp) for is_abp in (False, True)
    )
    whole, brief = (operation({"ECG_II": ecg[:stop], "ART": abp[:stop]}) for stop in (None, 125 * 60))
    for case in range(1, 7):
        (top / f"vital_files/{case:04d}.vital").write_bytes(whole if case == 2 else brief)
    rows = [
        "1,50,70,",
        "2,31,>89,Right radial",
        "3,12,9,Left radial",
        "4,31,88,Left femoral",
        "5,77,40,Right radial",
    ]
    (top / "clinical_data.csv").write_text(
        "\n".join(["\ufeffcaseid,subjectid,age,aline1", *rows, "6,3,44,N"])
    )
    publish(tmp_path / "site")
    settings = QUICK | {"archive.patients": 1, "studies": "artifacts,abnormality"}
    with Mirror(tmp_path / "site") as mirror:
        forecast = run("vitaldb", mirror.url, tmp_path, "-n").stdout
        assert f"From: {mirror.url.removeprefix('http://')}." in forecast and not mirror.requests
        assert "Download: 100 patients" in forecast and "archive.patients=null" in forecast
        mirror.fail("0004.vital", 503)
        run("vitaldb", mirror.url, tmp_path, status=1, **settings)
        mirror.heal()
        run("vitaldb", mirror.url, tmp_path, **settings)
        assert {request.path[-10:] for request in mirror.asked("*.vital")} == {"0002.vital", "0004.vital"}
    out = tmp_path / "out"
    records = "SELECT record, patient, status FROM records ORDER BY ALL"
    assert query(out, records) == [("0002", "31", "used"), ("0004", "31", "no clean segment")]
    assert query(out, "SELECT duration_s >= 3600 FROM segments") == [(True,)]
    taken = (
        "SELECT regexp_extract(channel, '\\w+/CO'), measurements FROM thermodilutions WHERE record = '0002'"
    )
    assert dict(query(out, taken)) == {"Vigilance/CO": 5, "EV1000/CO": 0}
    report = (out / "report.html").read_text().replace("&#39;", "'")
    assert "not the papers' patients" in report and "Creative Commons Attribution 4.0" in report

    run("vitaldb", tmp_path / "site", tmp_path, out="local", **settings)
    errors = "FROM errors ORDER BY ALL"
    assert query(tmp_path / "local", errors) == query(out, errors) != []


def test_sleep_counts_people_and_says_what_broke_the_clean_hours(long_signals, tmp_path):
    top = tmp_path / "site/slpdb/1.0.0"
    at_125_hz = np.arange(2 * 3900 * 125) / 2
    abp, ecg = (
        np.interp(at_125_hz, np.arange(3900 * 125), long_signals[name])
        for name in ("ABP", next(name for name in long_signals if name != "ABP"))
    )
    broken = abp.copy()
    for start_s in (1200, 2400):
        broken[start_s * 250 : (start_s + 8) * 250] = 200
    nights = {"slp01a": abp, "slp01b": broken, "slp03": broken[: 3800 * 250]}
    for name, line in nights.items():
        write_record(top, name, {"ECG": ecg[: len(line)], "ABP": line}, 250)
        (top / f"{name}.hea").write_text((top / f"{name}.hea").read_text().replace(" ABP", " BP"))
    (top / "RECORDS").write_text("\n".join(nights))
    publish(tmp_path / "site")
    with Mirror(tmp_path / "site") as mirror:
        run("sleep", mirror.url, tmp_path, **QUICK)
    out = tmp_path / "out"
    records = query(out, "SELECT record, patient, status FROM records ORDER BY ALL")
    assert records[:2] == [("slp01a", "slp01", "used"), ("slp01b", "slp01", "no clean segment")]
    sql = "SELECT duration_s, longest_clean_s FROM broken_stretches WHERE record = 'slp01b'"
    assert query(out, sql)[0] == (pytest.approx(3900, abs=30), pytest.approx(1490, abs=40))
    sql = "SELECT min_duration_s, max(hours) FROM other_thresholds GROUP BY ALL ORDER BY 1"
    (_, laxest_h), *_, (_, own_h) = query(out, sql)
    assert (laxest_h, own_h) == (pytest.approx(3.2, abs=0.1), pytest.approx(1.08, abs=0.02))
    findings = (out / "findings.txt").read_text()
    assert "Only 1.1 of the 3.2 hours" in findings and "In slp01b, " in findings and "would give" in findings
    assert "men asleep in a laboratory" in (out / "report.html").read_text()


def test_cardiac_output_finds_the_thermodilutions_in_the_numerics(data, tmp_path):
    root = tmp_path / "site"
    real = copy_patient(root, "mimic3wdb", "3544749", data / "awkward/p000020")
    for suffix in ("", "n"):  # the same record set, under its number
        header = (real / f"p000020-2183-04-28-17-47{suffix}.hea").read_text()
        (real / f"3544749{suffix}.hea").write_text(header.replace("p000020-2183-04-28-17-47", "3544749"))
    patient = simulate_patient(0, SimulateSettings(hours=0.2, dirty_share=0), 1)
    pressure = next(trace.samples for trace in patient.traces if trace.kind == "abp")
    folder = add_patient(root, "mimic3wdb", "3000003", {"ABP": pressure}).parent
    outputs = np.array([0, 0, 4.5, 4.5, 4.5, 0, 5.25, 0, 0, 5.25, 0, 0])
    write_record(folder, "3000003n", {"CO": outputs}, 1 / 60, start=START)
    (header := folder / "3000003n.hea").write_text(header.read_text().replace("/mV", "/Lpm"))
    (root / "cardiac-output/1.0.0/data").mkdir(parents=True)
    (root / "cardiac-output/1.0.0/data/RECORDS-2005").write_text(
        "a40075 3544749 s00020\n7\t3000003\ta40001\na40002 - -\n"
    )
    publish(root)
    with Mirror(root) as mirror:
        run("cardiac-output", mirror.url, tmp_path)
    out = tmp_path / "out"
    sql = (
        "SELECT time_s, reference_l_min, c1_l_min FROM cardiac_output WHERE estimator = "
        "'liljestrand' AND record = ? ORDER BY 1"
    )
    own = query(out, sql, "3000003")
    assert [row[:2] for row in own] == [(120, 4.5), (360, 5.25), (540, 5.25)] and all(
        3 < row[2] < 7 for row in own
    )
    real_l_min = [row[1] for row in query(out, sql, "3544749")]
    assert (len(real_l_min), min(real_l_min), max(real_l_min)) == (12, 3.19, 5.33)
    patients = query(out, "SELECT patient, status = 'set aside' FROM records ORDER BY ALL")
    assert patients == [("a40002", True), ("p000007", False), ("p000020", False)]
    report = (out / "report.html").read_text()
    assert "Liljestrand" in (out / "findings.txt").read_text() and "No clean segment" not in report
    assert "Open Database License" in report and "Sun, Reisner, Saeed and Mark 2005" in report

    run("cardiac-output", root, tmp_path, out="local")
    assert query(tmp_path / "local", sql, "3000003") == own


def test_validation_from_a_local_copy_tells_new_records_from_known_ones(data, tmp_path):
    root = tmp_path / "site"
    add_open_databases(root, data, keep=lambda name: name in ("cu01", "cu03", "a109l", "a105l"))
    listed = sorted((root / "cudb/1.0.0").glob("*.hea"))[0]
    for path in listed.parent.glob(f"{listed.stem}.*"):
        shutil.copy(path, path.with_stem("cu99"))
    (listed.parent / "RECORDS").write_text(f"{listed.stem}\ncu99\n")
    publish(root)
    run("validation", root, tmp_path, **{"report.resamples": 100})
    out = tmp_path / "out"
    parts = {
        record.rpartition("/")[2]: part
        for record, part in query(out, "SELECT record, part FROM record_parts")
    }
    assert parts == {listed.stem: "README", "cu99": "new", "a109l": "README", "a105l": "README"}
    named = dict(query(out, "SELECT part, patients FROM headlines WHERE figure = 'fibrillation named, %'"))
    assert named == {"README": 1, "new": 1}
    assert "Only 3 of the 467 records behind the README" in (out / "report.html").read_text()


@pytest.mark.parametrize("is_zipped", [True, False])
def test_validation_finds_the_hard_records_where_the_present_site_has_them(data, tmp_path, is_zipped):
    root, name = tmp_path / "site", min(path.stem for path in (data / "beats-hard").glob("*.hea"))
    add_open_databases(root, data, keep=lambda each: each in (name, "cu01"))
    older = root / "challenge-2014/1.0.0/set-p2"
    (older / "RECORDS").unlink()
    training = older.rename(older.with_name("training"))
    if is_zipped:
        shutil.make_archive(training, "zip", training.parent, "training")
        shutil.rmtree(training)
    publish(root)
    with Mirror(root) as mirror:
        run("validation", mirror.url, tmp_path, studies="heartbeats", **{"report.resamples": 100})
    sql = "SELECT patients FROM headlines WHERE part = 'README' AND figure LIKE '%score, hard records'"
    assert set(query(tmp_path / "out", sql)) == {(1,)}


@pytest.mark.parametrize(
    ("column", "values", "expected"),
    [
        ("CO (L/min)", {10: 4.1, 11: 4.1, 40: 5.0}, [4.1, 5.0]),
        ("CO", dict(enumerate(np.linspace(4, 5, 60).round(2))), []),
        ("Vigileo/CO", {10: 4.1}, []),
        ("CO2", {10: 4.1}, []),
    ],
)
def test_a_users_table_brings_its_own_thermodilutions(tmp_path, column, values, expected):
    rows = (f"{i / 125},{90 + 20 * np.sin(i / 20):.1f},{values.get(i / 125, '')}" for i in range(60 * 125))
    (tmp_path / "r.csv").write_text("\n".join([f"time (s),ABP (mmHg),{column}", *rows]))
    found = open_record(tmp_path / "r.csv").thermodilutions()
    assert [value for each in found for value in each.co_l_min] == pytest.approx(expected)
