"""The lower bound: its gap to the plans, and the paper's experiment with an exact method."""

import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

from benchmarks.fleet import SEARCH, THREADS
from benchmarks.park import Park
from benchmarks.streets import districts_on_streets
from benchmarks.table import Table
from solver import Rules, Search, lower_bound, read_district, solve
from solver.generate.uniform import uniform_district
from solver.model.district import District
from solver.runtime.progress import Progress, Status

TABLE_3_STOPS = 20, 24, 28, 32, 36, 40, 50, 60


def timed_bound(district: District, rules: Rules) -> tuple[int, float, float]:
    """The bound, the seconds until it was reached, and the seconds until the proof ended."""
    reached: dict[int | None, float] = {}

    def note(status: Status) -> None:
        reached.setdefault(status.buses, time.perf_counter() - began)

    began = time.perf_counter()
    buses = lower_bound(district, rules, progress=Progress(note))
    seconds = time.perf_counter() - began
    return buses, reached.get(buses, seconds), seconds


def gaps(park: Park, preset: str) -> None:
    """The bounds come after the plans, a case to a core, and know nothing of them."""
    cases, fleets = list(park.cases()), []
    for case in cases:
        scenario = solve(case.district, case.rules(preset), SEARCH)
        park.judge(case, preset, scenario)
        fleets.append(scenario.plan.fleet)
    table = Table(
        f"The lower bound, `{preset}` rules",
        *("Case", "Plan", "Bound", "Gap", "Reference bound", "Reached after, s", "Ended after, s"),
    )
    with ProcessPoolExecutor(THREADS, get_context("spawn")) as pool:
        timed = pool.map(
            timed_bound, *zip(*((c.district, c.rules(preset)) for c in cases), strict=True)
        )
        for case, fleet, (bound, *seconds) in zip(cases, fleets, timed, strict=True):
            if bound > fleet:
                raise SystemExit(f"{case.name}: the bound, {bound}, is above a plan of {fleet}")
            reference = case.published(f"{preset}_lower_bound")
            table.add(case.name, fleet, bound, fleet - bound, reference, *seconds)
    table.total()


def mornings(park: Park) -> None:
    table = Table("The lower bound on mornings", "District", "Plan", "Bound", "%", "Seconds")
    cases = [(own, Rules(period="am")) for own, _ in districts_on_streets(park, 360, 9)][:2]
    if (roster := park.folder.parent / "boston" / "students.xlsx").exists():
        boston = replace(read_district(roster), name="Boston")
        cases += [(boston, Rules(period="am", max_ride_minutes=limit)) for limit in (45, 60)]
    for district, rules in cases:
        plan = solve(district, rules, SEARCH).plan
        began = time.perf_counter()
        bound = lower_bound(district, rules, plan=plan)
        seconds = time.perf_counter() - began
        name = f"{district.name}, {rules.max_ride_minutes:g} minutes"
        table.add(name, plan.fleet, bound, 100 * bound / plan.fleet, seconds)


def table_3(_park: Park) -> None:
    table = Table(
        "Two schools, as in the paper's Table 3",
        *("Stops", "Sequential matching", "Parallel matching", "Annealing", "Fleet search"),
        *("Bound", "Stages, s", "Bound, s"),
    )
    rules, search = Rules(max_ride_minutes=90), Search(alpha=(1, 1, 1), effort="quick")
    lower_bound(uniform_district(2, 10, 0), rules)  # loads the kernels
    for stops in TABLE_3_STOPS:
        district = uniform_district(2, stops, stops)
        one_by_one = solve(district, rules, search.replace(matching="sequential", until="matching"))
        stages = solve(district, rules, search).stages
        began = time.perf_counter()
        bound = lower_bound(district, rules, plan=stages[-1].plan)
        seconds = time.perf_counter() - began
        counts = [stage.plan.fleet for stage in (*one_by_one.stages, *stages)]
        table.add(str(stops), *counts, bound, sum(stage.seconds for stage in stages), seconds)
    table.total()
