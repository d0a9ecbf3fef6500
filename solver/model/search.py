"""The settings for how the solver searches.

Where the paper cited in docs/method.md gives a value, that value is the default.
"""

import os
from typing import Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from solver.model.settings import Settings, setting, split_numbers

StageName = Literal["matching", "annealing", "fleet"]
Weights = tuple[float, float, float]

WEIGHT_FORMS = {"alpha": "Q:C:T", "gamma": "N:C:T"}
"""How each set of three weights is written on the command line."""
LIMITS = "effort", "seconds", "iterations"
"""The settings that only say how long to search."""
BELL_SETTINGS = "shift_bells", "most_moved"
"""The settings that let the search move bell times."""
PRIORITIES = "ride_weight", "keep_minutes", "buses"
"""The settings that say what the fleet search aims for, besides using few buses."""
TRADE_OFF_RIDE_WEIGHT = 1
"""Replaces a `ride_weight` of 0 when the planner asks for a trade-off between buses and rides."""
USUAL_KEEP_MINUTES = 10
"""Replaces a `keep_minutes` of 0 when the planner gives a plan to keep."""
SHIFT_MINUTES = 5
"""Bell times move in steps of this many minutes."""
MAX_WEIGHT = 100_000
SOLVER_STAGES = "matching", "annealing", "fleet", "bells", "updated"
"""The stages that draw random numbers. Add a new one last: its position is part of its seed."""
SEARCH_STAGES = "fleet", "bells"
"""The stages whose plans come from the fleet search, and so follow the `PRIORITIES`."""
STAGE_LABELS = {
    "matching": "Matching",
    "annealing": "Annealing",
    "fleet": "Fleet search",
    "bells": "New bells",
    "edited": "Edited",
    "updated": "Updated",
    "imported": "Imported",
}


class Search(Settings):
    """How the solver searches: its weights, time limits, stages and annealing parameters."""

    alpha: Weights = setting(
        (200, 10, 1),
        "Weights for building trips (α)",
        "Three numbers for how much each aim counts when the solver first drafts the trips: "
        "filling the buses, finishing in time for other schools, and keeping trips short.",
    )
    gamma: Weights = setting(
        (10000, 1250, 1),
        "Weights for improving trips (γ)",
        "Three numbers for how much each aim counts when the solver improves its draft trips: "
        "using fewer trips, letting trips share a bus, and driving less.",
    )
    effort: Literal["quick", "normal", "thorough"] = setting(
        "normal",
        "Effort",
        "How long to search for a plan with fewer buses. The search ends early if the plan stops "
        "improving.",
    )
    seconds: float | None = setting(
        None,
        "Time limit",
        "Look for a plan with fewer buses for up to this long for the morning, and again for the "
        "afternoon. This overrides the Effort setting.",
        unit="s",
        between=(0, 604_800),
        advanced=True,
    )
    iterations: int | None = setting(
        None,
        "Most changes for the solver to try",
        "In looking for a plan with fewer buses, try up to this many changes (steps) per processor "
        "core for the morning, and again for the afternoon. Use this to get the same plan every "
        "time.",
        between=(0, 10**12),
        advanced=True,
    )
    ride_weight: float = setting(
        0,
        "Shorter rides",
        "How many extra minutes of driving you would accept to cut one minute from one student's "
        "ride.",
        between=(0, 100),
    )
    keep_minutes: float = setting(
        0,
        "Keep today's routes",
        "How many extra minutes of driving you would accept to leave one stop as it is in today's "
        "plan.",
        unit="min",
        between=(0, 600),
        flag="keep-weight",
    )
    buses: int | None = setting(
        None,
        "Buses to use",
        "Use up to this many buses, without trying for fewer. If not set, use as few as possible.",
        between=(1, 100_000),
    )
    shift_bells: int = setting(
        0,
        "Largest bell time change",
        "Let the solver move each school's bell times earlier or later by up to this many minutes, "
        f"in steps of {SHIFT_MINUTES}.",
        unit="min",
        between=(0, 180),
    )
    most_moved: int | None = setting(
        None,
        "Most schools to change",
        "Change the bell times of no more than this many schools.",
        between=(0, 5000),
    )
    matching: Literal["parallel", "sequential"] = setting(
        "parallel",
        "Trip building (matching)",
        "Build all of a school's trips at once (parallel), or one at a time (sequential).",
        advanced=True,
    )
    runs: int = setting(
        1,
        "Attempts at building trips",
        "Draft and improve the trips this many times, and keep the best.",
        between=(1, 1000),
        advanced=True,
    )
    until: StageName = setting(
        "fleet",
        "Stop solving after",
        "Stop after this one of the solver's three stages. Matching builds trips, annealing "
        "improves them, and the fleet search cuts the number of buses.",
        advanced=True,
    )
    seed: int = setting(
        0,
        "Random seed",
        "The starting point for the solver's random choices. Change it to get a different plan.",
        between=(0, 2**32 - 1),
        advanced=True,
    )
    threads: int | None = setting(
        None,
        "Processor cores",
        "How many processor cores to use. If not set, use all of them.",
        between=(1, 256),
        advanced=True,
    )
    beta_stops: float = setting(
        10000,
        "Favor trips with few stops (βS)",
        "While improving trips, how strongly to prefer moving stops off trips that have few stops.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    beta_students: float = setting(
        100,
        "Favor emptier trips (βQ)",
        "While improving trips, how strongly to prefer moving a stop to a trip with few students.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    beta_distance: float = setting(
        10,
        "Favor nearby stops (βD)",
        "While improving trips, how strongly to prefer moving a stop next to one that is nearby.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    beta_time: float = setting(
        1,
        "Favor short trips (βT)",
        "While improving trips, how strongly to prefer moving stops off and onto short trips.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    noise: float = setting(
        100,
        "Randomness in the order of moves (ε)",
        "While improving trips, how much chance affects which stops the solver tries to move "
        "first.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    neighbours: int = setting(
        20,
        "Positions to try per stop",
        "While improving trips, how many new positions to try for each stop.",
        between=(1, 1000),
        advanced=True,
    )
    start_temperature: float = setting(
        100,
        "Tolerance for worse trips, at first",
        "How willing the solver is, as it starts improving trips, to accept a move that makes them "
        "worse, in case it leads somewhere better. This is annealing's temperature, per trip.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    end_temperature: float = setting(
        10,
        "Tolerance for worse trips, at the end",
        "The stage that improves trips (annealing) ends when its willingness to accept a worse "
        "plan falls below this.",
        between=(0.001, MAX_WEIGHT),
        advanced=True,
    )
    cooling: float = setting(
        0.9,
        "Tolerance for worse trips kept per pass",
        "While improving trips, the solver multiplies its willingness to accept a worse plan by "
        "this after each pass over the stops. This is annealing's cooling rate.",
        between=(0.01, 0.9999),
        advanced=True,
    )
    idle_sweeps: int = setting(
        10,
        "Give up after this many tries at all stops",
        "The stage that improves trips (annealing) ends after this many passes over the stops "
        "without moving one.",
        between=(1, 10000),
        advanced=True,
    )
    tabu_tenure: int = setting(
        10,
        "Wait before moving a stop back (tabu)",
        "While improving trips, the solver cannot move a stop back until it has gone through all "
        "the stops this many times.",
        between=(0, 1000),
        advanced=True,
    )
    scheduling_rounds: int = setting(
        40,
        "Times to reassign trips to buses",
        "How many times to shift trips within their schools' time windows and assign them to "
        "buses again.",
        between=(0, 10000),
        advanced=True,
    )

    @field_validator("alpha", "gamma", mode="before")
    @classmethod
    def _parse_weights(cls, value: Any, info: ValidationInfo) -> Any:
        """Split a setting of three cost weights for the solver, such as "200:10:1", into its parts.

        `info` tells which setting it is. A value that is not text is returned as is.
        """
        return split_numbers(value, WEIGHT_FORMS[str(info.field_name)])

    @field_validator("alpha", "gamma")
    @classmethod
    def _require_weights_in_range(cls, weights: Weights) -> Weights:
        if not all(0 <= weight <= MAX_WEIGHT for weight in weights):
            raise ValueError(f"each weight must be from 0 to {MAX_WEIGHT:,}")
        return weights

    @model_validator(mode="after")
    def _require_usable_bell_shift(self) -> Self:
        """Refuse settings that allow bell times to move but give the solver no way to move them.

        The largest change allowed must be at least `SHIFT_MINUTES`, and the solver must run through
        its "fleet" stage, the search for fewer buses.
        """
        if self.shift_bells and (self.until != "fleet" or self.shift_bells < SHIFT_MINUTES):
            raise ValueError(
                f"To change bell times, allow them to move by at least {SHIFT_MINUTES} minutes, "
                "and let the solver run through its last stage (the fleet search)."
            )
        return self

    @property
    def thread_count(self) -> int:
        """Return how many threads to use: the `threads` setting, or else one per core."""
        return self.threads or core_count()

    @property
    def stages(self) -> tuple[str, ...]:
        """Return the names of the stages to run, in order."""
        stage_count = SOLVER_STAGES.index(self.until) + 1
        if self.shift_bells:
            stage_count += 1
        return SOLVER_STAGES[:stage_count]


def core_count() -> int:
    """Return how many processor cores this process may use."""
    get_affinity = getattr(os, "sched_getaffinity", None)
    if get_affinity:
        return len(get_affinity(0))
    return os.cpu_count() or 1
