"""Make small plans by hand, and assert what every cover must keep."""

from collections import Counter

from solver.evaluation.aides import with_needed_aides
from solver.evaluation.check import find_faults
from solver.evaluation.timetable import Timetable
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.scenario import Scenario, Stage
from solver.model.search import Search
from solver.travel import travel_for

ALLOWED_FAULTS = {"times", "schedule", "on time", "ride limit", "same bus", "late shuttle"}
"""What a cover may break. A "schedule" fault must be an arrival after the school's window."""


def planned(district, rules, days):
    """Time a plan. `days` maps each bus number to its trips, as (period, stop id, stop id…)."""
    stops, fleet = {stop.id: stop for stop in district.stops}, rules.fleet(district)
    buses, trip_count = [], 0
    for period in ("am", "pm"):
        for number, day in days.items():
            trips = []
            for ids in (ids for trip_period, *ids in day if trip_period == period):
                visits = tuple(
                    Visit(id, stops[id].students, 0, 0, wheelchairs=stops[id].wheelchairs)
                    for id in ids
                )
                trip_count += 1
                trips.append(Trip(str(trip_count), stops[ids[0]].school, 0, 0, visits))
            if trips:
                bus_type = next((each for each in fleet if number in each.numbers), fleet[0])
                buses.append(Bus(period, "", 0, tuple(trips)).on_vehicle(bus_type, number, ""))
    travel = travel_for(district, rules)
    plan = Timetable(district, rules, travel).plan(with_needed_aides(district, Plan(tuple(buses))))
    stage = Stage("edited", plan, 0, tuple(find_faults(district, rules, travel, plan)))
    return Scenario(district, rules, Search(), (stage,), travel_source=travel.source)


def assert_is_cover(usual, covered, out, travel=None, on=None):
    """Assert every promise of a cover, by a fresh check and by counting, on one day or on all."""
    district, rules = covered.district, covered.rules
    assert (district.stops, district.roster) == (usual.district.stops, usual.district.roster)
    faults = find_faults(district, rules, travel or travel_for(district, rules), covered.plan)
    known = {fault.kind for fault in usual.broken_rules}
    assert {fault.kind for fault in faults} <= ALLOWED_FAULTS | known
    assert all("scheduled to reach" in fault.text for fault in faults if fault.kind == "schedule")
    for before, after in zip(usual.plan.each_day(), covered.plan.each_day(), strict=True):
        if on and not before.day.overlaps(on):
            continue
        assert not set(out) & set(after.vehicles())
        assert after.aides <= before.aides
        assert _carried(after) == _carried(before)
        usual_overruns = _own_limit_overruns(district, before)
        for ride, seconds in _own_limit_overruns(district, after).items():
            assert seconds <= usual_overruns[ride] + 0.01, "A student's own ride limit holds."
        trips = {(bus.period, bus.id, trip.id): trip for bus, trip in after.trips()}
        assert len({key[::2] for key in trips}) == sum(len(bus.trips) for bus in after.buses)
        printed = {}
        for bus, trip in before.trips():
            for visit in trip.visits:
                for rider in visit.riders or [None]:
                    ride = bus.period, trip.stop_of(visit), rider
                    printed.setdefault(ride, []).append((visit.arrive, visit.heading))
            if bus.id not in out:
                now = trips[bus.period, bus.id, trip.id]
                calls = iter(_calls(now))
                assert all(call in calls for call in _calls(trip)), "It keeps its stops, in order."
        for bus, trip in after.trips():
            for visit in trip.visits:
                for rider in visit.riders or [None]:
                    promises = printed[bus.period, trip.stop_of(visit), rider]
                    assert any(visit.arrive >= at and visit.heading == way for at, way in promises)


def _own_limit_overruns(district, plan):
    """Return the seconds by which each ride that has a limit of its own is over it, or 0."""
    overruns = Counter()
    for bus, trip in plan.trips():
        for visit in trip.visits:
            stop = district.stop(*trip.stop_of(visit))
            [call] = [each for each in trip.school_calls if each.school == stop.school]
            is_morning = bus.period == "am"
            seconds = call.arrive - visit.arrive if is_morning else visit.depart - call.depart
            for rider in (visit.riders or [None]) if stop.max_ride_minutes else ():
                ride = bus.period, stop.school, stop.id, rider
                overruns[ride] = max(overruns[ride], seconds - 60 * stop.max_ride_minutes)
    return overruns


def _calls(trip):
    return [(trip.stop_of(visit), visit.students, visit.riders) for visit in trip.visits]


def _carried(plan):
    carried = Counter()
    for bus, trip in plan.trips():
        for visit in trip.visits:
            stop = bus.period, *trip.stop_of(visit)
            carried[stop] += visit.students
            carried[*stop, "wheelchairs"] += visit.wheelchairs
            carried.update((*stop, key) for key in visit.riders)
    return carried
