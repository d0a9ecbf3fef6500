"""Find the least lateness of a cover by trying everything, with no code of the solver's.

It knows only `minute_rules` on a plane, and trips of one school. A trip is (period, school, the
time it was to be at school or None if it is new, stops), and a stop is a `Stop`.
"""

import math
from typing import NamedTuple


class Stop(NamedTuple):
    x: float
    y: float
    students: int
    wheelchairs: int
    printed: float
    due: float


def least_lateness(scenario, out):
    """Return the least (worst seconds late, their sum over all students), or None if no cover."""
    days, sizes, waiting = {}, {}, []
    for bus in scenario.plan.buses:  # Mornings come first.
        for trip in bus.trips:
            school = scenario.district.school(trip.school)
            due = max(window(scenario.rules, school, bus.period)[1], trip.arrive)
            stops = []
            for visit in trip.visits:
                place = scenario.district.stop(trip.school, visit.stop)
                stops.append(
                    Stop(place.x, place.y, visit.students, visit.wheelchairs, visit.arrive, due)
                )
            if bus.id in out:
                waiting += [(bus.period, school, stop) for stop in stops]
            else:
                days.setdefault(bus.id, []).append((bus.period, school, trip.arrive, stops))
                sizes[bus.id] = bus.seats, bus.wheelchairs
    return min(outcomes(scenario.rules, days, sizes, waiting), default=None)


def outcomes(rules, days, sizes, waiting):
    """Yield the lateness of every way to add the waiting stops to these days."""
    if not waiting:
        late = [pair for day in days.values() for pair in lateness(rules, day)]
        yield max(seconds for seconds, _ in late), sum(seconds * count for seconds, count in late)
        return
    for number, day in days.items():
        for longer in days_with(day, *waiting[0]):
            if all(fits(stops, *sizes[number]) for *_, stops in longer):
                yield from outcomes(rules, days | {number: longer}, sizes, waiting[1:])


def days_with(day, period, school, stop):
    """Yield the day with the stop as a trip of its own anywhere, or anywhere on a like trip."""
    for index in range(len(day) + 1):
        yield [*day[:index], (period, school, None, [stop]), *day[index:]]
    for index, (trip_period, trip_school, planned, stops) in enumerate(day):
        if (trip_period, trip_school) == (period, school):
            for place in range(len(stops) + 1):
                trip = period, school, planned, [*stops[:place], stop, *stops[place:]]
                yield [*day[:index], trip, *day[index + 1 :]]


def fits(stops, seats, positions):
    wheelchairs = sum(stop.wheelchairs for stop in stops)
    return wheelchairs <= positions and sum(stop.students for stop in stops) - wheelchairs <= seats


def window(rules, school, period):
    if period == "am":
        return (
            school.start_time - 60 * rules.earliest_arrival_minutes,
            school.start_time - 60 * rules.latest_arrival_minutes,
        )
    return school.end_time, school.end_time + 60 * rules.afternoon_wait_minutes


def lateness(rules, day):
    """Drive through a day, and yield (seconds late, students) for each stop."""
    now, here = -math.inf, None
    for period, school, planned, stops in day:
        for place in [*stops, school] if period == "am" else [school, *stops]:
            if here:
                now += 60 * (abs(place.x - here.x) + abs(place.y - here.y))
            here = place
            if place is not school:
                now = max(now, place.printed) + 10 + place.students
                now += rules.wheelchair_seconds * place.wheelchairs
                continue
            now = max(now, planned or window(rules, school, period)[0])
            yield from ((max(0, round(now - stop.due)), stop.students) for stop in stops)
            now += 20 + 2 * sum(stop.students for stop in stops)
            now += rules.wheelchair_seconds * sum(stop.wheelchairs for stop in stops)
            if period == "pm":
                now = max(now, school.end_time + 60 * rules.loading_minutes)
        now += 60 * rules.spare_minutes
