"""docs/hypotension.md, followed on real records with a browser."""

import re
import shlex
import shutil

import duckdb
import pandas as pd
import pytest
from browser import chromium, open_page
from click.testing import CliRunner
from runs import ROOT, pulsefuse, query, receipts

from workflow_lib.commands.cli import main

COMMANDS = re.findall(r"```bash\npulsefuse (.*)\n```", (ROOT / "docs/hypotension.md").read_text())
TRACK, PAGE, TRACK_AGAIN, EXPLAIN = map(shlex.split, COMMANDS)
BURDEN = """SELECT record, minutes, minutes_under, minutes_unknown, area_mmhg_min, episodes
    FROM hypotension WHERE threshold_mmhg = 65"""
LOW, NO_LINE = "bed1/a172s", "bed2/cu01"


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="module")
def folder(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("burden")
    sources = {"bed1": "*/a172s.*", "bed2": "cudb/cu01.*", "theatre": "queensland/case26/1[34]0min-*"}
    for bed, pattern in sources.items():
        (folder / "recordings" / bed).mkdir(parents=True)
        for path in data.glob(pattern):
            shutil.copyfile(path, folder / "recordings" / bed / path.name)
    (folder / "recordings/bed2/broken.edf").write_text("no")
    pulsefuse(*TRACK, cwd=folder)
    return folder


def burden(folder):
    return {record: rest for record, *rest in query(folder / "cohort", BURDEN)}


def test_every_record_has_its_burden_and_the_tables_follow_from_the_seconds(folder):
    found = burden(folder)
    assert found[LOW][1] > 4.5 and found[LOW][4] == 1  # its mean pressure is under 30 throughout
    minutes, under, unknown, *_ = found[NO_LINE]
    assert (under, unknown) == (0, minutes) and found["bed2/broken"] == [None] * 5
    with duckdb.connect(folder / "cohort/results.duckdb", read_only=True) as database:
        seconds = database.execute("FROM vitals WHERE method = 'ROBUST'").df()
        by_minute = database.execute("FROM minutes").df().set_index(["record", "minute"])
    for record, own in seconds.groupby("record"):
        trusted = own["mbp_trusted"] == 1
        is_under = (trusted & (own["mbp"] < 65)) | ((own["mbp_hi"] < 65) & (own["mbp_source"] == "line"))
        by_hand = [len(own), is_under.sum(), (~is_under & ~trusted).sum(), (65 - own["mbp"])[is_under].sum()]
        assert found[record][:4] == pytest.approx([each / 60 for each in by_hand], abs=0.001)
        medians = own["mbp"].where(trusted).groupby(own["time_s"] // 60).median()
        assert by_minute.loc[record, "mbp"].tolist() == pytest.approx(
            medians.tolist(), abs=0.051, nan_ok=True
        )


def test_the_pieces_of_an_operation_line_up(folder):
    spans = "SELECT min(timestamp), max(timestamp) FROM vitals WHERE record LIKE 'theatre%' GROUP BY record"
    (_, end), (start, _) = query(folder / "cohort", f"{spans} ORDER BY 1")
    assert (start - end).total_seconds() == pytest.approx(1, abs=1)


def test_the_report_leads_to_each_event_and_its_join_works(folder, browser, monkeypatch):
    with open_page(browser, folder / "cohort/report.html", width=700) as visit:
        page = visit.page
        assert page.evaluate("document.documentElement.scrollWidth") <= 700
        assert page.evaluate("records.parentNode.scrollWidth <= records.parentNode.clientWidth")
        assert "missing time is never filled in" in " ".join(page.inner_text("main").split())
        assert page.locator(".trend").first.locator("text").all_text_contents()[:2] == ["0", "50"]
        join, colour = page.inner_text("#join"), page.locator("p b").first.get_attribute("style")
        page.emulate_media(media="print")
        assert "As CSV" not in page.inner_text("main")
        page.emulate_media(media="screen")
        page.locator("tr", has_text=NO_LINE).get_by_role("link", name="fibrillation").first.click()
        page.wait_for_selector("body[data-state=drawn]")
        assert page.inner_text("h1") == NO_LINE and float(page.inner_text("#view").split()[0]) > 180
        assert colour.split()[-1] in page.locator("#data").text_content()
        assert visit.errors == visit.requests == []
    monkeypatch.chdir(folder / "cohort")
    (folder / "cohort/outcomes.csv").write_text("patient,died\nbed1,1\n")
    with duckdb.connect("results.duckdb", read_only=True) as database:
        joined = database.execute(join).df().set_index("patient")
    assert joined["died"].dropna().to_dict() == {"bed1": 1} and joined.loc["theatre", "records"] == 2


def test_a_stretch_marked_on_the_page_becomes_unknown_and_only_its_record_runs(folder, browser):
    before, done = burden(folder), receipts(folder / "cohort")
    path = pulsefuse(*PAGE, cwd=folder).stdout.removeprefix("Page: ").strip()
    (published,) = (folder / "cohort/pages").glob("*a172s*")
    assert (folder / path).read_bytes() == published.read_bytes()
    with open_page(browser, path, "#t=60,180") as visit:
        page = visit.page
        page.wait_for_selector("body[data-state=drawn]")
        box = page.locator("canvas[data-channel=ABP]").bounding_box()
        page.keyboard.down("Shift")
        page.mouse.move(box["x"] + 61, box["y"] + 50)
        page.mouse.down()
        page.mouse.move(box["x"] + 59 + (box["width"] - 72) / 2, box["y"] + 50)
        page.mouse.up()
        page.keyboard.up("Shift")
        page.get_by_label("Reason").fill('=zeroed, "twice"')
        with page.expect_download() as saving:
            page.click("text=Save exclusions")
        saving.value.save_as(saved := folder / "reviewed" / saving.value.suggested_filename)
    assert pd.read_csv(saved).to_numpy().tolist() == [[LOW, 60, 120, "ABP", '\'=zeroed, "twice"']]

    saved.with_name(f"{saved.stem} (1).csv").write_text("record,start_s,stop_s\n")  # its row removed again
    said = pulsefuse(*TRACK_AGAIN, "--set", "report.pages_mb=0.8", cwd=folder).stdout
    assert f"exclusions (1).csv and {saved.name} each cover {LOW}" in said
    after = burden(folder)
    assert [label[:10] for rule, label, _ in receipts(folder / "cohort") - done if rule == "track"] == [
        "bed1_a172s"
    ]
    assert after.pop(LOW)[2] >= 1 > before.pop(LOW)[2] and after == before
    assert '=zeroed, "twice"' in pulsefuse(*EXPLAIN, "--json", cwd=folder).stdout.replace("\\", "")

    sizes_bytes = [page.stat().st_size for page in (folder / "cohort/pages").iterdir()]
    assert sizes_bytes and sum(sizes_bytes) <= 0.8e6
    with open_page(browser, folder / "cohort/report.html") as visit:
        assert visit.page.locator("td.name").first.get_by_role("link").count() == 1
        shown = visit.page.locator("td.name code").all_inner_texts()
    assert len(shown) == 4 - len(sizes_bytes) > 0
    assert "Page: " in pulsefuse(*shlex.split(shown[-1])[1:], cwd=folder / "cohort").stdout


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("Y.CSV", "a172s,0,9,\na172,0,9,", "1 record that this run lacks: a172"),
        ("deep/er/y.tsv", "a172s,0,9,ARP", "a172s: exclude names the channel ARP"),
        ("y.csv", "a172s,1200,1300,", "begins at 1200 s, but the record ends at 300 s"),
        ("y.xlsx", "a172s,0,9,", "y.xlsx: is a workbook; save its sheet as CSV"),
    ],
)
def test_an_exclusion_that_cannot_apply_is_refused_before_anything_runs(folder, tmp_path, name, rows, cause):
    (table := tmp_path / "reviewed" / name).parent.mkdir(parents=True)
    table.write_text(f"record,start_s,stop_s,channel\n{rows}\n")
    words = ["track", folder / "recordings", "--out", tmp_path / "out", f"--set=exclude={tmp_path}/reviewed"]
    done = CliRunner().invoke(main, list(map(str, words)))
    assert done.exit_code == 2 and cause in done.output and not (tmp_path / "out/work").exists()


def test_a_page_of_a_range_shows_only_that(folder, browser):
    path = pulsefuse(*PAGE, "--start=250", "--stop=280", cwd=folder).stdout.removeprefix("Page: ").strip()
    with open_page(browser, path) as visit:
        page = visit.page
        page.wait_for_selector("body[data-state=drawn]")
        assert page.inner_text("#view") == "250 to 280 s"
        assert page.locator("#events a").all_inner_texts() == ["no pulse, 250 to 280 s"]
        page.keyboard.press("Shift+ArrowRight")
        page.wait_for_selector("#readout:has-text('Cursor at 265.00 s · no pulse')")
        assert "state: pulseless" in page.inner_text("main") and visit.errors == []
    late = CliRunner().invoke(main, ["page", str(folder / "cohort"), LOW, "--start=400"])
    assert late.exit_code == 2 and "lasts 300 s, and has nothing from 400" in late.output
