"""Read GIS files as layers of arrays. GDAL parses every format but KML."""

import json
import pickle
import re
import struct
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely

from solver.io import limits
from solver.io.tables.archive import File, refuse_if_too_large
from solver.io.tables.datasets import Dataset, datasets_in
from solver.io.tables.encoding import decode
from solver.io.tables.geojson import (
    ONE_FEATURE_PER_LINE,
    first_lines,
    scan_json,
    with_values_as_typed,
)
from solver.io.tables.grids import Grid
from solver.io.tables.kml import kml_layers
from solver.io.tables.layers import Box, Layer
from solver.io.tables.scripts import run_script
from solver.io.tables.table import Source, table_name
from solver.model.errors import InputError
from solver.runtime.scratch import scratch_folder

PATIENCE_SECONDS = 60
BYTES_PER_SECOND = 1_000_000
"""A parser gets `PATIENCE_SECONDS`, and one more second for each this many bytes."""


@dataclass(frozen=True)
class Selection:
    """Which part of a GIS file to read, and what to assume where the file does not say."""

    box: Box | None = None
    """Only the features that reach into this area are read."""
    columns: Collection[str] | None = None
    """Only these columns are read, by heading. A layer need not have them all."""
    first: int | None = None
    """Only this many features are read from each layer, which is enough to see its columns."""
    as_typed: bool = False
    """Whether GeoJSON's numbers and ids are kept exactly as they were written, which is slower."""
    crs: str = ""
    encoding: str | None = None


EVERYTHING = Selection()


def read_layers(sources: Sequence[Source], selection: Selection = EVERYTHING) -> list[Layer]:
    """Read each layer in these GIS files, zipped or not. An archive's other files are ignored."""
    layers = []
    for dataset in datasets_in(sources)[0]:
        if dataset.is_gis:
            layers += dataset_layers(dataset, selection)
        elif not dataset.files[0].archive:
            raise InputError(
                f"{dataset.name}: it is not a GIS file. Export the layer as a shapefile, a "
                "GeoPackage, a File Geodatabase, KML or GeoJSON."
            )
    return layers


def dataset_layers(dataset: Dataset, selection: Selection = EVERYTHING) -> list[Layer]:
    """Read each layer of one GIS dataset, or raise `InputError`."""
    refuse_if_too_large(dataset.files, limits.UNPACKED_GIS_BYTES)
    if dataset.format == "KML":
        layers = kml_layers(dataset.files[0].source())
        layers = [layer.only(layer.numbers <= (selection.first or np.inf)) for layer in layers]
    elif dataset.format == "shapefile":
        layers = [_shapefile_layer(dataset, selection)]
    elif dataset.format == "GeoJSON":
        layers = [_geojson_layer(dataset, selection)]
    else:
        layers = _database_layers(dataset, selection)
    return [layer.clipped(selection.box) if selection.box else layer for layer in layers]


def _database_layers(dataset: Dataset, selection: Selection) -> list[Layer]:
    """Read the layers of a GeoPackage or a File Geodatabase."""
    with scratch_folder() as folder:
        if dataset.format == "GeoPackage":
            path = _save(dataset.files[0].chunks(), Path(folder, "layers.gpkg"))
        else:
            path = Path(folder, "layers.gdb")
            path.mkdir()
            for file in dataset.files:
                if re.fullmatch(
                    r"a[0-9a-f]{8}\.\w+", name := PurePosixPath(file.name).name.lower()
                ):
                    _save(file.chunks(), path / name)
        found = _run_gdal(dataset, path, selection)
    layers = []
    for raw in found:
        layer = _layer_of(table_name(dataset.name, raw["name"]), raw, selection)
        # GDAL gives no positions for features that it clipped, but their ids count from 1.
        layers.append(replace(layer, numbers=raw["ids"]) if selection.box else layer)
    return layers


def _shapefile_layer(dataset: Dataset, selection: Selection) -> Layer:
    """Read the parts of a shapefile. A .dbf alone gives features with no shapes."""
    parts = {file.suffix: file for file in dataset.files}
    if ".dbf" not in parts:
        raise InputError(
            f"{dataset.name}: a shapefile is several files. Give its .shp, .dbf and .prj together, "
            "or a zip of them."
        )
    count, header_bytes, row_bytes = struct.unpack("<4xIHH", parts[".dbf"].start[:12].ljust(12))
    if parts[".dbf"].size < header_bytes + count * row_bytes:
        raise _damaged(dataset)
    if count > limits.FEATURES:
        raise _too_many_features(dataset.name)
    projection, code_page = (
        parts[suffix].start.decode("utf-8-sig", "replace").strip() if suffix in parts else ""
        for suffix in (".prj", ".cpg")
    )
    crs = Grid(projection, dataset.name).text if projection else ""
    if not all(heading.isascii() for heading in selection.columns or ()):
        selection = replace(selection, columns=None)  # GDAL has such headings undecoded.
    with scratch_folder() as folder:
        for suffix in parts.keys() & {".shp", ".shx", ".dbf"}:
            _save(parts[suffix].chunks(), Path(folder, f"layer{suffix}"))
        path = Path(folder, "layer.shp" if ".shp" in parts else "layer.dbf")
        [raw] = _run_gdal(dataset, path, selection, crs, encoding="ISO-8859-1")
        # The index has a header, and then 8 bytes for each shape. GDAL overlooks a mismatch.
        if ".shp" in parts and path.with_suffix(".shx").stat().st_size != 100 + 8 * count:
            raise InputError(
                f"{dataset.name}: its .shp and its .dbf hold different numbers of features. Export "
                "the shapefile again."
            )
    layer = replace(_layer_of(dataset.name, raw, selection), numbers=raw["ids"] + 1)
    page = re.search(r"\b(125\d|437|85\d|9[345]\d)\b", code_page)
    return _decoded(layer, f"cp{page[1]}" if page else selection.encoding)


def _decoded(layer: Layer, encoding: str | None) -> Layer:
    """Decode a shapefile's text, which was read as Latin-1, in the same way as any other file's."""
    text_columns = [values for values in layer.columns.values() if values.dtype == object]
    non_ascii_texts = dict.fromkeys(
        text
        for text in chain(layer.columns, *text_columns)
        if isinstance(text, str) and not text.isascii()
    )
    if not non_ascii_texts:
        return layer
    # They are decoded together, one to a line, so that one encoding is guessed from all of them.
    lines = "".join(f"\n{re.sub(r'[^ -ÿ]', ' ', text)}" for text in non_ascii_texts)
    source = Source(layer.name, f"text{lines}".encode("latin-1"), is_unpacked=True)
    text, warnings = decode(source, encoding)
    decoded = dict(zip(non_ascii_texts, text.split("\n")[1:], strict=False))
    for values in text_columns:
        values[:] = [decoded.get(value, value) for value in values]
    columns = {decoded.get(heading, heading): values for heading, values in layer.columns.items()}
    return replace(layer, columns=columns, to_check=warnings)


def _geojson_layer(dataset: Dataset, selection: Selection) -> Layer:
    """Read GeoJSON, as one collection or with a feature on each line, or else Esri's own JSON."""
    file, warnings = dataset.files[0], list[str]()
    if file.size <= limits.FILE_BYTES:  # A larger file must be UTF-8, as the standard says.
        text, warnings = decode(file.source(), selection.encoding)
        text = with_values_as_typed(text) if selection.as_typed else text
        file = File.of(file.name, text.encode())
    crs, line_count = scan_json(file)
    has_lines = bool(ONE_FEATURE_PER_LINE.match(file.start))
    chunks: Iterable[bytes] = file.chunks()
    if has_lines and line_count > limits.FEATURES:
        raise _too_many_features(file.name)
    if has_lines and selection.first and b"\x1e" not in file.start:
        chunks = first_lines(file, selection.first)
    with scratch_folder() as folder:
        path = _save(chunks, Path(folder, "layer.geojson"))
        [raw] = _run_gdal(dataset, path, selection, crs, DATE_AS_STRING="YES")
    if has_lines and len(raw["ids"]) < min(line_count, selection.first or line_count):
        raise _damaged(dataset)  # GDAL skips a line that it cannot parse.
    return replace(_layer_of(dataset.name, raw, selection), to_check=warnings)


def _save(chunks: Iterable[bytes], path: Path) -> Path:
    """Write a file for GDAL to read, and return its path."""
    with path.open("wb") as file:
        file.writelines(chunks)
    return path


def _run_gdal(
    dataset: Dataset, path: Path, selection: Selection, crs: str = "", **options: str
) -> list[dict[str, Any]]:
    """Read a dataset's copy at `path` with the script ogr.py. `crs` is what the dataset states."""
    request = {
        "box": selection.box and list(map(float, selection.box)),
        "crs": crs,
        "default_crs": selection.crs and Grid(selection.crs).text,
        "options": {
            "columns": None if selection.columns is None else list(selection.columns),
            "max_features": selection.first or limits.FEATURES + 1,
            **options,
        },
    }
    seconds = PATIENCE_SECONDS + sum(file.size for file in dataset.files) / BYTES_PER_SECOND
    process = run_script("ogr.py", path, json.dumps(request).encode(), seconds)
    if process.returncode:
        raise _damaged(dataset)
    layers: list[dict[str, Any]] = pickle.loads(process.stdout)
    return layers


def _layer_of(name: str, raw: dict[str, Any], selection: Selection) -> Layer:
    """Build a layer from what the script ogr.py wrote for it."""
    count = len(raw["ids"])
    if count > limits.FEATURES:
        raise _too_many_features(name)
    grid = Grid(raw["crs"], name) if raw["crs"] else Grid(selection.crs) if selection.crs else None
    if raw["shapes"] is None:
        return Layer.of(name, raw["columns"], [None] * count, None)
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(raw.pop("shapes"), on_invalid="fix")
    return Layer.of(name, raw["columns"], shapes, grid)


def _damaged(dataset: Dataset) -> InputError:
    """Make the error for a GIS file that cannot be parsed."""
    if dataset.format == "GeoJSON":
        return InputError(
            f"{dataset.name}: it is not a table, nor a GeoJSON collection of points. It may be "
            "damaged or cut short. Save it as CSV or GeoJSON."
        )
    return InputError(
        f"{dataset.name}: it cannot be read as a {dataset.format}. It may be damaged, so export it "
        "again."
    )


def _too_many_features(name: str) -> InputError:
    """Make the error for a layer that has more features than the limit."""
    return InputError(
        f"{name}: it is over the limit of {limits.FEATURES:,} features. Export only the part that "
        "covers your district."
    )
