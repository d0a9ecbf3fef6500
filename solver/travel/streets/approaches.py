"""Find which ways a bus may face where it pulls up for each place, and what to warn about.

A place is a school, stop or yard. `blocks.py` explains blocks and edges, and `reach.py` explains
regions and their cores.
"""

import math
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Point, Side
from solver.model.road_notes import RoadClass
from solver.model.units import METERS
from solver.travel.streets.bus_network import reach_of
from solver.travel.streets.export import street_name
from solver.travel.streets.network import Network
from solver.travel.streets.osm import is_road
from solver.travel.streets.reach import Reach
from solver.travel.streets.road_classes import road_class
from solver.travel.streets.spots import (
    CENTER_LINE_METERS,
    INTERSECTION_CLEARANCE_METERS,
    MAX_METERS_FROM_STREET,
    REMEMBERED_PLACES,
    Spot,
    SpotFinder,
)
from solver.travel.streets.turning_costs import RoundTrips, round_trips

APPROACH_GAP_METERS = 0.3
"""How far apart a place's two approaches are put along the street."""
SAME_SPOT_METERS = 10
"""Stops this close together on one block are served from one spot."""

UNREACHABLE_WARNING = (
    "cannot be reached by bus on the street map, so its driving times are estimated"
)
"""The rest of a sentence that starts with the name of a place."""

TurnAroundRule = Literal["anywhere", "on quiet roads", "nowhere"]
"""Which streets a place may be on for a bus to be able to turn around at it."""


class Approach(NamedTuple):
    """A point on a street's center line where a bus stops, and the way that it faces there."""

    x: float
    y: float
    heading: float | None
    """Degrees from north. None means that the bus may arrive and leave either way."""
    side: Side | None
    """The side of the bus that the place is on, if that is known."""
    street: str
    edge: int
    """The block that the point is on, in the direction of `heading` if there is one."""
    meters_along: float
    """How far the point is from the start of that edge."""
    road_class: RoadClass = "quiet"
    """This and the rest are as `PullUp` describes them."""
    meters_from_place: float = 0
    is_on_own_street: bool = True
    needs_door_on_side: bool = False
    crossed_road: str = ""
    crossed_class: RoadClass | None = None
    needs_backing: bool = False
    has_bus_loop: bool = False
    """Whether the place is a school whose own drive is on the map, so that a bus can turn there."""


class PlaceAccess(NamedTuple):
    """How a bus serves one place."""

    approaches: list[Approach]
    """This is empty if the streets do not reach the place."""
    edges: list[int]
    """The edges that the bus may be on when it stops there."""
    warnings: list[str]
    """What the planner should know. Each is the rest of a sentence that names the place."""


class ApproachFinder:
    """Finds how a bus serves each school, stop and yard, from the spot that `spots` finds.

    No answer depends on an earlier one, so they are all remembered. Do not change them.
    """

    def __init__(
        self, network: Network, reach: Reach, driving_side: Side, schools: tuple[Point, ...]
    ) -> None:
        self._network, self._reach, self._driving_side = network, reach, driving_side
        self._schools = schools
        self.spots = SpotFinder(network, reach)
        self.find_access = lru_cache(REMEMBERED_PLACES)(self._find_access)

    @cached_property
    def round_trips(self) -> RoundTrips:
        """The turning that it takes to drive each edge, for buses that go to the schools anyway."""
        blocks = [spot.block for spot in map(self.find_school_spot, self._schools) if spot]
        return round_trips(self._network, self._reach.regions, self._reach.is_core, blocks)

    def find_school_spot(self, point: Point) -> Spot | None:
        """Find the spot for a school or a yard."""
        return self.spots.find_spot(point, None, is_stop=False)

    def _find_access(
        self,
        point: Point,
        spot: Spot | None,
        *,
        turn_around: TurnAroundRule,
        curb_side: bool,
        shared_meters: float | None = None,
    ) -> PlaceAccess:
        """Decide which ways a bus may face at a stop, school or yard, and what to warn about.

        `spot` is where on the street it pulls up, from `spots`. With `curb_side`, the door must
        be on the place's side and the bus may not turn around. A collector or main road has the
        same effect, unless `turn_around` is "anywhere". `shared_meters` is how far along the block
        it pulls up instead, if it serves a place beside this one from there.
        """
        reach = self._reach
        place_meters = self._network.roads.flat.meters(point)[0]
        place = shapely.Point(place_meters)
        if spot is None:
            return PlaceAccess(
                [], [], [_no_spot_warning(self.spots.meters_to_street(place, is_road))]
            )
        tags = self._network.blocks[spot.block].tags
        street = street_name(tags)
        warnings = []
        crossed = self.spots.busy_road_between(place, spot)
        crossed_road = street_name(crossed) if crossed else ""
        if crossed or not spot.is_on_own_street:
            warnings.append(_other_street_warning(street, spot.meters_from_place, crossed_road))

        is_busy = road_class(tags) != "quiet"
        needs_door_on_side = curb_side or (turn_around != "anywhere" and is_busy)
        both_approaches = [
            approach._replace(
                road_class=road_class(tags),
                meters_from_place=round(spot.meters_from_place, 1),
                is_on_own_street=spot.is_on_own_street,
                needs_door_on_side=needs_door_on_side,
                crossed_road=crossed_road,
                crossed_class=road_class(crossed) if crossed else None,
                needs_backing=bool(reach.needs_backing[approach.edge]),
            )
            for approach in self._both_approaches(place_meters, spot, street, shared_meters)
        ]
        options = {
            edge: approach
            for edge, approach in enumerate(both_approaches, start=2 * spot.block)
            if reach.regions[edge] == spot.region
        }
        if needs_door_on_side:
            if safe_options := self._with_door_on_side(options):
                options = safe_options
            else:
                warnings.append(_door_side_warning(street, list(options.values())))
        core_options = {edge: approach for edge, approach in options.items() if reach.is_core[edge]}
        options = core_options or options
        if turn_around == "nowhere":
            options = self._with_least_turning(options)

        edges, approaches = list(options), list(options.values())
        may_turn_around = turn_around != "nowhere" and not needs_door_on_side
        warnings += self._turn_around_warnings(edges, spot.block if may_turn_around else None)
        if may_turn_around:
            approaches = [approaches[0]._replace(heading=None, side=None)]
        return PlaceAccess(approaches, edges, warnings)

    def _with_least_turning(self, options: dict[int, Approach]) -> dict[int, Approach]:
        """Drop a way of passing a stop if it takes more turning around than the other, or worse."""
        trips = self.round_trips
        turning = {
            edge: (trips.severities[edge], trips.turnaround_counts[edge]) for edge in options
        }
        return {edge: options[edge] for edge in options if turning[edge] == min(turning.values())}

    def _with_door_on_side(self, options: dict[int, Approach]) -> dict[int, Approach]:
        """Keep the ways of pulling up at a stop that put the bus's door on the stop's side.

        `options` has one for each direction that the bus may drive along the street.
        """
        return {
            edge: approach
            for edge, approach in options.items()
            if approach.side == self._driving_side
        }

    def _turn_around_warnings(self, edges: list[int], roomy_block: int | None) -> list[str]:
        """Return a warning if a bus must turn around in mid-street to reach a stop and leave it.

        `edges` are the directions of the block of street on which it may pull up. Turning around on
        `roomy_block`, such as the block with the bus yard, needs no warning.
        """
        turning_blocks = [
            turning_edge // 2
            for edge in edges
            for turning_edge in self._reach.forced_u_turns(edge)
            if turning_edge // 2 != roomy_block
        ]
        if not turning_blocks:
            return []
        street = street_name(self._network.blocks[turning_blocks[0]].tags)
        return [
            f"can be served only by turning around on {street}, because the road ahead is closed "
            "to buses. Check that a bus has room to turn there"
        ]

    def _both_approaches(
        self, place_meters: Array, spot: Spot, street: str, shared_meters: float | None
    ) -> list[Approach]:
        """Return a bus's position, heading and side for a stop, in each direction along its street.

        `spot` is where on the street it pulls up, and `place_meters` is the stop's own position.
        The forward direction comes first.
        """
        line = self._network.lines[spot.block]
        meters_along = spot.meters_along if shared_meters is None else shared_meters
        forward_side, backward_side = _sides_of_bus(line, spot.meters_along, place_meters)
        # Valhalla takes no time between two equal points, even if they face opposite ways.
        points = line.interpolate([meters_along, meters_along - APPROACH_GAP_METERS])
        degrees = self._network.roads.flat.degrees(shapely.get_coordinates(points))
        (forward_x, forward_y), (backward_x, backward_y) = degrees.round(7).tolist()
        east, north = _unit_tangent(line, meters_along, INTERSECTION_CLEARANCE_METERS)
        heading = round(math.degrees(math.atan2(east, north)))
        forward, backward = (
            (2 * spot.block, meters_along),
            (2 * spot.block + 1, line.length - meters_along),
        )
        return [
            Approach(forward_x, forward_y, heading % 360, forward_side, street, *forward),
            Approach(
                backward_x, backward_y, (heading + 180) % 360, backward_side, street, *backward
            ),
        ]


@lru_cache(maxsize=2)
def approach_finder(
    network: Network, driving_side: Side, schools: tuple[Point, ...], *, allows_freeways: bool
) -> ApproachFinder:
    """Return the finder for a network with schools at these points. The last few are cached."""
    reach = reach_of(network, allows_freeways=allows_freeways)
    return ApproachFinder(network, reach, driving_side, schools)


def _unit_tangent(line: Any, meters_along: float, span_meters: float) -> Array:
    """Return a line's direction as a unit vector, measured `span_meters` each way from a point."""
    ends = line.interpolate([max(0, meters_along - span_meters), meters_along + span_meters])
    behind, ahead = shapely.get_coordinates(ends)
    return np.asarray((ahead - behind) / (np.hypot(*(ahead - behind)) or 1))


def _sides_of_bus(
    line: Any, meters_along: float, place_meters: Array
) -> tuple[Side | None, Side | None]:
    """Return which side of a bus a stop is on, driving forward along a street, and backward.

    The bus is `meters_along` the street's `line`, and the stop is at `place_meters`. Both results
    are None if the stop is in the middle of the road.
    """
    east, north = _unit_tangent(line, meters_along, 0.5)
    center = shapely.get_coordinates(line.interpolate(meters_along))[0]
    offset_east, offset_north = place_meters - center
    meters_to_left = east * offset_north - north * offset_east
    if abs(meters_to_left) < CENTER_LINE_METERS:
        return None, None
    return ("left", "right") if meters_to_left > 0 else ("right", "left")


def _no_spot_warning(meters_to_street: float) -> str:
    """Word the warning that a bus has nowhere to pull up for a stop, school or yard.

    The text is the rest of a sentence that starts with that place's name.
    """
    if meters_to_street > MAX_METERS_FROM_STREET:
        return (
            f"is outside the street file or over {_in_feet(MAX_METERS_FROM_STREET)} from a street, "
            "so its driving times are estimated. Check its location on the map"
        )
    return UNREACHABLE_WARNING


def _other_street_warning(street: str, meters_away: float, crossed_road: str) -> str:
    """Word the warning that a bus cannot reach a stop's own street, and pulls up on `street`.

    The text is the rest of a sentence that starts with the stop's name. `crossed_road` names a busy
    road between the two, or is empty.
    """
    warning = (
        f"cannot be reached on its own street, so the bus stops on {street}, "
        f"{_in_feet(meters_away)} away"
    )
    if crossed_road:
        return f"{warning} and across {crossed_road}. Move it so that nobody has to cross that road"
    return f"{warning}. Check that the walk there is safe"


def _door_side_warning(street: str, approaches: list[Approach]) -> str:
    """Word the warning that the bus's door may not be on a stop's side of the street.

    The text is the rest of a sentence that starts with the stop's name. `approaches` are the ways
    that the bus can pull up there.
    """
    if any(approach.side for approach in approaches):
        return (
            f"is on the far side of {street}, where a bus can drive in only one direction, so its "
            "students must cross the street. Move it to the other side if that is not safe"
        )
    return (
        f"is in the middle of {street}, so the bus's door may open on the wrong side for its "
        "students. Move it to the curb where they wait"
    )


def _in_feet(meters: float) -> str:
    """Write a distance for a message, such as "820 feet"."""
    return f"{meters / METERS['feet']:,.0f} feet"
