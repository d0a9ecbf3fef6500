"""Notice a home that was found far from everyone else, by an address that names no town."""

import numpy as np

from solver.addresses.comparing import comparable_address
from solver.addresses.postal_fields import postal_fields
from solver.model.district import District
from solver.model.student import Place
from solver.model.units import METERS
from solver.travel.flat import LocalProjection

SCHOOL_METERS = 5 * METERS["miles"]
NEIGHBOR_METERS = 3 * METERS["miles"]


def stray_addresses(district: District) -> set[str]:
    """Return the addresses that may have been found on a street of the same name in another town.

    Such an address has no town or ZIP code. It is far from every school, and no home near it is
    on another street or has a town.
    """
    riders = district.roster.riders if district.roster and district.geographic else ()
    places = [place for place in {rider.place for rider in riders} if place.point]
    if not places:
        return set()
    schools = [(school.x, school.y) for school in district.schools]
    flat = LocalProjection(schools[0])
    school_meters = flat.meters(schools)
    home_meters = flat.meters([place.point for place in places if place.point])
    strays = set()
    for place, meters in zip(places, home_meters, strict=True):
        if np.hypot(*(school_meters - meters).T).min() <= SCHOOL_METERS or _is_pinned(place):
            continue
        nearby = np.flatnonzero(np.hypot(*(home_meters - meters).T) <= NEIGHBOR_METERS)
        neighbors = (places[index] for index in nearby)
        if not any(_is_pinned(other) or _street(other) != _street(place) for other in neighbors):
            strays.add(place.whole_address)
    return strays


def _is_pinned(place: Place) -> bool:
    """Return whether more than a street's name says where a home is."""
    if place.quality in ("given", "by hand", "accepted") or place.town:
        return True
    fields = postal_fields(place.address)
    return bool(fields.city or fields.zip_code)


def _street(place: Place) -> tuple[str, ...]:
    return comparable_address(place.address).house[1:]
