"""What the on-time target costs in buses, beside no margin and beside a uniform layover."""

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.districts import tiered_district
from benchmarks.fleet import THREADS
from benchmarks.options import Options
from benchmarks.street_districts import SCHOOL_DAY_SECONDS, districts_on_streets
from benchmarks.table import Table
from solver import Rules, Search, solve, summarise, write_plan
from solver.evaluation.timetable import Timetable
from solver.io.district_tables import district_files
from solver.model.district import District
from solver.model.scenario import Scenario, Stage
from solver.runtime.files import write_files
from solver.travel import travel_for

SEARCH = Search(threads=THREADS, iterations=150_000)
"""The limit is in steps, so that the machine's speed cannot decide a comparison."""
DISTRICT_COUNT = 10
PASSING_SHARE = 0.94
"""A plan passes if its worst trip is on time this often. It allows for a simulation's noise."""
LONGEST_LAYOVER_MINUTES = 20


def measure_on_time(options: Options) -> None:
    """Measure the buses and the punctuality of default plans, on streets and on a plane."""
    _measure_on_streets(options)
    for period, title in ("day", "whole days"), ("am", "mornings"), ("pm", "afternoons"):
        if options.selects(f"tiers {title}"):
            _compare_with_layovers(options, Rules().replace(period=period), f"Three tiers, {title}")


def _measure_on_streets(options: Options) -> None:
    """Solve each district on streets four times, adding one more part of the default each time."""
    table = Table(
        "What honest times cost",
        "District",
        "Buses, a car's times",
        "With road delays",
        "With loading time",
        "With the target",
        "Worst trip on time, %",
    )
    no_margin = Rules(on_time_percent=0)
    no_wait = no_margin.replace(loading_minutes=0)
    for district, _ in districts_on_streets(options):
        all_rules = no_wait.replace(road_delays=False), no_wait, no_margin, Rules()
        scenarios = [solve(district, rules, Search(threads=THREADS)) for rules in all_rules]
        buses = (scenario.plan.fleet for scenario in scenarios)
        table.add_row(district.name, *buses, 100 * _worst_share(scenarios[-1], options))


def _compare_with_layovers(options: Options, rules: Rules, title: str) -> None:
    """Solve ten districts with no margin, with the target, and with the least passing layover."""
    table = Table(
        title,
        "Seed",
        "Buses, no margin",
        "Its worst trip, %",
        "Buses, with the target",
        "Its worst trip, %",
        "Least passing layover, min",
        "Buses, with that layover",
    )
    no_margin = rules.replace(on_time_percent=0)
    for seed in range(DISTRICT_COUNT):
        district = three_tiers(seed)
        tight, fitted = solve(district, no_margin, SEARCH), solve(district, rules, SEARCH)
        table.add_row(
            str(seed),
            tight.plan.fleet,
            100 * _worst_share(tight, options),
            fitted.plan.fleet,
            100 * _worst_share(fitted, options),
            *_least_passing_layover(district, no_margin, options),
        )
    table.print_totals()


def three_tiers(seed: int) -> District:
    """Generate nine schools of 60 stops each, with bells 45 minutes apart in both periods."""
    district = tiered_district(f"Tiers {seed}", [[60] * 3] * 3, (1, 8), 10, 0.4, seed=seed)
    schools = tuple(
        replace(school, end_time=(school.start_time or 0) + SCHOOL_DAY_SECONDS)
        for school in district.schools
    )
    return replace(district, schools=schools)


def _least_passing_layover(
    district: District, rules: Rules, options: Options
) -> tuple[int, int] | tuple[None, None]:
    """Return the fewest whole minutes of layover whose plan passes, and that plan's buses.

    A layover normally delays the next trip's printed times, and in a morning that makes it useless
    as a margin. To be fair to it, each plan is timed again with its trips as early as they can be.
    """
    timetable = Timetable(district, rules, travel_for(district, rules))
    for minutes in range(1, LONGEST_LAYOVER_MINUTES + 1):
        solved = solve(district, rules.replace(spare_minutes=minutes), SEARCH, prices_spare=False)
        early = Stage("fleet", timetable.plan(solved.plan), 0)
        if _worst_share(replace(solved, rules=rules, stages=(early,)), options) >= PASSING_SHARE:
            return minutes, solved.plan.fleet
    return None, None


def _worst_share(scenario: Scenario, options: Options) -> float:
    """Return how often a plan's worst trip is on time, by `--judge` if that is given."""
    if options.judge is None:
        return float(summarise(scenario)["worst_trip_on_time_share"])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_plan(scenario, folder / "plan")
        write_files(folder, district_files(scenario.district))
        files = folder / "schools.csv", folder / "plan" / "visits.csv"
        output = subprocess.check_output([sys.executable, options.judge, *files])
    return float(json.loads(output)["worst_trip_on_time"])
