"""What OpenStreetMap's tags mean for a school bus.

Valhalla's own bus is a public one the size of a car, and its versions differ in which limits they
heed. So access is decided here, and Valhalla is given only what is left.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from solver.model.rules import Rules
from solver.model.units import METERS
from solver.travel.streets.osm import Tags

FOOT, POUND = METERS["feet"], 0.000_453_592_37
"""In meters and in tonnes, which are the tags' own units."""
UNITS = {
    **dict.fromkeys(("", "m", "meter", "meters", "metre", "metres", "t", "tonne", "tonnes"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "'"), FOOT),
    **dict.fromkeys(("in", "inches", '"', "''"), FOOT / 12),
    **dict.fromkeys(("lb", "lbs", "pounds"), POUND),
    **dict.fromkeys(("st", "ton", "tons"), 2000 * POUND),
    "lt": 2240 * POUND,
    "kg": 0.001,
    "cm": 0.01,
}
AMOUNT = re.compile(r"(\d+(?:\.\d+)?)\s*([a-z]+|''|'|\"|)\s*")
TIMED = r"\d:\d\d|\b(Mo|Tu|We|Th|Fr)\b"

MODES = "school_bus", "motorcar", "motor_vehicle", "vehicle", "access"
"""The tags that say whether a school bus may pass, the most particular first."""
OPEN = frozenset({"yes", "permissive", "designated", "official", "public", "unknown"})
FOR_ACCESS = frozenset({"destination", "customers", "delivery", "discouraged"})
PASSABLE_BARRIERS = frozenset(
    {"no", "border_control", "cattle_grid", "entrance", "height_restrictor", "kerb", "toll_booth"}
)
GATES = frozenset({"gate", "lift_gate", "swing_gate", "sliding_gate"})
SCHOOL_DAY_MINUTES = 6 * 60, 18 * 60
MAIN_CLASSES = "trunk", "primary", "secondary"
MAIN_LANES, MAIN_MPH = 4, 45
KEPT_TAGS = re.compile(
    r"highway|name|ref|junction|bridge|tunnel|layer|lanes|surface|smoothness|service|stop|direction"
    r"|maxspeed(:forward|:backward)?|destination(:ref|:street)?|traffic_signals:direction"
)


class Vehicle(NamedTuple):
    """In meters and tonnes. Each field is named for the tag that limits it."""

    maxheight: float
    maxwidth: float
    maxlength: float
    maxweight: float

    @classmethod
    def of(cls, rules: Rules) -> "Vehicle":
        return cls(
            FOOT * rules.bus_height_feet,
            FOOT * rules.bus_width_feet,
            FOOT * rules.bus_length_feet,
            POUND * rules.bus_weight_pounds,
        )


def access_of(tags: Mapping[str, str], vehicle: Vehicle, direction: str = "") -> str:
    """Either "open", "closed", or "access" where a bus may go only to reach a stop.

    `direction` is ":forward" or ":backward" for a way, and empty for a node.
    """
    # An exception for public transport is none for a school bus, but a ban on buses is a ban.
    for_buses = tags.get("bus"), tags.get(f"bus{direction}")
    is_banned = "no" in (*for_buses, *_on_school_days(tags.get("bus:conditional", "")))
    if is_banned and tags.get("school_bus") not in OPEN:
        return "closed"
    keys = [key for mode in MODES for key in (mode + direction, mode)]
    deciding = next((at for at, key in enumerate(keys) if key in tags), len(keys) - 1)
    values = [tags.get(keys[deciding], "yes").split(";")[0].strip()]
    for key in keys[: 2 if deciding < 2 else None]:
        values += _on_school_days(tags.get(f"{key}:conditional", ""))
    for limit, size in vehicle._asdict().items():
        values.append(_within_limit(tags, limit, size, direction))
    if set(values) - OPEN - FOR_ACCESS:
        return "closed"
    return "access" if FOR_ACCESS.intersection(values) else "open"


def blocks_the_way(tags: Mapping[str, str], vehicle: Vehicle) -> bool:
    """Whether a bus cannot pass a node. A gate is taken to be shut, unless it is tagged as open."""
    if access_of(tags, vehicle) == "closed" or tags.get("locked") == "yes":
        return True
    barrier = tags.get("barrier", "no")
    is_opened = barrier in GATES and any(mode in tags for mode in MODES)
    return barrier not in PASSABLE_BARRIERS and not is_opened


def directions_of(tags: Mapping[str, str]) -> tuple[bool, bool]:
    """Whether traffic may follow a way forwards, and backwards."""
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    rules = {tags.get("oneway", "yes" if implied else "no")}
    rules.update(tags.get(f"oneway:{mode}", "no") for mode in ("bus", *MODES))
    rules.update(_on_school_days(tags.get("oneway:conditional", "")))
    forwards = not rules & {"-1", "reverse", "reversible"}
    return forwards, not rules & {"yes", "true", "1", "reversible"}


def is_main_road(tags: Mapping[str, str]) -> bool:
    """Whether it is too wide or too fast for students to cross to a bus."""
    lanes = re.match(r"\d+", tags.get("lanes", ""))
    return (
        tags["highway"].removesuffix("_link") in MAIN_CLASSES
        or bool(lanes and int(lanes[0]) >= MAIN_LANES)
        or top_speed_mph(tags) >= MAIN_MPH
    )


def top_speed_mph(tags: Mapping[str, str]) -> float:
    """The highest limit that is signed, or 0."""
    speeds = [
        float(speed[1]) * (1 if speed[2] else 1000 / METERS["miles"])
        for key in ("maxspeed", "maxspeed:forward", "maxspeed:backward")
        if (speed := re.match(r"(\d+) ?(mph)?", tags.get(key, "")))
    ]
    return max(speeds, default=0)


def for_valhalla(tags: Mapping[str, str]) -> Tags:
    """The tags that bear on speed and directions, without any that would decide access again."""
    return {key: value for key, value in tags.items() if KEPT_TAGS.fullmatch(key)}


def is_in_force(condition: str) -> bool:
    """Whether a condition may hold on a school day. One that is not understood does."""
    days = set(re.findall(r"\b(?:Mo|Tu|We|Th|Fr|Sa|Su|PH|SH)\b", condition))
    if days and days <= {"Sa", "Su", "PH", "SH"} and not re.search("off|Su-Sa", condition):
        return False
    spans = re.findall(r"(\d?\d):(\d\d) ?- ?(\d?\d):(\d\d)", condition)
    dawn, dusk = SCHOOL_DAY_MINUTES
    for numbers in spans:
        start, end = (60 * int(numbers[at]) + int(numbers[at + 1]) for at in (0, 2))
        if (start < dusk and end > dawn) if start < end else (start < dusk or end > dawn):
            return True
    return not spans


def conditional_parts(text: str) -> list[tuple[str, str]]:
    """Each value and its condition, in a tag such as "no @ (Mo-Fr 08:00-09:00); yes @ Su"."""
    parts = re.findall(r"([^;@()]+?)\s*@\s*(\([^)]*\)|[^;]*)", text)
    return [(value.strip(), condition) for value, condition in parts]


def _on_school_days(text: str) -> list[str]:
    return [value for value, condition in conditional_parts(text) if is_in_force(condition)]


def _within_limit(tags: Mapping[str, str], limit: str, size: float, direction: str) -> str:
    """An access value: whether a vehicle of this size may pass."""
    signs = tags.get(f"{limit}:bus") or tags.get(limit + direction) or tags.get(limit, "")
    rating = tags.get(f"{limit}rating", "")
    if size > _amount(tags.get(f"{limit}:physical", "")) or signs == "below_default":
        return "no"
    exceptions = [
        *conditional_parts(tags.get(f"{limit}:conditional", "")),
        *conditional_parts(tags.get(f"{limit}rating:conditional", "")),
    ]
    timed = (value for value, when in exceptions if re.search(TIMED, when) and is_in_force(when))
    if size <= min(map(_amount, (signs, rating, *timed))) + 1e-6:
        return "yes"
    if own := tags.get(f"{limit}:destination"):
        exceptions.append((own, "destination"))
    # Mappers write "none", "no" or 0 for a limit that is lifted.
    lifted = (value for value, condition in exceptions if "destination" in condition)
    return "destination" if any(not 0 < _amount(value) < size for value in lifted) else "no"


def _amount(text: str) -> float:
    """Meters or tonnes, from text such as 3.5, 12'6" or 10 st. Words, like "none", set no limit."""
    text = text.split(";")[0].lower().translate({0x2032: "'", 0x2033: '"', 0x2019: "'"})
    text = re.sub(r",(\d{3})\b", r"\1", text).replace(",", ".").replace("short ton", "ton")
    parts = AMOUNT.findall(text)
    if not parts or any(unit not in UNITS for _, unit in parts):
        return float("inf")
    # A bare number after feet is inches.
    units = [unit or ("in" if at else "") for at, (_, unit) in enumerate(parts)]
    return sum(float(own) * UNITS[unit] for (own, _), unit in zip(parts, units, strict=True))
