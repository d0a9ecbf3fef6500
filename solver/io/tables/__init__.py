"""From a file's bytes to rows of text, whatever its format. The contents decide, not the name."""

from solver.io.tables.delimited import read_delimited
from solver.io.tables.encoding import decode
from solver.io.tables.geojson import read_geojson
from solver.io.tables.table import Source, Table
from solver.io.tables.workbook import is_workbook, read_workbook
from solver.model.errors import InputError

__all__ = ["Source", "Table", "read_tables"]


def read_tables(source: Source, encoding: str | None = None) -> list[Table]:
    """The file's tables that have any rows: one, or one for each sheet of a workbook."""
    if is_workbook(source):
        tables = read_workbook(source)
    else:
        text, warnings = decode(source, encoding)
        is_json = text.lstrip().startswith("{")
        tables = read_geojson(source.name, text) if is_json else [read_delimited(source.name, text)]
        for table in tables:
            table.warnings.extend(warnings)
    if tables := [table for table in tables if table.rows]:
        return tables
    raise InputError(f"{source.name}: it is empty.")
