"""Each stop's ride limit, and the stops that are too far for theirs even alone."""

from collections.abc import Iterable

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.rules import FAR_SECONDS, Rules
from solver.travel.interface import Travel


def ride_limits(district: District, rules: Rules, places: Iterable[int]) -> Array:
    """The limit in seconds of the stop at each of these places, before any allowance."""
    stops = (district.stops[place - len(district.schools)] for place in places)
    return np.array([rules.ride_limit_seconds(district.school(s.school), s) for s in stops], float)


def direct_ride_seconds(
    rules: Rules, travel: Travel, period: Period, schools: Array, stops: Array, stays: Array
) -> Array:
    """For stops and their schools by place number, the ride of a trip with no other stop."""
    others = travel.second_approaches[stops]
    options = np.stack([stops, np.where(others < 0, stops, others)])
    boarding = stays * rules.ride_includes_boarding
    return np.asarray(travel.outbound_seconds(schools, options, period).min(axis=0) + boarding)


def far_stops(district: District, rules: Rules, travel: Travel) -> dict[int, float]:
    """By place, the longest direct ride of each stop that is too far for its limit."""
    places = np.arange(len(district.schools), district.yard_place)
    schools = np.array([district.school_places[stop.school] for stop in district.stops])
    fleet, direct = rules.fleet(district), np.zeros(len(places))
    for period in rules.periods(district):
        riders = np.array([stop.riders(period) for stop in district.stops])
        chairs = np.array([stop.wheelchairs_in(period) for stop in district.stops])
        seated = np.minimum(riders - chairs, max(own.seats for own in fleet))
        chairs = np.minimum(chairs, max(own.wheelchairs for own in fleet))
        stays = dwell_seconds(rules.stop_dwell, seated + chairs, chairs)
        rides = direct_ride_seconds(rules, travel, period, schools, places, stays)
        direct = np.maximum(direct, np.where(riders > 0, rides, 0))
    is_far = direct > ride_limits(district, rules, places.tolist()) + FAR_SECONDS
    return dict(zip(places[is_far].tolist(), direct[is_far].tolist(), strict=True))
