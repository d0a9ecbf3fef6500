"""The sample: a made-up town with twelve schools in three bell tiers, and its own streets."""

import tempfile
from pathlib import Path

import networkx as nx
import numpy as np

from solver.generate.town_streets import (
    STREETS,
    Corner,
    avenue_name,
    lattice,
    place,
    river_avenue,
    town_streets,
)
from solver.io.district_tables import district_files
from solver.model.arrays import Array
from solver.model.district import District, Point, School, Stop

SEED = 7
WALKING_BLOCKS = 2.5
YARD = 29, 13

# For each tier: its bells, its stops, the mean students a stop, and its schools' corners.
TIERS = (
    ("High", 7.25, 14.25, 120, 9, {"Northgate": (16, 25), "Riverside": (38, 12)}),
    (
        "Middle",
        8.0,
        15.0,
        140,
        7,
        {"Quarry Hill": (11, 12), "Millbrook": (28, 22), "Eastfield": (40, 25)},
    ),
    (
        "Elementary",
        8.75,
        15.75,
        240,
        5,
        {
            "Orchard": (8, 27),
            "Prairie View": (12, 6),
            "Old Town": (21, 17),
            "Lakeside": (25, 30),
            "Stonebridge": (29, 4),
            "Meadowlark": (46, 9),
            "Sunrise": (43, 30),
        },
    ),
)


def sample_files() -> dict[str, bytes]:
    rng = np.random.default_rng(SEED)
    graph = lattice(rng)
    with tempfile.TemporaryDirectory() as scratch:
        extract = Path(scratch, "streets.osm.pbf")
        town_streets(graph).write(extract)
        return {**district_files(_district(graph, rng)), extract.name: extract.read_bytes()}


def _district(graph: nx.Graph, rng: np.random.Generator) -> District:
    corners = np.array([c for c in sorted(graph) if abs(c[0] - river_avenue(c[1])) > 1.5])

    def beside(corner: Corner) -> Point:
        """At the curb, a little way along one of the corner's streets."""
        (a, s), (to_a, to_s) = corner, sorted(graph[corner])[rng.integers(graph.degree[corner])]
        along, east, north = rng.uniform(0.12, 0.3), to_a - a, to_s - s
        return place(a + along * east + 0.05 * north, s + along * north - 0.05 * east)

    def near(site: Corner) -> Point:
        return beside(tuple(corners[_blocks_apart(corners, np.array([site])).argmin()].tolist()))

    neighbourhoods = np.array(list(TIERS[-1][-1].values()))
    density = np.exp(-(_blocks_apart(corners, neighbourhoods) ** 2) / 40).sum(axis=1) + 0.02
    schools: list[School] = []
    stops: list[Stop] = []
    for level, start, end, count, mean, sites in TIERS:
        own = [
            School(f"{level[0]}{n}", f"{name} {level}", *near(site), start * 3600, end * 3600)
            for n, (name, site) in enumerate(sites.items(), start=1)
        ]
        apart = _blocks_apart(corners, np.array(list(sites.values())))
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
