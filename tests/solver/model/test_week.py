from dataclasses import replace

from solver import Rules
from solver.io.serialization import deserialize, serialize
from solver.model.days import EVERY_DAY, Day
from solver.model.home_stops import with_roster
from solver.model.placement_fingerprint import has_current_stops
from solver.model.plan import Bus, Plan
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.school import DayBells, Times
from solver.model.search import Search
from solver.model.stop import StopRiders
from solver.model.student import Place, RideNeed
from solver.students.stage import with_stops
from tests.districts import AM, HOUR, PM, district, school
from tests.solver.students.rosters import student_at

USUAL, WEDNESDAY = Day("MTRF"), Day("W")
DELAY = Day(special="Two-hour delay")
EARLY_WEDNESDAY = DayBells(USUAL, Times(AM, PM)), DayBells(WEDNESDAY, Times(AM, PM - 2 * HOUR))


def town(week=(), name="A"):
    return district([school(name, 0, start_time=AM, end_time=PM, week=week)], [(name, 5, 0, 10)])


def two_home_town():
    homes = {"MT": Place(point=(5, 0)), "WRF": Place(point=(-5, 0))}
    needs = [RideNeed(way, home, days) for days, home in homes.items() for way in ("am", "pm")]
    child = replace(student_at(0, (5, 0)), needs=tuple(needs))
    return with_roster(town(), Roster((child, student_at(1, (5, 0))), places_stops=False))


def test_a_district_whose_days_are_alike_has_one_kind_of_day():
    alike = town()
    assert alike.days == (EVERY_DAY,)
    assert alike.only(EVERY_DAY) is alike
    same_bells = DayBells(USUAL, Times(AM, PM)), DayBells(WEDNESDAY, Times(AM, PM))
    assert town(same_bells).days == (EVERY_DAY,)


def test_each_day_shows_its_own_bells_and_moving_them_moves_the_whole_week():
    early = town(EARLY_WEDNESDAY)
    assert early.days == (USUAL, WEDNESDAY)
    assert early.on(WEDNESDAY).schools[0].end_time == PM - 2 * HOUR
    assert early.only(WEDNESDAY).days == (WEDNESDAY,)
    assert early.only(WEDNESDAY).on(EVERY_DAY) == early
    moved = early.on(WEDNESDAY).with_bells_moved({"A": 10})
    assert moved.on(USUAL).schools[0].times == Times(AM + 600, PM + 600)


def test_nobody_rides_on_a_weekday_without_school():
    four_days = town((DayBells(Day("MTWR"), Times(AM, PM)), DayBells(DELAY, Times(AM + HOUR, PM))))
    assert four_days.days == (Day("MTWR"), Day("MTWR", DELAY.special))
    assert four_days.on(Day("F")).students == 0
    assert four_days.on(Day("F")).on(EVERY_DAY) == four_days


def test_a_special_day_comes_last_and_has_its_own_bells():
    delayed = town((*EARLY_WEDNESDAY, DayBells(DELAY, Times(AM + 2 * HOUR, PM))))
    assert delayed.days == (USUAL, WEDNESDAY, DELAY)
    assert delayed.on(DELAY).schools[0].start_time == AM + 2 * HOUR


def test_a_stop_counts_each_weekdays_own_riders():
    whole = town()
    week = StopRiders("MTWRF", 10, 10), StopRiders("F", 0, 4)
    varied = replace(whole, stops=(replace(whole.stops[0], week=week),))
    assert varied.days == (Day("MTWR"), Day("F"))
    assert [varied.on(day).riders("pm") for day in varied.days] == [10, 14]


def test_a_child_with_two_homes_counts_at_one_of_them_each_day():
    placed = with_stops(two_home_town(), Rules())
    assert placed.days == (Day("WRF"), Day("MT"))
    for unplaced_or_placed in two_home_town(), placed:
        monday, friday = unplaced_or_placed.on(Day("MT")), unplaced_or_placed.on(Day("WRF"))
        assert {stop.x: stop.students for stop in monday.stops} == {5: 2, -5: 0}
        assert {stop.x: stop.students for stop in friday.stops} == {5: 1, -5: 1}
    assert has_current_stops(placed.on(Day("MT")), Rules())


def test_a_plan_keeps_its_other_days_and_one_fleet_covers_them():
    one_bus = (Bus("am", "1", 66, ()),)
    week = Plan(one_bus, USUAL, (Plan((*one_bus, Bus("am", "2", 66, ())), WEDNESDAY),))
    assert (week.fleet, week.only(USUAL).fleet) == (2, 1)
    assert len(week.on(WEDNESDAY).buses) == 2
    assert week.on(WEDNESDAY).on(Day("T")) == week


def test_a_week_is_stored_whole():
    scenario = Scenario(town(EARLY_WEDNESDAY).on(WEDNESDAY), Rules(), Search())
    assert deserialize(serialize(scenario), "week") == scenario


def test_days_are_named_as_people_name_them():
    assert Day("MTWR").title == "Monday to Thursday"
    assert USUAL.title == "Monday, Tuesday, Thursday and Friday"
    assert USUAL.short_title == "Mon, Tue, Thu, Fri"
    assert Day("MT", "Exams").title == "Exams, on a Monday or Tuesday"
