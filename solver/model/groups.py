"""Groups of schools. The schools in one group may share trips."""

import math
from itertools import combinations, count

from solver.model.district import PERIOD_NAMES, District, School
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.model.wording import listed

MOST_SCHOOLS = 4
"""The most schools that one group may have."""
NEAR_MILES = 2
NEAR_SECONDS = 20 * 60
"""Schools are grouped automatically only if they are this close in distance and in bell times."""
MILES_PER_DEGREE = 69.09

Group = tuple[str, ...]
"""The ids of a group's schools, in the district's order."""


def school_groups(district: District, rules: Rules) -> list[Group]:
    """List the groups of two or more schools that may share trips.

    They are the groups that the district names and, if the rules ask for them, automatic groups of
    its other schools. Raise `InputError` if a named group is too large.
    """
    groups_by_name = named_groups(district)
    for name, group in groups_by_name.items():
        if len(group) > MOST_SCHOOLS:
            raise InputError(
                f'The group "{name}" has {len(group)} schools, but at most {MOST_SCHOOLS} can '
                "share trips. Split it into smaller groups."
            )
    groups = [group for group in groups_by_name.values() if len(group) > 1]
    if rules.share_trips:
        groups += proposed_groups(district, rules)
    return groups


def groups_by_school(district: District, rules: Rules) -> dict[str, Group]:
    """Map each school's id to the ids of the schools that may share trips with it.

    The school itself is always among them.
    """
    shared = {school_id: group for group in school_groups(district, rules) for school_id in group}
    return {school.id: shared.get(school.id, (school.id,)) for school in district.schools}


def named_groups(district: District) -> dict[str, Group]:
    """Return the district's own groups of schools that may share trips, as ids by group name."""
    groups: dict[str, Group] = {}
    for school in district.real_schools:
        if school.group:
            groups[school.group] = (*groups.get(school.group, ()), school.id)
    return groups


def proposed_groups(district: District, rules: Rules) -> list[Group]:
    """Suggest groups of schools that could share trips, being close in distance and bell times.

    Schools that the district has already grouped are left out. The nearest pairs are joined first,
    and every two schools in a group must be close. If the solver has changed bell times, it returns
    the groups that were formed before that. They are the same on every day of the week.
    """
    if district.formed_groups is not None:
        return list(district.formed_groups)
    schools = [school for school in district.whole_week.served_schools if not school.group]
    miles_by_pair = _close_pairs(district, rules, schools)
    members_of = [[index] for index in range(len(schools))]
    for first, second in sorted(miles_by_pair, key=miles_by_pair.__getitem__):
        merged = sorted({*members_of[first], *members_of[second]})
        if len(merged) > MOST_SCHOOLS:
            continue
        if all(pair in miles_by_pair for pair in combinations(merged, 2)):
            for index in merged:
                members_of[index] = merged
    groups = (tuple(schools[index].id for index in members) for members in members_of)
    return list(dict.fromkeys(group for group in groups if len(group) > 1))


def with_only_groups(district: District, groups: list[Group]) -> District:
    """Return the district with exactly these groups of schools that may share trips.

    An existing group keeps its name, and a new one is called "Group 1" or the like. Raise
    `InputError` if a school is in two groups.
    """
    existing_names = {frozenset(group): name for name, group in named_groups(district).items()}
    numbered_names = (f"Group {number}" for number in count(1))
    unused_names = (name for name in numbered_names if name not in existing_names.values())
    names_by_school: dict[str, str] = {}
    for group in groups:
        for school_id in group:
            if school_id in names_by_school:
                raise InputError(
                    f"{district.school(school_id).name} is in two groups, but a school can be in "
                    "only one. Remove it from one of them."
                )
        name = existing_names.get(frozenset(group)) or next(unused_names)
        names_by_school |= dict.fromkeys(group, name)
    return district.with_groups(names_by_school)


def group_title(district: District, group: Group) -> str:
    """Join the names of the schools whose ids are in `group`, as in "Lincoln and Adams"."""
    return listed([district.school(school_id).name for school_id in group])


def _close_pairs(
    district: District, rules: Rules, schools: list[School]
) -> dict[tuple[int, int], float]:
    """Return the miles between each two schools that are close enough to share trips, by index.

    The keys are pairs of indexes into `schools`. Their bell times must be close too.
    """
    miles_by_pair = {}
    for first, second in combinations(range(len(schools)), 2):
        miles = _straight_line_miles(district, rules, schools[first], schools[second])
        if miles <= NEAR_MILES and _have_close_bells(schools[first], schools[second]):
            miles_by_pair[first, second] = miles
    return miles_by_pair


def _straight_line_miles(district: District, rules: Rules, first: School, second: School) -> float:
    east, north = first.x - second.x, first.y - second.y
    if district.geographic:
        return math.hypot(east * math.cos(math.radians(first.y)), north) * MILES_PER_DEGREE
    return math.hypot(east, north) * METERS[rules.plane_unit_of(district)] / METERS["miles"]


def _have_close_bells(first: School, second: School) -> bool:
    """Return whether two schools both have a bell in some period, and all such bells are close."""
    gaps_seconds = []
    for period in PERIOD_NAMES:
        first_bell, second_bell = first.shown_bell(period), second.shown_bell(period)
        if first_bell is not None and second_bell is not None:
            gaps_seconds.append(abs(first_bell - second_bell))
    return bool(gaps_seconds) and max(gaps_seconds) <= NEAR_SECONDS
