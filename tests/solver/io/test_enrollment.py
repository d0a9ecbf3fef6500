"""A roster's start dates, exit dates and languages."""

from datetime import date, timedelta

import pytest

from tests.solver.io.clean import SCHOOLS

SOON, LATER, PAST = (date.today() + timedelta(days) for days in (20, 50, -40))


@pytest.fixture
def district(read):
    """Read a roster with these further columns. Each line starts with the student's id."""

    def read_lines(headings, *lines):
        rows = [f"B,42.3{line[0]},-71.1{line[0]},{line}" for line in lines]
        text = "\n".join([f"School,Lat,Lon,Student ID,{headings}", *rows])
        return read(SCHOOLS, text.encode(), roster=True, place_stops=True)

    return read_lines


def dates_of(district):
    return [(each.id, each.starts, each.ends) for each in district.roster.students]


@pytest.mark.parametrize(
    ("headings", "form"),
    [
        ("Start date,Exit date", "%m/%d/%Y"),
        ("EntryDate,ExitDate", "%Y-%m-%d"),
        ("Enrollment Date,Withdrawal Date", "%m/%d/%y"),
        ("First day,Last day", "%d-%b-%y"),
        ("Transportation Start Date,Transportation End Date", "%m/%d/%Y 12:00:00 AM"),
        ("start_date,exit_date", "%d.%m.%Y"),
    ],
)
def test_start_and_exit_dates_are_kept(district, headings, form):
    soon, later, past = (day.strftime(form) for day in (SOON, LATER, PAST))
    lines = f"1,{soon},{later}", f"2,{past},", f"3,,{soon}", f"4,{past},{past}", "5,,"
    assert dates_of(district(headings, *lines)) == [
        ("1", SOON, LATER),
        ("2", PAST, None),
        ("3", None, SOON),
        ("5", None, None),
    ]


def test_no_doubtful_date_keeps_a_child_off_the_bus(district):
    lines = "1,12/31/9999,12/31/9999", f"2,{PAST},{SOON}", f"2,{LATER},", f"3,{LATER},{SOON}"
    read = district("Start date,Exit date", *lines, "4,TBD,")
    assert dates_of(read) == [
        ("1", None, None),
        ("2", PAST, None),
        ("3", None, None),
        ("4", None, None),
    ]
    assert any("unclear date" in warning for warning in read.warnings)


def test_a_bare_end_date_is_asked_about(district):
    read = district("Start date,End date", f"1,{PAST},{SOON}", f"2,{PAST},")
    assert dates_of(read)[0] == ("1", PAST, None)
    assert any('"End date" may give the last day' in warning for warning in read.warnings)


@pytest.mark.parametrize("heading", ["Language", "Home Language", "PrimaryLanguage", "Idioma"])
def test_a_familys_language_is_read(district, heading):
    lines = "1,Spanish", "2,ENG", "3,", "4,es-MX", "5,Somali", "6,Español", "7,Estonian"
    read = district(heading, *lines)
    languages = [student.language for student in read.roster.students]
    assert languages == ["es", "en", None, "es", None, "es", None]
    assert any("rows 6 and 8" in text and "in English" in text for text in read.warnings)


def test_the_language_for_letters_outranks_the_childs_own(district):
    read = district("Native language,Correspondence language", "1,Spanish,English", "2,English,SP")
    assert [student.language for student in read.roster.students] == ["en", "es"]
