"""A comparison names the rules that bind each plan, and not settings that its schools overrule."""

from dataclasses import replace

from solver import Search, solve
from solver.evaluation.display import Display
from solver.model.fleet import BusType
from solver.reports.assumptions import rule_differences
from solver.reports.report_data import ReportData
from solver.scenarios.comparison import setting_rows
from solver.scenarios.saving import saving_of
from solver.scenarios.school_rules import with_rule_at_every_school
from tests.districts import AM, district, minute_rules, school


def town(*own_values):
    """Build a district with a school for each dictionary of a school's own values."""
    schools = [
        replace(school(name, 0, start_time=AM), **values)
        for name, values in zip("AB", own_values, strict=False)
    ]
    return district(schools, [(each.id, 5, 0, 5) for each in schools])


def planned(place, rules):
    return solve(place, rules, Search(iterations=100, threads=1))


def differences(baseline, plan):
    """Return the rules that Compare lists as different, which the board's papers list too."""
    rows = setting_rows([baseline, plan], Display())
    on_screen = [(label, old, new) for label, [(old, _), (new, _)] in rows]
    assert rule_differences(ReportData(plan, Display(), baseline)) == on_screen
    return on_screen


def test_a_swept_limit_is_set_against_the_schools_own_and_not_the_unused_setting():
    place, rules = town({"max_ride_minutes": 60}), minute_rules(max_ride_minutes=45)
    swept = planned(*with_rule_at_every_school(place, rules, "max_ride_minutes", 45))
    assert differences(planned(place, rules), swept) == [("Ride limit", "60 min", "45 min")]


def test_a_setting_that_binds_nothing_is_no_difference_and_no_cause_of_a_saving():
    place = replace(town({"max_ride_minutes": 60}), fleet=(BusType("Big", 70),))
    baseline = planned(place, minute_rules())
    plan = planned(place, minute_rules(max_ride_minutes=35, capacity=20, walk_zone_miles=2))
    assert differences(baseline, plan) == []
    assert saving_of(plan, baseline).changes == ()


def test_limits_that_differ_by_school_are_a_range_or_else_name_the_school():
    rules = minute_rules(max_ride_minutes=45)
    first = planned(town({"max_ride_minutes": 60}, {}), rules)
    assert differences(first, planned(town({}, {}), rules)) == [
        ("Ride limit", "45 to 60 min by school", "45 min")
    ]
    assert differences(first, planned(town({}, {"max_ride_minutes": 60}), rules)) == [
        ("Ride limit at A", "60 min", "45 min"),
        ("Ride limit at B", "45 min", "60 min"),
    ]


def test_a_schools_own_window_is_given_in_minutes_before_its_bell():
    place, rules = town({"am_window": (AM - 1200, AM - 600)}), minute_rules()
    swept = planned(*with_rule_at_every_school(place, rules, "earliest_arrival_minutes", 30))
    [(_, before, after)] = differences(planned(place, rules), swept)
    assert (before, after) == ("20 min", "30 min")
