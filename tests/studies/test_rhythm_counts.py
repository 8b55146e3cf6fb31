import numpy as np

from workflow_lib.robust.heart.event_names import FIBRILLATION, TACHYCARDIA
from workflow_lib.studies.rhythms import rhythm_counts


def test_seconds_beside_a_change_and_in_noise_are_not_counted():
    events = np.zeros(60, int)
    events[15:36], events[52:54] = FIBRILLATION, TACHYCARDIA
    assert rhythm_counts([(10, "VF"), (30, "N"), (40, "NOISE"), (50, "VT")], events) == {
        "fibrillation": 14,  # 13 to 26
        "fibrillation_named": 12,
        "other": 14,  # 0 to 6, and 33 to 39
        "other_misnamed": 3,
        "tachycardia": 10,
        "tachycardia_named": 2,
    }
