"""The buses that a move changes, timed afresh. `edits.py` makes a plan of them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from solver.evaluation.timetable import Timetable, leeway
from solver.evaluation.vehicles import spare_vehicle
from solver.model.arrays import Array
from solver.model.district import Period
from solver.model.errors import InputError
from solver.model.groups import groups_by_school
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit
from solver.model.scenario import Scenario
from solver.travel import Travel

TIMED_POSITIONS = 6
"""Of the places for a stop on a trip, only those that add the least driving are timed in full."""


class StopMove(NamedTuple):
    """A stop goes to a position in a trip of its school or group, or to where it adds least."""

    trip: str
    stop: str
    to: str
    position: int | None = None
    school: str = ""
    """Whose stop it is, on a shared trip."""
    whole_halt: bool = False
    """Whether the other schools' stops at its place go too."""
    both_ways: bool = False
    """Whether its other period goes to the same bus, if that has a trip for it."""


class TripMove(NamedTuple):
    trip: str
    to: str | None
    """A bus of its period, or None for one that is free."""


def find_trip(plan: Plan, trip_id: str) -> tuple[Bus, Trip]:
    for bus, trip in plan.trips():
        if trip.id == trip_id:
            return bus, trip
    raise InputError(f"There is no trip {trip_id} in this plan.")


class Mover:
    def __init__(self, scenario: Scenario, travel: Travel) -> None:
        self.scenario, self.plan, self.travel = scenario, scenario.plan, travel
        self.groups = groups_by_school(scenario.district, scenario.rules)
        self.timetable = Timetable(scenario.district, scenario.rules, travel)

    def buses_after(self, move: StopMove | TripMove) -> list[Bus]:
        """Only those that change. One that is left with nothing has no trips."""
        if isinstance(move, TripMove):
            return self._timed(self._trip_moved(move))
        keys = self.keys_of(move)
        trips = self._stop_moved(keys, move.trip, move.to, move.position)
        if move.both_ways and (twins := self._other_period(keys, move)):
            trips |= self._stop_moved(keys, *twins, None)
        return self.with_trips(trips)

    def with_trips(self, trips: dict[str, Trip]) -> list[Bus]:
        """The buses of these trips, each with them in place of those of the same id."""
        buses = (bus for bus in self.plan.buses if any(own.id in trips for own in bus.trips))
        return self._timed(
            [replace(bus, trips=tuple(trips.get(t.id, t) for t in bus.trips)) for bus in buses]
        )

    def keys_of(self, move: StopMove) -> list[tuple[str, str]]:
        """The stops that it takes."""
        source = find_trip(self.plan, move.trip)[1]
        key = move.school or source.school, move.stop
        halts = ([source.stop_of(source.visits[at]) for at in halt] for halt in source.halts())
        if not (halt := next((own for own in halts if key in own), None)):
            raise InputError(f'Stop "{move.stop}" is not on trip {move.trip}.')
        return list(dict.fromkeys(halt)) if move.whole_halt else [key]

    def with_visits(
        self, bus: Bus, trip: Trip, visits: Sequence[Visit], position: int | None = None
    ) -> Trip:
        """A trip with visits that name their schools added, at a position or at the best."""
        rest, scenario = with_schools(trip), self.scenario

        def inserted(into: Trip, at: int) -> Trip:
            return reordered(into, [*rest[:at], *visits, *rest[at:]], bus.period)

        def cost(changed: Trip) -> tuple[float, float]:
            """How late it must be at any school, and then how long it takes."""
            own = self.timetable.bus(replace(bus, trips=(changed,))).trips[0]
            later = leeway(scenario.district, scenario.rules, bus.period, own)[1]
            return round(max(0, -later), 2), own.end - own.start

        options = [max(0, position or 0)]
        if position is None:
            options = sorted(
                self.detours(bus, trip, visits[0]).argsort(kind="stable")[:TIMED_POSITIONS].tolist()
            )
        changed = min((inserted(trip, at) for at in options), key=cost)
        if len(changed.schools) > len(trip.schools):
            orders = permutations(changed.school_calls)
            turned = min((changed.calling_at(own, bus.period) for own in orders), key=cost)
            changed = min((inserted(turned, at) for at in options), key=cost)
        return changed

    def detours(self, bus: Bus, trip: Trip, visit: Visit) -> Array:
        """About how many seconds of driving a visit adds, at each position of a trip."""
        district, way = self.scenario.district, -1 if bus.period == "am" else 1
        school = district.school_places[trip.schools[::way][-1]]
        route = np.array([school, *self.travel.stop_approaches(district, trip)[::way]], int)
        added = np.array(self.travel.approaches(district.stop_places[trip.stop_of(visit)]))[:, None]
        drive = partial(self.travel.outbound_seconds, period=bus.period)
        seconds = np.array(drive(route, added))
        seconds[:, :-1] += drive(added, route[1:]) - drive(route[:-1], route[1:])
        return np.asarray(seconds.min(axis=0)[::way])

    def _stop_moved(
        self, keys: list[tuple[str, str]], trip: str, to: str, position: int | None
    ) -> dict[str, Trip]:
        (bus, source), (other, target) = find_trip(self.plan, trip), find_trip(self.plan, to)
        if source.locked or target.locked:
            raise InputError("That trip is locked. Unlock it first.")
        if (bus.period, self.groups[source.school]) != (other.period, self.groups[target.school]):
            raise InputError(
                "A stop can move only to a trip of its own school or group, and period."
            )
        both = with_schools(source) + with_schools(target) * (source is not target)
        moved = [
            _merged(own) for key in keys if (own := [v for v in both if source.stop_of(v) == key])
        ]
        left = reordered(source, _without(source, keys), bus.period)
        rest = replace(target, visits=tuple(_without(target, keys)))
        return {source.id: left, target.id: self.with_visits(other, rest, moved, position)}

    def _other_period(self, keys: list[tuple[str, str]], move: StopMove) -> tuple[str, str] | None:
        """The trip that has the stop then, and the one on the new bus that should."""
        bus, group = find_trip(self.plan, move.to)[0], self.groups[keys[0][0]]
        others = [
            (own, trip)
            for own, trip in self.plan.trips()
            if own.period != bus.period and trip.school in group and not trip.locked
        ]
        sources = [pair for pair in others if keys[0] in map(pair[1].stop_of, pair[1].visits)]
        targets = [(own, trip) for own, trip in others if own.id == bus.id]
        if move.trip == move.to or len(sources) != 1 or not targets or sources[0][0].id == bus.id:
            return None
        visit = Visit(keys[0][1], 0, 0, 0, school=keys[0][0])
        return sources[0][1].id, min(
            targets, key=lambda own: self.detours(own[0], own[1], visit).min()
        )[1].id

    def _trip_moved(self, move: TripMove) -> list[Bus]:
        (bus, trip), scenario = find_trip(self.plan, move.trip), self.scenario
        if move.to is None:
            alone = replace(bus, trips=(trip,))
            other = replace(
                spare_vehicle(scenario.district, scenario.rules, self.plan, alone), trips=()
            )
        elif found := [own for own in self.plan.during(bus.period).buses if own.id == move.to]:
            other = found[0]
        else:
            raise InputError(f"There is no bus {move.to} in this period.")
        left, trips = ([t for t in own.trips if t is not trip] for own in (bus, other))
        trips.insert(sum(own.arrive <= trip.arrive for own in trips), trip)
        buses = replace(bus, trips=tuple(left)), replace(other, trips=tuple(trips))
        return list(buses[other is bus :])

    def _timed(self, buses: list[Bus]) -> list[Bus]:
        kept = (replace(bus, trips=tuple(t for t in bus.trips if t.visits)) for bus in buses)
        return [self.timetable.bus(bus) if bus.trips else bus for bus in kept]


def with_schools(trip: Trip) -> list[Visit]:
    """Its visits, each naming its school."""
    return [replace(own, school=trip.stop_of(own)[0]) for own in trip.visits]


def reordered(trip: Trip, visits: list[Visit], period: Period) -> Trip:
    """With these visits, whose times and headings are yet to be worked out, and their schools."""
    return with_only(trip, [replace(visit, heading=None) for visit in visits], period)


def with_only(trip: Trip, visits: list[Visit], period: Period) -> Trip:
    """The trip with these visits and their schools. It is yet to be timed."""
    schools = dict.fromkeys([*trip.schools, *(own.school for own in visits)])
    calls = [SchoolCall(own) for own in schools if any(v.school == own for v in visits)]
    trip = replace(trip, visits=tuple(visits)).untimed()
    return trip.calling_at(calls, period) if calls else trip


def _without(trip: Trip, keys: list[tuple[str, str]]) -> list[Visit]:
    return [own for own in with_schools(trip) if trip.stop_of(own) not in keys]


def _merged(visits: list[Visit]) -> Visit:
    return replace(
        visits[0],
        students=sum(own.students for own in visits),
        wheelchairs=sum(own.wheelchairs for own in visits),
        riders=tuple(key for visit in visits for key in visit.riders),
    )
