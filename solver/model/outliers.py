"""Places that lie far from the rest of a district, as a mistyped coordinate does."""

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District

FAR_SPREADS = 10


FAR_DEGREES = 0.5


def far_places(district: District) -> Array:
    """For each school and stop, whether it lies far from the bulk of them."""
    points = np.array(district.points)
    distances = np.hypot(*(points - np.median(points, axis=0)).T)
    spread = np.quantile(distances, 0.75, method="lower")
    reach = max(FAR_SPREADS * spread, FAR_DEGREES if district.geographic else 0)
    return np.asarray((distances > reach) & (reach > 0))
