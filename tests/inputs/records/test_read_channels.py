"""Which channel is what, by name, size and shape; and hearts that are too fast."""

import numpy as np
import pytest
from simulated import ABP, ECG, TIME_S, assert_holds, lines

from workflow_lib.core.errors import InputError
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import recording_from_arrays
from workflow_lib.inputs.records.settings import ReadSettings


def with_pressures(pressures, units="mmHg"):
    return recording_from_arrays({"II": ECG, **pressures}, 125, units=dict.fromkeys(pressures, units))


@pytest.mark.parametrize("name", ["fiAP", "Radial", "P1", "Systemic pressure", "PA radiale", "Druck"])
@pytest.mark.parametrize(("units", "mmhg"), [("mmHg", 1), ("kPa", 7.500617)])
def test_an_unknown_pressure_that_looks_arterial_is_used_with_a_note(name, units, mmhg):
    recording = with_pressures({"P2": ABP / 4 / mmhg, name: ABP / mmhg}, units)
    assert_holds(recording)
    assert f"{name} is taken as arterial pressure" in recording.notes[0]


@pytest.mark.parametrize(
    "name", ["PAP", "PA", "CVP", "ICP", "LV", "Pulmonary artery", "ABP_Sys", "Diastolic"]
)
def test_another_named_pressure_is_never_arterial(name):
    assert [channel.kind for channel in with_pressures({name: ABP}).channels] == ["ecg"]


@pytest.mark.parametrize(
    "mmhg", [ABP / 3, ABP / 3 + 90, 2 * (ABP - 60)], ids=["low", "unzeroed", "ventricle"]
)
def test_an_unknown_pressure_of_another_size_is_left_to_the_user(mmhg):
    recording = with_pressures({"P1": mmhg})
    assert len(recording.channels) == 1 and "read.abp=P1" in recording.notes[0]


def test_every_channel_is_accounted_for():
    signals = dict.fromkeys(["ART", "CVP", "RESP", "NBPSys"], ABP)
    assert recording_from_arrays({"II": ECG, **signals}, 125).describe_channels() == (
        "Channels used: II (ECG), ART (arterial pressure), CVP (timing of beats only), NBPSys (cuff). "
        "Ignored: RESP; read.ecg, read.abp or read.pleth gives a channel its role."
    )


def test_a_pressure_in_volts_needs_its_scale(tmp_path):
    (path := tmp_path / "r.csv").write_text("time,II,BP\n" + lines("{t},{ecg},{volts}"))
    with pytest.raises(InputError, match=r"read\.abp_scale=100"):
        open_record(path)
    with pytest.raises(InputError, match="once scaled"):
        open_record(path, ReadSettings(abp_scale=10))
    assert_holds(open_record(path, ReadSettings(abp_scale=100)))
    path.write_text("time,Ch1,Ch2 (V)\n" + lines("{t},{ecg},{volts}"))
    settings = ReadSettings(ecg=("Ch1",), abp=("Ch2",), abp_scale=50, abp_offset=10, ecg_scale=-2)
    ecg, abp = open_record(path, settings).read(0, 20)
    np.testing.assert_allclose(abp.samples, ABP / 2 + 10, rtol=1e-5)
    np.testing.assert_allclose(ecg.samples, -2 * ECG, atol=0.01)


@pytest.mark.parametrize("signals", [{"II": ECG}, {"ABP": ABP}, {"II": ECG, "PLETH": ABP}], ids=" ".join)
def test_a_rodents_rate_is_noticed(signals):
    rates = [recording_from_arrays(signals, 125 * times).inhuman_rate_bpm() for times in (1, 2, 5, 8)]
    assert rates[:2] == [None, None] and rates[3] / rates[2] == pytest.approx(8 / 5, rel=0.03)


def spikes(times_s):
    return sum(np.exp(-(((TIME_S - time_s) / 0.012) ** 2)) for time_s in times_s)


IRREGULAR_S = np.cumsum(np.random.default_rng(0).uniform(0.4, 1.1, 28))
HUMAN = {
    "flutter": {"II": np.sin(2 * np.pi * 5 * TIME_S)},
    "notched complexes in an irregular rhythm": {"II": spikes(IRREGULAR_S) + spikes(IRREGULAR_S + 0.088)},
    "a pattern on an idle input": {"PLETH": np.sin(2 * np.pi * 60 * TIME_S)},
    "a balloon pump": {"II": spikes(np.arange(0, 20, 0.448))}
    | dict.fromkeys(["ABP", "PLETH"], 80 + 20 * np.sin(2 * np.pi * TIME_S / 0.224)),
}


@pytest.mark.parametrize("case", HUMAN)
def test_what_else_repeats_fast_is_no_rodent(case):
    assert recording_from_arrays(HUMAN[case], 125).inhuman_rate_bpm() is None


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *((name, "pleth") for name in ("Pulse", "Pulse Waveform", "PlethWV", "BVP", "MDC_PULS_OXIM_PLETH")),
        *((name, "abp") for name in ("MDC_PRESS_BLD_ART_ABP", "MDC_PRESS_BLD_ART", "MDC_PRESS_BLD_AORT")),
        *((name, "ecg") for name in ("MDC_ECG_LEAD_II", "MDC_ECG_ELEC_POTL_V5", "NOM_ECG_ELEC_POTL_II")),
        *((name, "pulse") for name in ("MDC_PRESS_BLD_ART_PULM", "MDC_PRESS_BLD_VEN_CENT")),
        *((name, None) for name in ("MDC_ECG_HEART_RATE", "MDC_ECG_AMPL_ST_II", "MDC_PRESS_AWAY")),
    ],
)
def test_makers_names(name, kind):
    recording = recording_from_arrays({name: ABP}, 125)
    assert [each.kind for each in (*recording.channels, *recording.pulse_channels)] == [kind] * bool(kind)


def test_a_pulse_that_is_a_rate_is_no_plethysmogram():
    assert not recording_from_arrays({"Pulse": 60 + TIME_S // 2 % 3}, 125).channels
    assert not recording_from_arrays({"Pulse": ABP}, 125, units={"Pulse": "bpm"}).channels


@pytest.mark.parametrize("units", ["mmHg", "cmH2O", "mbar", ""])
@pytest.mark.parametrize("name", ["Nasal Pressure", "Snore", "Audio", "Mic", "CPAP", "Cannula", "Thorax"])
def test_breathing_and_sound_time_no_beat(name, units):
    recording = with_pressures({name: ABP}, units)
    assert len(recording.channels) == 1 and not recording.pulse_channels


def test_in_an_airways_units_only_a_named_vessel_times_beats():
    recording = with_pressures(dict.fromkeys(["Pressure", "PAP", "CVP"], ABP / 10), "cmH2O")
    assert [channel.name for channel in recording.pulse_channels] == ["CVP"]
