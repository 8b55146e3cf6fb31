"""A killed `track` leaves the old outputs or the new ones."""

import os
import sys

import pytest

from workflow_lib.core.file_set import replacing

OLD, NEW = {"a": "old", "b": "old", "gone": "old"}, {"a": "new", "b": "new", "added": "new"}
NAMES = sorted(OLD | NEW)
CHANGES = {"os.rename", "os.symlink", "os.link", "os.remove", "os.mkdir", "os.rmdir"}


def write(folder, files):
    with replacing(folder, NAMES) as new:
        for name, text in files.items():
            (new / name).write_text(text)


def shown(folder):
    return {name: (folder / name).read_text() for name in NAMES if (folder / name).exists()}


def killed_at_change(number, folder):
    """Whether a child that writes the new files came to so many changes of the file system."""
    if not (child := os.fork()):
        left = iter(range(number, -1, -1))
        sys.addaudithook(lambda event, _: event in CHANGES and not next(left) and os._exit(1))
        try:
            write(folder, NEW)
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] != 0


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_kill_before_any_change_leaves_one_whole_set_and_the_next_run_clears_up(tmp_path):
    (tmp_path / "mine").write_text("mine")
    outcomes = []
    for number in range(200):
        write(tmp_path, OLD)
        assert {path.name for path in tmp_path.iterdir() if not path.is_symlink()} == {*OLD, "mine"}
        if not killed_at_change(number, tmp_path):
            break
        outcomes.append(shown(tmp_path))
    assert shown(tmp_path) == NEW and outcomes.count(OLD) > 5 and outcomes.count(NEW) > 5
    assert all(outcome in (OLD, NEW) for outcome in outcomes)


def test_a_file_system_without_links_will_do(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    for files in (OLD, NEW):
        write(tmp_path, files)
        assert shown(tmp_path) == files and len(list(tmp_path.iterdir())) == 3
