"""`bellroute inspect`, and choices that are kept for next year's files."""

from pathlib import Path

from solver import read_district
from solver.io.district_tables import district_files
from solver.runtime.files import write_files
from tests.districts import run_command
from tests.solver.io.clean import (
    MEANT,
    SCHOOLS,
    STOPS,
    bells_and_riders,
    changed,
    content,
    roster,
    with_columns,
    without,
)
from tests.solver.io.forms import delimited

SAMPLE = Path(__file__).parents[3] / "sample_data" / "alder_falls"


def folder_of(folder, **tables):
    write_files(folder, {f"{name}.csv": delimited(rows) for name, rows in tables.items()})
    return folder


def lines_of(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_it_shows_the_columns_the_schools_and_what_was_left_out(tmp_path):
    students = roster(
        "Transport", "Pet", more=lambda number: ["Bus" if number else "Walker", "Robin"]
    )
    result = run_command("inspect", folder_of(tmp_path, schools=SCHOOLS, students=students))
    assert {
        "students.csv · A roster of students: 22 rows, headings in row 1",
        "lat Latitude (degrees)",
        "Transport Who rides",
        "Pet not used",
        "2 schools, 3 stops and 21 students. The district is 3.7 miles across.",
        "Lincoln High 7:30 AM 2:45 PM 2 14 14",
        'Left out 1 row that does not ride, according to "Transport": students.csv, row 2.',
        "--answer rides.transport.walker=both|am|pm|no",
    } <= set(lines_of(result))
    assert (result.exit_code, "Robin" in result.stdout, "5000" in result.stdout) == (
        0,
        False,
        False,
    )


def test_the_sample_needs_no_checking():
    assert lines_of(run_command("inspect", SAMPLE))[-1] == "Nothing in the files needs checking."


def test_a_question_shows_what_was_read_and_names_its_flag(tmp_path):
    folder_of(tmp_path, schools=with_columns(SCHOOLS, Days=["Mon-Thu", ""]), stops=STOPS)
    result = run_command("inspect", tmp_path)
    assert (result.exit_code, "students Students" in lines_of(result)) == (2, True)
    assert "add --answer no-bells.fri=closed|usual" in result.stderr
    wrong_answer = run_command("inspect", tmp_path, "--answer", "no-bells.fri=sun")
    assert "Use closed or usual" in wrong_answer.stderr
    solve = "solve", tmp_path, "--out", tmp_path / "plan", "--until", "matching"
    assert "22 students" in run_command(*solve, "--answer", "no-bells.fri=usual").stdout


def test_a_doubt_reaches_the_plans_summary(tmp_path):
    folder_of(tmp_path, schools=SCHOOLS, stops=with_columns(STOPS, Extra=[1, 0, 4]))
    run_command("solve", tmp_path, "--out", tmp_path / "plan", "--until", "matching")
    assert "looks like counts" in (tmp_path / "plan" / "summary.json").read_text()


def test_a_folders_other_files_are_read_when_the_two_need_them(tmp_path):
    bells = without(SCHOOLS, 1, 2, 3)
    folder_of(tmp_path, schools=without(SCHOOLS, 4, 5), stops=STOPS, times=bells)
    assert content(read_district(tmp_path)) == MEANT


def test_choices_hold_for_next_years_files_under_other_names_and_with_a_new_column(tmp_path):
    schools, stops = changed(SCHOOLS, 1, 5, "2:45 (Fri 12:30)"), changed(STOPS, 0, 5, "Heads")
    kept = tmp_path / "choices.json"
    chosen = "--column", "students=Heads", "--answer", "day=mon", "--save-choices", kept
    assert (
        run_command("inspect", folder_of(tmp_path / "old", a=schools, b=stops), *chosen).exit_code
        == 0
    )
    later = folder_of(tmp_path / "new", c=with_columns(stops, Town=["x", "y", "z"]), d=schools)
    assert bells_and_riders(read_district(later, choices=kept)) == MEANT
    assert "with the choices made" in run_command("inspect", later, "--choices", kept).stdout
    assert (
        "not a Bellroute choices file"
        in run_command("inspect", later, "--choices", later / "c.csv").stderr
    )


def test_the_plain_form_keeps_periods_wheelchairs_and_the_unit(read):
    schools = [["id", "x (m)", "y (m)", "start_time", "end_time"], ["A", 0, 0, "8:00", "15:00"]]
    stops = [
        ["x (m)", "y (m)", "AM riders", "PM riders", "wheelchairs"],
        [900, 0, 4, 3, 1],
        [0, 900, 2, 2, 0],
    ]
    district = read(schools, stops)
    again = read(*district_files(district).values())
    assert (content(again), again.plane_unit, again.warnings) == (content(district), "metres", ())
