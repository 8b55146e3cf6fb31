import json

import numpy as np
import pytest
import waves

from workflow_lib.papers.corrupt.abp import Plan, apply_artifact, plan_artifact
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ArtifactSettings
from workflow_lib.studies.morphogram import (
    EXAMPLE_COLUMNS,
    INJECTED_COLUMNS,
    LABELLED_COLUMNS,
    example_rows,
    injected_rows,
    labelled_rows,
)
from workflow_lib.studies.settings import ARTIFACT_DETECTORS, MorphogramSettings

COUNTS = ("tp", "fn", "tn", "fp", "unjudged")


@pytest.fixture(scope="module")
def clean():
    return waves.traces(waves.patient(waves.beat_times(72, -0.4, 240), 240))


def plan(noise, duty=40):
    return plan_artifact(noise, getattr(ArtifactSettings(), noise), 240, 60, duty, np.random.default_rng(0))


def square_wave(*episodes_s):
    start, length = (125 * np.array(episodes_s)).T
    parameters = {name: values[: len(start)] for name, values in plan("square", 100).parameters.items()}
    return Plan(start, length, parameters)


def counts(rows):
    return {row["detector"]: tuple(row[name] for name in COUNTS) for row in rows}


def test_windows_are_labelled_by_their_corrupted_share(clean):
    # Of 16 windows, two are corrupted throughout or nearly, and one too slightly to count either way.
    plans = {("square", 40): square_wave((60, 13), (120, 13), (181, 2))}
    rows = injected_rows(clean, plans)
    assert list(rows[0]) == list(INJECTED_COLUMNS)
    assert counts(rows) == dict.fromkeys(ARTIFACT_DETECTORS, (2, 0, 13, 0, 0))
    first_part = injected_rows(clean, plans, MorphogramSettings(max_duration_s=100))
    assert counts(first_part) == dict.fromkeys(ARTIFACT_DETECTORS, (1, 0, 5, 0, 0))


def test_without_an_ecg_the_morphogram_finds_saturation_but_clears_nothing(clean):
    rows = injected_rows(clean[2:], {("square", 40): square_wave((60, 13))})
    assert counts(rows)["morphogram"] == (1, 0, 0, 0, 15)
    assert counts(rows)["psi"] == (1, 0, 15, 0, 0)


def test_nothing_to_judge_gives_no_rows(clean):
    plans = {("square", 40): square_wave((0, 5))}
    assert injected_rows(clean[:2], plans) == injected_rows(waves.traces(waves.steady(10)), plans) == []


@pytest.mark.parametrize("noise", ARTIFACTS)
def test_the_example_is_a_window_of_the_corrupted_signal(clean, noise):
    rows = json.loads(json.dumps(example_rows(clean[1:], plan(noise), noise), allow_nan=False))
    assert list(rows[0]) == list(EXAMPLE_COLUMNS)
    assert {row["ecg2_mv"] for row in rows} == {None}
    before, after = (
        np.array([row["abp_mmhg"] for row in rows if row["corrupted"] is state]) for state in (False, True)
    )
    episodes = plan(noise)
    stop = min((episodes.start + episodes.length)[episodes.length.argmax()] + 375, 240 * 125)
    np.testing.assert_allclose(before, clean[2].samples[stop - 1875 : stop], atol=1e-3)
    np.testing.assert_allclose(
        after, apply_artifact(noise, clean[2].samples, episodes)[stop - 1875 : stop], atol=1e-3
    )
    assert np.abs(after - before).max() > 10


def test_labelled_alarms_are_judged_on_what_came_before():
    signals = waves.patient(waves.beat_times(72, -0.4, 200), 200)
    signals["ABP"][100 * 125 : 112 * 125] = 270
    signals["ABP"][150 * 125 :] = np.nan
    cases = {
        (100, True): (0, 0, 1, 0, 0),
        (112.5, False): (1, 0, 0, 0, 0),
        (112.5, True): (0, 0, 0, 1, 0),
        (60, False): (0, 1, 0, 0, 0),
        (60, None): (0, 0, 0, 0, 0),
        (5, True): (0, 0, 0, 0, 1),
        (200, False): (0, 0, 0, 0, 1),
    }
    for (time_s, true), expected in cases.items():
        rows = labelled_rows(waves.record(signals), [{"time_s": time_s, "true": true}])
        assert counts(rows) == dict.fromkeys(ARTIFACT_DETECTORS, expected), time_s
        assert list(json.loads(json.dumps(rows))[0]) == list(LABELLED_COLUMNS)
