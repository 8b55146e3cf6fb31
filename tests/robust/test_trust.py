"""How often ROBUST trusts a good line, and a faulty one. `pytest -s` prints the manual's figures."""

import numpy as np
import pytest
from pulsefuse import open_record, track
from runs import ROOT

from workflow_lib.studies.scenarios import line_faults
from workflow_lib.workflow.plan.split import listed_fold

PRESSURES = ["sbp", "mbp", "dbp"]
DISTORTIONS = [
    each for each in line_faults.LINE_FAULTS if each.kind in ("ringing", "whip", "overdamping", "clipping")
]


def robust(record, fs_hz=None, **settings):
    return track(record, fs_hz, {"methods": ["ROBUST"], **settings}).vitals


@pytest.fixture(scope="module")
def trusted_at_high_psi(data):
    """The share of all such seconds, and of each record's, by the model that has not seen the person."""
    trusted = []
    for path in [*data.glob("challenge-2015/*.hea"), *data.glob("alarms-lethal/*.hea")]:
        if any(trace.kind == "abp" for trace in open_record(path).read(0, 1)):
            name = f"without_fold_{listed_fold(path.stem, path.stem)}"
            model = {"recognition.model": str(ROOT / f"workflow_lib/robust/recognition/{name}.json")}
            vitals = robust(path, **model)
            assert (vitals.query("bp_trusted == 1 and artifact != 'clean'")["psi"] >= 0.95).all()
            trusted.append(vitals.query("psi >= 0.95")["trusted"])
    shares = np.array([each.mean() for each in trusted if len(each) >= 30])
    share = np.concatenate(trusted).mean()
    print(f"{share:.1%} of seconds; under 80 % in {sum(shares < 0.8)} of {len(shares)} records")
    return share, shares


def test_the_manual_has_the_share_that_is_trusted_at_a_high_psi(trusted_at_high_psi):
    share, shares = trusted_at_high_psi
    assert len(shares) > 120 and share == pytest.approx(0.893, abs=0.002) and sum(shares < 0.8) <= 27


@pytest.mark.xfail(
    strict=True, reason="the folds' models, which share no person, trust 89.3 %, and doubt 27 records"
)
def test_over_91_percent_of_the_seconds_with_a_high_psi_are_trusted(trusted_at_high_psi):
    share, shares = trusted_at_high_psi
    assert share > 0.91 and sum(shares < 0.8) <= 22


@pytest.fixture(scope="module")
def patients(data):
    paths = sorted(data.glob("beats-easy/*.hea"))
    waves = [[trace.samples for trace in open_record(path).read(0, 330)] for path in paths]
    return [(ecg, abp, robust({"II": ecg, "ABP": abp}, 125)) for ecg, abp in waves]


def moved(offset_mmhg):
    return [line_faults.LineFault("moved", "", lambda abp: abp + offset_mmhg, duration_s=85)]


# The limits are the shares of the release 8cd79c3.
@pytest.mark.parametrize(
    ("faults", "start_s", "most_percent"),
    [
        (moved(15), 180, 31.58),
        (moved(-20), 140, 22.33),
        (DISTORTIONS, 180, 0.12),
        ([each for each in DISTORTIONS if each.onset_s < 1], 0, 9.18),
    ],
    ids=["raised", "lowered", "distorted", "distorted from the start"],
)
def test_the_share_trusted_yet_10_mmhg_wrong_gets_no_worse(patients, faults, start_s, most_percent):
    wrong = []
    for index, (ecg, abp, clean) in enumerate(patients):
        for fault in faults[index % min(len(faults), 6) :: 6]:
            during = line_faults.lay(fault, faulty := abp.copy(), start_s)
            found = robust({"II": ecg, "ABP": faulty}, 125)[during]
            errors = (found[PRESSURES] - clean[PRESSURES][during]).abs().max(axis=1)
            wrong.append((errors > 10) & (found["trusted"] == 1))
    print(f"{np.concatenate(wrong).mean():.2%} of seconds")
    assert len(wrong) >= 50 and 100 * np.concatenate(wrong).mean() <= most_percent
