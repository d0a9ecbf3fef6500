"""Drivers' names and notes, the short sheets, and the schools' dismissal lists."""

import re
from dataclasses import replace
from datetime import date

import pytest

from solver import Search, solve
from solver.evaluation.assignments import journeys
from solver.evaluation.count_date import CountDate
from solver.evaluation.display import Display
from solver.model.errors import InputError
from solver.model.office import Office
from solver.reports.dismissal_lists import dismissal_contents
from solver.reports.documents import BOARD_DOCUMENTS, DOCUMENTS, STATE_DOCUMENTS
from solver.reports.driver_short_sheets import _without_turns
from solver.reports.report_data import ReportData
from tests import weeks
from tests.dashboard.test_private_notes import text_of
from tests.districts import AM, PM, district, minute_rules, school
from tests.solver.reports.reading import pdf_pages, town_plan
from tests.solver.students.rosters import student_at

CLOCK = Display(clock="24-hour")


def papers(town, **rules):
    return ReportData(solve(town, minute_rules(**rules), Search(iterations=200, threads=1)), CLOCK)


def test_names_and_notes_reach_only_their_own_drivers_sheets():
    scenario = town_plan()
    bus, trip = next(scenario.plan.trips())
    stop = scenario.district.stop(*trip.stop_of(trip.visits[0]))
    texts = {
        ("driver", bus.id): "Pat #Ruiz$",
        ("aide", bus.id): "Lee <Wu>",
        ("note", (stop.x, stop.y)): "Loose *dog*",
    }
    named = replace(scenario.district, sheet_details=scenario.district.sheet_details.updated(texts))
    data = ReportData(
        replace(scenario, district=named),
        CLOCK,
        office=Office(phone="555-0199"),
        count_date=CountDate(date(2026, 10, 5)),
    )
    for key in "drivers", "drivers-short":
        pages = pdf_pages(DOCUMENTS[key].make(data))
        assert "Driver Pat #Ruiz$ Aide Lee <Wu> Dispatch 555-0199" in pages[0]
        assert "Note: Loose *dog*" in pages[0]
        assert sum("Ruiz" in page for page in pages) == len(scenario.plan.vehicles()[bus.id])
    for key in *BOARD_DOCUMENTS, *STATE_DOCUMENTS:
        assert not re.search(r"Ruiz|Lee .{1,4}Wu|Loose", text_of(DOCUMENTS[key].make(data))), key


@pytest.mark.parametrize("stop_count", [5, 45, 110])
def test_a_short_sheet_has_a_whole_period_on_one_page(stop_count):
    stops = [("A", 1 + number / 10, 0, 1) for number in range(stop_count)]
    data = papers(district([school("A", 0, start_time=AM, end_time=PM)], stops), capacity=200)
    pages = pdf_pages(DOCUMENTS["drivers-short"].make(data))
    assert len(pages) == len(data.scenario.plan.buses) == 2
    for page, bus in zip(pages, data.scenario.plan.buses, strict=True):
        for number, visit in enumerate(bus.trips[0].visits, start=1):
            assert f"{number} {CLOCK.time(visit.arrive)} " in page


def test_a_short_sheet_keeps_railroad_crossings_and_no_other_direction():
    crossing = "Stop at the railroad crossing on Ash St."
    row = {"directions": [("Turn left onto Ash St.", "1 mi"), (crossing, "")], "days": ""}
    assert _without_turns(row) == {"note": crossing, "days": ""}
    assert _without_turns(row | {"directions": row["directions"][:1]}) is None


@pytest.mark.parametrize("seed", range(6))
def test_dismissal_lists_have_each_ride_home_of_each_day(seed):
    town, rules = weeks.random_week(seed, roster=True)
    data = ReportData(solve(town, rules, Search(iterations=200, threads=1)), CLOCK)
    if "pm" not in data.periods:
        with pytest.raises(InputError, match="no trips home"):
            dismissal_contents(data)
        return
    lists = {sheet["name"]: sheet["lists"] for sheet in dismissal_contents(data)}
    for day in (each.scenario for each in data.days if not each.district.day.special):
        expected = {}
        for journey in journeys(day):
            if ride := journey.rides.get("pm"):
                name = day.district.real_school(journey.school).name
                expected.setdefault(name, []).append((journey.student.title, ride.bus.id))
        for name, rides in expected.items():
            [part] = [each for each in lists[name] if covers(each["days"], day.district.day)]
            by_bus = [(row[0], bus["title"][4:]) for bus in part["buses"] for row in bus["rows"]]
            by_name = [(row[0], row[2]) for row in part["names"] if row[3] != "Not today"]
            assert sorted(by_bus) == sorted(by_name) == sorted(rides)


def covers(title, day):
    """Tell whether a title such as "Monday to Wednesday" includes a kind of day."""
    names = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
    if "delay" in title:
        return False
    named = set(re.findall(r"\w+day", title)) or set(names)
    for first, last in re.findall(r"(\w+day) to (\w+day)", title):
        named |= set(names[names.index(first) : names.index(last)])
    return names["MTWRF".index(day.weekdays[0])] in named


def test_a_dismissal_list_tells_namesakes_apart_and_shows_who_has_no_bus():
    ada = student_at(0, (4, 0), name="Ada Quill", must_be_met=True, medical_alert="Nuts")
    twin = student_at(1, (6, 0), name="Ada Quill")
    twin = replace(twin, needs=tuple(replace(need, days="MTRF") for need in twin.needs))
    lost = student_at(2, None, name="Zed Abbot")
    town = weeks.with_early_wednesday(district([school("A", 0, start_time=AM, end_time=PM)], []))
    data = papers(weeks.with_students(town, [ada, twin, lost], left_out=(lost.key,)))
    by_bus, by_name, _, wednesday = pdf_pages(DOCUMENTS["dismissal"].make(data))
    assert re.search(r"NO BUS .*Zed Abbot .*Bus 1 .*Quill \(ID 0\).* Must be met", by_bus)
    assert re.search(r"Zed Abbot NO BUS Ada Quill \(ID 0\) 1 15:\d\d Ada Quill \(ID 1\) 1", by_name)
    assert re.search(r"by name · Wednesday .*\(ID 0\) 1 13:\d\d .*\(ID 1\) – Not today", wednesday)
    assert "Nuts" not in by_bus
