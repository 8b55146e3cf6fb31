"""The table of pulses.csv: each pressure pulse with its features and the papers' quality indices."""

import numpy as np
import pandas as pd

from workflow_lib.core.carried_state import AHEAD_S
from workflow_lib.core.signals import FS_HZ
from workflow_lib.methods.chunks import Chunk
from workflow_lib.papers.measure.analysis import Line
from workflow_lib.papers.quality.abnormal_beats import LONGEST_BEAT_S, features_between
from workflow_lib.papers.quality.jsqi import CRITERIA, jsqi, jsqi_flags
from workflow_lib.papers.quality.settings import JsqiSettings

_FLAGS = (*CRITERIA, "sai")
_TYPES = {
    "time_s": float,
    **dict.fromkeys(("sbp", "mbp", "dbp", "period_s"), np.float32),
    **dict.fromkeys(_FLAGS, bool),
    **dict.fromkeys(("wsqi", "psi"), np.float32),
    "channel": str,
}


def _of_line(line: Line, chunk: Chunk, settings: JsqiSettings) -> pd.DataFrame:
    """A pulse lasts from its onset to the next."""
    pulses, onsets = line.pulses, line.pulses.onsets
    samples = pulses.trace.samples
    # The last onset has no pulse, unless a pause follows that no chunk could see the end of.
    ends_in_pause = len(onsets) and len(samples) - onsets[-1] > min(AHEAD_S, LONGEST_BEAT_S) * FS_HZ
    bounds = np.append(onsets, len(samples)) if ends_in_pause else onsets
    features, onsets = features_between(samples, pulses.slope, bounds), bounds[:-1]
    features.period_s[features.period_s > LONGEST_BEAT_S] = np.nan
    flags, episodes = jsqi_flags(features, settings), np.searchsorted(pulses.episodes.bounds, onsets)
    columns = {
        "time_s": (onsets + chunk.origin_s * FS_HZ) / FS_HZ,
        "sbp": features.ps_mmhg.round(2),
        "mbp": features.mean_mmhg.round(2),
        "dbp": features.pd_mmhg.round(2),
        "period_s": features.period_s,
        **flags,
        "sai": jsqi(flags),
        "wsqi": np.append(line.wsqi, np.float32(0)).take(episodes, mode="clip").round(3),
        "psi": np.append(line.psi, np.float32(0)).take(episodes, mode="clip").round(3),
    }
    kept = (onsets >= chunk.kept.start * FS_HZ) & (onsets < chunk.kept.stop * FS_HZ)
    names = pd.Index([line.source.name], dtype=str).repeat(kept.sum())
    return pd.DataFrame({name: values[kept] for name, values in columns.items()} | {"channel": names})


def pulses_table(chunk: Chunk, settings: JsqiSettings) -> pd.DataFrame:
    tables = [_of_line(line, chunk, settings) for line in chunk.analysis.lines]
    if len(tables) > 1:
        return pd.concat(tables).sort_values("time_s", kind="stable", ignore_index=True)
    return (
        tables[0] if tables else pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in _TYPES.items()})
    )
