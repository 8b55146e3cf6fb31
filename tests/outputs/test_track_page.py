import re

import numpy as np
import pandas as pd
import pytest
from browser import chromium, firefox, open_page
from marionette_driver import Wait
from marionette_driver.keys import Keys
from mirror import Mirror
from playwright.sync_api import expect

from workflow_lib.core.spool import SpooledTable
from workflow_lib.inputs.records.open import open_record
from workflow_lib.inputs.records.recording import Recording, recording_from_arrays
from workflow_lib.inputs.records.settings import ReadSettings
from workflow_lib.outputs.report import track_page, track_values, track_waveforms
from workflow_lib.outputs.report.drawing import METHOD_STYLES
from workflow_lib.outputs.report.track_page import write_track_page

METHODS = ("FE", "KF", "FUSE")
UNPACK = "unpackAll(JSON.parse(document.getElementById('data').textContent))"
# How many pixels of a plot's top row have the shading's colour.
SHADED = """canvas => {
    const row = canvas.getContext('2d').getImageData(0, 6, canvas.width, 1).data;
    return row.filter((red, i) => i % 4 === 0 && red > 200 && row[i + 2] < 40 && row[i + 3] > 0).length;
}"""

EVENT_PIXELS = """canvas => {
    const all = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
    return all.filter((red, i) => i % 4 === 0 && red === 0xb2 && all[i + 1] === 0x18).length;
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


def signals(duration_s):
    phase = np.sin(2 * np.pi * np.arange(duration_s * 125) / 125)
    return {"II": phase**15, "ABP": 90 + 25 * phase}


def tables(duration_s, channels=("II", "ABP"), methods=METHODS):
    """Heart rate is 60 plus the method's number, and the first tenth is an untrusted flush."""
    time_s = np.repeat(np.arange(duration_s), len(methods))
    early = time_s < duration_s / 10
    hr = 60.0 + np.tile(np.arange(len(methods)), duration_s)
    vitals = pd.DataFrame({"time_s": time_s, "method": list(methods) * duration_s, "hr": hr})
    vitals = vitals.assign(hr_lo=hr - 3, hr_hi=hr + 3, sbp=115.0, mbp=90.0, dbp=65.0, ecg_sqi=1.0)
    vitals = vitals.assign(psi=1.0 - early, trusted=1 - early, artifact=np.where(early, "flush", "clean"))
    beats = pd.concat(
        pd.DataFrame({"time_s": np.arange(duration_s) + 0.25, "channel": channel, "detector": detector})
        for channel, detector in zip(channels, ("df", "wabp"), strict=False)
    )
    return vitals, beats


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "track.html"
    write_track_page(path, recording_from_arrays(signals(200), 125), *tables(200), ["A note."])
    return path


def drawn(page):
    page.wait_for_selector("body[data-state=drawn]")
    return page


def view_s(page):
    start, _, stop, *_ = drawn(page).inner_text("#view").split()
    return float(start), float(stop)


def titles(page):
    return drawn(page).locator("figure:visible strong").all_inner_texts()


def test_buttons_keys_mouse_and_address_move_the_view(browser, usual):
    with open_page(browser, usual, "#t=100,130") as visit:
        page = visit.page
        assert view_s(page) == (100, 130)
        page.click("text=Zoom out")
        assert view_s(page) == (85, 145)
        for key, expected in [
            ("ArrowRight", (115, 175)),
            ("+", (130, 160)),
            ("End", (170, 200)),
            ("0", (0, 200)),
        ]:
            page.keyboard.press(key)
            assert view_s(page) == expected
        box = page.locator("figure > canvas").first.bounding_box()
        left, width, y = box["x"] + 60, box["width"] - 72, box["y"] + 50
        page.mouse.move(left + width / 4, y)
        page.keyboard.down("Control")
        page.mouse.wheel(0, -250)
        page.keyboard.up("Control")
        page.wait_for_selector("#view:has-text('25 to 125')")
        page.mouse.move(left + 3 * width / 4, y)
        page.mouse.down()
        page.mouse.move(left + width / 4, y)
        page.mouse.up()
        assert view_s(page) == (75, 175)
        page.wait_for_url("**#t=75,175")
        for fragment, expected in [("190,900", "0 to 200"), ("-5,5", "0 to 10 "), ("9,x", "0 to 200")]:
            page.evaluate("fragment => location.hash = fragment", f"#t={fragment}")
            page.wait_for_selector(f"#view:has-text('{expected}')")
        assert visit.errors == visit.requests == []


def test_values_shading_and_toggles(browser, usual):
    with open_page(browser, usual, "#t=0,40") as visit:
        page = drawn(visit.page)
        assert "not a medical device" in page.inner_text("header")
        assert "A note." in page.inner_text("#notes") and not page.locator("#reduced").count()
        plot = page.locator("figure > canvas").first
        assert plot.evaluate(SHADED) == pytest.approx((plot.bounding_box()["width"] - 72) / 2, rel=0.1)
        plot.hover(position={"x": 200, "y": 50})
        shown = drawn(page).inner_text("main")
        for text in ("df: 40 marks", "KF 61.0 (58 to 64)", "ABP quality ψ 0.00", "artifact: flush"):
            assert text in shown
        for name in ("KF", "df", "Mean pressure"):
            page.get_by_role("checkbox", name=name, exact=True).uncheck()
        page.select_option("#shade-by", "no method")
        shown = drawn(page).inner_text("main")
        assert "FUSE" in shown and not any(name in shown for name in ("KF", "df:", "Mean pressure"))
        assert plot.evaluate(SHADED) == 0
        assert visit.errors == visit.requests == []


def test_the_records_clock_is_shown_beside_the_seconds(browser, tmp_path):
    settings = ReadSettings(start="2024-02-29 23:59:50")
    recording = recording_from_arrays({"II": np.zeros(125 * 60)}, 125, settings)
    write_track_page(tmp_path / "page.html", recording, pd.DataFrame(), pd.DataFrame(), [])
    with open_page(browser, tmp_path / "page.html", "#t=5,20") as visit:
        page = drawn(visit.page)
        assert "from 2024-02-29 23:59:50" in page.inner_text("header")
        labels = "new Plot(overview, 0, 60).timeTicks({local_ms: 86390000, dated: true}).map(each => each[1])"
        assert page.evaluate(labels)[:4] == ["23:59:50", "23:59:55", "1970-01-02", "00:00:05"]
        assert page.inner_text("#view") == "5 to 20 s (2024-02-29 23:59:55 to 2024-03-01 00:00:10)"


def test_a_real_waveform_arrives_with_its_gaps(browser, data, tmp_path):
    recording = open_record(data / "awkward/clipped/3000063_0010")
    write_track_page(tmp_path / "page.html", recording, pd.DataFrame(), pd.DataFrame(), [])
    index = [channel.kind for channel in recording.channels].index("abp")
    expected = recording.read(0, recording.duration_s)[index].samples
    with open_page(browser, tmp_path / "page.html") as visit:
        text = drawn(visit.page).evaluate(f"{UNPACK}.then(data => data.channels[{index}].series.low.join())")
        assert np.isnan(expected).any()
        np.testing.assert_allclose(np.array(text.split(","), float), expected, atol=0.1)
        assert visit.errors == []


@pytest.mark.parametrize(
    ("arrays", "unknown", "expected"),
    [
        (
            {"II": signals(3)["II"]},
            ["sbp", "mbp", "dbp", "psi"],
            ["II · ECG", "Signal quality", "Heart rate"],
        ),
        (
            {"ABP": np.full(125, np.nan)},
            ["hr", "sbp", "mbp", "dbp", "ecg_sqi"],
            ["ABP · Arterial pressure", "Signal quality"],
        ),
    ],
)
def test_a_brief_record_shows_only_what_it_has(browser, tmp_path, arrays, unknown, expected):
    recording = recording_from_arrays(arrays, 125)
    vitals, beats = tables(recording.duration_s)
    vitals = vitals.drop(columns=["hr_lo", "hr_hi", "artifact"]).assign(**dict.fromkeys(unknown, np.nan))
    write_track_page(tmp_path / "page.html", recording, vitals, beats[:0], [])
    with open_page(browser, tmp_path / "page.html", width=380) as visit:
        assert titles(visit.page) == expected
        assert visit.page.evaluate("document.documentElement.scrollWidth") <= 380
        assert visit.errors == []


def test_names_stay_text(browser, tmp_path):
    name = "ECG </script><b>&amp; {{ 1 }}"
    recording = recording_from_arrays(
        {name: signals(5)["II"]}, 125, ReadSettings(ecg=(name,)), name=f"</title>{name}"
    )
    write_track_page(tmp_path / "page.html", recording, *tables(5, [name], [name]), [name])
    with open_page(browser, tmp_path / "page.html") as visit:
        assert titles(visit.page)[0] == f"{name} · ECG"
        assert (visit.page.inner_text("h1"), visit.page.inner_text("li")) == (f"</title>{name}", name)
        assert visit.page.locator("b").count() == 0
        assert visit.errors == []


def test_a_long_record_is_read_in_chunks_into_a_bounded_envelope(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(track_waveforms, "POINTS_PER_CHANNEL", 5000)
    monkeypatch.setattr(track_waveforms, "CHUNK_S", 100)
    monkeypatch.setattr(track_page, "BEAT_MARKS", 200)
    monkeypatch.setattr(track_values, "VALUE_POINTS", 100)
    spans_s, read = [], Recording.read
    monkeypatch.setattr(
        Recording, "read", lambda self, a, b, *k: spans_s.append(b - a) or read(self, a, b, *k)
    )
    sizes_bytes = []
    for duration_s in (301, 1203):
        arrays = signals(duration_s)
        arrays["ABP"][250 * 125] = 250
        write_track_page(tmp_path / "page.html", recording_from_arrays(arrays, 125), *tables(duration_s), [])
        sizes_bytes.append((tmp_path / "page.html").stat().st_size)
    assert max(spans_s) <= 100 and sizes_bytes[1] < 1.2 * sizes_bytes[0]
    with open_page(browser, tmp_path / "page.html") as visit:
        notice = drawn(visit.page).inner_text("#reduced")
        assert "envelope over 0.488 s" in notice and "over 25 s" in notice and "one in 13 s" in notice
        high = visit.page.evaluate(f"{UNPACK}.then(data => [...data.channels[1].series.high])")
        assert (np.argmax(high), max(high)) == (int(250 / 0.488), pytest.approx(250, abs=0.1))
        assert visit.errors == []


@pytest.mark.parametrize("most_marks", [100, 10_000])
def test_beats_that_come_in_pieces_give_the_page_of_the_whole_tables(tmp_path, monkeypatch, most_marks):
    monkeypatch.setattr(track_page, "BEAT_MARKS", most_marks)
    recording, (vitals, beats) = recording_from_arrays(signals(301), 125), tables(301)
    beats, chances = beats.sort_values("time_s", kind="stable"), np.random.default_rng(1).random((2, 602))
    hearts = pd.DataFrame({"time_s": np.arange(602) / 2, "confidence": chances[0], "seen_II": chances[1]})
    write_track_page(tmp_path / "whole.html", recording, vitals, beats, [], hearts)
    with SpooledTable() as spooled_beats, SpooledTable() as spooled_hearts:
        for first, stop in ((0, 0), (0, 7), (7, 9), (9, 9), (9, 333), (333, 602)):
            spooled_beats.append(beats[first:stop])
            spooled_hearts.append(hearts[first:stop])
        write_track_page(tmp_path / "pieces.html", recording, vitals, spooled_beats, [], spooled_hearts)
    assert (tmp_path / "pieces.html").read_bytes() == (tmp_path / "whole.html").read_bytes()


def test_the_browser_helper_sees_errors_and_stops_requests(browser, tmp_path):
    with Mirror(tmp_path) as server:
        (tmp_path / "page.html").write_text(f'<img src="{server.url}/x.png"><script>missing()</script>')
        with open_page(browser, tmp_path / "page.html") as visit:
            assert (visit.requests, server.requests) == ([f"{server.url}/x.png"], [])
            assert any("missing" in error for error in visit.errors)


def test_the_page_says_which_channels_saw_the_beats(browser, tmp_path):
    time_s = np.arange(20) + 0.25
    heartbeats = pd.DataFrame(
        {"time_s": time_s, "confidence": 0.9, "seen_II": 1.0 * (time_s < 8), "seen_ABP": 1.0}
    )
    write_track_page(
        tmp_path / "page.html", recording_from_arrays(signals(20), 125), *tables(20), [], heartbeats
    )
    with open_page(browser, tmp_path / "page.html") as visit:
        text = drawn(visit.page).locator("figure", has_text="Heartbeats").inner_text()
        assert "20 beats" in text and "II saw 8" in text and "ABP saw 20" in text


def test_events_are_joined_across_pieces_listed_and_drawn(browser, tmp_path):
    vitals, beats = tables(200)
    vitals["event"] = np.select(
        [vitals["time_s"].between(90, 109), vitals["time_s"] == 110], ["no_pulse", "asystole"], ""
    )
    values = track_values.ValueBins(200).add(vitals[:300]).add(vitals[300:])
    write_track_page(path := tmp_path / "t.html", recording_from_arrays(signals(200), 125), values, beats, [])
    with open_page(browser, path, "#t=80,130", height=400) as visit:
        page = drawn(visit.page)
        listed = page.locator("#events a")
        assert listed.all_inner_texts() == ["no pulse, 90 to 110 s", "asystole, 110 to 111 s"]
        assert all(each.evaluate(EVENT_PIXELS) for each in page.locator("figure:visible > canvas").all())
        listed.last.click()
        expect(page.locator("#view")).to_have_text(re.compile("^102"))
        assert view_s(page) == (102, 119)
        expect(page.locator("figure > canvas").first).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize("width", [700, 1400])
def test_the_wheel_scrolls_and_the_readout_moves_no_plot(browser, usual, width):
    tops = "() => [...document.querySelectorAll('figure > canvas')].map(each => each.offsetTop)"
    overflowing = """() => [...document.querySelectorAll('html, output, .reading')]
        .filter(each => each.scrollWidth > each.clientWidth + 1 || each.matches('output')
            && each.scrollHeight > each.clientHeight + 1).map(each => each.textContent)"""
    with open_page(browser, usual, width=width, height=700) as visit:
        page = drawn(visit.page)
        before = page.evaluate(tops)
        page.locator("figure > canvas").first.hover(position={"x": 80, "y": 50})
        assert "Cursor at" in drawn(page).inner_text("#readout")
        assert page.evaluate(tops) == before and page.evaluate(overflowing) == []
        scrolled = page.evaluate("scrollY")
        page.mouse.wheel(0, 200)
        page.wait_for_function(f"() => scrollY > {scrolled}")
        assert view_s(page) == (0, 200)


def test_each_plot_has_its_own_trust_and_the_keys_read_the_reason_after_a_menu(browser, tmp_path):
    vitals, beats = tables(200)
    vitals = vitals.assign(bp_trusted=vitals["trusted"], hr_trusted=1)
    vitals["reason"] = np.where(vitals["trusted"], "", "flush or zeroing")
    write_track_page(path := tmp_path / "t.html", recording_from_arrays(signals(200), 125), vitals, beats, [])
    with open_page(browser, path, "#t=0,38") as visit:
        page = drawn(visit.page)
        for title, is_shaded in [("II · ECG", 0), ("ABP · Art", 1), ("Heart rate", 0), ("Mean pressure", 1)]:
            plot = page.locator("figure", has_text=title).locator("> canvas")
            assert (plot.evaluate(SHADED) > 100) == is_shaded, title
        page.focus("#shade-by")
        page.select_option("#shade-by", "KF")
        page.keyboard.press("Shift+ArrowRight")
        assert drawn(page).inner_text("#readout") == "Cursor at 19.00 s · KF's reason: flush or zeroing"
        assert "KF 61.0" in page.inner_text("main")
        page.keyboard.press("Shift+ArrowRight")
        assert drawn(page).inner_text("#readout") == "Cursor at 20.00 s"
        page.keyboard.press("ArrowRight")
        assert view_s(page) == (19, 57) and page.input_value("#shade-by") == "KF"
        page.click("#help summary")
        assert "Kalman filter that weighs" in page.inner_text("#help")
        colours = page.evaluate(f"{UNPACK}.then(data => data.methods.map(each => each.style.colour))")
        assert colours == [METHOD_STYLES[name]["color"] for name in METHODS]


def test_the_cuff_is_named_as_the_source_and_the_overview_shows_the_ecg_without_a_line(
    browser, data, tmp_path
):
    (header,) = (path for path in (data / "awkward/s25047").glob("s25047*.hea") if path.stem[-1] != "n")
    recording = open_record(header)
    write_track_page(path := tmp_path / "t.html", recording, pd.DataFrame(), pd.DataFrame(), [])
    first_s, systolic = round(recording.cuff.time_s[0]), recording.cuff.sbp_mmhg[0]
    grey_columns = """canvas => {
        const all = [...canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data];
        const columns = all.flatMap((red, i) => i % 4 === 0 && red === 0x8a ? [i / 4 % canvas.width] : []);
        return new Set(columns).size / canvas.width;
    }"""
    with open_page(browser, path, f"#t={first_s - 4},{first_s + 6}") as visit:
        page = drawn(visit.page)
        page.keyboard.press("Shift+ArrowRight")
        shown = drawn(page).locator("figure", has_text="Systolic").inner_text()
        when = recording.start.texts([recording.cuff.time_s[0]])[0].split(".")[0][-8:]
        assert f"cuff {systolic:.0f} at {when}, the source here" in shown
        assert page.locator("#overview").evaluate(grey_columns) > 0.7
        assert visit.errors == []


def test_a_long_record_keeps_its_samples_around_each_event(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(track_waveforms, "POINTS_PER_CHANNEL", 2000)
    (vitals, beats), arrays = tables(900), signals(900)
    vitals["event"] = np.where(vitals["time_s"].between(500, 509), "asystole", "")
    recording = recording_from_arrays(arrays, 125, ReadSettings(start="14:00:00"))
    write_track_page(path := tmp_path / "t.html", recording, vitals, beats, [])
    inked = """canvas => {
        const all = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
        return all.filter((alpha, i) => i % 4 === 3 && alpha > 150).length / (all.length / 4);
    }"""
    with open_page(browser, path, "#t=100,126") as visit:
        page = drawn(visit.page)
        plot = page.locator("canvas[data-channel=ABP]")
        assert plot.evaluate(inked) > 0.5
        page.click("text=asystole, 14:08:20, for 10 s")
        page.wait_for_selector("#view:has-text('492 to 518')")
        assert drawn(page) and plot.evaluate(inked) < 0.15
        (kept,) = page.evaluate(
            f"{UNPACK}.then(data => data.channels[1].excerpts.map(each => [...each.low]))"
        )
        np.testing.assert_allclose(kept, arrays["ABP"][485 * 125 : 525 * 125], atol=0.05)
        assert visit.errors == []


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "track.html"
    applied = [{"record": "arrays", "start_s": 20.0, "stop_s": 40.0, "channel": None, "reason": "flush"}]
    write_track_page(path, recording_from_arrays(signals(200), 125), *tables(200), [], None, applied)
    return path


def test_applied_rows_are_told_from_new_ones_and_none_is_added_twice(browser, reviewed):
    is_held_back = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    with open_page(browser, reviewed, "#t=25,30") as visit:
        page, statuses = drawn(visit.page), visit.page.locator("td.status")
        page.keyboard.press("x")
        assert statuses.all_inner_texts() == ["applied"] and not page.evaluate(is_held_back)
        for key in ("End", "x", "x"):
            page.keyboard.press(key)
        page.get_by_role("button", name="Remove").first.click()
        assert statuses.all_inner_texts() == ["removed, but still applied", "new"]
        assert page.evaluate(is_held_back) and page.is_visible("#unsaved")
        with page.expect_download() as saving:
            page.click("#save")
        assert pd.read_csv(saving.value.path())[["start_s", "stop_s"]].to_numpy().tolist() == [[195, 200]]
        assert not page.evaluate(is_held_back) and visit.errors == []
        page.emulate_media(media="print")
        assert not page.locator("button:visible").count()


@pytest.mark.filterwarnings("ignore::ResourceWarning")  # the driver leaves sockets open while it waits
def test_firefox_draws_the_page_and_saves_what_is_marked_on_it(reviewed, tmp_path):
    with firefox(tmp_path) as driver:
        driver.navigate(f"{reviewed.as_uri()}#t=0,100")
        Wait(driver, 60).until(lambda _: driver.find_elements("css selector", "body[data-state=drawn]"))
        plot = driver.find_element("css selector", "canvas[data-channel=ABP]")
        width = plot.rect["width"] - 72
        assert driver.execute_script(f"return ({SHADED})(arguments[0])", [plot]) > 0.15 * width
        mouse = driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        keys = driver.actions.sequence("key", "keyboard")
        keys.key_down(Keys.SHIFT).perform()
        # From the canvas's middle, which is 24 px left of the plot's.
        mouse.pointer_move(26, 0, origin=plot).pointer_down()
        mouse.pointer_move(22 + int(width / 4), 0, origin=plot).pointer_up().perform()
        driver.actions.release()
        driver.find_element("id", "save").click()
        saved = tmp_path / "arrays.exclusions.csv"
        Wait(driver, 60).until(lambda _: saved.exists() and saved.stat().st_size)
    assert saved.read_text().splitlines()[1:] == ['"arrays",20,40,"","flush"', '"arrays",50,75,"ABP",""']
