"""A proven lower bound on the number of buses, and the data and rules that it holds for.

A bound's *premises* are a hash of everything that it depends on.
"""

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
"""The default time limit for proving a bound."""

IRRELEVANT_FIELDS: dict[type, set[str]] = {
    District: {
        "name",
        "warnings",
        "skipped_rows",
        "yard",
        "yards",
        "roster",
        "idle_closures",
        "accepted_risks",
        "as_loaded",
        "day",
        "is_one_day",
        "planned_weekdays",
        "route_days",
        "sheet_details",
        "key",
    },
    School: {
        "name",
        "earlier_minutes",
        "later_minutes",
        "walk_zone_miles",
        "max_walk_miles",
        "week",
        "key",
    },
    Stop: {"id", "name", "is_home", "must_be_met", "is_set_by_hand", "is_numbered", "week", "key"},
    BusType: {"name", "count", "yearly_cost", "yard", "numbers"},
    Streets: {"name", "data", "made_up", "is_for_walking", "is_old_cut"},
    Rules: {
        "yard",
        "period",
        "bus_cost",
        "aide_cost",
        "on_time_percent",
        "railroad_clearance_feet",
        *WALK_RULES,
    },
}
"""The fields that cannot change a bound. All others are hashed, including any added later."""
UNHASHED_VALUES: dict[str, Any] = {"loading_minutes": 0, "road_delays": False}
"""For some rules, the value that is left out of the hash in place of the default.

It is how plans were made before the rule had today's default, so their stored bounds stay valid.
"""


@dataclass(frozen=True, slots=True)
class Bound:
    """A number of buses that no plan can go below."""

    buses: int
    premises: str
    """A hash of the data, rules and travel times, so that the bound is never claimed for others."""


def why_no_bound(district: District, rules: Rules) -> str:
    """Explain why no lower bound on the number of buses can be proven, or "" if one can."""
    if len(district.days) > 1:
        reasons = (why_no_bound(district.only(day), rules) for day in district.days)
        return next(filter(None, reasons), "")
    seat_counts = {bus_type.seats for bus_type in district.fleet}
    obstacles = []
    if len(seat_counts) > 1 or 0 in seat_counts:
        obstacles.append("buses of several sizes")
    if district.wheelchairs:
        obstacles.append("students in wheelchairs")
    if any(school.riders_per_seat != RATED_RIDERS_PER_SEAT for school in district.served_schools):
        obstacles.append("a school with its own number of riders per seat")
    if any(stop.max_ride_minutes for stop in district.stops):
        obstacles.append("a stop with its own ride limit")
    if school_groups(district, rules):
        obstacles.append("schools that share trips")
    if not obstacles:
        return ""
    return (
        "Bellroute cannot prove the minimum number of buses needed for a district with "
        f"{listed(obstacles)}."
    )


def bound_fingerprint(district: District, rules: Rules, travel_source: str) -> str:
    """Return a hash of the data and rules that a lower bound on the number of buses rests on.

    It shows whether a stored bound still holds. `travel_source` is where travel times came from,
    such as "streets". A field that has its default everywhere is left out, so that adding a field
    keeps the stored bounds valid. A rule whose default changes must therefore be listed in
    `UNHASHED_VALUES`.
    """
    if len(district.days) > 1:
        days = (district.on(day) for day in district.days)
        return digest_of(
            [rules.period, *(_day_fingerprint(day, rules, travel_source) for day in days)]
        )
    return _day_fingerprint(district, rules, travel_source)


def _day_fingerprint(district: District, rules: Rules, travel_source: str) -> str:
    """Return the hash for the one day that the district shows."""
    data = _relevant_columns(District, [district]) | {
        "schools": _relevant_columns(School, district.served_entries),
        "stops": _relevant_columns(Stop, district.stops),
        "streets": _relevant_columns(Streets, [district.streets]) if district.streets else None,
    }
    if district.fleet:
        data["fleet"] = _relevant_columns(BusType, district.fleet)
    usual_values = Rules().model_dump() | UNHASHED_VALUES
    changed_rules = {
        name: value
        for name, value in rules.model_dump(exclude=IRRELEVANT_FIELDS[Rules]).items()
        if value != usual_values[name]
    }
    # One day of several may have no rides in the period being planned.
    periods = rules.periods(district) if len(district.days) == 1 else ()
    return digest_of([periods, travel_source, data, changed_rules])


def digest_of(values: list[Any]) -> str:
    """Return the SHA-256 hash of some values that can be written as JSON. 5 and 5.0 hash alike."""
    with_floats = json.loads(json.dumps(values), parse_int=float)
    return hashlib.sha256(json.dumps(with_floats, sort_keys=True).encode()).hexdigest()


def _relevant_columns(record_type: Any, records: Sequence[Any]) -> dict[str, Any]:
    """Collect, for hashing, the values that can affect a lower bound on the number of buses.

    It maps each such field of the dataclass `record_type` to its values in `records`. A field that
    has its default in every record is left out.
    """
    columns = {}
    for field in fields(record_type):
        if field.name in IRRELEVANT_FIELDS[record_type]:
            continue
        values = [getattr(record, field.name) for record in records]
        if any(value != field.default for value in values):
            columns[field.name] = values
    return columns
