"""The tables of drives say what Valhalla says of each drive alone."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver import InputError, Rules, add_streets
from solver.travel import travel_for
from tests.solver.travel.streets.networks import assert_drive, drive, needs_valhalla

pytestmark = needs_valhalla


def test_without_road_delays_many_stops_have_the_times_to_one_school_that_single_routes_give(
    network, tmp_path
):
    """Valhalla would search such a table backward, and by its hierarchy of roads."""
    kinds = "primary", "residential", "tertiary", "residential", "secondary"
    for line, kind in enumerate(kinds):
        speed = {"highway": kind, "maxspeed": str(30 + 10 * line)}
        network.road(*((500 * line, 500 * step) for step in range(5)), **speed)
        network.road(*((500 * step, 500 * line) for step in range(5)), **speed)
    stops = [(500 * east + 12, 500 * north + 200) for east, north in product(range(5), range(4))]
    travel = travel_for(network.district(tmp_path, (700, 510), *stops), Rules(road_delays=False))
    approaches = np.arange(1, len(travel.places))
    school, *stop_locations = (travel.locations[position] for position in travel.location_indexes)
    engine = travel.loaded_drives.engine
    single = [engine.route([stop, school])[0]["summary"]["time"] for stop in stop_locations]
    assert travel.seconds(approaches, np.array(0), "am") == pytest.approx(single, abs=1)


def test_a_stop_just_before_the_school_on_its_own_block_is_no_loop_away(network, tmp_path):
    network.square(oneway="yes")
    district = network.district(tmp_path, (1000, -15), (900, -15), (300, -15), (1500, -15))
    assert_drive(drive(district, 1, 0, "am"), 100)
    assert_drive(drive(district, 2, 0, "am"), 700)
    assert_drive(drive(district, 3, 0, "am"), 7500, turns=4)


def test_each_period_has_its_own_traffic(network, tmp_path):
    network.square()
    district, rules = network.district(tmp_path, (500, 0), (1500, 0)), {"traffic_factor": 1.2}
    free = drive(district, 0, 1)[0]
    factors = [
        drive(district, 0, 1, period, am_traffic_factor=1.5, **rules)[0] / free
        for period in ("am", "pm")
    ]
    assert factors == pytest.approx([1.5, 1.2])


def test_a_table_with_no_route_at_all_is_an_answer_and_no_failure(network, tmp_path):
    network.square()
    network.road((5000, 0), (6000, 0))
    district = network.district(tmp_path, (500, 0), (1500, 0))
    island = replace(district.schools[0], id="B", x=district.schools[0].x + 0.045)
    district = replace(district, schools=(*district.schools, island))
    travel = travel_for(add_streets(district, tmp_path / "streets.osm.pbf"), Rules())
    here, there = travel.locations[:2]
    assert np.isnan(travel.loaded_drives.engine.matrix([here], [there])).all()
    assert travel.loaded_drives.engine.route([here, there]) is None


def test_a_failure_of_the_router_is_reported_and_never_cached_as_no_route(network, tmp_path):
    network.square(surface="concrete")
    district = network.district(tmp_path, (500, 0), (1500, 0))
    rules = Rules(road_delays=False)
    travel = travel_for(district, rules)
    outward = [0, travel.approach(1, 90)]
    travel.locations[0]["lat"] = 999
    with pytest.raises(InputError, match="mapping software failed while finding a route"):
        travel.path(outward, "pm")
    assert not (travel.loaded_drives.engine.folder / "routes").exists()
    assert len(travel_for(district, rules).path(outward, "pm")) == 2
