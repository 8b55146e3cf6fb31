"""A membership of Zong, Moody and Mark (2004, Table 1) that none of their rules uses."""

from workflow_lib.core.jit import kernel
from workflow_lib.papers.quality.fuzzy import s_curve, z_curve


@kernel
def on_time(interval_ratio: float) -> float:
    return min(s_curve(interval_ratio, 0.75, 0.95), z_curve(interval_ratio, 1.05, 1.25))
