"""The files of a job's plugins, as the table `jobs` has them."""

from collections.abc import Iterable

from workflow_lib.core.rows import Row


def files_of_plugin(plugin: Row) -> dict[str, str]:
    """The SHA-256 of each, by its path from the plugin's folder. Our own artifacts have none."""
    source = plugin["function"].rpartition(":")[0]
    own = {source: plugin["sha256"]} if source.endswith(".py") else {}
    return own | plugin.get("imports", {}) | plugin.get("files", {})


def plugin_files(params_of_jobs: Iterable[Row]) -> list[Row]:
    found = {
        (name, file, sha256)
        for params in params_of_jobs
        for name, plugin in params.get("plugins", {}).items()
        for file, sha256 in files_of_plugin(plugin).items()
    }
    return [{"plugin": name, "file": file, "sha256": sha256} for name, file, sha256 in sorted(found)]
