"""QRS detection by digital filtering (DF; Hamilton and Tompkins 1986, Hamilton 2002)."""

import math
from typing import Any

import numpy as np

from workflow_lib.core.carried_state import ONE_PIECE, CarriedState, named_fields, new_state
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints
from workflow_lib.papers.beats.filters import fir, to_samples, triangle
from workflow_lib.papers.beats.maxima import local_maxima
from workflow_lib.papers.beats.settings import DfSettings
from workflow_lib.papers.beats.threshold import OPENING

HIGH_PASS, ENVELOPE = to_samples(0.125), to_samples(0.08)
PER_10_MS = 0.01 * FS_HZ
SLOPES_BEFORE, SLOPES_AFTER, SLOPES_APART = to_samples(0.1), to_samples(0.12), to_samples(0.15)
SLOPE_RATIO = 8
T_WAVE = to_samples(0.36)
SEARCH_BACK_RR = 1.5
# A search back finds a beat late. With `causal` it may not change a second whose row is already out: the beat
# is given only if it is found within the first of these after the end of its second. A beat that lies within
# the other of its second's start counts for the second before, where LT's mark of it may lie.
_FOUND_WITHIN, _MATCHED_WITHIN = to_samples(0.4), to_samples(0.2)
MEMORY = 8  # beats averaged, and seconds learnt from

# The spare is the highest peak since the last QRS that was taken for noise: a search back may accept it.
_POSITIONS = ("next", "last_qrs", "last_event", "spare")
_STATE = named_fields(
    *_POSITIONS,
    "spare_height",
    "last_slope",
    "has_learnt",
    ("qrs_heights", MEMORY),
    ("noise_heights", MEMORY),
    ("intervals", MEMORY),
)


@kernel
def _rectify(signal: Floats) -> None:
    for n in range(len(signal)):
        size = abs(signal[n])
        signal[n] = size if size > 0 else np.float32(0)  # 0 in a gap


def qrs_envelope(ecg_mv: Floats) -> Floats:
    """Band-pass, slope per 10 ms, absolute value and an 80 ms average; centred."""
    high_pass = np.full(HIGH_PASS, -1 / HIGH_PASS)
    high_pass[HIGH_PASS // 2] += 1
    taps = np.convolve(np.convolve(triangle(3), high_pass), [PER_10_MS, -PER_10_MS])
    slope = fir(ecg_mv, taps, len(taps) // 2)
    _rectify(slope)
    return fir(slope, np.full(ENVELOPE, 1 / ENVELOPE), ENVELOPE // 2)


@kernel
def envelope_peaks(envelope: Floats, min_height: float, refractory: int) -> Ints:
    """Local maxima, less those that a larger one displaces within `refractory` samples."""
    least = np.float32(min_height)
    least = least if least >= min_height else np.nextafter(least, np.float32(np.inf))
    peaks, count = local_maxima(envelope, 1, len(envelope) - 1, least), 0
    for peak in peaks:
        if count == 0 or peak - peaks[count - 1] >= refractory:
            peaks[count] = peak
            count += 1
        elif envelope[peak] > envelope[peaks[count - 1]]:
            peaks[count - 1] = peak
    return peaks[:count].astype(np.int64)


@kernel
def _steepest_slope(ecg: Floats, peak: int) -> float:
    """The steepest slope near a peak; 0 for a baseline shift, which goes one way only."""
    rise = fall = 0.0
    rise_at = fall_at = peak
    for n in range(max(peak - SLOPES_BEFORE, 1), min(peak + SLOPES_AFTER + 1, len(ecg))):
        step = ecg[np.uint64(n)] - ecg[np.uint64(n - 1)]
        if step > rise:
            rise, rise_at = step, n
        if -step > fall:
            fall, fall_at = -step, n
    balanced = rise < SLOPE_RATIO * fall and fall < SLOPE_RATIO * rise
    return max(rise, fall) if balanced and abs(rise_at - fall_at) < SLOPES_APART else 0.0


@kernel
def _push(history: Floats, value: float) -> None:
    for k in range(MEMORY - 1):
        history[k] = history[k + 1]
    history[MEMORY - 1] = value


@kernel
def _mean(history: Floats) -> float:
    total = 0.0
    for k in range(MEMORY):
        total += history[k]
    return total / MEMORY


@kernel
def _learn(envelope: Floats, peaks: Ints, start: int, detector: Any) -> None:
    """Take the largest peak of each of the eight seconds from `start` as a QRS height."""
    heights = np.zeros(MEMORY)
    for peak in peaks[np.searchsorted(peaks, start) : np.searchsorted(peaks, start + MEMORY * FS_HZ)]:
        second = (peak - start) // FS_HZ
        heights[second] = max(heights[second], envelope[peak])
    seconds, total = 0, 0.0
    for height in heights:
        if height != 0:
            seconds, total = seconds + 1, total + height
    for k in range(MEMORY):
        detector.qrs_heights[k] = heights[k] if heights[k] > 0 else total / max(seconds, 1)
        detector.noise_heights[k], detector.intervals[k] = 0.0, FS_HZ
    detector.has_learnt, detector.spare_height = seconds > 0, 0.0


@kernel
def _accept(detector: Any, peak: int, height: float, slope: float) -> None:
    _push(detector.qrs_heights, height)
    if peak - detector.last_qrs < MEMORY * FS_HZ:
        _push(detector.intervals, peak - detector.last_qrs)
    detector.last_qrs = detector.last_event = peak
    detector.last_slope, detector.spare_height = slope, 0.0


@kernel
def _threshold(detector: Any, share: float) -> float:
    noise = _mean(detector.noise_heights)
    return noise + share * (_mean(detector.qrs_heights) - noise)


@kernel
def _is_found_in_time(beat: int, found_at: float) -> bool:
    second_end = math.ceil((beat - _MATCHED_WITHIN) / FS_HZ) * FS_HZ
    return found_at <= second_end + _FOUND_WITHIN


@kernel
def _classify(
    ecg: Floats, envelope: Floats, peaks: Ints, share: float, causal: bool, state: Floats, stop: int
) -> Ints:
    """Each peak is a QRS or noise, and an overdue beat is sought again at half the threshold."""
    detector = state.view(_STATE)[0]
    first, last = np.searchsorted(peaks, int(detector.next)), np.searchsorted(peaks, stop)
    beats = np.empty(last - first + 1, np.int64)
    count = 0
    for index in range(first, last + 1):  # one more turn, to search back from `stop`
        now = peaks[index] if index < last else stop
        due = detector.last_qrs + SEARCH_BACK_RR * _mean(detector.intervals)
        if now > due and detector.spare_height > _threshold(detector, share) / 2:
            spare = int(detector.spare)
            if not causal or _is_found_in_time(spare, max(due, peaks[index - 1])):
                beats[count] = spare
                count += 1
            _accept(detector, spare, detector.spare_height, _steepest_slope(ecg, spare))
        while detector.has_learnt and now - detector.last_event > MEMORY * FS_HZ:
            _learn(envelope, peaks, int(detector.last_event) + 1, detector)
            detector.last_event += MEMORY * FS_HZ
        if index == last:
            break
        if not detector.has_learnt:  # at the start, and after a stretch without any peak
            _learn(envelope, peaks[: index + 1] if causal and now > OPENING else peaks, now, detector)
            detector.last_event = now
        height, slope = envelope[now], _steepest_slope(ecg, now)
        if slope == 0:
            continue
        is_early = now - detector.last_qrs < T_WAVE
        is_t_wave = is_early and slope < detector.last_slope / 2
        if height > _threshold(detector, share) and not is_t_wave:
            beats[count] = now
            count += 1
            _accept(detector, now, height, slope)
        else:
            _push(detector.noise_heights, height)
            if not is_early and height > detector.spare_height:
                detector.spare, detector.spare_height = now, height
    detector.next = stop
    return beats[:count]


def detect_df(
    ecg_mv: Floats, settings: DfSettings = DfSettings(), seam: CarriedState = ONE_PIECE, causal: bool = False
) -> Ints:
    """Sample numbers of the QRS complexes (the envelope's peaks) in a 125 Hz lead; NaN marks a gap."""
    ecg_mv = np.ascontiguousarray(ecg_mv, np.float32)
    envelope = qrs_envelope(ecg_mv)
    peaks = envelope_peaks(envelope, float(settings.min_peak_mv), to_samples(settings.refractory_s))

    def advance(state: Floats, stop: int) -> Ints:
        return _classify(ecg_mv, envelope, peaks, float(settings.threshold), causal, state, stop)

    return seam.resume("df", new_state(_STATE, last_qrs=-np.inf), advance, len(ecg_mv), _POSITIONS)
