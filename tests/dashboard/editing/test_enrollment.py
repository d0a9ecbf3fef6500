"""A student's language and dates: typing them, and keeping them through new rosters."""

from datetime import date, timedelta

import pytest

from solver import InputError
from solver.commands.data import LoadData
from solver.commands.students import ChangeStudent
from solver.students.changes import students_needing_notices
from tests.dashboard.editing.test_care import village_with
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village

SOON = date.today() + timedelta(20)


def details(student):
    return student.language, student.starts, student.ends


def test_typed_dates_and_language_outlive_a_roster_and_only_the_language_is_reprinted(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    before, first, second = tab.scenario, tab.student("1").key, tab.student("2").key
    tab.do(ChangeStudent(first, language="es", ends=str(SOON)))
    tab.do(ChangeStudent(second, language="en"))
    assert students_needing_notices(tab.scenario, before) == (first,)
    for bad in {"starts": str(SOON + timedelta(1))}, {"ends": "2/30/2027"}, {"language": "fr"}:
        with pytest.raises(InputError):
            tab.do(ChangeStudent(first, **bad))
    tab.do(LoadData(village_with("Language,Exit date", ",", f",{SOON}")))
    assert details(tab.student("1")) == ("es", None, SOON)
    assert details(tab.student("2")) == ("en", None, SOON)


def test_a_missing_column_keeps_an_exit_date_and_an_emptied_one_does_not(workspace):
    town = village_with("Language,Start date,Exit date", f"Spanish,{SOON},{SOON}")
    tab = Tab.of_new_district(workspace, town)
    tab.do(LoadData(village()))
    assert details(tab.student("1")) == ("es", SOON, SOON)
    tab.do(LoadData(village_with("Start date,Exit date")))
    assert details(tab.student("1")) == ("es", None, None)
