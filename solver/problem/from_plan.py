"""A plan that exists already, as the buses of a problem."""

import numpy as np

from solver.model.arrays import Array
from solver.model.district import Period
from solver.model.plan import Plan, Trip
from solver.problem.approaches import with_best_approaches
from solver.problem.instance import Instance
from solver.problem.kinds import cheapest_kinds, kind_numbers
from solver.problem.loads import has_room, wheelchairs_in
from solver.problem.school_order import with_best_turns
from solver.problem.solution import StopOrder, needs_of
from solver.problem.turns import turns_of
from solver.problem.whole_day import paired, renumbered


def days_from_plan(instance: Instance, plan: Plan) -> tuple[list[list[StopOrder]], Array]:
    """A plan's vehicles as buses of the whole day, and a kind for each: its own, where it fits.

    Those that work only a morning are paired with those that work only an afternoon.
    """
    day, days = instance.day, dict[str, list[StopOrder]]()
    rooms = _Rooms(day.kinds["capacity"].tolist())
    for period in instance.periods:
        first = day.afternoon * (period == "pm")
        for number, bus in _chains(instance, plan, period, rooms).items():
            days[number] = days.get(number, []) + renumbered(bus, first)
    kinds = kind_numbers(instance.rules.fleet(instance.district), instance.rules)
    types = {bus.id: kinds.get(bus.type, -1) for bus in plan.buses}
    old_kinds = {bus[0]: types[number] for number, bus in days.items()}
    buses = list(days.values())
    if day.afternoon:
        mornings = [bus for bus in buses if bus[-1][0] < day.afternoon]
        afternoons = [bus for bus in buses if bus[0][0] >= day.afternoon]
        buses = [bus for bus in buses if bus[0][0] < day.afternoon <= bus[-1][0]]
        buses += paired(day, mornings, afternoons)
    if not buses:
        return [], np.zeros(0, np.int64)
    preferred = np.array([old_kinds[bus[0]] for bus in buses])
    return buses, cheapest_kinds(day.kinds, needs_of(day, buses), preferred)


def buses_from_plan(instance: Instance, plan: Plan, period: Period) -> list[list[StopOrder]]:
    """One period of a plan, as buses of that period's own problem."""
    rooms = _Rooms(instance.day.kinds["capacity"].tolist())
    return list(_chains(instance, plan, period, rooms).values())


class _Rooms:
    """What the vehicles have been given so far, in either period."""

    def __init__(self, capacities: list[int]) -> None:
        self.all, self.left = capacities, dict[str, list[int]]()
        """For each vehicle, the capacities that could take every one of its trips."""
        self.shares: dict[tuple[int, int], str] = {}
        """The vehicle of each place's each busload, so that like ones are matched alike."""

    def takes(self, vehicle: str, load: int) -> bool:
        """Whether one of those has room for this load too. If so, the others are ruled out."""
        fitting = [own for own in self.left.get(vehicle, self.all) if has_room(own, load)]
        self.left[vehicle] = fitting or self.left.get(vehicle, self.all)
        return bool(fitting)


def _chains(
    instance: Instance, plan: Plan, period: Period, rooms: _Rooms
) -> dict[str, list[StopOrder]]:
    """Each bus's trips by its number, as far as their stops are in the instance and fit a bus.

    The plan's locked trips must be those that the instance was made with.
    """
    problem, district, travel = instance.problems[period], instance.district, instance.travel
    stops, free = problem.stops, dict[int, list[int]]()
    for number in problem.primaries[stops["lock"][problem.primaries] < 0].tolist():
        free.setdefault(int(travel.places[stops["approach"][number]]), []).append(number)
    locks = np.flatnonzero(stops["lock"] >= 0)
    locked = iter(locks[np.argsort(stops["lock"][locks])].tolist())
    students, loads = stops["students"].tolist(), stops["load"].tolist()
    leaders, places = (
        problem.schools[own][stops["school"]].tolist() for own in ("leader", "place")
    )
    way, shares = -1 if period == "am" else 1, stops["share"].tolist()

    def order_of(vehicle: str, trip: Trip) -> StopOrder:
        if trip.locked:
            stop = next(locked)
            return (stop,) * rooms.takes(vehicle, loads[stop])
        order, load, faces = list[int](), 0, True
        for visit in trip.visits[::way]:
            place = district.stop_places.get(trip.stop_of(visit), -1)
            unlike = {
                own: (
                    abs(wheelchairs_in(loads[own]) - visit.wheelchairs),
                    abs(students[own] - visit.students),
                    rooms.shares.get((place, shares[own]), vehicle) != vehicle,
                )
                for own in free.get(place, [])
            }
            stop = min(unlike, key=unlike.__getitem__, default=-1)
            is_fellow = stop >= 0 and (not order or leaders[stop] == leaders[order[0]])
            if is_fellow and rooms.takes(vehicle, load + loads[stop]):
                free[place].remove(stop)
                rooms.shares[place, shares[stop]] = vehicle
                load += loads[stop]
                approach = travel.approach(place, visit.heading)
                faces &= approach is not None
                is_other = approach not in (None, stops["approach"][stop])
                order.append(int(stops["other"][stop]) if is_other else stop)
        found = tuple(order)
        if trip.shared_calls and order:
            ours = {district.schools[places[own]].id: int(stops["member"][own]) for own in order}
            known = turns_of(ours[own] for own in trip.schools[::way] if own in ours)
            found = with_best_turns(problem, found, known)
        return found if faces or not order else with_best_approaches(problem, found)

    chains: dict[str, list[StopOrder]] = {}
    for bus in plan.during(period).buses:
        if orders := [order for trip in bus.trips if (order := order_of(bus.id, trip))]:
            chains[bus.id] = chains.get(bus.id, []) + orders[::way]
    return chains
