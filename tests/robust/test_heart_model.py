import json

import numpy as np
import pytest
import waves

from workflow_lib.core.errors import InputError
from workflow_lib.robust.heart.beats import find_heartbeats
from workflow_lib.robust.heart.layers import layer
from workflow_lib.robust.heart.model import load_heart_model, model_to_dict
from workflow_lib.robust.training.heart.examples import annotated
from workflow_lib.robust.training.heart.train import train_heart_model


def test_a_short_training_gives_a_model_that_finds_plain_beats(tmp_path):
    traces, beats_s = waves.traces(waves.steady(60)), waves.beat_times(72, 0.4, 60)
    model = train_heart_model([annotated(traces, beats_s)], 0.01, np.random.default_rng(0))
    (tmp_path / "model.json").write_text(json.dumps(model_to_dict(model, {})))
    found_s = find_heartbeats(traces, load_heart_model(tmp_path / "model.json")).times_s
    np.testing.assert_allclose(found_s[(found_s > 5) & (found_s < 55)], beats_s[6:66], atol=0.05)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not JSON"),
        ("[]", "not a model of heartbeats"),
        ('{"version": 2, "networks": {}}', "version 2"),
        ('{"version": 1, "networks": {"ecg_shape": [[[1]]]}}', "networks.ecg_shape must be"),
    ],
)
def test_a_bad_model_is_refused_by_name(tmp_path, text, cause):
    (tmp_path / "mine.json").write_text(text)
    with pytest.raises(InputError, match=f"mine.json: .*{cause}"):
        load_heart_model(tmp_path / "mine.json")


@pytest.mark.parametrize("rows", [0, 1, 5, 6, 7, 100])
def test_a_layer_is_the_matrix_product_and_rounds_alike_wherever_its_rows_begin(rows):
    rng = np.random.default_rng(rows)
    inputs, weights = rng.standard_normal((rows, 54), np.float32), rng.standard_normal((55, 32), np.float32)
    outputs = layer(inputs, weights, 0.0)
    np.testing.assert_allclose(outputs, np.maximum(inputs @ weights[:-1] + weights[-1], 0), atol=2e-5)
    np.testing.assert_allclose(
        layer(inputs, weights, -np.inf), inputs @ weights[:-1] + weights[-1], atol=2e-5
    )
    for first in range(min(rows, 13)):
        np.testing.assert_array_equal(layer(inputs[first:], weights, 0.0), outputs[first:])
    with pytest.raises(ValueError, match="do not fit"):
        layer(inputs, weights[1:], 0.0)
