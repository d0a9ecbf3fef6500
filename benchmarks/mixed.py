"""Mixed fleets, against PyVRP, which solves the case of one school."""

import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

from benchmarks.fleet import THREADS
from benchmarks.park import Park
from benchmarks.table import Table
from solver import Rules, Search, solve, summarise
from solver.evaluation.measures import fleet_cost
from solver.model.district import District, School, Stop
from solver.model.fleet import BusType
from solver.problem.instance import to_instance
from solver.problem.loads import seats_in, wheelchairs_in
from solver.problem.solution import StopOrder, solution_of
from solver.problem.to_plan import to_plan
from solver.travel import travel_for

SECONDS, DISTRICTS, STOPS = 10, 10, 160
FLEET = (
    BusType("Large", 72, 0, 6, 82_000),
    BusType("Middle", 48, 0, None, 70_000),
    BusType("Small", 20, 0, None, 52_000),
    BusType("Lift", 18, 3, None, 68_000),
)
RULES = Rules(period="pm")
TICKS_PER_SECOND = 10
TICKS_PER_DOLLAR = 3
"""Of the weights from 0.1 to 10 that were tried, this gave PyVRP its cheapest fleets."""


def mixed_district(seed: int, tiers: int = 1) -> District:
    """Schools a tier apart, each with stops of 1 to 8 students, and a wheelchair at 1 in 25.

    They lie within 2.5 to 5 miles, so that seats bind in some districts and time in others.
    """
    rng = np.random.default_rng(seed)
    reach, schools, stops = 5280 * (2.5 + 2.5 * (seed % 5) / 4), [], list[Stop]()
    for tier in range(tiers):
        x, y = (rng.uniform(-0.3, 0.3, 2) * reach).tolist()
        name = f"S{tier}"
        schools.append(School(name, name, x, y, end_time=52_200.0 + 3600 * tier))
        for x, y in rng.uniform(-reach, reach, (STOPS, 2)).tolist():
            number, students = str(len(stops)), int(rng.integers(1, 9))
            stops.append(
                Stop(number, number, x, y, name, students, wheelchairs=int(rng.random() < 0.04))
            )
    return District(f"Seed {seed}", tuple(schools), tuple(stops), geographic=False, fleet=FLEET)


def mixed_fleets(_park: Park) -> None:
    search = Search(seconds=SECONDS, threads=THREADS)
    table = Table(
        f"One school, {SECONDS} s on {THREADS} cores each, in $1,000 a year",
        *("District", "Bellroute", "PyVRP", "Bellroute's buses", "PyVRP's buses"),
    )
    with ProcessPoolExecutor(THREADS, mp_context=get_context("spawn")) as pool:
        list(pool.map(mixed_district, range(THREADS)))  # so that its start is not timed
        for seed in range(DISTRICTS):
            district = mixed_district(seed)
            ours = summarise(solve(district, RULES, search))
            cost, buses = min(pool.map(_rival, [district] * THREADS, range(THREADS)))
            table.add(district.name, ours["fleet_cost"] / 1000, cost / 1000, ours["buses"], buses)
    table.total()

    table = Table("Three tiers, in $1,000 a year", "District", "Chained", "Each school apart")
    for seed in range(DISTRICTS // 2):
        district = mixed_district(seed, tiers=3)
        parts = [
            replace(
                district,
                schools=(own,),
                stops=tuple(s for s in district.stops if s.school == own.id),
            )
            for own in district.schools
        ]
        chained = summarise(solve(district, RULES, search))["fleet_cost"]
        third = search.replace(seconds=SECONDS / 3)
        apart = sum(summarise(solve(part, RULES, third))["fleet_cost"] for part in parts)
        table.add(district.name, chained / 1000, apart / 1000)
    table.total()


def _rival(district: District, seed: int) -> tuple[float, int]:
    """The yearly cost and the buses of PyVRP's plan, which has passed Bellroute's check.

    Its routes are open, with each stop's time on the leg that leaves it.
    """
    instance = to_instance(district, RULES, travel_for(district, RULES))
    problem, stops = instance.day, instance.day.stops
    times = np.zeros((len(stops) + 1,) * 2)
    times[1:, 1:] = problem.between.reshape(len(stops), -1) + stops["service"][:, None]
    times[1:, 0], times[0, 1:] = stops["service"], stops["from_school"]
    np.fill_diagonal(times, 0)
    ticks = np.ceil(times * TICKS_PER_SECOND).astype(np.int64)
    loads = [[int(seats_in(own)), wheelchairs_in(own)] for own in stops["load"].tolist()]
    types = [
        pyvrp.VehicleType(
            kind.count or len(stops) // 4,
            [kind.seats, kind.wheelchairs],
            fixed_cost=int(RULES.yearly_cost(kind) * TICKS_PER_DOLLAR),
            shift_duration=int(60 * RULES.max_ride_minutes * TICKS_PER_SECOND),
        )
        for kind in FLEET
    ]
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in ticks],
        [pyvrp.Client(at, delivery=load) for at, load in enumerate(loads, 1)],
        [pyvrp.Depot(0)],
        types,
        [ticks],
        [ticks],
    )
    warnings.simplefilter("ignore", PenaltyBoundWarning)  # its plans are checked
    best = pyvrp.solve(data, MaxRuntime(SECONDS), seed, collect_stats=False, display=False).best
    if not best.is_feasible():
        return np.inf, 0
    trips: list[StopOrder] = [tuple(a.idx for a in own if a.is_client()) for own in best.routes()]
    plan = to_plan(instance, solution_of(problem, [[trip] for trip in trips]))
    return fleet_cost(RULES, plan).total(), plan.fleet
