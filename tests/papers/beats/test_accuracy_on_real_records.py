"""Floors of accuracy. `pytest -s` prints the figures that docs/methods.md quotes."""

import numpy as np
import pytest

from workflow_lib.inputs.records.open import open_record
from workflow_lib.papers.beats.df import detect_df
from workflow_lib.papers.beats.lt import detect_lt
from workflow_lib.papers.measure.analysis import analyse

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")


def read(path):
    recording = open_record(path)
    return recording.read(0, recording.duration_s, ("ecg", "abp"))


def matches(found_s, reference_s):
    count = other = 0
    for time_s in reference_s:
        while other < len(found_s) and found_s[other] < time_s - 0.15:
            other += 1
        if other < len(found_s) and found_s[other] <= time_s + 0.15:
            count, other = count + 1, other + 1
    return count


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # wfdb's annotation reader, on pandas 3
def test_qrs_detectors_on_mitdb(data):
    import wfdb  # here, because importing it warns too

    totals = {detect_lt: np.zeros(3), detect_df: np.zeros(3)}
    for header in sorted((data / "mitdb").glob("*.hea")):
        labels = wfdb.rdann(str(header.with_suffix("")), "atr")
        reference_s = labels.sample[np.isin(labels.symbol, BEAT_SYMBOLS)] / labels.fs
        lead = read(header)[0].samples
        for detect, total in totals.items():
            found_s = detect(lead) / 125
            total += matches(found_s, reference_s), len(reference_s), len(found_s)
    scores = {}
    for detect, (hits, beats, found) in totals.items():
        scores[detect] = {"Se": hits / beats, "+P": hits / found, "F1": 2 * hits / (beats + found)}
        print(detect.__name__, int(beats), {name: f"{value:.2%}" for name, value in scores[detect].items()})
    assert scores[detect_lt]["Se"] >= 0.993
    assert scores[detect_df]["F1"] >= 0.985


def test_one_onset_per_rr_interval_on_clean_pressure(data):
    single = intervals = 0
    for header in [*data.glob("mimic-excerpts/*/*.hea"), *data.glob("challenge-2014/*.hea")]:
        analysis = analyse(read(header))
        line = analysis.lines[0]
        lead = max(analysis.leads, key=lambda each: np.nan_to_num(each.source.series["sqi"]).mean())
        qrs, onsets = lead.df, line.pulses.onsets
        clean = ((lead.source.series["sqi"] >= 0.95) & (line.source.series["sqi"] >= 0.95))[qrs[:-1] // 125]
        if clean.any():
            # A recorder's lag can put the onsets right at the QRS, so move them to mid-interval.
            delay = np.median(onsets[np.searchsorted(onsets, qrs).clip(max=len(onsets) - 1)] - qrs)
            counts = np.diff(np.searchsorted(onsets - delay + np.median(np.diff(qrs)) / 2, qrs))[clean]
            single, intervals = single + (counts == 1).sum(), intervals + len(counts)
    print(f"wabp: {single} of {intervals} RR intervals hold one onset ({single / intervals:.2%})")
    assert intervals > 20_000
    assert single / intervals >= 0.99


@pytest.mark.parametrize(
    ("name", "artifact_s", "clean_s"),
    [
        ("flushes/3975656_0013", (0, 24), (30, 130)),
        ("flushes/3975656_0013", (139, 145), (30, 130)),  # zero from 134 s; the median needs half a window
        ("flushes/3975656_0015", (0, 11), (17, 240)),
        ("p000020/3544749_0007", (0, 52), (58, 170)),
        ("clipped/3000063_0010", (265, 305), (0, 125)),
    ],
)
def test_marked_artifacts_are_distrusted_and_clean_signal_is_trusted(data, name, artifact_s, clean_s):
    psi = analyse(read(data / "awkward" / name)).lines[0].source.series["sqi"]
    assert psi[slice(*artifact_s)].max() < 0.5
    assert psi[slice(*clean_s)].min() > 0.9


def test_a_line_that_never_has_a_pulse_is_never_trusted(data):
    line = analyse(read(data / "awkward/s25047/s25047-2704-05-04-10-44")).lines[0]
    assert not (line.source.series["sqi"] >= 0.5).any()


def test_the_ecg_step_sees_through_a_dicrotic_wave_counted_as_a_pulse(data):
    # wabp doubles this pulse to over 200 bpm, so no beat passes jSQI; the delay must be learnt all the same.
    line = analyse(read(data / "mimic-excerpts/055/05500006m")).lines[0]
    doubled = line.source.series["hr"] > 150
    assert (doubled & (line.source.series["sqi"] >= 0.5)).mean() < 1 / 3
