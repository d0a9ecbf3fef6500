"""Generated districts that look like real ones, and unlike the Park cases."""

import numpy as np

from solver.model.district import District, School, Stop

FEET_PER_MILE = 5280


def tiered_district(
    name: str,
    stops: list[list[int]],
    students: tuple[int, int],
    miles: float,
    overlap: float,
    tier_minutes: int = 45,
    seed: int = 0,
) -> District:
    """`stops` lists each bell tier's schools by their number of stops.

    Homes cluster in neighborhoods. A school draws on those within about `overlap` times the
    district's width, so at 1 every catchment covers the district.
    """
    rng = np.random.default_rng(seed)
    side = miles * FEET_PER_MILE
    centers = rng.uniform(0.1 * side, 0.9 * side, (25, 2))
    schools: list[School] = []
    made: list[Stop] = []
    for tier, sizes in enumerate(stops):
        for size in sizes:
            school = f"S{len(schools) + 1}"
            x, y = rng.uniform(0.15 * side, 0.85 * side, 2).tolist()
            schools.append(
                School(school, school, x, y, start_time=27000.0 + 60 * tier_minutes * tier)
            )
            pull = np.exp(-((np.hypot(*(centers - (x, y)).T) / (overlap * side)) ** 2))
            homes = rng.normal(rng.choice(centers, size, p=pull / pull.sum()), side / 20)
            loads = rng.integers(students[0], students[1] + 1, size).tolist()
            for (east, north), load in zip(homes.tolist(), loads, strict=True):
                made.append(Stop(str(len(made)), str(len(made)), east, north, school, load))
    return District(name, tuple(schools), tuple(made), geographic=False)


def unlike_districts(seed: int) -> list[District]:
    return [
        tiered_district(
            "Three tiers", [[130] * 3, [90] * 5, [50] * 12], (2, 14), 10, 0.25, seed=seed
        ),
        tiered_district("Overlapping catchments", [[70] * 8] * 3, (1, 8), 8, 1, 55, seed),
        tiered_district(
            "One to three students", [[220] * 3, [160] * 4, [90] * 8], (1, 3), 10, 0.3, seed=seed
        ),
        tiered_district(
            "800 stops at one school", [[800], [200] * 2, [100] * 6], (1, 3), 12, 0.4, 50, seed
        ),
        tiered_district("One school only", [[800]], (1, 3), 14, 1, seed=seed),
    ]
