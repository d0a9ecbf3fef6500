"""The plan on screen, with the lookups that its charts, map and side panel share."""

from dataclasses import dataclass
from functools import cached_property

from dashboard.preferences import Preferences
from dashboard.state.shown_week import ShownWeek
from solver.evaluation.compatibility import Compatibility
from solver.evaluation.same_bus import Switch, switches
from solver.evaluation.vehicle_day import (
    Leg,
    first_stop_number,
    has_midday_trips,
    has_whole_day_sheets,
    vehicle_day,
)
from solver.model.days import Day
from solver.model.district import District, Period, Point, School, Stop
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip
from solver.model.scenario import Scenario
from solver.reports.palette import school_colors, trip_color
from solver.travel import Travel


@dataclass(frozen=True)
class ShownPlan:
    """The morning or the afternoon of one day of a plan, as a page shows it.

    An *approach* is a place together with the direction from which a bus reaches it.
    """

    week: ShownWeek
    day: Day
    period: Period
    preferences: Preferences

    @property
    def scenario(self) -> Scenario:
        """The day on screen by itself. `week.scenario` has every day."""
        return self.week.by_day[self.day]

    @property
    def district(self) -> District:
        return self.scenario.district

    @cached_property
    def plan(self) -> Plan:
        """The plan for the morning or afternoon on screen. `scenario.plan` has the whole day."""
        return self.scenario.plan.during(self.period)

    @cached_property
    def trips(self) -> dict[Key, tuple[Bus, Trip]]:
        """Each trip of the morning or afternoon on screen, with its bus, by its unique id."""
        return {trip.key: (bus, trip) for bus, trip in self.plan.trips()}

    @cached_property
    def printed_trips(self) -> dict[Key, Trip]:
        """The same trips, with the times at stops that families and drivers are told."""
        plan = self.week.printed_by_day[self.day].plan.during(self.period)
        return {trip.key: trip for _, trip in plan.trips()}

    @cached_property
    def is_whole_day(self) -> bool:
        """Whether the day has midday trips, so that a vehicle's two periods are shown as one."""
        return has_midday_trips(self.scenario.plan)

    @cached_property
    def shifts(self) -> dict[str, list[list[Leg]]]:
        """Each vehicle's stretches of work between stays at its yard, by its number.

        They cover the whole day if `is_whole_day`, and otherwise the period on screen.
        """
        plan = self.scenario.plan if self.is_whole_day else self.plan
        shifts: dict[str, list[list[Leg]]] = {}
        for number, buses in plan.vehicles().items():
            shifts[number] = []
            for leg in vehicle_day(self.scenario.rules, buses):
                if leg.previous is None or not shifts[number]:
                    shifts[number].append([])
                shifts[number][-1].append(leg)
        return shifts

    @property
    def travel(self) -> Travel:
        """The district's travel times and paths."""
        return self.week.travel

    @cached_property
    def colors(self) -> dict[str, str]:
        """Each school's color, by the school's id."""
        return school_colors(self.district)

    @cached_property
    def compatibility(self) -> Compatibility:
        """Which of the trips on screen could follow which on one bus."""
        return Compatibility(
            self.district, self.scenario.rules, self.travel, self.plan, self.period
        )

    @cached_property
    def switches(self) -> list[Switch]:
        """The stops with students who go home on a different bus than they came on."""
        return switches(self.scenario.plan)

    @cached_property
    def skipped_stops(self) -> dict[tuple[str, str], list[tuple[Day, Trip]]]:
        """The stops that have no rider in this period today, with the trips of other days to them.

        They are by (school id, stop id).
        """
        skipped: dict[tuple[str, str], list[tuple[Day, Trip]]] = {}
        for day, scenario in self.week.by_day.items():
            if day == self.day:
                continue
            for _, trip in scenario.plan.during(self.period).trips():
                for stop in map(trip.stop_of, trip.visits):
                    if not self.district.stop(*stop).riders(self.period):
                        skipped.setdefault(stop, []).append((day, trip))
        return skipped

    def first_stop_number(self, bus: Bus, trip: Trip) -> int:
        """Return the number of a trip's first stop, counted as on its driver's sheet."""
        if has_whole_day_sheets(self.week.scenario):
            return first_stop_number(self.scenario.plan.vehicles()[bus.id], trip)
        return first_stop_number([bus], trip)

    def stop_at(self, trip: Trip, position: int) -> Stop:
        """Return the stop that a trip visits at this position in its order, counting from 0."""
        return self.district.stop(*trip.stop_of(trip.visits[position]))

    def stop_places(self, trip: Trip) -> list[int]:
        """List a trip's stops in order, as indexes into a list of all schools and then stops."""
        return trip.stop_places(self.district)

    def color(self, trip: Trip) -> str:
        """Return the color of a trip's school, or a special one if several schools share it."""
        return trip_color(self.colors, trip)

    def approach(self, trip: Trip, position: int) -> int:
        """Return the number for where a trip's stop at `position` is, and which way the bus faces.

        Travel times and paths are looked up by such numbers.
        """
        return self.travel.stop_approaches(self.district, trip)[position]

    def route(self, trip: Trip) -> list[int]:
        """List a trip's stops and schools in driving order, as numbers that `path` can draw.

        Each number stands for a location and the way that the bus faces there.
        """
        return self.travel.trip_approaches(self.district, self.period, trip)

    def path(self, route: list[int]) -> list[Point]:
        """Return the points of the line that a bus drives along a route, to draw on the map.

        Each number in `route` stands for a location and the way that the bus faces there.
        """
        return self.travel.path(route, self.period)

    def bell(self, school: School) -> float:
        """Return a school's bell time for the morning or afternoon on screen, or 0 if none.

        It is in seconds after midnight.
        """
        return school.shown_bell(self.period) or 0

    def hours_text(self, trip: Trip) -> str:
        """Return a trip's start and end times, like "7:10 AM – 7:45 AM"."""
        return f"{self.preferences.time(trip.start)} – {self.preferences.time(trip.end)}"
