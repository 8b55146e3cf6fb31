"""Our LT and pulse detector against the marks of the authors' own. `pytest -s` prints the figures."""

import numpy as np
import pytest
import wfdb

from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.records.open import open_record
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.beats.lt import detect_lt
from workflow_lib.papers.beats.wabp import detect_wabp
from workflow_lib.studies.reference_beats import count_matches


def in_noise_s(samples):
    times_s = np.asarray(samples) / FS_HZ
    return times_s[(times_s >= 62) & (times_s <= 118)]


def f1(ours, theirs):
    return 2 * count_matches(ours, theirs) / (len(ours) + len(theirs))


def agreement(one, other):
    """The share of all marks that both make, as in bSQI."""
    both = count_matches(one, other)
    return both / (len(one) + len(other) - both)


def scores_of(header):
    ecg, abp = (trace.samples for trace in open_record(header).read(0, 180))
    wqrs, wabp = (
        in_noise_s(wfdb.rdann(str(header.with_suffix("")), name).sample) for name in ("wqrs", "wabp")
    )
    lt, df, onsets = in_noise_s(detect_lt(ecg)), in_noise_s(detect_df(ecg)), in_noise_s(detect_wabp(abp))
    return f1(lt, wqrs), f1(onsets, wabp), agreement(df, wqrs), agreement(df, lt)


@pytest.mark.parametrize(("noise", "least_f1"), [("clean", 0.98), ("bw", 0.9), ("em", 0.9), ("ma", 0.9)])
def test_our_detectors_mark_what_the_authors_do(data, noise, least_f1):
    headers = sorted((data.parent / "reference").glob(f"*_{noise}.hea"))
    assert len(headers) == 5
    scores = np.mean([scores_of(header) for header in headers], axis=0)
    print(noise, scores.round(2))
    lt_f1, pulse_f1, with_theirs, with_ours = scores
    assert min(lt_f1, pulse_f1) >= least_f1
    assert with_ours == pytest.approx(with_theirs, abs=0.1)  # the scorecard's margin for a quality
