"""Whether Snakemake puts the jobs in an environment of their own."""

from typing import Any


def deployment_methods(settings: Any) -> set[str]:
    """What `--sdm` was given, from Snakemake's parsed flags or its deployment settings.

    The flag is public, but the name under which it is stored differs between these, and between versions.
    """
    stored = (value for name, value in vars(settings).items() if "deployment_method" in name)
    return {str(method) for methods in stored for method in methods}
