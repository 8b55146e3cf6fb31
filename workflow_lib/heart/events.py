"""The event of each second: what independent sensors agree on is the patient's (docs/alarms.md).

A second's event depends on no sample more than 5 s after its end.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workflow_lib.core import _arrays as arrays
from workflow_lib.core.jit import kernel
from workflow_lib.core.seam import ONE_PIECE, Seam, _named
from workflow_lib.core.signals import FS_HZ, Bools, Floats, Ints, Trace
from workflow_lib.heart.beats import Heartbeats
from workflow_lib.heart.drain import drained_seconds
from workflow_lib.heart.event_names import ASYSTOLE, FIBRILLATION, NO_EVENT, NO_PULSE, TACHYCARDIA, Events
from workflow_lib.heart.oscillation import Oscillation, measure_oscillation
from workflow_lib.heart.peaks import TICK
from workflow_lib.heart.rate import LOOKS_AHEAD_S
from workflow_lib.heart.ventricular import (
    RUN_BEATS,
    RUN_BPM,
    Rhythm,
    could_run,
    in_any_lead,
    in_windows,
    read_rhythm,
)
from workflow_lib.heart.witness import CLEAR, Witness, clarity_before, padded

RESUME_S = 100
DECODER_LAG_S = 1  # its final word would come too late
# Asystole is Challenge 2015's 4 s without a beat. It goes on for as long as beats stay `AGONAL_S` apart.
ASYSTOLE_S, AGONAL_S = 4.0, 2.5
ONSET_S = 0.8  # from the last beat to the first second of a silence
SURE_LOG_ODDS, STEADY_S = 2.0, 2.0
# Below the first height a lead is unplugged, and below the second it is still.
DEAD_MV, STILL_MV = 0.002, 0.12
# A lead that lies still so far from its baseline of the last seconds has saturated its amplifier.
RAIL_MV, BASELINE_S = 0.5, 21
# An undisturbed pulse has this share of its usual upstroke, and keeps its interval to within this share.
FULL_SHARE, CALM_SHARE = 0.7, 0.06
BESIDE_S = 0.3
SWINGING_WINDOWS = 3  # they span the 4 s of Challenge 2015's fibrillation
_STATE = _named("next", "event")


class Signs(NamedTuple):
    """For each second."""

    beatless: Bools
    agonal: Bools
    pulseless: Bools
    drained: Bools
    still: Bools
    """The leads show no electrical activity."""
    attached: Bools
    fibrillating: Bools
    wavering: Bools
    """Too loosely like fibrillation to begin one, but enough for it to go on."""
    organised_fast: Bools
    beating: Bools
    """Wide or paced complexes, or usual ones under a tremor, fill the baseline as fibrillation does."""
    run: Bools


def sure_pulses(witness: Witness) -> Floats:
    """In samples."""
    return witness.at[witness.log_odds > SURE_LOG_ODDS]


def _three_in_a_row(at: Floats) -> Floats:
    return at[in_windows(np.diff(at, prepend=-np.inf) < STEADY_S * FS_HZ, 2) == 2]


def _steady_pulses(witness: Witness) -> Floats:
    """Motion gives a few sure pulses too, but seldom three in a row in a clear channel."""
    return _three_in_a_row(witness.at[(witness.log_odds > SURE_LOG_ODDS) & (clarity_before(witness) > CLEAR)])


def _quiet(heartbeats: Heartbeats, height_mv: Floats) -> Bools:
    """Leads by seconds. A lead of low voltage is not quiet while its complexes go on.

    Its own word counts here, since a flat line can talk the decoder out of small or paced complexes.
    """
    quiet = height_mv < STILL_MV
    for own, (witness, *_) in zip(quiet, heartbeats.channels, strict=False):
        if own.any():
            seconds = _three_in_a_row(witness.at[witness.log_odds > 0]).astype(int) // FS_HZ
            own &= in_windows(np.bincount(seconds, minlength=len(own))[: len(own)] > 0, int(STEADY_S)) == 0
    return quiet


def _silent(times_s: Floats, least_s: float, onset_s: float, known_s: Floats) -> Bools:
    """The seconds whose middle is in a gap between the times, once the gap is known to last `least_s`."""
    bounds_s, silent = np.r_[0, times_s, len(known_s)], np.zeros(len(known_s), bool)
    for gap in np.flatnonzero(np.diff(bounds_s) >= least_s):
        first, stop = np.ceil([bounds_s[gap] + onset_s - 0.5, bounds_s[gap + 1] - 0.5]).astype(int)
        silent[first:stop] = known_s[first:stop] >= bounds_s[gap] + least_s
    return silent


def _drained(traces: Sequence[Trace], pulsatile: Sequence[Witness], seconds: int, seam: Seam) -> Bools:
    drained = np.zeros(seconds, bool)
    for line in (trace for trace in traces if trace.kind == "abp"):
        own = next(each for each in pulsatile if each.name == line.name)
        others = np.concatenate(
            [np.empty(0), *(_steady_pulses(each) for each in pulsatile if each is not own)]
        )
        drained |= drained_seconds(line, own, others, seam)
    return drained


def oscillations(leads: Sequence[Trace], rhythm: Rhythm, seconds: int) -> Oscillation:
    """Leads by seconds. Those in which a lead shows an ordinary beat need no look."""
    wanted, times_s = np.ones(seconds + 1, bool), rhythm.times_s[rhythm.ordinary.any(axis=0)]
    wanted[np.minimum(np.r_[times_s, times_s + 0.5], seconds).astype(int)] = False
    table = np.array([measure_oscillation(lead.samples, wanted[:-1]) for lead in leads], np.float32)
    return Oscillation(*table.reshape(len(leads), len(Oscillation._fields), seconds).swapaxes(0, 1))


def _saturated(leads: Sequence[Trace], quiet: Bools) -> Bools:
    """Leads by seconds, of the `quiet` ones."""
    saturated = np.zeros_like(quiet)
    for lead, wanted, found in zip(leads, quiet, saturated, strict=True):
        if wanted.any():
            level_mv = lead.samples[FS_HZ // 2 :: FS_HZ][: len(wanted)]
            before_mv = sliding_window_view(np.r_[np.full(BASELINE_S, np.nan), level_mv[:-1]], BASELINE_S)
            found[wanted] = np.abs(level_mv[wanted] - np.median(before_mv[wanted], axis=1)) > RAIL_MV
    return saturated


def _or_soon(flags: Bools, ahead_s: int) -> Bools:
    return in_windows(flags[::-1], ahead_s + 1)[::-1] > 0


def _to_the_end(flags: Bools) -> Bools:
    """No window fits the last second of a record, so it keeps what went before."""
    return np.r_[flags[:-1], flags[-2]] if len(flags) > 1 else flags


def _undenied(ends: Ints, heartbeats: Heartbeats, rhythm: Rhythm) -> Ints:
    """Without the runs through which a full, even and slow pulse goes on: they are the electrodes'."""
    firsts_s, lasts_s = rhythm.times_s[ends + 1 - RUN_BEATS], rhythm.times_s[ends]
    denied = np.zeros(len(ends), bool)
    for witness, shifted, *_ in heartbeats.channels if len(ends) else ():
        if witness.kind == "ecg":
            continue
        size = witness.activity[np.minimum(witness.at.astype(np.int64) // TICK, len(witness.activity) - 1)]
        times_s = shifted[(witness.log_odds > SURE_LOG_ODDS) & (size > FULL_SHARE)] / FS_HZ
        intervals_s = np.diff(times_s, prepend=np.nan)
        calm = np.abs(np.diff(intervals_s, prepend=np.nan)) < CALM_SHARE * intervals_s
        calm_s = times_s[calm & (intervals_s > 60 / RUN_BPM)]
        denied |= (
            np.searchsorted(calm_s, lasts_s + BESIDE_S) - np.searchsorted(calm_s, firsts_s + BESIDE_S) >= 2
        )
    return ends[~denied]


def _run_seconds(ends: Ints, heartbeats: Heartbeats, rhythm: Rhythm, seconds: int) -> Bools:
    """The seconds of the runs that these beats end, as far back as their last beat is known in time."""
    known_s = heartbeats.decoded.seen_s[rhythm.moments[ends]] + DECODER_LAG_S
    stops = rhythm.times_s[ends].astype(int) + 1
    firsts = np.clip(known_s - LOOKS_AHEAD_S, rhythm.times_s[ends + 1 - RUN_BEATS].astype(int), stops)
    begun, over = (np.bincount(each, minlength=seconds)[:seconds] for each in (firsts, stops))
    return np.cumsum(begun - over) > 0


def _known_s(heartbeats: Heartbeats, seconds: int) -> Floats:
    return heartbeats.horizons[LOOKS_AHEAD_S - DECODER_LAG_S :][:seconds] / FS_HZ


def _drained_and_pulseless(
    traces: Sequence[Trace], heartbeats: Heartbeats, seam: Seam
) -> tuple[Bools, Bools]:
    seconds = len(traces[0].samples) // FS_HZ
    pulsatile = [each.witness for each in heartbeats.channels if each.witness.kind != "ecg"]
    pulses_s = np.sort(np.concatenate([np.empty(0), *map(sure_pulses, pulsatile)])) / FS_HZ
    drained = _drained(traces, pulsatile, seconds, seam)
    return drained, drained | _silent(pulses_s, ASYSTOLE_S - 1, 0.0, _known_s(heartbeats, seconds))


def _find_signs(
    leads: Sequence[Trace], heartbeats: Heartbeats, drained: Bools, pulseless: Bools, seam: Seam
) -> Signs:
    seconds = len(drained)
    rhythm, known_s = read_rhythm(heartbeats, leads, DECODER_LAG_S, seam), _known_s(heartbeats, seconds)
    # What stirs a pleth while the line is drained is no heartbeat.
    by_lead = np.isfinite(rhythm.log_odds).any(axis=0)
    beats_s = rhythm.times_s[by_lead | ~drained[np.clip(rhythm.times_s - 1, 0, seconds - 1).astype(int)]]
    waves = oscillations(leads, rhythm, seconds)
    stirs, live = waves.height_mv >= STILL_MV, in_any_lead(waves.height_mv > DEAD_MV)
    unplugged = ~live & in_any_lead(waves.height_mv <= DEAD_MV)
    quiet = _quiet(heartbeats, waves.height_mv)
    believable = in_any_lead(quiet & (waves.height_mv > DEAD_MV) & ~_saturated(leads, quiet))
    still = np.where(drained, in_any_lead(quiet), believable & ~in_any_lead(stirs))
    swinging = in_any_lead(waves.swinging) & ~in_any_lead(stirs & ~waves.wavering)
    organised = rhythm.organised_ends()
    fast = rhythm.run_intervals_s(RUN_BEATS)[organised] < 60 / RUN_BPM
    marching = _run_seconds(rhythm.marching_ends(SURE_LOG_ODDS), heartbeats, rhythm, seconds)
    return Signs(
        beatless=_silent(beats_s, ASYSTOLE_S, ONSET_S, known_s),
        agonal=_silent(beats_s, AGONAL_S, 0.0, known_s),
        pulseless=pulseless,
        drained=drained,
        still=_or_soon(still, 2) & (drained | ~(_or_soon(~live, 2) | (in_windows(unplugged, 2) > 0))),
        attached=drained | _to_the_end(_or_soon(live, 2)),
        fibrillating=_or_soon(
            in_windows(swinging, SWINGING_WINDOWS) == SWINGING_WINDOWS, SWINGING_WINDOWS - 1
        ),
        wavering=_to_the_end(_or_soon(in_any_lead(waves.wavering), 1)),
        organised_fast=_run_seconds(organised[fast], heartbeats, rhythm, seconds),
        beating=_run_seconds(organised[~fast], heartbeats, rhythm, seconds) | (marching & ~drained),
        run=_run_seconds(_undenied(rhythm.run_ends(), heartbeats, rhythm), heartbeats, rhythm, seconds),
    )


@kernel
def _name(signs: Signs, state: Floats, stop: int) -> Ints:
    memory = state.view(_STATE)[0]
    first, code = int(memory.next) // FS_HZ, int(memory.event)
    codes = arrays.zeros(max(stop // FS_HZ - first, 0), np.int8)
    for now in range(first, first + len(codes)):
        pulseless, drained = signs.pulseless[now], signs.drained[now]
        stops = signs.beatless[now] and pulseless and signs.still[now]
        goes_on = signs.wavering[now] or (drained and signs.agonal[now] and not signs.still[now])
        swings = signs.fibrillating[now] or (code == FIBRILLATION and goes_on)
        if pulseless and swings and not signs.beating[now]:
            code = TACHYCARDIA if signs.organised_fast[now] else FIBRILLATION
        elif signs.run[now]:
            code = TACHYCARDIA
        elif stops or (code == ASYSTOLE and signs.agonal[now] and signs.attached[now]):
            code = ASYSTOLE
        elif drained:
            code = NO_PULSE
        else:
            code = NO_EVENT
        codes[now - first] = code
    memory.next, memory.event = stop, code
    return codes


def find_events(traces: Sequence[Trace], heartbeats: Heartbeats, seam: Seam = ONE_PIECE) -> Events:
    """`heartbeats` are those of the same traces."""
    drained, pulseless = _drained_and_pulseless(traces, heartbeats, seam)
    # Every event begins with a lost pulse or a run. Without either, the leads need no look.
    if seam.is_whole and not pulseless.any() and not could_run(heartbeats, DECODER_LAG_S):
        return Events(np.full(len(drained), NO_EVENT, np.int8), drained)
    signs = _find_signs(
        [trace for trace in traces if trace.kind == "ecg"], heartbeats, drained, pulseless, seam
    )

    def advance(state: Floats, stop: int) -> Ints:
        return _name(signs, state, stop)

    found = seam.of("").run("events", RESUME_S, np.zeros(2), 1, advance, len(traces[0].samples))
    return Events(padded(found, len(signs.run)).astype(np.int8), signs.drained)
