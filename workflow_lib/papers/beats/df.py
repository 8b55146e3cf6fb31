"""QRS detection by digital filtering (DF; Hamilton and Tompkins 1986, Hamilton 2002)."""

import numpy as np

from workflow_lib.beats.filters import fir, to_samples, triangle
from workflow_lib.beats.maxima import local_maxima
from workflow_lib.beats.settings import DfSettings
from workflow_lib.beats.threshold import _OPENING
from workflow_lib.core import _arrays as arrays
from workflow_lib.core._carried_state import DETECTORS_S, ONE_PIECE, CarriedState
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Floats, Ints

HIGH_PASS, ENVELOPE = to_samples(0.125), to_samples(0.08)
PER_10_MS = 0.01 * FS_HZ
SLOPES_BEFORE, SLOPES_AFTER, SLOPES_APART = to_samples(0.1), to_samples(0.12), to_samples(0.15)
SLOPE_RATIO = 8
T_WAVE = to_samples(0.36)
SEARCH_BACK_RR = 1.5
# A causal search back gives a beat only if it is found this soon after the last window that ends just behind
# it.
_FOUND_WITHIN, _MATCHED_WITHIN = to_samples(0.4), to_samples(0.2)
MEMORY = 8  # beats averaged, and seconds learnt from

# The state: sample numbers first, then the three histories of MEMORY values each.
_NEXT, _LAST_QRS, _LAST_EVENT, _SPARE, _SPARE_HEIGHT, _LAST_SLOPE, _LEARNT = range(7)
_QRS, _NOISE, _RR, _STATE_SIZE = (7 + k * MEMORY for k in range(4))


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
def _push(state: Floats, history: int, value: float) -> None:
    for k in range(history, history + MEMORY - 1):
        state[k] = state[k + 1]
    state[history + MEMORY - 1] = value


@kernel
def _mean(state: Floats, history: int) -> float:
    total = 0.0
    for k in range(history, history + MEMORY):
        total += state[k]
    return total / MEMORY


@kernel
def _learn(envelope: Floats, peaks: Ints, start: int, state: Floats) -> None:
    """Take the largest peak of each of the eight seconds from `start` as a QRS height."""
    heights = arrays.zeros(MEMORY)
    for peak in peaks[arrays.searchsorted(peaks, start) : arrays.searchsorted(peaks, start + MEMORY * FS_HZ)]:
        second = (peak - start) // FS_HZ
        heights[second] = max(heights[second], envelope[peak])
    seconds, total = 0, 0.0
    for height in heights:
        seconds, total = seconds + (height != 0), total + height
    for k in range(MEMORY):
        state[_QRS + k] = heights[k] if heights[k] > 0 else total / max(seconds, 1)
        state[_NOISE + k], state[_RR + k] = 0.0, FS_HZ
    state[_LEARNT], state[_SPARE_HEIGHT] = seconds > 0, 0.0


@kernel
def _accept(state: Floats, peak: int, height: float, slope: float) -> None:
    _push(state, _QRS, height)
    if peak - state[_LAST_QRS] < MEMORY * FS_HZ:
        _push(state, _RR, peak - state[_LAST_QRS])
    state[_LAST_QRS] = state[_LAST_EVENT] = peak
    state[_LAST_SLOPE], state[_SPARE_HEIGHT] = slope, 0.0


@kernel
def _threshold(state: Floats, share: float) -> float:
    noise = _mean(state, _NOISE)
    return noise + share * (_mean(state, _QRS) - noise)


@kernel
def _classify(
    ecg: Floats, envelope: Floats, peaks: Ints, share: float, causal: bool, state: Floats, stop: int
) -> Ints:
    first, last = arrays.searchsorted(peaks, int(state[_NEXT])), arrays.searchsorted(peaks, stop)
    beats = arrays.empty(last - first + 1, np.int64)
    count = 0
    for index in range(first, last + 1):
        now = peaks[index] if index < last else stop
        due = state[_LAST_QRS] + SEARCH_BACK_RR * _mean(state, _RR)
        if now > due and state[_SPARE_HEIGHT] > _threshold(state, share) / 2:
            beats[count] = spare = int(state[_SPARE])
            window_end = -((_MATCHED_WITHIN - spare) // FS_HZ) * FS_HZ
            count += not causal or max(due, peaks[index - 1]) <= window_end + _FOUND_WITHIN
            _accept(state, spare, state[_SPARE_HEIGHT], _steepest_slope(ecg, spare))
        while state[_LEARNT] and now - state[_LAST_EVENT] > MEMORY * FS_HZ:
            _learn(envelope, peaks, int(state[_LAST_EVENT]) + 1, state)
            state[_LAST_EVENT] += MEMORY * FS_HZ
        if index == last:
            break
        if not state[_LEARNT]:  # at the start, and after a stretch without any peak
            _learn(envelope, peaks[: index + 1] if causal and now > _OPENING else peaks, now, state)
            state[_LAST_EVENT] = now
        height, slope = envelope[now], _steepest_slope(ecg, now)
        if slope == 0:
            continue
        early = now - state[_LAST_QRS] < T_WAVE
        if height > _threshold(state, share) and not (early and slope < state[_LAST_SLOPE] / 2):
            beats[count] = now
            count += 1
            _accept(state, now, height, slope)
        else:
            _push(state, _NOISE, height)
            if not early and height > state[_SPARE_HEIGHT]:
                state[_SPARE], state[_SPARE_HEIGHT] = now, height
    state[_NEXT] = stop
    return beats[:count]


def detect_df(
    ecg_mv: Floats, settings: DfSettings = DfSettings(), seam: CarriedState = ONE_PIECE, causal: bool = False
) -> Ints:
    """Sample numbers of the QRS complexes (the envelope's peaks) in a 125 Hz lead; NaN marks a gap."""
    ecg_mv = np.ascontiguousarray(ecg_mv, np.float32)
    envelope = qrs_envelope(ecg_mv)
    peaks = envelope_peaks(envelope, float(settings.min_peak_mv), to_samples(settings.refractory_s))
    fresh = np.zeros(_STATE_SIZE)
    fresh[_LAST_QRS] = -np.inf

    def advance(state: Floats, stop: int) -> Ints:
        return _classify(ecg_mv, envelope, peaks, float(settings.threshold), causal, state, stop)

    return seam.run("df", DETECTORS_S, fresh, _SPARE + 1, advance, len(ecg_mv))
