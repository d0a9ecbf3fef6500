"""A cover holds for its dates only, and never changes the plan in service."""

import pytest

from dashboard.covering import CoverRequest, cover_details, held_covers, make_covers
from solver import InputError, Rules
from solver.cover import stage
from solver.model.scenario import Scenario
from tests.dashboard.service.office import START, Office, day, riders
from tests.dashboard.tabs import QUICK
from tests.dashboard.village import newcomer, village
from tests.solver.cover.plans import assert_is_cover


@pytest.fixture
def office(tmp_path, monkeypatch):
    """The village on three or more buses, with its first plan in service since today."""
    monkeypatch.setattr(stage, "MOST_EFFORT", 2000)
    office = Office(tmp_path, Scenario(village(), Rules(capacity=2, max_stop_students=2), QUICK))
    office.issue(START, accepts=True)
    return office


def cover_for(office, bus, first, last, **options):
    request = CoverRequest(
        office.district, [bus], day(first), day(last), f"{bus} {first}", **options
    )
    return make_covers(office.service, request)


def buses_out(office, *numbers):
    plans = (office.service.on(office.district, day(number)) for number in numbers)
    return [plan.cover.buses if plan.cover else () for plan in plans]


def test_a_cover_holds_on_its_school_days_and_outlives_a_restart(office):
    usual = office.plan_on(START)
    cover_for(office, "1", 4, 7)
    office.restart()
    assert buses_out(office, 3, 4, 5, 7, 8) == [(), ("1",), (), ("1",), ()]
    assert office.plan_on(day(4)) == usual
    [held] = held_covers(office.service, office.district)
    scenario, [changes] = cover_details(office.service, held)
    assert_is_cover(usual, scenario, ["1"])
    assert riders(scenario) == riders(usual)
    assert changes.out == ["1"]


def test_a_second_bus_out_keeps_what_drivers_and_families_were_told(office):
    [first] = cover_for(office, "1", 0, 1)
    both, _ = cover_for(office, "2", 1, 2)
    assert buses_out(office, 0, 1, 2) == [("1",), ("1", "2"), ("2",)]
    assert_is_cover(office.service.load(first), office.service.load(both), ["2"])
    office.service.cancel_cover(both.id)
    assert buses_out(office, 1) == [("1",)]


def test_a_cover_of_a_replaced_plan_is_made_again_with_the_newcomer(office):
    cover_for(office, "1", 0, 3)
    office.tab.do(newcomer(office.tab, "Ida Voss", (300, 15)))
    office.issue(day(2), accepts=True)
    held = held_covers(office.service, office.district)
    assert [(each.dates[0], each.is_outdated) for each in held] == [(day(0), False), (day(2), True)]
    [again] = cover_for(office, "1", 1, 3)
    assert again.dates == (day(2), day(3))
    assert "Ida Voss" in riders(office.service.load(again))


@pytest.mark.parametrize(
    ("bus", "first", "last", "message"),
    [
        ("2", -1, 0, "has passed"),
        ("2", 2, 1, "before the first"),
        ("2", 5, 6, "weekend"),
        ("2", 0, 400, "issue a new plan"),
        ("77", 0, 0, 'no bus "77"'),
        ("1", 0, 0, "already covered"),
    ],
)
def test_a_bad_request_stores_nothing(office, bus, first, last, message):
    covers = cover_for(office, "1", 0, 0)
    with pytest.raises(InputError, match=message):
        cover_for(office, bus, first, last)
    assert office.service.covers(office.district) == covers
