"""Commands that change a plan's trips and buses, and none of its data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from solver.commands.command import Change, Command, Context
from solver.commands.lookup import bus_with, stop_with, trip_with
from solver.model.keys import Key
from solver.model.plan import Trip
from solver.model.scenario import Scenario
from solver.scenarios.best_moves import best_stop_moves, best_trip_moves
from solver.scenarios.edits import change_type, lock_trip, make_move
from solver.scenarios.moves import Mover, StopMove, TripMove, find_trip
from solver.travel import Travel


@dataclass(frozen=True)
class MoveStop(Command):
    """Move a stop to a position in a trip of its school or group, or to where it adds least."""

    stop: Key
    trip: Key
    to: Key
    position: int | None = None
    whole_halt: bool = False
    """Whether the other schools' stops at its place go too."""
    both_ways: bool = False
    """Whether its other period goes to the same bus, if that has a trip for it."""

    def apply(self, before: Scenario, context: Context) -> Change:
        travel, move = _travel(before, context), self._move(before)
        district, (bus, target) = before.district, trip_with(self.to, before)
        stops = tuple(district.stop(*ids).key for ids in Mover(before, travel).keys_of(move))
        where = "within its trip" if self.to == self.trip else f"to bus {bus.id}, trip {target.id}"
        title = f"Move {stop_with(self.stop, district).name} {where}"
        return Change(make_move(before, travel, move), title, stops=stops)

    def best_alternatives(self, scenario: Scenario, travel: Travel) -> list["MoveStop"]:
        """Find the best few moves that differ from this one only in where they lead."""
        return [
            replace(self, to=find_trip(scenario.plan, move.to)[1].key, both_ways=move.both_ways)
            for move in best_stop_moves(Mover(scenario, travel), self._move(scenario))
        ]

    def _move(self, scenario: Scenario) -> StopMove:
        stop = stop_with(self.stop, scenario.district)
        source, target = (trip_with(key, scenario)[1].id for key in (self.trip, self.to))
        options = self.position, stop.school, self.whole_halt, self.both_ways
        return StopMove(source, stop.id, target, *options)


@dataclass(frozen=True)
class MoveTrip(Command):
    trip: Key
    to: Key | None = None
    """A vehicle that works in the trip's period, or None for one that is free."""

    def apply(self, before: Scenario, context: Context) -> Change:
        trip = trip_with(self.trip, before)[1]
        move = TripMove(trip.id, bus_with(self.to, before).id if self.to else None)
        after = make_move(before, _travel(before, context), move)
        number = find_trip(after.plan, trip.id)[0].id
        bus = f"bus {number}" if number in before.plan.days() else f"one more bus, number {number}"
        return Change(after, f"Move trip {trip.id} to {bus}", *_carried(before, [trip]))

    def best_alternatives(self, scenario: Scenario, travel: Travel) -> list["MoveTrip"]:
        """Find the best few buses for the trip."""
        moves = best_trip_moves(Mover(scenario, travel), trip_with(self.trip, scenario)[1].id)
        vehicles = {bus.id: bus.key for bus in scenario.plan.buses}
        return [replace(self, to=move.to and vehicles[move.to]) for move in moves]


@dataclass(frozen=True)
class ChangeBusType(Command):
    """Give a bus's whole day to a vehicle of another type."""

    bus: Key
    type: str

    def apply(self, before: Scenario, context: Context) -> Change:
        bus = bus_with(self.bus, before)
        after = change_type(before, _travel(before, context), bus.trips[0].id, self.type)
        return Change(after, f"Change bus {bus.id} to the type {self.type}")


@dataclass(frozen=True)
class LockTrip(Command):
    """Lock or unlock a trip. Later solves keep a locked trip's stops and their order."""

    trip: Key
    locked: bool

    def apply(self, before: Scenario, context: Context) -> Change:
        trip = trip_with(self.trip, before)[1]
        title = f"{'Lock' if self.locked else 'Unlock'} trip {trip.id}"
        if trip.locked == self.locked:
            return Change(before, title)
        return Change(lock_trip(before, _travel(before, context), trip.id, self.locked), title)


def _travel(scenario: Scenario, context: Context) -> Travel:
    return context.find_travel(scenario.district, scenario.rules)


def _carried(scenario: Scenario, trips: Iterable[Trip]) -> tuple[tuple[Key, ...], tuple[Key, ...]]:
    """The students whom these trips carry, or their stops where there is no roster."""
    visits = [(trip, visit) for trip in trips for visit in trip.visits]
    if scenario.district.roster:
        return tuple(key for _, visit in visits for key in visit.riders), ()
    return (), tuple(scenario.district.stop(*trip.stop_of(visit)).key for trip, visit in visits)
