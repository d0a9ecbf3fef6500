"""A proven lower bound on the fleet, and what it holds for."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from solver.model.district import District, School, Stop, Streets
from solver.model.fleet import RATED_RIDERS_PER_SEAT, BusType
from solver.model.groups import school_groups
from solver.model.rules import WALK_RULES, Rules
from solver.model.wording import listed

PROOF_SECONDS = 60
"""How long a proof may take, unless the user says."""

IRRELEVANT: dict[type, set[str]] = {
    District: {
        *("name", "warnings", "skipped_rows", "yard", "yards", "roster"),
        *("idle_closures", "as_loaded", "key"),
    },
    School: {
        "name",
        "earlier_minutes",
        "later_minutes",
        "walk_zone_miles",
        "max_walk_miles",
        "key",
    },
    Stop: {"id", "name", "is_home", "is_set_by_hand", "is_numbered", "key"},
    BusType: {"name", "count", "yearly_cost", "yard", "numbers"},
    Streets: {"name", "data", "made_up", "is_for_walking"},
    Rules: {"yard", "period", "bus_cost", *WALK_RULES},
}
"""The fields that change no bound. Every other counts, and so will any that is added."""


@dataclass(frozen=True, slots=True)
class Bound:
    """A number of buses that no plan can go below."""

    buses: int
    premises: str
    """A digest of the data, rules and travel times, so that it is never claimed for others."""


def why_no_bound(district: District, rules: Rules) -> str:
    """Why no bound is proven for this district; empty if one can be."""
    causes = {
        "buses of several sizes": len({own.seats for own in district.fleet}) > 1
        or any(not own.seats for own in district.fleet),
        "students in wheelchairs": district.wheelchairs,
        "fewer riders to a seat": any(
            school.riders_per_seat != RATED_RIDERS_PER_SEAT for school in district.served_schools
        ),
        "a stop's own ride limit": any(stop.max_ride_minutes for stop in district.stops),
        "schools that share trips": school_groups(district, rules),
    }
    found = [cause for cause, holds in causes.items() if holds]
    return f"No lower bound is proven for a district with {listed(found)}." * bool(found)


def premises_of(district: District, rules: Rules, travel_source: str) -> str:
    """A digest of all that a bound depends on.

    A field that has its default everywhere is left out, so that adding one keeps the stored bounds.
    Changing a default must therefore raise the format's version, and drop them.
    """
    data = _columns(District, [district]) | {
        "schools": _columns(School, district.served_schools),
        "stops": _columns(Stop, district.stops),
        "streets": district.streets and _columns(Streets, [district.streets]),
    }
    if district.fleet:
        data["fleet"] = _columns(BusType, district.fleet)
    chosen = rules.model_dump(exclude_defaults=True, exclude=IRRELEVANT[Rules])
    return digest_of([rules.periods(district), travel_source, data, chosen])


def digest_of(facts: list[Any]) -> str:
    # Reading every number back as a float makes 5 and 5.0 one text.
    text = json.dumps(json.loads(json.dumps(facts), parse_int=float), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _columns(kind: Any, records: Sequence[Any]) -> dict[str, Any]:
    columns = {}
    for field in fields(kind):
        values = [getattr(record, field.name) for record in records]
        if field.name not in IRRELEVANT[kind] and any(own != field.default for own in values):
            columns[field.name] = values
    return columns
