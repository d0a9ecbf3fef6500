"""Which schools may share trips."""

import math
from itertools import combinations, count

from solver.model.district import PERIOD_NAMES, District, School
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.model.wording import listed

MOST_SCHOOLS = 4
NEAR_MILES, NEAR_SECONDS = 2, 20 * 60
MILES_A_DEGREE = 69.09

Group = tuple[str, ...]
"""The ids of its schools, in the district's order."""


def school_groups(district: District, rules: Rules) -> list[Group]:
    """Those that the district names, and any that the rules form of its other schools."""
    named = named_groups(district)
    for word, group in named.items():
        if len(group) > MOST_SCHOOLS:
            raise InputError(
                f'The group "{word}" has {len(group)} schools, and at most {MOST_SCHOOLS} can '
                "share trips."
            )
    formed = proposed_groups(district, rules) if rules.share_trips else []
    return [*(own for own in named.values() if len(own) > 1), *formed]


def groups_by_school(district: District, rules: Rules) -> dict[str, Group]:
    """Every school's group. One that shares no trips is alone in its own."""
    shared = {school: group for group in school_groups(district, rules) for school in group}
    return {own.id: shared.get(own.id, (own.id,)) for own in district.schools}


def named_groups(district: District) -> dict[str, Group]:
    """By their words."""
    groups: dict[str, Group] = {}
    for school in district.schools:
        if school.group:
            groups[school.group] = (*groups.get(school.group, ()), school.id)
    return groups


def proposed_groups(district: District, rules: Rules) -> list[Group]:
    """Of the schools in no group, sets in which all are near in place and time, nearest first."""
    if district.formed_groups is not None:
        return list(district.formed_groups)
    schools = [own for own in district.served_schools if not own.group]
    miles = {
        (one, other): apart
        for one, other in combinations(range(len(schools)), 2)
        if (apart := _miles_apart(district, rules, schools[one], schools[other])) <= NEAR_MILES
        and _ring_together(schools[one], schools[other])
    }
    sets = [[number] for number in range(len(schools))]
    for one, other in sorted(miles, key=miles.__getitem__):
        both = sorted({*sets[one], *sets[other]})
        if len(both) <= MOST_SCHOOLS and all(pair in miles for pair in combinations(both, 2)):
            for number in both:
                sets[number] = both
    return list(dict.fromkeys(tuple(schools[n].id for n in own) for own in sets if len(own) > 1))


def with_only_groups(district: District, groups: list[Group]) -> District:
    """With a word for each of these groups, and no others. One that it has keeps its word."""
    known = {frozenset(group): word for word, group in named_groups(district).items()}
    fresh = (word for number in count(1) if (word := f"Group {number}") not in known.values())
    words: dict[str, str] = {}
    for group in groups:
        if twice := [district.school(own).name for own in group if own in words]:
            raise InputError(f"A school can be in one group only, and {twice[0]} is in two.")
        words |= dict.fromkeys(group, known.get(frozenset(group)) or next(fresh))
    return district.with_groups(words)


def group_title(district: District, group: Group) -> str:
    return listed([district.school(own).name for own in group])


def _miles_apart(district: District, rules: Rules, one: School, other: School) -> float:
    across, up = one.x - other.x, one.y - other.y
    if district.geographic:
        return math.hypot(across * math.cos(math.radians(one.y)), up) * MILES_A_DEGREE
    return math.hypot(across, up) * METERS[rules.plane_unit_of(district)] / METERS["miles"]


def _ring_together(one: School, other: School) -> bool:
    """Whether they have a period in common, and close bells in each such."""
    bells = [(one.shown_bell(period), other.shown_bell(period)) for period in PERIOD_NAMES]
    apart = [abs(own - its) for own, its in bells if own is not None and its is not None]
    return bool(apart) and max(apart) <= NEAR_SECONDS
