"""An update holds everyone else's stop, bus and time."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.changing_rosters import ChangingRoster, disturbance, plane_tables, write_rows
from dashboard.storage import Workspace
from solver import Search, check, solve
from solver.commands.data import LoadData
from solver.evaluation.assignments import journeys
from solver.evaluation.printed_times import with_printed_times
from solver.model.findings import DRIFT
from solver.model.home_stops import with_roster
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.sessions import with_sessions_settled
from solver.runtime.progress import Progress
from solver.scenarios.disturbance import others_disturbed
from solver.scenarios.update import update_plan
from solver.students.changes import students_needing_notices
from tests.dashboard.tabs import Tab
from tests.districts import AM, PM, district, minute_rules, run_command, school
from tests.solver.students.rosters import student_at
from tests.weeks import random_week

QUICK = Search(iterations=200, cooling=0.5, threads=1, scheduling_rounds=2)
ALONG_ONE_ROAD = {0: (2, 0), 1: (5, 0), 2: (9, 0)}


def town_with(homes, **details):
    """Return a school at the origin, with a home stop for each student number in `homes`."""
    students = [student_at(number, home, **details) for number, home in homes.items()]
    town = district([school("A", 0, start_time=AM, end_time=PM)], [])
    return with_roster(town, Roster(tuple(students), places_stops=False))


def solved(homes=ALONG_ONE_ROAD, **rules):
    return solve(town_with(homes), minute_rules(**rules), QUICK)


def updated(old, homes):
    new = update_plan(old, town_with(homes), old.rules, Progress())
    assert not check(new.district, new.plan, new.rules)
    return new


def times(scenario):
    """Return each student's morning and afternoon time, by their number."""
    return {
        int(journey.student.id): tuple(ride.stop_time for ride in journey.rides.values())
        for journey in journeys(scenario)
    }


def shifts(old, new, number):
    return pytest.approx(np.subtract(times(new)[number], times(old)[number]).tolist())


@pytest.mark.parametrize("leaver", [0, 1, 2])
def test_a_withdrawal_changes_no_time(leaver):
    homes = {0: (2, 0), 1: (5, 2), 2: (9, 0)}
    old = solved(homes, on_time_percent=95)
    new = updated(old, {number: home for number, home in homes.items() if number != leaver})
    assert times(new) == {number: time for number, time in times(old).items() if number != leaver}
    assert [trip.arrive for _, trip in new.plan.trips()] == [
        trip.arrive for _, trip in old.plan.trips()
    ]


def test_a_printed_time_stays_when_the_day_that_it_came_from_is_gone():
    # Student 1 takes the bus 4 minutes out of its way, but only on Tuesday and Thursday.
    town = town_with({0: (2, 0), 1: (5, 2), 2: (9, 0)})
    first, part_time, last = town.roster.students
    needs = tuple(replace(need, days="TR") for need in part_time.needs)

    def with_students(*students):
        return with_sessions_settled(with_roster(town, replace(town.roster, students=students)))

    old = solve(with_students(first, replace(part_time, needs=needs), last), minute_rules(), QUICK)
    new = update_plan(old, with_students(first, last), old.rules, Progress())
    before, after = (times(with_printed_times(scenario)) for scenario in (old, new))
    assert after == {0: before[0], 2: before[2]}


def test_a_newcomer_takes_the_time_that_a_withdrawal_freed():
    old = solved({0: (2, 0), 1: (5, 2), 2: (9, 0)})
    fewer = updated(old, {0: (2, 0), 2: (9, 0)})
    new = updated(fewer, {0: (2, 0), 2: (9, 0), 3: (2.5, 0)})
    assert times(new)[2] == times(old)[2]


def test_a_newcomer_beyond_the_last_stop_starts_the_morning_and_ends_the_afternoon():
    old = solved()
    new = updated(old, ALONG_ONE_ROAD | {3: (9, 3)})
    # In the afternoon, one more student takes 2 seconds to board at school.
    assert all(shifts(old, new, number) == [0, 2] for number in ALONG_ONE_ROAD)
    assert times(new)[3] == pytest.approx((times(old)[2][0] - 191, times(old)[2][1] + 2 + 191))


def test_the_dashboard_leaves_a_newcomer_off_a_full_bus_and_its_update_moves_nobody(tmp_path):
    rules, homes = minute_rules(capacity=3), ALONG_ONE_ROAD | {3: (-4, 0)}
    town = town_with(homes)
    town = with_roster(town, replace(town.roster, places_stops=True))
    tab = Tab.of_new_district(Workspace(tmp_path), Scenario(town, rules, QUICK)).solve()
    old, students = tab.scenario, (*town.roster.students, student_at(4, (5, 0.05)))
    tab.do(LoadData(with_roster(town, replace(town.roster, students=students))))
    assert {fault.kind for fault in tab.scenario.broken_rules} == {"no ride"}
    new = tab.update().scenario
    assert (new.faults, others_disturbed(old, new), new.plan.fleet) == ((), {}, 2)
    assert len(new.district.stops) == len(old.district.stops)


def test_a_family_leaves_a_full_bus_together_and_the_update_says_why():
    homes = {0: (20, 0), 1: (21, 0)}
    old = solved(homes, capacity=2)
    new = updated(old, homes | {2: (21, 0)})
    assert others_disturbed(old, new) == {"key 1": "new bus"}
    assert any("1 has a brother or sister who is new" in warning for warning in new.warnings)


def test_an_update_says_why_a_student_with_no_new_sibling_has_another_stop():
    homes = town_with({0: (20, 0), 1: (20.2, 0)})
    town = with_roster(homes, replace(homes.roster, places_stops=True))
    old = solve(town, minute_rules(max_walk_miles=3), QUICK)
    new = update_plan(old, town, old.rules.replace(max_walk_miles=0), Progress())
    assert "new stop" in others_disturbed(old, new).values()
    assert any("stop because the old one breaks a rule" in warning for warning in new.warnings)


def test_small_moves_add_up_to_a_new_notice_once():
    homes = {0: (30, 0)}
    weeks = [solved(homes, stop_seconds=49, school_seconds_per_student=0, max_ride_minutes=40)]
    for number in range(1, 5):  # Each is on the way, and costs 50 seconds.
        homes[number] = (number, 0)
        weeks.append(updated(weeks[-1], homes))
    noticed = ["key 0" in students_needing_notices(new, old) for old, new in pairwise(weeks)]
    assert noticed == [False, False, True, False]


def test_a_full_bus_keeps_its_riders_and_the_drift_is_priced_once_it_is_needless():
    old = solved({0: (20, 0), 1: (21, 0)}, capacity=2, bus_cost=50_000)
    full = updated(old, {0: (20, 0), 1: (21, 0), 2: (22, 0)})
    assert (full.plan.fleet, others_disturbed(old, full)) == (2, {})
    assert all(finding.kind != DRIFT for finding in full.findings)
    thin = updated(full, {0: (20, 0), 2: (22, 0)})
    assert (thin.plan.fleet, others_disturbed(full, thin)) == (2, {})
    [warning] = (finding.text for finding in thin.findings if finding.kind == DRIFT)
    assert "needs 1 bus instead of 2, which would save about $50,000 a year" in warning


@pytest.mark.parametrize("seed", range(5))
def test_a_random_week_is_unchanged_by_nothing_new_and_by_withdrawals(seed):
    town, rules = random_week(seed, 2, 5, roster=True)
    old = solve(town, rules, QUICK)
    same = update_plan(old, old.district, rules, Progress())
    assert set(same.plan.each_day()) == set(old.plan.each_day())
    staying = tuple(each for index, each in enumerate(town.roster.students) if index % 7 != 3)
    fewer = with_sessions_settled(with_roster(town, replace(town.roster, students=staying)))
    new = update_plan(old, fewer, rules, Progress())
    assert (others_disturbed(old, new), new.faults) == ({}, old.faults)
    back = update_plan(new, town, rules, Progress())
    assert not [fault for fault in back.broken_rules if fault not in old.broken_rules]


@pytest.mark.parametrize("flags", [(), ("--same-bus",)])
def test_weekly_rosters_give_nobody_else_another_stop_or_bus(tmp_path, flags):
    schools, students = plane_tables(200, 1)
    roster = ChangingRoster(students, 160, 1)
    tables = [tmp_path / name for name in ("schools.csv", "students.csv", "buses.csv")]
    write_rows(tables[0], schools)
    write_rows(tables[1], roster.rows)
    tables[2].write_text("type,seats,wheelchairs\nFull size,66,0\nLift,30,3\n")
    old, search = tmp_path / "0", ("--iterations", 200, "--threads", 1)
    flags = "--place-stops", "--plane-unit", "miles", *flags
    result = run_command("solve", *tables, *flags, *search, "--out", old)
    assert result.exit_code == 0, result.output
    for week in "12":
        changed, new = roster.change(3, 1, 2), tmp_path / week
        write_rows(tables[1], roster.rows)
        run_command("solve", *tables, "--update", old, "--out", new)
        before, after = ((plan / "assignments.csv").read_bytes() for plan in (old, new))
        others = disturbance(before, after, changed)
        assert not others.stop_or_bus
        assert len(others.time) <= 3
        result = run_command("check", *tables, "--plan", new / "visits.csv", "--rules-from", new)
        assert result.exit_code == 0, result.output
        old = new
