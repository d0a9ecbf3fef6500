"""Judge places for stops by where the bus would really pull up, and what it takes to get there.

An edge is a block in one direction, as `solver/travel/streets/blocks.py` describes.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from solver.addresses.street_names import StreetNames
from solver.model.arrays import Array
from solver.model.district import Closure, District, Point, Side
from solver.model.rules import Rules
from solver.model.street_spelling import street_key, words_in
from solver.model.units import METERS
from solver.students import drawbacks
from solver.travel.streets.approaches import SAME_SPOT_METERS, approach_finder
from solver.travel.streets.bus_network import bus_network, reach_of
from solver.travel.streets.driving_side import driving_side
from solver.travel.streets.named_streets import roads_named
from solver.travel.streets.network import Network
from solver.travel.streets.railroads import railroad_crossing_nodes
from solver.travel.streets.road_classes import road_class
from solver.travel.streets.spot_names import SpotNames
from solver.travel.streets.spots import MAX_METERS_FROM_STREET, REMEMBERED_PLACES
from solver.travel.streets.street_sides import crosses_street
from solver.travel.streets.turning_costs import round_trips

TURNING_BY_SEVERITY = np.array(
    [0, drawbacks.TURNAROUND, drawbacks.TURNAROUND | drawbacks.NO_ROOM, drawbacks.TURNING]
)
OFF_ROUTE_PENALTY_METERS = 2000
"""The detour that is counted for a place on a street that a bus should stay off."""
MOST_DETOUR_METERS = 3000
"""Beyond this, a place is in a neighborhood that the bus must visit anyway."""
FRONTAGE_METERS = 1
"""A place fronts on the street where its bus stops, unless another is this much nearer."""


class Site(NamedTuple):
    """How a bus would serve one place. The defaults describe a district without streets."""

    drawbacks: int = 0
    curb_drawbacks: int = 0
    """The same, if the door must be on the place's side."""
    detour_meters: float = 0
    region: int = -1
    """The part of the street network that the bus stops in, as `Reach` numbers them."""
    door_edge: int = -1
    """The edge on which the bus has its door on the place's side, or -1 if that is unknown."""
    is_at_front: bool = True
    """Whether the bus stops on the nearest street, which is where a walk to the place arrives."""
    street: str = ""
    """The street that the bus must be told to stop on, if any."""
    block: int = -1
    """The block that the bus stops on, or -1 if that is unknown or its turning does not count."""


UNREACHABLE_SITE = Site(drawbacks.UNREACHABLE, drawbacks.UNREACHABLE, is_at_front=False)


class BusStreets:
    """The streets that a district's buses may drive, as the placing of stops needs them."""

    def __init__(
        self,
        network: Network,
        closures: tuple[Closure, ...],
        schools: tuple[tuple[str, Point], ...],
        side: Side,
        clearance_feet: float,
        *,
        allows_freeways: bool,
    ) -> None:
        """`schools` has each one's id and point. `clearance_feet` is from a railroad crossing."""
        self.network, self.driving_side = network, side
        self.reach = reach_of(network, allows_freeways=allows_freeways)
        points = tuple(dict.fromkeys(point for _, point in schools))
        self._finder = approach_finder(network, side, points, allows_freeways=allows_freeways)
        self.site_of = lru_cache(REMEMBERED_PLACES)(self._site_of)
        self.may_stop = self._finder.spots.may_stop
        """For each block, whether a bus may stop on it."""
        self.is_busy = np.array(
            [road_class(block.tags) != "quiet" for block in network.blocks], bool
        )
        """For each block, whether it is a collector or a main road."""

        self._closed_segments = {
            segment for closure in closures for segment in network.roads.covered_by(closure)
        }

        spots = {
            school_id: spot
            for school_id, point in schools
            if (spot := self._finder.find_school_spot(point))
        }
        self.school_regions = {school_id: spot.region for school_id, spot in spots.items()}
        regions = set(self.school_regions.values())
        self._only_region = regions.pop() if len(regions) == 1 else None
        trips = self._finder.round_trips
        self.turning = TURNING_BY_SEVERITY[trips.severities]
        """For each edge, the drawbacks of the turning that it takes to drive it.

        There are none on the way to a school. `turning_for` has those of other schools' buses.
        """
        self.through_turning = self._turning_with(())
        """The same for a bus that comes from the through streets, and has no school to visit."""
        self._school_blocks = {school_id: spot.block for school_id, spot in spots.items()}
        self._turning_by_school: dict[str, Array] = {}
        self._detour_meters = np.minimum(trips.meters, MOST_DETOUR_METERS)
        self._detour_meters += np.where(self.reach.is_core, 0, OFF_ROUTE_PENALTY_METERS)

        data = network.data
        crossings = [data.nodes[node] for node in sorted(railroad_crossing_nodes(data))]
        self._crossings = shapely.STRtree(shapely.points(network.roads.flat.meters(crossings)))
        clearance_meters = clearance_feet * METERS["feet"]
        # A bus serves stops that are side by side from one spot, which may be the nearer one's.
        self.clearance_meters = clearance_meters + SAME_SPOT_METERS if clearance_meters else 0

    @cached_property
    def names(self) -> SpotNames:
        return SpotNames(self.network.roads)

    def _site_of(self, point: Point, street: str = "", *, is_chosen: bool = False) -> Site:
        """Judge a home or another given place. `street` is that of its address, if it has one.

        If the planner chose the place, a turnaround is no drawback, and only its own distance from
        a railroad crossing counts.
        """
        network = self.network
        place = shapely.Point(network.roads.flat.meters(point)[0])
        spot = self._finder.spots.find_spot(point, self._only_region, street)
        if spot is None or not spot.is_on_own_street:
            return UNREACHABLE_SITE._replace(street=street)
        [nearest, *_], [nearest_meters, *_] = network.roads.tree.query_nearest(
            place, return_distance=True
        )
        is_at_front = spot.meters_from_place <= nearest_meters + FRONTAGE_METERS
        if not (is_at_front or street) and network.roads.segments[nearest] in self._closed_segments:
            return UNREACHABLE_SITE
        access = self._finder.find_access(point, spot, turn_around="nowhere", curb_side=True)
        approach = access.approaches[0]
        pull_up = network.lines[spot.block].interpolate(spot.meters_along)
        is_near_railroad = bool(self.is_near_railroad([place, pull_up]).any())
        if is_chosen and is_near_railroad:
            meters = self.clearance_meters - SAME_SPOT_METERS
            is_near_railroad = bool(len(self._crossings.query(place, "dwithin", meters)))
        site = self.site_on(
            approach.edge,
            is_near_railroad=is_near_railroad,
            has_door_on_side=approach.side == self.driving_side,
        )
        crossing = drawbacks.CROSSES_BUSY_ROAD if approach.crossed_class else 0
        counted = ~drawbacks.TURNING if is_chosen else ~0
        return site._replace(
            drawbacks=site.drawbacks & counted | crossing,
            curb_drawbacks=site.curb_drawbacks & counted | crossing,
            is_at_front=is_at_front,
            street=street,
            block=-1 if is_chosen else site.block,
        )

    def site_on(self, edge: int, *, is_near_railroad: bool, has_door_on_side: bool = True) -> Site:
        """Judge a place at the curb of an edge."""
        is_busy = self.is_busy[edge // 2]
        regions = self.reach.regions
        either_way = [way for way in (edge, edge ^ 1) if regions[way] >= 0]
        if not either_way:
            return UNREACHABLE_SITE
        best = min(either_way, key=lambda way: (self.turning[way], self._detour_meters[way]))
        railroad = drawbacks.NEAR_RAILROAD if is_near_railroad else 0
        if has_door_on_side and regions[edge] >= 0:
            curb_drawbacks = int(self.turning[edge])
        else:
            crossing = drawbacks.CROSSES_BUSY_ROAD if is_busy else drawbacks.CROSSES_STREET
            curb_drawbacks = int(self.turning[best]) | crossing
        return Site(
            drawbacks=railroad | (curb_drawbacks if is_busy else int(self.turning[best])),
            curb_drawbacks=railroad | curb_drawbacks,
            detour_meters=float(self._detour_meters[best]),
            region=int(regions[best]),
            door_edge=edge if has_door_on_side else -1,
            block=edge // 2,
        )

    def turning_for(self, school_id: str, site: Site) -> int:
        """Return the drawbacks of the least turning that one school's bus needs to serve a site.

        A dead end that leads to a school costs that school's buses nothing, but others must turn.
        """
        if site.block < 0 or school_id not in self._school_blocks:
            return 0
        if school_id not in self._turning_by_school:
            block, turning = self._school_blocks[school_id], self.through_turning
            # A map with no through streets shows no turning until a school stands in for them.
            if turning[2 * block : 2 * block + 2].any() or not turning.any():
                turning = self._turning_with([block])
            turning = np.where(self.reach.regions >= 0, turning, drawbacks.TURNING)
            self._turning_by_school[school_id] = turning.reshape(-1, 2).min(axis=1)
        return int(self._turning_by_school[school_id][site.block])

    def _turning_with(self, school_blocks: Sequence[int]) -> Array:
        """Return each edge's drawbacks of turning, for a bus that visits these blocks anyway."""
        trips = round_trips(self.network, self.reach.regions, self.reach.is_core, school_blocks)
        return np.asarray(TURNING_BY_SEVERITY[trips.severities])

    def is_across_street(self, home: Point, stop: Point, street: str) -> bool:
        """Tell whether the quiet street where a bus would serve a stop lies between it and a home.

        `street` is the one that the bus is told to stop on, if any.
        """
        spot = self._finder.spots.find_spot(stop, self._only_region, street)
        if spot is None or self.is_busy[spot.block]:
            return False
        return crosses_street(self.network.roads, home, stop, self.network.blocks[spot.block].way)

    def is_near_railroad(self, shapes: Sequence[shapely.Geometry] | Array) -> Array:
        """Return whether each shape, in meters, comes too near a railroad crossing for a stop."""
        is_near = np.zeros(len(shapes), bool)
        if self.clearance_meters and len(shapes):
            is_near[self._crossings.query(shapes, "dwithin", self.clearance_meters)[0]] = True
        return is_near

    def respelled(self, street: str, point: Point) -> str:
        """Return the name of the street near a point that a mistyped `street` stands for."""
        roads = self.network.roads
        place = shapely.Point(roads.flat.meters(point)[0])
        tagged = roads.tagged_near(place, MAX_METERS_FROM_STREET)
        if roads_named(street, tagged):
            return street
        names = {
            street_key(words_in(name)): name for _, tags in tagged if (name := tags.get("name"))
        }
        matches = StreetNames(map(words_in, names.values())).typo_matches(words_in(street))
        return names[matches[0]] if len(matches) == 1 else street


def bus_streets(district: District, rules: Rules) -> BusStreets:
    """Return a district's streets for placing stops. They are kept from one edit to the next."""
    return _cached_bus_streets(
        bus_network(district, rules),
        district.closures,
        tuple((school.id, (school.x, school.y)) for school in district.schools),
        driving_side(district, rules),
        rules.railroad_clearance_feet,
        allows_freeways=not (rules.avoid_motorways or rules.avoid_motorways_with_students),
    )


_cached_bus_streets = lru_cache(maxsize=2)(BusStreets)
