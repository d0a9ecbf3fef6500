"""Students whose last day has passed give up their seats in the draft."""

import pytest
from flask import Flask

from dashboard.state.pages import open_scenario_page
from dashboard.state.polling import poll
from solver.commands.data import LoadData
from solver.commands.students import ChangeStudent
from tests.dashboard.service.office import day, riders
from tests.dashboard.tabs import rides_of
from tests.dashboard.village import newcomer, village


@pytest.fixture
def leaving(office):
    """The office, with a plan in service in which Gus rides through the third day."""
    office.tab.do(ChangeStudent(office.tab.student("Gus Lund").key, ends=str(day(3))))
    office.issue(day(1))
    server = Flask(__name__)
    server.extensions["workspace"] = office.workspace
    with server.app_context():
        yield office


def look_on(office, number):
    office.today = day(number)
    page = open_scenario_page(office.district, office.tab.number)
    office.tab.look()
    return page


def test_the_seat_is_free_on_the_day_after_the_last_and_no_other_ride_changes(leaving):
    tab, view = leaving.tab, look_on(leaving, 3)["view"]
    gus, rides = tab.student("Gus Lund").key, rides_of(tab.scenario)
    assert gus in rides
    leaving.today = day(4)
    page = poll(view, None, is_drawn=False)["page"]
    assert rides_of(tab.scenario) == {key: each for key, each in rides.items() if key != gus}
    assert tab.history[-1] == "Free the seats of those who have left: Gus Lund"
    assert page["service"]["changes"] == 0
    assert "Gus Lund" in leaving.riders_on(day(3))


def test_an_undo_holds_so_that_a_wrong_date_can_be_corrected(leaving):
    look_on(leaving, 4)
    leaving.tab.undo()
    look_on(leaving, 5)
    leaving.tab.do(ChangeStudent(leaving.tab.student("Gus Lund").key, ends=str(day(30))))
    leaving.issue(day(5))
    assert "Gus Lund" in leaving.riders_on(day(5))


def test_a_child_who_comes_back_in_a_new_roster_rides_again(leaving):
    look_on(leaving, 4)
    assert "Gus Lund" not in riders(leaving.tab.scenario)
    leaving.tab.do(LoadData(village()))
    leaving.tab.update()
    leaving.issue(day(5))
    assert "Gus Lund" in leaving.riders_on(day(5))


def test_a_later_last_day_in_a_what_if_keeps_the_child(leaving):
    what_if = leaving.tab.copy()
    look_on(leaving, 4)
    what_if.do(ChangeStudent(what_if.student("Gus Lund").key, ends=str(day(30))))
    leaving.issue(day(5), what_if)
    assert "Gus Lund" in leaving.riders_on(day(5))


def test_the_next_issue_asks_nothing_about_a_student_who_has_left(leaving):
    look_on(leaving, 4)
    leaving.tab.do(newcomer(leaving.tab, "Ivy New", (300, 15)))
    proposal = leaving.preview(day(5))
    assert (proposal.objections, proposal.reprints.schools) == ((), ("A",))
