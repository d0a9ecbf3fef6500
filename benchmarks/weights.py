"""What the weights and priorities do, and how soon the dashboard shows it."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.districts import unlike_districts
from benchmarks.park import Park
from benchmarks.table import Table
from dashboard.figures.trials import Effects, effects_of
from dashboard.panels.weights import WEIGHTS
from dashboard.paths import SAMPLE
from dashboard.preferences import Preferences
from dashboard.state.shown_plan import ShownPlan
from solver import Rules, Search, add_streets, read_district, solve, summarise, trade_off
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.model.search import MAX_WEIGHT
from solver.travel import travel_for
from tests.browser.driving import Planner, Server, launch_browser

SEEDS, MOVES = 5, 20
PROMISED = {
    "αQ": "seats_filled",
    "αC": "compatible_pairs",
    "αT": "trip_minutes",
    "γN": "trips",
    "γC": "compatible_pairs",
    "γT": "distance",
}
"""The figure on screen that each slider's label speaks of."""


def _sample() -> District:
    return add_streets(read_district(SAMPLE), SAMPLE / "streets.osm.pbf")


def slider_effects(_park: Park) -> None:
    district = _sample()
    travel = travel_for(district, Rules())

    def effects(until: Any = "annealing", **weights: Any) -> Callable[[str], float]:
        searches = (Search(until=until, seed=seed, **weights) for seed in range(SEEDS))
        plans = (solve(district, Rules(), search, travel=travel) for search in searches)
        found = [
            effects_of(ShownPlan(own, "am", Preferences(), lambda *_: travel)) for own in plans
        ]
        return lambda name: mean(getattr(own, name) for own in found)

    table = Table(
        "Each slider at its two ends",
        "Slider",
        "Figure",
        "At 0",
        f"At {MAX_WEIGHT:,}",
        "Buses at 0",
        f"At {MAX_WEIGHT:,}",
    )
    for kind, weights in WEIGHTS.items():
        for index, (symbol, label, _) in enumerate(weights):
            usual, figure = getattr(Search(), kind), PROMISED[symbol]
            ends = [
                effects(**{kind: (*usual[:index], end, *usual[index + 1 :])})
                for end in (0, MAX_WEIGHT)
            ]
            scale = 100 if figure == "seats_filled" else 1
            values = (float(scale * end(figure)) for end in ends)
            table.add(
                f"{label} ({symbol})", figure, *values, *(float(end("buses")) for end in ends)
            )
    table = Table("The usual weights", "After", "Buses", "Trips", "Compatible pairs")
    for stage in "matching", "annealing":
        table.add(stage, *map(float, map(effects(stage), Effects._fields[:3])))


def slider_speed(_park: Park) -> None:
    """From letting go of a slider, until the map has drawn that trial's plan."""
    rng, seconds = np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            planner = Planner(launch_browser(playwright), server)
            planner.solve()
            planner.page.wait_for_timeout(3000)  # until the solve's own last plan is drawn
            for move in range(MOVES):
                planner.mark_drawn()
                half = (move // 6 + (move % 6 in (1, 2, 5))) % 2  # the one that it is not in
                planner.drag_slider(move % 6, float(rng.uniform(0.05, 0.45) + 0.5 * half))
                began = time.perf_counter()
                planner.wait_for_redrawn()
                seconds.append(time.perf_counter() - began)
                planner.settle()
        finally:
            server.kill()
    table = Table("A slider's plan on the map", "Moves", "First, s", "Median, s", "Slowest, s")
    table.add(MOVES, seconds[0], median(seconds), max(seconds))


def _districts() -> Iterator[tuple[str, District]]:
    yield "The sample, on streets", _sample()
    for district in unlike_districts(1)[:2]:
        yield district.name, district


def ride_weights(_park: Park) -> None:
    table = Table(
        "Shorter rides",
        "District",
        "Search",
        "Buses",
        "Average ride, min",
        "Change, %",
        "Driving hours",
    )
    for name, district in _districts():
        plain = summarise(solve(district, Rules(), Search(seconds=5)))
        more = round(1.25 * plain["buses"])
        table.add(
            name, "", plain["buses"], plain["average_ride_minutes"], None, plain["driving_hours"]
        )
        for flags, buses in ("--ride-weight 1", None), (f"and --buses {more}", more):
            own = summarise(solve(district, Rules(), Search(seconds=5, ride_weight=1, buses=buses)))
            change = 100 * (own["average_ride_minutes"] / plain["average_ride_minutes"] - 1)
            table.add(
                "", flags, own["buses"], own["average_ride_minutes"], change, own["driving_hours"]
            )

    district, began = _sample(), time.perf_counter()
    plans = trade_off(district)
    title = f"The sample's trade-off, in {time.perf_counter() - began:.0f} s"
    table = Table(title, "Buses", "Average ride, min", "Miles", "Late, %", "Weighted aim, hours")
    for plan, point in zip(plans, plans[0].trade_off, strict=True):
        table.add(
            point.buses, point.average_ride_minutes, point.miles, 100 * point.late_share, _aim(plan)
        )


def _aim(scenario: Scenario) -> float:
    own = summarise(scenario)
    riding = own["students"] * len(own["periods"]) * own["average_ride_minutes"] / 60
    return float(own["driving_hours"] + scenario.search.ride_weight * riding)
