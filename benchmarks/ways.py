"""How soon the ways to save appear on the sample rosters, and how soon the search stops."""

import os
import tempfile
import time

from benchmarks.options import Options
from benchmarks.table import Table
from dashboard.paths import SAMPLE
from solver import Rules, Search, add_streets, check, read_district, solve, ways_to_save
from solver.evaluation.display import Display
from solver.evaluation.ways import shown_ways
from solver.evaluation.ways_text import ways_table
from solver.model.scenario import Scenario
from solver.model.ways import WaysToSave
from solver.runtime.cache_files import CACHE_VARIABLE
from solver.runtime.progress import Progress

SEARCH = Search(threads=2)
GOAL_DOLLARS = 200_000
STOP_AFTER_SECONDS = 30


def measure_ways_to_save(_options: Options) -> None:
    """Time the search for ways to save on the town's roster, from a plan solved as usual."""
    with tempfile.TemporaryDirectory() as scratch:
        os.environ[CACHE_VARIABLE] = scratch
        district = read_district(SAMPLE / "roster", place_stops=True)
        start = solve(add_streets(district, SAMPLE / "streets.osm.pbf"), Rules(), SEARCH)
        updates: list[tuple[float, WaysToSave]] = []
        began = time.perf_counter()
        plans = ways_to_save(
            start,
            SEARCH,
            save=GOAL_DOLLARS,
            on_update=lambda result, _: updates.append((time.perf_counter() - began, result)),
        )
        Table(
            f"Ways to save on the town's roster, from {start.plan.fleet} buses",
            "Seconds to the first row",
            "Seconds to the first lever that saves a bus",
            "Seconds for all",
            "Seconds to obey Stop",
            "Broken rules",
        ).add_row(
            updates[0][0],
            next((seconds for seconds, result in updates if len(result.ways) > 1), None),
            updates[-1][0],
            _seconds_to_stop(start),
            sum(len(check(plan.district, plan.plan, plan.rules)) for plan in plans),
        )
    _, result = updates[-1]
    headings, *rows = ways_table(result, shown_ways(result, Display()), Display())
    table = Table("The choices", *headings)
    for row in rows:
        table.add_row(*row)


def _seconds_to_stop(start: Scenario) -> float:
    """Ask a search to stop partway, and return how long it then takes to end."""
    asked_at = time.perf_counter() + STOP_AFTER_SECONDS
    ways_to_save(
        start, SEARCH, progress=Progress(should_stop=lambda: time.perf_counter() > asked_at)
    )
    return time.perf_counter() - asked_at
