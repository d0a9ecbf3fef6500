"""A search state that a test can lay out by hand, run one kernel on, and read."""

import inspect
from functools import cache

import numpy as np

from solver.model.units import METERS
from solver.problem.solution import with_school_order
from solver.runtime.kernel import kernel_entry
from solver.search.changes import begin_step
from solver.search.neighbors import neighbors_of
from solver.search.params import FEWER_BUSES
from solver.search.snapshot import load_buses
from solver.search.state import NONE, new_state
from solver.travel import travel_for
from solver.travel.plane import PlaneTravel
from tests.districts import PM, district, minute_rules, problem_of, school

CERTAIN = FEWER_BUSES._replace(blink_chance=0.0, gap_first_chance=0.0)
"""Parameters under which an insertion overlooks nothing."""


@cache
def callable_from_python(kernel):
    """Compile a kernel, which only other kernels can call, as one that a test can call."""
    return kernel_entry(kernel.py_func)


class Harness:
    """A search state with a step begun. `buses` has each bus's trips, as stop numbers."""

    def __init__(self, problem, buses, params=CERTAIN, seed=0, kinds=0):
        self.neighbors, self.params = neighbors_of(problem), params
        self.state = new_state(problem, self.neighbors, len(buses), np.random.default_rng(seed))
        self.problem = problem._replace(schools=self.state.schools)
        load_buses(self.problem, self.state, params, buses, kinds)
        self.run(begin_step)

    def run(self, kernel, *arguments):
        """Call a kernel, filling in its `problem`, `neighbors`, `state` and `params`."""
        names = inspect.signature(kernel.py_func).parameters
        standing = [vars(self)[name] for name in names if name in vars(self)]
        return callable_from_python(kernel)(*standing, *arguments)

    def head(self, bus):
        return len(self.problem.stops) + bus

    def trip_of(self, stop):
        return int(self.state.placements["trip"][stop])

    def stops_of(self, trip):
        size, school_order = self.state.trips[["size", "school_order"]][trip].tolist()
        return with_school_order(self.state.visits["stop"][trip, :size].tolist(), school_order)

    def trips_of(self, bus):
        trips = [self.head(bus)]
        while (after := int(self.state.trips["after"][trips[-1]])) != NONE:
            trips.append(after)
        return trips[1:]

    def count(self, name):
        return int(self.state.counters[name][0])

    @property
    def buses(self):
        bus_numbers = range(self.count("bus_count"))
        return [[self.stops_of(trip) for trip in self.trips_of(bus)] for bus in bus_numbers]

    @property
    def pool(self):
        return self.state.pool[: self.count("pool_size")].tolist()

    @property
    def unserved(self):
        return sorted(self.state.unserved[: self.count("unserved_count")].tolist())


def harness(schools, stops, buses, *, yard=None, period="pm", seed=0, params=CERTAIN, **rules):
    """Build a `Harness` for a small district.

    List the schools in order of their bells, and the stops by school, so that they keep their
    numbers in the problem.
    """
    problem = problem_of(district(schools, stops, yard), minute_rules(**rules), period)
    return Harness(problem, buses, params, seed)


EAST, WEST = (0, 2, 4), (1, 3, 5)
"""The eastbound and the westbound approaches to the three stops of `one_road`."""


class OneRoad(PlaneTravel):
    """A road east from the school, on which a bus can turn around only there and at mile 10."""

    def __init__(self, place, rules):
        super().__init__(travel_for(place, rules).points, rules)
        self.second_approaches[1:] = 4, 5, 6
        self.places = np.array([0, 1, 2, 3, 1, 2, 3])
        self.headings = np.array([np.nan, 90, 90, 90, 270, 270, 270])

    def meters(self, origins, destinations, _period):
        miles = self.points[self.places, 0]
        around = np.where(self.headings == 270, 20 - miles, miles)
        return METERS["miles"] * ((around[destinations] - around[origins]) % 20)


def one_road(buses, **changes):
    """Build a `Harness` on `OneRoad`, with stops of one student at miles 2, 4 and 6."""
    place = district([school("A", 0, end_time=PM)], [("A", x, 0, 1) for x in (2, 4, 6)])
    rules = minute_rules(**changes)
    return Harness(problem_of(place, rules, "pm", OneRoad(place, rules)), buses)
