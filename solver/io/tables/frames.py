"""A pandas DataFrame, or a GeoDataFrame, as a table."""

from typing import Any

from solver.io.tables.features import feature_of, layer_table
from solver.io.tables.grids import Grid
from solver.io.tables.table import Table


def frame_table(frame: Any, name: str) -> Table:
    """Rows are numbered by position, from 1. An index that has a name is a column too."""
    if any(own is not None and own not in frame.columns for own in frame.index.names):
        frame = frame.reset_index()
    headings: list[str] = []
    for label in frame.columns:
        text = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
        headings.append(text if text not in headings else f"{text} ({len(headings) + 1})")
    geometry = getattr(frame, "active_geometry_name", None)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()

    def feature(row: list[Any]) -> Any:
        attributes = dict(zip(headings, row, strict=True))
        shape = attributes.pop(geometry, None) if geometry else None
        return feature_of(attributes, getattr(shape, "__geo_interface__", None))

    grid = Grid(frame.crs.to_wkt(), name) if geometry and frame.crs else None
    return layer_table(name, map(feature, cells), grid)
