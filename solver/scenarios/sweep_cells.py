"""List the solves of a sweep: a grid of α and γ weights, or one rule over a range of values."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.rules import WALK_RULES, Rules
from solver.model.search import Search
from solver.model.wording import counted, listed
from solver.scenarios.school_rules import overruling_schools, with_rule_at_every_school

# The default grid of weights is the one in Table 6 of the paper that the method comes from.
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
    "on_time_percent",
    "loading_minutes",
    "spare_minutes",
    "max_walk_miles",
    "walk_zone_miles",
)
"""The rules that a sweep can vary."""
PERIOD_BY_RULE: dict[str, Period] = {
    "earliest_arrival_minutes": "am",
    "latest_arrival_minutes": "am",
    "afternoon_wait_minutes": "pm",
    "loading_minutes": "pm",
}
"""The rules that apply only in the morning, or only in the afternoon."""

STEPS_PER_STOP = 300
"""The fleet search's default step limit in a rule's sweep is this for each stop, up to a cap."""
MOST_STEPS = 600_000
MOST_CELLS = 5000


@dataclass(frozen=True)
class Cell:
    """One solve of a sweep, with the labels of its row and column in the table of results.

    Solving again with the same settings gives the same plan.
    """

    row: str
    column: str
    rules: Rules
    search: Search

    def applied_to(self, district: District) -> District:
        """Return the district to solve, in which no school overrules the rule that is varied."""
        if self.row not in SWEPT_RULES:
            return district
        value = getattr(self.rules, self.row)
        return with_rule_at_every_school(district, self.rules, self.row, value)[0]


def weight_cells(
    rules: Rules, search: Search, alphas: Sequence[str], gammas: Sequence[str], seeds: int
) -> list[Cell]:
    """List the settings for an experiment that solves once per combination of weights and seed.

    Each of `alphas` is three cost weights, such as "200:100:1", for the solver's first stage, which
    builds trips. Each of `gammas` is three for its second stage, which improves them. Each solve
    ends after those two stages. `seeds` is how many random seeds to try.
    """
    _refuse_bad_cell_count(len(alphas) * len(gammas) * seeds)
    return [
        Cell(alpha, gamma, rules, seeded.replace(alpha=alpha, gamma=gamma, until="annealing"))
        for seeded in _search_per_seed(search, seeds)
        for alpha in alphas
        for gamma in gammas
    ]


def rule_cells(
    district: District, rules: Rules, search: Search, rule: str, span: Sequence[float], seeds: int
) -> list[Cell]:
    """List the settings for solving with each value of one rule, and each of `seeds` random seeds.

    `span` is the first value, the last value and the step. Each search is limited by steps and not
    by time, so that it can be repeated.
    """
    if rule not in SWEPT_RULES:
        flags = [Rules.describe()[name].flag[2:] for name in SWEPT_RULES]
        raise InputError(f'A sweep cannot vary "{rule}". It can vary {listed(flags, len(flags))}.')
    _refuse_idle_rule(district, rules, rule)
    first, last, step = span
    if not (step > 0 and first <= last < float("inf")):
        raise InputError(
            "The values to try must go up. Give a last value that is at least the first, and a "
            "step above 0."
        )
    count = 1 + (last - first + 1e-9) // step
    _refuse_bad_cell_count(count * seeds)
    values = [round(first + step * number, 6) for number in range(int(count))]
    steps = search.iterations or min(MOST_STEPS, STEPS_PER_STOP * len(district.stops))
    return [
        Cell(
            rule,
            f"{value:g}",
            rules.replace(**{rule: value}),
            seeded.replace(iterations=steps, seconds=None),
        )
        for seeded in _search_per_seed(search, seeds)
        for value in values
    ]


def sweep_notes(district: District, rules: Rules, rule: str) -> list[str]:
    """Say whose own values a sweep of `rule` replaces, and whose it leaves as they are."""
    notes = []
    if names := [school.name for school in overruling_schools(district, rule)]:
        notes.append(
            "Each value applies to every school, including "
            f"{counted(len(names), 'school that has its own', 'schools that have their own')}: "
            f"{listed(names)}."
        )
    students = district.roster.students if district.roster else ()
    if rule == "max_ride_minutes":
        if any(each.max_ride_minutes for each in students or district.stops):
            notes.append("Students and stops that have a ride limit of their own keep it.")
        notes.append("A ride can be over the limit if even the direct drive is.")
    if rule in WALK_RULES:
        by_grade = rules.max_walk_by_grade if rule == "max_walk_miles" else rules.walk_zone_by_grade
        notes.append("The limits for pre-K and K, and for single students, still hold.")
        if by_grade:
            notes.append(f'So do the distances by grade ("{by_grade}"), in place of each value.')
    return notes


def _refuse_idle_rule(district: District, rules: Rules, rule: str) -> None:
    """Raise `InputError` if the rule applies to nothing, so that every value would seem free."""
    if rule in WALK_RULES and not (district.roster and district.roster.places_stops):
        raise InputError(
            "A sweep can vary walking distances only if the stops are placed from a student roster."
        )
    if rule == "capacity" and district.fleet:
        raise InputError(
            "The district lists its own buses, and each has its own seats, so varying the seats "
            "per bus would change nothing. Change the list of buses instead."
        )
    if rule == "latest_arrival_minutes" and rules.fixed_arrival:
        raise InputError(
            'With "Fixed arrival time", every bus arrives at the earliest time, so varying the '
            "latest would change nothing. Turn that off, or vary the earliest arrival."
        )
    period = PERIOD_BY_RULE.get(rule)
    if period and period not in rules.periods(district):
        label, name = Rules.describe()[rule].label, PERIOD_NAMES[period]
        raise InputError(f'"{label}" applies only in the {name}. To vary it, plan the {name} too.')


def _search_per_seed(search: Search, seeds: int) -> list[Search]:
    """Copy the search settings for each of `seeds` consecutive random seeds.

    Each copy uses one thread, moves no bell times, and has no set number of buses and no plan to
    stay close to.
    """
    return [
        search.replace(
            seed=search.seed + number, threads=1, shift_bells=0, buses=None, keep_minutes=0
        )
        for number in range(seeds)
    ]


def _refuse_bad_cell_count(cells: float) -> None:
    """Raise `InputError` if an experiment would run no solves, or too many. `cells` is how many."""
    if not 1 <= cells <= MOST_CELLS:
        raise InputError(
            f"Trying all these settings would take {cells:,.0f} solves, but it must take from 1 to "
            f"{MOST_CELLS:,}. Change the number of values or of attempts (seeds)."
        )
