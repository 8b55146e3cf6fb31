import pandas as pd
import pytest
import waves
from pulsefuse import InputError, track


def tracked(tmp_path, table):
    pd.DataFrame(waves.steady(60)).to_csv(tmp_path / "bed.csv", index=False)
    (tmp_path / "out.csv").write_text(table)
    settings = {"exclude": str(tmp_path / "out.csv"), "methods": ["KF", "ROBUST"], "read.fs_hz": 125}
    return track(tmp_path / "bed.csv", settings=settings)


def test_a_channel_loses_its_own_values_and_a_whole_stretch_all(tmp_path):
    found = tracked(tmp_path, "record;start_s;stop_s;channel\nbed;20;25,5;abp\nbed;40;45;\nother;0;60;\n")
    for _, vitals in found.vitals.groupby("method"):
        excluded = vitals[vitals["reason"] == "excluded"].set_index("time_s")
        assert excluded.index.tolist() == [*range(20, 26), *range(40, 45)]
        assert excluded[["sbp", "mbp", "dbp"]].isna().all(axis=None) and not excluded["trusted"].any()
        assert excluded["hr"].notna().tolist() == [True] * 6 + [False] * 5
    assert not found.pulses["time_s"].between(20, 25).any()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("record,start_s\nbed,1\n", "out.csv.*stop_s"),
        ("record,start_s,stop_s\nbed,9,2\n", "out.csv: line 2: stop_s .2. must come after"),
        ("record,start_s,stop_s,channel\nbed,1,2,PAP\n", "names the channel PAP"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        tracked(tmp_path, table)


@pytest.mark.parametrize("stretch_s", [(200, 260), (215, 222), (180, 230)])
def test_an_exclusion_erases_no_event_after_it(data, tmp_path, stretch_s):
    (tmp_path / "out.csv").write_text("record,start_s,stop_s\na172s,{},{}\n".format(*stretch_s))
    settings = {"exclude": str(tmp_path / "out.csv"), "methods": ["ROBUST"]}
    after = track(data / "challenge-2015/a172s", settings=settings).vitals[stretch_s[1] + 1 : 288]
    assert (after["event"] != "").all() and not after["hr_trusted"].any()
    assert (after["event"].iloc[2:] == "no_pulse").all()


def test_a_semicolon_in_a_reason_makes_no_number_ambiguous(tmp_path):
    found = tracked(tmp_path, 'record,start_s,stop_s,reason\nbed,10.125,20,"zeroed; flushed"\n')
    assert (found.vitals["reason"] == "excluded").sum() == 2 * 10
