import errno
import os
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import pytest
from mirror import Mirror, add_patient, publish

from download.support import FOLDER, PATIENT, SIGNAL, waves
from workflow_lib.core.errors import RunError
from workflow_lib.inputs.download import transfer
from workflow_lib.inputs.download.listing import list_patients
from workflow_lib.inputs.download.settings import TransferSettings

STALLS = ("stall", "silence", "trickle")


def assert_intact(site):
    (record,) = site.fetch(offline=True)
    assert record["status"] == "ok"
    assert Path(record["path"]).with_name(SIGNAL).read_bytes() == (site.root / FOLDER / SIGNAL).read_bytes()


def timeout_for(site, fault):
    """Fetch the headers first, so that a short time-out meets only the fault."""
    site.mirror.fail(SIGNAL, 403, times=1)
    with pytest.raises(RunError, match="403"):
        site.fetch()
    site.mirror.requests.clear()
    return 0.25 if fault in STALLS else 20


@pytest.mark.parametrize("fault", [429, 500, 503, "cut", "corrupt", "page", *STALLS])
def test_a_passing_fault_is_retried(site, fault):
    timeout_s = timeout_for(site, fault)
    site.mirror.fail(SIGNAL, fault, times=1)
    site.fetch(timeout_s=timeout_s)
    assert len(site.mirror.asked(SIGNAL)) >= 2
    assert_intact(site)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(429, "429"), (502, "502"), (401, "401"), ("cut", "was cut"), ("page", "web page")]
    + [(stall, "stalled") for stall in STALLS],
)
def test_a_lasting_fault_fails_the_run_and_a_rerun_recovers(site, fault, cause):
    timeout_s = timeout_for(site, fault)
    site.mirror.fail(SIGNAL, fault)
    with pytest.raises(RunError, match=f"{SIGNAL}.*{cause}"):
        site.fetch(timeout_s=timeout_s, retries=1)
    assert not list(site.cache.rglob(SIGNAL))
    site.mirror.heal()
    site.fetch()
    assert_intact(site)


@pytest.mark.parametrize("name", ["RECORDS", f"{PATIENT}.hea", f"{PATIENT}_0001.hea", SIGNAL])
@pytest.mark.parametrize(("fault", "cause"), [(404, "is not in the archive"), ("corrupt", "SHA-256")])
def test_a_missing_or_corrupt_file_sets_only_its_record_aside(site, name, fault, cause):
    add_patient(site.root, "mimic3wdb", "3100001", waves(), cuts_s=())
    publish(site.root)
    site.mirror.fail(f"{PATIENT}/{name}", fault)
    bad, good = first = site.fetch([PATIENT, "3100001"])
    assert (bad["status"], bad["path"], good["status"]) == ("set aside", None, "ok")
    assert name in bad["reason"] and cause in bad["reason"]
    site.mirror.requests.clear()
    assert site.fetch([PATIENT, "3100001"]) == first
    assert site.mirror.requests == []


def test_one_bad_copy_after_other_trouble_does_not_condemn_the_file(site):
    site.mirror.fail(SIGNAL, 503, times=2)
    site.mirror.fail(SIGNAL, "corrupt", times=1)
    with pytest.raises(RunError):
        site.fetch()
    assert site.fetch()[0]["status"] == "ok"


@pytest.mark.parametrize("honour_range", [True, False])
def test_a_cut_file_is_resumed_even_without_checksums(site, honour_range):
    publish(site.root, checksums=False)
    site.mirror.honour_range = honour_range
    site.mirror.fail(SIGNAL, "cut", times=1)
    site.fetch()
    assert [request.range for request in site.mirror.asked(SIGNAL)] == [None, "bytes=15000-"]
    assert_intact(site)


def test_a_file_that_changed_between_attempts_is_not_spliced(site):
    publish(site.root, checksums=False)
    site.mirror.fail(SIGNAL, "cut", times=1)
    with pytest.raises(RunError):
        site.fetch(retries=0)
    (site.root / FOLDER / SIGNAL).write_bytes(bytes(30000))
    site.fetch()
    assert_intact(site)


@pytest.mark.parametrize("left_bytes", [100, 40000])
def test_a_bad_piece_from_an_earlier_run_is_thrown_away(site, left_bytes):
    site.mirror.fail(SIGNAL, "cut", times=1)
    with pytest.raises(RunError):
        site.fetch(retries=0)
    next(site.cache.rglob("*.part")).write_bytes(bytes(left_bytes))
    site.fetch(retries=0)
    assert_intact(site)


def test_attempts_that_make_headway_do_not_use_up_the_retries(site, monkeypatch):
    monkeypatch.setattr(transfer, "HEADWAY_BYTES", 500)
    site.mirror.fail(SIGNAL, "cut", times=5)
    site.fetch(retries=1)
    assert_intact(site)


def test_waits_double_and_a_longer_retry_after_prevails(site):
    site.mirror.fail(SIGNAL, 503, times=2)
    site.mirror.fail(SIGNAL, 429, times=1, retry_after="1")
    site.fetch(retries=3, backoff_s=0.05)
    waits_s = [after.time_s - before.time_s for before, after in pairwise(site.mirror.asked(SIGNAL))]
    assert all(wait_s >= least_s for wait_s, least_s in zip(waits_s, [0.05, 0.1, 1], strict=True))


@pytest.mark.parametrize(
    ("header", "wait_s"),
    [
        ("7", 7),
        ("Tue, 01 Jan 2030 00:01:30 GMT", 90),
        ("Mon, 01 Jan 2001 00:00:00 GMT", 0),
        ("soon", 0),
        ("-3", 0),
    ],
)
def test_retry_after_is_seconds_or_a_date(header, wait_s):
    assert transfer.retry_after_s(header, datetime(2030, 1, 1, tzinfo=UTC)) == wait_s


def test_a_very_long_retry_after_fails_at_once(site):
    site.mirror.fail(SIGNAL, 503, retry_after="Fri, 01 Jan 2100 00:00:00 GMT")
    with pytest.raises(RunError, match="asks to wait"):
        site.fetch()
    assert len(site.mirror.asked(SIGNAL)) == 1


def test_a_stopped_server_is_a_failure(site):
    with Mirror(site.root) as stopped:
        pass
    with pytest.raises(RunError, match="cannot be reached"):
        site.fetch(base_url=stopped.url)


def test_a_full_disk_is_a_failure(site, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch, pytest.raises(RunError, match="No space left"):
        patch.setattr(os, "fsync", full)
        site.fetch()
    site.fetch()
    assert_intact(site)


def test_a_proxy_is_not_used_for_loopback(site, monkeypatch, tmp_path):
    with Mirror(tmp_path) as proxy:
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", proxy.url)
        assert site.fetch()[0]["status"] == "ok"
        assert proxy.requests == []


def waits_with_the_defaults(site, monkeypatch, on_wait, **options):
    waits_s = []
    monkeypatch.setattr(
        transfer.Transfer, "_sleep", lambda _, wait_s: on_wait(waits_s.append(wait_s) or sum(waits_s))
    )
    defaults = TransferSettings()
    with suppress(RunError):
        site.fetch(retries=defaults.retries, backoff_s=defaults.backoff_s, **options)
    return waits_s


def test_the_defaults_outlast_an_outage_of_over_an_hour_and_say_that_they_wait(site, monkeypatch, caplog):
    site.mirror.fail(SIGNAL, 503)
    waits_s = waits_with_the_defaults(
        site, monkeypatch, lambda total_s: total_s > 4500 and site.mirror.heal()
    )
    assert sum(waits_s) > 4500 and max(waits_s) <= 300 and "waiting" in caplog.text
    assert_intact(site)


def test_a_server_that_is_down_is_waited_for_only_if_it_has_ever_answered(site, monkeypatch):
    with Mirror(site.root) as never, Mirror(site.root) as once:
        list_patients(site.archive(base_url=once.url), site.transfer())
    assert sum(waits_with_the_defaults(site, monkeypatch, int, base_url=never.url)) < 180
    assert sum(waits_with_the_defaults(site, monkeypatch, int, base_url=once.url)) > 3600


def test_a_file_with_a_wrong_checksum_is_not_fetched_over_and_over(site):
    site.mirror.fail(SIGNAL, "corrupt")
    assert site.fetch(retries=30)[0]["status"] == "set aside"
    assert len(site.mirror.asked(SIGNAL)) == 3
