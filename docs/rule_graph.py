"""Prints the workflow's rule graph for Graphviz. `make graph` draws docs/rule_graph.svg from it."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

# No one run uses every rule. Nothing is run or fetched: Snakemake only draws.
RUNS = (
    ["demo"],
    ["--set=workflow=tracking", "--records={records}"],
    [
        "paper",
        "--set=archive.patients=2",
        "--set=archive.base_url=http://127.0.0.1:9",
        "--set=recognition.retrain=true",
        "--set=sweep.kalman.q=0.3",
    ],
)
_PULSEFUSE = [sys.executable, "-c", "from workflow_lib.commands.cli import main; main()"]


def _edges_of(words: list[str]) -> set[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as out:
        Path(out, "record.edf").touch()
        command = [
            *_PULSEFUSE,
            "run",
            *(word.format(records=out) for word in words),
            "--out",
            out,
            "--rulegraph",
        ]
        dot = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    return {(names[one], names[other]) for one, other in re.findall(r"(\d+) -> (\d+)", dot)}


def edges() -> list[tuple[str, str]]:
    """Without those that a longer path implies, and without the loop from `measure` to itself."""
    found = {(one, other) for words in RUNS for one, other in _edges_of(words) if one != other}

    def behind(rule: str) -> set[str]:
        return {each for one, other in found if one == rule for each in (other, *behind(other))}

    # A run has either `model` or `train`, so no path through these replaces a direct one.
    return sorted(
        (one, other)
        for one, other in found
        if not any(first == one and via != "train" and other in behind(via) for first, via in found)
    )


if __name__ == "__main__":
    print("digraph rules {\ngraph [ranksep=0.25, nodesep=0.15]; edge [color=gray50, arrowsize=0.7]")
    print('node [shape=box, style="rounded,filled", fillcolor=aliceblue, fontname=sans, height=0.3]')
    print(*(f"{one} -> {other}" for one, other in edges()), "}", sep="\n")
