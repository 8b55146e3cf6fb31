"""The presets against a loopback mirror, from the listing to the report."""

import json
from base64 import b64encode
from types import SimpleNamespace

import numpy as np
from mirror import Mirror, add_noise, add_patient, copy_patient, publish
from rule_map import assert_the_rules_are_the_map
from runs import SMALL, pulsefuse, query, tables

QUICK = SMALL | {"inject.artifacts": "square", "shards": 2, "download.backoff_s": 0, "download.retries": 2}
QUICK |= {"download.timeout_s": 2}


def run(preset, mirror, folder, *words, out="out", status=0, **settings):
    settings = QUICK | {"archive.base_url": mirror.url, "download.cache": folder / "cache"} | settings
    assignments = [f"--set={key}={value}" for key, value in settings.items()]
    return pulsefuse("run", preset, *words, "--out", folder / out, *assignments, status=status)


def test_the_paper_preset_survives_faults_and_downloads_once(long_signals, tmp_path):
    root = tmp_path / "site"
    for patient in ("3000001", "3000002", "3000003", "3000004"):
        add_patient(root, "mimic3wdb", patient, long_signals)
    add_patient(root, "mimic3wdb", "3000005", {"II": np.zeros(3900 * 125)})
    publish(root)
    with Mirror(root) as mirror:
        mirror.fail("3000001_0001.dat", 429, times=1, retry_after="1")
        mirror.fail("3000001_0003.dat", "cut", times=1)
        mirror.fail("3000002_0001.dat", "stall", times=1)
        mirror.fail("3000002_0003.dat", 503)
        failed = run("paper", mirror, tmp_path, status=1)
        assert "3000002_0003.dat" in failed.stderr and "Traceback" not in failed.stderr
        assert not (tmp_path / "out/report.html").exists()

        mirror.heal()
        mirror.requests.clear()
        for path in (tmp_path / "cache").rglob("300000[34]*"):
            if path.is_file():
                path.unlink()
        mirror.fail("3000003.hea", 404)
        mirror.fail("3000004_*.dat", "corrupt")
        run("paper", mirror, tmp_path, "download", out="second")
        assert not mirror.asked("3000005*.dat")
        mirror.requests.clear()
        run("paper", mirror, tmp_path, out="second")
        assert not mirror.requests

    pulsefuse("verify", out := tmp_path / "second")
    records = {name[-7:]: rest for name, *rest in query(out, "SELECT record, status, reason FROM records")}
    assert {name: status for name, (status, _) in records.items()} == {
        "3000001": "used",
        "3000002": "used",
        "3000003": "set aside",
        "3000004": "set aside",
        "3000005": "skipped",
    }
    assert "checksum" in records["3000004"][1].lower() or "sha-256" in records["3000004"][1].lower()
    assert "3000003" in (out / "report.html").read_text()
    # Longer than any of the record's stored segments.
    assert query(out, "SELECT min(duration_s) >= 3600 FROM segments") == [(True,)]
    assert query(out, "SELECT bool_and(origin LIKE 'http://127.0.0.1%') FROM source_files") == [(True,)]


def test_the_paper_preset_forecasts_its_download_before_any_request(tmp_path):
    with Mirror(tmp_path) as mirror:
        said = run("paper", mirror, tmp_path, "-n").stdout
        assert not mirror.requests
    # 2,500 patients of 60 h, three signals at 125 Hz, over four connections of 50 kB/s.
    assert "2,500 patients, roughly 202 GB to 405 GB" in said and "12 days to 23 days" in said
    assert "are free" in said and "local copy" in said


def test_a_file_that_arrives_late_in_a_local_copy_is_used_by_the_next_run(long_signals, tmp_path):
    header = add_patient(tmp_path / "site", "mimic3wdb", "3000001", long_signals)
    publish(tmp_path / "site")
    header.rename(tmp_path / "late")
    copy = SimpleNamespace(url=tmp_path / "site")

    def statuses():
        run("paper", copy, tmp_path, "download")
        (catalog,) = (tmp_path / "out").glob("work/catalog/*/catalog.json")
        return [record["status"] for record in json.loads(catalog.read_text())["cohort"]]

    assert statuses() == ["set aside"]
    (tmp_path / "late").rename(header)
    assert statuses() == ["ok"]


def test_the_short_preset_logs_in_fetches_the_noise_too_and_shares_its_cache(data, tmp_path, monkeypatch):
    root = tmp_path / "site"
    for patient in ("a754s", "v479l", "b124s"):
        copy_patient(root, "challenge-2015", patient, data / "challenge-2015")
    add_noise(root, data / "nstdb")
    publish(root)
    settings = {"studies": "ecg_noise,alarms", "ecg_noise.noises": "em", "ecg_noise.both": "[]", "shards": 1}
    settings |= {"methods": "FUSE", "ecg_noise.snr_db": "0"}
    with Mirror(root) as mirror:
        mirror.login = "reader:open-sesame"
        monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
        assert ".netrc" in run("short", mirror, tmp_path, status=1, **settings).stderr
        in_url = SimpleNamespace(url=mirror.url.replace("//", f"//{mirror.login}@"))
        said = run("short", in_url, tmp_path, status=2, **settings).stderr
        (tmp_path / "netrc").write_text("machine 127.0.0.1 login reader password open-sesame\n")
        said += run("short", mirror, tmp_path, "--verbose", **settings).stderr
        assert "Download: " in said and "Finished jobid" in said
        mirror.requests.clear()
        run("short", mirror, tmp_path, out="other", **settings)
        assert not mirror.requests
    pulsefuse("crate", tmp_path / "out", "--to", tmp_path / "crate", "--with-work")
    (tmp_path / "netrc").unlink()
    for content in (said.encode(), *(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())):
        assert b"open-sesame" not in content and b64encode(mirror.login.encode()) not in content
    assert_the_rules_are_the_map(tmp_path / "out")
    assert tables(tmp_path / "out") == tables(tmp_path / "other")
    assert query(tmp_path / "out", "SELECT source, ecg_noise FROM run") == [("archive", "real")]
    alarms = query(tmp_path / "out", "SELECT DISTINCT right(record, 5), true_alarm FROM alarms ORDER BY ALL")
    assert alarms == [("a754s", True), ("b124s", True), ("v479l", False)]
