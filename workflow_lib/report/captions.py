"""The figures' captions, which Snakemake's own report shows too."""

import yaml

from workflow_lib.paths import REPORTS


def figure_captions() -> dict[str, str]:
    """By the name of the figure's file."""
    return yaml.safe_load((REPORTS / "captions.yaml").read_text(encoding="utf-8"))["figures"]
