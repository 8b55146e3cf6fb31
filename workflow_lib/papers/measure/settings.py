"""The settings of everything between samples and per-second measurements."""

from dataclasses import dataclass

from workflow_lib.papers.beats.settings import DfSettings, LtSettings, WabpSettings
from workflow_lib.papers.quality.settings import EcgSqiSettings, JsqiSettings, WsqiSettings


@dataclass(frozen=True)
class MeasureSettings:
    wabp: WabpSettings = WabpSettings()
    """Pulse onset detector."""
    lt: LtSettings = LtSettings()
    """Length-transform QRS detector."""
    df: DfSettings = DfSettings()
    """Digital-filter QRS detector."""
    wsqi: WsqiSettings = WsqiSettings()
    """Fuzzy quality of the pressure wave."""
    jsqi: JsqiSettings = JsqiSettings()
    """Abnormality flags of pressure beats."""
    ecg_sqi: EcgSqiSettings = EcgSqiSettings()
    """Quality of each ECG lead."""
    causal: bool | None = None
    """Keep the detectors and wSQI within 5 s (docs/methods.md).

    Null does so in `track`, but not in a study.
    """
