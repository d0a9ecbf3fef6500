"""Travel between a district's numbered places, behind one interface."""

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
    "keeps_left",
    "travel_for",
    "travel_source",
    "why_times_differ",
]

SOURCE_NOTES = {
    "plane": "Times are worked out on a plane",
    "estimate": "Times are estimated from straight lines",
    "streets": "Times are from streets",
}


def travel_source(district: District) -> str:
    """Where this district's times come from on this machine: a key of `SOURCE_NOTES`."""
    if not district.geographic:
        return "plane"
    return "streets" if district.streets and not why_streets_are_off() else "estimate"


def keeps_left(scenario: Scenario) -> bool:
    """Whether its buses drive on streets, and on the left of them."""
    on_streets = scenario.travel_source == travel_source(scenario.district) == "streets"
    return on_streets and driving_side(scenario.district, scenario.rules) == "left"


def why_times_differ(scenario: Scenario) -> str:
    """Why times worked out here would not be the scenario's own; empty if they would be."""
    if travel_source(scenario.district) == scenario.travel_source:
        return ""
    return why_streets_are_off() or "It was made without its streets, so solve it again."


def travel_for(district: District, rules: Rules, progress: Progress | None = None) -> Travel:
    """A district's travel times. On streets they take a while, the first time."""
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
