"""Work out the lines that maps draw for buses: exact, or blurred so that none points to a home."""

from collections.abc import Iterator

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Period
from solver.reports.projection import Projection
from solver.reports.report_data import ReportData

MIN_NEIGHBORHOOD_SPOTS = 5
"""A neighborhood has stops in at least this many different spots."""
MIN_NEIGHBORHOOD_METERS = 400
"""A neighborhood is not split unless it is at least twice this long."""
GRID_METERS = 100
"""A neighborhood's center and radius are rounded to a multiple of this."""
STREET_DETAIL_METERS = 8
"""A blurred line leaves out bends that are smaller than this."""


class Lines:
    """Gives the exact lines that buses drive, in meters.

    `points` holds the position of every school, stop and yard, by place number.
    """

    def __init__(self, data: ReportData, projection: Projection) -> None:
        self._data, self._projection = data, projection
        yards = data.scenario.rules.yards(data.district).values()
        self.points = projection.meters([*data.district.points, *yards])
        self._on_streets = data.scenario.travel_source == "streets"

    def line_through(self, route: list[int], period: Period) -> Array:
        """Return the points, at least one, of the line that a bus drives along a route.

        `route` lists the schools, stops or yards in order, each as a number for the place and the
        way that the bus faces there. Without a street map, the line runs straight from each to the
        next.
        """
        line = self._street_line(route, period)
        return line if len(line) else self.points[self._data.travel.places[route]]

    def _street_line(self, route: list[int], period: Period) -> Array:
        """Return the points, in meters, of a bus's path along the streets, or none without a map.

        `route` lists the places that it passes, each as a number that also tells which way it
        faces.
        """
        path = self._data.travel.path(route, period) if self._on_streets else []
        return self._projection.meters(path)


class BlurredLines(Lines):
    """Gives lines that hide where stops are, for public documents.

    Stops are grouped into neighborhoods, and `points` puts each stop at its neighborhood's center.
    A district too small for one neighborhood has all of its stops put at a school.
    """

    def __init__(self, data: ReportData, projection: Projection) -> None:
        super().__init__(data, projection)
        stop_places = np.arange(len(data.district.schools), data.district.yard_place)
        spots, spot_of_stop = np.unique(self.points[stop_places], axis=0, return_inverse=True)
        centers, radii = _neighborhood_circles(spots)
        self.points[stop_places] = centers[spot_of_stop]
        # Schools and yards are not hidden, so their radius is 0.
        self._radii = np.zeros(len(self.points))
        self._radii[stop_places] = radii[spot_of_stop]

    def line_through(self, route: list[int], period: Period) -> Array:
        """Return a line that sketches a route without showing where the bus stops.

        On streets it follows them, but loses its dead ends and the part inside the neighborhood (a
        cluster of nearby stops) where it begins or ends. Otherwise it curves through the
        neighborhoods' centers. `route` lists the numbered places that the bus passes.
        """
        line = _without_dead_ends(self._street_line(route, period))
        places = self._data.travel.places[route].tolist()
        if len(line) < 2:
            return _with_rounded_corners(self.points[places])
        line = shapely.get_coordinates(shapely.segmentize(shapely.LineString(line), GRID_METERS))
        # A stop that the streets do not reach is not on the line, which then ends at the next.
        on_line = [place for place in places if place not in self._data.travel.estimated_places]
        line = self._trim_start(line, on_line[0])
        line = self._trim_start(line[::-1], on_line[-1])[::-1]
        if len(line) < 2:
            least_hidden_place = min(places, key=lambda place: self._radii[place])
            return self.points[[least_hidden_place]]
        simplified = shapely.LineString(line).simplify(
            STREET_DETAIL_METERS, preserve_topology=False
        )
        return np.asarray(shapely.get_coordinates(simplified))

    def _trim_start(self, line: Array, place: int) -> Array:
        """Cut the start off a bus's line, so that a public map does not show where a stop is.

        `place` is the index of the stop, school or yard where the line begins. For a stop, points
        are dropped until the line first leaves the circle around that stop's cluster of nearby
        stops. For a school or yard, nothing is dropped.
        """
        is_outside = np.hypot(*(line - self.points[place]).T) >= self._radii[place]
        return np.asarray(line[np.logical_or.accumulate(is_outside)])


def _neighborhood_circles(spots: Array) -> tuple[Array, Array]:
    """Cluster the stops' points (`spots`), and return the center and radius of each one's cluster.

    Public maps use these in place of the stops, to hide where students live. With too few points
    for one cluster, every center is (0, 0) and every radius is infinite.
    """
    centers, radii = np.zeros_like(spots), np.full(len(spots), np.inf)
    if len(spots) < MIN_NEIGHBORHOOD_SPOTS:
        return centers, radii
    for members in _split_into_neighborhoods(spots, np.arange(len(spots))):
        center = GRID_METERS * np.round(spots[members].mean(axis=0) / GRID_METERS)
        farthest_meters = np.hypot(*(spots[members] - center).T).max()
        centers[members] = center
        radii[members] = GRID_METERS * (np.ceil(farthest_meters / GRID_METERS) + 1)
    return centers, radii


def _split_into_neighborhoods(spots: Array, members: Array) -> Iterator[Array]:
    """Yield clusters of nearby stops, which public maps use to hide where each one is.

    `spots` are the stops' points, and `members` and each cluster are indexes into them. A cluster
    is halved across its longer side for as long as both halves would be large enough.
    """
    side_meters = np.ptp(spots[members], axis=0)
    if len(members) < 2 * MIN_NEIGHBORHOOD_SPOTS or side_meters.max() < 2 * MIN_NEIGHBORHOOD_METERS:
        yield members
        return
    order_along_longer_side = np.argsort(spots[members, side_meters.argmax()], kind="stable")
    for half in np.array_split(members[order_along_longer_side], 2):
        yield from _split_into_neighborhoods(spots, half)


def _without_dead_ends(line: Array) -> Array:
    """Return a line without the stretches that a bus drives out and back to turn around."""
    kept: list[complex] = []
    for x, y in line.tolist():
        point = complex(x, y)
        while len(kept) > 1 and _is_reversal(kept[-1] - kept[-2], point - kept[-1]):
            kept.pop()
        if not kept or abs(point - kept[-1]) > 1:
            kept.append(point)
    return np.array([(point.real, point.imag) for point in kept]).reshape(-1, 2)


def _is_reversal(step: complex, next_step: complex) -> bool:
    """Return whether `next_step` is over a meter long and heads nearly opposite to `step`.

    Both are moves along a line, as complex numbers x + yj in meters.
    """
    return abs(next_step) > 1 and (next_step / step).real < -0.9 * abs(next_step / step)


def _with_rounded_corners(line: Array) -> Array:
    """Smooth a line with two rounds of Chaikin's corner cutting, keeping both of its ends."""
    differs_from_previous = np.append(True, np.diff(line, axis=0).any(axis=1))
    line = np.asarray(line[differs_from_previous])
    if len(line) <= 2:
        return line
    for _ in range(2):
        near_starts = 0.75 * line[:-1] + 0.25 * line[1:]
        near_ends = 0.25 * line[:-1] + 0.75 * line[1:]
        cuts = np.stack([near_starts, near_ends], axis=1).reshape(-1, 2)
        line = np.concatenate([line[:1], cuts[1:-1], line[-1:]])
    return line
