import json

import numpy as np
import pytest
from pulsefuse import open_record
from runs import ROOT

from workflow_lib.inputs.records.discover import survey
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.studies.people import Identity, group_by_person, have_same_samples, sample_hashes
from workflow_lib.workflow.engine.for_steps.identifying import identifying_columns
from workflow_lib.workflow.engine.for_steps.people import people_of
from workflow_lib.workflow.plan.split import known_people


@pytest.fixture(scope="module")
def people(data):
    rows = [
        {"record": each.name, "patient": each.patient}
        | identifying_columns(open_record(each.path), each.path)
        for each in survey(data, ReadSettings())[0]
        if each.path.suffix == ".hea"
        and not each.name.startswith(("telehealth", "queensland", "awkward/p000020"))
    ]
    return people_of(rows, known_people((row["record"], row["patient"]) for row in rows), [])


def test_links_of_any_kind_chain_into_one_person():
    shared = list("abcde")
    records = [
        Identity("one", "folder", None, []),
        Identity("two", "folder", "gain 7", []),
        Identity("three", "three", "gain 7", shared),
        Identity("four", "four", None, shared),
        Identity("five", "five", None, shared[:2]),
    ]
    groups = [{each.record for each in group} for group in group_by_person(records)]
    assert groups == [{"five"}, {"one", "two", "three", "four"}]


def test_a_cut_at_another_gain_has_the_same_samples_and_the_next_minutes_have_not(data):
    samples, fs_hz = open_record(data / "beats-easy/102").read_native("BP")
    first = set(sample_hashes(samples[:60_000], fs_hz))
    assert have_same_samples(first, sample_hashes(np.round(samples[45_001:] * 3.7, 1) - 20, fs_hz))
    assert not have_same_samples(first, sample_hashes(samples[60_000:], fs_hz))
    assert sample_hashes(np.full(60_000, np.nan), fs_hz) == sample_hashes(samples[:10], fs_hz) == []


def test_the_sleep_records_are_sixteen_people_and_overlapping_alarms_are_one(people):
    assert len({row["person"] for name, row in people.items() if name.startswith("beats-easy")}) == 16
    assert people["alarms-lethal/a555l"]["person"] == people["alarms-lethal/a558s"]["person"]
    assert people["mitdb/100"]["person"] != people["beats-easy/100"]["person"]


@pytest.mark.parametrize(
    ("model", "folds"),
    [
        ("heart/without_fold_0", {1}),
        ("heart/without_fold_1", {0}),
        ("heart/model", {0, 1}),
        ("recognition/without_fold_0", {1}),
        ("recognition/without_fold_1", {0}),
        ("recognition/model", {0, 1}),
        *(
            (f"recognition/blind/{path.stem}", {0})
            for path in sorted(ROOT.glob("workflow_lib/**/blind/*.json"))
        ),
    ],
)
def test_a_model_has_learnt_from_no_person_of_the_fold_that_it_scores(people, model, folds):
    training = json.loads((ROOT / f"workflow_lib/robust/{model}.json").read_text())["training"]
    records = {*training["records"], *training.get("window_records", ())} & people.keys()
    assert len(records) > 50 and {people[name]["development_fold"] for name in records} == folds
