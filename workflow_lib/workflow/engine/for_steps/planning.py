"""The episodes of an artifact on a segment: the same in every job that asks for them."""

from typing import Any

from workflow_lib.core.draws import keyed_rng
from workflow_lib.papers.corrupt.abp import Plan, plan_artifact
from workflow_lib.papers.corrupt.settings import ARTIFACTS, ArtifactSettings
from workflow_lib.studies.function_artifacts import plan_episodes
from workflow_lib.studies.protocol import REAL_EPISODE_S
from workflow_lib.workflow.engine.task import Task


class Episodes:
    def __init__(self, task: Task) -> None:
        self._settings = task.settings(ArtifactSettings, "artifacts")
        self._episode_s: Any = task.params.get("episode_s")  # of an artifact that is a function
        self._real = task.params.get("real", ())  # a user's function may have the name of a real artifact
        self._seed, self._block_s = task.params["seed"], task.params["block_s"]

    def plan(self, segment_id: str, duration_s: int, artifact: str, duty: float) -> Plan:
        rng = keyed_rng(self._seed, segment_id, artifact, duty)
        if artifact not in ARTIFACTS:
            episode_s = REAL_EPISODE_S if artifact in self._real else self._episode_s
            return plan_episodes(episode_s, duration_s, self._block_s, duty, rng)
        return plan_artifact(
            artifact, getattr(self._settings, artifact), duration_s, self._block_s, duty, rng
        )
