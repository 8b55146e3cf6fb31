"""Files as targets, -n and --forcerun."""

import re

import yaml
from runs import FINAL, pulsefuse, receipts, snakemake


def settings_file(study):
    settings = study.settings | {"preset": "short", "records": str(study.records), "out": str(study.out)}
    (file := study.out.with_suffix(".yaml")).write_text(yaml.safe_dump(settings))
    return file


def test_every_table_and_figure_is_a_target(study):
    files = [path.relative_to(study.out) for path in study.out.glob("[tf]*/*")]
    table = (study.out / "tables/table_s1.csv").read_text()
    study.settings |= {"kalman.q": 1, "report.figures": True}
    snakemake(*files, "figures/gallery.svg", "--configfile", settings_file(study))
    assert len(files) > 50 and (study.out / "tables/table_s1.csv").read_text() != table
    pulsefuse("verify", study.out)
    study.settings["kalman.q"] = 0.1
    study.run(study.out / "tables/table_s1.csv", "figures/error_against_duty.svg")
    assert (study.out / "tables/table_s1.csv").read_text() == table
    assert (
        "did you mean tables/table_s1.csv" in pulsefuse(*study.words("tables/tabel_s1.csv"), status=2).stderr
    )


def test_a_dry_run_shows_our_table_and_snakemakes_list_on_request(study):
    study.settings["kalman.q"], before = 1, receipts(study.out)
    file = settings_file(study)
    for run in (
        lambda *flags: pulsefuse("run", file, *flags),
        lambda *flags: snakemake(*flags, "--configfile", file),
    ):
        short, long = run("-n"), run("-n", "-p")
        assert "kalman.q: 0.1 → 1.0" in short.stdout and "rule estimate:" not in short.stdout + short.stderr
        assert "jobs would run" in long.stdout and "rule estimate:" in long.stdout + long.stderr
    assert "Nothing to do" in pulsefuse("run", file, "selection", "-n").stdout
    assert receipts(study.out) == before


def test_a_forced_rule_reruns_what_follows_it(study):
    assert re.search(r"\nscore .* forced\n", pulsefuse(*study.words("-n", "--forcerun", "score")).stdout)
    assert not study.run("selection", "--forcerun", "score")
    pulsefuse("verify", study.out)
    before = receipts(study.out)
    said = pulsefuse(*study.words("--forcerun", "estimate")).stdout
    ran = receipts(study.out) - before
    assert {rule for rule, _, _ in ran} == {"estimate", "score", *FINAL} and f"{len(ran)} jobs run" in said
    pulsefuse("verify", study.out)
    assert "that another run has made again" in pulsefuse("verify", study.out / "earlier/1").stdout
    assert not study.run()
    assert len(study.run("--forceall")) == len({rule for rule, _, _ in before})
    pulsefuse("verify", study.out)
