"""Keep the times that families were told, when the erased child's ride was what set one."""

from dataclasses import replace

from solver.evaluation.held_times import NOISE_SECONDS
from solver.evaluation.printed_times import with_printed_times
from solver.evaluation.weekdays import with_each_day
from solver.model.days import Day
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario, Stage

_Times = dict[tuple[str, str, tuple[str, str]], float]
"""By period, trip id and stop."""


def with_same_printed_times(plan: Plan, before: Scenario) -> Plan:
    """Return a plan that has only lost riders since `before`, with each printed time as it was.

    A stop's printed time is its earliest of the week, which may have been on the child's day.
    """
    if not before.plan.other_days:
        return plan
    kept = {id(bus) for bus in plan.week_buses}
    numbers = {bus.id for bus in before.plan.week_buses if id(bus) not in kept}

    def printed(week: Plan) -> Plan:
        changed = with_each_day(week, lambda day: (bus for bus in day.buses if bus.id in numbers))
        return with_printed_times(replace(before, stages=(Stage("", changed, 0),))).plan

    old_week, new_week = printed(before.plan), printed(plan)

    def pinned(day: Plan) -> list[Bus]:
        old, new = _times_on(day.day, old_week), _times_on(day.day, new_week)
        moved = {key: old[key] for key in new if abs(new[key] - old[key]) > NOISE_SECONDS}
        return [_with_times(bus, moved) if bus.id in numbers else bus for bus in day.buses]

    return with_each_day(plan, pinned)


def _times_on(day: Day, week: Plan) -> _Times:
    return {
        (bus.period, trip.id, trip.stop_of(visit)): trip.arrival_at(visit)
        for bus, trip in week.only(day).trips()
        for visit in trip.visits
    }


def _with_times(bus: Bus, times: _Times) -> Bus:
    trips = []
    for trip in bus.trips:
        keys = ((bus.period, trip.id, trip.stop_of(visit)) for visit in trip.visits)
        visits = (
            replace(visit, printed=times.get(key, visit.printed))
            for key, visit in zip(keys, trip.visits, strict=True)
        )
        trips.append(replace(trip, visits=tuple(visits)))
    return replace(bus, trips=tuple(trips))
