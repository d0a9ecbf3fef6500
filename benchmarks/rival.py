"""PyVRP, school by school, and then Bellroute's own scheduling."""

import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from solver import Search
from solver.model.arrays import Array
from solver.model.scenario import Scenario, Stage
from solver.problem.instance import to_instance
from solver.problem.solution import StopOrder
from solver.problem.to_plan import to_plan
from solver.runtime.progress import Progress
from solver.scheduling import schedule
from solver.travel import travel_for

TICKS_PER_SECOND = 10
TRIP_COST_SECONDS = 1800
LONGEST_RETRY_SECONDS = 10


class Rival:
    """It gets the same seconds on the same cores, and its scheduling and start-up on top."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._pool = ProcessPoolExecutor(cores, mp_context=get_context("spawn"))
        self._pool.submit(os.getpid).result()

    def solve_like(self, scenario: Scenario, seconds: float) -> Scenario:
        district, rules = scenario.district, scenario.rules
        instance = to_instance(district, rules, travel_for(district, rules))
        problem = instance.day
        jobs = []
        for school in sorted(problem.schools, key=lambda s: s["first"] - s["end"]):
            own = np.arange(school["first"], school["end"])
            table = problem.between[problem.stops["row"][own, None] + own]
            share = min(seconds, seconds * self._cores * len(own) / len(problem.stops))
            boards = rules.ride_includes_boarding
            jobs.append(
                self._pool.submit(
                    _route,
                    own,
                    problem.stops[own],
                    table,
                    problem.seats,
                    school["max_ride"],
                    boards,
                    share,
                )
            )
        trips = [trip for job in jobs for trip in job.result()]
        solution = schedule(
            problem, trips, Search().scheduling_rounds, np.random.default_rng(0), Progress()
        )
        plan = to_plan(instance, solution)
        return replace(scenario, stages=(Stage("pyvrp", plan, seconds),))


def _route(
    numbers: Array,
    stops: Array,
    between: Array,
    seats: int,
    max_ride: float,
    boards: bool,
    seconds: float,
) -> list[StopOrder]:
    """Open routes from the school, with each stop's time on the leg that leaves it."""
    times = np.zeros((len(stops) + 1,) * 2)
    times[1:, 1:] = between + stops["service"][:, None]
    times[1:, 0] = stops["service"] * boards
    times[0, 1:] = stops["from_school"]
    np.fill_diagonal(times, 0)
    ticks = np.ceil(times * TICKS_PER_SECOND).astype(np.int64)
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in ticks],
        [
            pyvrp.Client(at, delivery=[students])
            for at, students in enumerate(stops["students"].tolist(), 1)
        ],
        [pyvrp.Depot(0)],
        [
            pyvrp.VehicleType(
                len(stops),
                [seats],
                fixed_cost=TRIP_COST_SECONDS * TICKS_PER_SECOND,
                shift_duration=int(max_ride * TICKS_PER_SECOND),
            )
        ],
        [ticks],
        [ticks],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=1, collect_stats=False, display=False).best
    if not best.is_feasible() and seconds < LONGEST_RETRY_SECONDS:
        return _route(numbers, stops, between, seats, max_ride, boards, 2 * seconds)
    return [tuple(int(numbers[a.idx]) for a in route if a.is_client()) for route in best.routes()]
