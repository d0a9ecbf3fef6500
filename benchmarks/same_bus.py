"""How many students go home on the bus that they came on, and what that costs."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.fleet import THREADS
from benchmarks.park import Park
from benchmarks.streets import districts_on_streets
from benchmarks.table import Table
from solver import Rules, Search, read_district, solve, summarise
from solver.model.district import District


def same_bus_shares(park: Park) -> None:
    table = Table(
        "The same bus home",
        *("District", "Seed", "Morning alone", "Afternoon alone", "Buses", "Same bus, %"),
        *("More driving, %", "Buses with `--same-bus`"),
    )
    for district, rules, seeds, steps in _cases(park):
        for seed in range(seeds):
            search = Search(seed=seed, threads=THREADS, iterations=steps)
            am, pm, day, everyone = (
                summarise(solve(district, rules.replace(**changes), search))
                for changes in ({"period": "am"}, {"period": "pm"}, {}, {"same_bus": True})
            )
            if everyone["same_bus_share"] != 1:
                raise SystemExit(f"{district.name}: some students switch buses.")
            more = day["driving_hours"] / (am["driving_hours"] + pm["driving_hours"]) - 1
            table.add(
                *(district.name, seed, am["buses"], pm["buses"], day["buses"]),
                *(100 * day["same_bus_share"], 100 * more, everyone["buses"]),
            )


def _cases(park: Park) -> Iterator[tuple[District, Rules, int, int]]:
    """Each has its seeds and its steps, so that timing decides no comparison."""
    for district, _ in districts_on_streets(park, 360, 9):
        yield district, Rules(), 2, 1_500_000
    roster = park.folder.parent / "boston" / "students.xlsx"
    if roster.exists() and park.only in ("", "Boston"):
        yield (
            replace(read_district(roster), name="Boston"),
            Rules(max_ride_minutes=60),
            1,
            600_000,
        )
