"""Cut the stops that no bus can take whole, in the same way for both periods."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from solver.model.district import District, Period, School
from solver.model.errors import InputError
from solver.model.fleet import SEAT_ROUNDING, BusType
from solver.model.plan import Plan
from solver.model.rules import Rules

Part = tuple[int, int]
"""So many students in seats, and so many in wheelchairs."""
Cuts = Mapping[tuple[str, str], list[Part]]
"""By school and stop, the parts that ride apart though a bus could take them together."""


class Busload(NamedTuple):
    """Students of one stop who ride together. They have the same `share` in the other period."""

    place: int
    share: int
    students: int
    wheelchairs: int
    lock: int = -1
    """The locked trip of its period that has them, if one does."""


def busloads_of(
    district: District, rules: Rules, locked: Plan, cuts: Cuts | None = None
) -> dict[Period, list[Busload]]:
    """Each period's riders: those of locked trips, then any `cuts`, then full loads."""
    periods, fleet, cuts = rules.periods(district), rules.fleet(district), cuts or {}
    fixed, loads = _locked_shares(district, locked), {period: list[Busload]() for period in periods}
    for place, stop in enumerate(district.stops, start=len(district.schools)):
        shares, school = fixed.get(place, []), district.school(stop.school)
        pattern = [max(own.part for own in share.values()) for share in shares]
        if wanted := cuts.get((stop.school, stop.id)):
            pattern += [
                part
                for part in (Counter(wanted) - Counter(pattern)).elements()
                if any(own.carries(school.load(sum(part), part[1])) for own in fleet)
            ]
        left: dict[Period, Part] = {}
        for period in periods:
            chairs, own = stop.wheelchairs_in(period), loads[period]
            left[period] = stop.riders(period) - chairs, chairs
            locks = {n: share[period] for n, share in enumerate(shares) if period in share}
            for number, lock in locks.items():
                left[period] = _take(own, place, number, lock.part, left[period], lock.number)
            for number in (n for n in range(len(pattern)) if n not in locks):
                left[period] = _take(own, place, number, pattern[number], left[period])
        seated, chairs = map(max, zip(*left.values(), strict=True))
        for share, part in enumerate(parts_for(fleet, school, seated, chairs), start=len(pattern)):
            for period in periods:
                left[period] = _take(loads[period], place, share, part, left[period])
    return loads


class _Lock(NamedTuple):
    """A locked trip's call at one stop."""

    number: int
    bus: str
    part: Part


def _locked_shares(district: District, locked: Plan) -> dict[int, list[dict[Period, _Lock]]]:
    """By place, its locked calls. One bus's of the two periods are one share, as are equal ones."""
    calls: dict[int, dict[Period, list[_Lock]]] = {}
    for period in locked.periods:
        for number, (bus, trip) in enumerate(locked.during(period).trips()):
            for visit in trip.visits:
                own = calls.setdefault(district.stop_places[trip.stop_of(visit)], {})
                part = visit.students - visit.wheelchairs, visit.wheelchairs
                own.setdefault(period, []).append(_Lock(number, bus.id, part))
    fixed: dict[int, list[dict[Period, _Lock]]] = {}
    for place, own in calls.items():
        shares: list[dict[Period, _Lock]] = [{"am": lock} for lock in own.get("am", [])]
        waiting = own.get("pm", [])
        for likeness in attrgetter("bus", "part"), attrgetter("bus"), attrgetter("part"):
            for share, lock in product(shares, list(waiting)):
                if (
                    "pm" not in share
                    and lock in waiting
                    and likeness(lock) == likeness(share["am"])
                ):
                    share["pm"] = lock
                    waiting.remove(lock)
        fixed[place] = shares + [{"pm": lock} for lock in waiting]
    return fixed


def cuts_of(district: District, plan: Plan) -> Cuts:
    """How a plan shares its stops, if the district's own buses may be the reason.

    Each stop's smallest part is left out, so that it takes up any change in the stop's students.
    """
    parts: dict[tuple[str, str], dict[Period, list[Part]]] = {}
    for bus, trip in plan.trips() if district.fleet else ():
        for visit in trip.visits:
            own = parts.setdefault(trip.stop_of(visit), {}).setdefault(bus.period, [])
            own.append((visit.students - visit.wheelchairs, visit.wheelchairs))
    most = {key: max(own.values(), key=len) for key, own in parts.items()}
    return {key: sorted(own, reverse=True)[:-1] for key, own in most.items() if len(own) > 1}


def parts_for(
    fleet: tuple[BusType, ...], school: School, seated: int, chairs: int
) -> Iterator[Part]:
    """Full loads and the rest. Where the wheelchairs cannot ride with all, they ride apart.

    A type of which the district has none counts only where no other will do.
    """
    while seated or chairs:
        options = [
            (own.count != 0, part[::-1])
            for own in fleet
            if (part := _most_of(own, school, seated, chairs))
        ]
        if not options:
            raise InputError(f"No bus has a seat for a student of {school.name}.")
        lifted, sitting = max(options)[1]
        yield sitting, lifted
        seated, chairs = seated - sitting, chairs - lifted


def _most_of(kind: BusType, school: School, seated: int, chairs: int) -> Part | None:
    """The next part that this type would take, if any: the wheelchairs come first."""
    seats = int(kind.seats / school.load(1, 0).seats + SEAT_ROUNDING)
    if not chairs:
        return (min(seated, seats), 0) if seats else None
    if not kind.wheelchairs:
        return None
    takes_all = seated <= seats and chairs <= kind.wheelchairs
    return seated * takes_all, min(chairs, kind.wheelchairs)


def _take(
    loads: list[Busload], place: int, share: int, part: Part, left: Part, lock: int = -1
) -> Part:
    """Add as much of a part as is left, and return what is left then."""
    seated, chairs = min(part[0], left[0]), min(part[1], left[1])
    if seated or chairs:
        loads.append(Busload(place, share, seated + chairs, chairs, lock))
    return left[0] - seated, left[1] - chairs
