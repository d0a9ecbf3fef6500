"""Where a district's own data overrules a rule, and how to make a rule bind every school."""

from dataclasses import replace
from typing import Any

from solver.model.district import District, School
from solver.model.rules import WALK_RULES, Rules
from solver.model.school import DayBells
from solver.model.wording import listed
from solver.scenarios.new_data import district_as_filed

CLEARABLE_RULES = "max_ride_minutes", "loading_minutes", "max_walk_miles", "walk_zone_miles"
"""The rules that a school overrules with a field of the same name."""
SCHOOL_FIELD_BY_RULE = {
    **{rule: rule for rule in CLEARABLE_RULES},
    "earliest_arrival_minutes": "am_window",
    "latest_arrival_minutes": "am_window",
    "afternoon_wait_minutes": "pm_window",
}
"""For each rule that a school can overrule, the field of `School` that does so."""


def overruling_schools(district: District, rule: str) -> list[School]:
    """List the schools that have a value of their own in place of the named rule."""
    field = SCHOOL_FIELD_BY_RULE.get(rule)
    return [
        school for school in district.real_schools if field and getattr(school, field) is not None
    ]


def value_at_school(school: School, rules: Rules, rule: str) -> float:
    """Return the value of a rule that holds at one school: its own, or else the rule's."""
    own = getattr(school, SCHOOL_FIELD_BY_RULE[rule])
    if own is None:
        return float(getattr(rules, rule))
    if rule in CLEARABLE_RULES:
        return float(own)
    opens, closes = own
    bell = school.shown_bell("pm" if rule == "afternoon_wait_minutes" else "am")
    seconds = {
        "earliest_arrival_minutes": bell - opens,
        "latest_arrival_minutes": bell - closes,
        "afternoon_wait_minutes": closes - bell,
    }
    return round(float(seconds[rule]) / 60, 2)


def unused_rules(district: District) -> tuple[str, ...]:
    """Name the rules that bind nothing, as where every school has a value of its own."""
    unused = [
        rule
        for rule, field in SCHOOL_FIELD_BY_RULE.items()
        if all(getattr(school, field) is not None for school in district.served_schools)
    ]
    if not district.roster:
        unused += WALK_RULES
    if any(bus_type.seats for bus_type in district.fleet):
        unused.append("capacity")
    return tuple(dict.fromkeys(unused))


def overruled_sentence(district: District, rule: str) -> str:
    """Say where the district's own data takes the place of a rule, or return "" if nowhere."""
    if rule == "capacity" and district.fleet:
        return "Seats per bus is not used for your listed buses."
    schools = overruling_schools(district, rule)
    if not schools or (rule in WALK_RULES and not district.roster):
        return ""
    setting = Rules.describe()[rule]
    detail = " window for buses"
    if rule in CLEARABLE_RULES:
        values = sorted({getattr(school, rule) for school in schools})
        span = f"{values[0]:g}" if len(values) == 1 else f"{values[0]:g} to {values[-1]:g}"
        detail = f" ({span} {setting.unit})"
    if len(schools) == len(district.real_schools):
        return f"{setting.label} is not used: every school has its own{detail}."
    names = listed([school.name for school in schools], 2)
    verb = "has its" if len(schools) == 1 else "have their"
    return f"{setting.label} is not used at {names}, which {verb} own{detail}."


def with_rule_at_every_school(
    district: District, rules: Rules, rule: str, value: Any
) -> tuple[District, Rules]:
    """Set the named rule to `value`, and take away any school's own value for it.

    Limits that belong to one student, stop or grade stay as they are. The district records what
    its files said, so that loading them again does not bring the schools' values back unseen.
    """
    rules = rules.replace(**{rule: value})
    if not overruling_schools(district, rule):
        return district, rules
    schools = tuple(_following_rule(school, rules, rule) for school in district.schools)
    return replace(district, schools=schools, as_loaded=district_as_filed(district)), rules


def _following_rule(school: School, rules: Rules, rule: str) -> School:
    """Return the school with the rule's value in place of its own, on every day.

    A shuttle's limits are its timetable, and so they stay.
    """
    field = SCHOOL_FIELD_BY_RULE[rule]
    if school.week and not school.shuttle_to:
        days = ((day, replace(school, week=(), **times._asdict())) for day, times in school.week)
        week = (DayBells(day, _following_rule(each, rules, rule).times) for day, each in days)
        return replace(_following_rule(replace(school, week=()), rules, rule), week=tuple(week))
    if school.shuttle_to or getattr(school, field) is None:
        return school
    if field == "am_window":
        return _with_arrival_rule(school, rules, rule)
    if field == "pm_window":
        return _with_afternoon_wait(school, rules)
    cleared: dict[str, Any] = {field: None}
    return replace(school, **cleared)


def _with_arrival_rule(school: School, rules: Rules, rule: str) -> School:
    """Move one end of a school's own morning window. The other end moves only if it must."""
    bell = school.shown_bell("am")
    assert bell is not None
    assert school.am_window is not None
    opens, closes = school.am_window
    time = bell - 60 * getattr(rules, rule)
    if rule == "earliest_arrival_minutes":
        return replace(school, start_time=bell, am_window=(time, max(time, closes)))
    return replace(school, start_time=bell, am_window=(min(opens, time), time))


def _with_afternoon_wait(school: School, rules: Rules) -> School:
    """Move the end of a school's own afternoon window. Its start moves only if it must."""
    bell = school.shown_bell("pm")
    assert bell is not None
    assert school.pm_window is not None
    closes = bell + 60 * rules.afternoon_wait_minutes
    return replace(school, end_time=bell, pm_window=(min(school.pm_window[0], closes), closes))
