"""The sample: a made-up town with twelve schools in three bell tiers."""

import math
from itertools import product

import numpy as np

from solver.kernel import Array
from solver.model.district import District, Point, School, Stop

NAME = "Alder Falls"
CENTRE = -93.0, 42.3
METRES_A_DEGREE = 111_195
BLOCK_METRES = 230
STREETS = (
    "Alder", "Ash", "Aspen", "Beech", "Birch", "Cedar", "Cherry", "Chestnut", "Cypress",
    "Dogwood", "Elm", "Fir", "Hawthorn", "Hazel", "Hemlock", "Hickory", "Holly", "Juniper",
    "Larch", "Laurel", "Linden", "Locust", "Magnolia", "Maple", "Mulberry", "Myrtle", "Oak",
    "Olive", "Pecan", "Pine", "Poplar", "Rowan", "Spruce", "Sumac", "Sycamore", "Walnut", "Willow",
)  # fmt: skip
AVENUES = 53

# For each tier: its bells, its stops, the mean students a stop, and its schools' corners.
TIERS = (
    ("High", 7.5, 14.25, 120, 11, {"Northgate": (16, 25), "Riverside": (38, 12)}),
    (
        "Middle",
        8.25,
        15.0,
        140,
        9,
        {"Quarry Hill": (11, 12), "Millbrook": (28, 20), "Eastfield": (43, 26)},
    ),
    (
        "Elementary",
        9.0,
        15.75,
        240,
        7,
        {
            "Orchard": (8, 27),
            "Prairie View": (9, 8),
            "Old Town": (23, 16),
            "Lakeside": (25, 30),
            "Stonebridge": (31, 6),
            "Meadowlark": (44, 11),
            "Sunrise": (42, 28),
        },
    ),
)


def sample_town(seed: int = 7) -> District:
    rng = np.random.default_rng(seed)
    corners = np.array(list(product(range(AVENUES), range(len(STREETS)))))
    neighbourhoods = np.array(list(TIERS[-1][-1].values()))
    density = np.exp(-(_blocks_apart(corners, neighbourhoods) ** 2) / 40).sum(axis=1) + 0.02
    schools: list[School] = []
    stops: list[Stop] = []
    for level, start, end, count, mean, sites in TIERS:
        own = [
            School(f"{level[0]}{n}", f"{name} {level}", *_place(*site), start * 3600, end * 3600)
            for n, (name, site) in enumerate(sites.items(), start=1)
        ]
        apart = _blocks_apart(corners, np.array(list(sites.values())))
        chance = density * (apart.min(axis=1) > 2.5)  # those who live nearer walk
        for corner in sorted(
            rng.choice(len(corners), count, replace=False, p=chance / chance.sum())
        ):
            avenue, street = corners[corner].tolist()
            stops.append(
                Stop(
                    str(101 + len(stops)),
                    f"{STREETS[street]} St & {_ordinal(avenue + 1)} Ave",
                    *_place(avenue, street),
                    own[apart[corner].argmin()].id,
                    1 + int(rng.poisson(mean - 1)),
                )
            )
        schools += own
    return District(NAME, tuple(schools), tuple(stops), geographic=True, yard=_place(30, 13))


def _blocks_apart(corners: Array, sites: Array) -> Array:
    apart: Array = np.linalg.norm(corners[:, None] - sites[None], axis=2)
    return apart


def _place(avenue: int, street: int) -> Point:
    east = BLOCK_METRES * (avenue + 0.6 * math.sin(street / 5))
    north = BLOCK_METRES * (street + 0.8 * math.sin(avenue / 7))
    longitude = CENTRE[0] + east / METRES_A_DEGREE / math.cos(math.radians(CENTRE[1]))
    return round(longitude, 6), round(CENTRE[1] + north / METRES_A_DEGREE, 6)


def _ordinal(number: int) -> str:
    ending = (
        "th" if 11 <= number % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    )
    return f"{number}{ending}"
