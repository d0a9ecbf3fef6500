"""Rank the roads with no known sidewalk by the stops that sidewalks on them would save.

For each road, it counts the stops whose students could then all walk to another stop that has room,
or to school. That is an estimate, since placing every stop again for each road would take too long.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import shapely

from solver.model.district import District
from solver.model.road_notes import RoadNote
from solver.model.rules import Rules
from solver.model.session_stops import folded
from solver.model.units import METERS
from solver.travel.walking.gaps import sidewalk_gaps
from solver.travel.walking.safe_walks import street_walks
from solver.travel.walking.street_walks import StreetWalks

MOST_LISTED = 10
MOST_TRIED = 60
"""Only this many roads are tried: those with the most stops beside them."""
BESIDE_METERS = 100

StopId = tuple[str, str]
"""A school's id and a stop's id."""


class SidewalkSaving(NamedTuple):
    """A length of road, and about how many stops would go if it had sidewalks on both sides."""

    note: RoadNote
    """The note that would say that it has them."""
    miles: float
    stops: int


class _Rider(NamedTuple):
    """A student at a stop. The home and the school are place numbers."""

    home: int
    limit_meters: float
    school: int
    zone_meters: float


def sidewalk_savings(
    district: District, rules: Rules, most: int = MOST_LISTED
) -> list[SidewalkSaving]:
    """List the roads on which sidewalks would save stops, the best first.

    There are none unless the district has streets, and stops that were placed for a roster.
    """
    district = folded(district)
    roster = district.roster
    if not (district.streets and roster and roster.placement and roster.places_stops):
        return []
    merger = _StopMerger(district, rules)
    walks = merger.walks
    stop_ids = list(merger.riders)
    homes = shapely.STRtree(
        [
            shapely.multipoints(walks.places[[rider.home for rider in riders]])
            for riders in merger.riders.values()
        ]
    )
    reach_meters = max(
        (rider.limit_meters for rs in merger.riders.values() for rider in rs), default=0
    )
    gaps = list(sidewalk_gaps(walks.sidewalks))
    lines = [shapely.LineString(walks.flat.meters(gap.note.points)) for gap in gaps]
    stops_beside = np.array([len(homes.query(line, "dwithin", BESIDE_METERS)) for line in lines])
    savings = []
    for index in np.argsort(-stops_beside, kind="stable")[:MOST_TRIED].tolist():
        gap, near = gaps[index], homes.query(lines[index], "dwithin", reach_meters)
        stops = [stop_ids[number] for number in sorted(near.tolist())]
        if stops:
            with_sidewalks = merger.spare_count(stops, walks.with_sidewalks_on(gap.stretches))
            if (saved := with_sidewalks - merger.spare_count(stops, walks)) > 0:
                savings.append(SidewalkSaving(gap.note, gap.meters / METERS["miles"], saved))
    return sorted(savings, key=lambda saving: (-saving.stops, saving.miles))[:most]


class _StopMerger:
    """Works out which of a roster's stops could be closed, given where students can walk."""

    def __init__(self, district: District, rules: Rules) -> None:
        roster = district.roster
        assert roster is not None
        homes = [rider.place.point for rider in roster.riders if rider.place.point]
        points = list(dict.fromkeys([*district.points, *homes]))
        numbers = {point: number for number, point in enumerate(points)}
        self.walks = street_walks(district, points)
        self._most_students = rules.max_stop_students
        self._loads = Counter[StopId]()
        self.riders = defaultdict[StopId, list[_Rider]](list)
        """The riders of each stop that could be closed."""
        separate = set[StopId]()
        for rider, assignment in roster.assigned():
            student, place = rider.student, rider.place
            if assignment.status != "rides" or not place.point:
                continue
            stop, school = (rider.school, assignment.stop), district.school(rider.school)
            self._loads[stop] += 1
            if student.needs_separate_stop:
                separate.add(stop)
            limit_meters = METERS["miles"] * rules.walk_limit_miles(school, student, place)
            zone_meters = METERS["miles"] * rules.walk_zone_miles_for(school, student, place)
            home, school_place = numbers[place.point], numbers[school.x, school.y]
            self.riders[stop].append(_Rider(home, limit_meters, school_place, zone_meters))
        self._stop_at: dict[tuple[int, int], StopId] = {}
        """The stops that others may join, by the place numbers of their school and themselves."""
        for stop_record in district.stops:
            stop, place_number = (
                (stop_record.school, stop_record.id),
                numbers[stop_record.x, stop_record.y],
            )
            is_barred = self.walks.is_corner_lot[place_number] or (
                stop_record.is_home and roster.approved
            )
            if stop not in separate and not is_barred:
                school = district.school(stop_record.school)
                self._stop_at[numbers[school.x, school.y], place_number] = stop
            if stop in separate or stop_record.is_set_by_hand:
                self.riders.pop(stop, None)

    def spare_count(self, stops: Collection[StopId], walks: StreetWalks) -> int:
        """Count how many of these stops can be closed, taking the least used first."""
        riders = list(dict.fromkeys(rider for stop in stops for rider in self.riders[stop]))
        walkers = _walkers_among(riders, walks)
        options = self._stops_in_reach(riders, walks)
        loads, joined, closed = self._loads.copy(), set[StopId](), set[StopId]()
        for stop in sorted(stops, key=loads.__getitem__):
            if stop in joined:
                continue
            moves = Counter[StopId]()
            for rider in self.riders[stop]:
                if rider in walkers:
                    continue
                with_room = [
                    other
                    for other in options[rider]
                    if other != stop
                    and other not in closed
                    and loads[other] + moves[other] < self._most_students
                ]
                if not with_room:
                    break
                moves[max(with_room, key=loads.__getitem__)] += 1
            else:
                closed.add(stop)
                joined.update(moves)
                loads.update(moves)
        return len(closed)

    def _stops_in_reach(
        self, riders: list[_Rider], walks: StreetWalks
    ) -> dict[_Rider, list[StopId]]:
        """Return the stops of each rider's school that the rider can walk to."""
        homes = np.array([rider.home for rider in riders], int)
        limits_meters = np.array([rider.limit_meters for rider in riders])
        options = {}
        for index, (places, _) in walks.places_within(homes, limits_meters):
            keys = ((riders[index].school, place) for place in places.tolist())
            options[riders[index]] = [self._stop_at[key] for key in keys if key in self._stop_at]
        return options


def _walkers_among(riders: list[_Rider], walks: StreetWalks) -> set[_Rider]:
    """Return the riders who could walk to school within their walk zone."""
    near = [
        rider
        for rider in riders
        if np.hypot(*(walks.places[rider.home] - walks.places[rider.school])) < rider.zone_meters
    ]
    if not near:
        return set()
    schools = np.unique([rider.school for rider in near])
    limits_meters = np.full(len(schools), max(rider.zone_meters for rider in near))
    meters = {
        int(schools[index]): dict(zip(places.tolist(), distances.tolist(), strict=True))
        for index, (places, distances) in walks.places_within(schools, limits_meters)
    }
    return {
        rider for rider in near if meters[rider.school].get(rider.home, np.inf) <= rider.zone_meters
    }
