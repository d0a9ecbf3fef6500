"""Where the buses are drawn: exactly, or blurred so that no line points to a home."""

from collections.abc import Iterator

import numpy as np
import shapely

from solver.model.arrays import Array
from solver.model.district import Period
from solver.reports.projection import Projection
from solver.reports.report_data import ReportData

LEAST_PLACES = 5
"""How many different stop positions a neighborhood has at least."""
LEAST_METERS = 400
GRID_METERS = 100
STREET_DETAIL_METERS = 8


class Lines:
    """Exact lines, in meters. `points` has every place by its number."""

    def __init__(self, data: ReportData, projection: Projection) -> None:
        self._data, self._projection = data, projection
        yards = data.scenario.rules.yards(data.district).values()
        self.points = projection.meters([*data.district.points, *yards])
        self._on_streets = data.scenario.travel_source == "streets"

    def through(self, route: list[int], period: Period) -> Array:
        """The line through these approaches: one point or more."""
        line = self._street_line(route, period)
        return line if len(line) else self.points[self._data.travel.places[route]]

    def _street_line(self, route: list[int], period: Period) -> Array:
        path = self._data.travel.path(route, period) if self._on_streets else []
        return self._projection.meters(path)


class BlurredLines(Lines):
    """A stop is known only by its neighborhood, and `points` has the middle of that.

    On streets a line keeps to them, but loses its dead ends and the part inside the neighborhood
    where it begins or ends. A district too small for one neighborhood has its stops at a school.
    """

    def __init__(self, data: ReportData, projection: Projection) -> None:
        super().__init__(data, projection)
        district = data.district
        stops = np.arange(len(district.schools), district.yard_place)
        spots, owners = np.unique(self.points[stops], axis=0, return_inverse=True)
        middles, radii = np.zeros_like(spots), np.full(len(spots), np.inf)
        if len(spots) >= LEAST_PLACES:
            for members in _neighborhoods(spots, np.arange(len(spots))):
                middle = GRID_METERS * np.round(spots[members].mean(axis=0) / GRID_METERS)
                reach = np.hypot(*(spots[members] - middle).T).max()
                middles[members] = middle
                radii[members] = GRID_METERS * (np.ceil(reach / GRID_METERS) + 1)
        self._radii = np.zeros(len(self.points))
        self.points[stops], self._radii[stops] = middles[owners], radii[owners]

    def through(self, route: list[int], period: Period) -> Array:
        line = _without_dead_ends(self._street_line(route, period))
        places = self._data.travel.places[route].tolist()
        if len(line) < 2:
            return _rounded(self.points[places])
        line = shapely.get_coordinates(shapely.segmentize(shapely.LineString(line), GRID_METERS))
        # A stop that the streets do not reach is not on the line, which then ends at the next.
        ends = [place for place in places if place not in self._data.travel.estimated_places]
        for place in ends[0], ends[-1]:
            outside = np.hypot(*(line - self.points[place]).T) >= self._radii[place]
            line = line[np.logical_or.accumulate(outside)][::-1]
        if len(line) < 2:
            return self.points[[min(places, key=lambda place: self._radii[place])]]
        simple = shapely.LineString(line).simplify(STREET_DETAIL_METERS, preserve_topology=False)
        return np.asarray(shapely.get_coordinates(simple))


def _neighborhoods(spots: Array, members: Array) -> Iterator[Array]:
    """Halve the longer side, for as long as both halves are large enough."""
    sides = np.ptp(spots[members], axis=0)
    if len(members) < 2 * LEAST_PLACES or sides.max() < 2 * LEAST_METERS:
        yield members
        return
    for half in np.array_split(
        members[np.argsort(spots[members, sides.argmax()], kind="stable")], 2
    ):
        yield from _neighborhoods(spots, half)


def _without_dead_ends(line: Array) -> Array:
    """Wherever a bus turns round, the way there and back is left out."""
    kept: list[complex] = []
    for point in (complex(x, y) for x, y in line.tolist()):
        while len(kept) > 1 and _turns_round(kept[-1] - kept[-2], point - kept[-1]):
            kept.pop()
        if not kept or abs(point - kept[-1]) > 1:
            kept.append(point)
    return np.array([(point.real, point.imag) for point in kept]).reshape(-1, 2)


def _turns_round(there: complex, onward: complex) -> bool:
    return abs(onward) > 1 and (onward / there).real < -0.9 * abs(onward / there)


def _rounded(line: Array) -> Array:
    """Chaikin's corner cutting, twice, which keeps both ends."""
    line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
    for _ in range(2 if len(line) > 2 else 0):
        cuts = np.stack([0.75 * line[:-1] + 0.25 * line[1:], 0.25 * line[:-1] + 0.75 * line[1:]], 1)
        line = np.concatenate([line[:1], cuts.reshape(-1, 2)[1:-1], line[-1:]])
    return line
