"""Which side of the road traffic keeps to, by the country that a district lies in."""

from functools import cache
from importlib.resources import files

from solver.model.district import District, Side
from solver.model.rules import Rules

LEFT_HAND_COUNTRIES = (
    "AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GY HK ID IE IM IN JE JM JP KE KI "
    "KN KY LC LK LS MO MS MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH TK "
    "TL TO TT TV TZ UG VC VG VI WS ZA ZM ZW"
)
"""By their ISO 3166 codes."""


def driving_side(district: District, rules: Rules) -> Side:
    return local_side(district) if rules.drive_on == "auto" else rules.drive_on


def local_side(district: District) -> Side:
    """The side that most of the district's schools stand by, so that one stray decides nothing."""
    left = sum(_keeps_left(school.x, school.y) for school in district.schools)
    return "left" if 2 * left > len(district.schools) else "right"


def _keeps_left(longitude: float, latitude: float) -> bool:
    """A time zone's borders are a country's, and a map of them is small enough to ship."""
    from tzfpy import get_tz  # like Valhalla, it is not installed on every machine

    zone = get_tz(longitude, latitude)
    north_vietnam = (latitude > 18.6 and longitude > 102) or (latitude > 16.4 and longitude > 105)
    if zone == "Asia/Bangkok" and north_vietnam:  # the one zone that spans both kinds of traffic
        return False
    return _countries().get(zone) in LEFT_HAND_COUNTRIES.split()


@cache
def _countries() -> dict[str, str]:
    table = (files("tzdata") / "zoneinfo" / "zone.tab").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}


def side_warnings(district: District, rules: Rules) -> list[str]:
    """A plan for the wrong side would have every child cross the road."""
    chosen, local = driving_side(district, rules), local_side(district)
    if chosen == local:
        return []
    return [f"This plan keeps to the {chosen}, but where the district lies traffic keeps {local}."]
