"""The number of jobs follows the work, and errors are told apart by their cause."""

import errno
from itertools import pairwise

import pytest

from workflow_lib.config.load import load_config
from workflow_lib.core.errors import InputError, is_passing
from workflow_lib.core.libraries import version_of
from workflow_lib.workflow.plan import job
from workflow_lib.workflow.plan.declarations import step_of
from workflow_lib.workflow.plan.grouping import group_patients

PAPER = load_config("paper")


def cohort(patients, hours):
    return {f"p{number}": hours for number in range(patients)}


def test_a_small_cohort_has_two_shards_and_a_large_one_minutes_of_work_in_each():
    assert list(group_patients(cohort(30, 0.1), "measure", PAPER)) == ["s000", "s001"]
    shards = group_patients(hours := cohort(4370, 14), "measure", PAPER)
    minutes = sorted(len(own) * 14 * step_of("measure").cost.per_hour_s / 60 for own in shards.values())
    assert minutes[0] > PAPER.job_minutes / 4 and minutes[-1] <= PAPER.job_minutes
    assert sorted(patient for own in shards.values() for patient in own) == sorted(hours)


def test_a_new_patient_changes_only_the_shard_that_it_joins():
    shards = [group_patients(cohort(count, 200), "measure", PAPER) for count in range(1, 60)]
    for before, after in pairwise(shards):
        assert sum(after.get(name) != own for name, own in before.items()) <= 1
    assert len(shards[-1]) > 8


@pytest.mark.parametrize(
    ("cause", "passing"),
    [
        *((OSError(number, "x"), True) for number in (errno.EIO, errno.ESTALE, errno.EACCES, errno.EMFILE)),
        (MemoryError(), True),
        (FileNotFoundError(errno.ENOENT, "it is back", __file__), True),
        (FileNotFoundError(errno.ENOENT, "still gone", f"{__file__}.absent"), False),
        (OSError("not a gzip file"), False),
        (ValueError(), False),
    ],
)
def test_only_the_systems_faults_are_passing(cause, passing):
    error = InputError("r.dat: cannot be read")
    error.__cause__ = cause
    assert is_passing(error) == passing


@pytest.mark.parametrize(
    ("suffix", "library"),
    [(".h5", "h5py"), (".mat", "h5py"), (".acq", "bioread"), (".xlsx", "openpyxl"), (".csv", "pyarrow")],
)
def test_a_jobs_key_covers_the_library_that_reads_its_input(monkeypatch, suffix, library):
    def keys():
        job._code.cache_clear()
        return [
            job.Job("scan", "s", {}, context={"paths": {"r": f"r{each}"}}).key for each in (suffix, ".edf")
        ]

    before = keys()
    monkeypatch.setattr(job, "version_of", lambda name: "0" if name == library else version_of(name))
    after = keys()
    job._code.cache_clear()
    assert after[0] != before[0] and (after[1] == before[1] or library == "pyarrow")
