"""The bridge to Snakemake, with the calls that rules of earlier releases made."""

from collections.abc import Callable
from typing import Any

from workflow_lib.workflow.engine import bridge
from workflow_lib.workflow.plan import costs


class Bridge(bridge.Bridge):
    def setting(self, name: str) -> Callable[[Any], Any]:
        return lambda wildcards: self._recipe(wildcards.job)["params"].get(name)

    def memory_mb(self, rule: str) -> Callable[..., int]:
        return lambda wildcards, attempt: costs.memory_mb(rule, attempt)

    def runtime_min(self, rule: str) -> Callable[..., int]:
        return lambda wildcards, attempt: costs.runtime_min(
            rule, self._recipe(wildcards.job)["hours"], attempt
        )
