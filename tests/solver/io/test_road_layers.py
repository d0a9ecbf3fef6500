"""A district's own sidewalks and crossings, from each kind of GIS file."""

import json
import zipfile

import pyproj
import pytest
import shapefile
from click.testing import CliRunner

from solver import InputError, Rules, add_crossings, add_sidewalks, read_plan
from solver.cli.sidewalks import sidewalks_command
from solver.cli.solve import solve_command
from solver.students.sidewalk_savings import sidewalk_savings
from solver.students.stage import with_stops
from solver.travel.walking.safe_walks import safe_walks
from tests.solver.students.rosters import SCHOOLS, grid, on_streets, roster_district
from tests.solver.travel.streets.networks import point

NORTH_SIDE = [point(206, 207), point(300, 207), point(394, 207)]
HOMES = [(x, 220) for x in (260, 300, 340)]


def busy_birch(highway="tertiary"):
    """Build the grid, with Birch St as a busy road that has no way around its ends."""
    network = grid(Birch={"highway": highway})
    for ends in ((-900, 200), (0, 200)), ((600, 200), (1500, 200)):
        network.road(*ends, name="Birch St", highway=highway)
    return network


@pytest.fixture
def district(tmp_path):
    return on_streets(roster_district((100, -10), *HOMES), busy_birch(), tmp_path)


def can_walk(district, home, end):
    return safe_walks(district, [(point(*home), point(*end))]) != [None]


def geojson(folder, shape, coordinates, **properties):
    geometry = {"type": shape, "coordinates": coordinates}
    features = [{"type": "Feature", "geometry": geometry, "properties": properties}]
    path = folder / "layer.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def zipped_shapefile_in_utm(folder):
    to_grid = pyproj.Transformer.from_crs(4326, 32634, always_xy=True)
    with shapefile.Writer(folder / "walks") as writer:
        writer.field("STATUS")
        writer.line([[to_grid.transform(*corner) for corner in NORTH_SIDE]])
        writer.record("Existing")
    (folder / "walks.prj").write_text(pyproj.CRS(32634).to_wkt())
    with zipfile.ZipFile(folder / "walks.zip", "w") as archive:
        for suffix in "shp", "dbf", "prj":
            archive.write(folder / f"walks.{suffix}", f"walks.{suffix}")
    return folder / "walks.zip"


def kml(folder):
    positions = " ".join(f"{x},{y},0" for x, y in NORTH_SIDE)
    line = f"<LineString><coordinates>{positions}</coordinates></LineString>"
    (folder / "walks.kml").write_text(f"<kml><Placemark>{line}</Placemark></kml>")
    return folder / "walks.kml"


def lines(folder):
    return geojson(folder, "MultiLineString", [NORTH_SIDE[:2], NORTH_SIDE[1:]])


def outline(folder):
    ring = [*NORTH_SIDE, point(394, 209), point(206, 209), NORTH_SIDE[0]]
    return geojson(folder, "Polygon", [ring])


@pytest.mark.parametrize("write", [lines, outline, zipped_shapefile_in_utm, kml])
def test_a_sidewalk_layer_opens_only_the_side_that_it_is_on(district, tmp_path, write):
    assert not can_walk(district, (300, 220), (210, 300))
    path = write(tmp_path)
    district = add_sidewalks(district, path)
    assert can_walk(district, (300, 220), (210, 300))
    assert not can_walk(district, (300, 180), (210, 100))
    assert add_sidewalks(district, path).road_notes == district.road_notes


@pytest.mark.parametrize(
    "properties", [{"Status": "Missing"}, {"TYPE": "no_sidewalk"}, {"SW_EXISTS": 0}]
)
def test_a_gap_in_an_inventory_is_no_sidewalk(district, tmp_path, properties):
    with pytest.raises(InputError, match="left out 1 feature"):
        add_sidewalks(district, geojson(tmp_path, "LineString", NORTH_SIDE, **properties))


@pytest.mark.parametrize(
    ("highway", "properties", "crosses"),
    [
        ("tertiary", {}, True),
        ("primary", {}, False),
        ("primary", {"Guard": "No"}, False),
        ("primary", {"Guard": "Y"}, True),
        ("primary", {"type": "Crossing guard"}, True),
    ],
)
def test_a_crossing_layer_marks_crossings_and_guards(tmp_path, highway, properties, crosses):
    district = on_streets(roster_district((100, -10), *HOMES), busy_birch(highway), tmp_path)
    assert not can_walk(district, (210, 300), (210, 100))
    layer = geojson(tmp_path, "Point", point(209, 201), **properties)
    assert can_walk(add_crossings(district, layer), (210, 300), (210, 100)) == crosses


def test_a_file_that_is_no_use_is_refused_with_the_reason(district, tmp_path):
    with pytest.raises(InputError, match="no sidewalks on this district's streets"):
        add_sidewalks(district, geojson(tmp_path, "LineString", [(1, 1), (1.01, 1)]))
    with pytest.raises(InputError, match="may be damaged"):
        add_sidewalks(district, geojson(tmp_path, "LineString", [["a", "b"], 3]))
    with pytest.raises(InputError, match="need a street map"):
        add_sidewalks(district.with_streets(None), lines(tmp_path))
    (tmp_path / "walks.csv").write_text("a,b\n1,2\n")
    with pytest.raises(InputError, match="not a GIS file"):
        add_sidewalks(district, tmp_path / "walks.csv")


def test_the_saving_of_a_sidewalk_is_what_placing_stops_again_gives(district, tmp_path):
    placed = with_stops(district, Rules())
    [saving] = sidewalk_savings(placed, Rules())
    assert saving.note.name.startswith("Birch St")
    corrected = with_stops(add_sidewalks(district, lines(tmp_path)), Rules())
    assert (len(placed.stops), saving.stops, len(corrected.stops)) == (3, 2, 1)
    assert sidewalk_savings(corrected, Rules()) == []


@pytest.mark.usefixtures("district")
def test_the_command_line_ranks_roads_and_its_plans_remember_their_layers(tmp_path):
    (tmp_path / "schools.csv").write_text(SCHOOLS.format(*point(100, -10)))
    rows = [f"{number},A,{y},{x}" for number, (x, y) in enumerate(point(*home) for home in HOMES)]
    (tmp_path / "students.csv").write_text("\n".join(["Student ID,School,Lat,Lon", *rows]))

    def run(command, *arguments):
        result = CliRunner().invoke(command, list(map(str, arguments)))
        assert result.exit_code == 0, result.output
        return result.output

    def solve(name, *flags):
        files = tmp_path / "schools.csv", tmp_path / "students.csv"
        run(solve_command, *files, "--iterations", 50, "--out", tmp_path / name, *flags)
        return read_plan(tmp_path / name).district

    solve("first", "--place-stops", "--streets", tmp_path / "streets.osm.pbf")
    ranked = tmp_path / "ranked.geojson"
    assert "About 2 stops: Birch St" in run(sidewalks_command, tmp_path / "first", "--out", ranked)
    second = solve("second", "--rules-from", tmp_path / "first", "--sidewalks", ranked)
    third = solve("third", "--rules-from", tmp_path / "second")
    assert len(second.stops) == len(third.stops) == 1
    assert third.road_notes == second.road_notes
