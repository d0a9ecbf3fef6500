from dataclasses import replace

import pytest

from solver import Rules, Search, solve
from solver.evaluation.assignments import journeys
from solver.evaluation.families import parted_families, siblings_of
from solver.evaluation.walk_figures import walk_figures
from solver.model.district import District, School
from solver.model.home_stops import with_roster
from solver.model.roster import Roster
from solver.model.student import Place, RideNeed
from solver.problem.instance import to_instance
from solver.problem.priorities import with_priorities, with_sibling_links
from solver.problem.siblings import PARTING_SECONDS, sibling_links
from solver.problem.solution import solution_of
from solver.students.stage import with_stops
from solver.travel import travel_for
from tests.districts import AM, PM
from tests.solver.students.rosters import roster_district, student
from tests.solver.travel.streets.networks import point

QUICK = Search(iterations=3000, cooling=0.5, threads=1)


def parted(scenario):
    district = scenario.district
    return list(parted_families(district, scenario.rules, scenario.plan, district.stop_places))


def families_at_one_stop(*sizes):
    """Build a district of neighboring families, whose children are far apart in the roster."""
    homes = [
        (10 * family, 0)
        for child in range(max(sizes))
        for family, size in enumerate(sizes)
        if child < size
    ]
    return roster_district((3000, 0), *homes)


@pytest.mark.parametrize(
    ("sizes", "seats"), [((2, 2), 3), ((2, 2, 1, 1), 4), ((3, 2, 2, 2, 3), 7), ((3, 3, 3), 5)]
)
def test_a_stop_that_is_divided_between_trips_keeps_each_family_whole(sizes, seats):
    scenario = solve(families_at_one_stop(*sizes), Rules(capacity=seats), QUICK)
    assert len(scenario.district.stops) == 1
    assert scenario.plan.fleet > 1
    assert parted(scenario) == []


def test_a_family_too_large_for_a_bus_is_reported_as_parted():
    scenario = solve(families_at_one_stop(3), Rules(capacity=2), QUICK)
    assert [(found.period, len(found.students)) for found in parted(scenario)] == [
        ("am", 3),
        ("pm", 3),
    ]


def two_schools_with_siblings():
    """Build two schools of one group, with a bus's worth of students each and three siblings."""
    schools = tuple(
        School(name, name, *point(east, 0), AM, PM, group="Campus")
        for name, east in (("A", 0), ("B", 400))
    )
    homes = [("A", (-2000, 500 * row)) for row in range(6)]
    homes += [("B", (2400, 500 * row)) for row in range(6)]
    homes += [("B", (-2000, 0)), ("B", (-2000, 1000)), ("A", (2400, 500))]
    students = tuple(
        student(number, home, school=school) for number, (school, home) in enumerate(homes)
    )
    return with_roster(District("Test", schools, (), True), Roster(students))


@pytest.mark.parametrize("rules", [{}, {"period": "am"}, {"same_bus": True}])
def test_siblings_of_schools_that_share_trips_have_one_bus_and_one_time(rules):
    rules = Rules(capacity=9, wheelchair_seconds=0, stop_seconds_per_student=60, **rules)
    scenario = solve(two_schools_with_siblings(), rules, QUICK)
    assert parted(scenario) == []
    told = {}
    for journey in journeys(scenario):
        rides = {period: (ride.bus.id, ride.stop_time) for period, ride in journey.rides.items()}
        assert told.setdefault(journey.place.point, rides) == rides


def test_the_search_ties_each_siblings_stop_to_the_others_in_both_periods():
    rules = Rules()
    district = with_stops(two_schools_with_siblings(), rules)
    instance = to_instance(district, rules, travel_for(district, rules))
    links = sibling_links(instance)
    assert len(links) == 3 * 2
    day = with_sibling_links(with_priorities(instance.day, QUICK, []), links)
    each_alone = [[(stop,)] for stop in day.primaries.tolist()]
    assert solution_of(day, each_alone).priority_seconds == 3 * 2 * PARTING_SECONDS
    for stop, before in links.items():
        assert (day.points[stop] == day.points[before]).all()
        assert (stop < day.first_afternoon_stop) == (before < day.first_afternoon_stop)


def test_a_child_with_a_daycare_is_served_at_its_door_and_counted_once():
    daycare = Place(point=point(4800, 0), is_home=False)
    child = student(0, (0, 0))
    child = replace(child, needs=(child.needs[0], RideNeed("pm", daycare)))
    district = roster_district((5000, 0), child, (4500, 0), zone=400)
    scenario = solve(district, search=QUICK)
    stops = [journey.stop for journey in journeys(scenario) if journey.place == daycare]
    assert [((stop.x, stop.y), stop.curb_side) for stop in stops] == [(daycare.point, True)]
    figures = walk_figures(scenario.district)
    assert (figures.walkers, figures.met_at_home) == (0, 1)


def test_children_are_brother_and_sister_by_their_home_and_not_by_a_morning_daycare():
    def from_daycare(child):
        daycare = Place(point=point(2000, 0), is_home=False)
        return replace(child, needs=(RideNeed("am", daycare), child.needs[1]))

    children = from_daycare(student(0, (0, 0))), (0, 0), from_daycare(student(2, (900, 0)))
    district = with_stops(roster_district((5000, 0), *children), Rules())
    found = siblings_of(district, Rules())
    assert [(each.period, [child.id for child in each.students]) for each in found] == [
        ("pm", ["0", "1"])
    ]
