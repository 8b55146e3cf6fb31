"""The event of each second: the leads' rhythm, checked against the pulses (docs/heartbeats.md).

A second's event depends on no sample more than 5 s after its end.
"""

from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from workflow_lib.core.cache import Cache, cached
from workflow_lib.core.carried_state import RESUME_S, CarriedState, named_fields, new_state, padded
from workflow_lib.core.jit import kernel
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.papers.beats.windows import window_medians
from workflow_lib.robust.heart.beats import Heartbeats
from workflow_lib.robust.heart.channel_evidence import FLAT
from workflow_lib.robust.heart.event_names import (
    ASYSTOLE,
    FIBRILLATION,
    NO_EVENT,
    NO_PULSE,
    TACHYCARDIA,
    Events,
)
from workflow_lib.robust.heart.model import HeartModel, windows_of
from workflow_lib.robust.heart.rate import LOOKS_AHEAD_S
from workflow_lib.robust.heart.steady_pulses import sure_pulses
from workflow_lib.robust.heart.usual_pulse import PulseSigns, pulse_changes
from workflow_lib.robust.heart.windows import (
    FIBRILLATING,
    ORGANISED,
    RHYTHMS,
    STILL,
    TACHYCARDIC,
    LeadClassifier,
    in_window,
    pooled,
)

DECODER_LAG_S = 1  # the decoder's final verdict would come too late
# Asystole is Challenge 2015's 4 s without a beat. It goes on for as long as beats stay `AGONAL_S` apart.
ASYSTOLE_S, AGONAL_S = 4.0, 2.5
ONSET_S = 0.8  # from the last beat to the first second of a silence
_RUN_BEATS, _RUN_INTERVAL_S = 5, 0.6  # Challenge 2015: five beats at over 100 bpm
# The mean chance from which an arrhythmia is named, and down to which it goes on.
_BEGINS, _GOES_ON = 0.65, 0.3
# Fibrillation hidden by compressions or a shock is taken to go on for so long, unless a rhythm replaces it.
_HIDDEN_S = 30
_USUAL_SAMPLES = 3.0
# `usual_chance` is that of tachycardia, while there is a pulse and no event.
_STATE = named_fields("next", "event", "hidden_s", "has_beaten", "is_foreign", "usual_chance")


class _Signs(NamedTuple):
    """For each second. The chances are of `RHYTHMS`, as means over the seconds around."""

    over_3_s: Floats
    over_6_s: Floats
    still: Bools
    beating: Bools
    racing: Bools
    faster: Bools
    departs: Bools
    sampled_chance: Floats
    """Of tachycardia, in the seconds that are `PulseChanges.sampled`; else NaN."""
    beatless: Bools
    agonal: Bools
    pulseless: Bools
    drained: Bools
    quiet: Bools
    """Whether no lead shows beats, and one lies flat."""


def _around(values: Floats | Bools, before_s: int, after_s: int) -> Floats:
    """The mean over the seconds around each. Beyond the ends, the nearest second stands in."""
    longer = np.pad(values.astype(np.float32), [(0, 0)] * (values.ndim - 1) + [(before_s, after_s)], "edge")
    count = before_s + after_s + 1
    total = reduce(np.add, (longer[..., k : k + values.shape[-1]] for k in range(count)))
    return total / np.float32(count)


def ends_of_four_beats(beats_s: Floats, within_s: float) -> Floats:
    """The last of any four in a row that span less than this."""
    return beats_s[3:][beats_s[3:] - beats_s[:-3] < within_s]


def _silent(times_s: Floats, least_s: float, onset_s: float, known_s: Floats) -> Bools:
    """The seconds whose middle is in a gap between the times, once the gap is known to last `least_s`."""
    bounds_s, silent = np.r_[0, times_s, len(known_s)], np.zeros(len(known_s), bool)
    for gap in np.flatnonzero(np.diff(bounds_s) >= least_s):
        first, stop = np.ceil([bounds_s[gap] + onset_s - 0.5, bounds_s[gap + 1] - 0.5]).astype(int)
        silent[first:stop] = known_s[first:stop] >= bounds_s[gap] + least_s
    return silent


def _pulse_of(traces: Sequence[Trace], beats_s: Floats, seconds: int) -> Floats:
    """Up to 2 s after each second's start: the median interval, and the first line's swing and mean."""
    interval_s = window_medians(
        beats_s * FS_HZ, np.diff(beats_s).astype(np.float32), seconds, 3 * FS_HZ, 2 * FS_HZ
    )
    lines = [trace.samples for trace in traces if trace.kind == "abp"]
    rows = lines[0][::5].reshape(seconds, -1).T.copy() if lines else np.full((1, seconds), np.nan)
    swings = np.ptp(rows, axis=0) + 1
    return np.array(
        [
            interval_s,
            np.maximum(swings, np.append(swings[1:], swings[-1:])),
            _around(reduce(np.add, rows) / len(rows), 0, 1),
        ],
        np.float32,
    )


@kernel
def _name(signs: _Signs, state: Floats, stop: int) -> Ints:
    memory = state.view(_STATE)[0]
    first, code = int(memory.next) // FS_HZ, int(memory.event)
    codes = np.zeros(max(stop // FS_HZ - first, 0), np.int8)
    for now in range(first, first + len(codes)):
        brief, longer, pulseless = signs.over_3_s[:, now], signs.over_6_s[:, now], signs.pulseless[now]
        fibrillates = (
            pulseless
            and longer[FIBRILLATING] + longer[TACHYCARDIC] > _BEGINS
            and longer[FIBRILLATING] > _GOES_ON
        )
        # Once the line has drained and the beats are gone, little is needed to tell fibrillation from a
        # standstill.
        fibrillates |= signs.drained[now] and signs.agonal[now] and longer[FIBRILLATING] > _GOES_ON / 3
        memory.hidden_s = 0 if fibrillates else memory.hidden_s + 1
        memory.has_beaten = max(memory.has_beaten, signs.beating[now])
        is_replaced = brief[ORGANISED] + brief[STILL] > 0.5 or longer[TACHYCARDIC] > _BEGINS
        begins = (brief[TACHYCARDIC] > _BEGINS or longer[TACHYCARDIC] > 0.5) and (
            signs.racing[now] or not signs.beating[now]
        )
        # A rhythm that ejects, and is no faster than it has been, is the patient's own, as a newborn's is.
        # If it looked the same while it ejected, a lost pulse is as likely the sensor's fault.
        begins &= signs.faster[now] or (pulseless and memory.usual_chance < _GOES_ON)
        if code == NO_EVENT and not np.isnan(signs.sampled_chance[now]):
            memory.usual_chance += (signs.sampled_chance[now] - memory.usual_chance) / _USUAL_SAMPLES
        runs = begins or (code == TACHYCARDIA and brief[TACHYCARDIC] + brief[FIBRILLATING] > _GOES_ON)
        departs = signs.departs[now] or code == ASYSTOLE
        least_still = _GOES_ON if memory.is_foreign else _BEGINS
        is_still = longer[STILL] > least_still and signs.quiet[now] and memory.has_beaten > 0
        memory.is_foreign = is_still and (departs or memory.is_foreign > 0)
        stops = pulseless and signs.beatless[now] and signs.still[now] and memory.has_beaten > 0
        stays_still = (
            code == ASYSTOLE
            and signs.agonal[now]
            and (signs.drained[now] or longer[STILL] + longer[ORGANISED] > _GOES_ON)
        )
        if fibrillates or (
            code == FIBRILLATION and pulseless and memory.hidden_s < _HIDDEN_S and not is_replaced
        ):
            code = FIBRILLATION
        elif runs and (pulseless or signs.racing[now]):
            code = TACHYCARDIA
        elif stops or stays_still or memory.is_foreign:
            code = ASYSTOLE
        else:
            code = NO_PULSE if signs.drained[now] else NO_EVENT
        codes[now - first] = code
    memory.next, memory.event = stop, code
    return codes


def lead_classifiers(
    traces: Sequence[Trace],
    heartbeats: Heartbeats,
    seam: CarriedState,
    model: HeartModel | None,
    cache: Cache | None = None,
) -> list[LeadClassifier]:
    """One for each lead. None classifies a second before it is asked for it."""
    leads = [trace for trace in traces if trace.kind == "ecg"]
    pairs = zip(leads, (each.witness for each in heartbeats.channels), strict=False)
    return [
        cached(cache, LeadClassifier, pair, partial(LeadClassifier, *pair, windows_of(model), seam))
        for pair in pairs
    ]


def name_events(
    traces: Sequence[Trace],
    heartbeats: Heartbeats,
    classifiers: Sequence[LeadClassifier],
    drained: Bools,
    seam: CarriedState,
) -> Events:
    """`heartbeats` and `classifiers` are those of the same traces. `drained` is `Events.drained`."""
    seconds, leads = len(traces[0].samples) // FS_HZ, [trace for trace in traces if trace.kind == "ecg"]
    all_evidence = [each.witness for each in heartbeats.channels]
    pulsatile, decoded = all_evidence[len(leads) :], heartbeats.decoded
    known_s = heartbeats.horizons[LOOKS_AHEAD_S - DECODER_LAG_S :][:seconds] / FS_HZ
    pulses_s = np.sort(np.concatenate([np.empty(0), *map(sure_pulses, pulsatile)])) / FS_HZ
    pulseless = drained | _silent(pulses_s, ASYSTOLE_S - 1, 0.0, known_s)
    likely = decoded.chosen[:, DECODER_LAG_S] & (decoded.confidence > 0.5) & (heartbeats.moments.at >= 0)
    times_s = heartbeats.moments.at[likely] / FS_HZ
    # What stirs a pleth while the line is drained is no heartbeat.
    by_lead = np.any(heartbeats.moments.candidates[:, : len(leads)] >= 0, axis=1)[likely]
    beats_s = times_s[by_lead | ~drained[np.clip(times_s - 1, 0, seconds - 1).astype(int)]]
    counts = in_window(beats_s, seconds)
    # The decoder may miss one beat of a run, so four that are fast enough will do.
    fast_ends_s = ends_of_four_beats(beats_s, 3 * _RUN_INTERVAL_S)
    racing = _around((counts >= _RUN_BEATS) & (in_window(fast_ends_s, seconds) > 0), 1, 0) > 0
    agonal = _silent(beats_s, AGONAL_S, 0.0, known_s)
    lead_beats_s = (
        np.sort(
            np.concatenate(
                [np.empty(0), *(each.at[each.log_odds > 0] for each in all_evidence[: len(leads)])]
            )
        )
        / FS_HZ
    )
    in_leads = in_window(lead_beats_s, seconds) > 0
    is_flat = np.any(
        [np.zeros(seconds, bool), *(each.states == FLAT for each in all_evidence[: len(leads)])], axis=0
    )
    quiet = (_around(is_flat, 2, 2) > 0) & ~in_leads
    uneventful = Events(np.full(seconds, NO_EVENT, np.int8), drained)
    if seam.is_whole and not (pulseless | racing | agonal | quiet).any():
        return uneventful
    most_beats = np.maximum(counts, np.r_[counts[:1], counts[:-1]]).astype(np.float32)
    changes = pulse_changes(
        PulseSigns(_pulse_of(traces, beats_s, seconds), most_beats, in_leads, racing, pulseless), seam.of("")
    )
    # In no other second can the leads' rhythm decide anything.
    wanted = _around(changes.suspect | agonal | quiet, 3, 3) > 0
    if seam.is_whole and not wanted.any():
        return uneventful
    wanted |= changes.sampled & racing
    if seam.of("").has("events"):  # the chunk before has named those seconds
        wanted[: RESUME_S["events"] - 3] = False
    rhythms = [classifier.chances(wanted) for classifier in classifiers]
    chances = pooled(np.array(rhythms, np.float32).reshape(len(leads), len(RHYTHMS), seconds))
    signs = _Signs(
        quiet=quiet,
        over_3_s=_around(chances, 1, 1),
        over_6_s=_around(chances, 2, 3),
        # A flat lead may be unplugged, unless the line has drained too.
        still=(_around(chances[STILL] > 0.5, 0, 2) > 0) | (drained & (_around(is_flat, 0, 2) > 0)),
        beating=in_window(times_s[decoded.confidence[likely] > 0.9], seconds) >= 2,
        racing=racing,
        faster=changes.faster,
        departs=changes.departs,
        sampled_chance=np.where(changes.sampled, chances[TACHYCARDIC] * racing, np.float32(np.nan)),
        beatless=_silent(beats_s, ASYSTOLE_S, ONSET_S, known_s),
        agonal=agonal,
        pulseless=pulseless,
        drained=drained,
    )

    def advance(state: Floats, stop: int) -> Ints:
        return _name(signs, state, stop)

    found = seam.of("").resume("events", new_state(_STATE), advance, seconds * FS_HZ)
    return Events(padded(found, seconds).astype(np.int8), drained)
