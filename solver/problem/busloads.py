"""Divide each stop's students into loads that fit on a bus, in the same way for both periods."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from solver.evaluation.families import family_sizes
from solver.model.district import District, Period, School, Stop
from solver.model.errors import InputError
from solver.model.fleet import SEAT_ROUNDING, BusType
from solver.model.plan import Plan, Visit
from solver.model.rules import Rules

Part = tuple[int, int]
"""Some of a stop's students: how many are in seats, and how many in wheelchairs."""
Cuts = Mapping[tuple[str, str], list[Part]]
"""By school id and stop id, the parts that ride apart though one bus could take them together."""


class Busload(NamedTuple):
    """Students of one stop who ride together."""

    place: int
    """The stop's number among the district's places."""
    share: int
    """Which of the stop's busloads this is. The same students have the same one in both periods."""
    students: int
    wheelchairs: int
    lock: int = -1
    """The number, within its period, of the locked trip that carries them, or -1."""
    aide_students: int = 0
    """How many of them need an aide. `aide_loads.py` works this out."""


class _LockedVisit(NamedTuple):
    """A locked trip's visit to one stop."""

    trip_number: int
    bus: str
    part: Part


_LockedShare = dict[Period, _LockedVisit]
"""The locked visits, at most one in each period, that are taken to carry the same students."""


def busloads_of(
    district: District, rules: Rules, locked: Plan, cuts: Cuts | None = None
) -> dict[Period, list[Busload]]:
    """Divide every stop's students into sets that ride together, for the morning and afternoon.

    A stop's students go first to the `locked` trips that visit it, which the planner has fixed.
    Next come the sets whose sizes `cuts` gives for that stop. The rest form the largest sets that a
    bus can take.
    """
    periods = rules.periods(district)
    fleet = rules.fleet(district)
    cuts = cuts or {}
    shares_by_place = _locked_shares_by_place(district, locked)
    sizes_by_period = [family_sizes(district, period) for period in periods]
    busloads = {period: list[Busload]() for period in periods}
    for place, stop in enumerate(district.stops, start=len(district.schools)):
        school = district.school(stop.school)
        locked_shares = shares_by_place.get(place, [])
        cut_parts = cuts.get((stop.school, stop.id))
        required = _required_parts(locked_shares, cut_parts, fleet, school)
        if locked_shares and not cut_parts:
            required = _with_rest_of_stop(required, locked_shares, stop, fleet, school)

        remaining: dict[Period, Part] = {}
        for period in periods:
            riders = _riders_of(stop, period)
            remaining[period] = _add_required_busloads(
                busloads[period], period, place, locked_shares, required, riders
            )

        most_seated, most_wheelchairs = map(max, zip(*remaining.values(), strict=True))
        full_loads = list(split_into_full_loads(fleet, school, most_seated, most_wheelchairs))
        if len(full_loads) > 1 and not most_wheelchairs:
            sizes = max(
                (sizes.get((stop.school, stop.id), []) for sizes in sizes_by_period), key=sum
            )
            if sum(sizes) == most_seated:
                full_loads = _loads_of_whole_families(sizes, seats=full_loads[0][0])
        for share, part in enumerate(full_loads, start=len(required)):
            for period in periods:
                remaining[period] = _add_busload(
                    busloads[period], place, share, part, remaining[period]
                )
    return busloads


def _loads_of_whole_families(sizes: list[int], seats: int) -> list[Part]:
    """Pack families of these sizes into loads, parting only one that is too large for any bus."""
    loads: list[int] = []
    for size in sizes:
        while size > seats:
            loads.append(seats)
            size -= seats
        with_room = [index for index, load in enumerate(loads) if load + size <= seats]
        if with_room:
            loads[with_room[0]] += size
        else:
            loads.append(size)
    return [(load, 0) for load in loads]


def _required_parts(
    locked_shares: list[_LockedShare],
    cut_parts: list[Part] | None,
    fleet: tuple[BusType, ...],
    school: School,
) -> list[Part]:
    """Return the sizes, as (seated, wheelchairs), of the sets that a stop's students must ride in.

    First come `locked_shares`, the students on trips that the planner has locked against change.
    Then come the further sizes asked for in `cut_parts`, except any that a locked trip already has
    or that no bus can carry.
    """
    parts = [max(visit.part for visit in share.values()) for share in locked_shares]
    if cut_parts:
        for seated, wheelchairs in (Counter(cut_parts) - Counter(parts)).elements():
            load = school.load(seated + wheelchairs, wheelchairs)
            if any(bus_type.carries(load) for bus_type in fleet):
                parts.append((seated, wheelchairs))
    return parts


def _with_rest_of_stop(
    parts: list[Part],
    locked_shares: list[_LockedShare],
    stop: Stop,
    fleet: tuple[BusType, ...],
    school: School,
) -> list[Part]:
    """Enlarge one of the locked shares' `parts` by the students who ride only in its other period.

    They would otherwise be a busload of their own, and the lock would divide their stop.
    """
    in_parts = tuple(map(sum, zip(*parts, strict=True)))
    for share, visits in enumerate(locked_shares):
        if len(visits) > 1:
            continue
        periods: tuple[Period, Period] = ("am", "pm") if "am" in visits else ("pm", "am")
        locked_rest, other_rest = (
            [max(0, count - taken) for count, taken in zip(riders, in_parts, strict=True)]
            for riders in (_riders_of(stop, period) for period in periods)
        )
        seated, wheelchairs = parts[share][0] + other_rest[0], parts[share][1] + other_rest[1]
        load = school.load(seated + wheelchairs, wheelchairs)
        fits = any(bus_type.count != 0 and bus_type.carries(load) for bus_type in fleet)
        if fits and not any(locked_rest):
            return [*parts[:share], (seated, wheelchairs), *parts[share + 1 :]]
    return parts


def _riders_of(stop: Stop, period: Period) -> Part:
    wheelchairs = stop.wheelchairs_in(period)
    return stop.riders(period) - wheelchairs, wheelchairs


def _add_required_busloads(
    busloads: list[Busload],
    period: Period,
    place: int,
    locked_shares: list[_LockedShare],
    required_parts: list[Part],
    remaining: Part,
) -> Part:
    """Divide one stop's students into sets of the required sizes, and return those left over.

    Each set rides together, and is appended to `busloads`. `place` is the stop's number.
    `required_parts` and the `remaining` students are counted as (seated, wheelchairs). The sets in
    `locked_shares`, which are on trips that the planner has fixed, get their students first.
    """
    locked_visits = {
        share: visits[period] for share, visits in enumerate(locked_shares) if period in visits
    }
    for share, visit in locked_visits.items():
        remaining = _add_busload(busloads, place, share, visit.part, remaining, visit.trip_number)
    for share, part in enumerate(required_parts):
        if share not in locked_visits:
            remaining = _add_busload(busloads, place, share, part, remaining)
    return remaining


def _add_busload(
    busloads: list[Busload], place: int, share: int, part: Part, remaining: Part, lock: int = -1
) -> Part:
    """Append to `busloads` a set of one stop's students who ride together, and return the rest.

    It takes up to `part` of the `remaining` students, both counted as (seated, wheelchairs).
    `place` is the stop's number, and `share` numbers the set within the stop. `lock` is the number
    of the trip that the planner has fixed them on, or -1.
    """
    seated = min(part[0], remaining[0])
    wheelchairs = min(part[1], remaining[1])
    if seated or wheelchairs:
        busloads.append(Busload(place, share, seated + wheelchairs, wheelchairs, lock))
    return remaining[0] - seated, remaining[1] - wheelchairs


def _locked_shares_by_place(district: District, locked: Plan) -> dict[int, list[_LockedShare]]:
    """Return, by stop number, the visits of the trips that the planner has locked against change.

    A morning visit is paired with the afternoon visit that seems to carry the same students.
    """
    visits_by_place: dict[int, dict[Period, list[_LockedVisit]]] = {}
    for period in locked.periods:
        for trip_number, (bus, trip) in enumerate(locked.during(period).trips()):
            for visit in trip.visits:
                place = district.stop_places[trip.stop_of(visit)]
                visits = visits_by_place.setdefault(place, {}).setdefault(period, [])
                visits.append(_LockedVisit(trip_number, bus.id, part_of(visit)))
    shares_by_place = {}
    for place, by_period in visits_by_place.items():
        stop = district.stops[place - len(district.schools)]
        mornings, afternoons = by_period.get("am", []), by_period.get("pm", [])
        shares_by_place[place] = _pair_visits(mornings, afternoons, stop)
    return shares_by_place


def buses_of_locked_shares(district: District, locked: Plan) -> dict[tuple[int, int], str]:
    """Return the id of the bus for each set of students on a locked trip, by place and share."""
    return {
        (place, share): next(iter(visits.values())).bus
        for place, shares in _locked_shares_by_place(district, locked).items()
        for share, visits in enumerate(shares)
    }


def _pair_visits(
    mornings: list[_LockedVisit], afternoons: list[_LockedVisit], stop: Stop
) -> list[_LockedShare]:
    """Pair the morning bus visits to one stop with the afternoon ones that take the same students.

    The visits are those of trips that the planner has locked against change. They are matched first
    by bus and student count together, then by bus. Those of different buses are matched by count,
    but only if the stop has too few students for each to carry others. A visit that matches none is
    listed alone.
    """
    shares: list[_LockedShare] = [{"am": visit} for visit in mornings]
    unpaired = list(afternoons)

    def pair_by(*fields: str) -> None:
        """Pair each morning visit that is still alone with an afternoon one that has its fields."""
        match_key = attrgetter(*fields)
        for share, visit in product(shares, list(unpaired)):
            are_free = "pm" not in share and visit in unpaired
            if are_free and match_key(visit) == match_key(share["am"]):
                share["pm"] = visit
                unpaired.remove(visit)

    pair_by("bus", "part")
    pair_by("bus")
    parts = [visit.part for visit in (*mornings, *unpaired)]
    seated, wheelchairs = map(sum, zip(*parts, strict=True))
    if seated > stop.students - stop.wheelchairs or wheelchairs > stop.wheelchairs:
        pair_by("part")
    return shares + [{"pm": visit} for visit in unpaired]


def part_of(visit: Visit) -> Part:
    """Count the students who get on or off in one visit to a stop, as (seated, in wheelchairs)."""
    return visit.students - visit.wheelchairs, visit.wheelchairs


def cuts_of(district: District, plan: Plan) -> Cuts:
    """Return how a plan divides stops' students between trips, so that a new solve can do so too.

    The result is empty if the district lists no buses, since only the sizes of its own buses are a
    reason to keep such a division. Each stop is cut as on the day that divides it the most.
    """
    if not district.fleet:
        return {}
    parts_by_stop: dict[tuple[str, str], dict[tuple[int, Period], list[Part]]] = {}
    for day_number, day in enumerate(plan.each_day()):
        for bus, trip in day.trips():
            for visit in trip.visits:
                by_period = parts_by_stop.setdefault(trip.stop_of(visit), {})
                by_period.setdefault((day_number, bus.period), []).append(part_of(visit))
    cuts = {}
    for stop, by_period in parts_by_stop.items():
        parts = max(by_period.values(), key=lambda parts: (len(parts), sum(map(sum, parts))))
        if len(parts) > 1:
            cuts[stop] = without_smallest(parts)
    return cuts


def without_smallest(parts: list[Part]) -> list[Part]:
    """Return the sizes of the sets that a stop's students ride in, largest first, less the last.

    The smallest is left unstated so that it absorbs any change in the stop's number of students.
    """
    return sorted(parts, reverse=True)[:-1]


def split_into_full_loads(
    fleet: tuple[BusType, ...], school: School, seated: int, wheelchairs: int
) -> Iterator[Part]:
    """Split a stop's students into full buses and a remainder, each as (seated, wheelchairs).

    If the students in wheelchairs cannot ride with all the others, they ride apart. A type of bus
    whose count is 0 is used only where no other type will do.
    """
    while seated or wheelchairs:
        options = []
        for bus_type in fleet:
            if part := _largest_part(bus_type, school, seated, wheelchairs):
                part_seated, part_wheelchairs = part
                is_available = bus_type.count != 0
                options.append((is_available, part_wheelchairs, part_seated))
        if not options:
            raise InputError(
                f"No bus in the fleet has a seat for a student of {school.name}. "
                "Add a type of bus with more seats."
            )
        _, part_wheelchairs, part_seated = max(options)
        yield part_seated, part_wheelchairs
        seated -= part_seated
        wheelchairs -= part_wheelchairs


def _largest_part(bus_type: BusType, school: School, seated: int, wheelchairs: int) -> Part | None:
    """Return how many of a stop's waiting students to put on one bus, as (seated, wheelchairs).

    `seated` and `wheelchairs` count the students waiting, and `school` says how much of a seat each
    needs. Students in wheelchairs board first, and seated ones join them only if everyone fits.
    Return None if this type of bus has no room for any of those who board first.
    """
    seated_capacity = int(bus_type.seats / school.load(1, 0).seats + SEAT_ROUNDING)
    if not wheelchairs:
        return (min(seated, seated_capacity), 0) if seated_capacity else None
    if not bus_type.wheelchairs:
        return None
    if seated <= seated_capacity and wheelchairs <= bus_type.wheelchairs:
        return seated, wheelchairs
    return 0, min(wheelchairs, bus_type.wheelchairs)
