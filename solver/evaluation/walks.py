"""Walks in words."""

from solver.evaluation.display import Display
from solver.evaluation.walk_figures import walk_figures
from solver.model.district import District
from solver.model.units import METERS
from solver.model.wording import counted


def walk_text(miles: float, display: Display) -> str:
    unit = "mi" if display.distance_unit == "miles" else "km"
    return f"{display.distance(miles * METERS['miles']):.2f} {unit}"


def walk_sentence(district: District, display: Display) -> str:
    """Empty unless stops were placed."""
    if not (own := walk_figures(district)):
        return ""
    to_stops = (
        f"Riders walk {walk_text(own.average_walk_miles, display)} to their stop on average, and "
        f"{walk_text(own.longest_walk_miles, display)} at most."
        if own.longest_walk_miles
        else "Every rider is met at home."
    )
    walkers = f" {counted(own.walkers, 'student walks', 'students walk')} to school."
    return to_stops + walkers * bool(own.walkers)


def unlocated_sentence(district: District) -> str:
    count = len(district.roster.unlocated) if district.roster else 0
    return (
        f"{counted(count, 'student is', 'students are')} not located, and will have no bus."
        * bool(count)
    )
