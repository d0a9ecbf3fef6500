"""Generate districts that look like real ones, as the Park cases do not."""

import numpy as np

from solver.model.district import District, School, Stop

FEET_PER_MILE = 5280
NEIGHBORHOOD_COUNT = 25
FIRST_BELL_SECONDS = 7.5 * 3600


def tiered_district(
    name: str,
    stop_counts: list[list[int]],
    student_range: tuple[int, int],
    width_miles: float,
    overlap: float,
    tier_minutes: int = 45,
    seed: int = 0,
) -> District:
    """Generate a square district with tiers of bell times, and stops clustered in neighborhoods.

    A tier is the schools that share a bell time. `stop_counts` has a list for each tier, with each
    school's number of stops. The tiers are `tier_minutes` apart. `student_range` is the fewest and
    the most students at a stop. A school draws from the neighborhoods within about `overlap` times
    the district's width, so at 1 every school draws from the whole district.
    """
    rng = np.random.default_rng(seed)
    width_feet = width_miles * FEET_PER_MILE
    fewest_students, most_students = student_range
    neighborhoods = rng.uniform(0.1 * width_feet, 0.9 * width_feet, (NEIGHBORHOOD_COUNT, 2))
    schools: list[School] = []
    stops: list[Stop] = []
    for tier, tier_stop_counts in enumerate(stop_counts):
        bell = FIRST_BELL_SECONDS + 60 * tier_minutes * tier
        for stop_count in tier_stop_counts:
            school_id = f"S{len(schools) + 1}"
            x, y = rng.uniform(0.15 * width_feet, 0.85 * width_feet, 2).tolist()
            schools.append(School(school_id, school_id, x, y, start_time=bell))

            distances_feet = np.hypot(*(neighborhoods - (x, y)).T)
            weights = np.exp(-((distances_feet / (overlap * width_feet)) ** 2))
            centers = rng.choice(neighborhoods, stop_count, p=weights / weights.sum())
            points = rng.normal(centers, width_feet / 20).tolist()
            student_counts = rng.integers(fewest_students, most_students + 1, stop_count).tolist()
            for (stop_x, stop_y), students in zip(points, student_counts, strict=True):
                stop_id = str(len(stops))
                stops.append(Stop(stop_id, stop_id, stop_x, stop_y, school_id, students))
    return District(name, tuple(schools), tuple(stops), geographic=False)


def varied_districts(seed: int) -> list[District]:
    """Generate five districts, each unlike the published test districts in its own way."""
    return [
        tiered_district(
            "Three tiers",
            stop_counts=[[130] * 3, [90] * 5, [50] * 12],
            student_range=(2, 14),
            width_miles=10,
            overlap=0.25,
            seed=seed,
        ),
        tiered_district(
            "Overlapping attendance areas",
            stop_counts=[[70] * 8] * 3,
            student_range=(1, 8),
            width_miles=8,
            overlap=1,
            tier_minutes=55,
            seed=seed,
        ),
        tiered_district(
            "One to three students",
            stop_counts=[[220] * 3, [160] * 4, [90] * 8],
            student_range=(1, 3),
            width_miles=10,
            overlap=0.3,
            seed=seed,
        ),
        tiered_district(
            "800 stops at one school",
            stop_counts=[[800], [200] * 2, [100] * 6],
            student_range=(1, 3),
            width_miles=12,
            overlap=0.4,
            tier_minutes=50,
            seed=seed,
        ),
        tiered_district(
            "One school only",
            stop_counts=[[800]],
            student_range=(1, 3),
            width_miles=14,
            overlap=1,
            seed=seed,
        ),
    ]
