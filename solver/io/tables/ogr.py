"""A script: read a GIS file with pyogrio, and write its layers' arrays to standard output.

Its argument is the path. It imports nothing of Bellroute's, so that it starts at once.
"""

import json
import os
import pickle
import sys
from pathlib import Path
from typing import Any

import numpy as np

DRIVERS = "ESRI Shapefile", "GPKG", "OpenFileGDB", "GeoJSON", "GeoJSONSeq", "ESRIJSON"
"""The only drivers that may open a file. Others can follow links to other files and machines."""
DEGREES = "EPSG:4326", "EPSG:4979"
"""GDAL gives these for any GeoJSON that names no coordinate system, whatever its numbers are."""
NO_NETWORK = {
    # GDAL has no switch for this, but it cannot connect through a proxy of an unknown kind.
    "GDAL_HTTP_PROXY": "none://none",
    "GDAL_HTTPS_PROXY": "none://none",
    "no_proxy": "",
    "NO_PROXY": "",
    "PROJ_NETWORK": "OFF",
}


def load_pyogrio(lacks_index: bool) -> Any:
    """Import pyogrio with no network, and with only the drivers in `DRIVERS`.

    `lacks_index` has it rebuild a shapefile's missing .shx part.
    """
    os.environ.update(NO_NETWORK)
    sys.modules.update(dict.fromkeys(["pandas", "geopandas", "pyarrow"]))  # type: ignore[arg-type]
    import pyogrio
    from pyogrio._ogr import _register_drivers

    others = [name for name in pyogrio.list_drivers() if name not in DRIVERS]
    pyogrio.set_gdal_config_options(
        {"GDAL_SKIP": ",".join(others), "SHAPE_RESTORE_SHX": lacks_index}
    )
    _register_drivers()
    if set(pyogrio.list_drivers()) - set(DRIVERS):
        raise RuntimeError("GDAL kept drivers that it was told to skip.")
    return pyogrio


def read_layer(pyogrio: Any, path: str, layer: str | None, request: dict[str, Any]) -> Any:
    """Read the rows and columns of a layer that `request` asks for.

    `layer` is None for JSON, which has one layer and is parsed whole each time that it is opened.
    """
    options = dict(request["options"])
    info = {} if layer is None else pyogrio.read_info(path, layer, encoding=options.get("encoding"))
    crs = request["crs"] or info.get("crs") or ""
    if "undefined" in crs.lower()[:40]:
        crs = ""
    if info.get("geometry_type") and request["box"] and (crs or request["default_crs"]):
        import pyproj

        to_grid = pyproj.Transformer.from_crs(4326, crs or request["default_crs"], always_xy=True)
        options["bbox"] = to_grid.transform_bounds(*request["box"])
    # A geodatabase keeps a time of day as a moment in 1899, as a workbook does. It must stay typed.
    options["datetime_as_string"] = info.get("driver") != "OpenFileGDB"
    meta, ids, shapes, arrays = pyogrio.raw.read(
        path, layer=layer, force_2d=True, return_fids=True, **options
    )
    columns = dict(zip(meta["fields"].tolist(), arrays, strict=True))
    for heading, kind in zip(meta["fields"], meta["dtypes"], strict=True):
        if kind == "bool" and columns[heading].dtype != bool:  # Empty cells made it numbers.
            columns[heading] = np.array([{0: False, 1: True}.get(n) for n in columns[heading]])
    key = info["fid_column"] if info.get("driver") == "GPKG" else ""
    if key and (options["columns"] is None or key in options["columns"]):
        columns = {key: ids, **columns}  # A table's primary key may be the district's own id.
    return {
        "name": layer,
        "crs": crs or (meta["crs"] if layer is None and meta["crs"] not in DEGREES else ""),
        "ids": ids,
        "shapes": shapes,
        "columns": columns,
    }


def main(path: str) -> None:
    """Read a request from standard input as JSON, and write a list of layers as a pickle."""
    request = json.load(sys.stdin)
    pyogrio = load_pyogrio(lacks_index=not Path(path).with_suffix(".shx").exists())
    names = [None] if path.endswith("json") else pyogrio.list_layers(path)[:, 0].tolist()
    layers = [read_layer(pyogrio, path, name, request) for name in names if name != "layer_styles"]
    pickle.dump(layers, sys.stdout.buffer)


if __name__ == "__main__":
    main(sys.argv[1])
