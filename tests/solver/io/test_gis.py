"""GIS files and archives."""

import json
import sqlite3
from contextlib import closing

import pyproj
import pytest

from solver import read_district
from solver.runtime.files import write_files
from tests.solver.io.clean import MEANT, SCHOOLS, STOPS, changed, content, warned
from tests.solver.io.forms import (
    KML_STYLES,
    delimited,
    geojson,
    geopackage,
    kml,
    shapefile_parts,
    xlsx,
    zipped,
)


@pytest.mark.parametrize("style", KML_STYLES)
def test_kml_and_kmz(read, style):
    assert content(read(SCHOOLS, kml(STOPS, style=style))) == MEANT
    district = read(zipped({"doc.kml": kml(SCHOOLS, STOPS, style=style), "icon.png": b"\0"}))
    assert (content(district), warned(district, "Left out 1 line")) == (MEANT, True)


@pytest.mark.parametrize(("code", "encoding"), [(4326, "utf-8"), (2249, "cp1252"), (3857, "utf-8")])
def test_shapefiles_zipped_or_loose_in_their_own_projection(read, tmp_path, code, encoding):
    files = shapefile_parts(SCHOOLS, "sites", code, encoding) | shapefile_parts(
        STOPS, "points", code, encoding
    )
    assert content(read(zipped({f"export/{name}": data for name, data in files.items()}))) == MEANT
    write_files(tmp_path, files)
    assert content(read_district(tmp_path)) == MEANT
    assert content(read_district(tmp_path / "sites.shp", tmp_path / "points.shp")) == MEANT


def test_a_shapefile_that_lacks_a_part_says_what_is_needed(read, refusal):
    files = shapefile_parts(STOPS, "s", 2249)
    assert "a shapefile is several files" in refusal(SCHOOLS, zipped({"s.shp": files["s.shp"]}))
    del files["s.prj"]
    assert "give the coordinate system" in refusal(SCHOOLS, zipped(files))
    assert content(read(SCHOOLS, zipped(files), crs=2249)) == MEANT


@pytest.mark.parametrize("code", [4326, 26986])
def test_geopackage(read, code):
    assert content(read(geopackage(SCHOOLS, STOPS, code=code))) == MEANT


def test_geojson_that_names_its_projection(read):
    document = json.loads(geojson(STOPS)) | {
        "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::2249"}}
    }
    convert = pyproj.Transformer.from_crs(4326, 2249, always_xy=True).transform
    for feature in document["features"]:
        feature["geometry"]["coordinates"] = convert(*feature["geometry"]["coordinates"])
    assert content(read(SCHOOLS, json.dumps(document).encode())) == MEANT


def test_a_zip_of_tables(read):
    files = {
        "x/schools.xlsx": xlsx(SCHOOLS),
        "x/stops.csv": delimited(STOPS),
        "__MACOSX/._stops.csv": b"\0",
    }
    assert content(read(zipped(files))) == MEANT


def test_a_bad_feature_is_refused_by_its_number(refusal):
    assert 'sheet "Layer 0", row 2: the number of students' in refusal(
        SCHOOLS, kml(changed(STOPS, 2, 5, "-1"))
    )


def nested(depth):
    return b"<kml>" + b"<Folder>" * depth + b"</Folder>" * depth + b"</kml>"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (nested(1_000_000), "nested past the limit of 100"),
        (zipped({"doc.kml": nested(200)}), "nested past the limit of 100"),
        (zipped({"content.xml": nested(200)}), "nested past the limit of 100"),
        (nested(5), "it has no points"),
        (b'<!DOCTYPE kml [<!ENTITY a "aa">]><kml>&a;</kml>', "declares XML entities"),
        (zipped({"in.zip": zipped({"a.csv": delimited(STOPS)})}), "archive inside an archive"),
        (zipped({"photo.jpg": b""}), "holds no tables"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_over_a_limit_or_holds_nothing_is_refused(refusal, data, cause):
    assert cause in refusal(SCHOOLS, data)


def test_a_layer_whose_query_never_ends_is_refused(refusal, monkeypatch):
    monkeypatch.setattr("solver.io.tables.gis.PATIENCE_SECONDS", 3)
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(geopackage(STOPS))
        database.executescript(
            """DROP TABLE layer0; CREATE VIEW layer0 AS
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n)
            SELECT i FROM n WHERE i = 0"""
        )
        assert "cannot be read as a GeoPackage" in refusal(SCHOOLS, database.serialize())
