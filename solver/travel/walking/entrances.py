"""Find where each home, school and stop joins the sidewalks."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.travel.streets.named_streets import roads_named
from solver.travel.streets.osm import Tags, is_railroad_or_stream, scenery_kind
from solver.travel.streets.segments import (
    LEFT,
    RIGHT,
    directions_of,
    lines_touching,
    meters_to_left,
    nearest_on_lines,
)
from solver.travel.streets.spots import (
    CENTER_LINE_METERS,
    MAX_METERS_FROM_STREET,
    REMEMBERED_PLACES,
)
from solver.travel.walking.sidewalks import Sidewalks

PREFER_ROAD_METERS = 60
"""A walk from a place this near a road starts on that road, even if a footpath is nearer."""
CORNER_LOT_METERS = 30
"""A home on a busy road may use a quiet side street that is this near."""
LOT_DEPTH_METERS = 50
"""It must join that street this near the corner. Otherwise the street only runs behind it."""
ROADSIDE_METERS = 8
"""A place this near a road's center line is at the roadside, and has no yard to walk through."""
CAMPUS_METERS = 60
"""A school that is cut off from its nearest road may use one that is this much farther."""
END_MARGIN_METERS = 0.2
"""A quiet stretch is joined at least this far from its ends, which may be on a busy road."""


class Entrances(NamedTuple):
    """Where each place joins a road or a footpath. Every array has an entry for each place."""

    stretches: Array
    """The stretch that it joins, or -1 if none is near."""
    sides: Array
    shares: Array
    """How far along the stretch it joins, from 0 to 1."""
    points: Array
    is_clear: Array
    """Whether a student can get there without crossing a busy road, a railroad or water."""


ENTRANCE_COLUMNS = 6
"""The columns that `Entrances` takes in a table, where a point has two."""


def _entrances_in(table: Array) -> Entrances:
    """Read entrances from the first columns of a table."""
    stretches, sides = table[:, :2].T.astype(int)
    return Entrances(stretches, sides, table[:, 2], table[:, 3:5], table[:, 5].astype(bool))


class Frontages:
    """Joins places to the roads and paths that they open onto. Places are points in meters."""

    def __init__(self, sidewalks: Sidewalks) -> None:
        self._sidewalks, self._stretches = sidewalks, sidewalks.stretches
        stretches = self._stretches
        self._lines = stretches.lines.copy()
        is_quiet = ~stretches.is_busy
        lengths = np.hypot(*(self._lines[:, 1] - self._lines[:, 0]).T)
        margins = np.minimum(END_MARGIN_METERS, lengths / 4)[:, None] * directions_of(self._lines)
        self._lines[is_quiet] += np.stack([margins, -margins], 1)[is_quiet]
        self._shapes = shapely.linestrings(self._lines)
        self._tree = shapely.STRtree(self._shapes)
        self._has_frontage = stretches.where(_can_have_frontage)
        is_above_ground = stretches.where(lambda tags: tags.get("tunnel", "no") == "no")
        busy_roads = self._shapes[stretches.is_busy & is_above_ground]
        self._barriers = shapely.STRtree([*busy_roads, *_obstacle_lines(sidewalks)])
        self._known: dict[tuple[float, float, bool, str], list[float]] = {}
        self._trees: dict[bytes, Any] = {}
        """An index of each set of stretches that has been searched, by its mask."""

    def entrances(
        self, places: Array, schools: Sequence[int], streets: Mapping[int, str]
    ) -> tuple[Entrances, Entrances, Array]:
        """Return the places' `fronts`, followed by what `with_side_streets` makes of those.

        A place's result depends on no other place, so each is worked out only once.
        """
        if len(self._known) > REMEMBERED_PLACES:
            self._known = {}
        known, school_numbers = self._known, set(schools)
        keys = [
            (x, y, number in school_numbers, streets.get(number, ""))
            for number, (x, y) in enumerate(places.tolist())
        ]
        if new_keys := [key for key in dict.fromkeys(keys) if key not in known]:
            new_places = np.array([key[:2] for key in new_keys])
            fronts = self.fronts(
                new_places,
                [number for number, (_, _, is_school, _) in enumerate(new_keys) if is_school],
                {number: street for number, (*_, street) in enumerate(new_keys) if street},
            )
            entrances, is_moved = self.with_side_streets(new_places, fronts)
            rows = np.column_stack([*fronts, *entrances, is_moved]).tolist()
            known.update(zip(new_keys, rows, strict=True))
        table = np.array([known[key] for key in keys]).reshape(-1, 2 * ENTRANCE_COLUMNS + 1)
        fronts, entrances = _entrances_in(table), _entrances_in(table[:, ENTRANCE_COLUMNS:])
        return fronts, entrances, table[:, -1].astype(bool)

    def fronts(
        self, places: Array, schools: Sequence[int], streets: Mapping[int, str]
    ) -> Entrances:
        """Join each place to its nearest road, or to a footpath if no road is near.

        `schools` has the numbers of the places that are schools. `streets` has the street of
        each home's address, by its number, and a home opens onto that one if it is quiet.
        """
        has_frontage, is_road = self._has_frontage, self._stretches.is_road
        on_any = self._nearest(places, has_frontage, MAX_METERS_FROM_STREET)
        on_roads = self._nearest(places, has_frontage & is_road, PREFER_ROAD_METERS)
        stretches = np.where(on_roads >= 0, on_roads, on_any)
        for school in schools:
            if stretches[school] >= 0:
                stretches[school] = self._way_onto_campus(places[school], stretches[school])
        for home, street in streets.items():
            if stretches[home] >= 0:
                stretches[home] = self._front_door(places[home], stretches[home], street)
        return self._join(places, stretches)

    def _front_door(self, home: Array, nearest: int, street: str) -> int:
        """Return a home's stretch of the street of its address, or else its `nearest` stretch."""
        stretches = self._stretches
        if roads_named(street, [(nearest, stretches.items[nearest].tags)]):
            return nearest
        point = shapely.Point(home)
        # A house that stands far back has a long drive to its own street, and maybe to no other.
        is_far_back = point.distance(self._shapes[nearest]) > PREFER_ROAD_METERS
        reach_meters = MAX_METERS_FROM_STREET if is_far_back else PREFER_ROAD_METERS
        nearby = self._tree.query(point, "dwithin", reach_meters)
        nearby = nearby[self._has_frontage[nearby]]

        def with_name(indexes: Array) -> list[int]:
            tagged = ((index, stretches.items[index].tags) for index in indexes.tolist())
            return roads_named(street, tagged)

        named = with_name(nearby[stretches.is_road[nearby]])
        if not named and (stretches.is_busy[nearest] or is_far_back):
            named = with_name(nearby)  # It may be a footpath or a pedestrian street.
        if not named:
            return nearest
        front = named[shapely.distance(point, self._shapes[named]).argmin()]
        is_open = not stretches.is_busy[front] and stretches.is_walkable[front, LEFT]
        return (
            front if is_open and self._join(home[None], np.array([front])).is_clear[0] else nearest
        )

    def _way_onto_campus(self, school: Array, nearest: int) -> int:
        """Return a school's nearest stretch or, if water or tracks are in the way, a clear one."""
        if self._join(school[None], np.array([nearest])).is_clear[0]:
            return nearest
        meters = shapely.distance(self._shapes, shapely.Point(school))
        is_near = self._has_frontage & (meters <= meters[nearest] + CAMPUS_METERS)
        others = np.flatnonzero(is_near)[meters[is_near].argsort()]
        is_clear = self._join(np.tile(school, (len(others), 1)), others).is_clear
        return int(others[is_clear][0]) if is_clear.any() else nearest

    def with_side_streets(self, places: Array, fronts: Entrances) -> tuple[Entrances, Array]:
        """Move to a quiet side street each corner lot whose busy road has no sidewalk.

        Any other such home moves to a footpath that runs between it and the road, if one does.
        Returns the entrances, and whether each place was moved.
        """
        stretches = self._stretches
        is_stranded = (fronts.stretches >= 0) & stretches.is_busy[fronts.stretches]
        is_stranded &= ~stretches.is_walkable[fronts.stretches, fronts.sides]
        is_stranded &= np.hypot(*(places - fronts.points).T) > ROADSIDE_METERS
        if not is_stranded.any():
            return fronts, is_stranded
        is_side_street = self._has_frontage & stretches.is_road & ~stretches.is_busy
        is_side_street &= stretches.is_walkable[:, LEFT]
        side = self._join(places, self._nearest(places, is_side_street, CORNER_LOT_METERS))
        is_corner_lot = is_stranded & side.is_clear
        for place in np.flatnonzero(is_corner_lot):
            is_corner_lot[place] = self._is_near_busy_road(
                side.stretches[place], side.points[place]
            )
        chosen = np.where(is_corner_lot, side.stretches, fronts.stretches)
        for place in np.flatnonzero(is_stranded & ~is_corner_lot & fronts.is_clear):
            chosen[place] = self._path_in_front(places[place], fronts.points[place], chosen[place])
        return self._join(places, chosen), chosen != fronts.stretches

    def _path_in_front(self, home: Array, front: Array, road: int) -> int:
        """Return the first footpath on the way from a home to its `front`, or else its `road`."""
        crossed = self._tree.query(shapely.LineString([home, front]), "crosses")
        paths = crossed[self._stretches.is_footway[crossed] & self._has_frontage[crossed]]
        paths = paths[self._join(np.tile(home, (len(paths), 1)), paths).is_clear]
        meters = shapely.distance(shapely.Point(home), self._shapes[paths])
        return int(paths[meters.argmin()]) if len(paths) else road

    def _is_near_busy_road(self, stretch: int, point: Array) -> bool:
        """Return whether a quiet street meets a busy road within a lot's depth of a point on it."""
        stretches, arms = self._stretches, self._sidewalks.arms
        end_meters = np.hypot(*(stretches.lines[stretch] - point).T).tolist()
        stack, seen = list(zip(stretches.items[stretch].nodes, end_meters, strict=True)), set()
        while stack:
            node, meters = stack.pop()
            if meters <= LOT_DEPTH_METERS and node not in seen:
                seen.add(node)
                road_arms = [arm for arm in arms[node] if stretches.is_road[arm.stretch]]
                if any(stretches.is_busy[arm.stretch] for arm in road_arms):
                    return True
                stack += [(arm.far_node, meters + arm.meters) for arm in road_arms]
        return False

    def _nearest(self, places: Array, is_eligible: Array, max_meters: float) -> Array:
        """Return each place's nearest eligible stretch, or -1 if none is within this distance."""
        if (mask := is_eligible.tobytes()) not in self._trees:
            self._trees[mask] = shapely.STRtree(self._shapes[is_eligible])
        tree = self._trees[mask]
        matched, nearest = tree.query_nearest(shapely.points(places), max_meters, all_matches=False)
        stretches = np.full(len(places), -1)
        stretches[matched] = np.flatnonzero(is_eligible)[nearest]
        return stretches

    def _join(self, places: Array, stretches: Array) -> Entrances:
        """Join each place to the nearest point of its stretch, on its own side of a busy road."""
        lines, is_busy = self._lines[stretches], self._stretches.is_busy[stretches]
        shares, points = nearest_on_lines(lines, places)
        offsets = meters_to_left(lines, places)
        # Only a busy road has two separate sides. Any other uses its left for both.
        sides = np.where(is_busy & (offsets < 0), RIGHT, LEFT)
        # The way to a busy road stops a meter short, so that the road itself is not in the way.
        meters_away = np.hypot(*(places - points).T)
        setback_shares = np.where(is_busy, np.minimum(1, 1 / (meters_away + 1e-9)), 0)
        line_ends = points + (places - points) * setback_shares[:, None]
        is_clear = ~lines_touching(self._barriers, places, line_ends) & (stretches >= 0)
        is_clear &= ~is_busy | (abs(offsets) >= CENTER_LINE_METERS)
        return Entrances(stretches, sides, shares, points, is_clear)


def _can_have_frontage(tags: Tags) -> bool:
    """Return whether a house could open onto a road or path: it is no bridge, tunnel or freeway."""
    is_bridge_or_tunnel = any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel"))
    return not is_bridge_or_tunnel and not tags["highway"].startswith("motorway")


def _obstacle_lines(sidewalks: Sidewalks) -> list[Any]:
    """Return the map's railroads, streams, rivers and shores, as lines in meters."""
    data = sidewalks.data
    return [
        shapely.LineString(sidewalks.flat.meters([data.nodes[node] for node in way.nodes]))
        for way in data.ways.values()
        if scenery_kind(way.tags) in ("water", "river", "coast")
        or is_railroad_or_stream(way.tags)
        or not way.tags  # a way without tags is part of a lake's outline
    ]
