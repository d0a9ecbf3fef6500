"""The true best fleet of a tiny district, from the rules alone and with no solver code."""

import math
from functools import cache
from itertools import accumulate, combinations, pairwise, permutations, product

import numpy as np


def fewest_buses(place, rules, travel, period, shares=()):
    """Try every trip in every order and facing, every chain of them, and every split into buses.

    A stop larger than a bus is cut into full loads and the rest, or else as `shares` has it by id.
    """
    loads = [
        (stop, students, 0)
        for stop in place.stops
        for students in dict(shares).get(stop.id)
        or [min(left, rules.capacity) for left in range(stop.riders(period), 0, -rules.capacity)]
    ]
    days = _drivable(place, rules, travel, period, loads, (rules.capacity, 0))
    return min(counts[0] for counts in _fleets([days]))


def cheapest_fleet(place, rules, travel):
    """The least yearly cost of a day on the district's buses, with no stop shared between trips.

    It is infinite if they are too few. Every stop must have the same students in both periods.
    """
    loads = [(stop, stop.students, stop.wheelchairs) for stop in place.stops]
    days = [
        [
            _drivable(place, rules, travel, period, loads, (k.seats, k.wheelchairs))
            for k in place.fleet
        ]
        for period in rules.periods(place)
    ]
    if rules.same_bus:
        days = [[np.all(own, axis=0) for own in zip(*days, strict=True)]]
    costs = [rules.bus_cost if k.yearly_cost is None else k.yearly_cost for k in place.fleet]
    most = [math.inf if kind.count is None else kind.count for kind in place.fleet]
    fleets = (np.max(own, axis=0) for own in product(*map(_fleets, days)))
    return min((own @ costs for own in fleets if np.all(own <= most)), default=math.inf)


def _fleets(days):
    """Every count of each type that serves all loads, given the sets that one of each can serve."""

    @cache
    def fleets(left):
        lowest = left & -left
        return (
            {
                tuple(count + (at == kind) for at, count in enumerate(counts))
                for day in range(left + 1)
                if day & left == day and day & lowest
                for kind, can_drive in enumerate(days)
                if can_drive[day]
                for counts in fleets(left ^ day)
            }
            if left
            else {(0,) * len(days)}
        )

    return fleets(len(days[0]) - 1)


def _drivable(place, rules, travel, period, loads, room):
    """For each set of loads, whether one bus with these seats and wheelchair places serves it."""
    everywhere = np.arange(len(travel.places))
    drive = travel.seconds(everywhere[:, None], everywhere[None, :], period).tolist()
    trips = list(_every_trip(place, rules, travel, drive, period, loads, room))
    trips += _every_shared_trip(place, rules, drive, period, loads, room)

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
    return list(map(bool, free))


def _every_trip(place, rules, travel, drive, period, loads, room):
    """For each set of loads and each far end, the quickest trip that keeps every ride limit."""

    def outwards(nearer, farther):
        return drive[farther][nearer] if period == "am" else drive[nearer][farther]

    for school in place.served_schools:
        home = place.school_places[school.id]
        own = [n for n, load in enumerate(loads) if load[0].school == school.id]
        trips = {(0, home): (0, 0, 0)}
        while trips:
            longer = {}
            for ((members, end), (road, aboard, lifted)), n in product(trips.items(), own):
                stop, students, chairs = loads[n]
                seats = (aboard + students - lifted - chairs) * 3 / school.riders_per_seat
                if members & 1 << n or seats > room[0] + 1e-6 or lifted + chairs > room[1]:
                    continue
                stay = rules.stop_seconds + rules.stop_seconds_per_student * students
                stay += rules.wheelchair_seconds * chairs
                boarding = stay * rules.ride_includes_boarding
                approaches = travel.approaches(place.stop_places[stop.school, stop.id])
                direct = min(outwards(home, approach) for approach in approaches) + boarding
                limit = 60 * (
                    stop.max_ride_minutes or school.max_ride_minutes or rules.max_ride_minutes
                )
                allowed = limit if direct <= limit + 1e-4 else direct + 60 * rules.far_stop_minutes
                for approach in approaches:
                    reached, key = road + outwards(end, approach), (members | 1 << n, approach)
                    if reached + boarding <= allowed + 1e-4:
                        found = reached + stay, aboard + students, lifted + chairs
                        longer[key] = min(longer.get(key, found), found)
            trips = longer
            for (members, end), (road, aboard, lifted) in trips.items():
                stay = rules.school_seconds + rules.school_seconds_per_student * aboard
                stay += rules.wheelchair_seconds * lifted
                ends = (end, home) if period == "am" else (home, end)
                times = (road, stay) if period == "am" else (0, stay + road)
                yield members, *ends, rules.window(school, period), *times


def _every_shared_trip(place, rules, drive, period, loads, room):
    """Every order of stops and of their schools, for the groups that the schools name."""
    for size in range(2, len(loads) + 1):
        for members in combinations(range(len(loads)), size):
            aboard = [loads[n] for n in members]
            schools = {place.school(stop.school) for stop, _, _ in aboard}
            words = {school.group for school in schools}
            seats = sum(3 * (q - w) / place.school(s.school).riders_per_seat for s, q, w in aboard)
            if len(schools) < 2 or len(words) > 1 or "" in words:
                continue
            if seats <= room[0] + 1e-6 and sum(chairs for _, _, chairs in aboard) <= room[1]:
                for order, doors in product(permutations(aboard), permutations(schools)):
                    for timing in _timings(place, rules, drive, period, order, doors):
                        yield sum(1 << n for n in members), *timing


def _timings(place, rules, drive, period, loads, doors):
    """The ways to time one shared trip, whose stops have one approach, in the order of driving."""

    def dwell(fixed, each, own):
        return fixed + sum(each * q + rules.wheelchair_seconds * w for _, q, w in own)

    morning, wait = period == "am", 60 * rules.shared_wait_minutes
    spots = [place.stop_places[stop.school, stop.id] for stop, _, _ in loads]
    alone = [dwell(rules.stop_seconds, rules.stop_seconds_per_student, [own]) for own in loads]
    stays = list(alone)
    for at in range(1, len(loads)):
        if loads[at][0].school != loads[at - 1][0].school and not drive[spots[at - 1]][spots[at]]:
            stays[at] -= rules.stop_seconds
    homes = [place.school_places[door.id] for door in doors]
    theirs = [[own for own in loads if own[0].school == door.id] for door in doors]
    waits = [dwell(rules.school_seconds, rules.school_seconds_per_student, own) for own in theirs]
    route, stays = (spots + homes, stays + waits) if morning else (homes + spots, waits + stays)
    steps = (stay + drive[a][b] for stay, (a, b) in zip(stays, pairwise(route), strict=False))
    reached, first = list(accumulate(steps, initial=0)), len(spots) * morning
    windows = []  # as starts of a trip that never waits
    for at, door in enumerate(doors):
        opens, closes = rules.window(door, period)
        opens -= wait * (morning and at < len(doors) - 1)
        closes += wait * (not morning and at > 0)
        windows.append((opens - reached[first + at], closes - reached[first + at]))
    latest = min(closes for _, closes in windows)

    def rides_fit(starts):
        for at, (stop, _, _) in enumerate(loads):
            door, call = (
                homes.index(place.school_places[stop.school]),
                at + len(homes) * (not morning),
            )
            ride = starts[door] + reached[first + door] - starts[0] - reached[call]
            direct = drive[spots[at]][homes[door]]
            if not morning:
                ride = starts[-1] + reached[call] + stays[call]
                ride -= starts[door] + reached[door] + stays[door]
                direct = drive[homes[door]][spots[at]]
            direct += alone[at] * rules.ride_includes_boarding
            ride -= stays[call] * (not rules.ride_includes_boarding)
            own = stop.max_ride_minutes or doors[door].max_ride_minutes or rules.max_ride_minutes
            limit = 60 * own if direct <= 60 * own + 1e-4 else direct + 60 * rules.far_stop_minutes
            if ride > limit + 1e-4:
                return False
        return True

    edges = {edge for window in windows for edge in window}
    for starts in product(edges, repeat=len(doors)):
        in_windows = all(
            a - 1e-4 <= t <= b + 1e-4 for t, (a, b) in zip(starts, windows, strict=True)
        )
        if in_windows and list(starts) == sorted(starts) and rides_fit(starts):
            length = starts[-1] - starts[0] + reached[-1] + stays[-1]
            yield route[0], route[-1], (starts[0], max(starts[0], latest)), 0, length
