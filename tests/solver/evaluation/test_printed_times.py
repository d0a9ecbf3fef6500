from solver import Rules, Search
from solver.evaluation.printed_times import with_printed_times
from solver.model.days import Day
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit
from solver.model.scenario import Scenario, Stage
from tests.districts import AM, HOUR, district


def day(weekdays, at_school=AM, **minutes_before):
    visits = tuple(
        Visit(stop, 1, at_school - 60 * minutes, at_school - 60 * minutes + 20)
        for stop, minutes in minutes_before.items()
    )
    trip = Trip("1", "A", at_school, at_school + 60, visits)
    return Plan((Bus("am", "1", 66, (trip,)),), Day(weekdays))


def printed_minutes_before_eight(usual, *others):
    week = Plan(usual.buses, usual.day, others)
    scenario = Scenario(district([], []), Rules(), Search(), (Stage("fleet", week, 0),))
    return [
        {visit.stop: (AM - visit.arrive) / 60 for _, trip in plan.trips() for visit in trip.visits}
        for plan in with_printed_times(scenario).plan.each_day()
    ]


def test_a_skipped_stop_leaves_the_others_their_earliest_times():
    printed = printed_minutes_before_eight(day("WRF", a=18, c=5), day("MT", a=20, b=12, c=5))
    assert printed == [{"a": 20, "c": 5}, {"a": 20, "b": 12, "c": 5}]


def test_a_day_with_other_bells_another_order_or_a_long_detour_keeps_its_own_times():
    days = day("MT", a=9, c=8), day("W", AM + HOUR, a=9, c=8), day("R", c=10, a=7), day("F", a=30)
    printed = printed_minutes_before_eight(*days)
    assert printed == [{"a": 9, "c": 8}, {"a": -51, "c": -52}, {"c": 10, "a": 7}, {"a": 30}]


def test_an_earlier_printed_time_never_joins_two_schools_stops_into_one():
    def shared_day(weekdays, *stops):
        visits = tuple(Visit(stop, 1, at, at + 20, school=school) for school, stop, at in stops)
        trip = Trip("1", "A", 0, 60, visits, shared_calls=(SchoolCall("A", 0), SchoolCall("B", 90)))
        return Plan((Bus("pm", "1", 66, (trip,)),), Day(weekdays))

    usual = shared_day("MTWR", ("A", "a", 300), ("B", "b", 360), ("A", "c", 380))
    week = Plan(usual.buses, usual.day, (shared_day("F", ("B", "b", 310), ("A", "c", 330)),))
    scenario = Scenario(district([], []), Rules(), Search(), (Stage("fleet", week, 0),))
    [(_, trip)] = with_printed_times(scenario).plan.trips()
    assert trip.visit_groups() == [range(1), range(1, 3)]
    assert [trip.arrival_at(visit) for visit in trip.visits] == [300, 310, 310]
