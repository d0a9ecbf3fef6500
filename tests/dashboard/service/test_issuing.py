"""Issuing a plan, looking it up, and all that must not lose it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import UpdateJob
from dashboard.service import Proposal
from dashboard.storage.scenarios import MAX_DRAFTS, TRIAL
from solver import InputError, Rules
from solver.commands.data import LoadData, SetSettings
from solver.commands.schools import SetBell, SetFleet
from solver.commands.stops import AddStop, ChangeStop, ForbidCrossing
from solver.commands.students import ChangeStudent, PlanWithoutStudents, RemoveStudent
from solver.commands.trips import LockTrip
from solver.model.fleet import BusType
from solver.model.scenario import Scenario
from tests.dashboard.editing.random_commands import random_district
from tests.dashboard.safety_towns import BY_THE_TRACKS, DOOR_SIDE, RULES, with_given_stops
from tests.dashboard.service.office import START, Office, day, riders
from tests.dashboard.tabs import QUICK, Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, newcomer, roster_text, village
from tests.solver.travel.streets.networks import needs_valhalla, point

EVERYONE = {name for _, name, *_ in STUDENTS}


def add(tab, name, home=(300, 15)):
    tab.look().do(newcomer(tab, name, home))


def lock_a_trip(tab):
    _, trip = next(tab.look().scenario.plan.trips())
    tab.do(LockTrip(trip.key, True))


def has_lock(scenario):
    return any(trip.locked for _, trip in scenario.plan.trips())


def test_each_date_has_the_issue_with_the_latest_start_and_then_the_later_made(office):
    add(office.tab, "Ivy New")
    office.issue(day(7))
    add(office.tab, "Jo Newer")
    second = office.issue(day(7))
    office.restart()
    assert office.service.on(office.district, day(-1)) is None
    assert office.service.on(office.district).issue == office.first
    assert office.riders_on(day(6)) == EVERYONE
    assert office.riders_on(day(300)) == EVERYONE | {"Ivy New", "Jo Newer"}
    office.service.withdraw(second.id)
    assert office.riders_on(day(7)) == EVERYONE | {"Ivy New"}


def test_the_draft_lists_its_changes_but_not_settings(office):
    service, tab = office.service, office.tab
    tab.do(SetSettings({"capacity": 9}))
    assert service.draft(office.district).changes == ()
    assert service.starts(tab.entry) == START
    with pytest.raises(InputError, match="has not changed since"):
        office.issue(day(1))
    assert service.starts(tab.copy().entry) is None
    add(tab, "Ivy New")
    draft = service.draft(office.district)
    assert [line.title for line in draft.changes] == ["Add Ivy New"]
    effect = service.effect_of(draft)
    assert tab.student("Ivy New").key in {change.key for change in effect.other_rides}
    assert service.starts(tab.entry) is None
    office.issue(day(7))
    assert service.starts(tab.entry) == day(7)
    assert service.draft(office.district).changes == ()


def test_the_past_never_changes(office):
    add(office.tab, "Ivy New")
    with pytest.raises(InputError, match="Sun, Aug 29, 2027 has passed"):
        office.issue(day(-1))
    with pytest.raises(InputError, match="cannot be withdrawn"):
        office.service.withdraw(office.first.id)


def test_a_student_who_is_left_out_is_accepted_by_name_and_only_once(office):
    tab, lost = office.tab, "\n9,Kit Lost,1 Nowhere Ln,,,A"
    tab.do(LoadData(read_tables(schools=SCHOOLS, roster=roster_text() + lost)))
    tab.do(PlanWithoutStudents((tab.student("Kit Lost").key,)))
    refused = office.service.issue(tab.request(), day(1), ["some other key"])
    [objection] = refused.objections
    assert (objection.kind, objection.text[:21]) == ("left out", "Kit Lost has no stop,")
    assert office.service.issues(office.district) == [office.first]
    assert office.service.issue(tab.request(), day(1), [objection.key]).accepted == (objection,)

    office.restart()
    another = "\n10,Lou Lost,2 Nowhere Ln,,,A"
    tab.do(LoadData(read_tables(schools=SCHOOLS, roster=roster_text() + lost + another)))
    proposal = office.preview(day(2))
    assert [each.text[:8] for each in proposal.objections] == ["Lou Lost"]
    assert proposal.accepted_before == (objection,)


def test_a_new_student_with_no_bus_is_named(office):
    students = [*STUDENTS, ("9", "Ivy Far", "9 Far St", 3000, 3000)]
    office.tab.do(LoadData(village(students)))
    plan = office.tab.scenario
    texts = [each.text for each in office.preview(day(1)).objections]
    lacking = {student[1] for student in students} - riders(plan)
    assert texts == [f"{name} has no bus in the morning or afternoon." for name in lacking]
    office.tab.update()
    office.issue(day(1))
    assert "Ivy Far" in office.riders_on(day(1))


def test_an_accepted_fault_must_be_accepted_again_if_it_gets_worse(office):
    def shrink_buses(seats):
        name = office.tab.scenario.plan.buses[0].type
        office.tab.do(SetFleet((BusType(name, seats),), ()))

    shrink_buses(2)
    accepted = office.issue(day(1), accepts=True).accepted
    assert {objection.kind for objection in accepted} == {"broken rule"}
    lock_a_trip(office.tab)
    assert office.preview(day(2)).objections == ()
    shrink_buses(1)
    assert {each.subject for each in office.preview(day(2)).objections} >= {
        each.subject for each in accepted
    }


@needs_valhalla
def test_an_open_safety_item_holds_up_an_issue(tmp_path):
    district = with_given_stops(tmp_path, BY_THE_TRACKS, DOOR_SIDE)
    office = Office(tmp_path, Scenario(district, RULES, QUICK))
    [objection] = office.preview(START).objections
    assert objection.kind == "safety item"
    assert objection.text.startswith("Stop near a railroad crossing")
    office.issue(START, accepts=True)
    lock_a_trip(office.tab)
    assert office.preview(day(1)).objections == ()


def test_tomorrows_child_rides_on_monday_too_and_mondays_changes_wait(office):
    tab = office.tab
    add(tab, "Mo Monday")
    lock_a_trip(tab)
    office.issue(day(7))
    add(tab, "Tom Tomorrow", (420, 15))
    assert "Tom Tomorrow (new)" in office.preview(day(1)).notes[0]
    office.issue(day(1))
    assert office.riders_on(START) == EVERYONE
    assert office.riders_on(day(6)) == EVERYONE | {"Tom Tomorrow"}
    assert office.riders_on(day(7)) == EVERYONE | {"Tom Tomorrow", "Mo Monday"}
    assert [has_lock(office.plan_on(day(number))) for number in (6, 7)] == [False, True]
    assert office.service.draft(office.district).changes == ()

    _, tomorrows, mondays = office.service.issues(office.district)
    assert office.service.reprints(tomorrows.id).students == (tab.student("Tom Tomorrow").key,)
    assert tab.student("Mo Monday").key in office.service.reprints(mondays.id).students
    office.service.withdraw(mondays.id)
    assert office.riders_on(day(7)) == EVERYONE | {"Tom Tomorrow"}
    assert office.preview(day(8)).objections == ()


def test_a_waiting_plan_can_be_started_sooner(office):
    lock_a_trip(office.tab)
    office.issue(day(7))
    with pytest.raises(InputError, match="no student has changed since"):
        office.issue(day(1))
    sooner = office.issue(day(1), replaces_waiting=True)
    assert office.service.issues(office.district) == [office.first, sooner]
    assert has_lock(office.plan_on(day(1)))


def test_a_fix_to_the_plan_in_service_reaches_the_waiting_plan_and_the_draft(office):
    add(office.tab, "Mo Monday")
    office.issue(day(7))
    add(office.tab, "Una Unissued", (180, 15))
    fix = Tab(office.workspace, office.service.copy(office.first.id, "token"))
    add(fix, "Tom Tomorrow", (420, 15))
    lock_a_trip(fix)
    office.issue(day(1), fix)
    assert has_lock(office.plan_on(day(1)))
    assert office.riders_on(day(1)) == EVERYONE | {"Tom Tomorrow"}
    assert office.riders_on(day(7)) == EVERYONE | {"Tom Tomorrow", "Mo Monday"}
    assert office.service.draft(office.district).entry.id == office.tab.number
    office.issue(day(8))
    assert office.riders_on(day(8)) == EVERYONE | {"Tom Tomorrow", "Mo Monday", "Una Unissued"}


def test_an_old_what_if_first_catches_up_with_the_students(office):
    tab, what_if = office.tab, office.tab.copy().solve(seed=5)
    what_if.do(ChangeStudent(what_if.student("Eve Marsh").key, note="Gate code 12"))
    add(tab, "Ivy New")
    tab.do(RemoveStudent(tab.student("Hal Roe").key))
    tab.do(ChangeStudent(tab.student("Eve Marsh").key, medical_alert="Asthma"))
    office.issue(day(1))
    home = newcomer(tab, "", (540, 415))
    tab.do(ChangeStudent(tab.student("Cy O’Brien").key, home.address, point=home.point))

    before = what_if.scenario
    [note] = office.preview(day(7), what_if).notes
    for change in "Ivy New (new)", "Hal Roe (left)", "Cy O’Brien (moved)", "Eve Marsh (changed)":
        assert change in note
    assert what_if.scenario == before
    office.issue(day(7), what_if)
    assert office.plan_on(day(7)) == what_if.scenario
    assert office.riders_on(day(7)) == EVERYONE - {"Hal Roe"} | {"Ivy New"}
    eve = what_if.student("Eve Marsh")
    assert (eve.note, eve.medical_alert) == ("Gate code 12", "Asthma")
    assert what_if.student("Cy O’Brien").home.point == home.point
    assert office.service.draft(office.district).entry == what_if.entry

    what_if.do(LoadData(village()))  # The hand edits still outlive the old file.
    assert riders(what_if.scenario) == EVERYONE - {"Hal Roe"} | {"Ivy New"}


def test_a_what_if_that_catches_up_with_many_far_students_keeps_every_rule(tmp_path):
    rules = Rules(capacity=6, max_stop_students=3, max_ride_minutes=15)
    office = Office(tmp_path, Scenario(village(), rules, QUICK))
    office.issue(START)
    what_if, homes = office.tab.copy(), np.random.default_rng(0).integers(-1500, 2500, (8, 2))
    newcomers = [
        (f"N{number}", f"New Child{number}", f"{number} New St", *home, "AB"[number % 2])
        for number, home in enumerate(homes.tolist())
    ]
    office.tab.do(LoadData(village([*STUDENTS, *newcomers])))
    office.issue(day(1), what_if)
    assert office.riders_on(day(1)) == EVERYONE | {name for _, name, *_ in newcomers}
    assert office.plan_on(day(1)).faults == ()


def test_a_newcomer_brings_their_school_to_a_what_if(office):
    what_if, school = office.tab.copy(), SCHOOLS.splitlines()[1].replace("A,Alder", "C,Cedar")
    roster = roster_text([*STUDENTS, ("9", "Ivy New", "9 Ash St", 300, 15, "C")])
    office.tab.do(LoadData(read_tables(schools=f"{SCHOOLS}{school}", roster=roster)))
    office.tab.update()
    office.issue(day(1))
    office.issue(day(2), what_if)
    assert office.riders_on(day(2)) == EVERYONE | {"Ivy New"}


def test_a_what_if_without_a_roster_catches_up_with_the_stops(tmp_path):
    office = Office(tmp_path, random_district(np.random.default_rng(1), False))
    office.issue(START)
    what_if, stop = office.tab.copy(), office.tab.district.stops[0]
    office.tab.do(ChangeStop(stop.key, stop.name, am=7, pm=6))
    office.tab.do(AddStop(office.tab.school(stop.school), "Library", point=point(300, 15)))
    office.issue(day(1), what_if)
    plan = office.plan_on(day(1))
    assert (plan.district.stops, plan.faults) == (office.tab.district.stops, ())


def test_a_child_who_was_added_to_both_is_not_doubled(office):
    what_if = office.tab.copy()
    add(what_if, "Ivy New")
    add(office.tab, "Ivy New")
    office.issue(day(1))
    office.issue(day(2), what_if)
    assert len(what_if.district.roster.students) == len(STUDENTS) + 1
    assert "Ivy New" in office.riders_on(day(2))


def test_a_what_if_with_old_bells_is_held_up(office):
    what_if = office.tab.copy()
    lock_a_trip(what_if)
    office.tab.do(SetBell(office.tab.school("B"), "pm", 16 * 3600))
    office.issue(day(1))
    [objection] = office.preview(day(2), what_if).objections
    assert objection.text == "This plan lacks a later change to the schools or their bells."


def test_an_imported_plan_that_lacks_a_child_is_held_up(office):
    smaller = Tab.of_new_district(office.workspace, village(STUDENTS[:-1])).solve().scenario
    imported = Tab(office.workspace, office.workspace.scenarios.add(office.district, smaller))
    [objection] = office.preview(day(1), imported).objections
    assert objection.text == "Hal Roe has been given a ride, but is not in this plan."


def test_withdrawing_a_what_if_gives_its_students_to_the_draft(office):
    what_if = office.tab.copy()
    add(what_if, "Ivy New")
    issue = office.issue(day(7), what_if)
    office.workspace.scenarios.delete(office.tab.number)
    office.service.withdraw(issue.id)
    office.service.withdraw(issue.id)  # a double click
    assert office.riders_on(day(7)) == EVERYONE
    assert office.service.draft(office.district).entry.id == office.tab.number
    assert riders(office.tab.scenario) == EVERYONE | {"Ivy New"}


def test_undo_loses_neither_an_issued_version_nor_a_child(office):
    add(office.tab, "Ivy New")
    office.issue(day(1))
    office.tab.undo()
    lock_a_trip(office.tab)
    for _ in range(MAX_DRAFTS + 1):  # This deletes the versions that nothing refers to.
        office.workspace.scenarios.add(office.district, office.tab.scenario, draft=TRIAL)
    office.restart()
    assert "Ivy New" in office.riders_on(day(1))
    changes = office.service.draft(office.district).changes
    assert [(line.title[:4], line.state) for line in changes] == [
        ("Add ", "abandoned"),
        ("Lock", "done"),
    ]
    [objection] = office.preview(day(2)).objections
    assert objection.text == "Ivy New has been given a ride, but is not in this plan."


def test_an_issue_outlasts_its_scenario_but_not_its_district(office):
    scenarios, what_if = office.workspace.scenarios, office.tab.copy()
    scenarios.rename(office.tab.number, "Fall")
    with pytest.raises(InputError, match="cannot be deleted until another is issued"):
        scenarios.delete(office.tab.number)
    add(what_if, "Ivy New")
    office.issue(day(1), what_if)
    scenarios.delete(office.tab.number)
    office.restart()
    assert (office.plan_on(START).name, office.riders_on(START)) == ("Fall", EVERYONE)
    running = office.service.on(office.district)
    office.service.add_cover(running, [START], ["1"], office.plan_on(START), "token")
    office.workspace.districts.delete(office.district)
    assert office.service.issues(office.district) == office.service.covers(office.district) == []


def test_a_trial_that_is_issued_is_kept_and_catches_up(office):
    scenarios, tab = office.workspace.scenarios, office.tab
    trial = Tab(
        office.workspace,
        scenarios.add(office.district, tab.scenario, draft=TRIAL, source=tab.number),
    )
    add(tab, "Ivy New")
    office.issue(day(1), trial)
    assert not trial.entry.draft
    assert "Ivy New" in office.riders_on(day(1))


def test_double_clicks_and_two_planners_make_one_issue(office):
    add(office.tab, "Ivy New")
    click, other = office.tab.request(), office.tab.request()
    with ThreadPoolExecutor(4) as pool:
        issues = set(pool.map(lambda each: office.service.issue(each, day(1)), [click, other] * 2))
    assert office.service.issues(office.district) == [office.first, *issues]


def test_nothing_is_issued_unseen(office):
    add(office.tab, "Ivy New")
    request, seen = office.tab.request(), office.preview(day(1)).seen
    add(office.tab.another(), "Jo Newer", (420, 15))
    assert isinstance(office.service.issue(request, day(1)), Proposal)
    again = office.service.issue(replace(request, version=None), day(1), seen=seen)
    assert office.service.issues(office.district) == [office.first]
    assert office.service.issue(request, day(1), seen=again.seen).starts == day(1)


def test_a_plan_cannot_be_issued_while_it_is_being_solved(office):
    add(office.tab, "Ivy New")
    job = UpdateJob(*office.tab.scenario.next_settings)
    run_id = queue_job(office.workspace, office.tab.number, job)
    with pytest.raises(InputError, match="still working on this plan"):
        office.issue(day(1))
    assert office.riders_on(START) == EVERYONE
    office.workspace.runs.finish(run_id, "failed")
    assert office.issue(day(1)).starts == day(1)


def test_start_and_exit_dates_take_effect_on_their_days(office):
    tab, district = office.tab, village([*STUDENTS, ("9", "Ivy New", "9 Ash St", 300, 15)])
    dates = {"Ivy New": {"starts": day(10)}, "Hal Roe": {"ends": day(14)}}
    students = (
        replace(student, **{"ends": day(280), **dates.get(student.name, {})})
        for student in district.roster.students
    )
    tab.do(LoadData(replace(district, roster=replace(district.roster, students=tuple(students)))))
    issue = tab.update() and office.issue(day(1))
    assert office.riders_on(day(9)) == EVERYONE
    assert office.riders_on(day(10)) == office.riders_on(day(14)) == EVERYONE | {"Ivy New"}
    assert office.riders_on(day(15)) == EVERYONE - {"Hal Roe"} | {"Ivy New"}
    steps = office.service.steps(office.district)
    assert [step.since for step in steps] == [START, day(1), day(10), day(15)]
    assert all(office.service.load(step).faults == () for step in steps)
    ivy = tab.student("Ivy New").key
    assert ivy not in office.service.reprints(issue.id).students
    assert office.service.reprints(issue.id, day(10)).students == (ivy,)
    leaving = office.service.reprints(issue.id, day(15))
    assert (leaving.students, leaving.schools) == ((), ("B",))
    lock_a_trip(tab)
    with pytest.raises(InputError, match="nobody rides on that date"):
        office.issue(day(300))


def test_a_cover_holds_for_its_dates_and_only_for_its_plan(office):
    service, running = office.service, office.service.on(office.district)
    plan, dates = office.plan_on(START), [day(1), START, day(2)]
    cover = service.add_cover(running, dates, ["1"], plan, "token")
    assert service.add_cover(running, dates, ["1"], plan, "token") == cover
    assert service.on(office.district, day(2)) == running._replace(cover=cover)
    assert service.on(office.district, day(3)) == running
    assert service.load(cover).plan == plan.plan

    add(office.tab, "Ivy New")
    assert "A bus is out on Wed, Sep 1, 2027." in office.preview(day(2)).notes[-1]
    office.issue(day(2))
    later = service.on(office.district, day(2))
    assert (later.cover, later.outdated_cover) == (None, cover)
    with pytest.raises(InputError, match="not for the plan that is in service on Wed"):
        service.add_cover(running, dates, ["1"], plan, "another")
    office.today = day(1)
    service.cancel_cover(cover.id)
    assert [each.dates for each in service.covers(office.district)] == [(START,)]


def test_a_renamed_stop_needs_new_notices_for_those_who_walk_to_it(tmp_path):
    district = village()
    district = replace(district, roster=replace(district.roster, places_stops=True))
    office = Office(tmp_path, Scenario(district, Rules(), QUICK))
    office.issue(START, accepts=True)
    visits = (visit for _, trip in office.tab.scenario.plan.trips() for visit in trip.visits)
    visit = max(visits, key=lambda each: each.students)
    stop = next(each for each in office.tab.district.stops if each.id == visit.stop)
    office.tab.do(ChangeStop(stop.key, "The library"))
    students = office.tab.district.students_by_key
    walkers = {key for key in visit.riders if students[key].home.point != (stop.x, stop.y)}
    assert len(walkers) == 3
    assert set(office.preview(day(1)).reprints.students) == walkers


def test_an_old_what_if_cannot_quietly_allow_a_crossing_that_has_been_forbidden(office):
    what_if = Tab(office.workspace, office.service.copy(office.first.id, "copy"))
    office.tab.do(ForbidCrossing(office.tab.district.stops[0].key, forbidden=True))
    office.issue(day(1))
    assert [each.text for each in office.preview(day(2), what_if).objections] == [
        "This plan lacks a later change to the stops where crossing is forbidden."
    ]
