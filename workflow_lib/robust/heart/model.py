"""The five small networks that weigh the evidence for a beat, and their file of plain JSON."""

import json
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import Floats
from workflow_lib.robust.heart.layers import layer

VERSION = 1
SHIPPED = Path(__file__).with_name("model.json")
# The widths of each network's layers. The last gives the log odds of a beat.
SHAPE_LAYERS, CONTEXT_LAYERS, JOINT_LAYERS = (80, 48, 16, 1), (36, 32, 16, 1), (54, 32, 16, 1)

WINDOW_LAYERS = (56, 96, 32, 16)  # the first outputs are the log odds of `_windows.RHYTHMS`

Network = tuple[Floats, ...]
"""float32 matrices of inputs by outputs. The last row of each is its bias."""


class HeartModel(NamedTuple):
    ecg_shape: Network
    pulse_shape: Network
    ecg_context: Network
    pulse_context: Network
    joint: Network


class _WithWindows(HeartModel):
    """With the window classifier, which a model of an earlier release lacks."""

    windows: Network


def with_windows(model: HeartModel, windows: Network) -> HeartModel:
    whole = _WithWindows(*model)
    whole.windows = windows
    return whole


def windows_of(model: HeartModel | None) -> Network:
    return getattr(model, "windows", None) or windows_of(_shipped())


LAYERS = dict(
    zip(HeartModel._fields, [SHAPE_LAYERS] * 2 + [CONTEXT_LAYERS] * 2 + [JOINT_LAYERS], strict=True)
)


@kernel
def _weigh(hidden: Floats, weights: Floats) -> Floats:
    log_odds = np.empty(len(hidden), np.float32)
    for row in range(len(hidden)):
        total = weights[-1]
        for k in range(hidden.shape[1]):
            total += hidden[row, k] * weights[k]
        log_odds[row] = total
    return log_odds


def judge(network: Network, features: Floats) -> tuple[Floats, Floats]:
    """For each row of features, the log odds of a beat and the last hidden layer."""
    hidden = np.ascontiguousarray(features, np.float32)
    for weights in network[:-1]:
        hidden = layer(hidden, weights, 0.0)
    return _weigh(hidden, network[-1].ravel()), hidden


@kernel
def chance(log_odds: float) -> float:
    return 1 / (1 + np.exp(-log_odds))


def model_to_dict(model: HeartModel, training: dict[str, Any]) -> dict[str, Any]:
    """The JSON form; `training` records how the model was made."""
    networks = {
        name: [matrix.astype(float).round(4).tolist() for matrix in network]
        for name, network in (model._asdict() | getattr(model, "__dict__", {})).items()
    }
    return {"version": VERSION, "training": training, "networks": networks}


def _network(stored: Any, name: str, origin: str) -> Network:
    shapes = [(inputs + 1, outputs) for inputs, outputs in pairwise(LAYERS.get(name, WINDOW_LAYERS))]
    try:
        matrices = [np.array(each, np.float64) for each in stored]
    except (TypeError, ValueError, OverflowError):
        matrices = []
    if [each.shape for each in matrices] != shapes or not all(
        (np.abs(each) < 1e6).all() for each in matrices
    ):
        raise InputError(f"{origin}: networks.{name} must be matrices of finite numbers, of sizes {shapes}")
    return tuple(each.astype(np.float32) for each in matrices)


def load_heart_model(path: Path | str | None = None) -> HeartModel:
    """Read a model; by default the one that ships with the package."""
    if path is None:
        return _shipped()
    try:
        stored = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not JSON: {error}") from error
    if not isinstance(stored, dict) or not isinstance(stored.get("networks"), dict):
        raise InputError(f"{path}: not a model of heartbeats")
    if stored.get("version") != VERSION:
        raise InputError(f"{path}: a model of version {stored.get('version')}, not {VERSION}; train it anew")
    networks = stored["networks"]
    model = HeartModel(*(_network(networks.get(name), name, str(path)) for name in LAYERS))
    return (
        with_windows(model, _network(networks["windows"], "windows", str(path)))
        if "windows" in networks
        else model
    )


@cache
def _shipped() -> HeartModel:
    return load_heart_model(SHIPPED)
