"""The citations and licences of the databases that a run drew on."""

import json

import yaml
from duckdb import DuckDBPyConnection

from workflow_lib.core.paths import REPORTS
from workflow_lib.core.rows import Row

# PhysioNet's folders are <database>/<version>/, on the site and in any copy of it.
_FOLDERS = r"""
    SELECT DISTINCT unnest(regexp_extract_all('/' || origin, '/([a-z0-9-]+)/\d+(\.\d+)+/', 1))
    FROM source_files"""


def credits(database: DuckDBPyConnection, run: Row) -> list[str]:
    sources = yaml.safe_load((REPORTS / "sources.yaml").read_text(encoding="utf-8"))
    used = {name for (name,) in database.execute(_FOLDERS).fetchall()}
    if run["source"] == "archive":
        used.add(json.loads(run["config"])["archive"]["database"])
    lines = [
        f"{name}: {each['citation']} Licence: {each['licence']}."
        for name, each in sources["databases"].items()
        if name in used
    ]
    return [*lines, f"PhysioNet: {sources['physionet']}"] if lines else []
