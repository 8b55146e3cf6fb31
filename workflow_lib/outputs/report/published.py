"""What the papers publish (reports/published.yaml)."""

import math
from functools import cache
from typing import Any

from workflow_lib.core.paths import REPORTS
from workflow_lib.core.shipped_yaml import read_yaml


@cache
def published() -> dict[str, Any]:
    return read_yaml(REPORTS / "published.yaml")


def margin_of(claim: dict[str, Any], kinds: dict[str, dict[str, float]]) -> float:
    """How far from the published value a figure may lie and still agree; 0 for a bound."""
    if "value" not in claim:
        return 0.0
    kind, value = kinds[claim["kind"]], claim["value"]
    size = min(value, kind["whole"] - value) if "whole" in kind else abs(value)
    return round(float(min(max(kind["share"] * size, kind.get("least", 0)), kind.get("most", math.inf))), 6)
