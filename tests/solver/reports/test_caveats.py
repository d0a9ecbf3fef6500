"""A unit is a minute; a stop takes 10 + q s, and a school 20 + 2 n."""

from dataclasses import replace

from solver import Search, solve
from solver.evaluation.display import Display
from solver.evaluation.reliability import reliability
from solver.reports.caveats import changes_sentence, conditions, reliability_sentences
from solver.reports.report_data import ReportData
from solver.travel import travel_for
from tests.districts import PM, district, minute_rules, school

QUICK, RULES = Search(iterations=500, threads=1), minute_rules()
STOPS = [("A", 20, 0, 5), ("B", 5, 0, 5)]


def plan(gap_minutes, stops=STOPS, **rules):
    """One bus can serve both schools if their bells are 40.75 minutes apart."""
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 60 * gap_minutes)]
    return solve(district(schools, stops), RULES.replace(**rules), QUICK)


def test_a_saving_says_that_it_depends_on_bells_and_on_longer_rides():
    data = ReportData(plan(45), Display(), plan(30))
    assert conditions(data) == "The saving may depend on moving the bells of 1 school."
    assert changes_sentence(data).startswith("Against the baseline, 5 students have")
    stops = [("A", 10, 0, 5), ("A", -10, 0, 5)]
    joined = ReportData(plan(0, stops), Display(), plan(0, stops, max_ride_minutes=15))
    assert conditions(joined) == "The saving may depend on rides 10.1 minutes longer on average."
    assert conditions(replace(joined, baseline=None)) == ""


def test_a_tight_link_is_often_late_and_spare_time_for_it_takes_a_second_bus():
    tight, loose = plan(41), plan(90)
    own = reliability(tight, travel_for(tight.district, RULES))
    assert 0.1 < own.inherited == own.late < 0.25
    assert 8 <= own.spare_minutes <= 20
    assert (
        "takes 1 more bus, about $70,000 a year"
        in reliability_sentences(ReportData(tight, Display()))[2]
    )
    assert reliability(loose, travel_for(loose.district, RULES)) == (0, 0, 0, 0)
