"""`line_states` and `--cleaned`, by the commands."""

import numpy as np
import pandas as pd
import pytest
import wfdb
from browser import chromium, open_page
from pulsefuse import open_record
from runs import pulsefuse, query

QUICK = ("--set", "methods=ROBUST")


@pytest.mark.parametrize(
    "name", ["cases/lines/1071", "data/awkward/037/03700181"], ids=["360 Hz", "two rates"]
)
def test_the_cleaned_record_lacks_the_unsound_stretches_and_nothing_else(data, tmp_path, name):
    source = open_record(data.parent / name)
    pulsefuse("track", data.parent / name, "--out", tmp_path, "--cleaned", *QUICK)
    states, cleaned = (
        pd.read_csv(tmp_path / "line_states.csv"),
        wfdb.rdrecord(tmp_path / source.name, smooth_frames=False),
    )
    assert list(states) == ["channel", "start_s", "stop_s", "state"] and len(cleaned.sig_name) == len(
        source.assigned
    )
    for channel, samples, per_frame in zip(
        cleaned.sig_name, cleaned.e_p_signal, cleaned.samps_per_frame, strict=True
    ):
        expected, fs_hz = source.read_native(channel)
        for row in states[(states["channel"] == channel) & (states["state"] != "sound")].itertuples():
            expected[round(row.start_s * fs_hz) : round(row.stop_s * fs_hz)] = np.nan
        assert cleaned.fs * per_frame == fs_hz
        np.testing.assert_allclose(samples, expected, atol=np.nanmax(np.abs(expected)) / 30_000)
    # A run without the flag leaves no record that its tables might not describe.
    pulsefuse("track", data.parent / name, "--out", tmp_path, *QUICK)
    assert not list(tmp_path.glob("*.hea"))


def test_a_cohort_has_the_states_counts_no_open_line_and_flags_a_doubtful_artery(data, tmp_path):
    (records := tmp_path / "records").mkdir()
    for path in (
        each for name in ("1071", "v182s", "v221l") for each in data.parent.glob(f"cases/lines/{name}.*")
    ):
        (records / path.name).write_bytes(path.read_bytes())
    out = tmp_path / "out"
    assert "one record" in pulsefuse("track", records, "--out", out, "--cleaned", status=2).stderr
    pulsefuse("track", records, "--out", out, *QUICK)
    seconds = dict(query(out, "SELECT state, seconds FROM line_state_totals WHERE record = '1071'"))
    assert 25 < seconds["flush"] < 35 and seconds["open"] > 110
    ((unknown_min,),) = query(
        out, "SELECT minutes_unknown FROM hypotension WHERE record = '1071' AND threshold_mmhg = 65"
    )
    assert 60 * unknown_min >= seconds["flush"] + seconds["open"] + seconds["closed"] - 0.1
    assert query(out, "SELECT record FROM records WHERE review IS NOT NULL") == [("v182s",)]
    with chromium() as browser, open_page(browser, out / "report.html") as visit:
        assert "no systemic artery" in visit.page.locator(".review").inner_text()
        visit.page.goto(
            f"{(out / visit.page.get_by_role('link', name='1071').get_attribute('href')).as_uri()}#t=230,250"
        )
        visit.page.wait_for_selector("body[data-state=drawn]")
        visit.page.keyboard.press("Shift+ArrowRight")
        visit.page.wait_for_selector("figcaption:has-text('state: flush')")
        assert "reason: flush (ART)" in visit.page.locator("#readout").inner_text()
        assert "stopcock" in visit.page.locator("#states").text_content()
