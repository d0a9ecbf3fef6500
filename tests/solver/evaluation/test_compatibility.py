import pytest

from solver import Search, solve
from solver.evaluation.compatibility import Compatibility
from solver.evaluation.measures import buses_on_road
from solver.io.tables.table import Source
from solver.scenarios.imports import import_plan
from solver.travel import travel_for
from tests.districts import PM, district, minute_rules, school

# Only the trip to stop 0 is back by B's bell: 152 + 240 + 76 + 240 = 708 s.
DISTRICT = district(
    [school("B", 0, end_time=PM + 900), school("A", 0, end_time=PM)],
    [("A", 4, 0, 66), ("A", 9, 0, 66), ("B", 1, 0, 66)],
)
RULES = minute_rules()


def matched_plan():
    return solve(DISTRICT, RULES, Search(until="matching")).plan


def test_half_of_one_schools_trips_end_in_time_for_the_other():
    compatibility = Compatibility(
        DISTRICT, RULES, travel_for(DISTRICT, RULES), matched_plan(), "pm"
    )
    assert list(compatibility.school_graph) == ["A", "B"]
    assert list(compatibility.school_graph.edges(data=True)) == [
        ("A", "B", {"share": 0.5, "links": 1})
    ]
    near, _far, later = sorted(compatibility.trips, key=lambda trip: trip.visits[0].stop)
    assert compatibility.around(later.id) == ([near], [])
    assert compatibility.around(near.id) == ([], [later])


def test_a_waiting_bus_is_not_on_the_road():
    changes = [(moment - PM, count) for moment, count in buses_on_road(matched_plan())]
    assert changes == [(0, 2), (468, 1), (660, 2), (768, 1), (1188, 0)]


@pytest.mark.parametrize("missing", "ABC")
def test_an_imported_plan_may_leave_out_any_school(missing):
    schools = [school(name, 0, end_time=PM + 900 * tier) for tier, name in enumerate("ABC")]
    three_schools = district(schools, [(name, 1, 0, 5) for name in "ABC"])
    first, second = (name for name in "ABC" if name != missing)
    rows = [f"1,{name},{name},{'ABC'.index(name)}" for name in (first, second)]
    table = Source("today.csv", "\n".join(["bus,trip,school,stop", *rows]).encode())
    imported = import_plan(table, three_schools, RULES)
    graph = Compatibility(
        three_schools, RULES, travel_for(three_schools, RULES), imported.plan, "pm"
    ).school_graph
    assert list(graph.edges(data=True)) == [(first, second, {"share": 1, "links": 1})]
