"""Writes the README's table of headline figures from the results folder of `pulsefuse run validation`."""

import re
import sys
from pathlib import Path

import duckdb

README = Path(__file__).resolve().parent.parent / "README.md"
TABLE = re.compile(r"(?s)(?<=<!-- headlines -->\n).*?(?=\n<!-- /headlines -->)")
OURS = ("ROBUST", "SMOOTH")
# The figures of the table `headlines`, and their words.
ROWS = {
    "systolic RMSE, mmHg": "[Systolic RMSE](docs/beyond.md#results) under six simulated artifacts, mmHg",
    "coverage of the pressures, %": "Coverage of the pressures' 95 % intervals there, %",
    "Challenge 2014 score, hard records": (
        "[Beats found](docs/heartbeats.md) in hard records, Challenge 2014 score"
    ),
    "rate trusted yet wrong, hard records, %": (
        "Heart rate trusted, yet over 10 bpm wrong, in those, % of seconds"
    ),
    "Challenge 2015 score, rate alarms": "[Alarms](docs/alarms.md) of extreme rates, Challenge 2015 score",
    "Challenge 2015 score, five types": "Alarms of all five types (keeping all scores 39)",
    "true alarms suppressed, %": "True alarms suppressed, %",
    "fibrillation named, %": "[Ventricular fibrillation](docs/alarms.md#events) named, % of its seconds",
    "fibrillation's specificity, %": "Its specificity, %",
}


def table(out: Path) -> str:
    lines = ["| | Patients | The papers' method, or a running median | Ours |", "|---|---|---|---|"]
    query = (
        "SELECT method, value, low, high, patients FROM headline_figures WHERE part = 'README' AND figure = ?"
    )
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
        for figure, words in ROWS.items():
            rows = database.execute(query, [figure]).fetchall()
            theirs, ours = (
                "; ".join(
                    f"{method} {value:.1f} ({low:.1f} to {high:.1f})"
                    for method, value, low, high, _ in rows
                    if (method in OURS) == is_ours
                )
                for is_ours in (False, True)
            )
            lines.append(f"| {words} | {rows[0][-1]} | {theirs or 'none'} | {ours} |")
    return "\n".join(lines)


if __name__ == "__main__":
    README.write_text(TABLE.sub(lambda _: table(Path(sys.argv[1])), README.read_text("utf-8")), "utf-8")
