"""The per-second series of an arterial line that ROBUST and SMOOTH read beside the published ones.

They are nearly constant on a clean signal, and so cost little to store:

state          an index into `STATES`
artifact       an index into `CLASSES`
unsure         1 where it is not surely faulty, nor so surely sound that its peaks can be trusted
moved          1 where its transducer seems to have been moved
<name>_intact  for each pressure, the tenths of the window's beats in which it is intact
<name>_shift   the pressure of those beats, or else the restored one, less the published median
<name>_spread  how far from that the beats' median may lie, where they are uneven; else 0
<name>_doubt   the expected error of a restored pressure; 0 where there is none
<name>_read    `together.patients_readings`
"""

from typing import NamedTuple

import numpy as np

from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, READER_MARGIN, Bools, Floats, Ints
from workflow_lib.core.sources import PRESSURES
from workflow_lib.papers.measure.analysis import Pulses
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.event_names import Events
from workflow_lib.robust.lines.limits import PERFUSING_MMHG
from workflow_lib.robust.lines.state_names import NOISY, SOUND, has_pulses, is_off_patient
from workflow_lib.robust.lines.states import LineStates
from workflow_lib.robust.lines.together import has_drained, patients_readings
from workflow_lib.robust.recognition import features, salvage
from workflow_lib.robust.recognition.classes import CLEAN, OTHER
from workflow_lib.robust.recognition.cut import NO_BEAT, Cut, cut_at_heartbeats
from workflow_lib.robust.recognition.medians import intact_pressures
from workflow_lib.robust.recognition.recognise import Recognised, is_surely_clean, moved_signs
from workflow_lib.robust.recognition.restore import restored_medians

SHIFT_STEPS_PER_MMHG = 4
RESTORED_UP_TO_TENTHS = 5
# Noise errs anew in each beat. So their median needs less correcting than one beat does, and errs less.
_NOISE_SHARE = 0.5
_FOOT = (8, 5)  # samples before and after a pulse's onset


class Salvaged(NamedTuple):
    cut: Cut
    verdicts: Ints
    series: dict[str, Floats]


def _in_steps(mmhg: Floats) -> Floats:
    """Rounded, with 0 for NaN."""
    return np.where(
        np.isnan(mmhg), np.float32(0), np.rint(mmhg * SHIFT_STEPS_PER_MMHG) / SHIFT_STEPS_PER_MMHG + 0
    )


@kernel
def _at_own_foot(abp: Floats, bounds: Ints, pressures: Floats) -> Floats:
    """The medians keep the papers' lowest pressure of a beat, which may be the trough after it."""
    own = pressures.copy()
    for beat in range(len(own)):
        foot = np.float32(np.nan if np.isnan(own[beat, 2]) else np.inf)
        for n in range(max(bounds[beat] - _FOOT[0], 0), min(bounds[beat] + _FOOT[1], len(abp))):
            foot = np.minimum(foot, abp[n])
        own[beat, 2] = foot
    return own


def line_series(
    pulses: Pulses,
    recognised: Recognised,
    states: LineStates,
    frozen: Bools,
    heartbeats: Heartbeats,
    events: Events,
) -> Salvaged:
    outputs, wave, episodes, impossible, classes = recognised
    codes, impossible = states.codes, impossible | frozen
    abp = np.ascontiguousarray(pulses.trace.samples, np.float32)
    cut = cut_at_heartbeats(pulses, episodes, heartbeats)
    standing = salvage.standing_peaks(abp, cut.bounds, cut.pressures, cut.moments != NO_BEAT)
    beat_seconds = features.beat_seconds(cut.bounds + READER_MARGIN)
    verdicts = salvage.beat_verdicts(outputs, impossible, cut, beat_seconds, standing)
    verdicts[salvage.stuck_beats(abp, cut) & ~standing[:, None]] = 0
    values, tenths, spreads = intact_pressures(outputs, wave, impossible, cut, beat_seconds, verdicts)
    # What lies level has a trough and a mean too, but they are the patient's only if there are pulses nearby.
    tenths[:, is_off_patient(codes) & ((tenths[0] == 0) | (values[0] < PERFUSING_MMHG))] = 0
    values[tenths == 0] = np.nan

    wanted = (tenths <= RESTORED_UP_TO_TENTHS) & has_pulses(codes) & ((classes == OTHER) | (classes == CLEAN))
    unit_mmhg = features.excess_unit_mmhg(wave) * np.where(codes == NOISY, _NOISE_SHARE, 1).astype(np.float32)
    restored, doubts = restored_medians(outputs, unit_mmhg, cut, beat_seconds, wanted)
    is_restored = ~np.isnan(restored)
    np.copyto(values, restored, where=is_restored)
    tenths[is_restored] = 0

    readings = patients_readings(wave, states, has_drained(pulses.trace.name, states, heartbeats), events)
    # In an arrest the line is not at fault.
    named = np.select([events.arrest & ~np.isnan(readings[1]), frozen], [CLEAN, OTHER], classes)
    series = {
        "state": codes.astype(np.float32),
        "artifact": np.where(np.isnan(abp).reshape(-1, FS_HZ).all(axis=1), np.nan, named).astype(np.float32),
        "unsure": ((codes == SOUND) & ~is_surely_clean(outputs)).astype(np.float32),
        "moved": moved_signs(outputs),
    }
    for row, name in enumerate(PRESSURES):
        series[f"{name}_read"] = readings[row]
        series[f"{name}_intact"] = tenths[row]
        series[f"{name}_shift"] = _in_steps(values[row] - pulses.series[name])
        series[f"{name}_spread"] = np.where(tenths[row] > 0, _in_steps(spreads[row]), np.float32(0))
        series[f"{name}_doubt"] = _in_steps(doubts[row] + 1 / SHIFT_STEPS_PER_MMHG)
    return Salvaged(cut._replace(pressures=_at_own_foot(abp, cut.bounds, cut.pressures)), verdicts, series)
