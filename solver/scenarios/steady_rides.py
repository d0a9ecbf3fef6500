"""Give a bus to everyone who lacks one, while everyone else keeps their stop and their bus."""

from collections.abc import Collection
from dataclasses import replace

from solver.evaluation.families import parted_families
from solver.evaluation.safety_check import could_ride_together, needlessly_divided_stops
from solver.model.district import Period
from solver.model.keys import Key
from solver.model.plan import Trip
from solver.runtime.progress import Progress
from solver.scenarios.moves import SchoolAndStop, visits_with_schools, with_buses, with_only_visits
from solver.scenarios.retiming import retimed
from solver.scenarios.steady_ways import Reach, WayFinder
from solver.scenarios.waiting import Party, Week, waiting_parties


def with_served_stops_joined(finder: WayFinder, week: Week, periods: Collection[Period]) -> Week:
    """Put newcomers on a bus that stops there anyway, where that affects nobody else."""
    parties = _hardest_first(finder, week, waiting_parties(finder.districts, week, periods))
    week, _ = _place_each(finder, week, parties, Reach.SERVED_STOP, Progress())
    return week


def with_everyone_carried(
    finder: WayFinder, week: Week, periods: Collection[Period], progress: Progress
) -> Week:
    """Find a bus for each waiting party, in the way that affects the fewest other students.

    A bus is added only for a party that the week's buses cannot take. One that no bus can take is
    left waiting.
    """
    week = _without_parted_siblings(finder, week)
    parties = _hardest_first(finder, week, waiting_parties(finder.districts, week, periods))
    week, parties = _place_each(finder, week, parties, Reach.SERVED_STOP, progress.part(0, 0.2))
    week, parties = _place_each(finder, week, parties, Reach.QUIET, progress.part(0.2, 0.8))
    stuck = [party for party in parties if not finder.best_way(week, party, Reach.NEW_TIMES)]
    # A bus that must be added anyway may spare other parties from moving anyone's time.
    parties = [*stuck, *(party for party in parties if party not in stuck)]
    for index, party in enumerate(parties):
        progress.checkpoint(0.8 + 0.2 * index / len(parties))
        week = _with_hard_party(finder, week, party, parties[index + 1 :], periods)
    return week


def _without_parted_siblings(finder: WayFinder, week: Week) -> Week:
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
                week = _without_riders(finder, week, siblings.stops[0], keys - staying)
    return week


def _hardest_first(finder: WayFinder, week: Week, parties: list[Party]) -> list[Party]:
    """Put first those who have the fewest buses to choose from."""
    aboard = {
        key
        for plan in week.values()
        for _, trip in plan.trips()
        for visit in trip.visits
        for key in visit.riders
    }

    def rank(party: Party) -> tuple[bool, int, int]:
        return aboard.isdisjoint(finder.family_of(party)), -party.wheelchairs, -party.students

    return sorted(parties, key=rank)


def _place_each(
    finder: WayFinder, week: Week, parties: list[Party], reach: Reach, progress: Progress
) -> tuple[Week, list[Party]]:
    """Carry each party that has a way within this reach. Return the week, and the other parties."""
    left = []
    for index, party in enumerate(parties):
        progress.checkpoint(index / len(parties))
        if way := finder.best_way(week, party, reach):
            week = way.week
        else:
            left.append(party)
    return week, left


def _with_hard_party(
    finder: WayFinder, week: Week, party: Party, later: list[Party], periods: Collection[Period]
) -> Week:
    """Carry a party for which no quiet way was found, trying the mildest remedy first."""
    if carried := _on_own_buses(finder, week, party):
        return carried
    # Brothers and sisters ride together, so if their bus cannot take one more, they all change.
    siblings = finder.family_of(party) - party.riders
    if (without := _without_riders(finder, week, party.stop, siblings)) != week:
        family = siblings | party.riders
        waiting = waiting_parties(finder.districts, without, periods, party.stop)
        whole_family = next(each for each in waiting if each.riders & family)
        if whole_family.riders <= family:
            carried = _on_own_buses(finder, without, whole_family)
            return carried or finder.with_added_bus(without, whole_family, later) or week
    return finder.with_added_bus(week, party, later) or week


def _on_own_buses(finder: WayFinder, week: Week, party: Party) -> Week | None:
    """Carry a party without adding a bus: on one trip all week, or else day by day."""
    if way := finder.best_way(week, party, Reach.NEW_TIMES):
        return way.week
    if len(days := party.by_day()) == 1:
        return None
    week, left = _place_each(finder, week, days, Reach.NEW_TIMES, Progress())
    return None if left else week


def _without_riders(finder: WayFinder, week: Week, stop: SchoolAndStop, keys: set[Key]) -> Week:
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
