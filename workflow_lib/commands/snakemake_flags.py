"""The flags that go to Snakemake: the user's, over our profiles and defaults."""

import io
import os
from contextlib import redirect_stderr
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from workflow_lib.core.errors import InputError
from workflow_lib.core.paths import CONFIG

_PROFILES = CONFIG / "profiles"


def _layers(profile: str) -> list[str]:
    """For a name of ours: our profile, and over it the site's, the user's and the working directory's."""
    from snakemake.cli import get_appdirs, get_profile_dir

    if profile not in {path.name for path in _PROFILES.iterdir()}:
        return [profile]
    homes = (_PROFILES, get_appdirs().site_config_dir, get_appdirs().user_config_dir, Path.cwd())
    folders = (Path(home, profile) for home in homes)
    return [str(folder) for folder in folders if folder.is_dir() and get_profile_dir(str(folder))]


def _with_profiles(flags: list[str]) -> list[str]:
    words = [
        part for flag in flags for part in (flag.split("=", 1) if flag.startswith("--profile=") else [flag])
    ]
    if "--profile" not in words:
        chosen = os.environ.get("SNAKEMAKE_PROFILE") or str(_PROFILES / "local")
        words = ["--profile", chosen, *words]
    layered = []
    for before, word in zip(["", *words], words, strict=False):
        first, *rest = _layers(word) if before == "--profile" else [word]
        layered += [first, *(part for folder in rest for part in ("--profile", folder))]
    return layered


def snakemake_flags(flags: list[str]) -> tuple[list[str], Any]:
    """The flags with our defaults, and what they mean."""
    from snakemake.cli import parse_args

    flags = _with_profiles(flags)
    try:
        with redirect_stderr(io.StringIO()) as said:  # its usage alone has a hundred lines
            _, parsed = parse_args(flags)
    except SystemExit as stop:
        if not stop.code:
            raise
        cause = (said.getvalue().strip().splitlines() or ["it cannot use these flags"])[-1]
        if "slurm" in cause and not find_spec("snakemake_executor_plugin_slurm"):
            raise InputError(
                "Snakemake's Slurm plugin is missing; install the extra `pulsefuse[slurm]`"
            ) from None
        raise InputError(
            f"Snakemake says: {cause.rpartition('error: ')[2]}; see `snakemake --help`"
        ) from None
    if parsed.config or parsed.configfile or parsed.directory or parsed.snakefile:
        raise InputError(
            "use FILE.yaml, --set and --out here; Snakemake's own flags for them would be ignored"
        )
    if parsed.cores is None and parsed.jobs is None:
        flags = ["--cores", "all", *flags]
    if parsed.executor == "slurm" and parsed.slurm_no_requeue is not True:  # unset is a marker, not False
        flags = ["--slurm-requeue", *flags]  # or the plugin would wait for ever on a pre-empted job
    return flags, parsed
