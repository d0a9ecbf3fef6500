"""A saving compares like with like, is split by cause, and is refused between unlike plans."""

from dataclasses import replace

import pytest

from solver.evaluation.display import Display
from solver.evaluation.measures import measure
from solver.io.tables import Source
from solver.io.visits import visits_csv
from solver.model.errors import StoppedError
from solver.model.rules import Rules
from solver.model.search import Search
from solver.reports.briefing import briefing
from solver.reports.comparison_sheets import comparison_sheets
from solver.reports.report_data import ReportData
from solver.runtime.progress import Progress
from solver.scenarios import saving_split
from solver.scenarios.comparison import figure_rows
from solver.scenarios.imports import import_plan
from solver.scenarios.saving import NoSaving, Part, saving_of
from solver.scenarios.saving_text import saving_headline, split_sentence
from solver.solve import solve
from tests.dashboard.village import STUDENTS, village
from tests.districts import district, minute_rules, random_case, school
from tests.solver.travel.streets.networks import Network, needs_valhalla

AM, PM = 8 * 3600, 15 * 3600
QUICK = Search(iterations=500, threads=1)
BUSES_ONLY = Display(cost_per_mile=0)


@pytest.fixture(autouse=True)
def _short_searches_from_scratch(monkeypatch):
    monkeypatch.setattr(saving_split, "SHORT_SEARCH", QUICK)
    monkeypatch.setattr(saving_split, "_remembered", {})


def two_schools(gap_minutes=25, **rules):
    """Solve an afternoon in which one bus is back from the first school's stop in 21 minutes."""
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 60 * gap_minutes)]
    town = district(schools, [("A", 10, 0, 5), ("B", 10, 0, 5)])
    return solve(town, minute_rules(**rules), QUICK)


def imported(table, like):
    return import_plan(Source("today.csv", table.encode()), like.district, like.rules)


def split(plan, baseline):
    return saving_of(plan, baseline, BUSES_ONLY, split=True)


@pytest.mark.parametrize(
    ("old", "cause"),
    [
        ({"spare_minutes": 10}, "Layover"),
        ({"gap_minutes": 10}, "Bell times"),
        ({"speed_mph": 30}, "Driving times"),
        ({"stop_seconds": 600}, "Boarding times"),
        ({"on_time_percent": 99}, "On-time target"),
    ],
)
def test_a_saving_from_one_change_is_put_down_to_that_change(old, cause):
    saving = split(two_schools(22), two_schools(**{"gap_minutes": 22} | old))
    assert saving.parts == (Part("Routes", 0, 0), Part(cause, 1, 70_000))
    assert saving_headline(saving).endswith(
        f"all from changed {'bell times' if cause == 'Bell times' else 'rules'}"
    )


def test_the_documents_keep_an_assumptions_part_after_timing_the_baseline_again():
    data = replace(ReportData(two_schools(), BUSES_ONLY, two_schools(speed_mph=30)), bus=None)
    assert data.baseline.rules.speed_mph == 60
    assert ["Driving times", "−1", "−$70,000"] in briefing(data)["split"]
    _, routes, driving, _ = next(comparison_sheets(data)).rows
    assert (routes[1], driving[1]) == (0, 1)


def test_a_stricter_rule_has_a_part_below_zero():
    saving = split(two_schools(spare_minutes=10), two_schools())
    assert saving.parts == (Part("Routes", 0, 0), Part("Layover", -1, -70_000))


def test_better_routes_and_a_changed_rule_each_get_their_part():
    stops = [("A", 10, 0, 5), ("A", 9, 0, 5), ("A", -10, 0, 5)]
    town = district([school("A", 0, end_time=PM)], stops)
    strict = solve(town, minute_rules(max_ride_minutes=15), QUICK)
    rows = "1,1,A,0,0\n2,2,A,1,0\n3,3,A,2,0\n"
    today = imported(f"bus,trip,school,stop,on_time_percent\n{rows}", strict)
    saving = split(solve(town, minute_rules(), QUICK), today)
    assert saving.parts == (Part("Routes", 1, 70_000), Part("Ride limit", 1, 70_000))
    assert saving_headline(saving).endswith("partly from changed rules")
    assert split(strict, today).parts == (Part("Routes", 1, 70_000),)


def test_a_split_that_is_not_worked_out_credits_nothing_to_the_routes():
    plan, baseline = two_schools(), two_schools(spare_minutes=10)
    with pytest.raises(StoppedError):
        saving_of(plan, baseline, split=True, progress=Progress(should_stop=lambda: True))
    saving = saving_of(plan, baseline)
    assert (saving.buses, saving.changes, saving.parts) == (1, ("Layover",), None)
    assert saving_headline(saving).endswith("with more than the routes changed")
    assert "has not been worked out" in split_sentence(saving)

    statuses = []
    parts = saving_of(plan, baseline, split=True, progress=Progress(statuses.append)).parts
    assert {status.activity for status in statuses} == {"splitting"}
    assert statuses[-1].fraction == 1
    assert saving_of(plan, baseline).parts == parts


def test_other_prices_and_speeds_alone_save_nothing():
    plan, baseline = two_schools(90), two_schools(90, bus_cost=100_000, speed_mph=30)
    saving = saving_of(plan, baseline)
    assert (saving.buses, saving.dollars) == (0, 0)
    assert measure(saving.baseline.rules, saving.baseline.plan) == measure(plan.rules, plan.plan)


def test_a_bus_saved_by_breaking_a_rule_is_not_put_down_to_the_routes():
    baseline = two_schools(10)
    late = imported("bus,trip,school,stop\n1,1,A,0\n1,2,B,1\n", baseline)
    assert split(late, baseline).parts == (Part("Routes", 0, 0), Part("Broken rules", 1, 70_000))
    assert saving_headline(split(late, baseline)).endswith("per year, all from breaking rules")
    table = briefing(ReportData(baseline, Display(), late))["figures"]
    assert ["Broken rules", "1", "0", "−1"] in table


def test_imported_routes_that_keep_a_layover_are_not_beaten_by_dropping_it():
    schools = [school(name, 0, end_time=PM + 60 * gap) for name, gap in [("A", 0), ("B", 25)]]
    schools.append(school("C", 0, end_time=PM + 60 * 57))
    town = district(schools, [(name, 10, 0, 5) for name in "ABC"])
    plan = solve(town, minute_rules(), QUICK)
    rows = "1,1,A,0,10,0\n2,2,B,1,10,0\n2,3,C,2,10,0\n"
    today = imported(f"bus,trip,school,stop,spare_minutes,on_time_percent\n{rows}", plan)
    assert today.kept_rules.spare_minutes == 10
    contents = briefing(ReportData(plan, BUSES_ONLY, today))
    assert contents["headline"].endswith("$70,000 per year, all from changed rules")
    assert ["Layover", "−1", "−$70,000"] in contents["split"]


@needs_valhalla
def test_an_import_finds_the_traffic_and_curb_side_rules_of_its_table(tmp_path):
    network = Network()
    network.square()
    town = network.district(tmp_path, (500, 0), (1500, 0))
    made = solve(town, Rules(traffic_factor=1.3, curb_side=True), Search(until="matching"))
    today = import_plan(Source("visits.csv", visits_csv(made)), town)
    assert today.kept_rules.curb_side
    for period in made.plan.periods:
        assert today.kept_rules.traffic_factor_for(period) == pytest.approx(1.3, abs=0.02)


def test_a_plans_own_routes_save_nothing_in_any_part():
    plan = two_schools()
    saving = split(plan, imported(visits_csv(plan).decode(), plan))
    assert {(part.buses, part.dollars) for part in saving.parts} == {(0, 0)}


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("am,1,1,A,0\nam,2,2,A,1", "covers the morning, but this plan covers the morning and"),
        ("am,1,1,A,0\npm,1,2,A,0", "carries 4 students in the morning, but this plan carries 10"),
        ("am,1,1,A,0\nam,1,1,A,1\npm,1,2,A,1", "carries 6 students in the afternoon"),
    ],
)
def test_no_saving_is_stated_between_different_students_or_periods(rows, reason):
    town = district([school("A", 0, start_time=AM, end_time=PM)], [("A", 5, 0, 4), ("A", 6, 0, 6)])
    plan = solve(town, minute_rules(), QUICK)
    today = imported(f"period,bus,trip,school,stop\n{rows}\n", plan)
    refused = saving_of(plan, today)
    assert isinstance(refused, NoSaving)
    assert reason in refused.reason
    assert not any(
        change for _, cells in figure_rows([today, plan], Display()) for _, change in cells
    )
    contents = briefing(replace(ReportData(plan, Display(), today), show_stops=True))
    assert contents["headline"] == "1 bus carries 10 students for 1 school"
    assert contents["caveat"] == f"No saving is stated. {refused.reason}"
    [sheet] = comparison_sheets(ReportData(plan, Display(), today))
    assert sheet.rows[1] == [refused.reason]


@pytest.mark.parametrize("seed", range(8))
def test_the_parts_add_up_and_a_looser_rule_never_adds_cost(seed):
    town, rules, _ = random_case(
        seed, most_schools=3, most_stops=10, real_fleet=seed > 3, aides=True
    )
    strict = rules.replace(spare_minutes=rules.spare_minutes + 15, on_time_percent=99)
    plan, baseline = solve(town, rules, QUICK), solve(town, strict, Search(until="matching"))
    saving = saving_of(plan, baseline, split=True)
    routes, *others = saving.parts
    assert sum(part.buses for part in saving.parts) == baseline.plan.fleet - plan.plan.fleet
    old, new = (Display().yearly(measure(rules, one.plan)) for one in (baseline, plan))
    assert sum(part.dollars for part in saving.parts) == round(old, -2) - round(new, -2)
    assert routes.cause == "Routes"
    assert next(part for part in others if part.cause == "Layover").dollars >= 0


def test_students_in_a_walk_zone_are_a_rules_doing_but_another_roster_is_refused():
    town = village()
    baseline, plan = (solve(town, Rules(walk_zone_miles=miles), QUICK) for miles in (0, 0.5))
    assert plan.district.students < baseline.district.students
    assert [part.cause for part in split(plan, baseline).parts] == ["Routes", "Walks"]
    fewer = solve(village(STUDENTS[1:]), search=QUICK)
    assert isinstance(saving_of(fewer, baseline), NoSaving)
