"""Which way a bus faces at each stop of a trip whose order is given."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.evaluation.ride_limits import direct_ride_seconds, ride_limits
from solver.model.arrays import Array
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.plan import Bus, SchoolCall, Trip, Visit
from solver.model.rules import Rules
from solver.travel import Travel

STATED_SECONDS, MISMATCH_WEIGHT = 1.01, 1000
"""A drive that is further than that from the time which a plan states is all but ruled out."""


def cheapest_paths(costs: Sequence[Array]) -> list[list[int]]:
    """For each option of the last of some layers, the cheapest choice of one option in every layer.

    `costs[k][a, b]` is that of going from option a of layer k to option b of the next. The first
    layer has one option, and is left out of the paths.
    """
    totals, paths = np.zeros(1), [list[int]()]
    for cost in costs:
        through = totals[:, None] + cost
        paths = [[*paths[a], b] for b, a in enumerate(through.argmin(axis=0).tolist())]
        totals = through.min(axis=0)
    return paths


def with_headings(district: District, rules: Rules, travel: Travel, bus: Bus) -> Bus:
    """Keep each heading that is allowed, and choose the others.

    They are those that give the plan's own times if it states any, and otherwise the quickest.
    """
    visits = (visit for trip in bus.trips for visit in trip.visits)
    if np.isnan(travel.headings).all() and all(visit.heading is None for visit in visits):
        return bus
    schools = [district.school_places[trip.school] for trip in bus.trips]
    yard = rules.yard_place(district, bus.yard)
    # The deadhead that joins a trip's far end comes before it in a morning, and after it otherwise.
    hubs = [yard, *schools[:-1]] if bus.period == "am" else [*schools[1:], yard]
    trips = (
        _trip_with_headings(district, rules, travel, bus.period, trip, hub)
        for trip, hub in zip(bus.trips, hubs, strict=True)
    )
    return replace(bus, trips=tuple(trips))


def _trip_with_headings(
    district: District, rules: Rules, travel: Travel, period: Period, trip: Trip, hub: int | None
) -> Trip:
    way = -1 if period == "am" else 1
    visits, places = trip.visits[::way], trip.stop_places(district)[::way]
    nearest = trip.school_calls[::way][-1]
    school = district.school_places[nearest.school]
    known = [travel.approach(p, visit.heading) for p, visit in zip(places, visits, strict=True)]
    layers = [
        np.array(travel.approaches(place) if own is None else [own])
        for place, own in zip(places, known, strict=True)
    ]

    def drive(nearer: Array, farther: Array) -> Array:
        return travel.outbound_seconds(nearer, farther, period)

    chosen = [int(layer[0]) for layer in layers]
    if any(len(layer) > 1 for layer in layers):
        drives = [drive(a[:, None], b[None]) for a, b in pairwise([np.array([school]), *layers])]
        calls: list[SchoolCall | Visit] = [nearest, *visits]
        stated = [later.arrive - earlier.depart for earlier, later in pairwise(calls[::way])][::way]
        costs = [
            own + MISMATCH_WEIGHT * np.fmax(0, abs(own - seconds) - STATED_SECONDS)
            for own, seconds in zip(drives, stated, strict=True)
        ]
        students = np.array([visit.students for visit in visits])
        stays = dwell_seconds(rules.stop_dwell, students, np.array([v.wheelchairs for v in visits]))
        schools = np.array([district.school_places[trip.stop_of(own)[0]] for own in visits])
        direct = direct_ride_seconds(rules, travel, period, schools, np.array(places), stays)
        limits = rules.with_far_allowance(ride_limits(district, rules, places), direct)
        limits -= drive(schools, np.array(school))

        def rank(path: list[int]) -> tuple[bool, float]:
            legs = list(enumerate(pairwise([0, *path])))
            rides = np.cumsum([drives[k][leg] for k, leg in legs] + stays)
            rides -= stays * (not rules.ride_includes_boarding)
            deadhead = 0 if hub is None else drive(layers[-1][path[-1]], np.array(hub))
            cost = sum(costs[k][leg] for k, leg in legs) + deadhead
            return bool((rides > limits + 0.001).any()), float(cost)

        best = min(cheapest_paths(costs), key=rank)
        chosen = [int(layer[option]) for layer, option in zip(layers, best, strict=True)]
    headed = [
        visit
        if visit.heading == travel.heading(own)
        else replace(visit, heading=travel.heading(own))
        for visit, own in zip(visits, chosen, strict=True)
    ]
    return replace(trip, visits=tuple(headed[::way]))
