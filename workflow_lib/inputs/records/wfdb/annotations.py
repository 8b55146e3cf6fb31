"""Beats as WFDB annotation files: one for each detector, with each beat's signal number as its `chan`.

wfdb's own writer keeps several Python objects for each beat, too many for weeks.
"""

import re
from pathlib import Path

import numpy as np

from workflow_lib.core.files import atomic
from workflow_lib.core.signals import Ints
from workflow_lib.core.spool import Table, pieces_of
from workflow_lib.inputs.records.recording import Recording

_CHANNEL_NUMBERS = 256
# A word of the MIT format has a code in its upper six bits, and below them the samples since the last word.
_NORMAL, _NOTE, _SKIP, _CHANNEL, _TEXT = (code << 10 for code in (1, 22, 59, 62, 63))
_LONGEST_STEP = 1023


def wfdb_name(recording: Recording) -> str:
    return re.sub(r"[^A-Za-z0-9_-]", "_", recording.name)[:200] or "record"


def annotation_name(recording: Recording, detector: str) -> str:
    return f"{wfdb_name(recording)}.{detector}"


def _rate_note(fs_hz: float) -> bytes:
    """A note at sample 0, then a step back and an empty step forward that mark the end of such notes."""
    text = f"## time resolution: {fs_hz:.12g}".encode()
    before, after = (
        np.array(words, "<u2").tobytes() for words in ([_NOTE, _TEXT | len(text)], [_SKIP, 65535, 65535, 1])
    )
    return before + text + bytes(len(text) % 2) + after


def _beat_words(steps: Ints, numbers: Ints, new_number: Ints) -> bytes:
    far, always = steps > _LONGEST_STEP, np.ones(len(steps), bool)
    words = [_SKIP * always, steps >> 16, steps & 65535, _NORMAL | steps * ~far, _CHANNEL | numbers]
    return (
        np.column_stack(words)[np.column_stack([far, far, far, always, new_number])].astype("<u2").tobytes()
    )


def write_annotations(folder: Path, recording: Recording, detector: str, beats: Table) -> None:
    """One detector's `beats`, in time order. Samples count at the recorded rate, which the file states."""
    names = {name for piece in pieces_of(beats) for name in piece["channel"].unique()}
    fs_hz = max(each.fs_hz for each in recording.channels if each.name in names)
    last_sample = last_number = 0
    with atomic(folder / annotation_name(recording, detector)) as partial, partial.open("wb") as file:
        file.write(_rate_note(fs_hz))
        for piece in filter(len, pieces_of(beats)):
            numbers = piece["channel"].map(recording.signal_numbers).to_numpy(np.int64) % _CHANNEL_NUMBERS
            samples = np.rint(piece["time_s"].to_numpy() * fs_hz).astype(np.int64)
            new_number = np.diff(numbers, prepend=last_number) != 0
            file.write(_beat_words(np.diff(samples, prepend=last_sample), numbers, new_number))
            last_sample, last_number = samples[-1], numbers[-1]
        file.write(bytes(2))
