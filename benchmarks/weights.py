"""What the weights and priorities do to a plan, and how soon the dashboard shows it."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.districts import varied_districts
from benchmarks.options import Options
from benchmarks.table import Table
from dashboard.figures.trials import measure_trial
from dashboard.panels.samples import SAMPLE_LABELS
from dashboard.panels.weights import WEIGHTS
from dashboard.paths import SAMPLE
from dashboard.preferences import Preferences
from dashboard.state.samples import find_or_add_sample
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.shown_week import ShownWeek
from dashboard.storage import Workspace
from solver import Rules, Search, add_streets, read_district, solve, summarise, trade_off
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.model.search import MAX_WEIGHT
from solver.travel import Travel, travel_for
from tests.browser.driving import Planner, Server, launch_browser

SEED_COUNT = 5
SLIDER_MOVES = 20
SLIDER_COUNT = 6
SLIDERS_THAT_START_LOW = 1, 2, 5
"""The positions of the sliders whose default value is in their lower half."""
FIGURE_BY_SLIDER = {
    "αQ": ("seats_filled", "% of seats filled"),
    "αC": ("compatible_pairs", "Compatible pairs of trips"),
    "αT": ("trip_minutes", "Minutes per trip"),
    "γN": ("trips", "Trips"),
    "γC": ("compatible_pairs", "Compatible pairs of trips"),
    "γT": ("distance", "Miles"),
}
"""The field name and the title of the figure that each slider's label promises to improve."""


def measure_slider_effects(_options: Options) -> None:
    """Measure whether each of the dashboard's six sliders for cost weights does what it says.

    The sample town is solved through annealing with one slider at each end and the others at their
    defaults. Each figure is a mean over five seeds. A second table has the default weights.
    """
    district = _sample_on_streets()
    travel = travel_for(district, Rules())
    table = Table(
        "Each slider at its two ends",
        "Slider",
        "Figure",
        "Figure at 0",
        f"Figure at {MAX_WEIGHT:,}",
        "Buses at 0",
        f"Buses at {MAX_WEIGHT:,}",
    )
    for setting_name, sliders in WEIGHTS.items():
        defaults = getattr(Search(), setting_name)
        for index, (symbol, label, _) in enumerate(sliders):
            ends = []
            for weight in 0, MAX_WEIGHT:
                weights = (*defaults[:index], weight, *defaults[index + 1 :])
                settings = {"until": "annealing", setting_name: weights}
                ends.append(_mean_figures(district, travel, settings))
            low, high = ends
            figure, title = FIGURE_BY_SLIDER[symbol]
            scale = 100 if figure == "seats_filled" else 1
            table.add_row(
                f"{label} ({symbol})",
                title,
                scale * low[figure],
                scale * high[figure],
                low["buses"],
                high["buses"],
            )

    table = Table("The default weights", "After", "Buses", "Trips", "Compatible pairs of trips")
    for stage in "matching", "annealing":
        figures = _mean_figures(district, travel, {"until": stage})
        table.add_row(stage, figures["buses"], figures["trips"], figures["compatible_pairs"])


def measure_slider_speed(_options: Options) -> None:
    """Time the dashboard from letting go of a weight slider until the new plan is on the map.

    A headless browser solves the sample town, and then drags the six sliders in turn. It does so
    once with the town's list of stops, and once with its roster. Both have streets.
    """
    table = Table(
        "Seconds until a slider's plan is drawn", "Sample", "Moves", "First", "Median", "Slowest"
    )
    for sample in "town", "town roster":
        seconds = _time_slider_moves(sample)
        table.add_row(
            SAMPLE_LABELS[sample], SLIDER_MOVES, seconds[0], median(seconds), max(seconds)
        )


def _time_slider_moves(sample: str) -> list[float]:
    """Solve a sample in a new dashboard, and return the seconds that each slider's trial takes."""
    rng = np.random.default_rng(0)
    seconds = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        find_or_add_sample(Workspace(Path(folder)), sample)
        server = Server(Path(folder))
        try:
            planner = Planner(launch_browser(playwright), server)
            planner.solve()
            planner.page.wait_for_timeout(3000)  # The solve's own last plan must be drawn first.
            for move in range(SLIDER_MOVES):
                planner.mark_drawn()
                planner.drag_slider(*_slider_move(move, rng))
                began = time.perf_counter()
                planner.wait_for_redrawn()
                seconds.append(time.perf_counter() - began)
                planner.settle()
        finally:
            server.kill()
    return seconds


def measure_ride_weight(_options: Options) -> None:
    """Measure how much `--ride-weight` and extra buses shorten rides, and the driving they add.

    The ride weight is what students' time on the bus costs the solver. Three districts are each
    solved with none, with a weight of 1, and with that and a quarter more buses. A second table
    times and lists the sample town's plans for several fleet sizes.
    """
    table = Table(
        "Shorter rides",
        "District",
        "Flags",
        "Buses",
        "Average ride in minutes",
        "% change in the ride",
        "Driving hours",
    )
    for name, district in _ride_districts():
        baseline = summarise(solve(district, Rules(), Search(seconds=5)))
        baseline_minutes = baseline["average_ride_minutes"]
        table.add_row(
            name, "", baseline["buses"], baseline_minutes, None, baseline["driving_hours"]
        )
        more_buses = round(1.25 * baseline["buses"])
        for flags, buses in ("--ride-weight 1", None), (f"and --buses {more_buses}", more_buses):
            search = Search(seconds=5, ride_weight=1, buses=buses)
            summary = summarise(solve(district, Rules(), search))
            minutes = summary["average_ride_minutes"]
            change = 100 * (minutes / baseline_minutes - 1)
            table.add_row("", flags, summary["buses"], minutes, change, summary["driving_hours"])
    _print_sample_trade_off()


def _print_sample_trade_off() -> None:
    """Plan the sample town with several fleet sizes, and print the time taken and each plan."""
    district = _sample_on_streets()
    began = time.perf_counter()
    scenarios = trade_off(district)
    table = Table(
        f"The sample's trade-off, made in {time.perf_counter() - began:.0f} s",
        "Buses",
        "Average ride in minutes",
        "Miles",
        "% chance that a trip is late",
        "Driving plus weighted riding, in hours",
    )
    for scenario, point in zip(scenarios, scenarios[0].trade_off, strict=True):
        table.add_row(
            point.buses,
            point.average_ride_minutes,
            point.miles,
            100 * point.late_share,
            _weighted_hours(scenario),
        )


def _sample_on_streets() -> District:
    """Read the sample town, with its street map."""
    return add_streets(read_district(SAMPLE), SAMPLE / "streets.osm.pbf")


def _mean_figures(district: District, travel: Travel, settings: dict[str, Any]) -> dict[str, float]:
    """Solve with these settings and several seeds, and average each figure, such as buses used."""
    figures_by_seed = []
    for seed in range(SEED_COUNT):
        scenario = solve(district, Rules(), Search(seed=seed, **settings), travel=travel)
        week = ShownWeek(scenario, lambda *_: travel)
        shown = ShownPlan(week, week.days[0], "am", Preferences())
        figures_by_seed.append(measure_trial(shown)._asdict())
    return {
        name: float(mean(figures[name] for figures in figures_by_seed))
        for name in figures_by_seed[0]
    }


def _slider_move(move: int, rng: np.random.Generator) -> tuple[int, float]:
    """Choose which of the dashboard's sliders to drag in test move number `move`, and how far.

    Returns the slider and the share of its length to drag it to. A slider always goes to the half
    that it is not in, so that every move changes its value.
    """
    earlier_moves, slider = divmod(move, SLIDER_COUNT)
    starts_low = slider in SLIDERS_THAT_START_LOW
    is_low = starts_low if earlier_moves % 2 == 0 else not starts_low
    share = float(rng.uniform(0.05, 0.45))
    return slider, share + 0.5 if is_low else share


def _ride_districts() -> Iterator[tuple[str, District]]:
    """Yield the sample town and two generated districts, each with its name for the table."""
    yield "The sample, on streets", _sample_on_streets()
    for district in varied_districts(seed=1)[:2]:
        yield district.name, district


def _weighted_hours(scenario: Scenario) -> float:
    """Return the plan's driving hours, plus its students' riding hours times the ride weight.

    The ride weight is the setting for how much students' time counts beside driving time.
    """
    summary = summarise(scenario)
    rides = summary["students"] * len(summary["periods"])
    riding_hours = rides * summary["average_ride_minutes"] / 60
    return float(summary["driving_hours"] + scenario.search.ride_weight * riding_hours)
