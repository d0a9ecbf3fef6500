"""Carry a plan over to changed data. No stop changes its trip or its turn unless it has to."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from solver.evaluation.timetable import Timetable
from solver.evaluation.vehicles import spare_vehicle
from solver.model.district import District, Period, Stop
from solver.model.groups import Group, groups_by_school
from solver.model.home_stops import with_roster
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.scenario import Scenario, Stage
from solver.scenarios.best_moves import MOST_TRIED, likeliest_trips, merit_of
from solver.scenarios.edits import edited, with_buses
from solver.scenarios.moves import Mover, reordered, with_only, with_schools
from solver.scenarios.recounting import Call, recounted, reseated, students_by_stop
from solver.travel import Travel


def carried_over(
    old: Scenario, district: District, travel: Travel, *, serves_new_stops: bool = True
) -> Scenario:
    """The old plan, timed for this district and checked. Both districts' stops must have keys.

    With `serves_new_stops` each new stop joins the trip that suits it best. Otherwise it waits
    for an update, and the check lists it.
    """
    scenario = replace(old, district=district, travel_source=travel.source, stages=())
    changed_visits, new_visits = _changed_visits(old, district)
    plan = _retimed(old, district, travel, changed_visits)
    for period, visit in new_visits if serves_new_stops else ():
        mover = Mover(replace(scenario, stages=(Stage("edited", plan, 0),)), travel)
        plan = with_buses(plan, _with_new_visit(mover, visit, period))
    if not plan.buses:
        return without_plan(scenario)
    checked = edited(scenario, travel, plan)
    if plan == old.plan and checked.broken_rules == old.broken_rules:
        return replace(checked, stages=old.stages)
    return replace(checked, spare_buses=None, trade_off=(), bell_steps=())


def without_plan(scenario: Scenario) -> Scenario:
    """The scenario's data, with the settings for its next solve and with no plan."""
    district = scenario.district_as_given
    district = with_roster(district, district.roster) if district.roster else district
    return Scenario(district, *scenario.next_settings, name=scenario.name)


def _changed_visits(
    old: Scenario, district: District
) -> tuple[dict[int, Visit], list[tuple[Period, Visit]]]:
    """Find what each changed visit becomes, by its `id()`, and the visits that are to be added."""
    calls = defaultdict[tuple[Key, Period], list[Call]](list)
    for bus, trip in old.plan.trips():
        for visit in trip.visits:
            stop = old.district.stop(*trip.stop_of(visit))
            calls[stop.key, bus.period].append(Call(bus, trip, visit))
    was_due, due = students_by_stop(old.district), students_by_stop(district)
    changed, added = dict[int, Visit](), []
    for period in old.plan.periods:
        for key in old.district.stops_by_key.keys() - district.stops_by_key:
            changed |= {id(c.visit): replace(c.visit, students=0) for c in calls[key, period]}
        for stop in district.stops:
            was, here = old.district.stops_by_key.get(stop.key), calls[stop.key, period]
            students = due[stop.key, period]
            if _is_alike(stop, was) and students == was_due[stop.key, period]:
                continue
            *visits, rest = (
                reseated(stop, period, here, students, old.district)
                if district.roster
                else recounted(stop, period, here)
            )
            keeps_side = was and (was.x, was.y, was.curb_side) == (stop.x, stop.y, stop.curb_side)
            for call, visit in zip(here, visits, strict=True):
                visit = replace(visit, stop=stop.id, heading=visit.heading if keeps_side else None)
                if visit != call.visit or not keeps_side:
                    changed[id(call.visit)] = visit
            if rest.students:
                added.append((period, rest))
    return changed, added


def _is_alike(stop: Stop, was: Stop | None) -> bool:
    if was is None:
        return False
    return stop == was or replace(stop, name=was.name, is_set_by_hand=was.is_set_by_hand) == was


def _retimed(old: Scenario, district: District, travel: Travel, changed: dict[int, Visit]) -> Plan:
    """Make the changes to the plan's visits, and time each bus that anything has changed for."""
    timetable = Timetable(district, old.rules, travel)
    groups = groups_by_school(district, old.rules)
    types = {kind.name: kind for kind in old.rules.fleet(district)}
    retimed_schools = set(_retimed_schools(old, district, travel))
    buses = []
    for bus in old.plan.buses:
        trips = [_carried(trip, bus.period, changed, district, groups) for trip in bus.trips]
        if kind := types.get(bus.type):
            refitted = bus.driven_by(kind, bus.id, bus.yard)
            bus = bus if refitted == bus else refitted
        is_touched = any(new is not was for new, was in zip(trips, bus.trips, strict=True))
        if is_touched or any(retimed_schools.intersection(trip.schools) for trip in trips):
            bus = replace(bus, trips=tuple(trip.untimed() for trip in trips if trip.visits))
            bus = timetable.bus(bus) if bus.trips else bus
        buses.append(bus)
    return Plan(tuple(bus for bus in buses if bus.trips))


def _retimed_schools(old: Scenario, district: District, travel: Travel) -> Iterator[str]:
    """Yield each school whose place or bells have changed, or all of them if the drives have."""

    def drives(place: District) -> object:
        return place.streets, place.yards, place.yard, place.plane_unit

    has_new_drives = drives(old.district) != drives(district) or old.travel_source != travel.source
    old_schools = {school.id: school for school in old.district.schools}
    for school in district.schools:
        was = old_schools.get(school.id, school)
        times = (
            (s.x, s.y, s.start_time, s.end_time, s.am_window, s.pm_window) for s in (was, school)
        )
        if has_new_drives or len(set(times)) > 1:
            yield school.id


def _carried(
    trip: Trip,
    period: Period,
    changed: dict[int, Visit],
    district: District,
    groups: dict[str, Group],
) -> Trip:
    """The trip with its changed visits, and without those of a school that it may not serve."""
    schools = [s for s in trip.schools if s in groups and district.school(s).has_times(period)]
    schools = [school for school in schools if groups[school] == groups[schools[0]]]
    if len(schools) == len(trip.schools) and not any(id(v) in changed for v in trip.visits):
        return trip
    updated = replace(trip, visits=tuple(changed.get(id(visit), visit) for visit in trip.visits))
    visits = [v for v in with_schools(updated) if v.students and v.school in schools]
    return with_only(trip, visits, period)


def _with_new_visit(mover: Mover, visit: Visit, period: Period) -> list[Bus]:
    """Find the bus that takes a visit: a free one if there is no trip that it may join."""
    options = [
        mover.with_trips({trip.id: mover.with_visits(bus, trip, [visit])})
        for bus, trip in likeliest_trips(mover, period, visit)[:MOST_TRIED]
    ]
    if options:
        return min(options, key=lambda buses: merit_of(mover, buses))
    scenario, ids = mover.scenario, (trip.id for _, trip in mover.plan.trips())
    number = 1 + max((int(text) for text in ids if text.isdecimal()), default=0)
    trip = reordered(Trip(str(number), visit.school, 0, 0, ()), [visit], period)
    bus = spare_vehicle(scenario.district, scenario.rules, mover.plan, Bus(period, "", 0, (trip,)))
    return [mover.timetable.bus(bus)]
