"""One school's stops as the calls that a trip can make, and what the calls must add up to."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solver.bound.labeling import CALL, Graph
from solver.model.arrays import Array
from solver.model.dwell import dwell_seconds
from solver.model.rules import FAR_SECONDS
from solver.problem.arrays import Problem

SLACK = 0.05
"""Seconds given to every limit: more than the check allows and the tables' rounding together."""

SHARE_CLASSES = 8


class SchoolCalls:
    """A stop that fits a bus has a call for each approach, and needs one trip.

    A larger one may be shared in any way, so it has a call for each class of share. That call takes
    the seats and time of the smallest share in its class, and has the credit of the largest.
    """

    def __init__(self, problem: Problem, number: int) -> None:
        school = problem.schools[number]
        first, loads = int(school["first"]), problem.stops[school["first"] : school["end"]]
        # The loads of one stop have the same approaches, and its first approach is its place.
        other = np.where(loads["other"] < 0, np.arange(len(loads)), loads["other"] - first)
        places = np.minimum(loads["approach"], loads["approach"][other])
        stop_of_load = np.unique(places, return_inverse=True)[1]
        is_primary = loads["primary"] == first + np.arange(len(loads))
        self.students = np.bincount(stop_of_load, loads["students"] * is_primary).astype(int)
        """At each stop."""
        self._first_load, self._loads = first, loads
        shares = sorted(
            (int(stop_of_load[load]), load, *share)
            for load in np.unique(loads["approach"], return_index=True)[1].tolist()
            for share in _shares(int(self.students[stop_of_load[load]]), problem.seats)
        )
        stop, load, least, self.largest = np.array(shares).T
        self.first_calls = np.unique(stop, return_index=True)[1]
        """Of each stop."""
        self._approaches, rows = loads["approach"][load], first + load
        self.to_school = problem.to_school[rows]
        """A row for each call."""
        service = dwell_seconds(problem.stop_dwell, least, 0)
        calls = np.zeros(len(shares), CALL)
        calls["stop"], calls["students"] = stop, least
        calls["direct"] = loads["from_school"][load] + service
        self.off_ride = service * (not problem.ride_includes_boarding)
        # A call has the limit of a far stop if the largest share in its class would.
        drive = problem.stops["from_school"][loads["primary"][load]]
        boarding = (
            dwell_seconds(problem.stop_dwell, self.largest, 0) * problem.ride_includes_boarding
        )
        is_far = drive + boarding > school["max_ride"] + FAR_SECONDS
        far_limit = is_far * (drive + service + problem.far_allowance)
        calls["latest"] = SLACK + np.maximum(school["max_ride"] + self.off_ride, far_limit)
        steps = problem.between[loads["row"][load] + rows[:, None]] + service[:, None]
        morning, fixed, each = school["morning"], *problem.school_dwell[:2]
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
        onward = self.to_school.copy()
        for call in range(len(calls)):
            by_way = (steps[:, call, None] + onward).min(axis=0)
            self.to_school[call] = np.minimum(onward[call], by_way)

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
        own = self._loads[load - self._first_load]
        return int(
            np.argmax((self.largest >= own["students"]) & (self._approaches == own["approach"]))
        )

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
