"""Search for the least late way to give some parties to the vehicles that can help.

A first cover gives each trip whole to a bus where one has room. The search then takes some parties
off and puts them back, over and over. With few parties, it ends by trying every arrangement that
could be less late. Its limits are counts and not times, so a plan always gets the same cover.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from solver.cover.parties import Party
from solver.cover.routes import DayRules, Route
from solver.cover.schedules import Schedule, total_score
from solver.model.fleet import Load

MOST_EFFORT = 300_000
"""A search's limit. Timing a vehicle's day counts 1, and so does each stop of a changed route."""
FRUITLESS_ROUNDS_PER_PARTY = 15
MOST_PARTIES_FOR_PROOF = 12
NEAR_SECONDS = 75 * 60
"""The search tries two trips of a vehicle in either order if they start within this time."""


class _Placing(NamedTuple):
    """One way to place some parties: `route` takes the place of a vehicle's routes in a range."""

    vehicle: int
    route: Route
    position: int
    resumes: int


class CoverSearch:
    """Finds the vehicles' days that carry all of `parties` with the least lateness."""

    def __init__(
        self, day: DayRules, parties: list[Party], free_aides: int, most_effort: int
    ) -> None:
        self.day, self.parties, self.most_effort = day, parties, most_effort
        self.free_aides = free_aides
        """The aides of the buses that are out. Each can ride on one other vehicle for the day."""
        self._random = random.Random(0)
        self._effort = 0

    def run(self, usual: list[Schedule]) -> list[Schedule] | None:
        """Return the `usual` days with every party added, or None if some cannot be carried."""
        trips = sorted(_by_trip(self.parties), key=lambda trip: _choice_of_buses(trip, usual))
        first = self._with_blocks(usual, trips, guards_worst=True)
        if first is None:
            return None
        best = self._improved(first)
        if len(self.parties) <= MOST_PARTIES_FOR_PROOF:
            self._effort = 0
            # A new trip may call only at the schools of its first party's trip.
            parties = sorted(self.parties, key=lambda party: -len(party.origin.trip.schools))
            best = self._least_late(usual, parties, best)
        return best

    def _improved(self, schedules: list[Schedule]) -> list[Schedule]:
        best, best_score = schedules, total_score(schedules)
        current, fruitless = best, 0
        most_fruitless = FRUITLESS_ROUNDS_PER_PARTY * len(self.parties)
        while self._effort < self.most_effort and fruitless < most_fruitless:
            fruitless += 1 if best_score.worst_seconds else 5
            removed = self._parties_to_move(current)
            taken_off = set(removed)
            rest = [schedule.without(taken_off) for schedule in current]
            guards_worst = self._random.random() < 0.7
            candidate = self._with_blocks(rest, self._blocks(removed), guards_worst=guards_worst)
            if candidate is None or not _keeps_own_limits(candidate):
                continue
            score = total_score(candidate)
            if score < best_score:
                best, best_score, fruitless = candidate, score, 0
            if score <= best_score or self._is_worth_following(candidate, current):
                current = candidate
        return best

    def _is_worth_following(self, candidate: list[Schedule], current: list[Schedule]) -> bool:
        """Accept a cover that is a little worse, less and less often, to get out of a dead end."""
        allowance = 0.2 * self._random.random() * max(0, 1 - self._effort / self.most_effort)
        return _badness(candidate) < _badness(current) * (1 + allowance)

    def _parties_to_move(self, schedules: list[Schedule]) -> list[Party]:
        """Choose some parties to take off, most often starting from the latest vehicles."""
        choose = self._random
        helpers = [each for each in schedules if any(route.added for route in each.routes)]
        weights = [(1 + each.score.worst_seconds) ** 2 for each in helpers]
        helper = choose.choices(helpers, weights if choose.random() < 0.7 else None)[0]
        added = choose.choice([route.added for route in helper.routes if route.added])
        kind = choose.random()
        if kind < 0.3:
            start = choose.randrange(len(added))
            return list(added[start : start + choose.randint(1, 3)])
        if kind < 0.5:
            return list(added)
        if kind < 0.7:
            origin = choose.choice(added).origin
            return [party for party in self.parties if party.origin is origin]
        period = added[0].origin.bus.period
        others = [
            route.added
            for each in helpers
            for route in each.routes
            if route.added and route.added is not added and route.period == period
        ]
        more = choose.sample(others, min(len(others), choose.randint(1, 2)))
        return [*added, *(party for parties in more for party in parties)]

    def _blocks(self, parties: list[Party]) -> list[Sequence[Party]]:
        """Cut parties at random into blocks of stops that follow each other on their trips."""
        blocks: list[Sequence[Party]] = []
        for trip in _by_trip(parties):
            cut_count = min(len(trip) - 1, self._random.choice((0, 0, 1, 1, 2, 3, len(trip))))
            cuts = sorted(self._random.sample(range(1, len(trip)), cut_count))
            blocks += (trip[start:end] for start, end in pairwise([0, *cuts, len(trip)]))
        self._random.shuffle(blocks)
        return blocks

    def _with_blocks(
        self, schedules: list[Schedule], blocks: Sequence[Sequence[Party]], *, guards_worst: bool
    ) -> list[Schedule] | None:
        """Put each block where it does the least harm, in halves if no bus can take it whole."""
        schedules, waiting = list(schedules), list(reversed(blocks))
        while waiting:
            block = waiting.pop()
            placings = self._scored_placings(schedules, block, tries_all=False)
            best = min(
                placings, key=lambda found: found[0] if guards_worst else found[0][1:], default=None
            )
            if best:
                vehicle, route, position, resumes = best[1]
                schedules[vehicle] = schedules[vehicle].with_route(route, position, resumes)
            elif len(block) > 1:
                waiting += block[len(block) // 2 :], block[: len(block) // 2]
            else:
                return None
        return schedules

    def _least_late(
        self, schedules: list[Schedule], waiting: list[Party], best: list[Schedule]
    ) -> list[Schedule]:
        """Try every way to add the `waiting` parties. Return one less late than `best`, or `best`.

        Another stop never makes a bus earlier, so a cover that is already as late is given up.
        """
        if not waiting:
            return schedules
        so_far = total_score(schedules)
        placings = self._scored_placings(schedules, waiting[:1], tries_all=True)
        for (worst, more_seconds, _), placing in sorted(placings, key=lambda found: found[0]):
            is_hopeless = (worst, so_far.child_seconds + more_seconds) >= total_score(best)[:2]
            if is_hopeless or self._effort > self.most_effort:
                break
            vehicle, route, position, resumes = placing
            changed = list(schedules)
            changed[vehicle] = schedules[vehicle].with_route(route, position, resumes)
            best = self._least_late(changed, waiting[1:], best)
        return best

    def _scored_placings(
        self, schedules: list[Schedule], block: Sequence[Party], *, tries_all: bool
    ) -> Iterator[tuple[tuple[int, int, float], _Placing]]:
        """Yield the safe ways to place a block, each after what it does to the score.

        That is the worst lateness of all the vehicles afterward, and the rise in the other figures.
        """
        alone = Route(self.day, block[0].origin, tuple(block), is_new=True)
        worst_so_far = max(schedule.score.worst_seconds for schedule in schedules)
        lacks_aide = any(party.needs_aide for party in block) and self.free_aides <= sum(
            schedule.borrows_aide for schedule in schedules
        )
        for vehicle, schedule in enumerate(schedules):
            if lacks_aide and not (schedule.vehicle.has_aide or schedule.borrows_aide):
                continue
            if not schedule.vehicle.carries(alone.load):
                continue
            _, total_before, upset_before = schedule.score
            for route, position, resumes in self._changes(schedule, alone, tries_all=tries_all):
                self._effort += 1
                worst, total, upset = schedule.score_with(route, position, resumes)
                rise = max(worst, worst_so_far), total - total_before, upset - upset_before
                yield rise, _Placing(vehicle, route, position, resumes)

    def _changes(
        self, schedule: Schedule, alone: Route, *, tries_all: bool
    ) -> Iterator[tuple[Route, int, int]]:
        """Yield the ways for one vehicle to take a route's stops: as a trip, or on one it has."""
        start, first, last = alone.planned_start, 0, len(schedule.routes)
        for position, route in enumerate(schedule.routes):
            if not tries_all and route.planned_start < start - NEAR_SECONDS:
                first = position + 1
            elif not tries_all and route.planned_start > start + NEAR_SECONDS:
                last = min(last, position)
            if not route.accepts(alone):
                continue
            load = Load(
                route.load.seats + alone.load.seats, route.load.wheelchairs + alone.load.wheelchairs
            )
            if not schedule.vehicle.carries(load):
                continue
            parties = route.parties
            gaps: Sequence[int] = range(len(parties) + 1)
            has_own_limit = any(party.has_own_limit for party in (*parties, *alone.parties))
            if not (tries_all or has_own_limit):
                gaps = [route.best_position(alone, schedule.starts[position])]
            for gap in gaps:
                self._effort += len(parties)
                joined = route.with_parties((*parties[:gap], *alone.parties, *parties[gap:]))
                if joined.keeps_own_limits:
                    yield joined, position, position + 1
        if alone.keeps_own_limits:
            for position in range(min(first, last), max(first, last) + 1):
                yield alone, position, position


def _keeps_own_limits(schedules: list[Schedule]) -> bool:
    """Check the changed routes. With a stop taken off, a child may board sooner and ride longer."""
    return all(route.keeps_own_limits for each in schedules for route in each.routes if route.added)


def _by_trip(parties: list[Party]) -> list[list[Party]]:
    """Group parties by the trip that they usually ride, each group in that trip's order."""

    def trip_of(party: Party) -> tuple[float, str, str]:
        bus, trip = party.origin
        return trip.start, bus.id, trip.id

    in_order = sorted(parties, key=lambda party: (trip_of(party), party.position))
    return [list(trip) for _, trip in groupby(in_order, trip_of)]


def _choice_of_buses(trip: list[Party], schedules: list[Schedule]) -> int:
    """Count the vehicles that could take the trip's hardest party that needs an aide."""
    counts = (
        sum(schedule.vehicle.carries(party.load) for schedule in schedules)
        for party in trip
        if party.needs_aide
    )
    return min(counts, default=len(schedules) + 1)


def _badness(schedules: list[Schedule]) -> float:
    """Rate a cover smoothly. Unlike its score, this gains when any late vehicle gets less late."""
    score = total_score(schedules)
    spread = sum(schedule.score.worst_seconds**4 for schedule in schedules) ** 0.25
    return float(score.worst_seconds + spread + score.child_seconds / 500)
