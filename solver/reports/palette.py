"""One calm palette, for light and dark, built on Okabe and Ito's color-blind-safe set."""

import numpy as np

from solver.model.district import District
from solver.model.plan import Trip

PALETTE = (
    *("#2b83c2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#8a6fd0", "#8c8a3a", "#e8475f", "#1fc2b5", "#a9714b", "#9bc53d"),
)
MAIN, SECOND, ALERT = PALETTE[0], PALETTE[1], PALETTE[5]
GRAY, SHARED = "#8b949e", "#5f7486"
PALE_SHARED = "#b4c2ce"
"""In place of SHARED, under dark text."""


def school_colors(district: District) -> dict[str, str]:
    """Where colors must repeat, a school takes the one whose other schools are farthest away."""
    points = np.array([(school.x, school.y) for school in district.schools])
    nearest = np.full((len(PALETTE), len(points)), np.inf)
    colors = {}
    for number, school in enumerate(district.schools):
        color = int(nearest[:, number].argmax())
        nearest[color] = np.minimum(nearest[color], np.hypot(*(points - points[number]).T))
        colors[school.id] = PALETTE[color]
    return colors


def bus_color(row: int) -> str:
    return PALETTE[row % len(PALETTE)]


def trip_color(colors: dict[str, str], trip: Trip) -> str:
    """That of its school, or for a shared trip one that no school has."""
    return SHARED if trip.shared_calls else colors[trip.school]
