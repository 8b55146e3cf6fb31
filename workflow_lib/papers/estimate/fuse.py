"""FUSE: heart rate from the ECG and every arterial line; pressure from every line and the cuff."""

import numpy as np

from workflow_lib.core.carried_state import CarriedState
from workflow_lib.core.sources import Measurements
from workflow_lib.papers.estimate.channels import pick
from workflow_lib.papers.estimate.fusion import Channel, fuse
from workflow_lib.papers.estimate.result import Estimate
from workflow_lib.papers.estimate.settings import FusionSettings, PublishedSettings


def _channels(measurements: Measurements, variable: str, settings: FusionSettings) -> list[Channel]:
    channels = [
        Channel(line.series[variable], line.series["sqi"], settings.abp_trust)
        for line in measurements.of_kind("abp")
    ]
    if variable != "hr":
        full_quality = np.ones(measurements.seconds, np.float32)
        return channels + [
            Channel(cuff.series[variable], full_quality, settings.cuff_trust, settings.cuff_valid_s)
            for cuff in measurements.of_kind("cuff")
        ]
    leads = measurements.of_kind("ecg")
    groups = [leads] if leads and settings.ecg_leads == "best" else [[lead] for lead in leads]
    return channels + [Channel(*pick(group, "hr", best=True), settings.ecg_trust) for group in groups]


def estimate(
    measurements: Measurements, settings: PublishedSettings, memory: CarriedState | None = None
) -> list[Estimate]:
    return [
        Estimate("all", variable, *fuse(channels, settings, (memory or CarriedState()).of(variable)))
        for variable in measurements.wanted
        if (channels := _channels(measurements, variable, settings.fusion))
    ]
