"""One school's stops as the calls that a trip can make, and what the calls must add up to."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solver.bound.labelling import CALL, Graph
from solver.model.arrays import Array
from solver.model.dwell import dwell_seconds
from solver.problem.arrays import Problem

SLACK = 0.05
"""Seconds given to every limit: more than the check allows and the tables' rounding together."""

SHARE_CLASSES = 8


class SchoolCalls:
    """A stop that fits a bus is one call, and needs one trip.

    A larger one may be shared in any way, so it has a call for each class of share. That call takes
    the seats and time of the smallest share in its class, and has the credit of the largest.
    """

    def __init__(self, problem: Problem, number: int) -> None:
        school = problem.schools[number]
        loads = problem.stops[school["first"] : school["end"]]
        _, firsts, self._stop_of_load = np.unique(
            loads["place"], return_index=True, return_inverse=True
        )
        self._first_load, self._load_students = int(school["first"]), loads["students"]
        self.students = np.bincount(self._stop_of_load, loads["students"]).astype(int)
        """At each stop."""
        stops, rows = loads[firsts], school["first"] + firsts
        self.to_school = problem.to_school[rows]

        shares = [
            (stop, *share)
            for stop, students in enumerate(self.students.tolist())
            for share in _shares(students, problem.seats)
        ]
        stop, least, self.largest = np.array(shares).T
        self.first_calls = np.unique(stop, return_index=True)[1]
        """Of each stop."""
        service = dwell_seconds(problem.stop_dwell, least)
        calls = np.zeros(len(shares), CALL)
        calls["stop"], calls["students"] = stop, least
        calls["direct"] = stops["from_school"][stop] + service
        self.off_ride = service * (stops["off_ride"][stop] > 0)
        calls["latest"] = school["max_ride"] + SLACK + self.off_ride
        steps = problem.between[stops["row"][stop] + rows[stop, None]] + service[:, None]

        morning, fixed, each = school["morning"], *problem.school_dwell
        self.graph = Graph(
            calls,
            steps,
            np.zeros((0, 0), np.int32),
            np.zeros((0, 0), np.int8),
            problem.seats,
            float(school["opens"]),
            float(school["closes"] + SLACK),
            float(problem.spare + morning * fixed),
            float(morning * each),
            float((1 - morning) * fixed),
            float((1 - morning) * each),
        )

    def take_short_cuts(self) -> None:
        """Let every drive go by way of other stops where that is quicker, as it can be on streets.

        After this, leaving a stop out of a trip never makes the trip or its bus later.
        """
        calls, steps = self.graph.calls, self.graph.steps
        for by in range(len(steps)):
            np.minimum(steps, steps[:, by, None] + steps[by], out=steps)
        calls["direct"] = np.minimum(calls["direct"], (steps + calls["direct"]).min(axis=1))
        onward = self.to_school[calls["stop"]]
        for call, stop in enumerate(calls["stop"].tolist()):
            by_way = (steps[:, call, None] + onward).min(axis=0)
            self.to_school[stop] = np.minimum(self.to_school[stop], by_way)

    @property
    def last_arrival(self) -> float:
        """The latest that a bus can come and still do some trip."""
        graph = self.graph
        return float(
            graph.closes - graph.lead - graph.lead_per_student * graph.calls["students"].min()
        )

    @property
    def early_arrival(self) -> float:
        """A bus gains nothing by coming before this."""
        graph = self.graph
        return (
            graph.opens
            - graph.lead
            - graph.lead_per_student * min(graph.seats, int(self.students.sum()))
        )

    def call_for(self, load: int) -> int:
        """The call that stands for one of the problem's stops."""
        own = load - self._first_load
        fits = self.largest >= self._load_students[own]
        return int(np.argmax(fits & (self.graph.calls["stop"] == self._stop_of_load[own])))

    def needs(self) -> tuple[Array, Array]:
        """What each call counts in each row, and what each row must reach.

        A shared stop has two rows. One counts students. The other is its mixed-integer rounding,
        and counts trips, with a share below the last busload's as part of one.
        """
        stop, seats = self.graph.calls["stop"], self.graph.seats
        trips = -(-self.students // seats)
        rest = self.students - (trips - 1) * seats
        at_stop = stop == np.arange(len(trips))[:, None]
        counts = [
            at_stop * np.minimum(1, self.largest / rest[stop]),
            at_stop[trips > 1] * self.largest / seats,
        ]
        needs = np.concatenate([trips, self.students[trips > 1] / seats])
        return np.concatenate(counts), needs

    def end(self, trip: tuple[int, ...], arrival: float) -> float:
        """When a trip ends if its bus comes at that time; infinity if the bus is too late."""
        graph = self.graph
        load = sum(graph.calls["students"][list(trip)].tolist())
        start = max(graph.opens, arrival + graph.lead + graph.lead_per_student * load)
        path = graph.calls["direct"][trip[0]] + sum(graph.steps[b, a] for a, b in pairwise(trip))
        ended = start + graph.loading + graph.loading_per_student * load + path
        return float(ended) if start <= graph.closes else np.inf


def school_calls(problem: Problem) -> Iterator[SchoolCalls]:
    """The problem must have no locked trips."""
    for number in range(len(problem.schools)):
        yield SchoolCalls(problem, number)


def _shares(students: int, seats: int) -> list[tuple[int, int]]:
    """The least and the most of each class. The rest after full loads begins a class."""
    if students <= seats:
        return [(students, students)]
    edges = {*np.linspace(1, seats, SHARE_CLASSES).astype(int).tolist(), (students - 1) % seats + 1}
    return [(least, after - 1) for least, after in pairwise([*sorted(edges), seats + 1])]
