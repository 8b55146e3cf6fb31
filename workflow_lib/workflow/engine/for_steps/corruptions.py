"""The corruption of each segment and level, from the files of the jobs that planned it."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from workflow_lib.core.draws import keyed_rng
from workflow_lib.core.rows import Row
from workflow_lib.outputs.store.episodes import PlanFile
from workflow_lib.outputs.store.series import SeriesFile
from workflow_lib.outputs.store.tables import read_rows
from workflow_lib.papers.corrupt.ecg_noise import noise_gain
from workflow_lib.papers.corrupt.plan import Plan
from workflow_lib.studies.function_artifacts import Replacement
from workflow_lib.studies.protocol import parts_of
from workflow_lib.studies.stress import Corruption, LeadNoise
from workflow_lib.workflow.engine.task import Task


class LeadNoises:
    """One noise record for each lead of a shard's segments, from the folders of `noise` and `amplitude`."""

    def __init__(self, noise_folder: Path, amplitudes_folder: Path, condition: str, seed: int) -> None:
        self._noise = SeriesFile(noise_folder / "noise.parquet")["noise"]
        self._condition, self._seed = condition, seed
        self._leads: dict[str, list[Row]] = defaultdict(list)
        for row in read_rows(amplitudes_folder / "qrs_amplitudes.parquet"):
            self._leads[row["segment_id"]].append(row)

    def of(self, segment_id: str, snr_db: float) -> dict[str, LeadNoise]:
        rng = keyed_rng(self._seed, segment_id, self._condition, snr_db)
        offset = int(rng.integers(len(self._noise["samples", 0])))
        noises = {}
        for lead in self._leads[segment_id]:
            channel = lead["position"] % 2
            gain = noise_gain(lead["amplitude_mv"], float(self._noise["sd_mv",][channel]), snr_db)
            noises[lead["lead"]] = LeadNoise(self._noise["samples", channel], gain, offset)
        return noises


class StoredPlans:
    """One artifact on a shard, from the folders of `inject` and of any job that made its samples."""

    def __init__(self, episodes_folder: Path, samples_folder: Path | None) -> None:
        self._plans = PlanFile(episodes_folder / "episodes.parquet")
        self._samples = SeriesFile(samples_folder / "samples.parquet") if samples_folder else None

    def of(self, segment_id: str, duties: Iterable[float]) -> dict[float, Plan]:
        plans = self._plans.plans(segment_id, duties)
        if self._samples is not None:
            stored = self._samples[segment_id]
            for duty, plan in plans.items():
                by_line = {line: samples for (level, line), samples in stored.items() if level == duty}
                plans[duty] = Replacement(plan.start, plan.length, plan.parameters, by_line)
        return plans


class Corruptions:
    """Of one task of `measure` or `plugin_method`."""

    def __init__(self, task: Task) -> None:
        self._params = task.params
        self._ecg_noise, self._artifact = parts_of(task.params["noise"])
        if self._artifact:
            self._plans = StoredPlans(task.input("episodes"), next(iter(task.inputs("samples")), None))
        if self._ecg_noise:
            folders = task.input("noise"), task.input("amplitudes")
            self._lead_noises = LeadNoises(*folders, task.params["noise"], task.params["seed"])

    def of(self, segment_id: str) -> dict[float, Corruption]:
        levels = self._params["levels"]
        # With both signals corrupted, the level is the SNR and the duty is fixed.
        duties = {level: self._params.get("duty", level) for level in levels}
        plans = self._plans.of(segment_id, set(duties.values())) if self._artifact else {}
        return {
            level: Corruption(
                self._params["block_s"],
                (self._artifact, plans[duties[level]]) if self._artifact else None,
                self._lead_noises.of(segment_id, level) if self._ecg_noise else None,
            )
            for level in levels
        }
