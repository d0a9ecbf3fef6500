"""Generate random districts on a plane, by the recipe in section 4.1.1 of the method's paper."""

import numpy as np
from scipy.spatial import KDTree

from solver.model.arrays import Array
from solver.model.district import District, School, Stop
from solver.model.errors import InputError

SIDE_FEET = 40 * 5280
MAX_STUDENTS_PER_STOP = 20
DISMISSAL_TIMES = np.arange(12 * 3600, 16 * 3600 + 1, 15 * 60)
"""Every quarter of an hour from noon to 4 PM, in seconds after midnight."""


def uniform_district(schools: int, stops: int, seed: int) -> District:
    """Generate a district with this many schools and stops, scattered evenly over a square.

    Each stop serves its nearest school. Schools have only an afternoon bell.
    """
    if not 1 <= schools <= stops:
        raise InputError(
            "A random district needs at least one school, and at least as many stops as schools."
        )
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, SIDE_FEET, (schools + stops, 2)).round(1)
    is_school = _choose_school_sites(points, schools, rng)
    school_points, stop_points = points[is_school], points[~is_school]
    _, nearest_schools = KDTree(school_points).query(stop_points)
    bells = rng.choice(DISMISSAL_TIMES, schools).tolist()
    student_counts = rng.integers(1, MAX_STUDENTS_PER_STOP + 1, stops).tolist()

    school_list = []
    for index, (x, y) in enumerate(school_points.tolist()):
        number = index + 1
        bell = float(bells[index])
        school_list.append(School(f"S{number}", f"School {number}", x, y, end_time=bell))
    stop_list = []
    for index, (x, y) in enumerate(stop_points.tolist()):
        number = index + 1
        school_id = f"S{nearest_schools[index] + 1}"
        students = student_counts[index]
        stop_list.append(Stop(str(number), f"Stop {number}", x, y, school_id, students))
    name = f"Random district {seed}"
    return District(name, tuple(school_list), tuple(stop_list), geographic=False)


def _choose_school_sites(points: Array, count: int, rng: np.random.Generator) -> Array:
    """Choose `count` well-spread `points` to be the schools of a random district.

    Each is the point nearest to the center of a k-means cluster. Returns a boolean array that is
    true for the chosen points.
    """
    from sklearn.cluster import KMeans  # slow to import
    from threadpoolctl import threadpool_limits

    # Threads add numbers in any order, and one seed must always give the same district.
    with threadpool_limits(1):
        clusters = KMeans(count, n_init=1, random_state=int(rng.integers(2**31))).fit(points)
    is_school = np.zeros(len(points), bool)
    for center in clusters.cluster_centers_:
        distances = np.hypot(*(points - center).T)
        is_school[np.argmin(np.where(is_school, np.inf, distances))] = True
    return is_school
