"""An edit checks only what it changes, and still finds all that a whole check does."""

import json
from dataclasses import replace
from itertools import permutations

import pytest
from pydantic import TypeAdapter

from dashboard import editing
from dashboard.editing import Saved, shared_travel
from dashboard.storage.chunks import split_into_chunks
from dashboard.warming import rehearse_edits
from solver.commands.apply import apply_command
from solver.commands.stops import PlaceStop
from solver.evaluation import check
from solver.evaluation.check import find_faults
from solver.io.serialization import serialize
from solver.model.days import EVERY_DAY
from solver.model.scenario import Scenario
from tests.dashboard.tabs import Tab
from tests.dashboard.village import newcomer, village


@pytest.fixture
def tab(workspace):
    """A solved village, all of which has passed one edit's check."""
    tab = Tab.of_new_district(workspace, village()).solve()
    assert not tab.do(newcomer(tab, "Nell New", (100, 15))).after.faults
    return tab


def faults_after_change(scenario, district, rules=None):
    """Check the same plan against other data, first as an edit does and then in full."""
    rules = rules or scenario.rules
    travel = shared_travel(district, rules)
    return [find_faults(district, rules, travel, scenario.plan, known) for known in ({}, None)]


def test_an_unchanged_vehicle_is_not_driven_again(tab, monkeypatch):
    scenario = tab.scenario
    monkeypatch.setattr(check, "driving_faults", lambda *_: pytest.fail("It was driven again."))
    travel = shared_travel(scenario.district, scenario.rules)
    assert find_faults(scenario.district, scenario.rules, travel, scenario.plan, {}) == []


def with_stop_far_away(district):
    first, *others = district.stops
    return replace(district, stops=(replace(first, x=first.x + 0.1), *others))


def with_earlier_bell(district):
    schools = tuple(school.shifted(-1800, -1800) for school in district.schools)
    return replace(district, schools=schools).on(EVERY_DAY)


def with_nobody_able_to_walk(district):
    students = (replace(student, door_to_door=True) for student in district.roster.students)
    return replace(district, roster=district.roster.with_students(*students))


@pytest.mark.parametrize(
    "change", [with_stop_far_away, with_earlier_bell, with_nobody_able_to_walk]
)
def test_what_was_sound_is_checked_again_when_its_data_changes(tab, change):
    for _ in range(2):  # The second time shows that a part with a fault is not taken for sound.
        as_edit, in_full = faults_after_change(tab.scenario, change(tab.district))
        assert as_edit == in_full != []


def test_what_was_sound_is_checked_again_under_other_rules(tab):
    rules = tab.scenario.rules.replace(stop_seconds=300)
    as_edit, in_full = faults_after_change(tab.scenario, tab.district, rules)
    assert as_edit == in_full != []


def test_rehearsing_edits_stores_nothing_and_changes_no_later_edit(tab):
    stop = tab.district.stops[0]
    move = PlaceStop(stop.key, (stop.x, stop.y + 1e-5))
    history, expected = tab.history, tab.preview(move).after
    rehearse_edits(tab.workspace, tab.number)
    assert (tab.history, tab.preview(move).after.plan) == (history, expected.plan)


def test_reused_json_is_the_same_as_that_of_the_whole_scenario(tab):
    scenario = tab.do(newcomer(tab, '"roster":{"students":[', (100, 15))).after
    assert scenario.district.as_loaded.roster.students
    assert serialize(scenario).endswith(b" %s}" % TypeAdapter(Scenario).dump_json(scenario))


def test_a_document_is_cut_at_the_same_places_whatever_was_cut_before():
    items = [{"number": number, "pairs": [[number], [1]]} for number in range(300)]
    shorter, longer, edited = (
        json.dumps(each, separators=(",", ":")).encode()
        for each in (items[:200], items, [*items[:99], {}, *items[120:]])
    )
    for earlier, document in permutations([shorter, longer, edited], 2):
        split_into_chunks(b"{}")
        alone = split_into_chunks(document)
        split_into_chunks(earlier)
        assert split_into_chunks(document) == alone
        assert b"".join(chunk.data for chunk in alone) == document
        assert len(alone) > 5


@pytest.fixture
def applied(monkeypatch):
    """The title of each change that the editor works out from here on."""
    titles = []

    def apply_and_record(*arguments):
        outcome = apply_command(*arguments)
        titles.append(outcome.change.title)
        return outcome

    monkeypatch.setattr(editing, "apply_command", apply_and_record)
    return titles


def test_the_rehearsal_moves_a_stop_and_adds_a_student(tab, applied):
    rehearse_edits(tab.workspace, tab.number)
    assert [title.split()[0] for title in applied] == ["Move", "Add"]


def test_a_student_added_from_a_tab_that_is_behind_is_worked_out_once(tab, applied):
    other = tab.another()
    tab.do(newcomer(tab, "Omar First", (100, 15)))
    assert isinstance(other.send(newcomer(tab, "Pia Second", (100, 15))), Saved)
    assert applied == ["Add Omar First", "Add Pia Second"]


def test_confirming_an_edit_does_not_work_it_out_again(tab, applied):
    namesake = newcomer(tab, "Nell New", (100, 15))
    held = tab.send(namesake, token="first")
    assert tab.send(namesake, token="first", is_confirmed=True).outcome is held.outcome
    assert applied == ["Add Nell New"]


def test_a_confirmed_edit_is_held_again_if_another_tab_has_changed_its_effect(tab):
    other, namesake = tab.another(), newcomer(tab, "Nell New", (100, 15))
    assert len(tab.send(namesake, token="first").outcome.remarks) == 1
    other.do(namesake)
    held = tab.send(namesake, token="first", is_confirmed=True)
    assert (len(held.outcome.remarks), len(held.missed)) == (2, 1)
