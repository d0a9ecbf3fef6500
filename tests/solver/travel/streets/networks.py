"""Tiny street networks, in meters east and north of one point. Every road is 36 km/h: 10 m/s."""

import numpy as np
import pytest

from solver import Rules, add_streets
from solver.model.district import District, School, Stop
from solver.model.search import Search
from solver.travel import travel_for
from solver.travel.streets.availability import why_streets_are_off
from solver.travel.streets.osm import OsmData, Way
from tests.districts import AM, PM

METERS_PER_DEGREE = 111_195
SQUARE = (0, 0), (2000, 0), (2000, 2000), (0, 2000)


def point(east, north):
    return round(20 + east / METERS_PER_DEGREE, 7), round(0.1 + north / METERS_PER_DEGREE, 7)


class Network:
    def __init__(self):
        self.data, self._numbers = OsmData(), {}

    def node(self, at):
        number = self._numbers.setdefault(at, len(self._numbers) + 1)
        self.data.nodes[number] = point(*at)
        return number

    def way(self, *corners, **tags):
        number = len(self.data.ways) + 1
        self.data.ways[number] = Way([self.node(corner) for corner in corners], tags)
        return number

    def road(self, *corners, **tags):
        return self.way(*corners, **{"highway": "residential", "maxspeed": "36", **tags})

    def square(self, **first_side):
        """Four sides of 2 km, anticlockwise from the south one."""
        names = "South", "East", "North", "West"
        return [
            self.road(
                SQUARE[n],
                SQUARE[(n + 1) % 4],
                name=f"{names[n]} St",
                **(first_side if n == 0 else {}),
            )
            for n in range(4)
        ]

    def district(self, folder, school, *stops):
        self.data.write(folder / "streets.osm.pbf")
        return add_streets(bare_district(school, *stops), folder / "streets.osm.pbf")


def bare_district(school, *stops):
    made = tuple(Stop(str(n), str(n), *point(*at), "A", 5) for n, at in enumerate(stops, start=1))
    return District("Test", (School("A", "A", *point(*school), AM, PM),), made, geographic=True)


def drive(district, origin, destination, period="pm", **rules):
    """The quickest seconds between two places, and their meters. The school is place 0."""
    travel = travel_for(district, Rules(**rules))
    ends = np.array(travel.approaches(origin))[:, None], np.array(travel.approaches(destination))
    seconds, meters = travel.seconds(*ends, period), travel.meters(*ends, period)
    return float(seconds.min()), float(meters.flat[seconds.argmin()])


def assert_drive(driven, meters, turns=0):
    """Ten meters a second, and up to 15 s for each turn."""
    assert driven[1] == pytest.approx(meters, rel=0.01)
    assert 0.99 * meters / 10 <= driven[0] <= 1.01 * meters / 10 + 15 * turns + 1


needs_valhalla = pytest.mark.skipif(
    bool(why_streets_are_off()), reason="Valhalla has no build here"
)


QUICK = Search(iterations=200)
