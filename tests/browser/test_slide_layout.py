"""No slide overflows, cuts text short, sets it too small, or prints one label over another."""

from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

from dashboard.state.samples import SAMPLES, find_or_add_sample
from dashboard.storage import Workspace
from solver import Rules, solve
from solver.evaluation.display import Display
from solver.evaluation.on_time_cost import curve_fingerprint, on_time_point
from solver.evaluation.trade_off import trade_off_point
from solver.evaluation.ways import plan_figures
from solver.generate.uniform import uniform_district
from solver.model.plan import Plan
from solver.model.scenario import BellPoint, OnTimeCurve, Stage
from solver.model.ways import Burden, Change, Way, WaysToSave
from solver.reports.assumptions import assumptions_by_topic
from solver.reports.board import slides
from solver.reports.report_data import ReportData
from tests.dashboard.tabs import QUICK
from tests.solver.reports.reading import town_plan

FIND_PROBLEMS = Path(__file__).with_name("slide_layout.js").read_text("utf-8")
LONG_NAME = "The Dr. Martin Luther King, Jr. MEMORIAL Magnet Academy of Science and the Arts"


@pytest.fixture(scope="module")
def page(browser):
    context = browser.new_context(viewport={"width": 1024, "height": 768}, offline=True)
    tab, errors = context.new_page(), []
    tab.on("pageerror", errors.append)
    yield tab
    context.close()
    assert errors == []


@pytest.fixture(autouse=True)
def quick_split(monkeypatch):
    """Splitting a saving takes a solve for each rule. A rough one fills the slides as well."""
    monkeypatch.setattr("solver.scenarios.saving_split.SHORT_SEARCH", QUICK)


def open_slides(page, html):
    page.goto("about:blank")
    page.set_content(html)
    expect(page.locator("main")).to_be_visible()


def layout_problems(page):
    """Step through the open slides as a presenter would, and list what is wrong with any."""
    problems = []
    page.keyboard.press("Home")
    for _ in range(page.locator("section").count()):
        problems += page.evaluate(FIND_PROBLEMS)
        page.keyboard.press("ArrowRight")
    return problems


def with_trade_off(plan, count):
    """Give a plan this many choices of fleet size, of which all but the last are nearly alike."""
    point = trade_off_point(plan)
    points = [replace(point, buses=point.buses + more) for more in range(count - 1)]
    largest = replace(point, buses=point.buses + 40, miles=9 * point.miles, average_ride_minutes=9)
    return replace(plan, trade_off=(*points, largest))


def with_on_time_curve(plan):
    point = on_time_point(plan)
    points = tuple(replace(point, target_percent=target) for target in (0, 80, 90, 95, 98, 99))
    return replace(plan, on_time_curve=OnTimeCurve(points, curve_fingerprint(plan, plan.rules)))


def with_ways_to_save(plan):
    """Give a plan six ways to save, each with a larger saving and burden than the last."""
    start = plan_figures(plan)
    kinds = "longer_rides", "earlier_pickups", "later_drop_offs", "new_bell", "longer_walks"
    ways = []
    for step in range(6):
        changes = {kind: Change(100 * step, 0.2 * step, 9) for kind in kinds[: 2 * step]}
        figures = replace(start, miles=start.miles - 20 * (step + 1), fingerprint=str(step))
        title = f"Allow rides {step + 5} minutes longer, and change bell times at 3 schools"
        ways.append(Way((f"ride-{step}",), title, figures, Burden(200 * step, **changes)))
    return replace(plan, ways_to_save=WaysToSave(start, tuple(ways), 200_000, is_complete=True))


def with_bell_curve(plan):
    """Say that every school's bell was moved, and that each one saved a bus."""
    shifts = dict.fromkeys((school.id for school in plan.district.schools), 10)
    buses_before = plan.plan.fleet + len(shifts)
    steps = tuple(BellPoint(moved, buses_before - moved) for moved in range(len(shifts) + 1))
    return replace(plan, bell_shifts=shifts, bell_steps=steps)


def with_later_dismissals(district):
    schools = [replace(school, end_time=school.end_time + 600) for school in district.schools]
    return replace(district, schools=tuple(schools))


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_slide_of_a_sample_fits_with_and_without_a_baseline(page, tmp_path, sample):
    store = Workspace(tmp_path)
    [scenario_id] = store.scenarios.entries(find_or_add_sample(store, sample))
    district = store.scenarios.load(scenario_id).district
    plan = with_on_time_curve(with_trade_off(solve(district, Rules(), QUICK), 5))
    plan = with_ways_to_save(plan)
    baseline = solve(plan.district, Rules(on_time_percent=0), QUICK, start=plan.plan)

    for compared_with in None, baseline:
        data = ReportData(plan, Display(), compared_with)
        open_slides(page, slides(data).decode())
        assert layout_problems(page) == []
        shown = "".join(page.locator(".assumptions dd").all_text_contents())
        assert shown == "".join(assumptions_by_topic(data).values())
    on_the_map = page.locator("section > .map text:not([stroke])").all_text_contents()
    assert all(school.name in " ".join(on_the_map) for school in district.real_schools)


@pytest.fixture(scope="module")
def many_schools():
    """A plan for 30 schools, in which everything has a long name."""
    district = uniform_district(30, 150, 1)
    names = [f"{LONG_NAME} {number}" for number in range(10, 40)]
    schools = [replace(old, name=name) for old, name in zip(district.schools, names, strict=True)]
    district = replace(district, name=LONG_NAME, schools=tuple(schools))
    return replace(solve(district, Rules(), QUICK), name=LONG_NAME)


def test_many_schools_with_long_names_are_all_listed_in_full(page, many_schools):
    plan, district = with_trade_off(many_schools, 25), many_schools.district
    names = [school.name for school in district.schools]
    old_rules = Rules(on_time_percent=0, max_ride_minutes=40, capacity=50)
    baseline = replace(solve(with_later_dismissals(district), old_rules, QUICK), name=LONG_NAME)

    open_slides(page, slides(ReportData(with_ways_to_save(plan), Display(), baseline)).decode())

    assert layout_problems(page) == []
    assert page.locator(".ways").count() == 1
    assert page.locator(".ways tr:has(td)").count() == 6
    appendix = page.locator("section", has_text="Appendix: rides at every school")
    assert appendix.locator(".name").all_text_contents() == names
    assert appendix.locator("tr:has(th)").count() == appendix.count() > 1
    assert sorted(page.locator(".bells .name").all_text_contents()) == names


def test_a_long_bell_curve_and_a_refused_baseline_fit(page, many_schools):
    one_bus_short = Plan(many_schools.plan.buses[1:])
    baseline = replace(many_schools, stages=(Stage("edited", one_bus_short, 0),))

    open_slides(
        page, slides(ReportData(with_bell_curve(many_schools), Display(), baseline)).decode()
    )

    assert layout_problems(page) == []
    opening = " ".join(page.locator(".opening").all_text_contents())
    assert "No saving is stated. The baseline carries" in opening
    moved = page.locator(".bell-curve td:first-child").all_text_contents()
    assert moved == [str(count) for count in range(31)]
    curves = page.locator(".bell-curve")
    assert curves.locator("tr:has(th)").count() == curves.count() > 1


def test_a_first_slide_that_grows_continues_and_keeps_the_presenters_place(page):
    open_slides(page, slides(ReportData(town_plan(), Display())).decode())
    page.keyboard.press("ArrowRight")
    title = page.locator("section:visible h2").text_content()
    sentences = "".join(f"This is sentence {number} of many. " for number in range(150))

    page.evaluate("(detail) => dispatchEvent(new CustomEvent('bound', { detail }))", sentences)

    assert page.locator(".opening").count() > 1
    assert "".join(page.locator("#fewest").all_text_contents()) == sentences
    expect(page.locator("section:visible h2")).to_have_text(title)
    assert page.locator(".tiles").count() == 1
    assert layout_problems(page) == []
