"""A plan that exists already, as the buses of a problem."""

import numpy as np

from solver.model.district import Period
from solver.model.plan import Plan, Trip
from solver.problem.approaches import with_best_approaches
from solver.problem.instance import Instance
from solver.problem.solution import StopOrder


def buses_from_plan(instance: Instance, plan: Plan, period: Period) -> list[list[StopOrder]]:
    """A plan's buses, as far as their stops are in the instance and fit the seats.

    The plan's locked trips must be those that the instance was made with.
    """
    problem, district, travel = instance.problems[period], instance.district, instance.travel
    stops, free = problem.stops, dict[int, list[int]]()
    for number in problem.primaries[stops["lock"][problem.primaries] < 0].tolist():
        free.setdefault(int(travel.places[stops["approach"][number]]), []).append(number)
    locks = np.flatnonzero(stops["lock"] >= 0)
    locked = iter(locks[np.argsort(stops["lock"][locks])].tolist())
    students, way = stops["students"].tolist(), -1 if period == "am" else 1

    def order_of(trip: Trip) -> StopOrder:
        if trip.locked:
            return (next(locked),)
        order, load, faces = [], 0, True
        for visit in trip.visits[::way]:
            place = district.stop_places.get((trip.school, visit.stop), -1)
            shares = free.get(place, [])
            stop = min(
                shares, key=lambda share: abs(students[share] - visit.students), default=None
            )
            if stop is not None and load + students[stop] <= problem.seats:
                shares.remove(stop)
                load += students[stop]
                approach = travel.approach(place, visit.heading)
                faces &= approach is not None
                is_other = approach not in (None, stops["approach"][stop])
                order.append(int(stops["other"][stop]) if is_other else stop)
        return tuple(order) if faces or not order else with_best_approaches(problem, tuple(order))

    buses = (
        [order for order in map(order_of, bus.trips) if order][::way]
        for bus in plan.during(period).buses
    )
    return [bus for bus in buses if bus]
