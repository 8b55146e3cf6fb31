"""The citations and licences of the databases that a run drew on."""

import json

from duckdb import DuckDBPyConnection

from workflow_lib.core.paths import REPORTS
from workflow_lib.core.rows import Row
from workflow_lib.core.shipped_yaml import read_yaml

# PhysioNet's folders are <database>/<version>/, on the site and in any copy of it.
_FOLDERS = r"""
    SELECT DISTINCT unnest(regexp_extract_all('/' || origin, '/([a-z0-9-]+)/\d+(\.\d+)+/', 1))
    FROM source_files"""


def _sources() -> Row:
    return read_yaml(REPORTS / "sources.yaml")


def databases_used(database: DuckDBPyConnection, run: Row) -> list[str]:
    used = {name for (name,) in database.execute(_FOLDERS).fetchall()}
    if run["source"] == "archive":
        used.add(json.loads(run["config"])["archive"]["database"])
    return [name for name in _sources()["databases"] if name in used]


def credits(database: DuckDBPyConnection, run: Row) -> list[str]:
    known = _sources()
    lines = [
        "{}: {citation} Licence: {licence}.".format(name, **known["databases"][name])
        for name in databases_used(database, run)
    ]
    return [*lines, f"PhysioNet: {known['physionet']}"] if lines else []
