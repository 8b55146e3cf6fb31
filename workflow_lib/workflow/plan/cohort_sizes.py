"""How large each archive's cohort is, for the forecast before anything is listed."""

from typing import NamedTuple


class Size(NamedTuple):
    patients: int
    hours_per_patient: float
    bytes_per_hour: tuple[float, float]
    """The least and the most."""


# Li et al. 2008 scanned 150,000 hours of 2,500 patients. Three signals at 125 Hz, of one or two bytes a
# sample.
_MIMIC = Size(30_000, 60.0, (1.35e6, 2.7e6))
_SIZES = {
    "challenge-2015": Size(750, 0.09, (5.4e6, 7.2e6)),  # three or four signals at 250 Hz
    "validation": Size(1055, 0.14, (5e6, 7e6)),
    "slpdb": Size(16, 5.2, (5e6, 1e7)),  # four to seven signals of 12 bits at 250 Hz
    "cardiac-output": _MIMIC._replace(patients=120),
    # The mean case has 16 MB, and one with an arterial line is longer. About half have one.
    "vitaldb": Size(3500, 4.0, (4e6, 7e6)),
}


def size_of(database: str) -> Size:
    return _SIZES.get(database, _MIMIC)
