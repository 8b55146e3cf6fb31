"""Writes the figures of the README and the manual, from the results of `pulsefuse run validation`."""

import re
import sys
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parent.parent
TABLE = re.compile(r"(?s)(?<=<!-- headlines -->\n).*?(?=\n<!-- /headlines -->)")
OURS = ("ROBUST", "SMOOTH")
# The figures of the table `headlines`, and their words.
HEADLINES = {
    "systolic RMSE, mmHg": "Systolic RMSE under the six simulated artifacts that ROBUST was trained on, mmHg",
    "coverage of the pressures, %": "True pressures inside the 95 % interval there, %",
    "Challenge 2014 score, hard records": "Beats found in hard records, Challenge 2014 score",
    "rate trusted yet wrong, hard records, %": "Heart rate trusted there, yet over 10 bpm off, % of seconds",
    "Challenge 2015 score, five types": "Alarms of five types, Challenge 2015 score (keeping all scores 39)",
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
PAGES = {ROOT / "README.md": HEADLINES, ROOT / "docs/accuracy.md": HEADLINES | FURTHER}


def table(out: Path, figures: dict[str, str]) -> str:
    lines = ["| | Records or alarms | The papers' method, or a running median | Ours |", "|---|---|---|---|"]
    query = (
        "SELECT method, value, low, high, patients FROM headline_figures WHERE part = 'README' AND figure = ?"
    )
    with duckdb.connect(out / "results.duckdb", read_only=True) as database:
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
            lines.append(f"| {words} | {rows[0][-1]} | {theirs or 'none'} | {ours} |")
    return "\n".join(lines)


if __name__ == "__main__":
    for page, figures in PAGES.items():
        page.write_text(TABLE.sub(table(Path(sys.argv[1]), figures), page.read_text("utf-8")), "utf-8")
