"""Find the bell times that a district's files gave, which are taken to be today's."""

from dataclasses import replace

from solver.model.district import PERIOD_NAMES, District, School
from solver.model.scenario import Scenario
from solver.model.special_bells import special_days_of, with_special_days_like


def with_filed_bells(scenario: Scenario) -> District:
    """Return the district without any bell that was moved, adopted or typed in since its files.

    A bell or a special day that the files left out stays as it is.
    """
    district = scenario.district_as_given
    filed = district.as_loaded
    if filed is None:
        return district
    schools = tuple(
        _with_bells_of(filed.school(school.id), school)
        if school.id in filed.school_places
        else school
        for school in district.schools
    )
    if schools == district.schools:
        return district
    restored = replace(district, schools=schools, formed_groups=None)
    return restored.recounted() if restored.is_one_day else restored.on(restored.days[0])


def _with_bells_of(filed: School, school: School) -> School:
    if filed.week:
        filed_specials = {"", *(row.day.special for row in filed.week)}
        added = tuple(row for row in school.week if row.day.special not in filed_specials)
        if {*filed.week, *added} == set(school.week):
            return school
        names = [name for name in special_days_of(school) if name not in filed_specials]
        return with_special_days_like(school, replace(school, week=filed.week + added), names)
    shifts_seconds = []
    for period in PERIOD_NAMES:
        old_bell, bell = filed.shown_bell(period), school.shown_bell(period)
        shifts_seconds.append(0 if old_bell is None or bell is None else old_bell - bell)
    return school.shifted(*shifts_seconds)
