"""Covers work with weeks, sessions, shuttles, shared trips, mixed fleets and streets."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from solver import InputError, Search, cover, cover_changes, solve
from solver.cover import stage
from solver.cover.parties import ride_seconds
from solver.evaluation.rechecking import recheck
from solver.model.days import Day
from solver.model.sessions import make_shuttle, with_shuttle_ride
from solver.reports.cover_summary import cover_sentences
from tests.districts import HOUR, minute_rules
from tests.solver.cover.plans import assert_is_cover
from tests.solver.students.rosters import student_at
from tests.weeks import (
    early_wednesday,
    half_days,
    random_week,
    shuttles,
    two_schools,
    with_students,
)

QUICK = Search(iterations=200, runs=1, threads=1)


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(stage, "MOST_EFFORT", 3000)


def with_own_limits(usual, seed):
    """Give a third of the stops a ride limit that their longest ride just keeps, or just misses."""
    rng, longest = random.Random(seed), Counter()
    for bus in usual.plan.week_buses:
        for trip in bus.trips:
            for visit in trip.visits:
                seconds = ride_seconds(bus.period, trip, visit)
                longest[trip.stop_of(visit)] = max(longest[trip.stop_of(visit)], seconds)
    stops = tuple(
        replace(stop, max_ride_minutes=seconds / 60 * rng.choice([0.9, 1.01, 1.3]))
        if (seconds := longest[stop.school, stop.id]) and rng.random() < 1 / 3
        else stop
        for stop in usual.district.stops
    )
    return recheck(replace(usual, district=replace(usual.district, stops=stops)))


@pytest.mark.parametrize(
    ("seed", "has_own_limits"),
    [*((seed, False) for seed in range(1, 7)), *((seed, True) for seed in (2, 4, 21, 33, 57))],
)
def test_any_week_is_covered_or_lacks_a_bus_for_some_child(seed, has_own_limits):
    usual = solve(*random_week(seed), QUICK)
    if has_own_limits:
        usual = with_own_limits(usual, seed)
    numbers = sorted({bus.id for bus in usual.plan.week_buses})
    out = [numbers[(seed + step) % len(numbers)] for step in range(1 + seed % 2)]
    try:
        covered = cover(usual, out, spare_drivers=int(seed % 3 == 0))
    except InputError as error:
        covered, refusal = None, str(error)
    if covered is None:
        assert "cannot be covered" in refusal
        assert not all(
            any(bus.id not in out and bus.wheelchairs and bus.seats for bus in day.buses)
            for day in usual.plan.each_day()
        )
        return
    assert_is_cover(usual, covered, out)
    for day in cover_changes(usual, covered):
        moved = sum(ride.now.visit.students for ride in day.rides if ride.has_other_bus)
        assert moved == sum(trip.students for bus, trip in day.usual.trips() if bus.id in out)


@pytest.mark.parametrize("make_town", [half_days, shuttles])
def test_a_spare_takes_over_midday_trips_with_nobody_late(make_town):
    usual = solve(make_town(), minute_rules(), QUICK)
    covered = cover(usual, "1", spare_drivers=1)
    assert_is_cover(usual, covered, ["1"])
    assert not covered.faults
    assert {ride.minutes_later for day in cover_changes(usual, covered) for ride in day.rides} == {
        0
    }


def test_only_the_chosen_weekday_is_covered():
    usual = solve(early_wednesday(), minute_rules(capacity=40), QUICK)
    covered = cover(usual, 1, weekdays="w")
    assert [day.day for day in cover_changes(usual, covered)] == [Day("W")]
    assert covered.plan.only(Day("M")) == usual.plan.only(Day("M"))
    assert "1" not in covered.plan.only(Day("W")).vehicles()


def test_a_bus_is_held_for_a_student_whose_shuttle_is_late():
    town = two_schools()
    shuttle = make_shuttle(*town.schools, 14 * HOUR, 14.25 * HOUR)
    back = make_shuttle(*reversed(town.schools), 14.7 * HOUR, 14.95 * HOUR)
    traveler = with_shuttle_ride(student_at(0, (4, 0), grade=3), shuttle, "MTWRF")
    town = with_students(town, [with_shuttle_ride(traveler, back, "MTWRF")], shuttle, back)
    usual = solve(town, minute_rules(), QUICK)
    covered = cover(usual, "1", spare_drivers=1)
    [on_time] = cover_changes(usual, covered)
    assert not on_time.missed_connections

    # The shuttle back takes 11 minutes, so half an hour later it misses the 3:00 bus home.
    def delayed(ride):
        if ride.now.trip.school != back.id:
            return ride
        visit = replace(ride.now.visit, arrive=ride.now.visit.arrive + 1800)
        return ride._replace(now=ride.now._replace(visit=visit), late_seconds=1500)

    late = replace(on_time, rides=tuple(map(delayed, on_time.rides)))
    assert "Hold bus spare-1 at A for 1 student" in " ".join(cover_sentences(late, usual.district))
