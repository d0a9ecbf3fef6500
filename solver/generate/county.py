"""The rural sample, Tamarack County: a made-up district whose three schools share one campus.

Its roads form a grid, a mile apart. Positions are in miles east and north of the grid's corner.
"""

import math

import networkx as nx
import numpy as np

from solver.generate.sample import sample_folder_files
from solver.generate.street_grid import BEACON, METERS_PER_DEGREE, Corner, MapBuilder
from solver.generate.town_streets import STREET_NAMES
from solver.model.district import District, Point, School, Stop
from solver.model.fleet import BusType
from solver.model.units import METERS
from solver.travel.streets.osm import OsmData, Tags

SEED = 3
ORIGIN = -94.6, 43.0
"""The longitude and latitude of the grid's southwest corner."""
COLUMNS, ROWS = 17, 15
CAMPUS = 8, 7
"""The corner where the two highways cross."""
COUNTY_RADIUS_MILES = 8.6
LAKE_CENTER, LAKE_RADIUS_MILES = (3.5, 10.5), 1.1
RAILROAD_MILES_NORTH = 4.5
DEAD_ENDS_PER_TIGHT_ONE = 5
"""One dead end in this many has no turning circle."""
MISSING_ROAD_SHARE = 0.22
"""The chance that a mile of side road is left out of the grid."""
STOP_LOCATIONS = 190
"""How many places have stops. A place has one stop for each school with students there."""
FAMILIES = 250
RIDE_LIMIT_MINUTES = 60
SCHOOL_DAY_SECONDS = 7 * 3600
SCHOOLS = {"Elementary": (0.15, "8:10", 3), "Middle": (0.3, "8:05", 2.5), "High": (0.45, "8:00", 2)}
"""Each school's miles east of the highway crossing, its morning bell, and its riders per seat."""
SCHOOL_SHARES = 0.46, 0.24, 0.3
"""The share of students who attend each school, in the order of `SCHOOLS`."""
FLEET = (
    BusType("Full size", 72, 0, 8, 78_000),
    BusType("Mid size", 48, 0, None, 69_000),
    BusType("Lift", 36, 2, 3, 74_000),
)


def county_files() -> dict[str, bytes]:
    """Generate the rural sample, and return the contents of its files by relative path."""
    rng = np.random.default_rng(SEED)
    roads = _road_grid(rng)
    district = _build_district(roads, rng)
    return sample_folder_files(
        district, _street_map(roads), FAMILIES, walk_zone_miles={}, has_week=True
    )


def _to_degrees(east: float, north: float) -> Point:
    """Convert miles on the grid to longitude and latitude, with a wave that bends the roads."""
    east, north = east + 0.12 * math.sin(north / 1.7), north + 0.12 * math.sin(east / 2.1)
    degrees_per_mile = METERS["miles"] / METERS_PER_DEGREE
    longitude = ORIGIN[0] + east * degrees_per_mile / math.cos(math.radians(ORIGIN[1]))
    return round(longitude, 6), round(ORIGIN[1] + north * degrees_per_mile, 6)


def _is_highway(start: Corner, end: Corner) -> bool:
    """Return whether the road between two corners is on one of the county's two highways."""
    return start[0] == end[0] == CAMPUS[0] or start[1] == end[1] == CAMPUS[1]


def _road_grid(rng: np.random.Generator) -> nx.Graph:
    """Build the sample county's road graph, dropping random side roads but keeping it connected."""
    roads = nx.grid_2d_graph(COLUMNS, ROWS)
    roads.remove_nodes_from([corner for corner in roads if not _is_county_land(corner)])
    for start, end in sorted(map(sorted, roads.edges)):
        if rng.random() < MISSING_ROAD_SHARE and not _is_highway(start, end):
            roads.remove_edge(start, end)
            if not nx.has_path(roads, start, end):
                roads.add_edge(start, end)
    return roads


def _is_county_land(corner: Corner) -> bool:
    """Return whether a point of the road grid is inside the sample county and not in its lake."""
    is_in_county = math.dist(corner, CAMPUS) <= COUNTY_RADIUS_MILES
    return is_in_county and math.dist(corner, LAKE_CENTER) >= LAKE_RADIUS_MILES


def _road_tags(start: Corner, end: Corner) -> Tags:
    """Return the map tags (name, class and speed limit) of the road between two corners."""
    runs_east = start[1] == end[1]
    if _is_highway(start, end):
        name = "Highway 9" if runs_east else "Highway 44"
        return {"name": name, "highway": "secondary", "maxspeed": "50 mph"}
    name = f"{100 + 10 * start[1]}th St" if runs_east else f"{STREET_NAMES[start[0]]} Ave"
    return {"name": name, "highway": "unclassified", "maxspeed": "35 mph"}


def _street_map(roads: nx.Graph) -> OsmData:
    """Draw the roads, the railroad and the lake as OpenStreetMap data."""
    builder = MapBuilder(_to_degrees)
    builder.add_streets(roads, COLUMNS, ROWS, _road_tags)
    builder.tag_point(CAMPUS, BEACON)
    builder.add_turning_circles(roads, DEAD_ENDS_PER_TIGHT_ONE)
    builder.add_railroad(
        (-2, RAILROAD_MILES_NORTH), (COLUMNS + 1, RAILROAD_MILES_NORTH), "Tamarack Railroad"
    )
    angles = np.linspace(0, 2 * math.pi, 40, endpoint=False)
    radii = LAKE_RADIUS_MILES * (0.9 + 0.12 * np.sin(3 * angles))
    shore = complex(*LAKE_CENTER) + radii * np.exp(1j * angles)
    ring = [(point.real, point.imag) for point in shore.tolist()]
    builder.add_way([*ring, ring[0]], {"natural": "water"})
    return builder.build()


def _build_district(roads: nx.Graph, rng: np.random.Generator) -> District:
    """Build the county's schools, its random stops, its yard and its fleet."""
    schools = _campus_schools()
    stops = _random_stops(roads, schools, rng)
    yard = _to_degrees(CAMPUS[0] + 0.012, CAMPUS[1] + 0.3)
    return District("", tuple(schools), tuple(stops), geographic=True, yard=yard, fleet=FLEET)


def _campus_schools() -> list[School]:
    """Build the sample county's three schools, which stand side by side and may share trips."""
    schools = []
    for level, (miles_east, bell_text, riders_per_seat) in SCHOOLS.items():
        hours, minutes = map(int, bell_text.split(":"))
        start_time = 3600 * hours + 60 * minutes
        x, y = _to_degrees(CAMPUS[0] + miles_east, CAMPUS[1] - 0.012)
        schools.append(
            School(
                level[0],
                f"Tamarack {level}",
                x,
                y,
                start_time=start_time,
                end_time=start_time + SCHOOL_DAY_SECONDS,
                max_ride_minutes=RIDE_LIMIT_MINUTES,
                riders_per_seat=riders_per_seat,
                group="Campus",
            )
        )
    return schools


def _random_stops(roads: nx.Graph, schools: list[School], rng: np.random.Generator) -> list[Stop]:
    """Scatter stops along the roads, at most one place per mile, and more near the schools."""
    blocks = sorted(map(sorted, roads.edges))
    weights = np.array([math.exp(-math.dist(start, CAMPUS) / 6) for start, _ in blocks])
    chosen = rng.choice(len(blocks), STOP_LOCATIONS, replace=False, p=weights / weights.sum())
    stops = []
    for stop_number, block_index in enumerate(sorted(chosen), start=101):
        start, end = blocks[block_index]
        name, point = _random_address(start, end, rng)
        student_counts = rng.multinomial(1 + rng.poisson(1.8), SCHOOL_SHARES).tolist()
        for school, students in zip(schools, student_counts, strict=True):
            if students:
                wheelchairs = int(rng.random() < 0.008)
                stops.append(
                    Stop(
                        str(stop_number), name, *point, school.id, students, wheelchairs=wheelchairs
                    )
                )
    return stops


def _random_address(start: Corner, end: Corner, rng: np.random.Generator) -> tuple[str, Point]:
    """Pick a spot beside the road between two corners, and return its address and its point."""
    along = rng.uniform(0.08, 0.92)
    aside = rng.choice([-0.008, 0.008])
    east, north = end[0] - start[0], end[1] - start[1]
    point = _to_degrees(
        start[0] + along * east + aside * north, start[1] + along * north + aside * east
    )
    start_mile = start[1] if north else start[0]
    house_number = 1000 + round(100 * (start_mile + along))
    return f"{house_number} {_road_tags(start, end)['name']}", point
