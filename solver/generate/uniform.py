"""The random districts of the paper's section 4.1.1."""

import numpy as np
from scipy.spatial import KDTree

from solver.model.district import District, School, Stop
from solver.model.errors import InputError

SIDE_FEET = 40 * 5280
MOST_STUDENTS = 20
DISMISSALS = np.arange(12 * 3600, 16 * 3600 + 1, 15 * 60)


def uniform_district(schools: int, stops: int, seed: int) -> District:
    """Scatter places on a square; those nearest the k-means centers are the schools."""
    from sklearn.cluster import KMeans  # slow to import
    from threadpoolctl import threadpool_limits

    if not 1 <= schools <= stops:
        raise InputError("A district needs at least one school, and as many stops as schools.")
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, SIDE_FEET, (schools + stops, 2)).round(1)
    with threadpool_limits(1):  # threads add up in any order, and one seed must give one district
        clusters = KMeans(schools, n_init=1, random_state=int(rng.integers(2**31))).fit(points)
    is_school = np.zeros(len(points), bool)
    for center in clusters.cluster_centers_:
        is_school[np.argmin(np.where(is_school, np.inf, np.hypot(*(points - center).T)))] = True
    _, nearest = KDTree(points[is_school]).query(points[~is_school])
    bells = rng.choice(DISMISSALS, schools).tolist()
    students = rng.integers(1, MOST_STUDENTS + 1, stops).tolist()
    return District(
        f"Random district {seed}",
        tuple(
            School(f"S{n + 1}", f"School {n + 1}", x, y, end_time=float(bells[n]))
            for n, (x, y) in enumerate(points[is_school].tolist())
        ),
        tuple(
            Stop(str(n + 1), f"Stop {n + 1}", x, y, f"S{nearest[n] + 1}", students[n])
            for n, (x, y) in enumerate(points[~is_school].tolist())
        ),
        geographic=False,
    )
