"""How the solver searches. The defaults are the paper's, where it gives one."""

import os
from typing import Any, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from solver.model.settings import Settings, setting, split_numbers

StageName = Literal["matching", "annealing", "fleet"]
Weights = tuple[float, float, float]

WEIGHT_FORMS = {"alpha": "Q:C:T", "gamma": "N:C:T"}
LIMITS = "effort", "seconds", "iterations"
"""The settings that say only how long to search."""
BELL_SETTINGS = "shift_bells", "most_moved"
PRIORITIES = "ride_weight", "keep_minutes", "buses"
"""What the fleet search weighs once it has its buses."""
TRADE_OFF_RIDE_WEIGHT = 1
USUAL_KEEP_MINUTES = 10
"""Each stands in for a weight of 0, where a trade-off or a plan to keep has been asked for."""
SHIFT_MINUTES = 5
MAX_WEIGHT = 100_000
SOLVER_STAGES = "matching", "annealing", "fleet", "bells", "updated"
"""The stages that draw random numbers. A new one goes last, since its place enters the seed."""
SEARCH_STAGES = "fleet", "bells"
"""Those whose plans come from the fleet search, and so heed the priorities."""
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
    """The weights, the stages to run and the annealing's parameters."""

    alpha: Weights = setting(
        (200, 10, 1),
        "Building trips (α)",
        "How much it matters to fill the buses, to finish in time for other schools, and to keep "
        "trips short.",
    )
    gamma: Weights = setting(
        (10000, 1250, 1),
        "Improving them (γ)",
        "How much it matters to use fewer trips, to let trips share buses, and to drive less.",
    )
    effort: Literal["quick", "normal", "thorough"] = setting(
        "normal",
        "Effort",
        "How long the fleet search goes on. It ends sooner once it stops gaining.",
    )
    seconds: float | None = setting(
        None,
        "Time limit",
        "For the fleet search of each period, in place of the effort.",
        unit="s",
        between=(0, 604_800),
        advanced=True,
    )
    iterations: int | None = setting(
        None,
        "Step limit",
        "For the fleet search of each period and thread. It makes a plan repeatable.",
        between=(0, 10**12),
        advanced=True,
    )
    ride_weight: float = setting(
        0,
        "Shorter rides",
        "How many minutes of driving it is worth to cut one minute from one student's ride.",
        between=(0, 100),
    )
    keep_minutes: float = setting(
        0,
        "Keep today's routes",
        "How much driving it is worth to leave one stop as it is in today's plan.",
        unit="min",
        between=(0, 600),
        flag="keep-weight",
    )
    buses: int | None = setting(
        None,
        "Buses to use",
        "Use up to this many, and seek no fewer. If not set, as few as can be found.",
        between=(1, 100_000),
    )
    shift_bells: int = setting(
        0,
        "Bells may move",
        "Let the search move each school's bells this far, in steps of 5 minutes.",
        unit="min",
        between=(0, 180),
    )
    most_moved: int | None = setting(
        None, "Most schools moved", "A cap on how many schools' bells may move.", between=(0, 5000)
    )
    matching: Literal["parallel", "sequential"] = setting(
        "parallel",
        "Matching",
        "Grow a school's trips all together, or one at a time.",
        advanced=True,
    )
    runs: int = setting(
        1,
        "Runs",
        "Repeat matching and annealing this often, and keep the best.",
        between=(1, 1000),
        advanced=True,
    )
    until: StageName = setting("fleet", "Last stage", "The stage to end with.", advanced=True)
    seed: int = setting(
        0,
        "Seed",
        "Another seed gives another plan.",
        between=(0, 2**32 - 1),
        advanced=True,
    )
    threads: int | None = setting(
        None,
        "Threads",
        "How many cores to use; all of them if not set.",
        between=(1, 256),
        advanced=True,
    )
    beta_stops: float = setting(
        10000,
        "βS, stops",
        "Try first to move stops off trips with few stops.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    beta_students: float = setting(
        100,
        "βQ, students",
        "Prefer to move a stop onto a trip with few students.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    beta_distance: float = setting(
        10,
        "βD, distance",
        "Prefer to move a stop next to a nearby stop.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    beta_time: float = setting(
        1,
        "βT, trip time",
        "Prefer short trips, both to move from and to move onto.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    noise: float = setting(
        100,
        "ε, noise",
        "The largest random term in the order in which stops are tried.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    neighbours: int = setting(
        20,
        "Neighbors",
        "How many places are tried for each stop.",
        between=(1, 1000),
        advanced=True,
    )
    start_temperature: float = setting(
        100,
        "Start temperature",
        "Annealing starts at this, times the number of trips.",
        between=(0, MAX_WEIGHT),
        advanced=True,
    )
    end_temperature: float = setting(
        10,
        "End temperature",
        "Annealing ends below this.",
        between=(0.001, MAX_WEIGHT),
        advanced=True,
    )
    cooling: float = setting(
        0.9,
        "Cooling",
        "Each sweep multiplies the temperature by this.",
        between=(0.01, 0.9999),
        advanced=True,
    )
    idle_sweeps: int = setting(
        10,
        "Idle sweeps",
        "Annealing ends after this many sweeps without a move.",
        between=(1, 10000),
        advanced=True,
    )
    tabu_tenure: int = setting(
        10,
        "Tabu tenure",
        "For how many sweeps a move may not be reversed.",
        between=(0, 1000),
        advanced=True,
    )
    scheduling_rounds: int = setting(
        40,
        "Scheduling rounds",
        "How often trips slide in their windows and are chained again.",
        between=(0, 10000),
        advanced=True,
    )

    @field_validator("alpha", "gamma", mode="before")
    @classmethod
    def _read_weights(cls, value: Any, info: ValidationInfo) -> Any:
        return split_numbers(value, WEIGHT_FORMS[str(info.field_name)])

    @field_validator("alpha", "gamma")
    @classmethod
    def _weights_are_in_range(cls, weights: Weights) -> Weights:
        if not all(0 <= weight <= MAX_WEIGHT for weight in weights):
            raise ValueError(f"each weight must be from 0 to {MAX_WEIGHT:,}")
        return weights

    @model_validator(mode="after")
    def _bells_can_move(self) -> Self:
        if self.shift_bells and (self.until != "fleet" or self.shift_bells < SHIFT_MINUTES):
            raise ValueError(
                f"Bells move only in the fleet search, and by at least {SHIFT_MINUTES} minutes."
            )
        return self

    @property
    def thread_count(self) -> int:
        return self.threads or core_count()

    @property
    def stages(self) -> tuple[str, ...]:
        """The names of the stages to run, in order."""
        count = SOLVER_STAGES.index(self.until) + 1 + bool(self.shift_bells)
        return SOLVER_STAGES[:count]


def core_count() -> int:
    """The cores that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
