"""Colors for light and dark themes and for paper, built on Okabe and Ito's color-blind-safe set."""

import numpy as np

from solver.model.district import District
from solver.model.plan import Trip

PALETTE = (
    "#2b83c2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00",
    "#8a6fd0", "#8c8a3a", "#e8475f", "#1fc2b5", "#a9714b", "#9bc53d",
)  # fmt: skip
MAIN, SECOND, ALERT = PALETTE[0], PALETTE[1], PALETTE[5]
GRAY = "#8b949e"
SHARED = "#5f7486"
"""The color of a trip that several schools share. No school has it."""
PALE_SHARED = "#b4c2ce"
"""A lighter `SHARED`, for use behind dark text."""


def school_colors(district: District) -> dict[str, str]:
    """Choose the color in which maps draw each school and its trips, by school id.

    Once every color is in use, colors repeat, with schools of the same color kept far apart. A
    session or a shuttle has its school's color.
    """
    points = np.array([(school.x, school.y) for school in district.real_schools])
    # For each color, the distance from every school to the nearest school that has that color.
    nearest = np.full((len(PALETTE), len(points)), np.inf)
    colors = {}
    for school_index, school in enumerate(district.real_schools):
        color_index = int(nearest[:, school_index].argmax())
        distances = np.hypot(*(points - points[school_index]).T)
        nearest[color_index] = np.minimum(nearest[color_index], distances)
        colors[school.id] = PALETTE[color_index]
    return {school.id: colors[school.real_id] for school in district.schools}


def bus_color(row: int) -> str:
    """Return the color of the bus at this position in a list of buses. Colors repeat."""
    return PALETTE[row % len(PALETTE)]


def trip_color(colors: dict[str, str], trip: Trip) -> str:
    """Return a trip's school's color from `colors`, or a gray if it serves several schools."""
    return SHARED if trip.shared_calls else colors[trip.school]
