"""Take students off their bus at one stop, so that an update can place them again."""

from collections.abc import Callable
from dataclasses import replace

from solver.evaluation.families import parted_families
from solver.evaluation.safety_check import could_ride_together, needlessly_divided_stops
from solver.model.days import Day
from solver.model.district import Period
from solver.model.keys import Key
from solver.model.plan import Trip, Visit
from solver.scenarios.moves import SchoolAndStop, visits_with_schools, with_buses, with_only_visits
from solver.scenarios.retiming import retimed
from solver.scenarios.steady_ways import WayFinder
from solver.scenarios.waiting import Week


def without_parted_siblings(finder: WayFinder, week: Week) -> Week:
    """Take students off their bus if they could now ride with a brother or sister at their stop.

    That happens when a stop that needed two buses loses riders.
    """
    for day, district in finder.districts.items():
        plan = week[day]
        if not (divided := needlessly_divided_stops(district, plan)):
            continue
        stops = {(school_id, stop_id) for _, school_id, stop_id in divided}
        for siblings in parted_families(district, finder.rules, plan, stops):
            if could_ride_together(siblings, divided):
                keys = {student.key for student in siblings.students}
                trips = plan.during(siblings.period).trips()
                visits = (visit for _, trip in trips for visit in trip.visits)
                staying = max((keys.intersection(visit.riders) for visit in visits), key=len)
                week = without_riders(finder, week, siblings.stops[0], keys - staying)
    return week


def without_riders(finder: WayFinder, week: Week, stop: SchoolAndStop, keys: set[Key]) -> Week:
    """Take these students off the buses at one stop, on every day."""
    students = finder.scenario.district.students_by_key

    def staying(_day: Day, _trip: Trip, visit: Visit) -> Visit:
        leaving = keys.intersection(visit.riders)
        count = visit.students - len(leaving)
        wheelchairs = visit.wheelchairs - sum(students[key].wheelchair for key in leaving)
        riders = tuple(key for key in visit.riders if key not in leaving)
        return replace(visit, students=count, wheelchairs=min(wheelchairs, count), riders=riders)

    return _with_fewer_at(finder, week, stop, staying)


def without_newcomers(finder: WayFinder, week: Week, stop: SchoolAndStop, start: Week) -> Week:
    """Take everyone off who has joined a trip at one stop since the week `start`."""
    earlier = {
        (day, trip.id): visit
        for day, plan in start.items()
        for _, trip in plan.trips()
        for visit in trip.visits
        if trip.stop_of(visit) == stop
    }

    def staying(day: Day, trip: Trip, visit: Visit) -> Visit:
        old = earlier.get((day, trip.id))
        if old is None:
            return replace(visit, students=0)
        riders = tuple(key for key in visit.riders if key in old.riders)
        count = len(riders) if visit.riders else old.students
        wheelchairs = min(old.wheelchairs, visit.wheelchairs, count)
        return replace(visit, students=count, wheelchairs=wheelchairs, riders=riders)

    return _with_fewer_at(finder, week, stop, staying)


def _with_fewer_at(
    finder: WayFinder, week: Week, stop: SchoolAndStop, staying: Callable[[Day, Trip, Visit], Visit]
) -> Week:
    """Replace each visit to a stop with one for those who are `staying`, and retime its bus."""

    def without(day: Day, period: Period, trip: Trip) -> Trip:
        if stop not in map(trip.stop_of, trip.visits):
            return trip
        visits = visits_with_schools(trip)
        left = [staying(day, trip, each) if trip.stop_of(each) == stop else each for each in visits]
        if left == visits:
            return trip
        return with_only_visits(trip, [visit for visit in left if visit.students], period)

    changed_week = {}
    for day, plan in week.items():
        changed = []
        for bus in plan.buses:
            trips = [without(day, bus.period, trip) for trip in bus.trips]
            if any(new is not old for new, old in zip(trips, bus.trips, strict=True)):
                changed.append(replace(bus, trips=tuple(trip for trip in trips if trip.visits)))
        timed = retimed(
            finder.timetables[day], plan, changed, finder.promises[day], finder.tolerated[day]
        )
        changed_week[day] = with_buses(plan, timed) if changed else plan
    return changed_week
