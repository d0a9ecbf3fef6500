import pytest

from solver import Search, solve
from solver.evaluation.compatibility import Compatibility
from solver.evaluation.measures import buses_on_road
from solver.io.tables.table import Source
from solver.scenarios.imports import import_plan
from solver.travel import travel_for
from tests.districts import PM, district, minute_rules, school

# Only the trip to stop 0 is back by B's bell: 152 + 240 + 76 + 240 = 708 s.
PLACE = district(
    [school("B", 0, end_time=PM + 900), school("A", 0, end_time=PM)],
    [("A", 4, 0, 66), ("A", 9, 0, 66), ("B", 1, 0, 66)],
)
RULES = minute_rules()


def plan():
    return solve(PLACE, RULES, Search(until="matching")).plan


def test_half_of_one_schools_trips_end_in_time_for_the_other():
    found = Compatibility(PLACE, RULES, travel_for(PLACE, RULES), plan(), "pm")
    assert list(found.school_graph) == ["A", "B"]
    assert list(found.school_graph.edges(data=True)) == [("A", "B", {"share": 0.5, "links": 1})]
    near, _far, later = sorted(found.trips, key=lambda trip: trip.visits[0].stop)
    assert found.around(later.id) == ([near], [])
    assert found.around(near.id) == ([], [later])


def test_a_waiting_bus_is_not_on_the_road():
    changes = [(moment - PM, count) for moment, count in buses_on_road(plan())]
    assert changes == [(0, 2), (468, 1), (660, 2), (768, 1), (1188, 0)]


@pytest.mark.parametrize("lacking", "ABC")
def test_an_imported_plan_may_lack_any_school(lacking):
    schools = [school(name, 0, end_time=PM + 900 * n) for n, name in enumerate("ABC")]
    place = district(schools, [(name, 1, 0, 5) for name in "ABC"])
    first, second = (name for name in "ABC" if name != lacking)
    rows = [f"1,{name},{name},{'ABC'.index(name)}" for name in (first, second)]
    table = Source("today.csv", "\n".join(["bus,trip,school,stop", *rows]).encode())
    imported = import_plan(table, place, RULES)
    graph = Compatibility(place, RULES, travel_for(place, RULES), imported.plan, "pm").school_graph
    assert list(graph.edges(data=True)) == [(first, second, {"share": 1, "links": 1})]
