"""Reference beats, from a WFDB annotation file beside a record."""

from pathlib import Path

import numpy as np
import wfdb

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Floats

# The labels that mark a beat. Flutter waves, changes of rhythm and comments do not.
BEAT_SYMBOLS = tuple("NLRBAaJSVrFejnE/fQ?")


# Brackets enclose fibrillation, whatever rhythm was named before.
_BRACKETS = {"[": "VF", "]": ""}


def _annotations(path: Path) -> wfdb.Annotation:
    try:
        labels = wfdb.rdann(str(path.absolute().with_suffix("")), path.suffix[1:])
    except Exception as error:  # wfdb raises whatever a damaged file leads it into
        raise InputError(f"{path}: not a WFDB annotation file ({error})") from error
    if not labels.fs or labels.fs < 0:
        raise InputError(f"{path}: neither it nor its record's header gives a sampling rate")
    return labels


def read_rhythms(path: Path) -> list[tuple[float, str]]:
    """The time in seconds of each change of rhythm, and its label, such as VT."""
    labels, changes = _annotations(path), []
    for sample, symbol, note in zip(labels.sample, labels.symbol, labels.aux_note, strict=True):
        if symbol in _BRACKETS or note.startswith("("):
            changes.append((sample / labels.fs, _BRACKETS.get(symbol, note.strip("(\0 "))))
    return changes


def read_reference_beats(path: Path) -> Floats:
    """Times in seconds, in order. A beat that is marked on several channels at once counts once."""
    labels = _annotations(path)
    is_beat = np.array([symbol in BEAT_SYMBOLS for symbol in labels.symbol], bool)
    return np.unique(labels.sample[is_beat]) / float(labels.fs)
