"""From a file's bytes to rows of text, whatever its format. The contents decide, not the name."""

from collections.abc import Sequence
from pathlib import PurePath

from solver.io import limits
from solver.io.tables.archive import ZIP_MARK, is_packed_workbook, unpacked
from solver.io.tables.delimited import read_delimited
from solver.io.tables.encoding import decode
from solver.io.tables.geojson import read_geojson
from solver.io.tables.geopackage import SQLITE_MARK, read_geopackage
from solver.io.tables.kml import is_kml, read_kml
from solver.io.tables.shapefiles import SHAPEFILE_PARTS, read_shapefile
from solver.io.tables.table import Source, Table
from solver.io.tables.workbook import OLE_MARK, read_workbook
from solver.model.errors import InputError
from solver.runtime.memory import collector_paused

__all__ = ["TABLE_SUFFIXES", "Source", "Table", "read_tables", "tables_in"]

TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"),
    *(".geojson", ".kml", ".kmz", ".gpkg", ".shp", ".zip"),
)
"""The files that are read from a folder or an archive."""


@collector_paused()
def tables_in(sources: Sequence[Source], encoding: str | None = None) -> list[Table]:
    """Every table of these files, each under a name of its own. A shapefile's parts go together."""
    groups: dict[str | int, list[Source]] = {}
    for number, source in enumerate(sources):
        path = PurePath(source.name.lower())
        is_part = path.suffix in SHAPEFILE_PARTS
        groups.setdefault(str(path.with_suffix("")) if is_part else number, []).append(source)
    tables: dict[str, Table] = {}
    problems: list[str] = []
    for key, group in groups.items():
        try:
            is_shapefile = isinstance(key, str)
            own = (
                read_shapefile(group, encoding) if is_shapefile else read_tables(group[0], encoding)
            )
        except InputError as error:
            problems += error.problems
            continue
        for table in own:
            table.name += f" ({len(tables) + 1})" if table.name in tables else ""
            tables[table.name] = table
        if len(tables) > limits.TABLES:
            raise InputError(
                f"{group[0].name}: this is over the limit of {limits.TABLES:,} tables."
            )
    if problems:
        raise InputError(*problems)
    return list(tables.values())


def read_tables(source: Source, encoding: str | None = None) -> list[Table]:
    """The file's tables that have any rows: one, or one for each sheet, layer or packed file."""
    if tables := [table for table in _tables(source, encoding) if table.rows]:
        return tables
    raise InputError(f"{source.name}: it is empty.")


def _tables(source: Source, encoding: str | None) -> list[Table]:
    data = source.data
    if data.startswith(OLE_MARK) or (data.startswith(ZIP_MARK) and is_packed_workbook(source)):
        return read_workbook(source)
    if data.startswith(ZIP_MARK):
        return tables_in(unpacked(source, (*TABLE_SUFFIXES, *SHAPEFILE_PARTS)), encoding)
    if data.startswith(SQLITE_MARK):
        return read_geopackage(source)
    if is_kml(source):
        return read_kml(source)
    text, doubts = decode(source, encoding)
    is_json = text.lstrip().startswith("{")
    [table] = read_geojson(source.name, text) if is_json else [read_delimited(source.name, text)]
    table.doubts += doubts
    return [table]
