"""The released names of `inputs.records.sample_windows`."""

from workflow_lib.inputs.records.sample_windows import *  # noqa: F403
from workflow_lib.inputs.records.sample_windows import WINDOW_S, WINDOWS, sample_windows

looks, LOOKS, LOOK_S = sample_windows, WINDOWS, WINDOW_S
