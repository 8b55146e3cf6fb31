"""Whether DuckDB 1.0, which `make test` installs apart, reads a database as ours does."""

import os
import pickle
import subprocess
import sys
from datetime import datetime

import pytest
from runs import ROOT, query

_CLIENT = ROOT / ".venv/duckdb-1.0"
_READ_ALL = """
import duckdb, pickle, sys
assert duckdb.__version__ == "1.0.0"
database = duckdb.connect(sys.argv[1], True, {"autoload_known_extensions": False})
names = "SELECT view_name FROM duckdb_views() WHERE NOT internal UNION SELECT table_name FROM duckdb_tables()"
names = [name for (name,) in database.execute(names).fetchall()]
found = {name: database.execute(f"FROM {name} LIMIT 2000").fetchall() for name in names}
pickle.dump(found, sys.stdout.buffer)
"""


def assert_the_old_client_reads_it(out):
    command, environment = (
        [sys.executable, "-c", _READ_ALL, out / "results.duckdb"],
        {"PYTHONPATH": str(_CLIENT)},
    )
    done = subprocess.run(command, env=os.environ | environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    found = pickle.loads(done.stdout)
    assert found["run_summary"]
    for name, rows in found.items():
        if name[0] != "_":
            expected = query(out, f"FROM {name} LIMIT 2000")
            # The versions round a tie differently, and some views keep one decimal.
            old, new = (
                [str(cell) if isinstance(cell, datetime) else cell for row in each for cell in row]
                for each in (rows, expected)
            )
            assert old == pytest.approx(new, abs=0.101, nan_ok=True), name
    # R's DuckDB lacks the extension for JSON.
    assert not query(
        out, "SELECT view_name FROM duckdb_views() WHERE NOT internal AND sql ~ '.*(->>|json_).*'"
    )
