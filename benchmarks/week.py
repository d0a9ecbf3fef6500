"""What a week's different days cost, in buses, in students who change bus and in solving time."""

import time

from benchmarks.fleet import THREADS
from benchmarks.on_time import three_tiers
from benchmarks.options import Options
from benchmarks.table import Table
from benchmarks.week_districts import WEDNESDAY, with_early_wednesday, with_moving_riders
from solver import Rules, Search, solve
from solver.evaluation.check import find_faults
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.travel import travel_for
from solver.week.bus_changes import students_changing_bus
from solver.week.derive import derive_week

DISTRICT_COUNT = 3


def measure_week(_: Options) -> None:
    """Solve three-tier districts with an early Wednesday, and time weeks against single days."""
    search = Search(effort="quick", threads=THREADS)
    districts = [three_tiers(seed) for seed in range(DISTRICT_COUNT)]
    solve(districts[0], search=search.replace(iterations=100))  # This loads the kernels.
    one_days = [_timed_solve(district, search) for district in districts]

    table = Table(
        "Wednesday ends two hours early",
        "District",
        "Students",
        "Buses, one day",
        "Buses, the week",
        "Students who change bus",
    )
    for district, (one_day, _seconds) in zip(districts, one_days, strict=True):
        week, _seconds = _timed_solve(with_early_wednesday(district), search)
        buses = one_day.plan.fleet, week.plan.fleet
        table.add_row(district.name, district.students, *buses, _changes(week))

    table = Table(
        "Wednesday's tiers are also ten minutes closer",
        "District",
        "Buses, Wednesday alone",
        "Buses, the week",
        "Students who change bus",
        "Buses, keeping the one-day plan's trips",
        "Students who then change bus",
    )
    for district, (one_day, _seconds) in zip(districts, one_days, strict=True):
        closer = with_early_wednesday(district, closer_minutes=10)
        alone, _seconds = _timed_solve(closer.only(WEDNESDAY), search)
        week, _seconds = _timed_solve(closer, search)
        kept = derive_week(closer, Rules(), travel_for(closer, Rules()), one_day.plan)
        table.add_row(
            district.name,
            alone.plan.fleet,
            week.plan.fleet,
            _changes(week),
            kept.fleet,
            students_changing_bus(kept, kept.only(WEDNESDAY)),
        )

    table = Table(
        "A week with three kinds of day",
        "District",
        "Seconds, one day",
        "Seconds, the week",
        "Times as long",
        "Buses",
        "Students who change bus",
    )
    for district, (_one_day, day_seconds) in zip(districts, one_days, strict=True):
        varied = with_moving_riders(with_early_wednesday(district, closer_minutes=10))
        week, seconds = _timed_solve(varied, search)
        times = day_seconds, seconds, f"{seconds / day_seconds:.2f}"
        table.add_row(district.name, *times, week.plan.fleet, _changes(week))


def _timed_solve(district: District, search: Search) -> tuple[Scenario, float]:
    began = time.perf_counter()
    solved = solve(district, Rules(), search)
    seconds = time.perf_counter() - began
    travel = travel_for(solved.district, solved.rules)
    if faults := find_faults(solved.district, solved.rules, travel, solved.plan):
        raise SystemExit(f"The plan for {district.name} breaks a rule. {faults[0].text}")
    return solved, seconds


def _changes(week: Scenario) -> int:
    """Return the most students whose bus on any one day is not that of the usual day."""
    return max(students_changing_bus(week.plan, day) for day in week.plan.each_day())
