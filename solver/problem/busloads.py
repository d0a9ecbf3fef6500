"""Cut the stops that no bus can take whole, in the same way for both periods."""

from typing import NamedTuple

from solver.model.district import District, Period, School, Stop
from solver.model.errors import InputError
from solver.model.fleet import SEAT_ROUNDING, BusType
from solver.model.plan import Plan
from solver.model.rules import Rules

SAME_TIER_SECONDS = 1800
"""Schools whose bells are closer than this are taken to need different buses."""


class Busload(NamedTuple):
    """Students of one stop who ride together. They have the same `share` in the other period."""

    place: int
    share: int
    students: int
    wheelchairs: int
    lock: int = -1
    """The locked trip of its period that has them, if one does."""


Part = tuple[int, int]
"""So many students in seats, and so many in wheelchairs."""


def busloads_of(district: District, rules: Rules, locked: Plan) -> dict[Period, list[Busload]]:
    """Each period's riders. A stop is cut only where no bus that is to be had can take it whole."""
    periods, cutter = rules.periods(district), _Cutter(district, rules)
    fixed: dict[int, dict[Period, list[tuple[Part, int]]]] = {}
    for period in periods:
        for lock, (_, trip) in enumerate(locked.during(period).trips()):
            for visit in trip.visits:
                at_stop = fixed.setdefault(district.stop_places[trip.school, visit.stop], {})
                part = visit.students - visit.wheelchairs, visit.wheelchairs
                at_stop.setdefault(period, []).append((part, lock))

    loads: dict[Period, list[Busload]] = {period: [] for period in periods}
    numbered = enumerate(district.stops, start=len(district.schools))
    for place, stop in sorted(numbered, key=lambda own: -own[1].students):
        locks = fixed.get(place, {})
        pattern = [part for part, _ in max(locks.values(), key=len, default=[])]
        left: dict[Period, Part] = {}
        for period in periods:
            chairs = stop.wheelchairs_in(period)
            own, left[period] = locks.get(period, []), (stop.riders(period) - chairs, chairs)
            for share, part in enumerate(pattern):
                taken, lock = own[share] if share < len(own) else (part, -1)
                left[period] = _take(loads[period], place, share, taken, left[period], lock)
        seated, chairs = map(max, zip(*left.values(), strict=True))
        for share, part in enumerate(cutter.cut(stop, seated, chairs), start=len(pattern)):
            for period in periods:
                left[period] = _take(loads[period], place, share, part, left[period])
    return loads


def _take(
    loads: list[Busload], place: int, share: int, part: Part, left: Part, lock: int = -1
) -> Part:
    """Add as much of a part as is left, and return what is left then."""
    seated, chairs = min(part[0], left[0]), min(part[1], left[1])
    if seated or chairs:
        loads.append(Busload(place, share, seated + chairs, chairs, lock))
    return left[0] - seated, left[1] - chairs


class _Cutter:
    """It is given the largest stops first, and those have the first claim on scarce large buses."""

    def __init__(self, district: District, rules: Rules) -> None:
        self.district, self.rules = district, rules
        self.periods, self.fleet = rules.periods(district), rules.fleet(district)
        self.claims: list[list[School]] = [[] for _ in self.fleet]
        sizes = [own.seats for own in self.fleet if own.count is None]
        self.plentiful = max(sizes) if sizes else min(own.seats for own in self.fleet)

    def cut(self, stop: Stop, seated: int, chairs: int) -> list[Part]:
        """Full loads and the rest. Where the wheelchairs cannot ride with all, they ride apart."""
        school, parts = self.district.school(stop.school), list[Part]()
        a_student = school.load(1, 0).seats
        if not chairs and seated * a_student <= self.plentiful:
            return [(seated, 0)] * bool(seated)
        while seated or chairs:
            options = [
                (part, number)
                for number, own in enumerate(self.fleet)
                if (part := _most_of(own, a_student, seated, chairs))
            ]
            if not options:
                raise InputError(f"No bus has a seat for a student of {school.name}.")
            options = [own for own in options if self._is_free(own[1], school)] or options
            part, kind = max(options, key=lambda own: (own[0][::-1], -self.fleet[own[1]].seats))
            if part[0] * a_student > self.plentiful:
                self.claims[kind].append(school)
            parts.append(part)
            seated, chairs = seated - part[0], chairs - part[1]
        return parts

    def _is_free(self, kind: int, school: School) -> bool:
        count, claims = self.fleet[kind].count, self.claims[kind]
        if count is None or len(claims) < count:
            return True
        return sum(self._overlap(school, other) for other in claims) < count

    def _overlap(self, one: School, other: School) -> bool:
        return any(
            abs(self.rules.window(one, p)[0] - self.rules.window(other, p)[0]) < SAME_TIER_SECONDS
            for p in self.periods
            if one.has_times(p) and other.has_times(p)
        )


def _most_of(kind: BusType, a_student: float, seated: int, chairs: int) -> Part | None:
    """The next part that this type would take, if any: the wheelchairs come first."""
    seats = int(kind.seats / a_student + SEAT_ROUNDING)
    if not chairs:
        return (min(seated, seats), 0) if seats else None
    if not kind.wheelchairs:
        return None
    takes_all = seated <= seats and chairs <= kind.wheelchairs
    return seated * takes_all, min(chairs, kind.wheelchairs)
