"""Writes the figures of the README and the manual, from the results of `pulsefuse run validation`."""

import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parent.parent
# A table stands between <!-- NAME --> and <!-- /NAME -->.
TABLE = re.compile(r"(?s)<!-- ([\w ]+) -->\n(.*?)\n<!-- /\1 -->")
PAGES = (ROOT / "README.md", ROOT / "docs/accuracy.md")
OURS = ("ROBUST", "SMOOTH")
GROUPS = {
    "trained on": "The six simulated artifacts that ours were trained on",
    "never seen": "Three simulated ones that they never saw",
    "real": "Real artifacts",
}
ENTRANTS = ("BLIND", "LIMITS", "MEDIAN", "FE", "SH", "KF", *OURS)
# The figures of the table `headlines`, and their words.
HEADLINES = {
    "Challenge 2014 score, hard records": "Beats found in hard records, Challenge 2014 score",
    "rate trusted yet wrong, hard records, %": "Heart rate trusted but over 10 bpm off, % of those seconds",
    "Challenge 2015 score, five types": "Alarms, Challenge 2015 score (39 if none is suppressed)",
    "true alarms suppressed, %": "True alarms suppressed, %",
}
FURTHER = {
    "Challenge 2015 score, rate alarms": "Alarms of extreme rates alone, Challenge 2015 score",
    "Challenge 2014 score, mitdb": "Beats found in MIT-BIH records, Challenge 2014 score",
    "rate within 5 bpm, hard records, %": "Heart rate within 5 bpm in the hard records, % of seconds",
    "fibrillation named, %": "Ventricular fibrillation named, % of its seconds",
    "fibrillation's specificity, %": "Other seconds not named so, %",
    "ventricular tachycardia named, %": "Ventricular tachycardia named, % of its seconds",
}


def _markdown(header: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def headlines(figures: dict[str, str], database: duckdb.DuckDBPyConnection) -> str:
    query = (
        "SELECT method, value, low, high, counted FROM headline_figures WHERE part = 'README' AND figure = ?"
    )
    table = []
    for figure, words in figures.items():
        rows = database.execute(query, [figure]).fetchall()
        theirs, ours = (
            "; ".join(
                f"{method} {value:.1f} ({low:.1f} to {high:.1f})"
                for method, value, low, high, _ in rows
                if (method in OURS) == is_ours
            )
            for is_ours in (False, True)
        )
        table.append([words, rows[0][-1], theirs or "none", ours])
    return _markdown(["", "Measured on", "The papers' method", "Ours"], table)


def leaderboard(
    title: str, variable: str, column: str, methods: tuple[str, ...], database: duckdb.DuckDBPyConnection
) -> str:
    """Of the development records. A run of those alone has no part but `all`."""
    stem, decimals = column.removesuffix("_percent"), 2 if column == "share_of_blind" else 1
    query = f"""SELECT {column}, {stem}_low, {stem}_high FROM leaderboard
        WHERE variable = ? AND method = ? AND artifacts = ? AND part <> 'new' ORDER BY part = 'all'"""
    table = []
    for method in methods:
        figures = (database.execute(query, [variable, method, group]).fetchall()[0] for group in GROUPS)
        table.append(
            [method, *("{:.{n}f} ({:.{n}f} to {:.{n}f})".format(*each, n=decimals) for each in figures)]
        )
    return _markdown([title, *GROUPS.values()], table)


TABLES: dict[str, Callable[[duckdb.DuckDBPyConnection], str]] = {
    "headlines": partial(headlines, HEADLINES),
    "all headlines": partial(headlines, HEADLINES | FURTHER),
    "systolic": partial(leaderboard, "Systolic RMSE, mmHg", "sbp", "rmse", ENTRANTS),
    "mean": partial(leaderboard, "Mean pressure's RMSE, mmHg", "mbp", "rmse", ENTRANTS),
    "shares": partial(leaderboard, "Systolic RMSE over BLIND's", "sbp", "share_of_blind", ENTRANTS[1:]),
    "differences": partial(
        leaderboard, "Systolic RMSE less KF's, mmHg", "sbp", "difference", (*ENTRANTS[:3], *OURS)
    ),
    "moved": partial(
        leaderboard, "Systolic RMSE once the pressure has moved, mmHg", "sbp", "moved_rmse", ENTRANTS
    ),
    "coverage": partial(
        leaderboard, "Systolic pressures inside the 95 % interval, %", "sbp", "coverage_percent", OURS
    ),
}


def with_figures(text: str, out: Path) -> str:
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
        return TABLE.sub(
            lambda found: f"<!-- {found[1]} -->\n{TABLES[found[1]](database)}\n<!-- /{found[1]} -->", text
        )


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(with_figures(page.read_text("utf-8"), Path(sys.argv[1])), "utf-8")
