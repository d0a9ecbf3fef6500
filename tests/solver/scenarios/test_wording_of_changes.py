"""What the planner is told about new names, new rows and new settings."""

from dataclasses import replace
from pathlib import Path

import pytest

from solver.commands.apply import apply_command
from solver.commands.command import Context
from solver.commands.data import LoadData, SetSettings
from solver.commands.effect import effect_between
from solver.evaluation.display import Display
from solver.evaluation.rechecking import recheck
from solver.io.plan_folder import read_plan
from solver.io.tables import Source
from solver.model.keys import fresh_keys
from solver.scenarios.comparison import figure_rows, setting_rows
from solver.scenarios.imports import import_plan
from solver.scenarios.keying import with_keys
from solver.travel import travel_for
from tests.districts import PM, district, minute_rules, school

PLACE = district([school("A", 0, end_time=PM)], [("A", 2, 0, 30), ("A", 6, 0, 30)])


def plan_without_the_second_stop():
    table = Source("today.csv", b"Bus,Trip,School,Stop\n7,a,A,0\n")
    return with_keys(import_plan(table, PLACE, minute_rules()), None, fresh_keys("a"))


@pytest.mark.parametrize("stop_name", [None, "Library"])
def test_files_that_rename_a_school_break_no_further_rule(stop_name):
    before = plan_without_the_second_stop()
    renamed = replace(
        PLACE,
        schools=(replace(PLACE.schools[0], name="Lincoln"),),
        stops=tuple(replace(stop, name=stop_name or stop.name) for stop in PLACE.stops),
    )
    outcome = apply_command(LoadData(renamed), before, Context("request"))
    assert "of Lincoln has 30 students" in outcome.after.faults[0]
    assert (outcome.effect.broken, outcome.effect.fixed) == ((), ())


def test_a_student_in_another_row_breaks_no_further_rule():
    saved = read_plan(Path(__file__).parents[2] / "releases/0.2.0/roster")
    before = recheck(replace(saved, rules=saved.rules.replace(max_walk_miles=0.02)))
    roster = before.district.roster
    students = tuple(replace(student, row=student.row + 1) for student in roster.students)
    moved_down = replace(before.district, roster=replace(roster, students=students))
    after = recheck(replace(before, district=moved_down))
    assert after.faults != before.faults
    assert effect_between(before, after, travel_for).broken == ()


def test_a_changed_choice_is_given_in_the_words_of_the_form():
    command = SetSettings({"distance": "euclidean"})
    outcome = apply_command(command, plan_without_the_second_stop(), Context("request"))
    [detail] = outcome.effect.details
    assert (detail.before, detail.after) == ("along a grid", "straight line")
    assert outcome.change.title.endswith(" to straight line")


def test_a_comparison_gives_units_and_choices_in_the_words_of_the_form():
    first = plan_without_the_second_stop()
    second = replace(first, rules=first.rules.replace(distance="euclidean"))
    labels = [label for label, _ in figure_rows([first], Display(distance_unit="kilometres"))]
    assert any(label.startswith("Kilometers") for label in labels)
    [(_, cells)] = setting_rows([first, second], Display())
    assert [text for text, _ in cells] == ["Along a grid", "Straight line"]
