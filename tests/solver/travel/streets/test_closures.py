"""South St is the short way, 3 km; around by the north is 5 km."""

import json

import pytest

from solver import InputError, Rules, close_streets, read_plan
from solver.travel import travel_for
from solver.travel.streets.closures import Roads
from tests.districts import run_command, write_district
from tests.solver.travel.streets.networks import bare_district, drive, needs_valhalla, point

pytestmark = needs_valhalla
ENDS = (0, 500), (2000, 500)
CORNERS = (-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)
AREA = [point(*corner) for corner in [(900, -50), (1100, -50), (1100, 50), (900, 50), (900, -50)]]
WORLD, AROUND = (
    [point(1000 + size * east, 1000 + size * north) for east, north in CORNERS]
    for size in (9000, 1100)
)


def closure_file(folder, shape, coordinates):
    geometry = {"type": shape, "coordinates": coordinates}
    feature = {"type": "Feature", "properties": {"Name": "Roadworks"}, "geometry": geometry}
    path = folder / "closed.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    return path


@pytest.mark.parametrize(
    ("shape", "coordinates", "meters"),
    [
        ("Point", point(1000, 8), 5000),
        ("LineString", [point(800, 3), point(1200, -3)], 5000),
        ("MultiPolygon", [[AREA]], 5000),
        ("Polygon", [WORLD, AROUND], 3000),
        ("LineString", [point(1000, -200), point(1000, 200)], 3000),
    ],
)
def test_a_closure_covers_the_street_that_it_lies_along_or_else_says_so(
    network, tmp_path, shape, coordinates, meters
):
    network.square()
    file = closure_file(tmp_path, shape, coordinates)
    district = close_streets(network.district(tmp_path, *ENDS), file)
    assert drive(district, 0, 1)[1] == pytest.approx(meters, rel=0.01)
    warning = (
        'The closure "Roadworks" covers no street, so it has no effect. Check where it is drawn.'
    )
    assert (warning in travel_for(district, Rules()).warnings) == (meters == 3000)


def test_the_commands_close_streets_and_the_plan_folder_keeps_them_closed(network, tmp_path):
    network.square()
    network.road((0, 2000), (0, 2100))
    network.road((2000, 2000), (2000, 2100))
    files, out = write_district(network.district(tmp_path, *ENDS), tmp_path), tmp_path / "plan"
    streets = "--streets", tmp_path / "streets.osm.pbf"
    closed = "--closures", closure_file(tmp_path, "Polygon", [AREA])
    run_command("solve", *files, *streets, "--period", "pm", "--out", out)
    assert run_command("check", *files, "--plan", out, "--rules-from", out, *closed).exit_code == 1
    run_command("solve", *files, *streets, *closed, "--period", "pm", "--out", out)
    assert [closure.name for closure in read_plan(out).district.closures] == ["Roadworks"]
    assert "South St" not in (out / "directions.csv").read_text()
    assert run_command("check", *files, "--plan", out, "--rules-from", out).exit_code == 0


@pytest.mark.parametrize(
    "text", ["id,name", "[]", '{"type": "Point", "coordinates": [712000, 2950000]}']
)
def test_a_file_that_is_no_geojson_in_degrees_is_refused(network, tmp_path, text):
    network.square()
    (tmp_path / "closed.json").write_text(text)
    with pytest.raises(InputError, match=r"closed\.json: it is not GeoJSON"):
        close_streets(network.district(tmp_path, *ENDS), tmp_path / "closed.json")


def test_a_click_closes_a_block_that_is_made_of_several_ways(network):
    network.road((0, 0), (400, 0), (500, 0), name="Ash St")
    network.road((900, 0), (500, 0), name="Ash St")
    network.road((900, -100), (900, 0), (900, 100))
    closure = Roads(network.data).closure_of_block(point(450, 5))
    assert closure.points == tuple(point(east, 0) for east in (0, 400, 500, 900))


def test_a_feature_with_no_place_is_named(network, tmp_path):
    network.square()
    feature = {"type": "Feature", "properties": {"name": "Fair"}, "geometry": None}
    (tmp_path / "closed.json").write_text(json.dumps(feature))
    with pytest.raises(InputError, match='the feature "Fair" has no location'):
        close_streets(network.district(tmp_path, *ENDS), tmp_path / "closed.json")


def test_a_closure_needs_streets(tmp_path):
    with pytest.raises(InputError, match="closures need a street map"):
        close_streets(bare_district(*ENDS), closure_file(tmp_path, "Polygon", [AREA]))
