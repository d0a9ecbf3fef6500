"""Number every place that matters in placing stops, and judge and price a stop at each."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely

from solver.addresses.comparing import names_one_place
from solver.model.arrays import Array
from solver.model.district import District, Point, Stop
from solver.model.home_stops import needs_door_on_their_side, street_of
from solver.model.rules import Rules
from solver.model.student import Rider
from solver.model.units import METERS
from solver.students import drawbacks
from solver.students.bus_streets import BusStreets, Site, bus_streets
from solver.students.corners import Corners
from solver.travel.walking.safe_walks import walks_between
from solver.travel.walking.walks import Walks

SLOWING_SECONDS = 30
"""The time that braking and pulling away add to the time that a bus stands at a stop."""
HOME_STOP_PENALTY_SECONDS = 15
"""A stop at a home counts as this much more costly than one at a corner."""
DETOUR_METERS_PER_SECOND = 7
"""The speed at which a bus is assumed to drive into a dead end and out again."""


class Candidates:
    """The numbered places involved in placing stops, with the walks between them.

    The public places come first: corners, or else the approved stops. The homes, any other existing
    stops and the schools follow.
    """

    def __init__(
        self,
        district: District,
        rules: Rules,
        riders: Iterable[Rider],
        existing_stops: Sequence[Stop],
    ) -> None:
        """`riders` are those who may need a stop. Each must be located."""
        roster = district.roster
        assert roster is not None
        self._district, self._rules = district, rules
        self._streets = bus_streets(district, rules) if district.streets else None
        riders = list(riders)
        self._approved_names = {approved.point: approved.name for approved in roster.approved}
        self._accepted = 0 if roster.places_stops else drawbacks.TURNING
        """The drawbacks that do not count at a home."""

        sites = self._home_sites(riders)
        penalties = dict.fromkeys(self._approved_names, 0.0)
        if self._streets and not roster.approved:
            for point, (site, seconds) in self._corners(self._streets, riders, sites).items():
                if point not in sites:
                    sites[point], penalties[point] = site, seconds
        approved_ids = {approved.id for approved in roster.approved}
        for stop in existing_stops:
            point = stop.x, stop.y
            if not stop.is_home and (not approved_ids or stop.id in approved_ids):
                penalties.setdefault(point, 0)
            if stop.is_set_by_hand or point not in sites or sites[point].street != stop.street:
                site = self._site_of(point, stop.street, is_chosen=stop.is_set_by_hand)
                sites[point] = site if stop.is_home else site._replace(is_at_front=True)
        for point in self._approved_names:
            sites[point] = self._site_of(point, "", is_chosen=True)._replace(is_at_front=True)

        school_points = [(school.x, school.y) for school in district.schools]
        self.points: list[Point] = list(dict.fromkeys([*penalties, *sites, *school_points]))
        self.numbers = {point: number for number, point in enumerate(self.points)}
        """Each place's number, by its point."""
        self.public_count = len(penalties)
        self.sites = [sites.get(point, Site()) for point in self.points]
        """How a bus would serve each place."""
        self._crossings: dict[int, int] = {}
        self.cost_seconds = np.array(
            [
                rules.stop_seconds
                + SLOWING_SECONDS
                + penalties.get(point, HOME_STOP_PENALTY_SECONDS)
                + site.detour_meters / DETOUR_METERS_PER_SECOND
                for point, site in zip(self.points, self.sites, strict=True)
            ]
        )
        """What a stop at each place would cost a bus."""

    @cached_property
    def walks(self) -> Walks:
        return walks_between(self._district, self._rules, self.points)

    @cached_property
    def is_shareable(self) -> Array:
        """Return whether children from other homes could walk to where the bus stops at each."""
        is_at_front = np.array([site.is_at_front for site in self.sites])
        return np.asarray(is_at_front & ~self.walks.is_corner_lot)

    def drawbacks_for(self, riders: Sequence[Rider], place: int) -> int:
        """Return the drawbacks of a stop at this place for some children of one home."""
        site, home = self.sites[place], self.numbers[riders[0].place.point or self.points[place]]
        if self._streets is None:
            return 0
        school_region = self._streets.school_regions.get(riders[0].school, site.region)
        if site.region != school_region:
            return drawbacks.UNREACHABLE
        found = site.drawbacks
        if self._rules.curb_side or any(map(needs_door_on_their_side, riders)):
            found = site.curb_drawbacks | self._crossing_from_outside(place)
            # They would have to cross their own street to get there.
            if site.door_edge >= 0 and site.door_edge ^ 1 == self.sites[home].door_edge:
                found |= (
                    0 if self._streets.is_busy[site.door_edge // 2] else drawbacks.CROSSES_STREET
                )
        if place != home and any(map(needs_door_on_their_side, riders)):
            ends = self.points[home], self.points[place]
            if self._streets.is_across_street(*ends, site.street):
                found |= drawbacks.CROSSES_STREET
        found |= min(self._streets.turning_for(rider.school, site) for rider in riders)
        return found & ~self._accepted if place == home else found

    def empty_stop(self, point: Point, address: str) -> Stop:
        """Describe a new stop at a place, without its id, school or students.

        `address` is that of whoever lives there, if anyone does.
        """
        place = self.numbers[point]
        street, is_home = self.sites[place].street, place >= self.public_count
        name = self._approved_names.get(point, address if is_home else "")
        is_findable = bool(name) and (not is_home or names_one_place(address))
        if (
            self._streets
            and not is_findable
            and (spot := self._streets.names.name_at(point, street))
        ):
            name = f"{name} ({spot})" if name else spot
        return Stop("", name, *point, "", 0, is_home=is_home, street=street)

    def walk_zone_outlines(self, place: int, limit_meters: float) -> tuple[tuple[Point, ...], ...]:
        """Return the outline of each area that is within this walking distance of a place.

        `place` is an index into `points`, usually a school's. Maps draw these as its walk zone.
        """
        outlines = []
        for area in shapely.get_parts(self.walks.walkable_area(place, limit_meters)):
            if not area.is_empty:
                ring = self.walks.flat.degrees(shapely.get_coordinates(area.exterior))
                outlines.append(tuple((x, y) for x, y in ring.round(6).tolist()))
        return tuple(outlines)

    def _crossing_from_outside(self, place: int) -> int:
        """Return the drawback of a corner in a dead end, if the door cannot be on its side.

        The bus may serve such a corner from the street outside, which may be one-way.
        """
        site = self.sites[place]
        if place >= self.public_count or not site.detour_meters:
            return 0
        if place not in self._crossings:
            real_site = self._site_of(self.points[place], site.street, is_chosen=True)
            self._crossings[place] = real_site.curb_drawbacks & drawbacks.CROSSES_STREET
        return self._crossings[place]

    def _site_of(self, point: Point, street: str, *, is_chosen: bool = False) -> Site:
        if self._streets is None:
            return Site(street=street)
        return self._streets.site_of(point, street, is_chosen=is_chosen)

    def _home_sites(self, riders: list[Rider]) -> dict[Point, Site]:
        """Judge each home, with the bus on the street of its address."""
        streets: dict[Point, str] = {}
        for _, place, *_ in riders:
            if place.point and not streets.get(place.point):
                street = street_of(place.address)
                if street and self._streets and place.quality in ("respelt", "accepted", "by hand"):
                    street = self._streets.respelled(street, place.point)
                streets[place.point] = street
        return {point: self._site_of(point, street) for point, street in streets.items()}

    def _corners(
        self, streets: BusStreets, riders: list[Rider], home_sites: dict[Point, Site]
    ) -> dict[Point, tuple[Site, float]]:
        """Find the places on the streets that these riders might walk to, each with a penalty."""
        district, rules = self._district, self._rules
        limits_miles = (
            rules.walk_limit_miles(district.school(rider.school), rider.student, rider.place)
            for rider in riders
        )
        found = {point: site.curb_drawbacks for point, site in home_sites.items()}
        for rider in riders:
            if home := rider.place.point:
                found[home] |= streets.turning_for(rider.school, home_sites[home])
        hard_homes = [point for point in found if found[point] & ~self._accepted]
        return Corners(streets).near(
            hard_homes if self._accepted else list(home_sites),
            hard_homes,
            METERS["miles"] * max(limits_miles, default=0),
            both_sides=rules.curb_side or any(rider.student.is_young for rider in riders),
        )
