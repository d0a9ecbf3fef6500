"""Commands that change a plan's trips and buses, and none of its data."""

from dataclasses import dataclass, replace

from solver.commands.command import Change, Command, Context
from solver.commands.lookup import bus_with_key, day_of_trips, stop_with_key, trip_with_key
from solver.evaluation.on_time_check import ON_TIME
from solver.model.days import Day
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.scenarios.best_moves import best_stop_moves, best_trip_moves
from solver.scenarios.edits import change_bus_type, lock_trip, with_move
from solver.scenarios.moves import StopMove, TripMove, find_trip
from solver.scenarios.week_moves import WeekMover, left_out_texts
from solver.travel import Travel


@dataclass(frozen=True)
class MoveStop(Command):
    """Move a stop within its trip, or to another trip of its school or group."""

    stop: Key
    trip: Key
    to: Key
    """The trip that gets the stop."""
    position: int | None = None
    """Where it goes among that trip's visits. None means wherever it fits best."""
    whole_shared_stop: bool = False
    """Whether a shared stop moves as one, with the other schools' stops at the same place."""
    both_ways: bool = False
    """Whether the stop moves to the same bus in the other period too, if it has a trip for it."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Move the stop within its trip or to another trip, and retime and check the plan."""
        day = day_of_trips([self.trip, self.to], before, context.day)
        week, move = WeekMover(before, _travel(before, context), day), self._as_move(before)
        district = before.district
        bus, target = trip_with_key(self.to, week.mover.scenario)
        moved_stops = week.mover.stops_moved_by(move)
        stops = tuple(district.stop(school_id, stop_id).key for school_id, stop_id in moved_stops)
        where = "within its trip" if self.to == self.trip else f"to bus {bus.id}, trip {target.id}"
        title = f"Move {stop_with_key(self.stop, district).name} {where}"
        return Change(_after_move(before, week, move, context), title, stops=stops)

    def best_alternatives(
        self, scenario: Scenario, travel: Travel, day: Day | None = None
    ) -> list["MoveStop"]:
        """Suggest the best few other trips of this day for the stop, judged on the whole week."""
        week = WeekMover(scenario, travel, day_of_trips([self.trip], scenario, day))
        return [
            replace(
                self,
                to=find_trip(week.mover.plan, move.to)[1].key,
                position=move.position,
                both_ways=move.both_ways,
            )
            for move in best_stop_moves(week.mover, self._as_move(scenario), week.score)
            if week.is_possible(move)
        ]

    def _as_move(self, scenario: Scenario) -> StopMove:
        """Return this command as a `StopMove`, which names the stop and trips by id, not by key."""
        stop = stop_with_key(self.stop, scenario.district)
        _, source = trip_with_key(self.trip, scenario)
        _, target = trip_with_key(self.to, scenario)
        return StopMove(
            source.id,
            stop.id,
            target.id,
            self.position,
            stop.school,
            self.whole_shared_stop,
            self.both_ways,
        )


@dataclass(frozen=True)
class MoveTrip(Command):
    """Move a whole trip to another bus."""

    trip: Key
    to: Key | None = None
    """A vehicle that works in the trip's period, or None for one that is free."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Move the trip, retime both buses, and check the plan."""
        _, trip = trip_with_key(self.trip, before)
        move = TripMove(trip.id, bus_with_key(self.to, before).id if self.to else None)
        day = day_of_trips([self.trip], before, context.day)
        after = _after_move(before, WeekMover(before, _travel(before, context), day), move, context)
        bus, _ = find_trip(after.plan.only(day), trip.id)
        week = Plan(before.plan.week_buses)
        if bus.id in week.vehicles():
            title = f"Move trip {trip.id} to bus {bus.id}"
        else:
            title = f"Move trip {trip.id} to an added bus, number {bus.id}"
        visits = [
            (each, visit) for _, each in week.trips() if each.id == trip.id for visit in each.visits
        ]
        if before.district.roster:
            students = dict.fromkeys(key for _, visit in visits for key in visit.riders)
            return Change(after, title, students=tuple(students))
        stops = (before.district.stop(*each.stop_of(visit)).key for each, visit in visits)
        return Change(after, title, stops=tuple(dict.fromkeys(stops)))

    def best_alternatives(
        self, scenario: Scenario, travel: Travel, day: Day | None = None
    ) -> list["MoveTrip"]:
        """Find the best few moves of this trip to another bus, judged on the whole week."""
        week = WeekMover(scenario, travel, day_of_trips([self.trip], scenario, day))
        _, trip = trip_with_key(self.trip, scenario)
        moves = best_trip_moves(week.mover, trip.id, week.score)
        vehicle_keys = {bus.id: bus.key for bus in week.mover.plan.buses}
        return [
            replace(self, to=vehicle_keys[move.to] if move.to else None)
            for move in moves
            if week.is_possible(move)
        ]


@dataclass(frozen=True)
class ChangeBusType(Command):
    """Give a bus's whole week to a vehicle of another type."""

    bus: Key
    type: str

    def apply(self, before: Scenario, context: Context) -> Change:
        """Change the bus to another type on every day, and check the plan."""
        bus = bus_with_key(self.bus, before)
        after = change_bus_type(before, _travel(before, context), bus.trips[0].id, self.type)
        return Change(after, f"Change bus {bus.id} to type {self.type}")


@dataclass(frozen=True)
class LockTrip(Command):
    """Lock or unlock a trip. Later solves keep a locked trip's stops and their order."""

    trip: Key
    locked: bool

    def apply(self, before: Scenario, context: Context) -> Change:
        """Lock or unlock the trip. Later solves keep a locked trip's stops and their order."""
        _, trip = trip_with_key(self.trip, before)
        title = f"{'Lock' if self.locked else 'Unlock'} trip {trip.id}"
        if trip.locked == self.locked:
            return Change(before, title)
        after = lock_trip(before, _travel(before, context), trip.id, self.locked)
        if self.locked and _breaks_target(before, trip.id) and not _breaks_target(after, trip.id):
            context.cautions.append(
                f"Trip {trip.id} misses the on-time target of {before.rules.on_time_percent:g}%. "
                "While it is locked, no solve can shorten it, so this will be listed as a warning "
                "instead of a broken rule. The trip will be late just as often."
            )
        return Change(after, title)


def _after_move(
    before: Scenario, week: WeekMover, move: StopMove | TripMove, context: Context
) -> Scenario:
    """Make a move on every day on which it fits, and caution the planner about the others."""
    made = week.made(move)
    context.cautions += left_out_texts(made)
    return with_move(before, week, made)


def _breaks_target(scenario: Scenario, trip_id: str) -> bool:
    """Tell whether a trip misses the on-time target, and is not excused from it."""
    return any(
        fault.kind == ON_TIME and fault.subject.trip == trip_id for fault in scenario.broken_rules
    )


def _travel(scenario: Scenario, context: Context) -> Travel:
    """Return the travel times for a scenario's district and rules."""
    return context.find_travel(scenario.district, scenario.rules)
