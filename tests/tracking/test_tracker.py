"""The live tracker gives the rows of `track`, on time, however the samples come."""

import json
import math

import numpy as np
import pandas as pd
import pytest
import waves
from pulsefuse import InputError, Tracker, open_record, track

CAUSAL = {"methods": ["FE", "LT", "SH", "SHM", "KF", "KF_NOSQI", "FUSE", "ROBUST"], "read.abp_units": "mmHg"}
ROBUST = {"methods": ["ROBUST"]}
RATES = {"II": 125, "ABP": 125}


def signals_of(path, start_s, stop_s):
    recording, signals, rates = open_record(path), {}, {}
    for channel in (*recording.channels, *recording.pulse_channels):
        samples, rates[channel.name] = recording.read_native(channel.name)
        signals[channel.name] = samples[
            round(start_s * rates[channel.name]) : round(stop_s * rates[channel.name])
        ]
    return signals, rates


def between(signals, rates, start_s, stop_s, names=None):
    return {
        name: signals[name][math.ceil(start_s * rates[name]) : math.ceil(stop_s * rates[name])]
        for name in names or signals
    }


def assert_same_tables(parts, whole):
    for name, order in (("vitals", ["method", "time_s"]), ("beats", ["time_s"]), ("heartbeats", ["time_s"])):
        got, expected = (
            table.sort_values(order, kind="stable", ignore_index=True)
            for table in (pd.concat([getattr(part, name) for part in parts]), getattr(whole, name))
        )
        pd.testing.assert_frame_equal(got, expected, check_exact=True)


@pytest.mark.parametrize(
    ("seed", "record"),
    list(
        enumerate(
            [
                "challenge-2015/a172s",
                "challenge-2015/a134s",
                "cudb/cu29",
                "awkward/037/03700181",
                "challenge-2014/*",
            ]
        )
    ),
)
def test_any_blocks_and_any_saves_give_the_rows_of_track(data, tmp_path, seed, record):
    rng = np.random.default_rng(seed)
    signals, rates = signals_of(min(data.glob(f"{record}.hea")), 90, 300)
    for name, samples in signals.items():
        time_s = np.arange(len(samples)) / rates[name]
        samples += 0.2 * np.sin(2 * np.pi * 60 * time_s) * (time_s % 47 > 30) * (rng.random() < 0.3)
        for start_s, length_s in zip(rng.uniform(-20, 200, 3), rng.choice([0.02, 1, 12, 30], 3), strict=True):
            samples[(time_s >= start_s) & (time_s < start_s + length_s)] = rng.choice([np.nan, 0])
    tracker, parts, now_s = Tracker(rates, CAUSAL), [], 0.0
    while now_s < 210:
        later_s = now_s + rng.choice([1 / 125, 0.3, 1, 2.7, 19], p=[0.2, 0.2, 0.35, 0.2, 0.05])
        parts.append(tracker.push(between(signals, rates, now_s, later_s)))
        if rng.random() < 0.04:
            tracker.save(tmp_path / "bed")
            tracker = Tracker.load(tmp_path / "bed")
        now_s = later_s
        rows = sum(len(part.vitals) for part in parts) // len(CAUSAL["methods"])
        assert not 15 <= now_s <= 209 or rows >= int(now_s) - 5
    assert_same_tables([*parts, tracker.finish()], track(signals, rates, CAUSAL))


def test_a_second_line_and_a_moved_transducer_are_carried_too():
    signals = waves.steady(260)
    signals["ART"] = signals["ABP"] + 4
    signals["ABP"][170 * 125 :] += 25
    signals["ABP"][100 * 125 : 120 * 125] = np.nan
    rates = dict.fromkeys(signals, 125)
    tracker = Tracker(rates)
    parts = [tracker.push(between(signals, rates, start_s, start_s + 2)) for start_s in range(0, 260, 2)]
    whole = track(signals, rates, ROBUST)
    assert_same_tables([*parts, tracker.finish()], whole)
    assert (whole.vitals["mbp"] - whole.vitals["mbp_lo"])[180:200].min() > 20


def test_single_samples_and_a_late_channel():
    signals, tracker, parts = {name: waves.steady(22)[name] for name in RATES}, Tracker(RATES), []
    for n in range(25 * 125):
        parts.append(tracker.push({"II": signals["II"][n : n + 1]}))
        parts += [tracker.push({"ABP": signals["ABP"][n - 375]})] if n >= 375 else []
    assert_same_tables(
        [*(part for part in parts if len(part.vitals)), tracker.finish()], track(signals, RATES, ROBUST)
    )


def test_a_channel_that_stops_is_a_gap_and_holds_nothing_back():
    signals, tracker, parts = {name: waves.steady(50)[name] for name in RATES}, Tracker(RATES), []
    for second in range(50):
        parts.append(
            tracker.push(between(signals, RATES, second, second + 1, ["II"] if second >= 30 else None))
        )
        assert second < 15 or parts[-1].vitals["time_s"].tolist() == [second - 5]
    assert sum("ABP has had no samples since 30.0 s" in note for part in parts for note in part.notes) == 1
    signals["ABP"][30 * 125 :] = np.nan
    assert_same_tables([*parts, tracker.finish()], track(signals, RATES, ROBUST))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"II": [0.1], "V9": [0.1]}, "no channel V9"),
        ({"II": [0.1], "ABP": ["high"]}, "ABP: not an array of real numbers"),
        ({"II": np.zeros((3, 3))}, "one dimension"),
        ([1, 2, 3], "by channel name"),
        ({"II": np.zeros(2000), "ABP": np.tile(waves.steady(10)["ABP"] / 7.5, 8)}, "unlike mmHg"),
    ],
)
def test_bad_samples_leave_the_tracker_as_it_was(bad, cause):
    signals, tracker = {name: waves.steady(30)[name] for name in RATES}, Tracker(RATES)
    with pytest.raises(InputError, match=cause):
        tracker.push(bad)
    assert_same_tables([tracker.push(signals), tracker.finish()], track(signals, RATES, ROBUST))
    with pytest.raises(InputError, match="has finished"):
        tracker.push(signals)


@pytest.mark.parametrize(
    ("channels", "settings", "cause"),
    [
        (RATES, {"methods": ["KF", "SMOOTH"]}, "SMOOTH needs later samples"),
        (RATES, {"kalman.update": "epoch"}, "needs later samples"),
        ({"II": 0}, None, "II"),
        ({"Resp": 125}, None, "no ECG, arterial pressure"),
        (["II"], None, "rates by name"),
    ],
)
def test_what_cannot_run_live_is_refused(channels, settings, cause):
    with pytest.raises(InputError, match=cause):
        Tracker(channels, settings)


def test_the_state_does_not_grow_and_a_damaged_or_later_one_is_refused(tmp_path):
    signals, tracker, sizes = {name: waves.steady(600)[name] for name in RATES}, Tracker(RATES), []
    for _ in range(3):
        tracker.push(signals)
        tracker.save(path := tmp_path / "bed.npz")
        sizes.append(path.stat().st_size)
    assert max(sizes) - min(sizes) < 100 and [each.name for each in tmp_path.iterdir()] == ["bed.npz"]
    whole = path.read_bytes()
    for damaged in (b"", whole[:-50], whole[:999] + b"x" + whole[1000:]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"bed\.npz: not a saved tracker"):
            Tracker.load(path)
    np.savez(path, description=np.array({"version": 1}))
    with pytest.raises(InputError, match="allow_pickle=False"):
        Tracker.load(path)
    np.savez(path, description=json.dumps({"version": 99}))
    with pytest.raises(InputError, match="format 99"):
        Tracker.load(path)
