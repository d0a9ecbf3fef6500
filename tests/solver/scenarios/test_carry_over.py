"""Commands on random districts with every kind of fleet, rule and shared trip."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Rules, Search, check, solve
from solver.commands.apply import apply_command
from solver.commands.command import Context
from solver.commands.following import with_students
from solver.commands.stops import AddStop, ChangeStop, DeleteStop, PlaceStop
from solver.commands.trips import MoveStop, MoveTrip
from solver.model.keys import fresh_keys
from solver.scenarios.keying import with_keys
from solver.travel import travel_for
from tests.dashboard.tabs import rides_of
from tests.dashboard.village import village
from tests.districts import random_case

QUICK = Search(iterations=200, cooling=0.5, threads=1)


def solved(place, rules):
    return with_keys(solve(place, rules, QUICK), None, fresh_keys("first"))


def visits_of(scenario, without):
    """List the plan's visits in order, with their buses and trips, except at some stops."""
    return [
        (bus.period, bus.id, trip.id, trip.stop_of(visit), visit.students)
        for bus, trip in scenario.plan.trips()
        for visit in trip.visits
        if scenario.district.stop(*trip.stop_of(visit)).key not in without
    ]


@pytest.mark.parametrize("seed", range(24))
def test_a_changed_stop_is_carried_and_no_other_changes_its_trip_or_its_order(seed):
    place, rules, _ = random_case(seed, most_stops=12, real_fleet=True, aides=True, uneven=False)
    old, rng = solved(place, rules), np.random.default_rng(seed)
    stop = old.district.stops[rng.integers(len(place.stops))].key
    command = [
        AddStop(old.district.schools[-1].key, point=(3.0, 1.0)),
        ChangeStop(stop, "", int(rng.integers(1, 90)), int(rng.integers(3)), 1),
        PlaceStop(stop, (7.0, 7.0)),
        DeleteStop(stop),
    ][seed % 4 if len(place.stops) > 1 else 0]
    outcome = apply_command(command, old, Context("request"))
    new, changed = outcome.after, outcome.change.stops
    assert visits_of(new, changed) == visits_of(old, changed)
    assert list(new.faults) == check(new.district, new.plan, rules)
    wrong_counts_or_times = "trips carry", "the schedule shows", "it is scheduled"
    assert not any(words in fault for fault in new.faults for words in wrong_counts_or_times)
    assert "" not in new.plan.vehicles()


@pytest.mark.parametrize("seed", range(16))
def test_the_best_moves_come_safest_first_and_say_which_rules_they_would_break(seed):
    place, rules, _ = random_case(seed, most_stops=25, real_fleet=True, aides=True, same_bus=False)
    scenario, travel = solved(place, rules), travel_for(place, rules)
    trip = scenario.plan.buses[0].trips[0]
    stop = scenario.district.stop(*trip.stop_of(trip.visits[0]))
    for move in MoveTrip(trip.key), MoveStop(stop.key, trip.key, trip.key, None, True, True):
        options = move.best_alternatives(scenario, travel)
        outcomes = [apply_command(option, scenario, Context("request")) for option in options]
        ranks = [
            (
                sum(fault.severity == "unsafe" for fault in outcome.effect.broken),
                len(outcome.effect.broken),
            )
            for outcome in outcomes
        ]
        assert ranks == sorted(ranks)
        for outcome in outcomes:
            found = check(place, outcome.after.plan, rules)
            assert sorted(fault.text for fault in outcome.effect.broken) == sorted(found)


def test_a_plan_with_no_keys_keeps_its_rides_when_a_student_leaves():
    plan = solve(village(), Rules(capacity=3), QUICK)
    assert not any(stop.key for stop in plan.district.stops)
    roster, context = plan.district.roster, Context("withdrawal")
    leaver, *others = roster.students
    after = with_students(plan, replace(roster, students=tuple(others)), context)
    expected = {key: rides for key, rides in rides_of(plan).items() if key != leaver.key}
    assert (rides_of(after), context.questions, context.cautions) == (expected, [], [])
