"""Take brothers and sisters off their bus, so that a family can be given one bus together."""

from dataclasses import replace

from solver.evaluation.families import parted_families
from solver.evaluation.safety_check import could_ride_together, needlessly_divided_stops
from solver.model.district import Period
from solver.model.keys import Key
from solver.model.plan import Trip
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

    def without(trip: Trip, period: Period) -> Trip:
        visits = visits_with_schools(trip)
        for index, visit in enumerate(visits):
            if trip.stop_of(visit) == stop and (leaving := keys.intersection(visit.riders)):
                staying = visit.students - len(leaving)
                wheelchairs = visit.wheelchairs - sum(students[key].wheelchair for key in leaving)
                visits[index] = replace(
                    visit,
                    students=staying,
                    wheelchairs=min(wheelchairs, staying),
                    riders=tuple(key for key in visit.riders if key not in leaving),
                )
                return with_only_visits(trip, [each for each in visits if each.students], period)
        return trip

    changed_week = {}
    for day, plan in week.items():
        changed = []
        for bus in plan.buses:
            trips = [without(trip, bus.period) for trip in bus.trips]
            if any(new is not old for new, old in zip(trips, bus.trips, strict=True)):
                changed.append(replace(bus, trips=tuple(trip for trip in trips if trip.visits)))
        timed = retimed(
            finder.timetables[day], plan, changed, finder.promises[day], finder.tolerated[day]
        )
        changed_week[day] = with_buses(plan, timed) if changed else plan
    return changed_week
