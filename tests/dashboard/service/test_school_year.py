"""Thirty weeks of changes, issued on their own dates, and then every date looked up."""

from itertools import pairwise

import numpy as np

from solver.commands.students import ChangeStudent, RemoveStudent
from solver.evaluation.display import Display
from solver.reports.report_data import ReportData
from solver.reports.school_sheets import school_sheet_contents
from tests.dashboard.editing.printed_rides import rides_on_drivers_sheets
from tests.dashboard.editing.random_commands import pick
from tests.dashboard.service.office import START, day, riders
from tests.dashboard.tabs import stops_and_buses
from tests.dashboard.village import newcomer

WEEKS = 30


def change_a_student(rng, tab, name):
    """Add, move or remove a student. Return the names that this adds, and those that it removes."""
    home = newcomer(tab, name, (int(rng.integers(20, 580)), 15 + 200 * int(rng.integers(3))))
    students = [each for each in tab.district.roster.students if each.school == "A"]
    student, kind = pick(rng, students), pick(rng, ["add", "move", "remove"])
    if kind == "add" or len(students) < 4:
        tab.do(home)
        return {name}, set()
    if kind == "move":
        tab.do(ChangeStudent(student.key, f"{name} Way", point=home.point))
        return set(), set()
    tab.do(RemoveStudent(student.key))
    return set(), {student.name}


def test_every_date_of_a_year_has_the_plan_that_was_issued_for_it(office):
    rng, tab, service = np.random.default_rng(3), office.tab, office.service
    expected = dict.fromkeys(map(day, range(7 * WEEKS + 7)), riders(tab.scenario))
    issued = {START: tab.scenario}

    def change_from(starts, name):
        added, removed = change_a_student(rng, tab, name)
        issue = office.issue(starts)
        for each in expected:
            if each >= starts:
                expected[each] = (expected[each] | added) - removed
        return issue

    for week in range(WEEKS):
        office.today, monday = day(7 * week + 1), day(7 * week + 7)
        change_from(monday, f"Mo Week{week}")
        if week % 4 == 1:  # A child must ride tomorrow, while Monday's plan waits.
            name, tomorrow = f"Tom Urgent{week}", day(7 * week + 2)
            tab.do(newcomer(tab, name, (10 + 15 * week, 585)))
            issued[tomorrow] = service.load(office.issue(tomorrow))
            expected |= {each: expected[each] | {name} for each in expected if each >= tomorrow}
        issued[monday] = tab.scenario
        if week % 7 == 3:  # A slip is issued, withdrawn and undone.
            tab.do(newcomer(tab, "By Mistake", (180, 15)))
            service.withdraw(office.issue(day(7 * week + 9), accepts=True).id)
            tab.undo()

    office.restart()
    for each, names in expected.items():
        plan = office.plan_on(each)
        assert plan == issued[max(starts for starts in issued if starts <= each)]
        assert (riders(plan), plan.faults) == (names, ())
    for before, after in list(pairwise(office.service.steps(office.district)))[:10]:
        reprints = office.service.reprints(after.issue.id)
        check_reprints(reprints, office.service.load(before), office.service.load(after))


def check_reprints(reprints, before, after):
    """Assert that the list has every paper whose rides differ, and no school whose do not."""
    old, new = (ReportData(plan, Display(clock="24-hour")) for plan in (before, after))
    rides = set(rides_on_drivers_sheets(old)) ^ set(rides_on_drivers_sheets(new))
    assert {bus for _, _, bus, _ in rides} <= {*reprints.drivers, *reprints.idle_buses}
    sheets = zip(school_sheet_contents(old), school_sheet_contents(new), "AB", strict=True)
    assert set(reprints.schools) == {school for one, other, school in sheets if one != other}
    old_rides, new_rides = stops_and_buses(before), stops_and_buses(after)
    assert {key for key in new_rides if new_rides[key] != old_rides.get(key)} <= {
        *reprints.students
    }
