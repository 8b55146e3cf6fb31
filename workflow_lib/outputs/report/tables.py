"""A view as the page shows it: folded, pivoted and formatted (reports/layout.yaml)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from workflow_lib.core.rows import Row
from workflow_lib.outputs.report.captions import heading, in_words, words

Spec = dict[str, Any]
# The page does not grow with the cohort; a table's CSV file has every row.
MAX_ROWS, MAX_TEXT = 150, 300
_NAMED = ("variable", "detector")
_OF_ARTIFACTS = ("noise", "item", "probe", "truth", "cases")


@dataclass(frozen=True)
class Cell:
    text: str
    kind: str = "text"
    note: str | None = None


@dataclass(frozen=True)
class Fold:
    label: str
    header: list[str]
    rows: list[list[Cell]]
    left_out: int
    key: Row = field(default_factory=dict)
    """The values that its rows share."""
    anchors: Sequence[str] = ()
    """For each row, if links lead to them."""


def number(value: float) -> str:
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    size = abs(value)
    if size >= 100 or size % 1 == 0:
        decimals = 0
    elif size >= 10:
        decimals = 1
    else:
        decimals = 2 if size >= 0.1 else 3
    return f"{value:,.{decimals}f}".replace("-", "−")


def _beside_published(row: Row) -> Cell:
    ours = "–" if row.get("ours") is None else number(row["ours"])
    kind = f"number {row['verdict']}" if row.get("verdict") in ("agrees", "differs") else "number"
    return Cell(ours, kind, f"{row['published']:g}".replace("-", "−") if row else None)


def cell_of(row: Row, column: str | list[str]) -> Cell:
    if column == "beside_published":
        return _beside_published(row)
    first, *rest = (row.get(name) for name in ([column] if isinstance(column, str) else column))
    if first is None or (isinstance(first, float) and math.isnan(first)):
        return Cell("–", "number")
    if column == "verdict":
        return Cell(first, first.replace(" ", "-"), row.get("why_not") or row.get("cause"))
    if column == "published":
        return Cell(first, note=f"margin {number(row['margin'])}" if row.get("margin") else None)
    if column == "best":
        papers = "" if row["kf_rmse"] is None or first == "KF" else f" (KF {number(row['kf_rmse'])})"
        return Cell(first, note=number(row["rmse"]) + papers)
    if column == "statement":
        reading = f". Read as: {row['reading']}" if row.get("reading") else ""
        return Cell(
            first + (" †" if row["recast"] else ""), note=f"{row['paper']}: {row['location']}{reading}"
        )
    if isinstance(first, bool):
        return Cell("yes" if first else "no")
    if isinstance(first, str):
        text = words()["names"].get(first, first) if column in _NAMED else first
        text = in_words(text) if column in _OF_ARTIFACTS else text
        return Cell(text if len(text) <= MAX_TEXT else f"{text[:MAX_TEXT]}…")
    spread = [number(each) for each in rest if each is not None]
    if len(spread) == 1:
        return Cell(f"{number(first)} ± {spread[0]}", "number")
    if spread:
        return Cell(f"{number(first)} ({spread[0]} to {spread[1]})", "number")
    return Cell(number(first), "number")


def _grouped(rows: list[Row], keys: list[str]) -> dict[tuple[Any, ...], list[Row]]:
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(key) for key in keys), []).append(row)
    return groups


def _headings(columns: Sequence[str | list[str]], spec: Spec) -> list[str]:
    names = (column if isinstance(column, str) else column[0] for column in columns)
    return [spec.get("names", {}).get(name) or heading(name) for name in names]


def _pivoted(rows: list[Row], spec: Spec) -> tuple[list[str], list[list[Cell]]]:
    fixed, across = [*spec["rows"], *spec.get("beside", [])], spec["across"]
    keys = list(_grouped(rows, across))
    if across == ["named"]:  # so that the hits lie on the diagonal
        order = list(_grouped(rows, spec["rows"]))
        keys.sort(key=lambda key: order.index(key) if key in order else len(order))
    # A method's source needs saying only where the same method has several.
    stems = [key[:-1] for key in keys] if across[-1] == "source" else []
    labels = [key[:-1] if stems.count(key[:-1]) == 1 else key for key in keys]
    body = []
    for own in _grouped(rows, spec["rows"]).values():
        found = _grouped(own, across)
        values = [cell_of(found[key][0] if key in found else {}, spec["values"]) for key in keys]
        body.append([*(cell_of(own[0], column) for column in fixed), *values])
    return [
        *_headings(fixed, spec),
        *(" ".join(heading(in_words(each)) for each in label) for label in labels),
    ], body


def folds_of(rows: list[Row], spec: Spec) -> list[Fold]:
    """Empty if the view has nothing to show."""
    keys = spec.get("folds", [])
    rows = [row for row in rows if spec.get("only", {}).items() <= row.items()]
    if (values := spec.get("values")) == "beside_published":
        rows = rows if any(row["ours"] is not None for row in rows) else []
    elif values:
        rows = [row for row in rows if row[values if isinstance(values, str) else values[0]] is not None]
    folds = []
    for key, own in _grouped(rows, keys).items():
        if values:
            header, body = _pivoted(own, spec)
        else:
            columns = spec.get("columns") or [name for name in own[0] if name not in keys]
            header, body = (
                _headings(columns, spec),
                [[cell_of(row, name) for name in columns] for row in own[:MAX_ROWS]],
            )
        named = (f"{each:g}" if isinstance(each, float) else words()["names"].get(each, each) for each in key)
        label = ", ".join(
            f"{name}: {in_words(each)}" for name, each in zip(_headings(keys, spec), named, strict=True)
        )
        total = len(body) if values else len(own)
        anchors = [f"claim-{row['claim']}" for row in own] if spec.get("table") == "scorecard" else []
        shared = dict(zip(keys, key, strict=True))
        folds.append(Fold(label, header, body[:MAX_ROWS], max(total - MAX_ROWS, 0), shared, anchors))
    return folds
