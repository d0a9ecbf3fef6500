"""Driving times and distances between a district's schools, stops and yards.

`travel_for` is the way in. It returns a `Travel`, whether the times come from a plane, from
straight lines on the globe or from a street map.
"""

import numpy as np

from solver.model.district import District
from solver.model.findings import Finding
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.travel.globe import GlobeTravel
from solver.travel.interface import Travel
from solver.travel.plane import PlaneTravel
from solver.travel.streets.availability import why_streets_are_off
from solver.travel.streets.driving_side import driving_side

__all__ = [
    "SOURCE_NOTES",
    "Travel",
    "drives_on_left",
    "travel_for",
    "travel_source",
    "why_times_differ",
]

SOURCE_NOTES = {
    "plane": "Times are calculated from x and y coordinates",
    "estimate": "Times are estimated from straight lines",
    "streets": "Times are from streets",
}
"""A sentence for users about each source of driving times. Callers add the final punctuation."""


def travel_source(district: District) -> str:
    """Return where the district's driving times come from: "plane", "estimate" or "streets".

    They mean x and y coordinates, straight lines on the globe, and a street map. A district with
    streets still gets "estimate" if the street router is not installed on this computer.
    """
    if not district.geographic:
        return "plane"
    return "streets" if district.streets and not why_streets_are_off() else "estimate"


def drives_on_left(scenario: Scenario) -> bool:
    """Return whether the scenario is timed on a street map, with its buses driving on the left."""
    on_streets = scenario.travel_source == travel_source(scenario.district) == "streets"
    return on_streets and driving_side(scenario.district, scenario.rules) == "left"


def why_times_differ(scenario: Scenario) -> str:
    """Explain why this computer's driving times would differ from those the plan was made with.

    Returns an empty string if they would be the same.
    """
    if travel_source(scenario.district) == scenario.travel_source:
        return ""
    return why_streets_are_off() or (
        "This plan was made with estimated driving times, although the district has streets. "
        "Solve it again to use the streets."
    )


def travel_for(district: District, rules: Rules, progress: Progress | None = None) -> Travel:
    """Build the driving times and distances between a district's schools, stops and yards.

    They come from its streets if it has any and the street router is installed. That takes a while
    the first time, and is cached. Otherwise they are calculated from the coordinates.
    """
    points = np.array([*district.points, *rules.yards(district).values()], dtype=float)
    if not district.geographic:
        return PlaneTravel(points, rules.replace(plane_unit=rules.plane_unit_of(district)))
    estimates = GlobeTravel(points, rules)
    if district.streets is None:
        return estimates
    if reason := why_streets_are_off():
        estimates.findings = (Finding("streets", reason),)
        return estimates
    from solver.travel.streets.travel import StreetTravel  # its libraries are slow to import

    return StreetTravel(points, rules, district, district.streets, progress or Progress())
