"""The true fewest buses of a tiny district, from the rules alone and with no solver code."""

import math
from functools import cache
from itertools import product

import numpy as np


def fewest_buses(place, rules, travel, period, shares=()):
    """Try every trip in every order and facing, every chain of them, and every split into buses.

    A stop larger than a bus is cut into full loads and the rest, or else as `shares` has it by id.
    """
    everywhere = np.arange(len(travel.places))
    drive = travel.seconds(everywhere[:, None], everywhere[None, :], period).tolist()
    loads = [
        (stop.school, travel.approaches(place.stop_places[stop.school, stop.id]), students)
        for stop in place.stops
        for students in dict(shares).get(stop.id)
        or [min(left, rules.capacity) for left in range(stop.riders(period), 0, -rules.capacity)]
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
    """For each set of loads and each far end, the quickest trip that keeps every ride limit."""

    def outwards(nearer, farther):
        return drive[farther][nearer] if period == "am" else drive[nearer][farther]

    for school in place.served_schools:
        home, limit = place.school_places[school.id], rules.ride_limit_seconds(school)
        own = [n for n, load in enumerate(loads) if load[0] == school.id]
        trips = {(0, home): (0, 0)}
        while trips:
            longer = {}
            for ((members, end), (road, aboard)), n in product(trips.items(), own):
                _, approaches, students = loads[n]
                if members & 1 << n or aboard + students > rules.capacity:
                    continue
                stay = rules.stop_seconds + rules.stop_seconds_per_student * students
                boarding = stay * rules.ride_includes_boarding
                direct = min(outwards(home, approach) for approach in approaches) + boarding
                allowed = limit if direct <= limit + 1e-4 else direct + 60 * rules.far_stop_minutes
                for approach in approaches:
                    reached, key = road + outwards(end, approach), (members | 1 << n, approach)
                    if reached + boarding <= allowed + 1e-4:
                        found = reached + stay, aboard + students
                        longer[key] = min(longer.get(key, found), found)
            trips = longer
            for (members, end), (road, aboard) in trips.items():
                stay = rules.school_seconds + rules.school_seconds_per_student * aboard
                ends = (end, home) if period == "am" else (home, end)
                times = (road, stay) if period == "am" else (0, stay + road)
                yield members, *ends, rules.window(school, period), *times
