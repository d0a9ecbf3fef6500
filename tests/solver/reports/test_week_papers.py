"""Each paper of a week whose days differ can be followed with no other paper."""

import json
from dataclasses import replace
from functools import cache

import pytest

from dashboard.preferences import Preferences
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.shown_week import ShownWeek
from solver import Rules, Search, solve
from solver.commands.ride_changes import ride_changes
from solver.evaluation.display import Display
from solver.evaluation.weekdays import with_each_day
from solver.io.plan_folder import write_plan
from solver.model.days import EVERY_DAY, Day
from solver.model.district import District, School
from solver.model.errors import InputError
from solver.model.school import DayBells, Times
from solver.model.sessions import in_session, make_session
from solver.model.student import Place, RideNeed
from solver.reports.bell_changes import bell_changes
from solver.reports.briefing import briefing
from solver.reports.documents import BOARD_DOCUMENTS, DOCUMENTS
from solver.reports.report_data import ReportData
from solver.reports.school_sheets import school_sheet_contents
from solver.travel import travel_for
from tests import weeks
from tests.districts import (
    AM,
    HOUR,
    PM,
    district,
    minute_rules,
    run_command,
    school,
)
from tests.solver.reports.reading import pdf_pages
from tests.solver.reports.week_reading import (
    families,
    rides_on_call_list,
    rides_on_notices,
    rides_on_sheets,
    sheets,
)
from tests.solver.students.rosters import grid, on_streets, student, student_at
from tests.solver.travel.streets.networks import needs_valhalla, point

QUICK = Search(iterations=200, threads=1)
CLOCK = Display(clock="24-hour")


def papers(town, rules=None, **options):
    return ReportData(solve(town, rules or minute_rules(), QUICK), CLOCK, **options)


def one_school(*students, entries=()):
    town = district([school("A", 0, start_time=AM, end_time=PM)], [])
    return weeks.with_students(town, students, *entries)


def ada(**details):
    details = {"name": "Ada Quill", "family": "Quill", "address": "12 Birch St", **details}
    return student_at(0, (4, 0), **details)


def week_of(data, name):
    """Return each household's lines for a child: the days, then each cell's time or note."""
    return [
        [
            (
                line["days"],
                *(entry["time"] or entry["note"] for cell in line["cells"] for entry in cell),
                *filter(None, [line["note"]]),
            )
            for line in child["week"]["lines"]
        ]
        for family in families(data)
        for child in family["children"]
        if child["name"] == name
    ]


@cache
def two_households():
    """Ada is at her second home from Wednesday on, and goes to a daycare on Mondays."""
    child = ada(guardian="Dana Quill; Rex Marsh", phone="555-0101; 555-0102", medical_alert="Nuts")
    child = weeks.with_second_home(child, (6, 0), "WRF", "88 Cedar St")
    child = weeks.with_daycare(child, (2, 0), "M", "7 Daycare Ln")
    return papers(one_school(child, student_at(1, (8, 0), name="Bo Lund")))


def test_neither_household_learns_anything_of_the_other():
    data = two_households()
    first, second, _ = map(json.dumps, families(data))
    ids = {stop.x: stop.id for stop in data.district.stops}
    assert all(word in first for word in ("12 Birch St", "7 Daycare Ln", f"stop {ids[4]}."))
    assert all(word in second for word in ("88 Cedar St", f"stop {ids[6]}."))
    assert not any(word in first for word in ("Cedar", f"stop {ids[6]}.", "Rex", "555-0102"))
    assert not any(word in second for word in ("Birch", "Daycare", "Dana", "555-0101"))
    at_first, at_second = week_of(data, "Ada Quill")
    assert [line[0] for line in at_first] == ["Monday", "Tuesday", "Wednesday to Friday"]
    assert at_first[-1] == ("Wednesday to Friday", "Does not use this stop.")
    assert at_second[-1] == ("Monday and Tuesday", "Does not use this stop.")


def with_trips_moved(scenario, day, period, seconds):
    """Return the scenario with one day's stops in one direction this much later."""

    def moved(plan):
        for bus in plan.buses:
            shift = seconds if (plan.day, bus.period) == (day, period) else 0
            trips = []
            for trip in bus.trips:
                visits = (
                    replace(visit, arrive=visit.arrive + shift, depart=visit.depart + shift)
                    for visit in trip.visits
                )
                trips.append(replace(trip, visits=tuple(visits)))
            yield replace(bus, trips=tuple(trips))

    stage = replace(scenario.stages[-1], plan=with_each_day(scenario.plan, moved))
    return replace(scenario, stages=(stage,))


def reprinted(new, old):
    return [family["address"] for family in families(ReportData(new, CLOCK, notices_since=old))]


def test_only_the_household_whose_ride_changed_gets_a_new_notice():
    old = papers(one_school(weeks.with_second_home(ada(), (6, 0), "RF", "88 Cedar St"))).scenario
    assert reprinted(with_trips_moved(old, Day("RF"), "pm", 600), old) == ["88 Cedar St"]
    assert reprinted(with_trips_moved(old, Day("MTW"), "pm", 600), old) == ["12 Birch St"]
    assert reprinted(old, papers(one_school(ada())).scenario) == ["12 Birch St", "88 Cedar St"]
    must_be_met = weeks.with_second_home(ada(must_be_met=True), (6, 0), "RF", "88 Cedar St")
    assert len(reprinted(papers(one_school(must_be_met)).scenario, old)) == 2
    with pytest.raises(InputError, match="no notices"):
        reprinted(old, old)


def test_the_command_line_reprints_only_for_the_home_that_moved(tmp_path):
    for name, home, address in ("old", (6, 0), "88 Cedar St"), ("new", (9, 0), "5 Dock St"):
        child = weeks.with_second_home(ada(), home, "RF", address)
        write_plan(papers(one_school(child)).scenario, tmp_path / name)
    out, flags = tmp_path / "notices.pdf", ("--for", "families", "--baseline", tmp_path / "old")
    run_command("report", tmp_path / "new", *flags, "--out", out)
    [page] = pdf_pages(out.read_bytes())
    assert "5 Dock St" in page


def test_a_new_printed_time_needs_a_notice_though_the_childs_true_time_is_the_same():
    """Kit uses Ada's stop on Mondays only, and is told the earliest time of the week."""
    kit = student_at(1, (4, 0), name="Kit Lund", address="14 Birch St")
    kit = replace(kit, needs=tuple(replace(need, days="M") for need in kit.needs))
    old = papers(one_school(ada(), kit)).scenario
    new = with_trips_moved(old, Day("TWRF"), "am", -240)
    assert new.plan.only(Day("M")) == old.plan.only(Day("M"))
    assert reprinted(new, old) == ["12 Birch St", "14 Birch St"]
    changes = ride_changes(old, new, travel_for)
    assert {change.name for change in changes if change.needs_notice} == {"Ada Quill", "Kit Lund"}


def test_a_whole_day_sheet_and_the_screen_number_the_stops_through_the_day():
    data = papers(weeks.half_days())
    [sheet] = sheets(data)
    by_trip = [
        [int(row["number"]) for row in trip["rows"] if row.get("number")] for trip in sheet["trips"]
    ]
    numbers = [number for trip in by_trip for number in trip]
    assert numbers == list(range(1, 13))
    shown = ShownPlan(ShownWeek(data.scenario), EVERY_DAY, "am", Preferences())
    trips = sorted(shown.scenario.plan.trips(), key=lambda pair: pair[1].start)
    assert [shown.first_stop_number(*pair) for pair in trips] == [trip[0] for trip in by_trip]


def test_a_half_sister_shares_only_the_notice_of_her_own_home():
    sister = student_at(1, (6, 0), name="Kit Quill", family="Quill", address="88 Cedar Street")
    data = papers(one_school(weeks.with_second_home(ada(), (6, 0), "RF", "88 Cedar St"), sister))
    names = [[child["name"] for child in family["children"]] for family in families(data)]
    assert names == [["Ada Quill"], ["Ada Quill", "Kit Quill"]]


def test_a_child_who_goes_home_to_the_other_parent_every_day_has_two_notices():
    child = ada()
    needs = child.needs[0], RideNeed("pm", Place("88 Cedar St", point=(6, 0)))
    [first], [second] = week_of(papers(one_school(replace(child, needs=needs))), "Ada Quill")
    assert (first[2], second[1]) == ("Does not use this stop.",) * 2
    assert second[2] == "Drop-off 15:06"


def test_a_daycare_childs_notice_says_where_they_go_on_which_days():
    data = papers(one_school(weeks.with_daycare(ada(), (2, 0), "TR", "7 Daycare Ln")))
    [family] = families(data)
    lines = family["children"][0]["week"]["lines"]
    assert [
        (line["days"], *(line["cells"][1][0][key] for key in ("time", "where"))) for line in lines
    ] == [
        ("Monday, Wednesday and Friday", "Drop-off 15:04", "Bus stop: at your home"),
        ("Tuesday and Thursday", "Drop-off 15:02", "Bus stop: at 7 Daycare Ln"),
    ]


def test_a_neighbors_second_home_does_not_split_a_childs_week():
    [[line]] = week_of(two_households(), "Bo Lund")
    assert line[0] == "Monday to Friday"


def test_a_special_day_is_named_and_has_a_line_only_where_it_changes_the_ride():
    town = weeks.two_homes()
    late = weeks.with_bells_on(town.schools[1], weeks.DELAY, 2 * HOUR)
    data = papers(replace(town, schools=(town.schools[0], late)))
    [[usual, delayed]] = week_of(data, "Student 2")
    assert (usual[0], delayed[0], usual[2]) == ("Monday to Friday", "Two-hour delay", delayed[2])
    assert int(delayed[1][7:9]) == int(usual[1][7:9]) + 2
    assert "Nothing changes on: Two-hour delay." in json.dumps(families(data)[0])


def test_a_four_day_week_says_that_friday_has_no_bus():
    town = one_school(ada())
    shut = replace(town.schools[0], week=(DayBells(Day("MTWR"), Times(AM, PM)),))
    data = papers(replace(town, schools=(shut,)))
    assert week_of(data, "Ada Quill")[0][1] == ("Friday", "No class, and no bus.")
    [sheet] = sheets(data)
    assert (sheet["title"], sheet["other_days"]) == (
        "Bus 1: Monday to Thursday",
        "No trips on: Friday.",
    )


def test_half_day_rides_have_their_real_times_on_every_paper():
    data = papers(weeks.half_days())
    [[(_, _, goes_home)]], [[(_, comes, _)]] = (week_of(data, f"Student {n}") for n in (4, 5))
    assert (goes_home, comes[:9]) == ("Drop-off 11:05", "Pickup 11")
    [sheet] = sheets(data)
    assert [(trip["title"], trip["facts"].split(" · ")[0]) for trip in sheet["trips"]] == [
        ("To A", "Morning"),
        ("To B", "Morning"),
        ("From A (Morning)", "Midday"),
        ("To A (Afternoon)", "Midday"),
        ("From A", "Afternoon"),
        ("From B", "Afternoon"),
    ]
    first, _ = school_sheet_contents(data)
    assert [section["title"] for section in first["schedules"][0]["sections"]] == [
        "Morning",
        "Midday, from school: Morning",
        "Midday, to school: Afternoon",
        "Afternoon",
    ]


def test_a_school_that_starts_at_noon_has_no_morning_pickup():
    town = one_school(ada())
    noon = replace(town.schools[0], start_time=12.25 * HOUR)
    [family] = families(papers(replace(town, schools=(noon,))))
    rides = family["children"][0]["places"][0]["rides"]
    assert [ride["period"] for ride in rides] == ["Midday, to school", "Afternoon"]


def test_a_shuttle_is_on_the_notice_and_at_both_of_its_schools():
    data = papers(weeks.shuttles("TR"))
    [[without, with_shuttle]] = week_of(data, "Student 0")
    assert without[::2] == ("Monday, Wednesday and Friday", "No shuttle.")
    assert with_shuttle[2:4] == ("Leaves 11:03", "Leaves 13:33")
    shuttles = {
        (sheet["name"], section["title"]): section["rows"][0][2]
        for sheet in school_sheet_contents(data)
        for section in sheet["schedules"][0]["sections"]
    }
    assert shuttles["A", "Shuttle to B · Tue, Thu only"] == "11:00"
    assert shuttles["B", "Shuttle from A · Tue, Thu only"] == "11:13"


def test_a_driver_has_a_whole_sheet_for_an_early_wednesday():
    data = papers(weeks.early_wednesday(), bus="1")
    usual, wednesday = sheets(data, names_riders=False)
    assert usual["title"] == "Bus 1: Monday, Tuesday, Thursday and Friday"
    assert (wednesday["title"], usual["other_days"]) == (
        "Bus 1: Wednesday",
        "Use another sheet on: Wednesday.",
    )
    assert [trip["facts"][-5:] for trip in wednesday["trips"]] == [
        *("08:00", "09:00", "10:00"),
        *("13:00", "14:00", "15:00"),
    ]
    days = [schedule["days"] for schedule in school_sheet_contents(data)[0]["schedules"]]
    assert days == ["Monday, Tuesday, Thursday and Friday", "Wednesday"]


def test_days_that_differ_by_a_skipped_stop_share_a_sheet_that_marks_them():
    [sheet] = sheets(two_households())
    assert sheet["title"] == "Bus 1: Monday to Friday"
    stops = [(row["name"], row["days"]) for row in sheet["trips"][1]["rows"] if row.get("number")]
    assert [(name, days) for name, days in stops if days] == [
        ("7 Daycare Ln", "Mon"),
        ("12 Birch St", "Tue"),
        ("88 Cedar St", "Wed–Fri"),
    ]
    assert sum(row.get("medical_alert") == "Nuts" for row in sheet["trips"][1]["rows"]) == 3


def test_a_bus_that_works_only_on_wednesday_has_its_sheet():
    homes = [student_at(n, (4, 0), name=f"Child {n}") for n in range(3)]
    on_wednesday = replace(homes[2], needs=(RideNeed("am", Place(point=(-25, 0)), "W"),))
    rules = minute_rules(capacity=2, period="am", fixed_arrival=True)
    data = papers(one_school(*homes[:2], on_wednesday), rules)
    assert sorted(
        (sheet["title"].split(": ")[1], sheet["other_days"]) for sheet in sheets(data)
    ) == [
        ("Monday to Friday", ""),
        ("Wednesday", "No trips on: Monday, Tuesday, Thursday and Friday."),
    ]
    assert briefing(data)["week"]["lead"].startswith("The fleet is set by Wednesday, with 2 buses.")


@needs_valhalla
def test_directions_lead_from_a_midday_drop_off_to_the_next_pickup(tmp_path):
    main = School("A", "A", *point(100, -15), AM, PM)
    early = make_session(main, "Early", Times(AM, 11 * HOUR))
    late = make_session(main, "Late", Times(12 * HOUR, PM))
    students = [
        in_session(student(0, (900, 585), name="Ada"), early),
        in_session(student(1, (1500, 585), name="Bo"), late),
    ]
    town = District("Test", (main,), (), True, yard=point(15, 300))
    town = on_streets(weeks.with_students(town, students, early, late), grid(block=600), tmp_path)
    [sheet] = sheets(papers(town, Rules(max_walk_miles=0)))
    _, going_home, coming, _ = sheet["trips"]
    assert going_home["rows"][0]["note"].startswith("Leave the yard at 10:5")
    assert "Back at the yard" not in json.dumps(going_home["rows"])
    assert "where it is safe" in coming["rows"][0]["note"]
    assert coming["rows"][1]["directions"] == [("Continue on Birch St.", "0.4 mi")]


@pytest.mark.parametrize("seed", range(8))
def test_every_paper_gives_every_ride_of_a_random_week_on_its_days(seed):
    data = papers(*weeks.random_week(seed, 2, 4, roster=True))
    planned = sorted(
        (plan.day.special, letter, data.district.students_by_key[key].title, bus.id, visit.arrive)
        for plan in data.scenario.plan.each_day()
        for letter in plan.day.weekdays
        for bus, trip in plan.trips()
        for visit in trip.visits
        for key in visit.riders
    )
    printed = rides_on_call_list(data)
    assert rides_on_notices(data) == rides_on_sheets(data) == printed
    assert [ride[:4] for ride in printed] == [ride[:4] for ride in planned]
    for (*_, time), (*_, seconds) in zip(printed, planned, strict=True):
        assert 0 <= round(seconds) // 60 - (60 * int(time[:2]) + int(time[3:])) <= 10
    assert briefing(data)["schools"]


def test_the_board_is_told_the_week_and_sees_sessions_under_their_school():
    contents = briefing(papers(weeks.with_early_wednesday(weeks.half_days(), hours=1)))
    assert contents["headline"].endswith("6 students for 2 schools")
    assert [row[:2] + row[4:] for row in contents["week"]["rows"]] == [
        ["Monday, Tuesday, Thursday and Friday", "As usual", "12"],
        ["Wednesday", "2 schools end earlier", "12"],
    ]
    assert "Wednesday: 2 schools end earlier." in contents["assumptions"]["The week"]
    parts = [[part["name"] for part in row["parts"]] for row in contents["schools"]]
    assert parts == [["Session: Morning", "Session: Afternoon"], []]


def test_the_board_is_told_of_a_bell_that_moves_on_one_day():
    plan, baseline = (papers(weeks.with_early_wednesday(one_school(ada()), n)) for n in (2, 1))
    [change] = bell_changes(replace(plan, baseline=baseline.scenario))
    assert (change.name, change.after, change.minutes) == ("A (Wed)", "08:00 – 13:00", 60)


def test_every_document_of_a_week_prints_and_no_home_reaches_the_board():
    data = two_households()
    made = {key: DOCUMENTS[key].make(data) for key in (*BOARD_DOCUMENTS, "riders", "schools")}
    board = " ".join(pdf_pages(made["board"]))
    assert "The map shows Wednesday to Friday." in board
    public = board + made["slides"].decode().split("</style>")[1] + json.dumps(briefing(data))
    assert not any(word in public for word in ("Birch", "Cedar", "Daycare", "Quill"))
    assert "WED–FRI ONLY 88 Cedar St" in " ".join(pdf_pages(made["riders"]))
    first, second, _ = pdf_pages(DOCUMENTS["families"].make(data))
    assert ("Cedar" in first, "Birch" in second) == (False, False)
