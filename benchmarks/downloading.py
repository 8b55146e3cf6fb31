"""Requests and bytes of the `paper` preset's download from a loopback mirror, and what limits save.

The mirror is invented, and a minute in it stands for an hour. Run it with tests/ on PYTHONPATH.
"""

import tempfile
from pathlib import Path

import numpy as np
from mirror import Mirror, add_patient, publish

from benchmarks.measuring import PULSEFUSE, SEED, heading, run_measured, show
from workflow_lib.core.signals import FS_HZ

HOUR_S = 60
RECORD_SETS, HOURS, SEGMENTS = 48, 40, 40
NEWBORN_EVERY = 8  # MIMIC-III lists 59,344 adults among 67,830
WITH_PRESSURE_EVERY = 3
CASES = {
    "With hours_per_record=6": [f"archive.hours_per_record={6 * HOUR_S / 3600}"],
    "With qualifying_patients=5 too": [
        f"archive.hours_per_record={6 * HOUR_S / 3600}",
        "archive.qualifying_patients=5",
    ],
}


def _write_mirror(root: Path) -> None:
    """Segments have very unequal lengths, and an arterial line is in for a part of the stay."""
    random, length_s, adults = np.random.default_rng(SEED), HOURS * HOUR_S, []
    for number in range(RECORD_SETS):
        lengths = random.lognormal(0, 2, SEGMENTS)
        cuts_s = (length_s * np.cumsum(lengths) / lengths.sum())[:-1]
        signals = {name: np.ones(length_s * FS_HZ) for name in ("II", "V", "ABP")}
        signals["ABP"][round(random.choice(cuts_s) * FS_HZ) :] = np.nan
        if number % WITH_PRESSURE_EVERY:
            del signals["ABP"]
        add_patient(root, "mimic3wdb", name := str(3000000 + number), signals, cuts_s=cuts_s)
        adults += [f"30/{name}/\n"] if number % NEWBORN_EVERY else []
    (root / "mimic3wdb/1.0/RECORDS-adults").write_text("".join(adults))
    publish(root)


def _download(root: Path, settings: list[str]) -> tuple[int, int]:
    with Mirror(root) as mirror, tempfile.TemporaryDirectory() as name:
        settings = [*settings, f"archive.base_url={mirror.url}", f"download.cache={name}/cache"]
        settings += [
            f"select.min_duration_s={HOUR_S}",
            "studies=artifacts",
            f"archive.patients={RECORD_SETS}",
        ]
        command = [*PULSEFUSE, "run", "paper", "download", "--out", f"{name}/out"]
        run_measured([*command, *(f"--set={each}" for each in settings)])
        return len(mirror.requests), mirror.sent_bytes


def main() -> None:
    heading(f"Downloading {RECORD_SETS} record sets from a mirror")
    with tempfile.TemporaryDirectory() as name:
        _write_mirror(root := Path(name, "mirror"))
        preset = _download(root, [])
        show(f"The preset: {preset[0]} requests", preset[1] / 1e6, "MB")
        for title, settings in CASES.items():
            limited = _download(root, settings)
            show(f"{title}: requests over the preset's", limited[0] / preset[0], "×")
            show("  bytes", limited[1] / preset[1], "×")


if __name__ == "__main__":
    main()
