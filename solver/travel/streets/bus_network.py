"""Build the network of streets that a district's buses may drive in its school year."""

from functools import lru_cache

from solver.model.district import Closure, District
from solver.model.road_notes import RoadNote
from solver.model.rules import Rules
from solver.model.school_year import SchoolYear, school_year
from solver.travel.streets.access import Vehicle
from solver.travel.streets.conditions import with_conditions_settled
from solver.travel.streets.corrections import read_corrected
from solver.travel.streets.network import Network
from solver.travel.streets.reach import Reach


def bus_network(district: District, rules: Rules) -> Network:
    """Return the streets that are open to the bus which the rules describe. Do not change them.

    They do not depend on the stops, so every edit gets the very same object.
    """
    assert district.streets is not None
    vehicle, year = Vehicle.from_rules(rules), school_year_of(district, rules)
    return _network(district.streets.data, district.driving_notes, district.closures, vehicle, year)


@lru_cache(maxsize=2)
def _network(
    pbf: bytes,
    notes: tuple[RoadNote, ...],
    closures: tuple[Closure, ...],
    vehicle: Vehicle,
    year: SchoolYear,
) -> Network:
    settled = with_conditions_settled(read_corrected(pbf, notes), vehicle, year)
    return Network(settled, vehicle, closures)


@lru_cache(maxsize=4)
def reach_of(network: Network, *, allows_freeways: bool) -> Reach:
    """Return how well a bus can reach each part of a network. The last few are cached."""
    return Reach(network, allows_freeways=allows_freeways)


def school_year_of(district: District, rules: Rules) -> SchoolYear:
    """Return the school year of a district that has streets."""
    assert district.streets is not None
    is_southern = all(school.y < 0 for school in district.schools)
    return school_year(rules.school_year, district.streets.added_on, is_southern=is_southern)
