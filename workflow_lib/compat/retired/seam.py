"""The released names of `core._carried_state`."""

from workflow_lib.core._carried_state import *  # noqa: F403
from workflow_lib.core._carried_state import CarriedState

Seam = CarriedState
