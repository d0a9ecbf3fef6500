from dataclasses import replace

from solver import Rules, Search, solve
from solver.model.plan import Plan
from solver.model.scenario import Stage
from solver.students.changes import changed_journeys, students_needing_notices
from tests.solver.students.rosters import grid, on_streets, roster_district


def test_a_family_gets_a_new_notice_if_the_bus_now_stops_across_the_street(tmp_path):
    district = on_streets(roster_district((50, -15), (500, 415)), grid(), tmp_path)
    old = solve(district, Rules(period="am"), Search(iterations=100, threads=1))
    [(bus, trip)] = old.plan.trips()
    [visit] = trip.visits
    turned = replace(trip, visits=(replace(visit, heading=(visit.heading + 180) % 360),))
    new = replace(old, stages=(Stage("edited", Plan((replace(bus, trips=(turned,)),)), 0),))

    assert changed_journeys(new, old) == {}
    assert students_needing_notices(new, old) == visit.riders
    assert students_needing_notices(old, old) == ()
