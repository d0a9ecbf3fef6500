import pytest
import shapely

from solver import InputError, add_streets
from solver.travel.streets.base_map import base_map
from solver.travel.streets.osm import OsmData, Relation
from tests.districts import district, school
from tests.solver.travel.streets.networks import (
    Network,
    bare_district,
    drive,
    needs_valhalla,
    point,
)

DISTRICT = bare_district((0, 0), (1000, 0))
UNSORTED = """<?xml version="1.0"?><osm version="0.6">
<way id="9"><nd ref="3"/><nd ref="1"/><nd ref="77"/><nd ref="2"/><nd ref="4"/><nd ref="5"/><tag k="highway" v="residential"/></way>
<node id="5" lat="0.1" lon="20.004"/><node id="3" lat="0.1" lon="20"/><node id="2" lat="0.1" lon="20.002"/>
<node id="1" lat="0.1" lon="20.001"/><node id="4" lat="0.1" lon="20.003"/></osm>"""  # noqa: E501
FROM_JOSM = """<?xml version='1.0' encoding='UTF-8'?>
<osm version='0.6' generator='JOSM'>
  <node id='-101' action='modify' visible='true' lat='0.104' lon='20.005' />
  <node id='1' version='1' lat='0.1' lon='20' /><node id='2' version='1' lat='0.1' lon='20.002' />
  <node id='3' lat='0.1' lon='20.008' /><node id='4' lat='0.1' lon='20.01' />
  <way id='-7' action='modify'><nd ref='2' /><nd ref='-101' /><nd ref='3' />
    <tag k='highway' v='residential' /><tag k='name' v='New St' /></way>
  <way id='1'><nd ref='1' /><nd ref='2' />
    <tag k='highway' v='residential' /><tag k='name' v='West St' /></way>
  <way id='2' action='delete'><nd ref='2' /><nd ref='3' />
    <tag k='highway' v='residential' /><tag k='name' v='Old St' /></way>
  <way id='3'><nd ref='3' /><nd ref='4' />
    <tag k='highway' v='residential' /><tag k='name' v='East St' /></way>
</osm>"""


def test_only_the_districts_roads_are_kept(tmp_path):
    network = Network()
    kept = network.road((0, 0), (50_000, 0))
    network.road((60_000, 0), (61_000, 0))
    network.way((0, 0), (0, 100), highway="footway")
    cut = OsmData.read(network.district(tmp_path, (0, 0), (1000, 0)).streets.data)
    assert (list(cut.ways), len(cut.nodes)) == ([kept], 2)


def test_unsorted_xml_is_read_and_a_way_is_broken_at_a_missing_node(tmp_path):
    (tmp_path / "map.osm").write_text(UNSORTED)
    cut = OsmData.read(add_streets(DISTRICT, tmp_path / "map.osm").streets.data)
    assert sorted(way.nodes for way in cut.ways.values()) == [[2, 4, 5], [3, 1]]


@needs_valhalla
def test_a_file_from_josm_has_its_new_street_and_not_its_deleted_one(tmp_path):
    (tmp_path / "map.osm").write_text(FROM_JOSM)
    district = add_streets(bare_district((100, 0), (1000, 0)), tmp_path / "map.osm")
    names = {way.tags["name"] for way in OsmData.read(district.streets.data).ways.values()}
    assert names == {"West St", "East St", "New St"}
    # Two sides of a triangle that is 0.006° wide and 0.004° high, in place of its base.
    assert drive(district, 0, 1)[1] == pytest.approx(900 + 0.004 * 111_195, rel=0.01)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda pbf: pbf[:-30], "damaged or incomplete"),
        (lambda _: UNSORTED[:200].encode(), "damaged or incomplete"),
        (lambda _: b"id,name\n", "not an OpenStreetMap extract"),
        (
            lambda _: UNSORTED.replace('lat="0.1"', 'lat="5"').encode(),
            "no streets in this district",
        ),
    ],
)
def test_a_broken_extract_is_refused_with_its_cause(tmp_path, spoil, cause):
    network = Network()
    network.square()
    (tmp_path / "bad.osm.pbf").write_bytes(
        spoil(network.district(tmp_path, (0, 0), (9, 0)).streets.data)
    )
    with pytest.raises(InputError, match=f"bad.osm.pbf: .*{cause}"):
        add_streets(DISTRICT, tmp_path / "bad.osm.pbf")


def test_a_plane_cannot_have_streets(tmp_path):
    (tmp_path / "map.osm").write_text(UNSORTED)
    with pytest.raises(InputError, match="need latitude and longitude"):
        add_streets(district([school("A", 0)], [("A", 1, 1, 1)]), tmp_path / "map.osm")


def test_the_base_map_has_names_a_lake_in_pieces_and_the_sea_right_of_the_coast(tmp_path):
    network = Network()
    network.square()
    halves = (
        network.way((500, 500), (900, 500), (900, 900)),
        network.way((900, 900), (500, 900), (500, 500)),
    )
    network.data.relations[1] = Relation(
        [("w", way, "outer") for way in halves], {"type": "multipolygon", "natural": "water"}
    )
    network.way((-500, -500), (2500, -500), (2500, 2500), (3000, 2500), natural="coastline")
    base = base_map(network.district(tmp_path, (0, 0), (2000, 2000)).streets)
    wet = [
        shapely.contains_xy(base.shapes["water"], *point(*position))
        for position in [(700, 700), (2800, 0), (1500, 1500)]
    ]
    assert wet == [True, True, False]
    assert {(label.name, abs(label.degrees)) for label in base.labels} == {
        ("South St", 0),
        ("North St", 0),
        ("East St", 90),
        ("West St", 90),
    }
