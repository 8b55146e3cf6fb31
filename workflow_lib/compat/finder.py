"""The import paths of earlier releases, which keep working."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from importlib.abc import Loader, MetaPathFinder
else:  # importing them would double the start of every job
    Loader = MetaPathFinder = object

# A released module, and where its contents are now. One that is gone stands for the first module that it is
# paired with. One that is still there finds in them the names that it no longer has.
MOVED = (
    ("alarms.robust", "retired._scene"),
    ("alarms.scene", "retired._scene"),
    ("bounds", "core.bounds"),
    ("chunks", "measure.chunks"),
    ("code_hash", "core.code_hash"),
    ("config", "config.model"),
    ("config_files", "config.generate"),
    ("config_load", "config.load"),
    ("config_yaml", "config.yaml_text"),
    ("core.seam", "retired._seam"),
    ("csv_export", "core.csv_export"),
    ("errors", "core.errors"),
    ("estimate.consensus", "retired.evidence"),
    ("files", "core.files"),
    ("heart.events", "retired._oscillation"),
    ("heart.moments", "retired._moments"),
    ("heart.witness", "retired._witness"),
    ("heart.oscillation", "retired._oscillation"),
    ("heart.ventricular", "retired._ventricular"),
    ("heart.training.fit", "retired._gradients"),
    ("jit", "core.jit"),
    ("measure", "measure.analysis"),
    ("measure_settings", "measure.settings"),
    ("memory", "core.memory"),
    ("paths", "core.paths"),
    ("provenance.export", "commands.export"),
    ("provenance.superseded", "store.superseded"),
    ("provenance.tables", "steps.run_tables"),
    ("quality.fuzzy", "retired.fuzzy"),
    ("recognition.cut", "retired._moments"),
    ("recognition.evidence", "retired.evidence"),
    ("recognition.fit", "retired._gradients"),
    ("recognition.pleth", "retired.pleth"),
    ("recognition.salvage", "retired.evidence"),
    ("records.annotations", "records.wfdb.annotations"),
    ("records.edf_source", "records.edf"),
    ("records.formats", "records.packings"),
    ("records.lines", "records.tables.lines"),
    ("records.looks", "retired._looks"),
    ("records.table_cells", "records.tables.cells"),
    ("records.table_grid", "records.tables.grid"),
    ("records.table_layout", "records.tables.layout"),
    ("records.table_rows", "records.tables.rows"),
    ("records.table_source", "records.tables.source"),
    ("records.table_spool", "records.tables.spool"),
    ("records.wfdb_header", "records.wfdb.header"),
    ("records.wfdb_source", "records.wfdb.source"),
    ("records.write", "records.wfdb.write"),
    ("report.settings", "config.report"),
    ("seam", "retired._seam"),
    ("signals", "core.signals"),
    ("sources", "core.sources"),
    ("studies.abnormality", "retired.abnormality"),
    ("studies.alarm_excerpt", "alarms.excerpt"),
    ("studies.alarm_rates", "alarms.rates"),
    ("studies.alarms", "alarms.judge"),
    ("studies.robust_alarm", "alarms.robust"),
    ("studies.settings", "alarms.settings"),
    ("studies.witnesses", "retired.witnesses"),
    ("text", "core.text"),
    ("tracking", "tracking.record"),
    ("tracking", "tracking.settings"),
    ("vitals", "tracking.vitals"),
)
_PREFIX = f"{__package__}."


def _homes(module: str) -> list[str]:
    return [_PREFIX + new for old, new in MOVED if _PREFIX + old == module]


def _moved_name(module: ModuleType, name: str) -> Any:
    homes = map(import_module, _homes(module.__name__))
    if name == "__all__":  # for `import *`
        return [each for home in (module, *homes) for each in vars(home) if not each.startswith("_")]
    for home in () if name.startswith("__") else homes:
        if hasattr(home, name):
            return getattr(home, name)
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


class _WithMovedNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_moved_name, module)


class _Alias(Loader):
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_homes(module.__name__)[0])

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        source = f"import runpy; runpy.run_module({_homes(name)[0]!r}, run_name='__main__')"
        return compile(source, name, "exec")


class AliasFinder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not (name.startswith(_PREFIX) and _homes(name)):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, _Alias())
        spec.loader = _WithMovedNames(name, spec.origin)
        return spec
