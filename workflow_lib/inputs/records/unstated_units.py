"""Refusing to take values as mV or mmHg when their size speaks for other units."""

import numpy as np

from workflow_lib.core.errors import InputError
from workflow_lib.core.signals import Kind
from workflow_lib.inputs.records.assign import Assigned, assign
from workflow_lib.inputs.records.calibration import CURE, is_whole
from workflow_lib.inputs.records.channels import split_units, stated_units
from workflow_lib.inputs.records.sample_windows import sample_windows
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.inputs.records.source import Source

_ECG_SWING_MV = (0.01, 50.0)
# An arterial pulse peaks above the first in mmHg and below it in kPa.
_ABP_PEAK_MMHG = (35.0, 500.0)
_LEAST_KPA = 4.0
_USUAL_PEAK_MMHG = 200.0


def check_unstated_units(source: Source, settings: ReadSettings, kind: Kind) -> None:
    """Raise `InputError` if the channels of `kind` state no units and are unlike mV (ECG) or mmHg (ABP).

    A pressure that `read.abp_scale` has scaled is checked too.
    """
    chosen = [a for a in assign(source, settings)[0] if a.kind == kind]
    is_scaled = kind == "abp" and settings.abp_scale is not None
    units = (a.signal.units or split_units(a.signal.name)[1] for a in chosen)
    if not is_scaled and any(stated_units(kind, each, settings) for each in units):
        return
    extents = [
        np.percentile(v * a.scale + a.offset, [1, 99]) for a in chosen for v in sample_windows(a.signal)
    ]
    if not extents:
        return
    lows, highs = np.array(extents).T
    swings = highs - lows
    if kind == "ecg":
        doubtful = np.median(swings) > _ECG_SWING_MV[1] or 0 < swings.max() < _ECG_SWING_MV[0]
    else:
        pulsing = np.median(lows) > 0 and np.median(swings) > 0.1 * np.median(highs)
        doubtful = np.median(highs) > _ABP_PEAK_MMHG[1] or (pulsing and highs.max() < _ABP_PEAK_MMHG[0])
    where, span = f"{source.origin}: {chosen[0].name}", f"{np.median(lows):.3g} to {np.median(highs):.3g}"
    if kind == "abp" and pulsing and not (doubtful or is_scaled):
        _check_counts(source, settings, chosen, float(np.median(highs)), span)
    if doubtful and is_scaled:
        raise InputError(f"{where} runs from {span} mmHg once scaled; check read.abp_scale")
    if doubtful and kind == "abp" and not _LEAST_KPA < np.median(highs) < _ABP_PEAK_MMHG[0]:
        raise InputError(
            f"{where} has no units, and values of {span} are unlike mmHg; give their scale, as in --set "
            "read.abp_scale=100 for 100 mmHg to the volt, or keep them with --set read.abp_units=mmHg"
        )
    if doubtful:
        usual, others = ("mV", "uV (or mV, V)") if kind == "ecg" else ("mmHg", "kPa (or mmHg, cmH2O)")
        raise InputError(
            f"{where} has no units, and values of {span} are unlike {usual}; use --set "
            f"read.{kind}_units={others}, or for an amplifier's output --set read.{kind}_scale=FACTOR"
        )


def _check_counts(
    source: Source, settings: ReadSettings, lines: list[Assigned], peak: float, span: str
) -> None:
    """Monitors export whole mmHg, and converters whole counts. The size, or an ECG in counts, tells which."""
    if not is_whole([values for line in lines for values in sample_windows(line.signal)]):
        return
    leads = (a for a in assign(source, settings)[0] if a.kind == "ecg")
    bare = (a for a in leads if not stated_units("ecg", a.signal.units or split_units(a.name)[1], settings))
    ecg = [values for lead in bare for values in sample_windows(lead.signal)]
    problem = f"{lines[0].name} has no units, and is in whole numbers of {span}"
    if peak > _USUAL_PEAK_MMHG or (is_whole(ecg) and max(map(np.ptp, ecg)) > _ECG_SWING_MV[1]):
        raise InputError(
            f"{source.origin}: {problem}, as a converter's counts are; {CURE}. "
            "If they are mmHg, use --set read.abp_units=mmHg"
        )
    source.notes.append(f"{problem}. They are taken as mmHg; if they are counts, set read.abp_scale.")
