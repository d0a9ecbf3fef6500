"""Turn a pandas DataFrame, or a GeoDataFrame, into a table."""

from typing import Any

from solver.io.tables.grids import Grid
from solver.io.tables.table import Table


def frame_table(frame: Any, name: str) -> Table:
    """Turn a DataFrame into a table, with rows numbered from 1. A named index becomes a column."""
    from solver.io.tables.layers import Layer, layer_table  # slow to import

    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    headings: list[str] = []
    for label in frame.columns:
        text = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
        headings.append(text if text not in headings else f"{text} ({len(headings) + 1})")
    geometry_column = getattr(frame, "active_geometry_name", None)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy()
    columns = dict(zip(headings, cells.T, strict=True))
    shapes = columns.pop(geometry_column) if geometry_column else [None] * len(cells)
    grid = Grid(frame.crs.to_wkt(), name) if geometry_column and frame.crs else None
    return layer_table(Layer.of(name, columns, shapes, grid))
