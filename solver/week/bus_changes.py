"""Count the students whose bus differs between two days, and the stops that a new week moves."""

from itertools import product

from solver.evaluation.changes import stops_that_moved
from solver.evaluation.day_differences import fewest_changing_bus
from solver.model.keys import Key
from solver.model.plan import Plan


def students_changing_bus(first: Plan, second: Plan) -> int:
    """Count the students who use a stop on both days, in one direction, but on different buses.

    A student counts once, even if both of their rides change.
    """
    if before := _bus_by_ride(first):
        rides = _bus_by_ride(second).items()
        return len({ride[0] for ride, bus in rides if before.get(ride, bus) != bus})
    return fewest_changing_bus(first, second)


def stops_moved_in_week(old: Plan, new: Plan) -> int:
    """Count the stops that have changed trip or bus on any day. Each counts once."""
    days = product(old.each_day(), new.each_day())
    pairs = [(before, after) for before, after in days if before.day.overlaps(after.day)]
    return len({stop for pair in pairs for stop in stops_that_moved(*pair)})


def _bus_by_ride(plan: Plan) -> dict[tuple[Key, str, tuple[str, str]], str]:
    return {
        (key, bus.period, trip.stop_of(visit)): bus.id
        for bus, trip in plan.trips()
        for visit in trip.visits
        for key in visit.riders
    }
