"""Where on the streets a bus calls at each place, and which ways it may face there."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Point, Side
from solver.travel.streets.access import is_main_road
from solver.travel.streets.export import street_name
from solver.travel.streets.network import Network
from solver.travel.streets.osm import Tags, is_road
from solver.travel.streets.reach import Reach

FARTHEST_METERS = 250
"""A place farther than this from any street that a bus can reach is timed by estimate."""
OFF_JUNCTION_METERS = 4
APART_METERS = 0.3
BUS_METERS = 10
"""Stops this close along one block are served from one spot."""
SIDE_METERS = 2
"""A place this near the middle of the road has no side."""
DETOUR_METERS = 30
"""A bus leaves the through streets only to come this much nearer to a place."""

Turns = Literal["anywhere", "off main roads", "nowhere"]
"""Where a place must lie for a bus to be able to turn round at it."""


class Approach(NamedTuple):
    """A point on a street's center line, and the way that a bus faces there."""

    x: float
    y: float
    heading: float | None
    """Degrees from north; None where the bus may come and go either way."""
    side: Side | None
    """The side of the bus on which the place lies, if that is known."""
    street: str


class Placement(NamedTuple):
    """How a bus serves one place. It has no approaches if the streets do not reach it."""

    approaches: list[Approach]
    edges: list[int]
    doubts: list[str]
    """What the planner should know, each as the end of a sentence about the place."""


class Spot(NamedTuple):
    block: int
    along: float
    away: float
    """Meters along the block, and from it to the place."""
    region: int


class Placer:
    def __init__(self, network: Network, reach: Reach, side: Side) -> None:
        self._network, self._reach, self._side = network, reach, side
        self._tree = shapely.STRtree(network.lines)
        self._may_stop = np.array([may_stop_on(block.tags) for block in network.blocks], bool)
        self._may_stop &= network.meters[::2] > 1
        self._may_stop[network.first_twin :] = False
        self._taken: dict[int, list[float]] = defaultdict(list)

    def spot_for(self, point: Point, region: int | None) -> Spot | None:
        """The nearest place to stop in a region, or without one in the largest that is near."""
        at, reach = shapely.Point(self._network.roads.flat.meters(point)[0]), self._reach
        blocks = self._tree.query(at, "dwithin", FARTHEST_METERS)
        edges = np.concatenate([2 * blocks, 2 * blocks + 1])
        edges = edges[self._may_stop[edges // 2] & (reach.regions[edges] >= 0)]
        if region is None and len(edges):
            region = int(max(reach.regions[edges], key=lambda own: reach.region_meters[own]))
        if region is None or not len(edges := edges[reach.regions[edges] == region]):
            return None
        away = shapely.distance(at, self._network.lines[edges // 2])
        # Off the core, only the place's own street is worth the detour.
        is_own = away < self._meters_to_street(at, may_stop_on) + DETOUR_METERS
        extra = ~reach.is_core[edges] * np.where(is_own, DETOUR_METERS, FARTHEST_METERS)
        if self._main_road_between(at, int(edges[(away + extra).argmin()]) // 2):
            crosses = [bool(self._main_road_between(at, edge // 2)) for edge in edges.tolist()]
            extra += 2 * FARTHEST_METERS * np.array(crosses)
        best = int(np.lexsort([edges, away + extra])[0])
        block = int(edges[best]) // 2
        line = self._network.lines[block]
        margin = min(OFF_JUNCTION_METERS, line.length / 2)
        along = float(np.clip(line.project(at), margin, line.length - margin))
        return Spot(block, along, float(away[best]), region)

    def place(self, point: Point, spot: Spot | None, *, turns: Turns, curb: bool) -> Placement:
        """With `curb` the door must be on the place's side, as on a main road with no turning."""
        network, reach = self._network, self._reach
        at = network.roads.flat.meters(point)[0]
        nearest = self._meters_to_street(shapely.Point(at), is_road)
        if spot is None:
            far = f"is outside the street file or over {FARTHEST_METERS} metres from a street"
            cause = far if nearest > FARTHEST_METERS else "cannot be reached by the streets"
            return Placement([], [], [f"{cause}, so its drives are timed by estimate"])
        tags, doubts = network.blocks[spot.block].tags, []
        street = street_name(tags)
        crossed = self._main_road_between(shapely.Point(at), spot.block)
        if crossed or spot.away > nearest + DETOUR_METERS:
            doubts.append(
                f"cannot be reached on its own street, so the bus stops on {street}, "
                f"{spot.away:.0f} metres away{crossed and f' and across {crossed}. Move it'}"
            )
        options = {
            edge: approach
            for edge, approach in enumerate(self._both_ways(at, spot, street), 2 * spot.block)
            if reach.regions[edge] == spot.region
        }
        may_turn = turns != "nowhere"
        if curb or (turns != "anywhere" and is_main_road(tags)):
            may_turn = False
            if safe := {edge: own for edge, own in options.items() if own.side == self._side}:
                options = safe
            elif any(own.side for own in options.values()):
                doubts.append(
                    f"is on the far side of {street}, which a bus can drive only one way, so its "
                    "students must cross"
                )
            else:
                doubts.append(
                    f"is in the middle of {street}, so the door may be on its far side. Move it to "
                    "the curb where students wait"
                )
        options = {edge: own for edge, own in options.items() if reach.is_core[edge]} or options
        forced = [own for edge in options for own in reach.forced_turns(edge)]
        if forced := [own for own in forced if not (may_turn and own // 2 == spot.block)]:
            closed = street_name(network.blocks[forced[0] // 2].tags)
            doubts.append(
                f"can be served only by turning round on {closed}, where the way on is closed to a "
                "bus. See that there is room"
            )
        approaches = list(options.values())
        if may_turn:
            approaches = [approaches[0]._replace(heading=None, side=None)]
        return Placement(approaches, list(options), doubts)

    def _both_ways(self, at: Array, spot: Spot, street: str) -> list[Approach]:
        line, taken = self._network.lines[spot.block], self._taken[spot.block]
        along = next((own for own in taken if abs(own - spot.along) < BUS_METERS), spot.along)
        taken.append(along)

        def tangent(meters: float, reach: float) -> Array:
            behind, ahead = shapely.get_coordinates(
                line.interpolate([max(0, meters - reach), meters + reach])
            )
            return np.asarray((ahead - behind) / (np.hypot(*(ahead - behind)) or 1))

        east, north = tangent(spot.along, 0.5)
        across, up = at - shapely.get_coordinates(line.interpolate(spot.along))[0]
        leftward = east * up - north * across
        sides: list[Side | None] = ["left", "right"] if leftward > 0 else ["right", "left"]
        if abs(leftward) < SIDE_METERS:
            sides = [None, None]
        # Valhalla takes no time between two equal points, even if they face opposite ways.
        pair = shapely.get_coordinates(line.interpolate([along, along - APART_METERS]))
        points = self._network.roads.flat.degrees(pair).round(7).tolist()
        heading = round(math.degrees(math.atan2(*tangent(along, OFF_JUNCTION_METERS))))
        return [
            Approach(x, y, (heading + 180 * back) % 360, sides[back], street)
            for back, (x, y) in enumerate(points)
        ]

    def _main_road_between(self, at: Any, block: int) -> str:
        """The name of one that the straight line to a block crosses, or the empty string."""
        roads, walk = self._network.roads, shapely.shortest_line(at, self._network.lines[block])
        if walk.length < SIDE_METERS:
            return ""
        short_of_it = shapely.LineString([at, walk.interpolate(-1)])
        for number in roads.tree.query(short_of_it, "intersects").tolist():
            tags = roads.ways[roads.segments[number][0]].tags
            is_main = is_main_road(tags) or tags["highway"].startswith("motorway")
            if is_main and tags.get("tunnel", "no") == "no":
                return street_name(tags)
        return ""

    def _meters_to_street(self, at: Any, counts: Callable[[Tags], bool]) -> float:
        """To the nearest street of a kind, whether or not a bus can get there."""
        roads = self._network.roads
        near = roads.tree.query(at, "dwithin", FARTHEST_METERS)
        kept = [n for n in near.tolist() if counts(roads.ways[roads.segments[n][0]].tags)]
        return float(shapely.distance(at, roads.tree.geometries[kept]).min(initial=np.inf))


def may_stop_on(tags: Tags) -> bool:
    """A bus never stops on a motorway, a ramp, a roundabout or a bridge, or in a tunnel."""
    return not (
        tags["highway"].endswith(("motorway", "_link"))
        or tags.get("junction") == "roundabout"
        or any(tags.get(key, "no") != "no" for key in ("bridge", "tunnel"))
    )
