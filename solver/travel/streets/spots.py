"""Find the spot on the streets where a bus pulls up for a school, stop or yard.

`blocks.py` explains blocks and edges, and `reach.py` explains regions and their cores.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Point
from solver.travel.streets.fronts import (
    BUSY_ROAD_FACTOR,
    LONGEST_WAY_OUT_METERS,
    YARD_METERS,
    Front,
    Fronts,
)
from solver.travel.streets.network import Network
from solver.travel.streets.osm import Tags, is_footpath, is_road
from solver.travel.streets.reach import Reach
from solver.travel.streets.road_classes import road_class
from solver.travel.streets.stopping import may_stop_on, stopping_blocks

MAX_METERS_FROM_STREET = 250
"""A place farther than this from every street is on none, and gets estimated driving times."""
INTERSECTION_CLEARANCE_METERS = 4
"""A bus stops at least this far from the ends of a block."""
CENTER_LINE_METERS = 2
"""A place this near the middle of the road is on neither side of it."""
WORTH_A_DETOUR_METERS = 30
"""A bus leaves the through streets only if that brings it this much nearer to a place."""
AT_MOUTH_METERS = 10
"""A bus stays out of a dead end if a quiet through street is at most this much farther away."""
AT_FRONT_METERS = 25
"""A bus is outside a house if it is this near the point of the street in front of it."""
ROADSIDE_METERS = 15
"""A stop this near a busy road's center line is on that road, whatever other street is nearer."""
REMEMBERED_PLACES = 100_000
"""How many places a finder keeps its answers for, since each edit asks about every stop again."""


class Spot(NamedTuple):
    """The position on a block where a bus stops for a place."""

    block: int
    meters_along: float
    meters_from_place: float
    region: int
    is_on_own_street: bool
    """Whether it is on the street that the place's address names, or else on its nearest."""


class SpotFinder:
    """Finds the block, and the position on it, where a bus stops for a place."""

    def __init__(self, network: Network, reach: Reach) -> None:
        self._network, self._reach = network, reach
        self._block_tree = shapely.STRtree(network.lines)
        self._fronts = Fronts(network.roads, MAX_METERS_FROM_STREET)
        self.may_stop = stopping_blocks(network)
        """For each block, whether a bus may stop on it."""
        self.find_spot = lru_cache(REMEMBERED_PLACES)(self._find_spot)

    def _find_spot(
        self, point: Point, region: int | None, street: str = "", *, is_stop: bool = True
    ) -> Spot | None:
        """Find the best spot for a bus to stop near a point, or None if no usable street is near.

        The spot is in the given `region`, which numbers a part of the road network where every
        street can be reached from every other. If it is None, the largest one nearby is used. It
        is on the `street` of the place's address, if that is near. If no bus can stop in front of
        a stop's place, it is where the walk from there first meets a bus's street.
        """
        reach = self._reach
        place = shapely.Point(self._network.roads.flat.meters(point)[0])
        blocks = self._block_tree.query(place, "dwithin", MAX_METERS_FROM_STREET)
        edges = np.concatenate([2 * blocks, 2 * blocks + 1])
        edges = edges[self.may_stop[edges // 2] & (reach.regions[edges] >= 0)]
        if region is None:
            if not len(edges):
                return None
            region = int(max(reach.regions[edges], key=lambda number: reach.region_meters[number]))
        edges = edges[reach.regions[edges] == region]
        if not len(edges):
            return self._spot_at_far_mouth(place, street, region) if is_stop else None
        if front := self._fronts.on_street(place, street):
            return self._spot_for_front(place, front, edges, region)
        spot = self._nearest_spot(place, edges, self.meters_to_street(place, is_road), region)
        if not is_stop:
            return spot
        if not spot.is_on_own_street and self._is_cut_off(place, spot.block):
            front = self._fronts.on_nearest_road(place)
            if road_class(front.tags) == "quiet":
                return self._spot_away_from_front(place, front, edges, region)
        return self._spot_off_road_behind(place, spot, edges)

    def _nearest_spot(
        self,
        place: Any,
        edges: Array,
        own_meters: float,
        region: int,
        *,
        is_one_street: bool = False,
    ) -> Spot:
        """Choose a spot on one of the `edges` for a place that is `own_meters` from its street."""
        distances = shapely.distance(place, self._network.lines[edges // 2])
        penalties = self._penalty_meters(place, edges, distances, own_meters)
        block = self._best_block(edges, distances + penalties, is_one_street=is_one_street)
        meters = float(self._network.lines[block].distance(place))
        is_on_own_street = meters <= own_meters + WORTH_A_DETOUR_METERS
        return Spot(block, self._meters_along(block, place), meters, region, is_on_own_street)

    def _spot_for_front(self, place: Any, front: Front, edges: Array, region: int) -> Spot | None:
        """Choose a spot in front of a home or, if none of the `edges` is there, at its way out.

        A home that is cut off from the street of its address is served from the nearest instead.
        """
        own_edges, own_meters = self._edges_at_front(front, edges), front.meters_from_place
        if not len(own_edges):
            return self._spot_away_from_front(place, front, edges, region)
        spot = self._nearest_spot(place, own_edges, own_meters, region, is_one_street=True)
        is_beyond = own_meters > YARD_METERS and self._fronts.has_street_between(place, front)
        if is_beyond or self._is_cut_off(place, spot.block):
            nearest = self._nearest_spot(
                place, edges, self.meters_to_street(place, is_road), region
            )
            if nearest.block != spot.block and not self._is_cut_off(place, nearest.block):
                return nearest._replace(is_on_own_street=False)
        return spot

    def _spot_away_from_front(
        self, place: Any, front: Front, edges: Array, region: int
    ) -> Spot | None:
        """Choose a spot for a home that no bus can stop in front of.

        There is none if no walk leads out, and a busy road or a railroad is in the way. The map's
        edge has then most likely cut off the home's street.
        """
        if mouth := self._spot_at_mouth(place, front, region):
            # No bus ever stops on a footpath or a bridge, so a house at its end is served there.
            has_no_curb = is_footpath(front.tags) or not may_stop_on(front.tags)
            meters_from_front = self._point_of(mouth).distance(front.point)
            is_outside = has_no_curb and meters_from_front <= AT_FRONT_METERS
            return mouth._replace(is_on_own_street=is_outside)
        nearest = self._nearest_spot(place, edges, front.meters_from_place, region)
        if self._is_cut_off(place, nearest.block):
            return None
        return nearest._replace(is_on_own_street=False)

    def _spot_off_road_behind(self, place: Any, spot: Spot, edges: Array) -> Spot:
        """Move a spot off a busy road that only runs behind a place on a street with no buses."""
        network = self._network
        is_quiet = road_class(network.blocks[spot.block].tags) == "quiet"
        if is_quiet or spot.meters_from_place <= ROADSIDE_METERS:
            return spot
        front = self._fronts.on_nearest_road(place)
        is_street = road_class(front.tags) == "quiet" and front.tags["highway"] != "service"
        if not is_street or len(self._edges_at_front(front, edges)):
            return spot
        mouth = self._spot_at_mouth(place, front, spot.region)
        if mouth is None:
            return spot._replace(is_on_own_street=False)
        is_corner_lot = self._point_of(mouth).distance(self._point_of(spot)) <= YARD_METERS
        return spot if is_corner_lot else mouth

    def _edges_at_front(self, front: Front, edges: Array) -> Array:
        """Return those of the `edges` that are on a home's street, and pass in front of it."""
        network = self._network
        is_own = [network.blocks[edge // 2].way in front.ways for edge in edges.tolist()]
        is_near = shapely.dwithin(front.point, network.lines[edges // 2], AT_FRONT_METERS)
        return np.asarray(edges[is_near & is_own])

    def _spot_at_far_mouth(self, place: Any, street: str, region: int) -> Spot | None:
        """Find the spot for a place far up a closed road, or None if it is too far or on none."""
        front = self._fronts.on_street(place, street) or self._fronts.on_nearest_road(place)
        if front.meters_from_place > MAX_METERS_FROM_STREET:
            return None
        # There is no other spot, so even a walk that is all along a busy road is followed.
        spot = self._spot_at_mouth(place, front, region, BUSY_ROAD_FACTOR * LONGEST_WAY_OUT_METERS)
        return spot if spot and spot.meters_from_place <= LONGEST_WAY_OUT_METERS else None

    def _spot_at_mouth(
        self, place: Any, front: Front, region: int, most_meters: float = LONGEST_WAY_OUT_METERS
    ) -> Spot | None:
        """Find the spot that is the shortest walk from a home's front, or None if there is none.

        One on a through street is worth a longer walk. So is a quiet one, if the nearer is where a
        footpath comes out on a busy road, and so is one on the home's own side of a busy road.
        """
        network, reach = self._network, self._reach
        options: list[tuple[float, bool, bool, Spot]] = []
        for node, meters, is_by_footpath in self._fronts.ways_out(front, most_meters):
            if options and meters > min(options)[0]:
                break
            mouth = shapely.Point(network.roads.flat.meters(network.nodes[node])[0])
            for edge in self._edges_through.get(network.nodes[node], ()):
                if reach.regions[edge] == region:
                    spot = Spot(edge // 2, self._meters_along(edge // 2, mouth), 0, region, False)
                    is_busy = road_class(network.blocks[spot.block].tags) != "quiet"
                    faults = (not reach.is_core[edge]) + (is_busy and is_by_footpath)
                    crossed = self.busy_road_between(place, spot)
                    # The home's own road may only bend across the straight line to its mouth.
                    faults += 2 * (bool(crossed) and crossed != front.tags)
                    cost = meters + faults * MAX_METERS_FROM_STREET
                    options.append((cost, bool(crossed), is_busy, spot))
        if not options:
            return None
        *_, spot = min(options)
        return spot._replace(meters_from_place=float(self._point_of(spot).distance(place)))

    @cached_property
    def _edges_through(self) -> dict[Point, list[int]]:
        """The edges that a bus may stop on, by each point that they pass.

        Points stand for nodes because the blocks at a gate each have their own copy of its node.
        """
        edges = defaultdict[Point, list[int]](list)
        for block in np.flatnonzero(self.may_stop).tolist():
            for node in self._network.blocks[block].nodes:
                edges[self._network.nodes[node]] += 2 * block, 2 * block + 1
        return edges

    def _meters_along(self, block: int, target: Any) -> float:
        """Return how far along a block a bus stops to be near a point, clear of its ends."""
        line = self._network.lines[block]
        margin = min(INTERSECTION_CLEARANCE_METERS, line.length / 2)
        return float(np.clip(line.project(target), margin, line.length - margin))

    def _point_of(self, spot: Spot) -> Any:
        return self._network.lines[spot.block].interpolate(spot.meters_along)

    def _best_block(self, edges: Array, meters: Array, *, is_one_street: bool) -> int:
        """Return the block of the edge with the fewest `meters`, unless just inside a dead end.

        The bus then stays on the street outside if that is quiet, or if all `edges` have one name.
        """
        leads_in, blocks = self._network.leads_into_dead_end, self._network.blocks
        ranked = np.lexsort([edges, meters])
        nearest, *others = edges[ranked[meters[ranked] <= meters.min() + AT_MOUTH_METERS]].tolist()
        if leads_in[nearest] or leads_in[nearest ^ 1]:
            mouth = self._network.end_nodes[nearest ^ 1 if leads_in[nearest] else nearest]
            for edge in others:
                block = blocks[edge // 2]
                is_through = not (leads_in[edge] or leads_in[edge ^ 1])
                may_stay_out = is_one_street or road_class(block.tags) == "quiet"
                if is_through and mouth in block.nodes and may_stay_out:
                    return int(edge // 2)
        return int(nearest // 2)

    def _penalty_meters(
        self, place: Any, edges: Array, distances: Array, own_meters: float
    ) -> Array:
        """Return meters to add to each nearby street's distance, in choosing where a bus pulls up.

        `place` is the stop's, school's or yard's point, and `edges` are blocks of street, each in
        one direction. One is penalized if it is off the through streets, or across a busy road or a
        railroad from the place. The place is `own_meters` from its own street.
        """
        # Off the through streets, only the street that the place is on is worth the detour.
        nearest_meters = max(own_meters, self.meters_to_street(place, may_stop_on))
        is_places_street = distances < nearest_meters + WORTH_A_DETOUR_METERS
        detour_penalties = np.where(is_places_street, WORTH_A_DETOUR_METERS, MAX_METERS_FROM_STREET)
        penalties: Array = np.where(self._reach.is_core[edges], 0, detour_penalties)
        best_block = int(edges[(distances + penalties).argmin()]) // 2
        if self._is_cut_off(place, best_block):
            crosses = [self._is_cut_off(place, edge // 2) for edge in edges.tolist()]
            penalties += 2 * MAX_METERS_FROM_STREET * np.array(crosses)
        return penalties

    def _is_cut_off(self, place: Any, block: int) -> bool:
        """Tell whether a busy road or a railroad is between a place and a bus on this block."""
        spot = Spot(block, self._meters_along(block, place), 0, -1, False)
        has_track = self._fronts.has_track_between(place, self._point_of(spot))
        return has_track or bool(self.busy_road_between(place, spot))

    def busy_road_between(self, place: Any, spot: Spot) -> Tags:
        """Return the tags of the busiest collector or main road between a place and its spot."""
        if self._network.lines[spot.block].distance(place) < CENTER_LINE_METERS:
            return {}
        return self._fronts.busy_road_between(place, self._point_of(spot))

    def meters_to_street(self, place: Any, is_wanted: Callable[[Tags], bool]) -> float:
        """Return the meters from a point (`place`) to the nearest street of a wanted kind.

        `is_wanted` decides that from a street's map tags. A street counts even if no bus can get
        there. Returns infinity if there is none within `MAX_METERS_FROM_STREET`.
        """
        roads = self._network.roads
        nearby = roads.tree.query(place, "dwithin", MAX_METERS_FROM_STREET)
        wanted = [index for index in nearby.tolist() if is_wanted(roads.segment_tags(index))]
        return float(shapely.distance(place, roads.tree.geometries[wanted]).min(initial=np.inf))
