"""The sample: a made-up town with twelve schools, close bells and its own streets."""

import networkx as nx
import numpy as np

from solver.generate.sample import files_of
from solver.generate.town_streets import (
    STREETS,
    Corner,
    avenue_name,
    lattice,
    place,
    river_avenue,
    town_streets,
)
from solver.model.arrays import Array
from solver.model.district import District, Point, School, Stop

SEED = 7
WALKING_BLOCKS = 2.5
FAMILIES, WALK_ZONES = 900, {"Elementary": 0.5, "Middle": 0.75, "High": 1.0}
YARD = 29, 13
FIRST_BELL, SCHOOL_DAY = 7 * 3600, 7 * 3600

# For each level: its stops, the mean students a stop, and each school's corner and its minutes
# after the first bell. They are so close that which trips can share a bus decides the fleet.
LEVELS = (
    ("High", 120, 9, {"Northgate": ((16, 25), 20), "Riverside": ((38, 12), 30)}),
    (
        "Middle",
        140,
        7,
        {"Quarry Hill": ((11, 12), 55), "Millbrook": ((28, 22), 65), "Eastfield": ((40, 25), 60)},
    ),
    (
        "Elementary",
        240,
        5,
        {
            "Orchard": ((8, 27), 95),
            "Prairie View": ((12, 6), 100),
            "Old Town": ((21, 17), 85),
            "Lakeside": ((25, 30), 90),
            "Stonebridge": ((29, 4), 105),
            "Meadowlark": ((46, 9), 110),
            "Sunrise": ((43, 30), 100),
        },
    ),
)


def sample_files() -> dict[str, bytes]:
    rng = np.random.default_rng(SEED)
    graph = lattice(rng)
    return files_of(_district(graph, rng), town_streets(graph), FAMILIES, WALK_ZONES)


def _district(graph: nx.Graph, rng: np.random.Generator) -> District:
    corners = np.array([c for c in sorted(graph) if abs(c[0] - river_avenue(c[1])) > 1.5])

    def beside(corner: Corner) -> Point:
        """At the curb, a little way along one of the corner's streets."""
        (a, s), (to_a, to_s) = corner, sorted(graph[corner])[rng.integers(graph.degree[corner])]
        along, east, north = rng.uniform(0.12, 0.3), to_a - a, to_s - s
        return place(a + along * east + 0.05 * north, s + along * north - 0.05 * east)

    def near(site: Corner) -> Point:
        return beside(tuple(corners[_blocks_apart(corners, np.array([site])).argmin()].tolist()))

    neighborhoods = np.array([site for site, _ in LEVELS[-1][-1].values()])
    density = np.exp(-(_blocks_apart(corners, neighborhoods) ** 2) / 40).sum(axis=1) + 0.02
    schools: list[School] = []
    stops: list[Stop] = []
    for level, count, mean, sites in LEVELS:
        own = []
        for number, (name, (site, minutes)) in enumerate(sites.items(), start=1):
            bells = FIRST_BELL + 60 * minutes, FIRST_BELL + 60 * minutes + SCHOOL_DAY
            own.append(School(f"{level[0]}{number}", f"{name} {level}", *near(site), *bells))
        apart = _blocks_apart(corners, np.array([site for site, _ in sites.values()]))
        chance = density * (apart.min(axis=1) > WALKING_BLOCKS)
        for corner in sorted(
            rng.choice(len(corners), count, replace=False, p=chance / chance.sum())
        ):
            avenue, street = corners[corner].tolist()
            stops.append(
                Stop(
                    str(101 + len(stops)),
                    f"{STREETS[street]} St & {avenue_name(avenue)}",
                    *beside((avenue, street)),
                    own[apart[corner].argmin()].id,
                    1 + int(rng.poisson(mean - 1)),
                )
            )
        schools += own
    return District("", tuple(schools), tuple(stops), geographic=True, yard=near(YARD))


def _blocks_apart(corners: Array, sites: Array) -> Array:
    apart: Array = np.linalg.norm(corners[:, None] - sites[None], axis=2)
    return apart
