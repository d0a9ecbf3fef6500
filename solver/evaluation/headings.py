"""Choose the direction that a bus faces at each stop of a trip whose order is already fixed.

An *approach* is a place together with a direction, as `Travel` numbers them. *Outward* order starts
at the school: it is the driving order in the afternoon, and its reverse in the morning.
"""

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

STATED_TOLERANCE_SECONDS = 1.01
"""How far a drive may differ from the time that the plan states for it, with no penalty."""
MISMATCH_WEIGHT = 1000
"""The penalty for each second beyond that, which all but rules such a drive out."""


def cheapest_paths(costs: Sequence[Array]) -> list[list[int]]:
    """Find the cheapest path through a layered graph to each node of its last layer.

    `costs[k][a, b]` is the cost of going from node a of layer k to node b of the next. A path lists
    its node in each layer. The first layer has a single node, and is left out of the paths.
    """
    totals, paths = np.zeros(1), [list[int]()]
    for step_costs in costs:
        totals_via = totals[:, None] + step_costs
        best_previous = totals_via.argmin(axis=0).tolist()
        paths = [[*paths[previous], node] for node, previous in enumerate(best_previous)]
        totals = totals_via.min(axis=0)
    return paths


def with_headings(district: District, rules: Rules, travel: Travel, bus: Bus) -> Bus:
    """Return the bus with an allowed heading (the direction it faces) at each of its stops.

    A heading that is already allowed is kept. The others are chosen to match the plan's own times
    if it states any, and otherwise to be the quickest.
    """
    visits = (visit for trip in bus.trips for visit in trip.visits)
    if np.isnan(travel.headings).all() and all(visit.heading is None for visit in visits):
        return bus
    schools = [district.school_places[trip.school] for trip in bus.trips]
    yard = rules.yard_place(district, bus.yard)
    # A deadhead leads to a trip's farthest stop in the morning, and away from it in the afternoon.
    deadhead_places = [yard, *schools[:-1]] if bus.period == "am" else [*schools[1:], yard]
    trips = (
        _trip_with_headings(district, rules, travel, bus.period, trip, deadhead_place)
        for trip, deadhead_place in zip(bus.trips, deadhead_places, strict=True)
    )
    return replace(bus, trips=tuple(trips))


def _trip_with_headings(
    district: District,
    rules: Rules,
    travel: Travel,
    period: Period,
    trip: Trip,
    deadhead_place: int | None,
) -> Trip:
    """Return the trip with an allowed heading (the way the bus faces) at each stop.

    `deadhead_place` is the index of the school or yard that the bus comes from (am) or goes to next
    (pm), if any.
    """
    outward = -1 if period == "am" else 1
    visits, places = trip.visits[::outward], trip.stop_places(district)[::outward]
    options = []
    for place, visit in zip(places, visits, strict=True):
        stated = travel.approach(place, visit.heading)
        options.append(np.array(travel.approaches(place) if stated is None else [stated]))
    if any(len(approaches) > 1 for approaches in options):
        choices = _best_choices(district, rules, travel, period, trip, options, deadhead_place)
    else:
        choices = [0] * len(options)
    new_visits = []
    for visit, approaches, choice in zip(visits, options, choices, strict=True):
        heading = travel.heading(int(approaches[choice]))
        new_visits.append(visit if visit.heading == heading else replace(visit, heading=heading))
    return replace(trip, visits=tuple(new_visits[::outward]))


def _best_choices(
    district: District,
    rules: Rules,
    travel: Travel,
    period: Period,
    trip: Trip,
    options: list[Array],
    deadhead_place: int | None,
) -> list[int]:
    """Choose the way that the bus faces at each stop of a trip, and return the index of each pick.

    `options` holds each stop's possible ways, starting from the school end of the trip. The best
    picks keep every ride within its limit, and then have the lowest cost in driving and in
    mismatches with the plan's stated times. `deadhead_place` is where the bus comes from (am) or
    goes next (pm).
    """
    outward = -1 if period == "am" else 1
    visits, places = trip.visits[::outward], trip.stop_places(district)[::outward]
    nearest_call = trip.school_calls[::outward][-1]
    nearest_school = district.school_places[nearest_call.school]
    drives = [
        travel.outbound_seconds(nearer[:, None], farther[None], period)
        for nearer, farther in pairwise([np.array([nearest_school]), *options])
    ]
    calls: list[SchoolCall | Visit] = [nearest_call, *visits]
    stated_drives = [later.arrive - earlier.depart for earlier, later in pairwise(calls[::outward])]
    costs = [
        drive + MISMATCH_WEIGHT * np.fmax(0, abs(drive - stated) - STATED_TOLERANCE_SECONDS)
        for drive, stated in zip(drives, stated_drives[::outward], strict=True)
    ]

    students = np.array([visit.students for visit in visits])
    wheelchairs = np.array([visit.wheelchairs for visit in visits])
    dwells = dwell_seconds(rules.stop_dwell, students, wheelchairs)
    schools = np.array([district.school_places[trip.stop_of(visit)[0]] for visit in visits])
    direct = direct_ride_seconds(rules, travel, period, schools, np.array(places), dwells)
    limits = rules.with_far_allowance(ride_limits(district, rules, places), direct)
    # Rides are measured from the nearest school, so take off the drive on to each stop's own.
    limits -= travel.outbound_seconds(schools, np.array(nearest_school), period)

    def rank(path: list[int]) -> tuple[bool, float]:
        """Score one choice of the way that the bus faces at each stop (`path`). Lower is better.

        Returns whether it puts a ride over its time limit, and then its cost.
        """
        steps = list(enumerate(pairwise([0, *path])))
        rides = np.cumsum(np.array([drives[layer][step] for layer, step in steps]) + dwells)
        if not rules.ride_includes_boarding:
            rides -= dwells
        cost = sum(costs[layer][step] for layer, step in steps)
        if deadhead_place is not None:
            farthest = options[-1][path[-1]]
            cost += travel.outbound_seconds(farthest, np.array(deadhead_place), period)
        return bool((rides > limits + 0.001).any()), float(cost)

    return min(cheapest_paths(costs), key=rank)
