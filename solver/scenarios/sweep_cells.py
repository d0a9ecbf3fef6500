"""The solves of a sweep: a grid of weights, or one rule over a range."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import WALK_RULES, Rules
from solver.model.search import Search
from solver.model.wording import listed

# The paper's Table 6.
ALPHAS = (
    "300:20:1",
    "200:100:1",
    "100:100:1",
    "200:10:1",
    "100:10:1",
    "1:1:1",
    "10:10:1",
    "10:100:1",
)


GAMMAS = "10000:1250:1", "1000:125:1", "100:125:1", "10:10:1"


SWEPT_RULES = (
    "max_ride_minutes",
    "capacity",
    "earliest_arrival_minutes",
    "latest_arrival_minutes",
    "afternoon_wait_minutes",
    "spare_minutes",
    "max_walk_miles",
    "walk_zone_miles",
)


STEPS_PER_STOP, MOST_STEPS = 300, 600_000


MOST_CELLS = 5000


@dataclass(frozen=True)
class Cell:
    """One solve. Solving again with its settings gives its plan again."""

    row: str
    column: str
    rules: Rules
    search: Search


def weight_cells(
    rules: Rules, search: Search, alphas: Sequence[str], gammas: Sequence[str], seeds: int
) -> list[Cell]:
    """A cell for each α, γ and seed. It ends with annealing, where the weights show."""
    _refuse_too_many(len(alphas) * len(gammas) * seeds)
    return [
        Cell(alpha, gamma, rules, own.replace(alpha=alpha, gamma=gamma, until="annealing"))
        for own in _seeded(search, seeds)
        for alpha in alphas
        for gamma in gammas
    ]


def rule_cells(
    district: District, rules: Rules, search: Search, rule: str, span: Sequence[float], seeds: int
) -> list[Cell]:
    """`span` is first, last and step. The search is limited in steps, to be repeatable."""
    if rule not in SWEPT_RULES:
        flags = [Rules.describe()[name].flag[2:] for name in SWEPT_RULES]
        raise InputError(f'"{rule}" cannot be swept. These can: {listed(flags, 9)}.')
    if rule in WALK_RULES and not (district.roster and district.roster.places_stops):
        raise InputError(
            "Walks can be swept only where stops are placed from a roster of students."
        )
    first, last, step = span
    if not (step > 0 and first <= last < float("inf")):
        raise InputError("A range must rise: its last value at least its first, in steps above 0.")
    count = 1 + (last - first + 1e-9) // step
    _refuse_too_many(count * seeds)
    values = [round(first + step * number, 6) for number in range(int(count))]
    steps = search.iterations or min(MOST_STEPS, STEPS_PER_STOP * len(district.stops))
    return [
        Cell(
            rule,
            f"{value:g}",
            rules.replace(**{rule: value}),
            own.replace(iterations=steps, seconds=None),
        )
        for own in _seeded(search, seeds)
        for value in values
    ]


def _seeded(search: Search, seeds: int) -> list[Search]:
    return [
        search.replace(
            seed=search.seed + number, threads=1, shift_bells=0, buses=None, keep_minutes=0
        )
        for number in range(seeds)
    ]


def _refuse_too_many(cells: float) -> None:
    if not 1 <= cells <= MOST_CELLS:
        raise InputError(
            f"A sweep may have from 1 to {MOST_CELLS:,} solves, and this has {cells:,.0f}."
        )
