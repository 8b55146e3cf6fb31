"""The verdict on one alarm: the Python form of `pulsefuse alarm`."""

from __future__ import annotations  # so that `help` shows the types by their names

from collections.abc import Mapping
from typing import Any

from workflow_lib.config.load import load_config
from workflow_lib.config.model import Config
from workflow_lib.core.compiling import compile_once
from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.clock import Moment, seconds_at
from workflow_lib.inputs.records.recording import Recording
from workflow_lib.methods.alarms.judge import Verdict, judge_alarm
from workflow_lib.robust.heart.model import load_heart_model
from workflow_lib.tracking.inputs import Rates, RecordLike, as_recording


def judge_recording(recording: Recording, type: str, at_s: Moment, method: str, config: Config) -> Verdict:
    for name, value in (("type", type), ("method", method)):
        if not isinstance(value, str):
            raise InputError(f"an alarm's {name} is one name, not {value!r:.60}")
    if config.exclude:
        raise InputError("exclude belongs to `track`; an alarm is judged on all the samples before it")
    try:
        at_s = seconds_at(at_s, recording.start, recording.duration_s)
    except InputError as error:
        raise InputError(f"{recording.name}: {error}") from error
    compile_once("tracking")
    settings = config.alarms, config.measure, config.estimate
    model = load_heart_model(config.heartbeats.model)
    return judge_alarm(recording, type.lower(), at_s, method.upper(), *settings, model)


def alarm(
    record: RecordLike,
    type: str,
    at_s: Moment,
    fs_hz: Rates | None = None,
    settings: Mapping[str, Any] | None = None,
    method: str = "ROBUST",
) -> Verdict:
    """Judge whether a monitor's alarm is false. When in doubt, it stands.

    Parameters
    ----------
    record : path, Recording, DataFrame or dict
        As for `track`.
    type : str
        asystole, bradycardia, tachycardia, ventricular_fibrillation or ventricular_tachycardia.
    at_s : float, str or datetime
        The alarm's time, in seconds from the record's start or by its clock, as in ``"14:05:30"``.
    fs_hz : float or dict, optional
        The sampling rate of arrays in Hz.
    settings : dict, optional
        Changes to the configuration.
    method : str
        ROBUST, which reads nothing after the alarm. For bradycardia and tachycardia also one of the papers'
        methods, which read 3 s more: FUSE, ABP, ECG, SH or SH_NOSQI.

    Returns
    -------
    Verdict
        Whether to suppress the alarm, and why.

    Notes
    -----
    The papers publish no decision rule, so the rule is ours even for their methods (docs/studies.md).

    References
    ----------
    Li Q, Mark RG, Clifford GD (2008). Physiological Measurement 29: 15-32.
    <https://doi.org/10.1088/0967-3334/29/1/002>

    Li Q, Mark RG, Clifford GD (2009). BioMedical Engineering OnLine 8: 13.
    <https://doi.org/10.1186/1475-925X-8-13>

    Examples
    --------
    >>> import pulsefuse
    >>> pulsefuse.alarm(pulsefuse.example(minutes=2), "asystole", at_s=60).suppress
    True
    """
    config = load_config(None, settings, "settings")
    return judge_recording(as_recording(record, fs_hz, config.read), type, at_s, method, config)
