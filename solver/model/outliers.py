"""Find places far from the rest of a district, which often means a mistyped coordinate."""

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District

OUTLIER_SPREADS = 10
"""An outlier is more than this many times as far from the center as three quarters of places."""
OUTLIER_MIN_DEGREES = 0.5
"""In latitude and longitude, an outlier is also more than this far from the center."""


def far_places(district: District) -> Array:
    """Return a mask of the locations that lie far from the rest: schools first, then stops."""
    points = np.array(district.points)
    center = np.median(points, axis=0)
    distances = np.hypot(*(points - center).T)
    spread = np.quantile(distances, 0.75, method="lower")
    threshold = max(OUTLIER_SPREADS * spread, OUTLIER_MIN_DEGREES if district.geographic else 0)
    return np.asarray((distances > threshold) & (threshold > 0))
