"""The pressures under each explanation of docs/pressures.md, on real waveforms that are altered here."""

import numpy as np
import pytest

from workflow_lib.core.signals import FS_HZ
from workflow_lib.inputs.records.open import open_record
from workflow_lib.papers.beats.wabp import detect_wabp
from workflow_lib.robust.estimate.transducer import suspected_offsets
from workflow_lib.studies.scenarios import line_faults
from workflow_lib.tracking.record import track

PRESSURES = ["sbp", "mbp", "dbp"]
START_S, STOP_S = 100, 160
SPAN, DURING = slice(START_S * FS_HZ, STOP_S * FS_HZ), slice(START_S + 8, STOP_S - 8)
TIME_S = np.arange((STOP_S - START_S) * FS_HZ) / FS_HZ


# Clean, with II, V, PLETH and ABP.
RECORDS = ["challenge-2015/a810s", "challenge-2015/b515l", "alarms-lethal/v833l"]


def read(path):
    return {trace.name: trace.samples.copy() for trace in open_record(path).read(0, 240)}


@pytest.fixture(params=RECORDS)
def signals(data, request):
    return read(data / request.param)


@pytest.fixture(scope="module")
def tracked():
    return {}


@pytest.fixture(params=["ROBUST", "SMOOTH"])
def vitals_of(request, tracked):
    def vitals(record):
        in_memory = isinstance(record, dict)
        key = hash(tuple((name, each.tobytes()) for name, each in record.items())) if in_memory else record
        if key not in tracked:
            tracked[key] = track(record, FS_HZ if in_memory else None, {"methods": "ROBUST,SMOOTH"}).vitals
        return tracked[key][tracked[key]["method"] == request.param].reset_index(drop=True)

    return vitals


def drain(signals):
    signals["ABP"][SPAN] = 18 + (signals["ABP"][SPAN.start] - 18) * np.exp(-TIME_S / 2.5)


def still(signals, *names):
    for name in names:
        signals[name][SPAN] = np.median(signals[name]) + np.random.default_rng(0).normal(
            0, 0.005, len(TIME_S)
        )


def covers(vitals, name, values):
    return (vitals[f"{name}_lo"] <= values) & (values <= vitals[f"{name}_hi"])


def assert_held(found, clean):
    assert not found["trusted"].any()
    assert (found["mbp"] - clean["mbp"]).abs().max() < 12
    assert (found["mbp_lo"] > clean["mbp"] - 25).all()


@pytest.mark.parametrize("fibrillating", [False, True])
def test_in_an_arrest_the_pressure_is_followed_down_and_up_again(signals, vitals_of, fibrillating):
    clean = vitals_of(signals)
    drain(signals)
    still(signals, "II", "V", "PLETH")
    for lead in ("II", "V") if fibrillating else ():
        signals[lead][SPAN] += 0.5 * np.sin(2 * np.pi * 5 * TIME_S + 3 * np.sin(2 * TIME_S))
    found, measured = vitals_of(signals), signals["ABP"].reshape(-1, FS_HZ).mean(axis=1)
    down = slice(START_S + 5, STOP_S - 5)
    assert np.abs(found[PRESSURES][down].to_numpy().T - measured[down]).max() < 6
    assert covers(found, "mbp", measured)[down].all()
    assert (found["artifact"][DURING] == "clean").all()
    assert (found["mbp"] - clean["mbp"])[STOP_S + 15 :].abs().max() < 3


def test_an_arrest_shows_no_earlier_pressure_while_the_line_is_open(signals, vitals_of):
    drain(signals)
    still(signals, "II", "V", "PLETH")
    signals["ABP"][130 * FS_HZ : 140 * FS_HZ] = 0
    found = vitals_of(signals)[130:140]
    assert (found["mbp"].between(15, 25) & (found["trusted"] == 0)).all()


@pytest.mark.parametrize("noise_mv", [0, 0.7])
def test_a_loose_lead_leaves_the_pressures_alone(signals, vitals_of, noise_mv):
    clean = vitals_of(signals)
    still(signals, "II", "V")
    for lead in ("II", "V"):
        signals[lead][SPAN] += np.random.default_rng(1).normal(0, noise_mv, len(TIME_S))
    found = vitals_of(signals)
    # Without the ECG, a beat that ejects nothing is unknown, and may shift a median.
    assert ((found[PRESSURES] - clean[PRESSURES])[DURING].abs().mean() < 0.5).all()
    width, with_ecg = ((each["mbp_hi"] - each["mbp_lo"])[DURING] for each in (found, clean))
    assert (width < np.maximum(3, with_ecg + 0.5)).all()  # an ectopic beat widens both


@pytest.mark.parametrize("mmhg", [0, 300, np.nan])
@pytest.mark.parametrize("channels", [("II", "V", "PLETH", "ABP"), ("II", "ABP")])
def test_a_zeroed_flushed_or_absent_line_is_held(signals, vitals_of, mmhg, channels):
    signals = {name: signals[name] for name in channels}
    clean = vitals_of(signals)
    signals["ABP"][SPAN] = mmhg
    assert_held(vitals_of(signals)[DURING], clean[DURING])


def test_a_line_that_drains_while_the_finger_pulses_is_held(signals, vitals_of):
    clean = vitals_of(signals)
    drain(signals)
    assert_held(vitals_of(signals)[DURING], clean[DURING])


@pytest.mark.parametrize("has_pleth", [False, True])
def test_where_no_other_pulse_decides_the_interval_spans_both_explanations(signals, vitals_of, has_pleth):
    clean = vitals_of(signals)
    drain(signals)
    still(signals, "PLETH") if has_pleth else signals.pop("PLETH")
    found, measured = vitals_of(signals), signals["ABP"].reshape(-1, FS_HZ).mean(axis=1)
    assert not found["trusted"][DURING].any()
    for name in PRESSURES:
        assert covers(found, name, measured)[DURING].all()
        assert covers(found, name, clean[name])[DURING].mean() > 0.8


@pytest.mark.parametrize(("after_s", "width_s", "share"), [(0.26, 0.035, 0.4), (0.42, 0.06, 1.0)])
def test_a_second_peak_in_step_with_the_heart_is_clean_and_part_of_one_beat(
    signals, vitals_of, after_s, width_s, share
):
    clean, abp = vitals_of(signals), signals["ABP"]
    peak = np.exp(-0.5 * ((np.arange(FS_HZ) / FS_HZ - after_s) / width_s) ** 2)
    peaks = np.convolve(np.bincount(detect_wabp(abp), minlength=len(abp)), peak)[: len(abp)]
    abp += share * (clean["sbp"] - clean["dbp"]).median() * peaks
    found = vitals_of(signals)
    assert (found["artifact"] == "clean").mean() >= 0.85
    assert (found["hr"] - clean["hr"]).abs().median() < 1
    assert found["mbp"].mean() == pytest.approx(abp.mean(), abs=2)


@pytest.mark.parametrize("mmhg", [-15, 20])
def test_after_a_moved_transducer_the_interval_spans_both_levels_for_a_while(signals, vitals_of, mmhg):
    clean = vitals_of(signals)
    signals["ABP"][SPAN.start :] += mmhg
    found, minute = vitals_of(signals), slice(START_S, STOP_S)
    for name in PRESSURES:
        assert covers(found, name, clean[name])[minute].mean() >= 0.8
        assert covers(found, name, clean[name] + mmhg)[minute].mean() >= 0.8
    assert not found["trusted"][DURING].any()
    assert (found["mbp_hi"] - found["mbp_lo"])[-20:].max() < 5


@pytest.mark.parametrize(
    "response",
    [
        lambda abp: line_faults.ringing(abp, 5, 0.12),
        lambda abp: line_faults.whip(abp, 16, 25),
        lambda abp: line_faults.overdamping(abp, 1),
        lambda abp: line_faults.clipping(abp, 0.35),
        lambda abp: line_faults.cuff(abp, STOP_S - START_S),
    ],
    ids=["ringing", "whip", "overdamping", "clipping", "cuff"],
)
def test_a_distorted_systolic_pressure_is_neither_followed_nor_trusted(data, vitals_of, response):
    errors = []
    for name in RECORDS:
        signals = read(data / name)
        clean = vitals_of(signals)
        signals["ABP"][SPAN] = response(signals["ABP"][SPAN])
        found = vitals_of(signals)
        errors.append((found["sbp"] - clean["sbp"])[DURING])
        assert found["trusted"][DURING].mean() < 0.1
    assert np.sqrt(np.mean(np.square(errors))) <= 6


@pytest.mark.parametrize(
    ("name", "second", "below_mmhg"),
    [("f545l", 32, 45), ("f545l", 100, 25), ("f545l", 290, 25), ("a639l", 297, 45), ("f563l", 295, 30)],
)
def test_real_arrests_are_followed_down(data, vitals_of, name, second, below_mmhg):
    assert vitals_of(data / "alarms-lethal" / name)["sbp_hi"][second] < below_mmhg


def test_pacing_without_capture_is_not_held_as_normal(data, vitals_of):
    last = vitals_of(data / "alarms-lethal/a670s").iloc[-1]
    assert last["mbp_lo"] < 30 and not last["trusted"]


@pytest.mark.parametrize(
    "name",
    [
        "alarms-lethal/v294s",
        "alarms-lethal/v295l",
        "beats-hard/1033",
        "awkward/037/03700181",
    ],
)
def test_balloon_pumps_and_very_low_pressures_are_clean(data, name):
    vitals = track(data / name, settings={"methods": "ROBUST"}).vitals
    assert (vitals["artifact"] == "clean").mean() >= 0.85


def test_no_pressure_is_given_for_a_line_that_has_long_been_gone(signals, vitals_of):
    signals = {name: np.tile(samples, 5) for name, samples in signals.items()}
    signals["ABP"][200 * FS_HZ : 1000 * FS_HZ] = 28 + np.random.default_rng(0).normal(0, 0.5, 800 * FS_HZ)
    found = vitals_of(signals)
    assert found[700:990].filter(regex="^[smd]bp(_lo|_hi)?$").isna().all(axis=None)
    assert found["mbp"][1020:].notna().all() and found["hr"][700:990].notna().all()


def test_a_real_line_gives_no_pressure_before_it_is_connected(data, vitals_of):
    traces = open_record(data / "long/83404654/83404654").read(10230, 13530)
    found = vitals_of({trace.name: trace.samples for trace in traces})
    assert found["mbp"][:3040].isna().all() and found["mbp"][3130:].between(50, 110).all()


@pytest.mark.parametrize("record", ["a584s", "v674s"], ids=["paced", "low voltage"])
def test_a_heart_whose_complexes_go_on_is_not_called_stopped_when_its_line_drains(data, vitals_of, record):
    signals = {name: each for name, each in read(data / "challenge-2015" / record).items() if name != "PLETH"}
    clean = vitals_of(signals)
    drain(signals)
    found = vitals_of(signals)[DURING]
    assert set(found["event"]) == {"no_pulse"} and not found["trusted"].any()
    assert covers(found, "mbp", clean["mbp"][DURING]).mean() > 0.8


@pytest.mark.parametrize("seed", range(4))
def test_a_stopcock_that_lets_single_beats_through_lends_no_pressure(signals, vitals_of, seed):
    clean, rng = vitals_of(signals), np.random.default_rng(seed)
    edges = SPAN.start + np.cumsum(rng.integers(60, 300, 40))
    for first, stop, mmhg in zip(edges, edges[1:], np.resize([200, 0, None], 39), strict=False):
        if mmhg is not None:
            signals["ABP"][first:stop] = mmhg
    assert (vitals_of(signals)[PRESSURES] - clean[PRESSURES]).abs().max().max() < 20


def test_a_blocked_line_that_creeps_to_the_flush_bags_pressure_is_held_and_is_no_event(signals, vitals_of):
    clean = vitals_of(signals := {name: signals[name] for name in ("II", "ABP")})
    signals["ABP"][SPAN] += (1 - np.exp(-TIME_S / 4)) * (220 - signals["ABP"][SPAN])
    found = vitals_of(signals)
    assert set(found["event"]) == set(clean["event"])
    assert (found["mbp"] - clean["mbp"])[DURING].abs().max() < 15


def test_moments_of_zero_from_a_loose_cable_are_no_diastolic_pressure(signals, vitals_of):
    clean = vitals_of(signals)
    for first in range(SPAN.start, SPAN.stop, 70):
        signals["ABP"][first : first + 8] = 0
    assert (vitals_of(signals)["dbp"] - clean["dbp"]).abs().max() < 12


@pytest.mark.parametrize(
    ("step_mmhg", "signs_s", "ends_s"),
    [(20, [100, 101], 202), (20, [100, 101, 140], 140), (5, [100, 101], 111), (20, [], 0)],
    ids=["doubted for 90 s", "until it steps back", "too small", "without a sign"],
)
def test_a_step_is_doubted_by_hand(step_mmhg, signs_s, ends_s):
    # It is measured until 10 s after its last sign.
    seconds = np.arange(240)
    pressures = np.array([[120], [80], [60]]) + step_mmhg * ((seconds > 100) & (seconds < 140))
    offsets = suspected_offsets(pressures, np.ones(240, bool), np.isin(seconds, signs_s))[0]
    assert offsets.tolist() == [step_mmhg * (100 < second < ends_s) for second in seconds]


@pytest.mark.parametrize("mmhg", [None, 0, np.nan], ids=["drained", "zeroed", "absent"])
def test_a_patients_own_fast_wide_rhythm_is_no_arrest_when_the_line_fails(data, vitals_of, mmhg):
    signals = read(data / "challenge-2015/v596s")
    clean = vitals_of(signals)[DURING]
    drain(signals) if mmhg is None else signals["ABP"][SPAN].fill(mmhg)
    found = vitals_of(signals)[DURING]
    assert set(found["event"]) == {"no_pulse" if mmhg is None else ""} and not found["bp_trusted"].any()
    assert covers(found, "mbp", clean["mbp"]).all()


def test_the_level_before_a_jump_stays_open_though_the_first_beats_after_it_were_rejected(signals, vitals_of):
    level_mmhg = vitals_of(signals)["mbp"][START_S - 15 : START_S - 5].median()
    after = signals["ABP"][SPAN.start :]
    after[:] = np.where(np.arange(len(after)) < 40 * FS_HZ, 200, 172) + 0.6 * (after - after.mean())
    found = vitals_of(signals)[START_S + 8 : START_S + 100]
    assert covers(found, "mbp", level_mmhg).all() and not found["bp_trusted"].any()
