"""A simulated patient as files, laid out like a MIMIC record."""

from pathlib import Path
from typing import Any

import numpy as np

from workflow_lib.core.files import atomic
from workflow_lib.inputs.records.wfdb.write import Signal, write_signals, write_wfdb
from workflow_lib.inputs.simulate.patient import Patient, simulate_patient
from workflow_lib.inputs.simulate.settings import SimulateSettings

NUMERICS_FS_HZ = 1


def write_patient(folder: Path, index: int, settings: SimulateSettings, seed: int) -> dict[str, Any]:
    """Write waveforms, numerics and truth; return their description and labels as JSON values."""
    patient = simulate_patient(index, settings, seed)
    name = patient.name
    comments = [f"Simulated by pulsefuse (patient {index}, seed {seed}). Not a recording of a person."]
    truth_file = folder / f"{name}.truth.npy"
    with atomic(truth_file) as partial:
        np.save(partial, patient.truth.vitals())
    numerics_files = write_signals(folder, f"{name}n", _numerics(patient), NUMERICS_FS_HZ, comments)
    waveform_files = write_wfdb(folder, name, patient.traces, comments)

    alarms, abp_alarms = [], []
    for incident in patient.incidents:
        label = {"record": name, "time_s": float(incident.alarm_s), "true": incident.kind.crisis is not None}
        if incident.kind.alarm == "abp":
            abp_alarms.append(label)
        elif incident.kind.alarm:
            alarms.append({**label, "type": incident.kind.alarm})
    return {
        "name": name,
        "patient": name,
        "path": str(folder / name),
        "files": [str(path) for path in (*waveform_files, *numerics_files, truth_file)],
        "alarms": alarms,
        "abp_alarms": abp_alarms,
        "cardiac_output": [{"record": name, **vars(reading)} for reading in patient.cardiac_output],
    }


def _numerics(patient: Patient) -> list[Signal]:
    """Cuff pressures, invalid except at the second of a reading."""
    cuff = patient.cuff
    signals = []
    for name, readings in (("NBPSys", cuff.sbp_mmhg), ("NBPDias", cuff.dbp_mmhg), ("NBPMean", cuff.mbp_mmhg)):
        samples = np.full(len(patient.truth.hr), np.nan)
        samples[cuff.time_s.astype(np.int64)] = readings
        signals.append(Signal(name, "mmHg", 1.0, samples))
    return signals
