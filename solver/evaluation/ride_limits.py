"""Each stop's ride limit, and the stops so far away that even a direct ride is over it."""

from collections.abc import Iterable

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.rules import FAR_STOP_TOLERANCE_SECONDS, Rules
from solver.travel.interface import Travel


def ride_limits(district: District, rules: Rules, places: Iterable[int]) -> Array:
    """Return the longest ride allowed, in seconds, for each of these stops.

    `places` are indexes into the district's schools followed by its stops. The extra time allowed
    for stops very far from school is not included.
    """
    stops = (district.stops[place - len(district.schools)] for place in places)
    limits = [rules.ride_limit_seconds(district.school(stop.school), stop) for stop in stops]
    return np.array(limits, float)


def direct_ride_seconds(
    rules: Rules, travel: Travel, period: Period, schools: Array, stops: Array, dwells: Array
) -> Array:
    """Return the seconds of riding between each stop and its school, on a trip with no other stop.

    `schools` and `stops` hold indexes into the travel times, and `dwells` the seconds spent at each
    stop. Where the bus may face either way at a stop, the quicker way is used.
    """
    second_approaches = travel.second_approaches[stops]
    approaches = np.stack([stops, np.where(second_approaches < 0, stops, second_approaches)])
    drives = travel.outbound_seconds(schools, approaches, period).min(axis=0)
    return np.asarray(drives + dwells if rules.ride_includes_boarding else drives)


def far_stops(district: District, rules: Rules, travel: Travel) -> dict[int, float]:
    """Find the stops so far from school that even a direct ride is over their time limit.

    Maps each one's index (among the schools followed by the stops) to its direct ride in seconds,
    in the morning or the afternoon, whichever is slower.
    """
    places = np.arange(len(district.schools), district.yard_place)
    schools = np.array([district.school_places[stop.school] for stop in district.stops])
    fleet = rules.fleet(district)
    longest_direct = np.zeros(len(places))
    for period in rules.periods(district):
        riders = np.array([stop.riders(period) for stop in district.stops])
        wheelchairs = np.array([stop.wheelchairs_in(period) for stop in district.stops])
        # No more than a busload boards at once.
        seated = np.minimum(riders - wheelchairs, max(bus_type.seats for bus_type in fleet))
        wheelchairs = np.minimum(wheelchairs, max(bus_type.wheelchairs for bus_type in fleet))
        dwells = dwell_seconds(rules.stop_dwell, seated + wheelchairs, wheelchairs)
        direct = direct_ride_seconds(rules, travel, period, schools, places, dwells)
        longest_direct = np.maximum(longest_direct, np.where(riders > 0, direct, 0))
    is_far = (
        longest_direct > ride_limits(district, rules, places.tolist()) + FAR_STOP_TOLERANCE_SECONDS
    )
    return dict(zip(places[is_far].tolist(), longest_direct[is_far].tolist(), strict=True))
