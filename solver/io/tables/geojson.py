"""Check and prepare GeoJSON for GDAL, which overlooks missing features and retypes values."""

import json
import re
from collections.abc import Iterable
from typing import Any

from solver.io.tables.archive import File
from solver.io.tables.cells import text_of
from solver.io.tables.grids import Grid
from solver.model.errors import InputError

DOCUMENT_START = re.compile(r"[^\s\x1e\x1a]")
GEOMETRY_TYPES = "Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon"
CUT_OFF = re.compile(rb'"exceededTransferLimit"\s*:\s*true')
NAMED_CRS = re.compile(rb'"crs"\s*:\s*\{[^{}]*\{[^{}]*"name"\s*:\s*"([^"]+)"')
ONE_FEATURE_PER_LINE = re.compile(rb"\s*(\x1e|\{[^\n]*\}\s*\n\s*\{)")


def scan_json(file: File) -> tuple[str, int]:
    """Return the coordinate system that JSON names, and how many of its lines start an object.

    Raises `InputError` if the file says that it is incomplete, which GDAL overlooks.
    """
    crs, line_count, previous = "", 0, b"\n"
    for chunk in file.chunks():
        text = previous[-500:] + chunk
        if CUT_OFF.search(text):
            raise InputError(
                f"{file.name}: it is incomplete. ArcGIS cut this export off at its limit on "
                "records, so some are missing. Export the whole layer as a shapefile or a File "
                "Geodatabase."
            )
        if not crs and (named := NAMED_CRS.search(text)):
            crs = Grid(named[1].decode("utf-8", "replace"), file.name).text
        line_count += (previous[-1:] + chunk).count(b"\n{") + chunk.count(b"\x1e")
        previous = chunk
    return crs, line_count


def first_lines(file: File, count: int) -> Iterable[bytes]:
    """Yield the start of a file of one feature to a line, with at least `count` whole features."""
    for chunk in file.chunks():
        count -= chunk.count(b"\n{")
        if count < 0:
            yield chunk[: chunk.rindex(b"\n{")]
            return
        yield chunk


def with_values_as_typed(text: str) -> str:
    """Rewrite GeoJSON with every property as text, so that GDAL changes no id or time.

    Esri's JSON declares its types, and is returned as it is. So is text that cannot be parsed.
    """
    if '"esriGeometry' in text:
        return text
    decoder = json.JSONDecoder(object_hook=_plain_object, parse_float=str, parse_int=str)
    documents, position = [], 0
    try:
        while start := DOCUMENT_START.search(text, position):
            document, position = decoder.raw_decode(text, start.start())
            documents.append(json.dumps(document))
    except (ValueError, TypeError, AttributeError, RecursionError):
        return text
    return "\n".join(documents)


def _plain_object(members: dict[str, Any]) -> dict[str, Any]:
    """Restore a geometry's numbers, or reduce a feature to its geometry and simple properties.

    A feature's own id becomes the column "Feature id", unless a property already looks like an id.
    """
    if "coordinates" in members and members.get("type") in GEOMETRY_TYPES:
        return members | {"coordinates": _numbers(members["coordinates"] or [])}
    if "geometry" not in members or isinstance(members["geometry"], str):
        return members
    properties = {
        key: text_of(value) if isinstance(value, str | bool) else None
        for key, value in (members.get("properties") or {}).items()
    }
    has_id = any(key.lower().endswith("id") and "school" not in key.lower() for key in properties)
    if isinstance(members.get("id"), str) and not has_id:
        properties["Feature id"] = members["id"]
    return {"type": "Feature", "geometry": members["geometry"], "properties": properties}


def _numbers(nested: Any) -> Any:
    """Convert the texts in nested lists to numbers."""
    return list(map(_numbers, nested)) if isinstance(nested, list) else float(nested)
