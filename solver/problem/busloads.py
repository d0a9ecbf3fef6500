"""Cut the stops that no bus can take whole, in the same way for both periods."""

from collections.abc import Iterator, Mapping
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
    fixed: dict[int, dict[Period, list[tuple[Part, int]]]] = {}
    for period in periods:
        for lock, (_, trip) in enumerate(locked.during(period).trips()):
            for visit in trip.visits:
                at_stop = fixed.setdefault(district.stop_places[trip.school, visit.stop], {})
                part = visit.students - visit.wheelchairs, visit.wheelchairs
                at_stop.setdefault(period, []).append((part, lock))

    loads: dict[Period, list[Busload]] = {period: [] for period in periods}
    for place, stop in enumerate(district.stops, start=len(district.schools)):
        locks, school = fixed.get(place, {}), district.school(stop.school)
        pattern = [part for part, _ in max(locks.values(), key=len, default=[])] or [
            part
            for part in cuts.get((stop.school, stop.id), [])
            if any(own.carries(school.load(sum(part), part[1])) for own in fleet)
        ]
        left: dict[Period, Part] = {}
        for period in periods:
            chairs = stop.wheelchairs_in(period)
            own, left[period] = locks.get(period, []), (stop.riders(period) - chairs, chairs)
            for share, part in enumerate(pattern):
                taken, lock = own[share] if share < len(own) else (part, -1)
                left[period] = _take(loads[period], place, share, taken, left[period], lock)
        seated, chairs = map(max, zip(*left.values(), strict=True))
        for share, part in enumerate(parts_for(fleet, school, seated, chairs), start=len(pattern)):
            for period in periods:
                left[period] = _take(loads[period], place, share, part, left[period])
    return loads


def cuts_of(district: District, plan: Plan) -> Cuts:
    """How a plan shares its stops, if the district's own buses may be the reason.

    Each stop's smallest part is left out, so that it takes up any change in the stop's students.
    """
    parts: dict[tuple[str, str], dict[Period, list[Part]]] = {}
    for bus, trip in plan.trips() if district.fleet else ():
        for visit in trip.visits:
            own = parts.setdefault((trip.school, visit.stop), {}).setdefault(bus.period, [])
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
