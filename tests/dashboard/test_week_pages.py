"""A page shows one kind of day at a time, and a student's whole week."""

import json

import pytest
from flask import Flask

from dashboard.figures.bells import bell_rows
from dashboard.figures.day_note import day_note, students_on_another_bus
from dashboard.figures.map_layers import school_layer
from dashboard.figures.timeline import timeline
from dashboard.figures.week_summary import day_rows, week_summary
from dashboard.panels.headline import show_figures
from dashboard.preferences import Preferences
from dashboard.state.days import closest_day, day_value, parse_day
from dashboard.state.pages import open_scenario_page
from dashboard.state.polling import NO_BOUND
from dashboard.state.session import shown_plan, shown_week
from dashboard.state.targets import target_of
from dashboard.storage import Workspace
from dashboard.tabs import PLAN_TABS, draw_tab
from dashboard.tabs.students import list_students
from dashboard.web.routes import routes
from solver.evaluation.assignments import journeys
from solver.evaluation.printed_times import with_printed_times
from solver.model.days import Day
from solver.model.findings import Finding, Subject
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.scenario import Scenario
from solver.model.sessions import stop_count
from solver.model.wording import clock
from tests.dashboard.tabs import QUICK, Tab
from tests.dashboard.week_town import week_town
from tests.districts import HOUR, district, minute_rules
from tests.weeks import random_week, two_homes, two_schools, with_bells_on


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    server = Flask(__name__)
    server.extensions["workspace"] = Workspace(tmp_path_factory.mktemp("workspace"))
    server.register_blueprint(routes)
    with server.app_context():
        yield server


@pytest.fixture(scope="module")
def tab(app):
    return Tab.of_new_district(app.extensions["workspace"], week_town()).solve()


def page_of(tab, day=None, period=None, stage=None):
    return open_scenario_page(tab.entry.district, tab.number, stage, period, day)


def view_of(*choices, **named_choices):
    return page_of(*choices, **named_choices)["view"]


def panel(app, view, **selection):
    """Return the side panel's lines for a selection."""
    query = {"view": json.dumps(view), "selection": json.dumps(selection), "tab": "timeline"}
    return app.test_client().get("/_selection", query_string=query).json["lines"]


def layer(app, view):
    answer = app.test_client().get("/_layer", query_string={"view": json.dumps(view)})
    return [feature["properties"] for feature in answer.json["features"]]


def texts(lines):
    return [line["cells"][0] for line in lines if line.get("cells")]


def plan_of(day, *buses):
    """Build a morning in which each bus is given as (number, students at stop 1, their keys)."""
    return Plan(
        tuple(
            Bus(
                "am",
                number,
                50,
                (Trip(number, "A", 9, 9, (Visit("1", count, 0, 0, riders=keys),)),),
            )
            for number, count, keys in buses
        ),
        day,
    )


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        (None, "MT"),
        ("W", "W"),
        ("F", "RF"),
        ("MTWRF", "MT"),
        ("TRF", "RF"),
        ("MTWRF:Exam: day 1", "MTWRF:Exam: day 1"),
        ("W:A day that is gone", "W"),
        ("nonsense", "MT"),
    ],
)
def test_the_closest_kind_of_day_is_shown(wanted, expected):
    days = [Day("MT"), Day("RF"), Day("W"), Day(special="Exam: day 1")]
    assert day_value(closest_day(days, parse_day(wanted))) == expected


def test_the_week_is_described_before_any_solve():
    town = week_town().district
    assert week_summary(town) == "5 kinds of day"
    assert day_rows(town)[:3] == [
        ("Monday and Tuesday", "6", "6", "Usual bells."),
        (
            "Wednesday",
            "5",
            "5",
            "Every school ends 2 h earlier. Alder School (Afternoon class) is not held.",
        ),
        ("Thursday and Friday", "6", "7", "Usual bells."),
    ]


def test_each_day_has_its_own_map_and_skips_the_stops_with_no_rider(app, tab):
    def stops(day, *, skipped):
        points = [point for point in layer(app, view_of(tab, day)) if "stop" in point]
        shown = (point["stop"] for point in points if point.get("skipped", False) == skipped)
        return {(stop.x, stop.y) for stop in map(tab.district.stops_by_key.get, shown)}

    first_home, second_home, afternoon_class_home = (4, 3), (-5, 2), (3, -5)
    assert stops("MT", skipped=True) == {second_home}
    assert stops("RF", skipped=True) == {first_home}
    assert stops("W", skipped=True) == {second_home, afternoon_class_home}
    assert stops("RF", skipped=False) == {second_home, (6, -2), (14, 0), (12, 4), (7, 5), (3, -5)}


def test_sessions_and_shuttles_are_no_schools(app, tab):
    markers = school_layer(tab.district, {}, [])["features"]
    names = ["Alder School", "Birch School"]
    assert [marker["properties"]["name"] for marker in markers] == names
    found = app.test_client().post("/_search", json={"view": view_of(tab), "query": "school"}).json
    assert [entry["name"] for entry in found if entry["kind"] == "School"] == names
    alder, birch = bell_rows(tab.scenario, Preferences())
    assert (alder["am"], birch["am"]) == ("8:00 AM", "9:00 AM")
    text = alder["school"].replace("\N{WORD JOINER}", "").replace("\N{NO-BREAK SPACE}", " ")
    assert text.splitlines() == [
        "Alder School",
        "Wed: 8:00 AM–1:00 PM",
        "Two-hour delay: 10:00 AM–3:00 PM",
        "Morning class: 8:00 AM–11:00 AM",
        "Afternoon class: 12:00 PM–3:00 PM",
        "Shuttle to Birch School: 1:00 PM",
    ]
    # Six homes, Ada's second one, and Ben's again for his ride home from Birch School.
    assert stop_count(tab.district) == 8
    filter_keys = {feature["school"] for feature in layer(app, view_of(tab, "RF", "pm"))}
    assert filter_keys == {tab.school("A"), tab.school("B")}


def test_a_bus_with_midday_trips_is_listed_in_clock_order(app, tab):
    assert [option["label"] for option in page_of(tab)["choices"]["period"]] == [
        "To school",
        "From school",
    ]
    plan = tab.scenario.plan.only(Day("RF"))
    for buses in plan.vehicles().values():
        trips = sorted((trip for bus in buses for trip in bus.trips), key=lambda trip: trip.start)
        lines = panel(app, view_of(tab, "RF", buses[0].period), trip=buses[0].trips[0].key)
        listed = [line["cells"][1] for line in lines if line["kind"] == "trip"]
        assert listed == [f"Trip {trip.id}" for trip in trips]
    bars = [trace for trace in timeline(shown_plan(view_of(tab, "RF"))).data if trace.type == "bar"]
    drawn = {
        key: start for bar in bars for (key, _), start in zip(bar.customdata, bar.base, strict=True)
    }
    assert drawn == {trip.key: trip.start for _, trip in plan.trips()}


def test_a_card_the_search_and_the_table_give_both_homes_with_their_days(app, tab):
    ada, view = tab.student("Ada Quill"), view_of(tab)
    [ride] = (
        journey.rides["am"]
        for journey in journeys(with_printed_times(tab.scenario).only(Day("RF")), {ada.key})
        if journey.rides
    )
    bus_and_time = f"bus {ride.bus.id} at {clock(ride.stop_time, twelve_hour=True)}"

    card = texts(panel(app, view, student=ada.key))
    start = card.index("Thursday and Friday")
    assert card[start + 1 : start + 4] == [
        "40 Larch Dr",
        "Stop is at home",
        f"To school: {bus_and_time}",
    ]
    assert card[card.index("Wednesday") + 1] == "12 Ash St"

    [found] = app.test_client().post("/_search", json={"view": view, "query": "ada"}).json
    assert f"Thu, Fri: 40 Larch Dr, {bus_and_time}" in found["detail"]

    [table] = list_students("ada", view)
    assert str(table).count("Ada Quill") == 1
    assert bus_and_time.capitalize().replace(" at", ",").replace("am", "AM") in str(table)


def test_a_card_gives_the_days_without_class_and_the_shuttle(app, tab):
    finn = texts(panel(app, view_of(tab), student=tab.student("Finn Webb").key))
    assert finn[finn.index("Wednesday") + 1] == "Does not ride"
    ben = texts(panel(app, view_of(tab), student=tab.student("Ben Reed").key))
    assert ben.index("Shuttle to Birch School") > ben.index("Thursday and Friday")


def test_a_rule_broken_on_another_day_leads_to_that_day(tab):
    bus, trip = next(tab.scenario.plan.only(Day("W")).during("pm").trips())
    subject = Subject("pm", bus.id, trip.id, day=Day("W"))
    target = target_of(Finding("seats", "", "broken", subject), tab.scenario)
    assert target == {"day": "W", "period": "pm", "trip": trip.key}
    about_the_day = Finding("fleet", "", "broken", Subject(day=Day("F")))
    assert target_of(about_the_day, tab.scenario) == {"day": "RF"}


def test_students_on_another_bus_are_counted_by_name_or_else_by_head():
    usual = plan_of(Day("MT"), ("1", 2, ("a", "b")), ("2", 1, ("c",)))
    other = plan_of(Day("W"), ("1", 1, ("a",)), ("2", 2, ("b", "new")))
    assert students_on_another_bus(usual, other) == 1
    usual = plan_of(Day("MT"), ("1", 10, ()), ("2", 5, ()))
    assert students_on_another_bus(usual, plan_of(Day("W"), ("1", 6, ()), ("2", 8, ()))) == 3


def test_the_headline_names_the_day_that_sets_the_fleet(app):
    # One bus serves both schools, except on Wednesday, when they end at the same time.
    first, second = two_schools().schools
    schools = [first, with_bells_on(second, Day("W"), pm_seconds=-HOUR)]
    town = district(schools, [("A", 5, 5, 20), ("B", 15, 5, 20)])
    tab = Tab.of_new_district(app.extensions["workspace"], Scenario(town, minute_rules(), QUICK))
    view = view_of(tab.solve(), "MTRF")
    figures = str(show_figures(view, NO_BOUND))
    assert "Strong(children='2', id='figure-buses'), Span('Buses all week, set by Wed')" in figures
    assert day_note(shown_week(view), Day("W")).startswith(
        "Compared with Mon, Tue, Thu, Fri: B ends 1 h earlier."
    )


def test_a_day_with_only_other_riders_has_the_same_bells(app):
    start = Scenario(two_homes(), minute_rules(), QUICK)
    tab = Tab.of_new_district(app.extensions["workspace"], start).solve()
    note = day_note(shown_week(view_of(tab)), Day("RF"))
    assert note.startswith("Compared with Mon–Wed: The bells are the same.")


@pytest.mark.parametrize("seed", range(4))
def test_every_day_of_a_random_week_is_drawn_with_its_own_trips(app, seed):
    start = Scenario(*random_week(seed), QUICK)
    tab = Tab.of_new_district(app.extensions["workspace"], start).solve()
    scenario = tab.scenario
    for day in scenario.district.days:
        for period in scenario.plan.only(day).periods:
            view = view_of(tab, day_value(day), period)
            trip_keys = {trip.key for _, trip in scenario.plan.only(day).during(period).trips()}
            assert {part["trip"] for part in layer(app, view) if "trip" in part} == trip_keys
            assert texts(panel(app, view, trip=min(trip_keys)))[0].startswith("Bus ")
        assert f"'{scenario.plan.fleet}', id='figure-buses'" in str(show_figures(view, NO_BOUND))
        assert all(draw_tab(name, view, view).children for name in (*PLAN_TABS, "students"))
