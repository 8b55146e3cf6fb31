"""What the recogniser sees of each second of arterial pressure. None of it looks past that second's end.

Most features are contrasts, (a - b) / (a + b), so they have no unit and lie within ±1.
"""

from typing import Any

import numpy as np

from workflow_lib.core.carried_state import named_fields
from workflow_lib.core.jit import kernel, reduction_kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.measure.analysis import Pulses
from workflow_lib.robust.recognition import contour
from workflow_lib.robust.recognition.contour import measure_contours, see_contour, squash

# A beat belongs to the second in which its end is certain: finding an onset takes this many samples more.
CONFIRMATION = 48
UPSTROKE = 36  # samples of a beat that are compared with earlier beats
STEPS_PER_MMHG = 64

_WAVE = (
    "mean", "range", "range_2s", "path_length", "roughness", "slope_skew", "steepest_rise", "steepest_fall",
    "flat_share", "turns", "mean_step", "max_to_systolic", "min_to_diastolic", "mean_to_usual",
    "path_to_usual", "roughness_to_usual", "new_beats", "since_beat",
)  # fmt: skip
_BEAT = (
    "pulse_pressure", "diastolic", "period", "is_pulse", "plausible", "form_factor", "upstroke", "downstroke",
    "longest_rise", "like_last_beat", "like_beat_before", "diastolic_rises", "foot_step", "pulse_to_peak",
)  # fmt: skip
_COMPARED = ("systolic", "mean", "diastolic", "pulse_pressure", "period", "upstroke")
_REFERENCES = ("last_beat", "recent", "usual")
_OF_PULSES = (*_WAVE, *_BEAT, *(f"{name}_to_{other}" for other in _REFERENCES for name in _COMPARED))
FEATURES = (*_OF_PULSES, *contour.FEATURES)
_FIRST_BEAT, _FIRST_COMPARED, _FIRST_CONTOUR = len(_WAVE), len(_WAVE) + len(_BEAT), len(_OF_PULSES)
_FEATURE_COUNT = len(FEATURES)

RECENT_S, USUAL_S, PEAK_S = 5.0, 30.0, 90.0
STATE = named_fields(
    "next",
    "seen_s",
    "peak_pulse_mmhg",
    "usual_path",
    "usual_roughness",
    # The references that a beat is compared with, each of `_COMPARED`.
    ("last_beat", len(_COMPARED)),
    ("recent", len(_COMPARED)),
    ("usual", len(_COMPARED)),
    ("held", _FIRST_CONTOUR),  # the latest beat's features, in their places among `FEATURES`
    ("contour", contour.STATE_SIZE),
)
STATE_SIZE = STATE.itemsize // 8

# Columns of `wave_statistics`. The contour's follow.
VALID, MEAN, HIGHEST, LOWEST, PATH, BENDS, SKEW, RISE, FALL, FLAT, TURNS, CONTOUR = range(12)
# Columns of `beat_table`. The first six are also the entries of each reference in the state.
_SYSTOLIC, _BEAT_MEAN, _DIASTOLIC, _PULSE, PERIOD, UPSTROKE_SLOPE, _DOWNSTROKE_SLOPE, _LONGEST_RISE = range(8)
ENDS_IN_PULSE, _PLAUSIBLE, _LIKE_LAST, _LIKE_BEFORE_LAST, _LATE_RISE, _NET_RISE = range(8, 14)


@kernel
def _whole_steps(abp: Floats, first: int, steps: Ints) -> int:
    """Fill `steps` from sample `first`, bridging gaps, and count the valid samples."""
    piece = abp[max(first, 0) : first + len(steps)]
    target = steps[len(steps) - len(piece) :]
    valid = 0
    for n in range(len(piece)):
        known = abs(piece[n]) < np.float32(1000)
        valid += known
        target[n] = np.int32((piece[n] if known else np.float32(0)) * np.float32(STEPS_PER_MMHG))
    if 0 < valid < len(steps):
        n = 0
        while not abs(piece[n]) < 1000:
            n += 1
        held = target[n]
        for n in range(len(steps)):
            if first + n >= 0 and abs(abp[first + n]) < 1000:
                held = steps[n]
            steps[n] = held
    return valid + len(steps) - len(piece) if valid else 0


@kernel
def _plain_statistics(abp: Floats) -> Floats:
    """The sums are of integers, which vectorise and are exact."""
    table = np.zeros((len(abp) // FS_HZ, CONTOUR), np.float32)
    steps = np.zeros(FS_HZ + 3, np.int32)
    for second in range(len(table)):
        row = table[second]
        row[VALID] = _whole_steps(abp, second * FS_HZ - 3, steps) / len(steps)
        highest = lowest = steps[3]
        total = path = bends = rise = fall = flat = turns = np.int32(0)
        signed = squares = np.int64(0)
        for n in range(FS_HZ):
            value = steps[n + 3]
            slope, before = np.int32(value - steps[n + 1]), np.int32(steps[n + 2] - steps[n])
            highest, lowest = max(highest, value), min(lowest, value)
            rise, fall = max(rise, slope), min(fall, slope)
            total, path = np.int32(total + value), np.int32(path + abs(slope))
            bends = np.int32(bends + abs(np.int32(slope - before)))
            flat, turns = np.int32(flat + (slope == 0)), np.int32(turns + ((slope > 0) != (before > 0)))
            signed += slope * abs(slope)
            squares += slope * slope
        unit = 1 / STEPS_PER_MMHG
        row[MEAN], row[HIGHEST], row[LOWEST] = total * unit / FS_HZ, highest * unit, lowest * unit
        row[PATH], row[BENDS], row[SKEW] = path * unit / 2, bends * unit / 2, signed / (squares + 1)
        row[RISE], row[FALL] = rise * unit / 2, -fall * unit / 2
        row[FLAT], row[TURNS] = flat / FS_HZ, turns
    return table


def wave_statistics(abp: Floats) -> Floats:
    """A row per second, in mmHg."""
    table = _plain_statistics(abp)
    return np.hstack([table, measure_contours(abp, table.take([HIGHEST, LOWEST, MEAN], axis=1))])


def excess_unit_mmhg(wave: Floats) -> Floats:
    """For each second, the unit in which the network says how far the line overstates a pressure."""
    ranges = wave[:, HIGHEST] - wave[:, LOWEST]
    return (np.maximum(ranges, np.r_[ranges[:1], ranges[:-1]]) + 30) / 8


@reduction_kernel
def beat_shapes(slope: Floats, bounds: Ints) -> Floats:
    """Per beat: its upstroke's correlation with the last two beats', its late rises, and its net rise."""
    shapes = np.zeros((max(len(bounds) - 1, 0), 4), np.float32)
    for beat in range(len(shapes)):
        start, stop = bounds[beat], bounds[beat + 1]
        this = slope[start : start + UPSTROKE]
        for back in range(min(beat, 2)):
            other = slope[bounds[beat - 1 - back] :]
            both = own = others = np.float32(1e-6)
            for n in range(len(this)):
                both += this[n] * other[n]
                own += this[n] * this[n]
                others += other[n] * other[n]
            shapes[beat, back] = both / np.sqrt(own * others) if both == both else 0
        whole, late = slope[start:stop], slope[stop - (stop - start) // 3 : stop]
        net = rises = np.float32(0)
        for n in range(len(whole)):
            net += whole[n]
        for n in range(len(late)):
            rises += late[n] + abs(late[n])
        if net == net:
            shapes[beat, 2], shapes[beat, 3] = rises / 2, net
    return shapes


def beat_seconds(bounds: Ints) -> Ints:
    return (bounds[1:] + CONFIRMATION) // FS_HZ


def beat_table(pulses: Pulses) -> Floats:
    """A row per episode, as `_see_beat` reads it."""
    episodes = pulses.episodes
    beats = episodes.features
    columns = (
        *(beats.max_mmhg, beats.mean_mmhg, beats.min_mmhg, beats.max_mmhg - beats.min_mmhg, beats.period_s),
        *(beats.rise_mmhg_per_s, beats.fall_mmhg_per_s, beats.longest_rise_s),
        *(episodes.ends_in_pulse, episodes.plausible, *beat_shapes(pulses.slope, episodes.bounds).T),
    )
    return np.clip(np.array(columns, np.float32).T, -1e4, 1e4, order="C")


@kernel
def _contrast(value: float, other: float) -> float:
    return (value - other) / (abs(value) + abs(other) + 1e-3)


@kernel
def _see_beat(beat: Floats, line: Any) -> None:
    """Hold the beat's features in the state, then move the references toward it."""
    pulse, period, plausible = beat[_PULSE] + 1.0, beat[PERIOD], beat[_PLAUSIBLE]
    own = (
        beat[_SYSTOLIC] * 1.0,
        beat[_BEAT_MEAN] * 1.0,
        beat[_DIASTOLIC] * 1.0,
        pulse,
        period * 1.0,
        abs(beat[UPSTROKE_SLOPE]) / pulse + 0.1,
    )
    if line.seen_s == 0:
        for k in range(6):
            line.last_beat[k] = line.recent[k] = line.usual[k] = own[k]
        line.peak_pulse_mmhg = pulse
    shape = (
        _contrast(pulse, 40.0),  # pulse_pressure
        _contrast(beat[_DIASTOLIC], 60.0),  # diastolic
        _contrast(period, 0.75),  # period
        beat[ENDS_IN_PULSE] - 1.0,  # is_pulse
        plausible - 1.0,  # plausible
        (beat[_BEAT_MEAN] - beat[_DIASTOLIC]) / pulse - 0.35,  # form_factor
        _contrast(own[UPSTROKE_SLOPE], 12.0),  # upstroke
        _contrast(-beat[_DOWNSTROKE_SLOPE] / pulse, 5.0),  # downstroke
        _contrast(beat[_LONGEST_RISE], 0.15),  # longest_rise
        squash(10 * (1.0 - beat[_LIKE_LAST])),  # like_last_beat
        squash(10 * (1.0 - beat[_LIKE_BEFORE_LAST])),  # like_beat_before
        squash(5 * beat[_LATE_RISE] / pulse),  # diastolic_rises
        squash(5 * beat[_NET_RISE] / line.recent[_PULSE]),  # foot_step
        _contrast(pulse, line.peak_pulse_mmhg),  # pulse_to_peak
    )
    for k in range(len(shape)):
        line.held[_FIRST_BEAT + k] = shape[k]
    for number, reference in enumerate((line.last_beat, line.recent, line.usual)):
        compared = line.held[_FIRST_COMPARED + len(own) * number :]
        per_mmhg = 4 / (reference[_PULSE] + 10)
        for k in range(3):  # the three pressures by their difference, and the rest by their contrast
            compared[k] = squash((own[k] - reference[k]) * per_mmhg)
            compared[3 + k] = squash(8 * _contrast(own[3 + k], reference[3 + k]))
    # An abnormal beat moves the usual values slowly, so that a lasting change becomes the usual in the end.
    weight = period * (1.0 if plausible else 0.15)
    line.seen_s = min(line.seen_s + weight, USUAL_S)
    usual, recent = weight / line.seen_s, max(period / RECENT_S, weight / line.seen_s)
    for k in range(6):
        line.last_beat[k] = own[k]
        line.recent[k] += recent * (own[k] - line.recent[k])
        line.usual[k] += usual * (own[k] - line.usual[k])
    line.peak_pulse_mmhg *= 1 - period / PEAK_S
    if plausible:
        line.peak_pulse_mmhg = max(line.peak_pulse_mmhg, min(line.recent[_PULSE], pulse))


@kernel
def advance_features(wave: Floats, beats: Floats, seconds: Ints, state: Floats, stop: int) -> Floats:
    """A row of `FEATURES` for each second from the state's position to sample `stop`."""
    line = state.view(STATE)[0]
    first, last = int(line.next) // FS_HZ, min(stop // FS_HZ, len(wave))
    table = np.empty((max(last - first, 0), _FEATURE_COUNT), np.float32)
    beat = 0
    for second in range(first, last):
        now, before, row = wave[second], wave[max(second - 1, 0)], table[second - first]
        new_beats = 0
        while beat < len(seconds) and seconds[beat] <= second:
            if seconds[beat] == second and not np.isnan(beats[beat, _BEAT_MEAN]):
                _see_beat(beats[beat], line)
                new_beats += 1
            beat += 1
        for k in range(_FIRST_BEAT, _FIRST_CONTOUR):
            row[k] = line.held[k]
        period_s = line.recent[PERIOD] if line.seen_s else 0.75
        see_contour(now[CONTOUR:], before[CONTOUR:], period_s, line.contour, row[_FIRST_CONTOUR:])
        before = before if before[VALID] > 0 else now
        highest, lowest = max(now[HIGHEST], before[HIGHEST]), min(now[LOWEST], before[LOWEST])
        span, path = highest - lowest + 1.0, now[PATH] + 1.0
        rough = (now[BENDS] + 0.1) / path
        if line.usual_path == 0:
            line.usual_path, line.usual_roughness = path, rough
        per_mmhg = 3 / (line.usual[_PULSE] + 10) if line.seen_s else 0.0
        values = (
            _contrast(now[MEAN], 85.0),  # mean
            _contrast(now[HIGHEST] - now[LOWEST], 40.0),  # range
            _contrast(span, 40.0),  # range_2s
            _contrast(path / span, 3.0),  # path_length
            _contrast(rough, 0.3),  # roughness
            now[SKEW] - 0.5,  # slope_skew
            _contrast(now[RISE] / span, 0.1),  # steepest_rise
            _contrast(now[FALL] / span, 0.05),  # steepest_fall
            now[FLAT] * 1.0,  # flat_share
            _contrast(now[TURNS], 12.0),  # turns
            squash((now[MEAN] - before[MEAN]) / 15),  # mean_step
            squash((now[HIGHEST] - line.usual[_SYSTOLIC]) * per_mmhg),  # max_to_systolic
            squash((now[LOWEST] - line.usual[_DIASTOLIC]) * per_mmhg),  # min_to_diastolic
            squash((now[MEAN] - line.usual[_BEAT_MEAN]) * per_mmhg),  # mean_to_usual
            _contrast(path, line.usual_path),  # path_to_usual
            _contrast(rough, line.usual_roughness),  # roughness_to_usual
            new_beats - 1.0,  # new_beats
            min(second - seconds[beat - 1], 3) / 2 if beat else 0.0,  # since_beat
        )
        for k in range(len(values)):
            row[k] = values[k] if now[VALID] > 0 else 0.0
        if new_beats and beats[beat - 1, _PLAUSIBLE]:
            line.usual_path += (path - line.usual_path) / line.seen_s if line.seen_s > 1 else 0.0
            line.usual_roughness += (rough - line.usual_roughness) / line.seen_s if line.seen_s > 1 else 0.0
    line.next = last * FS_HZ
    return table
