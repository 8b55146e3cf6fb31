import json
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import pytest
from mirror import Mirror, add_patient, publish

from download.support import FOLDER, PATIENT, SIGNAL, file_names, waves
from workflow_lib.core.errors import RunError
from workflow_lib.core.files import sha256_of
from workflow_lib.inputs.download import checksums

JOB = """
import sys
from workflow_lib.inputs.download.databases import DATABASES
from workflow_lib.inputs.download.settings import TransferSettings
from workflow_lib.inputs.download.store import Stored, open_store

url, cache, connections, *paths = sys.argv[1:]
with open_store(url, DATABASES["nstdb"], TransferSettings(cache, int(connections))) as store:
    print(flush=True)
    sys.stdin.read()
    assert all(isinstance(file, Stored) for file in store.get_many(paths).values())
"""


def start_job(site, connections, paths):
    """A process that is ready, and fetches `paths` once its input closes."""
    command = [sys.executable, "-c", JOB, site.mirror.url, str(site.cache), str(connections), *paths]
    job = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with job.stdout:
        job.stdout.readline()
    return job


def add_files(site, count):
    folder = site.root / "nstdb/1.0.0"
    folder.mkdir(parents=True)
    for number in range(count):
        (folder / f"{number}.dat").write_bytes(bytes([number]) * 10000)
    publish(site.root)
    return [f"{number}.dat" for number in range(count)]


@pytest.mark.parametrize("with_checksums", [True, False])
def test_a_second_run_makes_no_request_and_shows_no_progress(site, with_checksums, capsys):
    publish(site.root, with_checksums)
    first = site.fetch(site.list())
    assert "mimic3wdb/1.0" in capsys.readouterr().err
    site.mirror.requests.clear()
    assert site.fetch(site.list()) == site.fetch(offline=True) == json.loads(json.dumps(first))
    assert (site.mirror.requests, capsys.readouterr().err) == ([], "")
    for file in first[0]["files"]:
        original = site.root / file["origin"].removeprefix(f"{site.mirror.url}/")
        assert (file["sha256"], file["bytes"]) == (sha256_of(original), original.stat().st_size)
        assert sha256_of(Path(file["path"])) == file["sha256"]


def test_offline_fails_on_what_is_not_cached(site):
    site.fetch(min_duration_s=1000)
    site.mirror.requests.clear()
    with pytest.raises(RunError, match="not in the cache"):
        site.fetch(offline=True)
    assert site.mirror.requests == []


def test_what_an_earlier_run_cached_does_not_show_in_a_record(empty):
    add_patient(empty.root, "mimic3wdb", PATIENT, waves(), cuts_s=(), gaps_s=[(10, 12)])
    publish(empty.root)
    (first,) = empty.fetch()
    assert len(file_names(empty.fetch(min_duration_s=5)[0], ".dat")) == 2
    assert empty.fetch() == [first]
    assert sorted(path.name for path in Path(first["path"]).parent.iterdir()) == file_names(first)


@pytest.mark.parametrize("with_checksums", [True, False])
@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(bytes(30000))])
def test_a_damaged_cache_file_is_fetched_again(site, damage, with_checksums):
    publish(site.root, with_checksums)
    first = site.fetch()
    damage(next(site.cache.glob(f"*/files/{FOLDER}/{SIGNAL}")))
    assert site.fetch() == first
    assert sha256_of(Path(first[0]["path"]).with_name(SIGNAL)) == sha256_of(site.root / FOLDER / SIGNAL)


def test_deleting_the_refusals_asks_again(site):
    site.mirror.fail(SIGNAL, 404, times=1)
    assert site.fetch()[0]["status"] == "set aside"
    shutil.rmtree(next(site.cache.glob("*/refused")))
    assert site.fetch()[0]["status"] == "ok"


def test_two_servers_do_not_share_files(site, tmp_path):
    add_patient(tmp_path / "other", "mimic3wdb", PATIENT, waves(40), cuts_s=())
    publish(tmp_path / "other")
    with Mirror(tmp_path / "other") as other:
        records = site.fetch() + site.fetch(base_url=other.url)
    assert [Path(record["path"]).with_name(SIGNAL).stat().st_size for record in records] == [30000, 20000]


@pytest.mark.parametrize("spell", [str, Path.as_uri])
def test_a_local_mirror_is_checked_and_read_in_place(site, spell, tmp_path):
    folder = site.root.rename(tmp_path / "my mirror")
    (record,) = site.fetch(base_url=spell(folder), offline=True)
    assert Path(record["path"]).with_name(SIGNAL).samefile(folder / FOLDER / SIGNAL)
    (folder / FOLDER / SIGNAL).write_bytes(b"damaged")
    assert "SHA-256" in site.fetch(base_url=spell(folder))[0]["reason"]
    assert site.mirror.requests == []


def test_a_file_system_without_links_gets_copies(site, monkeypatch):
    def refuse(*_):
        raise PermissionError("no links here")

    monkeypatch.setattr(Path, "symlink_to", refuse)
    (record,) = site.fetch()
    assert sha256_of(Path(record["path"]).with_name(SIGNAL)) == sha256_of(site.root / FOLDER / SIGNAL)


def test_processes_share_the_cap_and_fetch_each_file_once(empty):
    names = add_files(empty, 16)
    empty.mirror.delay_s = 0.05
    jobs = [start_job(empty, 2, paths) for paths in (names[:10], names[:5:-1], names[::2])]
    for job in jobs:
        job.stdin.close()
    assert [job.wait(60) for job in jobs] == [0, 0, 0]
    assert empty.mirror.most_at_once == 2
    assert list(Counter(request.path for request in empty.mirror.requests).values()) == [1] * 17


def test_a_killed_process_leaves_no_lock_and_its_piece_is_resumed(empty):
    names = add_files(empty, 1)
    empty.mirror.fail(names[0], "stall", times=1)
    with start_job(empty, 1, names) as job:
        job.stdin.close()
        deadline_s = time.monotonic() + 30
        while time.monotonic() < deadline_s and not empty.mirror.asked(names[0]):
            time.sleep(0.01)
        while time.monotonic() < deadline_s and not any(
            p.stat().st_size for p in empty.cache.rglob("*.part")
        ):
            time.sleep(0.01)
        job.kill()
    assert not list(empty.cache.rglob(names[0]))
    with start_job(empty, 1, names) as job:
        job.stdin.close()
        assert job.wait(60) == 0
    assert [request.range for request in empty.mirror.asked(names[0])] == [None, "bytes=5000-"]


def test_checksum_lists_in_each_spelling(tmp_path):
    lines = [f"{'a' * 64} one", f"{'B' * 64}  30/two", f"{'c' * 64} *./three", "junk", ""]
    (tmp_path / "sums").write_bytes("\r\n".join(lines).encode())
    checksums.build_index(tmp_path / "sums", tmp_path / "a b?.sqlite")
    found = checksums.look_up(tmp_path / "a b?.sqlite", ["one", "30/two", "three", "four"])
    assert found == {"one": "a" * 64, "30/two": "b" * 64, "three": "c" * 64}
