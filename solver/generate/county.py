"""The rural sample: a made-up county whose three schools stand on one campus."""

import math
from itertools import groupby, pairwise

import networkx as nx
import numpy as np

from solver.generate.sample import files_of
from solver.generate.town_streets import METERS_PER_DEGREE, STREETS, Corner
from solver.model.district import District, Point, School, Stop
from solver.model.fleet import BusType
from solver.model.units import METERS
from solver.travel.streets.osm import OsmData, Tags, Way

SEED = 3
ORIGIN = -94.6, 43.0
COLUMNS, ROWS, CAMPUS = 17, 15, (8, 7)
"""Its roads are a mile apart, and the two highways cross at the campus."""
LAKE, LAKE_MILES = (3.5, 10.5), 1.1
CLOSED_SHARE, FAMILY_STOPS, RIDE_MINUTES = 0.22, 190, 60
# For each school: its miles east of the crossing, its bell, and its riders to a seat.
SCHOOLS = {"Elementary": (0.15, "8:10", 3), "Middle": (0.3, "8:05", 2.5), "High": (0.45, "8:00", 2)}
FLEET = (
    BusType("Full size", 72, 0, 8, 78_000),
    BusType("Mid size", 48, 0, None, 69_000),
    BusType("Lift", 36, 2, 3, 74_000),
)


def county_files() -> dict[str, bytes]:
    rng = np.random.default_rng(SEED)
    graph = _roads(rng)
    return files_of(_district(graph, rng), _streets(graph), FAMILY_STOPS + 60, {})


def _place(east: float, north: float) -> Point:
    east, north = east + 0.12 * math.sin(north / 1.7), north + 0.12 * math.sin(east / 2.1)
    degrees = METERS["miles"] / METERS_PER_DEGREE
    longitude = ORIGIN[0] + east * degrees / math.cos(math.radians(ORIGIN[1]))
    return round(longitude, 6), round(ORIGIN[1] + north * degrees, 6)


def _is_highway(a: Corner, b: Corner) -> bool:
    return a[0] == b[0] == CAMPUS[0] or a[1] == b[1] == CAMPUS[1]


def _roads(rng: np.random.Generator) -> nx.Graph:
    graph = nx.grid_2d_graph(COLUMNS, ROWS)
    graph.remove_nodes_from(
        [c for c in graph if math.dist(c, CAMPUS) > 8.6 or math.dist(c, LAKE) < LAKE_MILES]
    )
    for a, b in sorted(map(sorted, graph.edges)):
        if rng.random() < CLOSED_SHARE and not _is_highway(a, b):
            graph.remove_edge(a, b)
            if not nx.has_path(graph, a, b):
                graph.add_edge(a, b)
    return graph


def _tags(a: Corner, b: Corner) -> Tags:
    runs_east = a[1] == b[1]
    if _is_highway(a, b):
        name = "Highway 9" if runs_east else "Highway 44"
        return {"name": name, "highway": "secondary", "maxspeed": "50 mph"}
    name = f"{100 + 10 * a[1]}th St" if runs_east else f"{STREETS[a[0]]} Ave"
    return {"name": name, "highway": "unclassified", "maxspeed": "35 mph"}


def _streets(graph: nx.Graph) -> OsmData:
    data, numbers = OsmData(made_up=True), dict[Point, int]()

    def add(points: list[Point], tags: Tags) -> None:
        nodes = [numbers.setdefault(_place(*point), len(numbers) + 1) for point in points]
        data.ways[len(data.ways) + 1] = Way(nodes, tags)

    rows = [[(east, north) for east in range(COLUMNS)] for north in range(ROWS)]
    for corners in *rows, *zip(*rows, strict=True):
        for tags, run in groupby(pairwise(corners), lambda b: graph.has_edge(*b) and _tags(*b)):
            if tags:
                miles = list(run)
                bends = np.linspace(miles[0][0], miles[-1][1], 4 * len(miles) + 1).tolist()
                add([(east, north) for east, north in bends], tags)
    turns = np.linspace(0, 2 * math.pi, 40, endpoint=False)
    shore = complex(*LAKE) + LAKE_MILES * (0.9 + 0.12 * np.sin(3 * turns)) * np.exp(1j * turns)
    add(
        [(own.real, own.imag) for own in (*shore.tolist(), complex(shore[0]))], {"natural": "water"}
    )
    data.nodes = {number: point for point, number in numbers.items()}
    return data


def _district(graph: nx.Graph, rng: np.random.Generator) -> District:
    schools = []
    for level, (miles, clock, riders) in SCHOOLS.items():
        hours, minutes = map(int, clock.split(":"))
        bell, at = 3600 * hours + 60 * minutes, _place(CAMPUS[0] + miles, CAMPUS[1] - 0.012)
        schools.append(
            School(
                *(level[0], f"Tamarack {level}", *at, bell, bell + 7 * 3600),
                max_ride_minutes=RIDE_MINUTES,
                riders_per_seat=riders,
                group="Campus",
            )
        )
    miles_of_road = sorted(map(sorted, graph.edges))
    chance = np.array([math.exp(-math.dist(a, CAMPUS) / 6) for a, _ in miles_of_road])
    chosen = rng.choice(len(miles_of_road), FAMILY_STOPS, replace=False, p=chance / chance.sum())
    stops = []
    for number, (a, b) in enumerate((miles_of_road[own] for own in sorted(chosen)), start=101):
        along, side = rng.uniform(0.08, 0.92), rng.choice([-0.008, 0.008])
        east, north = b[0] - a[0], b[1] - a[1]
        at = _place(a[0] + along * east + side * north, a[1] + along * north + side * east)
        name = f"{1000 + round(100 * (a[north] + along))} {_tags(a, b)['name']}"
        counts = rng.multinomial(1 + rng.poisson(1.8), [0.46, 0.24, 0.3]).tolist()
        stops += [
            Stop(str(number), name, *at, school.id, count, wheelchairs=int(rng.random() < 0.008))
            for school, count in zip(schools, counts, strict=True)
            if count
        ]
    yard = _place(CAMPUS[0] + 0.012, CAMPUS[1] + 0.3)
    return District("", tuple(schools), tuple(stops), geographic=True, yard=yard, fleet=FLEET)
