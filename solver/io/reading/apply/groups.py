"""Check the groups of schools that a district says may share trips."""

from dataclasses import replace

from solver.io.reading.apply.oddities import width_meters
from solver.io.reading.report import ReadingReport
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded
from solver.model.district import District
from solver.model.groups import MOST_SCHOOLS, group_title, named_groups
from solver.model.units import METERS

WIDEST_GROUP_MILES = 5


def with_groups_checked(district: District, report: ReadingReport) -> District:
    """Return the district after tidying its groups (sets of schools that may share trips).

    Group names that differ only in case or spacing are made one. A group with too many schools to
    share trips probably means something else, so it is dropped with a warning. Any questions or
    messages go to the `report`.
    """
    spellings: dict[str, str] = {}
    group_by_school = {
        school.id: spellings.setdefault(folded(school.group), school.group)
        for school in district.schools
    }
    for name, group in named_groups(district.with_groups(group_by_school)).items():
        if len(group) > MOST_SCHOOLS:
            report.warn(
                "doubt",
                f"The group {quoted(name)} has {len(group)} schools, and at most {MOST_SCHOOLS} "
                "can share trips. The group was ignored, so each of its schools has its own trips.",
            )
            group_by_school |= dict.fromkeys(group, "")
        elif len(group) > 1:
            text = f"{group_title(district, group)} may share trips, as the group {quoted(name)}"
            only_group = replace(district, schools=tuple(map(district.school, group)), stops=())
            miles = width_meters(only_group, report.choices.plane_unit) / METERS["miles"]
            if miles > WIDEST_GROUP_MILES:
                report.warn(
                    "doubt", f"{text}, though they are {miles:,.0f} miles apart. Check the group."
                )
            else:
                report.note("assumed", f"{text}.")
    return district.with_groups(group_by_school)
