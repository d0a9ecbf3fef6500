"""One period of one plan, with the look-ups that its figures share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from dashboard.preferences import Preferences
from solver.evaluation.compatibility import Compatibility
from solver.evaluation.same_bus import Switch, switches
from solver.model.district import District, Period, Point, School
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.reports.palette import school_colors, trip_color
from solver.travel import Travel, travel_for


@dataclass(frozen=True)
class ShownPlan:
    scenario: Scenario
    period: Period
    preferences: Preferences
    find_travel: Callable[[District, Rules], Travel] = travel_for

    @property
    def district(self) -> District:
        return self.scenario.district

    @cached_property
    def plan(self) -> Plan:
        return self.scenario.plan.during(self.period)

    @cached_property
    def trips(self) -> dict[Key, tuple[Bus, Trip]]:
        return {trip.key: (bus, trip) for bus, trip in self.plan.trips()}

    @cached_property
    def travel(self) -> Travel:
        return self.find_travel(self.district, self.scenario.rules)

    @cached_property
    def colors(self) -> dict[str, str]:
        return school_colors(self.district)

    @cached_property
    def compatibility(self) -> Compatibility:
        return Compatibility(
            self.district, self.scenario.rules, self.travel, self.plan, self.period
        )

    @cached_property
    def switches(self) -> list[Switch]:
        return switches(self.scenario.plan)

    def stop_places(self, trip: Trip) -> list[int]:
        return trip.stop_places(self.district)

    def color(self, trip: Trip) -> str:
        return trip_color(self.colors, trip)

    def approach(self, trip: Trip, position: int) -> int:
        return self.travel.stop_approaches(self.district, trip)[position]

    def route(self, trip: Trip) -> list[int]:
        """Its approaches, in driving order."""
        return self.travel.route(self.district, self.period, trip)

    def path(self, route: list[int]) -> list[Point]:
        return self.travel.path(route, self.period)

    def bell(self, school: School) -> float:
        return school.shown_bell(self.period) or 0

    def hours(self, trip: Trip) -> str:
        return f"{self.preferences.time(trip.start)} – {self.preferences.time(trip.end)}"
