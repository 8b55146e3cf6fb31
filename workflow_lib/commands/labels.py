"""From the labels that a page shows back to the names in the database."""

from collections.abc import Mapping

from duckdb import DuckDBPyConnection

from workflow_lib.outputs.provenance.trace import column_types, quoted_name, table_names
from workflow_lib.outputs.report.captions import heading, page_layout, words


def _plain(label: str) -> str:
    return " ".join(label.replace("_", " ").replace("-", " ").rstrip(" †").casefold().split())


def _is_shown_as(name: str, label: str) -> bool:
    return _plain(label) in map(_plain, (name, heading(name), words()["artifacts"].get(name, name)))


def _table_named(label: str, tables: Mapping[str, object]) -> str:
    specs = (spec for section in page_layout().values() for spec in section if "view" in spec)
    views = {spec["table"]: spec["view"] for spec in specs} | {name: name for name in tables}
    label = label.removeprefix("table-")  # as in the page's address
    return next((view for name, view in views.items() if _plain(name) == _plain(label)), label)


def as_stored(
    database: DuckDBPyConnection, table: str, cell: Mapping[str, str]
) -> tuple[str, dict[str, str]]:
    """The table and the cell by their stored names. What is not recognised is passed on as it is."""
    tables = table_names(database)
    if (table := _table_named(table, tables)) not in tables:
        return table, dict(cell)
    kinds, stored = column_types(database, table), {}

    def values_of(column: str) -> list[str]:
        name = quoted_name(column)
        query = f"SELECT DISTINCT {name} FROM {quoted_name(table)} WHERE {name} IS NOT NULL"
        return sorted(value for (value,) in database.execute(query).fetchall())

    for label, shown in cell.items():
        columns = sorted(
            (name for name in kinds if _is_shown_as(name, label)), key=lambda name: name != label
        )
        method, _, source = shown.partition(" ")
        if columns == ["method"] and "source" in kinds and source.casefold() in values_of("source"):
            shown, stored["source"] = method, source.casefold()  # a column headed "KF abp"
        matches = [
            (column, value)
            for column in columns
            if kinds[column] == "VARCHAR"
            for value in values_of(column)
            if _is_shown_as(value, shown)
        ]
        exact = [match for match in matches if match[1] == shown]
        column, value = [*exact, *matches, (columns[0] if columns else label, shown)][0]
        stored[column] = value
    return table, stored
