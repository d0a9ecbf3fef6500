"""The drive from a midday trip home to a trip to another school, which is in no table."""

from dataclasses import replace

import pytest

from solver import Rules, Search, solve
from solver.evaluation.vehicle_day import vehicle_day
from solver.travel import travel_for
from tests.districts import HOUR
from tests.solver.travel.streets.networks import Network, needs_valhalla, point

pytestmark = needs_valhalla


@pytest.mark.parametrize("road_delays", [False, True])
def test_a_bus_drives_along_the_streets_between_two_schools_stops(tmp_path, road_delays):
    network = Network()
    network.square()
    town = network.district(tmp_path, (200, 0), (1500, 0), (2000, 1000))
    [entry], (first, second) = town.schools, town.stops
    x, y = point(2000, 1800)
    other = replace(entry, id="B", x=x, y=y, start_time=12.2 * HOUR)
    schools = replace(entry, end_time=11.5 * HOUR), other
    town = replace(town, schools=schools, stops=(first, replace(second, school="B")))
    rules = Rules(road_delays=road_delays)

    scenario = solve(town, rules, Search(iterations=100, threads=1))

    assert (scenario.plan.fleet, scenario.faults) == (1, ())
    [leg] = (leg for leg in vehicle_day(rules, scenario.plan.buses) if leg.previous)
    assert (leg.previous.trip.school, leg.trip.school) == ("A", "B")
    assert leg.trip.deadhead.meters == pytest.approx(500 + 1000, abs=5)
    travel = travel_for(town, rules)
    ends = [travel.stop_approaches(town, trip)[0] for trip in (leg.previous.trip, leg.trip)]
    assert "East St" in " ".join(
        step.instruction for step in travel.directions_between(*ends, "am")
    )
