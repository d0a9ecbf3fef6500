"""The levers that a district can pull to save money.

A lever binds every school, including one with a limit of its own. None loosens a safety rule: what
a kindergartner may walk, a student's or a stop's own limit, sidewalks, aides or the door side.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from math import inf
from typing import Any, Literal, NamedTuple

from solver.model.district import District
from solver.model.grade_limits import MOST_MILES, miles_by_grade
from solver.model.groups import proposed_groups
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.student import KINDERGARTEN, grade_label
from solver.model.wording import counted
from solver.scenarios.new_data import district_as_filed

Kind = Literal["bells", "ride", "on-time", "share", "walk", "zone"]

BELL_MINUTES = 15
MOVED_SCHOOLS = 2, 4
EXTRA_RIDE_MINUTES = 5, 15
LOWER_TARGETS = 90, 80
EXTRA_WALK_MILES = 0, 0.25
"""The first step only places the stops again, to show what that saves without a longer limit."""
EXTRA_ZONE_MILES = 0.25, 0.5

_LIMITS: dict[Kind, str] = {
    "ride": "max_ride_minutes",
    "walk": "max_walk_miles",
    "zone": "walk_zone_miles",
}
"""For each limit that a lever raises, its field in the rules and schools."""
_GRADE_RULES: dict[Kind, tuple[str, str]] = {
    "walk": ("max_walk_by_grade", "kindergarten_max_walk_miles"),
    "zone": ("walk_zone_by_grade", "kindergarten_walk_zone_miles"),
}
"""For each walking distance, its rule by grade and its rule for pre-K and kindergarten."""


class Lever(NamedTuple):
    """One change of policy."""

    kind: Kind
    amount: float = 0
    """The most schools to move, the minutes or miles to add, or the new on-time target."""

    @property
    def key(self) -> str:
        if self == NEW_STOPS:
            return "new-stops"
        return f"{self.kind}-{self.amount:g}" if self.amount else self.kind

    def title(self, bell_shifts: dict[str, int] | None = None) -> str:
        """Describe the change. For bells, `bell_shifts` has the moves that were really made."""
        if self.kind == "bells":
            if moved := sum(map(bool, (bell_shifts or {}).values())):
                return f"New bells at {counted(moved, 'school')}"
            return f"New bells at up to {counted(int(self.amount), 'school')}"
        if self == NEW_STOPS:
            return "Stops placed again within today's walking limit"
        return {
            "ride": f"Ride limit {self.amount:g} min longer",
            "on-time": f"On-time target of {self.amount:g}%",
            "share": "Neighboring schools share trips",
            "walk": f"Walking limit {self.amount:g} mi longer",
            "zone": f"Walk zone {self.amount:g} mi wider",
        }[self.kind]


NEW_STOPS = Lever("walk", 0)


def levers_for(scenario: Scenario) -> tuple[list[Lever], list[str]]:
    """List the levers that apply to a plan, and a sentence on each kind that cannot be tried.

    The gentlest step of every kind comes first, so that a search that is stopped has tried them.
    """
    district, rules = scenario.district, scenario.rules
    kinds = [[Lever("ride", minutes) for minutes in EXTRA_RIDE_MINUTES]]
    notes = []
    if scenario.moved_schools:
        notes.append("Bells were not tried, because this plan has already moved some.")
    elif len(district.served_schools) > 1:
        kinds.insert(0, [Lever("bells", schools) for schools in MOVED_SCHOOLS])
    kinds.append(
        [Lever("on-time", target) for target in LOWER_TARGETS if target < rules.on_time_percent]
    )
    if not rules.share_trips and proposed_groups(district, rules):
        kinds.append([Lever("share")])
    if district.roster and district.roster.places_stops and district.streets:
        kinds.append([Lever("zone", miles) for miles in EXTRA_ZONE_MILES])
        if any(trip.locked for bus in scenario.plan.week_buses for trip in bus.trips):
            notes.append("A longer walking limit was not tried. It would move locked trips' stops.")
        else:
            kinds.append([Lever("walk", miles) for miles in EXTRA_WALK_MILES])
    else:
        notes.append(
            "Longer walks were not tried. They need stops placed from a roster on streets."
        )
    steps = range(max(map(len, kinds)))
    return [levers[step] for step in steps for levers in kinds if step < len(levers)], notes


def with_levers(scenario: Scenario, levers: Sequence[Lever]) -> tuple[District, Rules]:
    """Return a scenario's district and rules once these levers are pulled.

    Bells stay as they are, since only the search can choose them.
    """
    district, rules = scenario.district, scenario.rules
    for lever in levers:
        if lever.kind == "on-time":
            rules = rules.replace(on_time_percent=lever.amount)
        elif lever.kind == "share":
            rules = rules.replace(share_trips=True)
        elif lever.kind in _LIMITS and lever.amount:
            district, rules = _with_limit_raised(district, rules, lever)
    if district.schools != scenario.district.schools and not district.as_loaded:
        # The schools' new limits then count as the planner's own, and outlive loading new files.
        district = replace(district, as_loaded=district_as_filed(scenario.district_as_given))
    return district, rules


def _with_limit_raised(district: District, rules: Rules, lever: Lever) -> tuple[District, Rules]:
    """Raise a limit by the lever's amount, in the rules and wherever a school or grade sets it."""
    name = _LIMITS[lever.kind]
    schools = []
    for school in district.schools:
        limit = getattr(school, name)
        changes = {} if limit is None else {name: round(limit + lever.amount, 4)}
        schools.append(replace(school, **changes))
    raised = {name: round(getattr(rules, name) + lever.amount, 4)}
    if lever.kind in _GRADE_RULES:
        raised |= _rules_by_grade(district, rules, lever)
    if tuple(schools) != district.schools:
        district = replace(district, schools=tuple(schools))
    return district, rules.replace(**raised)


def _rules_by_grade(district: District, rules: Rules, lever: Lever) -> dict[str, Any]:
    """Return the rules by grade that go with a longer distance, so that it spares the youngest.

    They may be held today by the usual distance or their school's, which is about to grow. So their
    own rules are lowered to the shortest distance that holds at any of their schools.
    """
    name, (by_grade_name, youngest_name) = _LIMITS[lever.kind], _GRADE_RULES[lever.kind]
    students = district.roster.students if district.roster else ()
    their_schools = {student.school for student in students if student.is_young}
    own = [getattr(school, name) for school in district.schools if school.id in their_schools]
    shortest_own = min((miles for miles in own if miles is not None), default=inf)
    usual = getattr(rules, name) if None in own else inf
    changes = {youngest_name: min(getattr(rules, youngest_name), shortest_own, usual)}
    if by_grade := getattr(rules, by_grade_name):
        changes[by_grade_name] = _raised_by_grade(by_grade, lever.amount, shortest_own)
    return changes


def _raised_by_grade(text: str, extra_miles: float, most_for_youngest: float) -> str:
    """Add miles to each distance that is set by grade, except for pre-K and kindergarten."""
    distances = {
        grade: min(miles, most_for_youngest)
        if grade <= KINDERGARTEN
        else min(MOST_MILES, round(miles + extra_miles, 4))
        for grade, miles in miles_by_grade(text).items()
        if grade is not None
    }
    entries = []
    for miles, run in groupby(range(min(distances), max(distances) + 1), key=distances.get):
        grades = list(run)
        if miles is not None:
            ends = dict.fromkeys(map(grade_label, (grades[0], grades[-1])))
            entries.append(f"{'-'.join(ends)}: {miles:g}")
    return ", ".join(entries)
