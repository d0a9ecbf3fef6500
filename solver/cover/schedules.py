"""One vehicle's day while a cover is being worked out, and how late a change would make it."""

import math
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver.cover.parties import Party
from solver.cover.routes import Route
from solver.model.fleet import SEAT_ROUNDING, Load
from solver.model.plan import Bus


class Score(NamedTuple):
    """How bad some vehicles' days are. The first figure that differs decides between two."""

    worst_seconds: int = 0
    child_seconds: int = 0
    """The lateness added up over all children."""
    upset: float = 0.0
    """The driving, the pieces of trips and the delays that make nobody late, all as seconds."""


@dataclass(frozen=True)
class Vehicle:
    """A bus that has a driver, and so can help."""

    buses: tuple[Bus, ...]
    """Its work in each period. A spare has one `Bus` with no trips."""

    @cached_property
    def has_aide(self) -> bool:
        return all(bus.aide for bus in self.buses)

    def carries(self, load: Load) -> bool:
        bus = self.buses[0]
        return load.seats <= bus.seats + SEAT_ROUNDING and load.wheelchairs <= bus.wheelchairs


class Schedule:
    """A vehicle's routes in the order that it drives them, with their times. It never changes."""

    def __init__(self, vehicle: Vehicle, routes: tuple[Route, ...]) -> None:
        self.vehicle, self.routes = vehicle, routes
        self.starts: list[float] = []
        """When the vehicle can be at the first place of each route."""
        self._ends: list[float] = []
        self._scores: list[Score] = []
        for position, route in enumerate(routes):
            start, deadhead = self._arrival(position, route)
            end, worst, total, upset = route.drive(start)
            self.starts.append(start)
            self._ends.append(end)
            self._scores.append(Score(worst, total, upset + deadhead))
        self._before = _running_totals(self._scores)
        self._after = _running_totals(self._scores[::-1])[::-1]
        self.score = self._before[-1]

    @cached_property
    def borrows_aide(self) -> bool:
        """Tell whether it needs the aide of a bus that is out."""
        added = (party for route in self.routes for party in route.added)
        return not self.vehicle.has_aide and any(party.needs_aide for party in added)

    def with_route(self, route: Route, position: int, resumes: int) -> "Schedule":
        """Return a copy with `route` in place of those from `position` up to `resumes`."""
        return Schedule(self.vehicle, (*self.routes[:position], route, *self.routes[resumes:]))

    def score_with(self, route: Route, position: int, resumes: int) -> tuple[int, int, float]:
        """Return the score that `with_route` would give, timing only the routes that it affects."""
        worst, total, upset = self._before[position]
        start, deadhead = self._arrival(position, route)
        while True:
            end, route_worst, route_total, route_upset = route.drive(start)
            worst, total = max(worst, route_worst), total + route_total
            upset += route_upset + deadhead
            if resumes == len(self.routes):
                return worst, total, upset
            if route is self.routes[resumes - 1] and end == self._ends[resumes - 1]:
                rest = self._after[resumes]
                return max(worst, rest[0]), total + rest[1], upset + rest[2]
            previous, route = route, self.routes[resumes]
            deadhead = route.drives[previous.last_approach, route.first_approach]
            start, resumes = end + deadhead + route.day.layover_seconds, resumes + 1

    def without(self, parties: Container[Party]) -> "Schedule":
        """Return a copy without these parties. It is the same object if it has none of them."""
        routes = []
        for route in self.routes:
            if not any(party in parties for party in route.added):
                routes.append(route)
            elif kept := tuple(party for party in route.parties if party not in parties):
                routes.append(route.with_parties(kept))
        return self if tuple(routes) == self.routes else Schedule(self.vehicle, tuple(routes))

    def _arrival(self, position: int, route: Route) -> tuple[float, float]:
        """Return when the vehicle could begin `route` at this position, and the drive there.

        It leaves its yard as early as its first trip needs.
        """
        if position == 0:
            return -math.inf, 0.0
        deadhead = route.drives[self.routes[position - 1].last_approach, route.first_approach]
        return self._ends[position - 1] + deadhead + route.day.layover_seconds, deadhead


def total_score(schedules: list[Schedule]) -> Score:
    """Combine the scores of all these vehicles."""
    return _running_totals([schedule.score for schedule in schedules])[-1]


def _running_totals(scores: list[Score]) -> list[Score]:
    """Combine none of the scores, then the first, then the first two, and so on."""
    totals = [Score()]
    for worst, total, upset in scores:
        so_far = totals[-1]
        totals.append(Score(max(so_far[0], worst), so_far[1] + total, so_far[2] + upset))
    return totals
