"""The recogniser's weights: one dense layer, one gated recurrent layer, and the outputs. Plain JSON."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats
from workflow_lib.robust.recognition.classes import CLASSES, FAULT_OF_CLASS, FAULTS
from workflow_lib.robust.recognition.features import FEATURES

VERSION = 3
SHIPPED = Path(__file__).with_name("model.json")

DENSE, MEMORY = 64, 32
# A second is named this many seconds after its end, which is as far as ROBUST may look.
CLASS_LAG_S = 4
# What an artifact may leave intact: a beat's three pressures, and the plain mean of a second.
INTACT = ("sbp", "mbp", "dbp", "level")
# Each of those is judged anew as more of what followed it is seen.
INTACT_LAGS_S = (0, 1, 2, 3, 5, 8)
# Then, for each pressure, by how much the line overstates it, and the logarithm of that guess's mean error.
EXCESS = len(CLASSES) + len(INTACT) * len(INTACT_LAGS_S)
EXCESS_DOUBT = EXCESS + 3
# Then whether the transducer has been moved in the last `MOVED_WITHIN_S`.
MOVED, MOVED_WITHIN_S = EXCESS_DOUBT + 3, 6
# Last, which of `FAULTS` the named second has, if it has any.
FAULT = MOVED + 1
OUTPUTS = FAULT + len(FAULTS)


class Model(NamedTuple):
    """float32 matrices of inputs by outputs. The last row of each is its bias."""

    dense: Floats
    gates: Floats
    recurrent: Floats
    output: Floats


SHAPES = {
    "dense": (len(FEATURES) + 1, DENSE),
    "gates": (DENSE + 1, 3 * MEMORY),
    "recurrent": (MEMORY + 1, 3 * MEMORY),
    "output": (MEMORY + 1, OUTPUTS),
}
# Earlier versions had only the first of the outputs, and version 1 of the features and dense units too.
_SHAPES_BY_VERSION = {
    1: SHAPES | {"dense": (51, 48), "gates": (49, 3 * MEMORY), "output": (MEMORY + 1, EXCESS)},
    2: SHAPES | {"output": (MEMORY + 1, FAULT)},
    VERSION: SHAPES,
}
_NEVER = 10.0  # as a logarithm: it guesses no excess, and sees no move


def _grown(matrix: Floats, shape: tuple[int, int]) -> Floats:
    """With weights of zero for the inputs and outputs that it lacks."""
    grown = np.zeros(shape, np.float32)
    rows, columns = matrix.shape
    grown[: rows - 1, :columns], grown[-1, :columns] = matrix[:-1], matrix[-1]
    return grown


def _name_faults_by_classes(output: Floats) -> None:
    """A model that was not taught the faults answers for each as it does for the class most like it."""
    like = {fault: name for name, fault in FAULT_OF_CLASS.items()} | {"noisy": "other"}
    for column, fault in enumerate(FAULTS, FAULT):
        if fault in like:
            output[:, column] = output[:, CLASSES.index(like[fault])]
        else:
            output[-1, column] = -_NEVER


def model_to_dict(model: Model, training: dict[str, Any]) -> dict[str, Any]:
    """The JSON form; `training` records how the model was made."""
    weights = {name: matrix.astype(float).round(4).tolist() for name, matrix in model._asdict().items()}
    return {
        "version": VERSION,
        "training": training,
        "classes": list(CLASSES),
        "features": list(FEATURES),
        "weights": weights,
    }


def model_from_dict(stored: Any, origin: str = "the model") -> Model:
    """The model that `train_model` returned or a file held."""
    if not isinstance(stored, dict) or not isinstance(stored.get("weights"), dict):
        raise InputError(f"{origin}: not an artifact model")
    version = stored.get("version")
    if not isinstance(version, int) or version not in _SHAPES_BY_VERSION:
        raise InputError(f"{origin}: a model of version {version}, not 1 to {VERSION}; train it anew")
    shapes = _SHAPES_BY_VERSION[version]
    features = list(FEATURES[: shapes["dense"][0] - 1])
    if stored.get("features") != features or stored.get("classes") != list(CLASSES):
        raise InputError(f"{origin}: made for other features or classes; train it anew")
    matrices = []
    for name, shape in shapes.items():
        try:
            matrix = np.array(stored["weights"].get(name), np.float64)
        except (TypeError, ValueError, OverflowError):
            matrix = np.empty(0)
        if matrix.shape != shape or not (np.abs(matrix) < 1e6).all():
            raise InputError(f"{origin}: weights.{name} must be {shape[0]} rows of {shape[1]} finite numbers")
        matrices.append(_grown(matrix, SHAPES[name]))
    model = Model(*matrices)
    if version == 1:
        model.output[-1, EXCESS_DOUBT:MOVED], model.output[-1, MOVED] = _NEVER, -_NEVER
    if version < VERSION:
        _name_faults_by_classes(model.output)
    return model


def load_model(path: Path | str | None = None) -> Model:
    """Read a model; by default the one that ships with the package."""
    path = SHIPPED if path is None else Path(path)
    try:
        stored = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not JSON: {error}") from error
    return model_from_dict(stored, str(path))
