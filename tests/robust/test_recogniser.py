import json

import numpy as np
import pytest
import waves

from workflow_lib.compat.retired import gradients
from workflow_lib.compat.retired.pleth import pleth_beats
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.robust.recognition import features
from workflow_lib.robust.recognition.labels import artifact_seconds
from workflow_lib.robust.recognition.model import MEMORY, SHAPES, SHIPPED, Model, load_model, model_from_dict
from workflow_lib.robust.recognition.network import advance_network
from workflow_lib.robust.training.recognition.train import train_model
from workflow_lib.tracking.record import track


def test_the_compiled_network_is_the_one_that_is_trained():
    model = load_model()
    rows = np.random.default_rng(0).uniform(-1, 1, (101, len(features.FEATURES))).astype(np.float32)
    expected = gradients.forward(model, rows[:, None], np.zeros((1, MEMORY), np.float32)).outputs[:, 0]
    np.testing.assert_allclose(advance_network(rows, model, np.zeros(MEMORY)), expected, atol=2e-3)


def test_back_propagation_gives_the_slope_of_the_outputs():
    rng = np.random.default_rng(0)
    model = Model(*(rng.normal(0, 0.2, shape) for shape in SHAPES.values()))
    rows, start = rng.normal(size=(6, 2, len(features.FEATURES))), rng.uniform(-1, 1, (2, MEMORY))
    run = gradients.forward(model, rows, start)
    errors = rng.normal(size=run.outputs.shape)
    for name, gradient in gradients.backward(model, rows, run, errors)._asdict().items():
        step = 1e-7 * rng.normal(size=gradient.shape)
        moved = gradients.forward(model._replace(**{name: getattr(model, name) + step}), rows, start)
        assert np.vdot(moved.outputs - run.outputs, errors) == pytest.approx(
            np.vdot(gradient, step), rel=1e-3
        )


def test_wave_statistics_against_numpy():
    abp = (np.random.default_rng(0).integers(40 * 64, 160 * 64, 500) / 64).astype(np.float32)
    second, slope = abp[250:375], (abp[250:375] - abp[248:373]) / 2
    row = features.wave_statistics(abp)[2]
    columns = [features.MEAN, features.HIGHEST, features.LOWEST, features.PATH, features.RISE, features.FALL]
    expected = [second.mean(), second.max(), second.min(), np.abs(slope).sum(), slope.max(), -slope.min()]
    np.testing.assert_allclose(row[columns], expected, rtol=1e-5)


def test_training_depends_on_the_seed_alone():
    first, again, other = (train_model(seed, effort=0.002) for seed in (1, 1, 2))
    assert first == again and first["weights"] != other["weights"]
    assert model_from_dict(json.loads(json.dumps(first))).dense.shape == SHAPES["dense"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"version": 9}, "version 9"), ({"features": []}, "other features"), ({"weights": {}}, "weights.dense")],
)
def test_a_model_that_does_not_fit_is_refused(tmp_path, change, cause):
    (tmp_path / "m.json").write_text(json.dumps(json.loads(SHIPPED.read_text()) | change))
    with pytest.raises(InputError, match=f"m.json.*{cause}"):
        load_model(tmp_path / "m.json")


def test_a_second_is_an_artifact_if_half_of_it_is():
    plan = Plan(np.array([180, 600]), np.array([250, 80]), {})
    assert np.flatnonzero(artifact_seconds(plan, "square", 8)).tolist() == [1, 2]


@pytest.mark.parametrize("bpm", [32, 75, 160])
def test_each_pleth_pulse_is_found_once_at_any_gain(bpm):
    beats = waves.beat_times(bpm, 1, 58)
    assert len(pleth_beats(np.float32(waves.abp(beats, 60) / 900))) == len(beats)


def test_robust_looks_no_more_than_5_s_past_the_end_of_a_second(data):
    for name, cut_s in (("awkward/flushes/3975656_0015", 251), ("challenge-2015/v479l", 200)):
        recording = open_record(data / name)
        signals = {trace.name: trace.samples for trace in recording.read(0, 290)}
        changed = {
            key: np.r_[each[: cut_s * 125], each[: (290 - cut_s) * 125] * 0.5]
            for key, each in signals.items()
        }
        one, other = (track(each, 125, {"methods": "ROBUST"}).vitals for each in (signals, changed))
        columns = ["hr", "sbp", "mbp", "dbp", "sbp_lo", "trusted", "artifact"]
        assert one[columns][: cut_s - 5].equals(other[columns][: cut_s - 5])
        assert not one[columns].equals(other[columns])


MARKED = {
    "flushes/3975656_0013": [(0, 24), (134, 144)],
    "flushes/3975656_0015": [(0, 11), (248, 254)],
    "p000020/3544749_0007": [(0, 52)],
    "clipped/3000063_0010": [(265, 305)],
}


def test_real_artifacts_are_untrusted_and_the_signal_after_them_is_trusted(data):
    marked = []
    for name, spans in MARKED.items():
        vitals = track(data / "awkward" / name, settings={"methods": "ROBUST,SMOOTH"}).vitals
        marked += [vitals["trusted"][vitals["time_s"].between(start, stop - 1)] for start, stop in spans]
        assert vitals["trusted"][vitals["time_s"].between(65, 110)].mean() > 0.8
    assert np.concatenate(marked).mean() <= 0.05


def test_a_record_that_begins_with_a_calibration_wave_takes_no_value_from_it(data):
    vitals = track(data / "awkward/p000020/3544749_0007", settings={"methods": "ROBUST,SMOOTH"}).vitals
    ahead, both = (vitals[vitals["method"] == method]["sbp"].to_numpy() for method in ("ROBUST", "SMOOTH"))
    assert np.isnan(ahead[:50]).all()
    assert both[20] == pytest.approx(both[60:70].mean(), abs=10)


def test_a_fall_that_takes_the_troughs_off_the_scale_is_followed(data):
    vitals = track(data / "awkward/clipped/3000063_0010", settings={"methods": "FE,ROBUST"}).vitals
    peaks, ours = (vitals[vitals["method"] == method]["sbp"].to_numpy() for method in ("FE", "ROBUST"))
    assert peaks[100] - peaks[400:600].mean() > 25
    np.testing.assert_allclose(ours[400:600], peaks[400:600], atol=3)
