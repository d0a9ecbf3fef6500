"""GeoJSON points, as a table of their properties and places."""

import json
from typing import Any

from solver.io.tables.table import Table
from solver.model.errors import InputError

PLACE_HEADING = "Geometry"
MOST_PROPERTIES = 200


def read_geojson(name: str, text: str) -> list[Table]:
    """Rows are numbered as the features are, from 1."""
    try:
        document = json.loads(text, parse_float=str, parse_int=str)
        features = document.get("features", [document])
        records = [_record(feature) for feature in features]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{name}: it is not a table, nor a GeoJSON collection of points."
        ) from None
    headings = list(dict.fromkeys(key for record in records for key in record))
    if len(headings) > MOST_PROPERTIES:
        raise InputError(f"{name}: its points have over {MOST_PROPERTIES} different properties.")
    rows = ([record.get(heading, "") for heading in headings] for record in records)
    return [Table.of(name, [headings, *rows], first_number=0)]


def _record(feature: dict[str, Any]) -> dict[str, str]:
    geometry = feature["geometry"] or {}
    record = {_text(key): _text(value) for key, value in (feature.get("properties") or {}).items()}
    if "id" in feature and not any(
        key.lower().endswith("id") and "school" not in key.lower() for key in record
    ):
        record["Feature id"] = _text(feature["id"])
    position = geometry.get("coordinates") or []
    if geometry.get("type") == "MultiPoint" and len(position) == 1:
        position = position[0]
    elif geometry.get("type") != "Point":
        return record | {PLACE_HEADING: _text(geometry.get("type"))}
    return record | {PLACE_HEADING: f"POINT({' '.join(position[:2])})"}


def _text(value: Any) -> str:
    # JSON can hold half of a surrogate pair, which nothing downstream could write.
    return value.encode("utf-8", "replace").decode() if isinstance(value, str) else ""
