"""Give a trip one printed timetable on the days when its true times differ only a little.

A skipped stop or an absent child moves a trip's times by a minute or so. Families and drivers are
told each stop's earliest time. So no bus leaves before a child is due, and none runs later than
it was planned to. A time that was printed stays when the day that it came from loses the stop.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from solver.evaluation.weekdays import with_each_day
from solver.model.days import Day
from solver.model.plan import Bus, Plan, Trip
from solver.model.scenario import Scenario

MOST_SPREAD_SECONDS = 300
"""A trip's days share a timetable only if no stop's time differs between them by more than this."""
SLIGHT_SECONDS = 30
"""A trip whose times have moved by no more than this still has its old timetable."""

_Place = tuple[str, str, int]
"""A school id, a stop id or "", and how many times the trip has been there before."""
_Times = dict[_Place, float]
"""When a trip reaches each of its stops and schools."""


def with_printed_times(scenario: Scenario) -> Scenario:
    """Return the scenario with the times that people are told. It is only for display."""
    if not scenario.has_plan or not _may_differ(scenario.plan):
        return scenario
    printed = _printed_times(scenario.plan)

    def retimed(bus: Bus, day: Day) -> Bus:
        trips = (_at(trip, printed[day, bus.period, trip.id]) for trip in bus.trips)
        return replace(bus, trips=tuple(trips))

    plan = with_each_day(scenario.plan, lambda day: (retimed(bus, day.day) for bus in day.buses))
    last = replace(scenario.stages[-1], plan=plan)
    return replace(scenario, stages=(*scenario.stages[:-1], last))


def with_printed_times_kept(week: Plan, old: Plan, old_days: Mapping[Day, Day]) -> Plan:
    """Keep the printed times of each trip that has at most lost riders since the `old` plan.

    Its stops' earliest times may have been on a day that no longer has them. `old_days` gives the
    day of the old plan from which each day was carried over.
    """
    if not _may_differ(old):
        return week
    numbers = {bus.id for bus in week.week_buses}
    if {plan.day for plan in week.each_day()} == {plan.day for plan in old.each_day()}:
        unchanged = {*map(id, week.week_buses)} & {*map(id, old.week_buses)}
        all_buses = *week.week_buses, *old.week_buses
        numbers = {bus.id for bus in all_buses if id(bus) not in unchanged}
    before, after = (
        with_each_day(plan, lambda day: (bus for bus in day.buses if bus.id in numbers))
        for plan in (old, week)
    )
    old_printed, printed = _printed_times(before), _printed_times(after)
    wanted: dict[tuple[Day, str, str], _Times] = {}
    retimed_trips = set()
    for plan in after.each_day():
        old_plan = next(
            (each for each in before.each_day() if each.day.overlaps(old_days[plan.day])), Plan(())
        )
        old_trips = {(bus.period, trip.id): trip for bus, trip in old_plan.trips()}
        for bus, trip in plan.trips():
            old_trip = old_trips.get((bus.period, trip.id))
            if old_trip and _is_within(_times_of(trip), _times_of(old_trip)):
                times = old_printed[old_plan.day, bus.period, trip.id]
                if not _is_within(
                    {
                        stop: printed[plan.day, bus.period, trip.id][stop]
                        for stop in _stops_of(trip)
                    },
                    times,
                ):
                    wanted[plan.day, bus.period, trip.id] = times
            else:
                retimed_trips.add(trip.id)

    def kept(bus: Bus, day: Day) -> Bus:
        trips = list(bus.trips)
        for index, trip in enumerate(trips):
            if (times := wanted.get((day, bus.period, trip.id))) and trip.id not in retimed_trips:
                visits = (
                    replace(visit, printed=min(times[stop], trip.arrival_at(visit)))
                    for visit, stop in zip(trip.visits, _stops_of(trip), strict=True)
                )
                trips[index] = replace(trip, visits=tuple(visits))
        return bus if tuple(trips) == bus.trips else replace(bus, trips=tuple(trips))

    return with_each_day(week, lambda day: (kept(bus, day.day) for bus in day.buses))


def _may_differ(plan: Plan) -> bool:
    """Tell whether a plan's printed times may be other than its true ones."""
    visits = (visit for _, trip in plan.trips() for visit in trip.visits)
    return bool(plan.other_days) or any(visit.printed is not None for visit in visits)


def _is_within(times: _Times, old: _Times) -> bool:
    """Tell whether a trip has only places that it had before, at nearly their old times."""
    return all(at in old and abs(time - old[at]) <= SLIGHT_SECONDS for at, time in times.items())


def _printed_times(week: Plan) -> dict[tuple[Day, str, str], _Times]:
    """Find the times to print for each trip, by its day, period and id."""
    groups_by_trip = defaultdict[tuple[str, str, str], list[dict[Day, _Times]]](list)
    for plan in sorted(week.each_day(), key=lambda plan: plan.day.order):
        for bus, trip in plan.trips():
            times, groups = _times_of(trip), groups_by_trip[bus.period, bus.id, trip.id]
            for group in groups:
                if all(_are_alike(times, other) for other in group.values()):
                    group[plan.day] = times
                    break
            else:
                groups.append({plan.day: times})
    printed: dict[tuple[Day, str, str], _Times] = {}
    for (period, _, trip_id), groups in groups_by_trip.items():
        for group in groups:
            earliest: _Times = {}
            for times in group.values():
                earliest |= {at: min(time, earliest.get(at, time)) for at, time in times.items()}
            printed |= {(day, period, trip_id): earliest for day in group}
    for plan in week.each_day():
        for bus, trip in plan.trips():
            if any(visit.printed is not None for visit in trip.visits):
                stops = zip(_stops_of(trip), trip.visits, strict=True)
                kept = {stop: visit.printed for stop, visit in stops if visit.printed is not None}
                key = plan.day, bus.period, trip.id
                printed[key] = printed[key] | kept
    return printed


def _stops_of(trip: Trip) -> list[_Place]:
    stops = [trip.stop_of(visit) for visit in trip.visits]
    return [(*stop, stops[:position].count(stop)) for position, stop in enumerate(stops)]


def _times_of(trip: Trip) -> _Times:
    arrivals = (trip.visits[group.start].arrive for group in trip.visit_groups() for _ in group)
    stops = dict(zip(_stops_of(trip), arrivals, strict=True))
    return stops | {(call.school, "", 0): call.arrive for call in trip.school_calls}


def _are_alike(times: _Times, other: _Times) -> bool:
    """Tell whether two days reach the places that they share in one order, at nearly one time."""
    common = [place for place in times if place in other]
    return common == [place for place in other if place in times] and all(
        abs(times[place] - other[place]) <= MOST_SPREAD_SECONDS for place in common
    )


def _at(trip: Trip, times: _Times) -> Trip:
    """Return the trip with these arrivals at its stops. Its times at school stay as planned.

    `Trip.visit_groups` goes by the gaps between visits, so each gap stays open or closed.
    """
    arrivals = [times[stop] for stop in _stops_of(trip)]
    group_ends = {group[-1] for group in trip.visit_groups()}
    visits = []
    for position, (visit, arrive) in enumerate(zip(trip.visits, arrivals, strict=True)):
        depart = arrive + visit.depart - visit.arrive
        if position not in group_ends:
            depart = arrivals[position + 1]
        elif position + 1 < len(arrivals):
            depart = min(depart, arrivals[position + 1] - 1)
        visits.append(replace(visit, arrive=arrive, depart=depart))
    return replace(trip, visits=tuple(visits))
