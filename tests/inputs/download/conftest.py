import pytest
from mirror import Mirror, add_patient, publish

from download.support import PATIENT, Site, waves


@pytest.fixture
def empty(tmp_path):
    """A site with nothing on it yet."""
    (tmp_path / "mirror").mkdir()
    with Mirror(tmp_path / "mirror") as mirror:
        yield Site(mirror, tmp_path / "cache")


@pytest.fixture
def site(empty):
    """A site with one patient, whose record has one segment."""
    add_patient(empty.root, "mimic3wdb", PATIENT, waves(), cuts_s=())
    publish(empty.root)
    return empty
