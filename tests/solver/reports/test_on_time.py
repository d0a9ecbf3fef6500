"""What the documents say about being on time, and when they tell a driver to leave.

One unit of distance is a minute's drive. A stop takes 10 seconds plus 1 per student, and a school
takes 20 seconds plus 2 per student.
"""

import io
import math
import re

import openpyxl
import pytest
from scipy import stats

from solver import Rules, Search, solve
from solver.evaluation.display import Display
from solver.evaluation.empty_drives import empty_drives
from solver.io.exports.workbook import workbook
from solver.io.tables.table import Source
from solver.reports.assumptions import assumptions_by_topic
from solver.reports.board import board_report, slides
from solver.reports.drivers_sheets import drivers_sheets
from solver.reports.reliability import reliability_sentences
from solver.reports.report_data import ReportData
from solver.scenarios.comparison import figure_rows, is_gain
from solver.scenarios.imports import import_plan
from tests.districts import AM, PM, district, minute_rules, school
from tests.solver.reports.reading import pdf_pages
from tests.solver.travel.streets.networks import Network, needs_valhalla

VARIANCE = math.log(1 + 0.08**2) + math.log(1 + 0.2**2)
DRIVE_FACTOR = stats.lognorm(math.sqrt(VARIANCE), scale=math.exp(-VARIANCE / 2))
"""The distribution of one drive's time, as a multiple of its expected time."""


def one_bus(schools, stop_minutes, yard=None, **rules):
    """Import a plan in which one bus serves each school in turn, and one stop for each."""
    stops = [(one.id, x, 0, 5) for one, x in zip(schools, stop_minutes, strict=True)]
    rows = [f"1,{number + 1},{one.id},{number}" for number, one in enumerate(schools)]
    table = Source("today.csv", "\n".join(["bus,trip,school,stop", *rows]).encode())
    return import_plan(table, district(schools, stops, yard), minute_rules(**rules))


def afternoon(gap_minutes, **rules):
    """Return a plan whose bus is expected at B 40.75 minutes after A's bell."""
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 60 * gap_minutes)]
    return one_bus(schools, [20, 5], **rules)


def morning(gap_minutes, **rules):
    """Return a plan whose bus drives 10 minutes empty to each of its two trips."""
    schools = [school("A", 0, start_time=AM), school("B", 0, start_time=AM + 60 * gap_minutes)]
    return one_bus(schools, [10, 10], yard=(0, 0), **rules)


def sheet_text(scenario):
    return " ".join(pdf_pages(drivers_sheets(ReportData(scenario, Display()))))


def test_a_far_stop_has_the_same_share_on_every_paper_and_its_trip_is_named():
    # The drive is 44 minutes, and the window and the grace leave 12 more.
    far = one_bus([school("A", 0, start_time=AM)], [44], on_time_percent=95)
    [(share, _)] = dict(figure_rows([far], Display()))["Trips on time"]
    percent = float(share.removesuffix("%"))
    assert percent == pytest.approx(100 * DRIVE_FACTOR.cdf(56 / 44), abs=0.6)

    data = ReportData(far, Display())
    assert f"Trips on time {share} 1 trip below 95%" in pdf_pages(board_report(data))[0]
    first_slide = slides(data).decode().split("</section>")[0].split("<section")[-1]
    assert f"Trips on time {share} 1 trip below 95%" in re.sub(r"(<[^>]*>|\s)+", " ", first_slide)
    book = openpyxl.load_workbook(io.BytesIO(workbook(far, Display())))
    summary = {label: whole_plan for label, whole_plan, _ in book["Summary"].values}
    assert (summary["Trips on time, %"], summary["Trips that miss the target"]) == (percent, 1)
    assert reliability_sentences(data)[1].startswith(
        f"Below the target is bus 1's morning trip to A ({share}). 1 trip serves a stop so far"
    )


def test_a_tight_connection_is_named_but_not_excused():
    text = " ".join(reliability_sentences(ReportData(afternoon(41, on_time_percent=95), Display())))
    assert "1 trip misses the target of 95%. Below the target is bus 1's afternoon trip" in text
    assert "so far from school" not in text


def test_without_a_target_a_trip_that_is_always_late_is_shown_but_misses_nothing():
    first_page = pdf_pages(board_report(ReportData(afternoon(5), Display())))[0]
    assert "Trips on time 50% Worst trip 0%" in first_page
    assert "This plan has no on-time target." in first_page


def test_a_comparison_holds_each_plan_to_its_own_target_and_calls_a_higher_share_better():
    old, new = afternoon(5, on_time_percent=90), afternoon(120)
    rows = dict(figure_rows([old, new], Display()))
    assert rows["Trips on time"] == [("50%", ""), ("99.9%", "+49.9 pt")]
    assert rows["Trips that miss the on-time target"] == [("1 below 90%", ""), ("No target", "")]
    assert is_gain("Trips on time", "+49.9 pt")
    paragraphs = reliability_sentences(ReportData(new, Display(), old))
    assert paragraphs[1].startswith("In the baseline, 50% of trips are on time")


def test_the_board_is_told_the_loading_time_and_that_only_the_default_is_assumed():
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 7200, loading_minutes=12)]
    for minutes in 7, 5:
        data = ReportData(one_bus(schools, [1, 1], loading_minutes=minutes), Display())
        text = assumptions_by_topic(data)["Schedule"]
        assert f"no sooner than {minutes} minutes after the bell" in text
        assert "1 school has its own loading time, of 12 minutes." in text
        assert ("is an assumption" in text) == (minutes == 7)


@needs_valhalla
def test_the_board_is_told_which_plans_count_delays_on_the_road(tmp_path):
    network = Network()
    network.square()
    town = network.district(tmp_path, (500, 0), (1500, 0))
    new, old = (
        solve(town, Rules(road_delays=counts), Search(until="matching")) for counts in (True, False)
    )
    for plan, baseline in (new, old), (old, new):
        data = ReportData(plan, Display(), baseline)
        assert ("stop signs" in assumptions_by_topic(data)["Driving"]) == (plan is new)
        assert "timed again" in assumptions_by_topic(data)["Baseline"]
        assert data.baseline.rules.road_delays == plan.rules.road_delays


@pytest.mark.parametrize(("target", "factor"), [(0, 1), (95, DRIVE_FACTOR.ppf(0.995))])
def test_a_morning_bus_leaves_in_time_for_all_but_the_slowest_drives(target, factor):
    scenario = morning(60, on_time_percent=target)
    [bus] = scenario.plan.buses
    first_stops = AM - 900 - 615, AM + 2700 - 615
    assert [drive.leaves for drive in empty_drives(scenario.rules, bus)] == pytest.approx(
        [first_stop - 600 * factor for first_stop in first_stops], abs=0.01, rel=0
    )


def test_a_morning_sheet_gives_the_early_departures_and_forbids_leaving_a_stop_early():
    # The first stops are at 7:34:45 and 8:34:45, and a slow drive to each takes 16:57.
    text = sheet_text(morning(60, on_time_percent=95))
    assert "Leave the yard at 7:17 AM." in text
    assert "Wait 32 min at the school, then leave at 8:17 AM." in text
    assert "Never leave a stop before its printed time." in text


def test_a_bus_never_leaves_before_its_previous_trip_ends():
    scenario = morning(22, on_time_percent=95)
    [bus] = scenario.plan.buses
    assert empty_drives(scenario.rules, bus)[1].leaves == pytest.approx(AM - 900 + 30)
    assert "Leave as soon as the bus is empty." in sheet_text(scenario)


def test_an_afternoon_sheet_says_when_to_be_at_each_school_and_when_to_leave():
    # The bus is back 7 + 40.25 minutes after the first bell.
    text = sheet_text(afternoon(60, loading_minutes=7))
    assert "Be here by 3:00 PM. Leave at 3:07 PM" in text
    assert (
        "Wait 13 min at the school when you get there. 4:00 PM B "
        "Be here by 4:00 PM. Leave at 4:07 PM" in text
    )
