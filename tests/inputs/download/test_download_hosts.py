"""The bucket before the site, checksums by ranges, waiting for a connection, and certificates."""

import hashlib
import shutil
import ssl
import subprocess
from pathlib import Path

import pytest
from mirror import Mirror

from download.support import FOLDER, PATIENT, SIGNAL, Site
from workflow_lib.config.load import load_config
from workflow_lib.core.errors import InputError, RunError
from workflow_lib.inputs.download import connections
from workflow_lib.inputs.download.cohorts import list_cohort
from workflow_lib.inputs.download.settings import OPEN_BUCKET
from workflow_lib.inputs.download.watch import Watch


def origins(record):
    return {Path(file["path"]).name: file["origin"] for file in record["files"]}


@pytest.fixture
def bucket(site, tmp_path):
    with Mirror(shutil.copytree(site.root, tmp_path / "bucket")) as mirror:
        yield mirror


def test_the_bucket_is_asked_first_and_never_sees_the_login(site, bucket, tmp_path, monkeypatch):
    (tmp_path / "netrc").write_text("default login someone password secret\n")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    (record,) = site.fetch(bucket_url=bucket.url)
    assert site.mirror.requests == site.mirror.asked("*n.hea")  # which neither has
    assert not any(request.login for request in bucket.requests)
    assert all(origin.startswith(bucket.url) for origin in origins(record).values())
    assert origins(site.fetch(bucket_url=bucket.url, offline=True)[0]) == origins(record)


@pytest.mark.parametrize("fault", [403, 404, 503, "corrupt"])
def test_the_site_gives_what_the_bucket_does_not(site, bucket, fault):
    bucket.fail(SIGNAL, fault)
    (record,) = site.fetch(bucket_url=bucket.url)
    assert origins(record)[SIGNAL].startswith(site.mirror.url)
    assert origins(record)[f"{PATIENT}.hea"].startswith(bucket.url)


def test_a_bucket_without_the_database_is_asked_once(site, bucket):
    shutil.rmtree(bucket.root / "mimic3wdb")
    assert site.fetch(bucket_url=bucket.url)[0]["status"] == "ok"
    assert len(bucket.requests) == 1


def test_a_base_url_of_the_users_is_the_only_host():
    assert load_config("paper").download.bucket_url == OPEN_BUCKET
    for url in ("http://127.0.0.1:1", "https://physionet.org/files"):
        assert load_config("paper", {"archive.base_url": url}).download.bucket_url is None


@pytest.mark.parametrize(("is_sorted", "takes_ranges"), [(True, True), (False, True), (True, False)])
def test_a_huge_list_of_checksums_is_bisected_where_it_can_be(site, is_sorted, takes_ranges):
    sums = site.root / "mimic3wdb/1.0/SHA256SUMS.txt"
    others = [
        f"{hashlib.sha256(b'%d' % n).hexdigest()}  {n // 10**5}/{n}/{n}.hea"
        for n in range(2_970_000, 3_030_000, 2)
    ]
    lines = [*sums.read_text().splitlines(), *others]
    sums.write_text("\n".join(sorted(lines, key=lambda line: line.split()[is_sorted])) + "\n")
    site.mirror.honour_range = takes_ranges
    signal = site.root / FOLDER / SIGNAL
    signal.write_bytes(signal.read_bytes()[::-1])
    (record,) = site.fetch()
    assert record["status"] == "set aside" and "SHA-256" in record["reason"]
    assert (site.mirror.sent_bytes < sums.stat().st_size / 8) == (is_sorted and takes_ranges)


def test_a_job_that_waits_an_hour_looks_once_in_ten_seconds(tmp_path, monkeypatch):
    now_s, looks, done = [0.0], [], []
    pool = connections.Connections(tmp_path, 4, False, "")
    free_slot = pool._free_slot
    monkeypatch.setattr(connections.time, "monotonic", lambda: now_s[0])
    monkeypatch.setattr(pool._changed, "wait", lambda pause_s: now_s.append(now_s.pop() + pause_s + 1e-6))
    monkeypatch.setattr(
        pool, "_free_slot", lambda: free_slot() if now_s[0] > 3600 else looks.append(now_s[0])
    )
    pool.each(lambda _, item: done.append(item), range(8))
    assert sorted(done) == list(range(8)) and 360 <= len(looks) < 375


def test_an_unknown_certificate_fails_at_once_and_ssl_cert_file_makes_it_known(site, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=mirror -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        ["openssl", *request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with Mirror(site.root, tls=context) as mirror:
        secure = Site(mirror, tmp_path / "secure")
        with pytest.raises(RunError, match=r"certificate.*SSL_CERT_FILE"):
            secure.fetch(retries=30, backoff_s=3600)
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        connections._system_trust.cache_clear()
        assert secure.fetch()[0]["status"] == "ok"
    connections._system_trust.cache_clear()


def suns_patients(site, text):
    (site.root / "cardiac-output/1.0.0/data").mkdir(parents=True)
    (site.root / "cardiac-output/1.0.0/data/RECORDS-2005").write_text(text)
    return list_cohort(site.archive(database="cardiac-output"), site.transfer(), Watch())


@pytest.mark.parametrize(
    "text",
    [
        "a40075 3000003 s00020\na40076 3000004 s00020\n",
        "Subject,Record,Old name\r\n20,30/3000003,a40075\r\n",
        "# Sun 2005\n3000003\tp000020\ta40075\n\n",
    ],
)
def test_the_columns_of_suns_list_are_told_by_their_form(empty, text):
    assert suns_patients(empty, text) == ["p000020"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a40075 3000003\na40076 ../../etc\n", "line 2.*is neither"),
        ("3000003 20 21\n", "line 1.*at most one subject"),
        ("a40075 s00020\n", "names no record"),
        ("old name, record\n", "names no record"),
    ],
)
def test_a_list_of_another_form_is_refused(empty, text, cause):
    with pytest.raises(InputError, match=f"RECORDS-2005: {cause}"):
        suns_patients(empty, text)
