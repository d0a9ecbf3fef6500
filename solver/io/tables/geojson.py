"""GeoJSON points, as a table of their properties and places."""

import json
from typing import Any

from solver.io.tables.features import Feature, feature_of, layer_table
from solver.io.tables.grids import Grid
from solver.io.tables.table import Table
from solver.model.errors import InputError


def read_geojson(name: str, text: str) -> list[Table]:
    """A file from before the standard may name its projection, and is believed."""
    try:
        document = json.loads(text, parse_float=str, parse_int=str)
        features = [_feature(feature) for feature in document.get("features", [document])]
        crs = str(((document.get("crs") or {}).get("properties") or {}).get("name") or "")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{name}: it is not a table, nor a GeoJSON collection of points."
        ) from None
    return [layer_table(name, features, Grid(crs, name) if crs else None)]


def _feature(feature: dict[str, Any]) -> Feature:
    properties = (feature.get("properties") or {}).items()
    attributes = {key: own if isinstance(own, str | bool) else None for key, own in properties}
    if isinstance(feature.get("id"), str) and not any(
        key.lower().endswith("id") and "school" not in key.lower() for key in attributes
    ):
        attributes["Feature id"] = feature["id"]
    return feature_of(attributes, feature["geometry"])
