"""The true fewest buses of a tiny district, from the rules alone and with no solver code."""

import math
from functools import cache
from itertools import permutations

import numpy as np


def fewest_buses(place, rules, travel, period, shares=()):
    """Try every trip in every order, every chain of trips, and every split between buses.

    A stop larger than a bus is cut into full loads and the rest, or else as `shares` has it by id.
    """
    everywhere = np.arange(len(travel.points))
    drive = travel.seconds(everywhere[:, None], everywhere[None, :]).tolist()
    loads = [
        (stop.school, place.stop_places[stop.school, stop.id], students)
        for stop in place.stops
        for students in dict(shares).get(stop.id)
        or [min(left, rules.capacity) for left in range(stop.students, 0, -rules.capacity)]
    ]
    trips = list(_every_trip(place, rules, drive, period, loads))

    # For each set of loads and each place, the earliest that one bus can be free there.
    free = [{} for _ in range(1 << len(loads))]
    free[0][None] = -math.inf
    for served, ends in enumerate(free):
        for members, first, last, (opens, closes), before, after in trips:
            for parked, time in ends.items() if not served & members else ():
                at_school = max(
                    opens,
                    time
                    + (0 if parked is None else drive[parked][first] + 60 * rules.spare_minutes)
                    + before,
                )
                if at_school <= closes + 1e-4:
                    known = free[served | members]
                    known[last] = min(known.get(last, math.inf), at_school + after)

    @cache
    def buses(left):
        lowest = left & -left
        days = [day for day in range(left + 1) if day & left == day and day & lowest and free[day]]
        return 1 + min(buses(left ^ day) for day in days) if left else 0

    return buses(len(free) - 1)


def _every_trip(place, rules, drive, period, loads):
    for school in place.served_schools:
        home = place.school_places[school.id]
        own = [n for n, load in enumerate(loads) if load[0] == school.id]
        for order in (p for size in range(len(own)) for p in permutations(own, size + 1)):
            students = [loads[n][2] for n in order]
            stays = [rules.stop_seconds + rules.stop_seconds_per_student * q for q in students]
            route = [loads[n][1] for n in order]
            route = [*route, home] if period == "am" else [home, *route]
            road = sum(stays) + sum(drive[route[k]][route[k + 1]] for k in range(len(order)))
            ride = road - (
                0 if rules.ride_includes_boarding else stays[0 if period == "am" else -1]
            )
            too_long = len(order) > 1 and ride > rules.ride_limit_seconds(school) + 1e-4
            if sum(students) <= rules.capacity and not too_long:
                stay = rules.school_seconds + rules.school_seconds_per_student * sum(students)
                times = (road, stay) if period == "am" else (0, stay + road)
                yield (
                    sum(1 << n for n in order),
                    route[0],
                    route[-1],
                    rules.window(school, period),
                    *times,
                )
