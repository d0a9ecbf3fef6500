"""Which trips of a plan could follow which on one bus."""

from collections import Counter
from functools import cached_property
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np

from solver.evaluation.timetable import leeway
from solver.evaluation.trip_check import TOLERANCE
from solver.model.arrays import Array
from solver.model.district import District, Period, School
from solver.model.plan import Plan, Trip
from solver.model.rules import Rules
from solver.travel import Travel


class Compatibility:
    """Trip A is compatible with B if A at its earliest leaves a bus in time for B at its latest."""

    def __init__(
        self, district: District, rules: Rules, travel: Travel, plan: Plan, period: Period
    ) -> None:
        self.travel, self.plan, self._period = travel, plan.during(period), period
        self.trips = [trip for _, trip in self.plan.trips()]
        visited = {own for trip in self.trips for own in trip.schools}  # an import may lack some
        self.schools: list[School] = sorted(
            (school for school in district.schools if school.id in visited),
            key=lambda school: rules.window(school, period),
        )
        self._numbers = {trip.id: number for number, trip in enumerate(self.trips)}
        ends, times = [], []
        for trip in self.trips:
            route = travel.route(district, period, trip)
            ends.append((route[0], route[-1]))
            sooner, later = leeway(district, rules, period, trip)
            times.append((trip.start + later, trip.end - sooner + 60 * rules.spare_minutes))
        self._firsts, self._lasts = np.array(ends).T
        self._latest_starts, self._earliest_ends = np.array(times).T

    def _compatible(self, earlier: Array, later: Array) -> Array:
        deadheads = self.travel.seconds(self._lasts[earlier], self._firsts[later], self._period)
        in_time = self._earliest_ends[earlier] + deadheads <= self._latest_starts[later] + TOLERANCE
        compatible: Array = in_time & (earlier != later)
        return compatible

    def around(self, trip_id: str) -> tuple[list[Trip], list[Trip]]:
        """The trips that could come before this one, and those that could come after."""
        this, every = np.array([self._numbers[trip_id]]), np.arange(len(self.trips))
        before, after = self._compatible(every, this), self._compatible(this, every)
        return [self.trips[n] for n in every[before]], [self.trips[n] for n in every[after]]

    @cached_property
    def pairs(self) -> int:
        """How many pairs of trips one bus could drive in turn."""
        every = np.arange(len(self.trips))
        return sum(
            int(self._compatible(own[:, None], every).sum())
            for own in np.array_split(every, 1 + len(every) // 500)
        )

    @cached_property
    def sharing(self) -> Counter[tuple[str, str]]:
        """For two schools, in either order, how many trips carry students of both."""
        pairs = Counter(pair for trip in self.trips for pair in combinations(trip.schools, 2))
        return pairs + Counter({(b, a): trips for (a, b), trips in pairs.items()})

    @cached_property
    def school_graph(self) -> nx.DiGraph:
        """An edge for each pair of schools that a bus could serve in turn.

        Its `share` is that of the first school's trips that are compatible with some trip of the
        second, and its `links` how many such pairs the plan uses. A shared trip counts for
        each of its schools.
        """
        ids = [school.id for school in self.schools]
        ranks = {school: rank for rank, school in enumerate(ids)}
        owners, by_school = np.array(
            sorted((ranks[own], n) for n, trip in enumerate(self.trips) for own in trip.schools)
        ).T
        firsts = np.searchsorted(owners, np.arange(len(ids)))
        links = Counter(
            pair
            for bus in self.plan.buses
            for a, b in pairwise(bus.trips)
            for pair in product(a.schools, b.schools)
        )
        graph = nx.DiGraph()
        graph.add_nodes_from(ids)
        for school, own in zip(ids, np.split(by_school, firsts[1:]), strict=True):
            pairs = self._compatible(own[:, None], by_school[None, :])
            shares = np.logical_or.reduceat(pairs, firsts, axis=1).mean(axis=0).tolist()
            graph.add_edges_from(
                (school, other, {"share": share, "links": links[school, other]})
                for other, share in zip(ids, shares, strict=True)
                if share
            )
        return graph
