"""The fleet search: its bus counts beside others', and how it scales."""

import time

import numpy as np

from benchmarks.chart import draw_buses_against_seconds
from benchmarks.command import timed_solve
from benchmarks.districts import unlike_districts
from benchmarks.park import Park
from benchmarks.rival import Rival
from benchmarks.table import Table
from solver import Rules, Search, check, solve, summarise
from solver.generate.uniform import uniform_district
from solver.problem.from_plan import buses_from_plan
from solver.problem.instance import to_instance
from solver.problem.solution import solution_of
from solver.runtime.progress import Progress
from solver.search.budget import Budget
from solver.search.city import search_class
from solver.travel import travel_for

SECONDS, THREADS = 10, 2
SEARCH = Search(seconds=SECONDS, threads=THREADS)


def park_rules(park: Park) -> None:
    table = Table(
        "The fleet search, `park` rules",
        "Case",
        "Buses",
        "Paper",
        "Reference",
        "Hours",
        "Reference hours",
    )
    curves = []
    for case in park.cases():
        scenario = solve(case.district, case.rules("park"), SEARCH)
        park.judge(case, "park", scenario)
        curves.append(scenario)
        table.add(
            case.name,
            scenario.plan.fleet,
            case.published("pmcmpi_buses"),
            case.published("prototype_park_buses"),
            summarise(scenario)["driving_hours"],
            case.published("prototype_park_hours"),
        )
    table.total()
    if park.chart:
        draw_buses_against_seconds(curves, table.column_sum("Paper"), park.chart)


def bird_rules(park: Park) -> None:
    table = Table(
        "The fleet search, `bird` rules, on the cases that BiRD published",
        "Case",
        "Buses",
        "BiRD",
        "PyVRP",
        "Reference",
        "Hours",
        "Reference hours",
    )
    rival = Rival(THREADS)
    for case in park.cases():
        if int(case.folder.name[-2:]) > 8:
            continue
        scenario = solve(case.district, case.rules("bird"), SEARCH)
        theirs = rival.solve_like(scenario, SECONDS)
        for judged in scenario, theirs:
            park.judge(case, "bird", judged)
        table.add(
            case.name,
            scenario.plan.fleet,
            case.published("bird_buses"),
            theirs.plan.fleet,
            case.published("prototype_bird_buses"),
            summarise(scenario)["driving_hours"],
            case.published("prototype_bird_hours"),
        )
    table.total()


def unlike_the_benchmark(_park: Park) -> None:
    table = Table(
        "Generated districts unlike the Park cases, default rules",
        "District",
        "Stops",
        "Annealing",
        "PyVRP",
        "Fleet search",
        "Hours",
        "PyVRP's hours",
    )
    rival = Rival(THREADS)
    for district in unlike_districts(seed=1):
        scenario = solve(district, Rules(), SEARCH)
        theirs = rival.solve_like(scenario, SECONDS)
        if faults := check(district, theirs.plan):
            raise SystemExit(faults[0])
        table.add(
            district.name,
            len(district.stops),
            scenario.up_to("annealing").plan.fleet,
            theirs.plan.fleet,
            scenario.plan.fleet,
            summarise(scenario)["driving_hours"],
            summarise(theirs)["driving_hours"],
        )
    table.total()


def scaling(_park: Park) -> None:
    rules = Rules(max_ride_minutes=90)
    rates = Table("Steps a second on each of two threads, over 10 s", "Stops", "Steps a second")
    for stops in 2000, 20_000:
        district = uniform_district(stops // 20, stops, 1)
        instance = to_instance(district, rules, travel_for(district, rules))
        problem = instance.problems["pm"]
        annealed = solve(district, rules, Search(until="annealing")).plan
        start = solution_of(problem, buses_from_plan(instance, annealed, "pm"))
        began = time.perf_counter()
        rngs = np.random.default_rng(0).spawn(THREADS)
        kind = search_class(problem, start)
        search = kind(problem, start, Budget.of(SEARCH, stops), rngs, Progress())
        search.run(1)
        rates.add(f"{stops:,}", round(search.steps / (time.perf_counter() - began), -3))

    table = Table(
        "The whole command with `--seconds 60`",
        "Stops",
        "Annealing",
        "Fleet search",
        "Seconds",
        "MB",
    )
    for stops in 20_000, 60_000:
        district = uniform_district(stops // 20, stops, 1)
        seconds, megabytes, summary = timed_solve(district, "--max-ride", "90", "--seconds", "60")
        table.add(
            f"{stops:,}",
            summary["stages"][1]["buses"],
            summary["buses"],
            round(seconds),
            round(megabytes),
        )
