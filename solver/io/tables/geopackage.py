"""A GeoPackage, which is an SQLite file. Each layer is a table."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import count
from typing import Any

from solver.io import limits
from solver.io.tables.features import Feature, feature_of, layer_table, with_points
from solver.io.tables.grids import Grid
from solver.io.tables.table import Source, Table, table_name
from solver.model.errors import InputError

SQLITE_MARK = b"SQLite format 3\0"
ENVELOPE_BYTES = 0, 32, 48, 48, 64
MOST_MILLION_STEPS = 200
"""A layer may be a view, and a view's query need never end."""
LAYERS = """SELECT table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_contents LEFT JOIN gpkg_geometry_columns AS shapes USING (table_name)
    LEFT JOIN gpkg_spatial_ref_sys AS grids ON grids.srs_id = shapes.srs_id
    WHERE data_type IN ('features', 'attributes') AND table_name != 'layer_styles' LIMIT ?"""


def read_geopackage(source: Source) -> list[Table]:
    from shapely.errors import ShapelyError

    steps = count()
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # These two bytes ask for a write-ahead log, which a file in memory cannot have.
            database.deserialize(source.data[:18] + b"\1\1" + source.data[20:])
            database.text_factory = lambda text: text.decode("utf-8", "replace")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.FILE_BYTES)
            database.set_progress_handler(lambda: next(steps) > MOST_MILLION_STEPS, 10**6)
            database.execute("PRAGMA trusted_schema = OFF")
            layers = database.execute(LAYERS, [limits.TABLES + 1]).fetchall()
            tables = [_layer(database, source.name, *layer) for layer in layers]
    except InputError:
        raise
    except (sqlite3.Error, ShapelyError, ValueError, LookupError, TypeError, MemoryError):
        raise InputError(
            f"{source.name}: it cannot be read as a GeoPackage. It may be damaged."
        ) from None
    return with_points(source.name, tables)


def _layer(
    database: sqlite3.Connection, file: str, layer: Any, geometry: str | None, *grid: Any
) -> Table:
    name, (body, code, definition) = table_name(file, layer), grid
    is_defined = definition and "undefined" not in str(definition).lower()[:40]
    crs = f"EPSG:{code}" if str(body).upper() == "EPSG" else is_defined and str(definition)
    rows = database.execute('SELECT * FROM "{}"'.format(str(layer).replace('"', '""')))
    return layer_table(name, _features(rows, geometry), Grid(crs, name) if crs else None)


def _features(rows: sqlite3.Cursor, geometry: str | None) -> Iterator[Feature]:
    import shapely

    headings = [column[0] for column in rows.description]
    for row in rows:
        attributes = dict(zip(headings, row, strict=True))
        blob = attributes.pop(geometry, None)
        shape = blob and shapely.from_wkb(blob[8 + ENVELOPE_BYTES[blob[3] >> 1 & 7] :])
        yield feature_of(attributes, shape.__geo_interface__ if shape else None)
