import numpy as np
import pytest
from solver.scenarios.previews import best_moves

from solver import Search, check, solve
from solver.scenarios import stop_edits
from solver.scenarios.carry_over import carried_over
from solver.scenarios.edits import make_move
from solver.scenarios.moves import Mover, StopMove, TripMove
from solver.travel import travel_for
from tests.districts import random_case

QUICK = Search(iterations=200, cooling=0.5, threads=1)


def seats(plan, without):
    return [
        (bus.period, bus.id, trip.id, trip.stop_of(visit), visit.students)
        for bus, trip in plan.trips()
        for visit in trip.visits
        if trip.stop_of(visit) != without
    ]


@pytest.mark.parametrize("seed", range(24))
def test_a_changed_stop_is_carried_and_no_other_changes_its_trip_or_its_turn(seed):
    place, rules, _ = random_case(seed, most_stops=12, real_fleet=True, uneven=False)
    old, rng = solve(place, rules, QUICK), np.random.default_rng(seed)
    stop = place.stops[rng.integers(len(place.stops))]
    if seed % 4 == 0 or len(place.stops) == 1:
        new = stop_edits.with_new_stop(place, place.schools[-1].id, (3.0, 1.0))
        stop = new.stops[-1]
    else:
        new = [
            stop_edits.with_riders(place, stop, int(rng.integers(1, 90)), int(rng.integers(3)), 1),
            stop_edits.with_stop_at(place, stop, (7.0, 7.0)),
            stop_edits.without_stop(place, stop),
        ][seed % 4 - 1]
    edited = carried_over(old, new, travel_for(new, rules))
    assert seats(edited.plan, (stop.school, stop.id)) == seats(old.plan, (stop.school, stop.id))
    assert list(edited.faults) == check(new, edited.plan, rules)
    assert not any("trips carry" in own or "its times" in own for own in edited.faults)


@pytest.mark.parametrize("seed", range(16))
def test_a_preview_says_which_rules_the_move_would_break(seed):
    place, rules, _ = random_case(seed, most_stops=25, real_fleet=True, same_bus=False)
    scenario, travel = solve(place, rules, QUICK), travel_for(place, rules)
    trip = scenario.plan.buses[0].trips[0]
    school, stop = trip.stop_of(trip.visits[0])
    for move in TripMove(trip.id, None), StopMove(trip.id, stop, trip.id, None, school, True, True):
        options = best_moves(Mover(scenario, travel), move)
        assert [len(own.broken) for _, own in options] == sorted(
            len(own.broken) for _, own in options
        )
        for own, effect in options:
            assert sorted(make_move(scenario, travel, own).faults) == sorted(effect.broken)
