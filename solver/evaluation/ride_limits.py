"""Each stop's ride limit: its school's, or one of its own if it is too far for that even alone."""

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.rules import FAR_SECONDS, Rules
from solver.travel.interface import Travel


def direct_ride_seconds(
    rules: Rules, travel: Travel, period: Period, schools: Array, stops: Array, students: Array
) -> Array:
    """For stops and their schools by place number, the ride of a trip with no other stop."""
    others = travel.second_approaches[stops]
    options = np.stack([stops, np.where(others < 0, stops, others)])
    boarding = dwell_seconds(rules.stop_dwell, students) * rules.ride_includes_boarding
    return np.asarray(travel.outbound_seconds(schools, options, period).min(axis=0) + boarding)


def far_stops(district: District, rules: Rules, travel: Travel) -> dict[int, float]:
    """By place, the longest direct ride of each stop that is too far for its school's limit."""
    places = np.arange(len(district.schools), district.yard_place)
    schools = np.array([district.school_places[stop.school] for stop in district.stops])
    direct = np.zeros(len(places))
    for period in rules.periods(district):
        riders = np.minimum([stop.riders(period) for stop in district.stops], rules.capacity)
        rides = direct_ride_seconds(rules, travel, period, schools, places, riders)
        direct = np.maximum(direct, np.where(riders > 0, rides, 0))
    limits = np.array([rules.ride_limit_seconds(school) for school in district.schools])[schools]
    is_far = direct > limits + FAR_SECONDS
    return dict(zip(places[is_far].tolist(), direct[is_far].tolist(), strict=True))
