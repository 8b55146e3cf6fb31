"""Robust blood pressure and heart rate from ICU waveforms. Programs start from `pulsefuse` (docs/api.md).

All of this package is internal, and may change. The exception is what the releases up to d525e99 offered
here: `compat` keeps those paths and functions working.
"""

import sys

from workflow_lib.compat.finder import OldPathFinder

sys.meta_path.insert(0, OldPathFinder())
