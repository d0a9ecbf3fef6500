"""A sample's plan, exported in each layout with other numbers and names, loads as no change."""

from pathlib import Path

import pytest

from solver import Search, add_streets, import_plan, read_district, solve
from solver.evaluation.rider_effects import rider_effects
from tests.solver.scenarios.today.exports import LAYOUTS, write_export

COUNTY = Path(__file__).parents[4] / "sample_data" / "tamarack_county"


@pytest.fixture(scope="module", params=["stops", "roster"])
def original(request):
    """Plan the county, which has shared trips and a mixed fleet. Its roster has a week too."""
    if request.param == "stops":
        district = read_district(COUNTY)
    else:
        roster = read_district(COUNTY / "roster", place_stops=True)
        district = add_streets(roster, COUNTY / "streets.osm.pbf")
    return solve(district, search=Search(iterations=2000))


def rides(scenario):
    """List where each bus takes on or lets off whom, on each weekday, in driving order."""
    return {
        (weekday, bus.period, bus.id): [
            (stop.school, stop.x, stop.y, visit.students, sorted(visit.riders))
            for trip in bus.trips
            for visit in trip.visits
            for stop in [day.district.stop(*trip.stop_of(visit))]
        ]
        for day in scenario.each_day()
        if not day.plan.day.special
        for weekday in day.plan.day.weekdays
        for bus in day.plan.buses
    }


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_export_loads_with_every_stop_and_bus_unchanged(original, layout, tmp_path):
    table = write_export(original, layout, tmp_path / "export.csv")
    today = import_plan(table, original.district, original.rules)
    assert rides(today) == rides(original)
    effects = rider_effects(today, original).total
    assert (effects.changed, effects.worse_off, effects.better_off, effects.untraced) == (
        0,
        0,
        0,
        0,
    )
    assert effects.students > 400
