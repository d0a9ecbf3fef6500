"""The sample town's streets: a warped lattice with main roads, a river and thinned-out suburbs."""

import math
from itertools import groupby, pairwise

import networkx as nx
import numpy as np

from solver.model.district import Point
from solver.travel.streets.osm import OsmData, Tags, Way

Corner = tuple[int, int]
"""An avenue, counted from the west, and a street, counted from the south."""

ORIGIN = -93.0, 42.3
METERS_PER_DEGREE = 111_195
BLOCK_METERS = 230
STREETS = (
    "Alder", "Ash", "Aspen", "Beech", "Birch", "Cedar", "Cherry", "Chestnut", "Cypress", "Dogwood",
    "Elm", "Fir", "Hawthorn", "Hazel", "Hemlock", "Hickory", "Holly", "Juniper", "Main", "Laurel",
    "Linden", "Locust", "Magnolia", "Maple", "Mulberry", "Myrtle", "Oak", "Olive", "Pecan", "Pine",
    "Poplar", "Rowan", "Spruce", "Sumac", "Sycamore", "Walnut", "Willow",
)  # fmt: skip
AVENUES = 53
MAIN_EVERY = 6
BRIDGE_STREETS = 6, 18, 30
RIVER_HALF_WIDTH = 0.42
DOWNTOWN, DOWNTOWN_BLOCKS = (25, 18), 5.5
THINNED_SHARE = 0.36
# Each is a center and a radius, in blocks.
LAKES = ((21, 33), 1.9), ((46, 21), 1.3)
PARKS = ((15, 15), 1.9), ((27, 9), 1.6), ((39, 21), 1.5), ((9, 21), 1.4), ((21, 33), 2.6)


def place(avenue: float, street: float) -> Point:
    suburban = min(1, math.dist((avenue, street), DOWNTOWN) / 14) ** 2
    east = (
        avenue + 0.9 * math.sin(street / 5) + 0.35 * suburban * math.sin(street * 1.1 + avenue / 3)
    )
    north = (
        street + 1.1 * math.sin(avenue / 7) + 0.35 * suburban * math.sin(avenue * 0.9 - street / 4)
    )
    degrees = BLOCK_METERS / METERS_PER_DEGREE
    longitude = ORIGIN[0] + east * degrees / math.cos(math.radians(ORIGIN[1]))
    return round(longitude, 6), round(ORIGIN[1] + north * degrees, 6)


def avenue_name(avenue: int) -> str:
    number = avenue + 1
    ending = (
        "th" if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    )
    return f"{number}{ending} Ave"


def river_avenue(street: float) -> float:
    return 33 + 2.2 * math.sin(street / 4.5) - 0.07 * (street - 18)


def lattice(rng: np.random.Generator) -> nx.Graph:
    """The corners and the blocks between them that have a street."""
    graph = nx.grid_2d_graph(AVENUES, len(STREETS))
    graph.remove_nodes_from([corner for corner in graph if not _is_built_on(corner)])
    graph.remove_edges_from(
        [(a, b) for a, b in graph.edges if _is_wet(a, b) and not _is_bridge(a, b)]
    )
    graph = nx.Graph(graph.subgraph(max(nx.connected_components(graph), key=len)))
    for a, b in sorted(map(sorted, graph.edges)):
        fixed = _is_main(a, b) or math.dist(a, DOWNTOWN) < DOWNTOWN_BLOCKS + 2
        graph.edges[a, b]["weight"] = rng.random() - fixed
    # A spanning tree stays, so thinning makes dead ends and never an island.
    tree = nx.minimum_spanning_tree(graph)
    thinned = [
        (a, b)
        for a, b, w in graph.edges(data="weight")
        if w > 1 - 1.6 * THINNED_SHARE and not tree.has_edge(a, b)
    ]
    graph.remove_edges_from(thinned)
    return graph


def _is_built_on(corner: Corner) -> bool:
    avenue, street = corner
    across, up = (avenue - 26) / 27, (street - 18) / 19
    edge = (
        1.04
        + 0.09 * math.sin(5 * math.atan2(up, across))
        + 0.05 * math.sin(11 * math.atan2(up, across))
    )
    open_land = any(
        math.dist(corner, center) < radius + 0.25 for center, radius in (*LAKES, *PARKS)
    )
    dry = abs(avenue - river_avenue(street)) > RIVER_HALF_WIDTH + 0.3 or street in BRIDGE_STREETS
    return (
        (abs(across) ** 2.6 + abs(up) ** 2.6 < edge or street == DOWNTOWN[1])
        and not open_land
        and dry
    )


def _is_wet(a: Corner, b: Corner) -> bool:
    offsets = [avenue - river_avenue(street) for avenue, street in (a, b)]
    return offsets[0] * offsets[1] < 0 or min(map(abs, offsets)) < RIVER_HALF_WIDTH + 0.3


def _is_bridge(a: Corner, b: Corner) -> bool:
    return a[1] == b[1] and a[1] in BRIDGE_STREETS and _is_wet(a, b)


def _is_main(a: Corner, b: Corner) -> bool:
    return (a[1] if a[1] == b[1] else a[0]) % MAIN_EVERY == 0


def _tags(a: Corner, b: Corner) -> Tags:
    is_street = a[1] == b[1]
    number = a[1] if is_street else a[0]
    tags = {"name": f"{STREETS[number]} St" if is_street else avenue_name(number)}
    if _is_main(a, b):
        tags |= {"highway": "primary" if number % 12 == 6 else "tertiary", "maxspeed": "30 mph"}
    else:
        tags |= {"highway": "residential", "maxspeed": "20 mph"}
        if is_street and max(math.dist(a, DOWNTOWN), math.dist(b, DOWNTOWN)) < DOWNTOWN_BLOCKS:
            tags["oneway"] = "yes" if number % 2 else "-1"
    return tags | {"bridge": "yes"} if _is_bridge(a, b) else tags


def town_streets(graph: nx.Graph) -> OsmData:
    data, numbers = OsmData(made_up=True), dict[Point, int]()

    def add(points: list[Point], tags: Tags) -> None:
        nodes = [numbers.setdefault(place(*point), len(numbers) + 1) for point in points]
        data.ways[len(data.ways) + 1] = Way(nodes, tags)

    rows = [[(a, s) for a in range(AVENUES)] for s in range(len(STREETS))]
    for corners in *rows, *zip(*rows, strict=True):
        for tags, run in groupby(
            pairwise(corners), lambda block: graph.has_edge(*block) and _tags(*block)
        ):
            if tags:
                blocks = list(run)
                bends = np.linspace(blocks[0][0], blocks[-1][1], 4 * len(blocks) + 1).tolist()
                add([(a, s) for a, s in bends], tags)
    along = np.arange(-14, len(STREETS) + 14, 0.25).tolist()
    west, east = (
        [(river_avenue(s) + side * RIVER_HALF_WIDTH, s) for s in along] for side in (-1, 1)
    )
    add(
        [*west, *east[::-1], west[0]], {"natural": "water", "water": "river", "name": "Alder River"}
    )
    for areas, kind in (PARKS, {"leisure": "park"}), (LAKES, {"natural": "water"}):
        for (a, s), radius in areas:
            turns = np.linspace(0, 2 * math.pi, 40, endpoint=False).tolist()
            reach = [radius * (0.86 + 0.1 * math.sin(3 * turn + a)) for turn in turns]
            ring = [
                (a + r * math.cos(t), s + r * math.sin(t))
                for r, t in zip(reach, turns, strict=True)
            ]
            add([*ring, ring[0]], kind)
    data.nodes = {number: point for point, number in numbers.items()}
    return data
