"""What a roster's stops were placed for, so that they are placed again when that changes."""

from dataclasses import replace

from solver.model.bound import digest_of
from solver.model.district import District
from solver.model.groups import school_groups
from solver.model.rules import WALK_RULES, Rules

BUS_RULES = (
    *("stop_seconds", "drive_on", "plane_unit"),
    *("bus_height_feet", "bus_width_feet", "bus_length_feet", "bus_weight_pounds"),
)
"""The other rules that decide where stops go."""


def placing_premises(district: District, rules: Rules) -> str:
    """Hash all the data and rules that decide where a roster's stops go."""
    assert district.roster is not None
    streets = district.streets and (district.streets.digest, district.streets.closures)
    schools = [(s.id, s.x, s.y, s.walk_zone_miles, s.max_walk_miles) for s in district.schools]
    settings = [getattr(rules, name) for name in (*WALK_RULES, *BUS_RULES)]
    groups = school_groups(district, rules)
    return digest_of([district.roster.digest, streets, schools, settings, groups])


def has_current_stops(district: District, rules: Rules) -> bool:
    """Whether the district's stops were placed for its present data and for these rules."""
    if district.roster is None:
        return True
    placement = district.roster.placement
    return placement is not None and placement.premises == placing_premises(district, rules)


def with_premises(district: District, premises: str) -> District:
    """The district with its stops marked as placed for these premises."""
    assert district.roster is not None
    assert district.roster.placement is not None
    placement = replace(district.roster.placement, premises=premises)
    return replace(district, roster=replace(district.roster, placement=placement))
