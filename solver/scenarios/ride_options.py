"""Work out the ways to carry new riders: a trip that runs, a trip of their own, or room made.

Each way is timed to keep everyone else's times, and is scored on the buses that it changes.
The `riders` are at one place, and have a visit for each of their schools.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeVar

from solver.model.district import Period
from solver.model.plan import Bus, Trip, Visit
from solver.scenarios.best_moves import (
    MOST_TRIED,
    MoveScore,
    has_seats,
    likeliest_buses,
    likeliest_trips,
    may_have_time,
    score_move,
)
from solver.scenarios.moves import (
    Mover,
    rerouted,
    visits_with_schools,
    with_only_visits,
    with_trip_in_order,
)

MOST_HOSTS, MOST_STOPS_MOVED, MOST_TRIPS_FOR_MOVED_STOP = 2, 4, 3
"""To make room: how many trips are tried, how many of their stops, and how many spots for each."""

Option = TypeVar("Option")


class Way(NamedTuple):
    """One way to carry some riders: its score, the changed buses, and the id of their trip."""

    score: MoveScore
    buses: list[Bus]
    trip: str
    switching: tuple[Visit, ...] = ()
    """Students who already ride, and who would change to the trip `switching_to`."""
    switching_to: str = ""

    @property
    def affected(self) -> int:
        """Count the students who already ride, and whose bus or time would change."""
        return self.score.disturbed + sum(visit.students for visit in self.switching)


class Spot(NamedTuple):
    """A position among a trip's stops, and the driving that a stop there would add."""

    bus: Bus
    trip: Trip
    position: int
    detour_seconds: float
    is_likely: bool
    """Whether it is one of the first to try."""
    is_far_end: bool
    """Whether it starts a morning trip or ends an afternoon one, where no other stop must move."""


def spots_for(
    mover: Mover, period: Period, riders: Sequence[Visit], but_not: str = ""
) -> list[Spot]:
    """List the positions worth trying for a stop, on any trip `but_not` one, likeliest first.

    Each trip offers its two least detours and both of its ends. A full trip counts only if all are.
    """
    visit = riders[0]
    trips = [pair for pair in likeliest_trips(mover, period, visit) if pair[1].id != but_not]
    with_seats = [pair for pair in trips if has_seats(mover, *pair, *riders)]
    spots = []
    for rank, (bus, trip) in enumerate(with_seats or trips[:MOST_TRIED]):
        detours = mover.detour_seconds(bus, trip, visit)
        least = detours.argsort(kind="stable")[:2].tolist()
        far_end, near_end = (0, len(trip.visits)) if period == "am" else (len(trip.visits), 0)
        stops = [trip.stop_of(each) for each in trip.visits]
        if served := [stop for stop in map(trip.stop_of, riders) if stop in stops]:
            spots.append(Spot(bus, trip, stops.index(served[0]), 0.0, True, False))
            continue
        for position in dict.fromkeys([*least, far_end, near_end] if with_seats else least[:1]):
            is_likely = rank < MOST_TRIED and position in (least[0], far_end)
            detour = float(detours[position])
            spots.append(Spot(bus, trip, position, detour, is_likely, position == far_end))
    return sorted(spots, key=lambda spot: (not spot.is_likely, spot.detour_seconds))


def rank_spots(
    spots: list[Spot], try_spot: Callable[[Spot], tuple[MoveScore, Option] | None]
) -> list[tuple[MoveScore, Option]]:
    """Try as few spots as it takes to find the best, and return those tried, best first."""
    tried: list[tuple[MoveScore, Option]] = []
    best: MoveScore | None = None
    for spot in spots:
        if best and best.is_steady and not best.added_aides:
            if not spot.is_likely or spot.detour_seconds >= best.cost_seconds:
                break
        elif best and not best.broken and not (spot.is_likely or spot.is_far_end):
            continue
        if result := try_spot(spot):
            tried.append(result)
            best = min(best or result[0], result[0])
    return sorted(tried, key=lambda pair: pair[0])


def ways_on_trips(mover: Mover, riders: Sequence[Visit], spots: list[Spot]) -> list[Way]:
    """List the best way that was found on each trip, best first."""

    def try_spot(spot: Spot) -> tuple[MoveScore, Way]:
        buses = mover.buses_with_riders(spot.bus, spot.trip, riders, spot.position)
        way = scored_way(mover, buses, spot.trip.id)
        return way.score, way

    by_trip: dict[str, Way] = {}
    for _, way in rank_spots(spots, try_spot):
        by_trip.setdefault(way.trip, way)
    return list(by_trip.values())


def scored_way(mover: Mover, buses: list[Bus], trip_id: str) -> Way:
    return Way(score_move(mover, buses), buses, trip_id)


def way_on_free_bus(
    mover: Mover, period: Period, riders: Sequence[Visit], old_trip: str = ""
) -> Way:
    """Give riders a new trip, on a bus with no other in that period. `old_trip`'s id is taken."""
    trip_ids = [old_trip, *(trip.id for bus in mover.plan.week_buses for trip in bus.trips)]
    trip_id = str(1 + max((int(number) for number in trip_ids if number.isdecimal()), default=0))
    empty_trip = Trip(trip_id, riders[0].school, 0, 0, ())
    bus = Bus(period, "", 0, (rerouted(empty_trip, [riders[0]], period),))
    trip = mover.trip_with_riders(bus, bus.trips[0], riders[1:], 1)
    bus = mover.on_free_vehicle(replace(bus, trips=(trip,)))
    return scored_way(mover, mover.retimed([bus]), trip_id)


def way_between_trips(mover: Mover, alone: Way) -> Way | None:
    """Find the working bus that best fits in the trip which `alone` gives to a free one."""
    period, [trip] = alone.buses[0].period, alone.buses[0].trips
    buses = (bus for bus in likeliest_buses(mover, period, trip) if may_have_time(mover, bus, trip))
    tried = []
    for bus in islice(buses, 2 * MOST_TRIED):
        way = scored_way(mover, mover.retimed([with_trip_in_order(bus, trip)]), trip.id)
        if way.score.is_steady:
            return way
        tried.append(way)
    return min(tried, key=lambda way: way.score, default=None)


def way_with_room_made(
    mover: Mover, period: Period, riders: Sequence[Visit], fewer_than: float
) -> Way | None:
    """Make room on a nearby trip by moving one of its stops to another, with no time changed.

    The stop is the smallest that will do, and has `fewer_than` so many students.
    """
    swaps = sorted(_swaps(mover, period, riders), key=lambda swap: swap[2].students)
    for bus, shorter, leaving in swaps[:MOST_STOPS_MOVED]:
        if leaving.students >= fewer_than:
            break
        position = int(mover.detour_seconds(bus, shorter, riders[0]).argmin())
        host = mover.trip_with_riders(bus, shorter, riders, position)
        if not score_move(mover, mover.buses_with_trips({host.id: host})).is_steady:
            continue
        for spot in spots_for(mover, period, [leaving], host.id)[:MOST_TRIPS_FOR_MOVED_STOP]:
            other = mover.trip_with_riders(spot.bus, spot.trip, [leaving], spot.position)
            buses = mover.buses_with_trips({host.id: host, other.id: other})
            if (score := score_move(mover, buses)).is_steady:
                return Way(score, buses, host.id, (leaving,), other.id)
    return None


def _swaps(
    mover: Mover, period: Period, riders: Sequence[Visit]
) -> Iterator[tuple[Bus, Trip, Visit]]:
    """Yield each nearby trip without one of its stops, if it then has seats, and that stop.

    A stop that several schools share is never taken apart.
    """
    nearest = sorted(
        likeliest_trips(mover, period, riders[0]),
        key=lambda pair: float(mover.detour_seconds(pair[0], pair[1], riders[0]).min()),
    )
    for bus, trip in nearest[:MOST_HOSTS]:
        visits = visits_with_schools(trip)
        calls = Counter(each.stop for each in (*visits, *riders))
        for leaving in visits:
            staying = [each for each in visits if each is not leaving]
            if staying and calls[leaving.stop] == 1:
                shorter = with_only_visits(trip, staying, period)
                if has_seats(mover, bus, shorter, *riders):
                    yield bus, shorter, replace(leaving, heading=None)
