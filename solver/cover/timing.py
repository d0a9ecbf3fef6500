"""Turn the days that the search chose into a plan's buses, with all of their times."""

from dataclasses import replace
from itertools import count

import numpy as np

from solver.cover.routes import DayRules, Route
from solver.cover.schedules import Schedule
from solver.evaluation.clock_order import Duty
from solver.evaluation.held_times import with_call_times
from solver.evaluation.timetable import Timetable
from solver.model.district import Period
from solver.model.midday import is_midday
from solver.model.plan import Bus, Drive, SchoolCall, Trip


class CoverTimetable(Timetable):
    """Times one day's helpers. A bus keeps each printed time if it can, and is otherwise later."""

    def __init__(self, day: DayRules, taken_ids: set[str]) -> None:
        super().__init__(day.district, day.rules, day.travel)
        self._taken_ids = taken_ids
        """The ids that a further piece of a trip may not have. It grows as pieces are named."""
        self._routes: dict[tuple[Period, str], Route] = {}

    def buses_of(self, schedule: Schedule) -> list[Bus]:
        """Return a vehicle's timed work in each period."""
        usual = {bus.period: bus for bus in schedule.vehicle.buses}
        buses: dict[Period, Bus] = {}
        day: list[Duty] = []
        for route in schedule.routes:
            if route.period not in buses:
                bus = usual.get(route.period) or schedule.vehicle.buses[0]
                aide = bus.aide or schedule.borrows_aide
                buses[route.period] = replace(bus, period=route.period, aide=aide)
            self._add_trip(day, Duty(buses[route.period], self._trip_of(route)))
        day[-1] = self._ending_at_yard(day[-1])
        return [
            self._with_trips(bus, [duty.trip for duty in day if duty.bus is bus])
            for bus in buses.values()
        ]

    def _trip_of(self, route: Route) -> Trip:
        """Make a route's trip, without times. The first piece of a trip keeps the trip's id."""
        trip = route.pattern.trip
        if route.is_new and (route.period, trip.id) in self._routes:
            ids = (f"{trip.id}-{number}" for number in count(2))
            trip = replace(trip, id=next(id for id in ids if id not in self._taken_ids), key="")
            self._taken_ids.add(trip.id)
        self._routes[route.period, trip.id] = route
        visits = tuple(call.visit for party in route.parties for call in party.calls)
        calls = [SchoolCall(school) for school in route.schools]
        trip = replace(trip, visits=visits).with_school_calls(calls, route.period)
        return replace(trip, midday=is_midday(self._midday_bells, route.period, trip))

    def _timed_trip(
        self, period: Period, trip: Trip, route: list[int], deadhead: Drive, free_at: float
    ) -> Trip:
        chosen = self._routes[period, trip.id]
        times = chosen.times(free_at + deadhead.seconds)
        meters = float(self.travel.meters(np.array(route[:-1]), np.array(route[1:]), period).sum())
        return with_call_times(replace(trip, meters=meters, deadhead=deadhead), period, times)
