"""Give new riders the same trip on all of their days, wherever that keeps the rules."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from solver.evaluation.held_times import Promises
from solver.model.days import Day
from solver.model.findings import Finding
from solver.model.plan import Bus, Plan, Trip, week_of
from solver.model.questions import Question
from solver.model.scenario import Scenario, Stage
from solver.scenarios.best_moves import MoveScore, score_move, total_score
from solver.scenarios.moves import (
    Mover,
    find_trip,
    position_like,
    rerouted,
    with_buses,
    with_trip_in_order,
)
from solver.scenarios.new_rides import NewRide, Planner, with_new_ride
from solver.scenarios.ride_options import Spot, rank_spots, spots_for
from solver.travel import Travel

Rides = dict[Day, NewRide]
"""The new riders at one stop in one direction, on each day that has any."""
Changes = dict[Day, list[Bus]]


@dataclass
class _PlannerOnDays:
    """Asks the planner about one stop's new riders once, unless a day lacks the chosen way."""

    planner: Planner
    day: Day | None = None
    """The day in question, unless it is the riders' first."""
    answers: dict[str, str] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)

    def ask(self, question: Question) -> str:
        subject = question.key
        if self.answers.get(subject) not in question.options:
            if self.day:
                key = f"{question.key} {self.day.weekdays} {self.day.special}"
                question = question._replace(key=key, text=f"{self.day.title}: {question.text}")
            self.answers[subject] = self.planner.ask(question)
        return self.answers[subject]


class WeekRides:
    """Holds each day's plan while new riders are added. `scenario` has the data and the rules.

    `promises` has the times that families hold on each day. None is given up to ease a fault that
    is `tolerated`.
    """

    def __init__(
        self,
        scenario: Scenario,
        travel: Travel,
        plans: Mapping[Day, Plan],
        promises: Mapping[Day, Promises],
        tolerated: Mapping[Day, list[Finding]],
    ) -> None:
        self.scenario, self.travel, self.plans = scenario, travel, dict(plans)
        self.promises, self.tolerated = promises, tolerated

    def add(self, new_rides: Mapping[Day, list[NewRide]], planner: Planner | None) -> None:
        """Find trips for each day's new rides.

        With no `planner` to ask, a stop only joins a trip that it has on another day.
        """
        groups = defaultdict[tuple[str, ...], Rides](dict)
        for day, rides in new_rides.items():
            for ride in rides:
                groups[ride.period, ride.visit.school, ride.visit.stop, ride.joined_trip][day] = (
                    ride
                )
        for group in groups.values():
            needs_trip = len(self.plans) > 1 and not next(iter(group.values())).joined_trip
            if needs_trip and self._join_known_trip(group, may_disturb=planner is None):
                continue
            if planner and not (needs_trip and self._join_one_trip(group)):
                self._add_day_by_day(group, planner)

    def _add_day_by_day(self, rides: Rides, planner: Planner) -> None:
        asked = _PlannerOnDays(planner)
        for index, (day, ride) in enumerate(rides.items()):
            needs_trip = len(rides) > 1 and not ride.joined_trip
            # After their first day, they follow the trip that was chosen for it.
            if needs_trip and self._join_known_trip({day: ride}, may_disturb=index > 0):
                continue
            asked.day = day if index else None
            self.plans[day] = with_new_ride(self._mover(day), ride, asked)
        planner.cautions += dict.fromkeys(asked.cautions)

    def _join_known_trip(self, rides: Rides, *, may_disturb: bool) -> bool:
        """Put riders on a trip that has their stop on another day, if one keeps every rule."""
        ride = next(iter(rides.values()))
        stop, riders = (ride.visit.school, ride.visit.stop), set(ride.visit.riders)
        known = [
            (riders.isdisjoint(visit.riders), bus, trip)
            for day, plan in self.plans.items()
            if day not in rides
            for bus, trip in plan.during(ride.period).trips()
            for visit in trip.visits
            if trip.stop_of(visit) == stop
        ]
        movers = {day: self._mover(day) for day in rides} if known else {}
        for _, bus, trip in sorted(known, key=lambda entry: entry[0]):
            changes = {day: _like(movers[day], rides[day], bus, trip) for day in rides}
            if self._keep_if_sound(changes, movers, may_disturb=may_disturb):
                return True
        return False

    def _join_one_trip(self, rides: Rides) -> bool:
        """Put riders on the best trip that keeps every rule and time on all their days, if any."""
        (first_day, ride), *others = rides.items()
        if not others:
            return False
        movers = {day: self._mover(day) for day in rides}

        def try_spot(spot: Spot) -> tuple[MoveScore, Changes] | None:
            mover = movers[first_day]
            changed = mover.buses_with_riders(spot.bus, spot.trip, ride.visits, spot.position)
            model = find_trip(Plan(tuple(changed)), spot.trip.id)
            changes = {first_day: changed}
            changes |= {day: _like(movers[day], other, *model) for day, other in others}
            return (_score(changes, movers), changes) if all(changes.values()) else None

        ranked = rank_spots(spots_for(movers[first_day], ride.period, ride.visits), try_spot)
        return bool(ranked) and self._keep_if_sound(ranked[0][1], movers, may_disturb=False)

    def _keep_if_sound(
        self, changes: Changes, movers: dict[Day, Mover], *, may_disturb: bool
    ) -> bool:
        if not all(changes.values()):
            return False
        score = _score(changes, movers)
        if score.broken or (score.disturbed and not may_disturb):
            return False
        self.plans |= {day: with_buses(self.plans[day], buses) for day, buses in changes.items()}
        return True

    def _mover(self, day: Day) -> Mover:
        stage = Stage("edited", week_of(self.plans.values(), day), 0)
        district = self.scenario.district.only(day)
        scenario = replace(self.scenario, district=district, stages=(stage,))
        return Mover(scenario, self.travel, self.promises[day], self.tolerated[day])


def _score(changes: Changes, movers: dict[Day, Mover]) -> MoveScore:
    return total_score(score_move(movers[day], buses) for day, buses in changes.items())


def _like(mover: Mover, ride: NewRide, model_bus: Bus, model: Trip) -> list[Bus]:
    """Give a ride the place that its stop has on another day's trip. Return the changed buses.

    If that trip does not run on the mover's day, it is added to the same vehicle. There are no
    buses if it runs for schools that may not share a trip with the ride's on that day.
    """
    stop = ride.visit.school, ride.visit.stop
    for bus, trip in mover.plan.trips():
        if trip.id == model.id:
            if trip.school not in mover.groups[ride.visit.school]:
                return []
            return mover.buses_with_riders(
                bus, trip, ride.visits, position_like(model, trip, [stop])
            )
    trip = Trip(model.id, ride.visit.school, 0, 0, (), locked=model.locked, key=model.key)
    alone = replace(model_bus, trips=(rerouted(trip, [ride.visit], ride.period),))
    [timed] = mover.timetable.bus(alone).trips
    return mover.retimed([with_trip_in_order(mover.bus_of(model_bus), timed)])
