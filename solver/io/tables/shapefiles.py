"""A shapefile, which is several files of one name."""

import io
import re
import warnings
from collections.abc import Sequence
from pathlib import PurePath

from solver.io import limits
from solver.io.tables.encoding import decode
from solver.io.tables.features import Feature, feature_of, layer_table
from solver.io.tables.grids import Grid
from solver.io.tables.table import Source, Table, too_many_rows
from solver.model.errors import InputError

SHAPEFILE_PARTS = ".shp", ".dbf", ".prj", ".cpg", ".shx", ".sbn", ".sbx", ".qix", ".qmd"


def read_shapefile(sources: Sequence[Source], encoding: str | None) -> list[Table]:
    """A .dbf alone is a table without places."""
    parts = {PurePath(own.name).suffix.lower(): own for own in sources}
    name = parts.get(".shp", parts.get(".dbf", sources[0])).name
    if ".dbf" not in parts:
        raise InputError(
            f"{name}: a shapefile is several files. Give its .shp, .dbf and .prj together, or a "
            "zip of them."
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            features = _features(name, parts)
    except InputError:
        raise
    except Exception:  # the parser raises whatever a damaged file leads it to
        raise InputError(f"{name}: it cannot be read as a shapefile. It may be damaged.") from None
    projection = parts[".prj"].data.decode("latin-1") if ".prj" in parts else ""
    grid = Grid(projection.removeprefix("\xef\xbb\xbf"), name) if projection.strip() else None
    features, doubts = _recoded(name, features, _stated_encoding(parts) or encoding)
    table = layer_table(name, features, grid)
    table.doubts += doubts
    return [table]


def _features(name: str, parts: dict[str, Source]) -> list[Feature]:
    import shapefile

    files = {own: io.BytesIO(parts[f".{own}"].data) for own in ("shp", "dbf") if f".{own}" in parts}
    reader = shapefile.Reader(**files, encoding="latin-1")
    if reader.numRecords > limits.ROWS:
        raise too_many_rows(name)
    records = list(reader.iterRecords())
    if "shp" not in files:
        return [Feature(record.as_dict()) for record in records]
    shapes = []
    for shape in reader.iterShapes():
        shapes.append(shape)
        if len(shapes) > reader.numRecords:
            break
    if len(shapes) != reader.numRecords:
        raise InputError(f"{name}: its .shp and its .dbf hold different numbers of features.")
    return [
        feature_of(
            record.as_dict(),
            {"type": "Point", "coordinates": shape.points[0]}
            if "POINT" in shape.shapeTypeName and len(shape.points) == 1
            else {"type": shape.shapeTypeName.lower().replace("null", "")},
        )
        for record in records
        for shape in [shapes[record.oid]]  # a deleted record leaves its shape behind
    ]


def _stated_encoding(parts: dict[str, Source]) -> str | None:
    stated = parts[".cpg"].data[:40].decode("latin-1") if ".cpg" in parts else ""
    page = re.search(r"\b(125\d|437|85\d|9[345]\d)\b", stated)
    return page and f"cp{page[1]}"


def _recoded(
    name: str, features: list[Feature], encoding: str | None
) -> tuple[list[Feature], list[str]]:
    """Their text was read a byte to a letter. Decode it as any other file's, with any doubt."""
    foreign = {
        text: None
        for feature in features
        for pair in feature.attributes.items()
        for text in pair
        if isinstance(text, str) and not text.isascii()
    }
    raw = "".join(f" {re.sub(r'[^ -ÿ]', ' ', text)}\n" for text in foreign).encode("latin-1")
    text, doubts = decode(Source(name, b"text\n" + raw, is_unpacked=True), encoding)
    decoded = dict(zip(foreign, text.split("\n")[1:], strict=False))
    return [
        own._replace(
            attributes={decoded.get(k, k): decoded.get(v, v) for k, v in own.attributes.items()}
        )
        for own in features
    ], doubts
