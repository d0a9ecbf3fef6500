"""Seat a table's students as another plan does, since a table does not say who takes which bus."""

from collections import defaultdict
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from solver.evaluation.changes import StopInPeriod
from solver.model.plan import Bus, Plan, Trip, Visit


class _Call(NamedTuple):
    """One bus's visit to a stop."""

    bus: Bus
    trip: Trip
    visit: Visit


def with_riders_of(plan: Plan, other: Plan) -> Plan:
    """Give each visit to a shared stop the riders of the most alike visit in the other plan.

    They are only preferences for `with_rides`, which settles who rides.
    """
    other_calls = _calls_by_stop(other.only(plan.day) if other.other_days else other)
    riders = {}
    for stop, calls in _calls_by_stop(plan).items():
        if len(calls) < 2:
            continue
        taken = set()
        for call, like in sorted(product(calls, other_calls.get(stop, ())), key=_unlikeness):
            if id(call.visit) not in riders and id(like.visit) not in taken:
                riders[id(call.visit)] = like.visit.riders
                taken.add(id(like.visit))

    def seated(trip: Trip) -> Trip:
        visits = (replace(visit, riders=riders.get(id(visit), ())) for visit in trip.visits)
        return replace(trip, visits=tuple(visits))

    buses = tuple(replace(bus, trips=tuple(map(seated, bus.trips))) for bus in plan.buses)
    return Plan(buses, plan.day, tuple(with_riders_of(day, other) for day in plan.other_days))


def _calls_by_stop(plan: Plan) -> dict[StopInPeriod, list[_Call]]:
    calls = defaultdict[StopInPeriod, list[_Call]](list)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            calls[bus.period, *trip.stop_of(visit)].append(_Call(bus, trip, visit))
    return calls


def _unlikeness(pair: tuple[_Call, _Call]) -> tuple[int, int, int, int, bool]:
    """Rank two visits by how their trips, loads, times and days differ, and last by bus number."""
    first, second = pair
    return (
        len(_stops(first.trip) ^ _stops(second.trip)),
        abs(first.visit.students - second.visit.students),
        round(abs(first.visit.arrive - second.visit.arrive)),
        len(_stops(*first.bus.trips) ^ _stops(*second.bus.trips)),
        first.bus.id != second.bus.id,
    )


def _stops(*trips: Trip) -> set[tuple[str, str]]:
    return {trip.stop_of(visit) for trip in trips for visit in trip.visits}
