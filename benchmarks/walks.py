"""What placing stops saves on Boston's roster."""

import time

from benchmarks.fleet import THREADS
from benchmarks.park import Park
from benchmarks.table import Table
from solver import Rules, Search, read_district, solve, summarise
from solver.students.stage import with_stops

SECONDS = 30


def placed_stops(park: Park) -> None:
    roster, rules = (
        park.folder.parent / "boston/students.xlsx",
        Rules(period="am", max_ride_minutes=60),
    )
    table = Table(
        f"Boston's morning, {SECONDS} s of search",
        *("Stops", "Count", "Seconds to place", "Average walk, miles", "Buses", "Driving hours"),
    )
    for name, places in ("At each home", False), ("Placed", True):
        district, began = read_district(roster, place_stops=places), time.perf_counter()
        district, seconds = with_stops(district, rules), time.perf_counter() - began
        own = summarise(solve(district, rules, Search(seconds=SECONDS, threads=THREADS)))
        walk = f"{own['walks']['average_walk_miles'] if places else 0:.2f}"
        table.add(name, len(district.stops), seconds, walk, own["buses"], own["driving_hours"])
