"""The files that `score` and `yardsticks` both write, from one pass over a shard's epochs."""

from collections.abc import Callable

from workflow_lib.outputs.store.scored import Scored
from workflow_lib.workflow.engine.for_steps import error_tables as tables
from workflow_lib.workflow.engine.for_steps.worst_episode import WorstEpochs
from workflow_lib.workflow.engine.task import Task


def write_scores(task: Task, errors_name: str, also: Callable[[Scored], object] = lambda _: None) -> None:
    """`also` is shown each method on each segment."""
    bins, worst = tables.AgreementBins(), WorstEpochs()
    with (
        tables.error_writer(task.folder / errors_name, tables.ERROR_COLUMNS) as write_errors,
        tables.error_writer(task.folder / "moved_errors.parquet", tables.VARIANT_COLUMNS) as write_moved,
    ):
        for scored in tables.scored_in(task):
            write_errors(tables.all_errors(scored))
            if moved := tables.moved_errors(scored):
                write_moved(moved)
            pressures = tables.pressure_cells(scored)
            bins.add(scored.method, pressures)
            worst.add(scored, pressures)
            also(scored)
    bins.write(task.folder)
    worst.write(task)
