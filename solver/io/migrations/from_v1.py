"""Migrate a scenario from format 1, of release 0.1.0, to format 2."""

from typing import Any

SAMPLE_STREETS = "f95f71d8af93c124b8205f4289efd45d3f0fef790409b499a96cae41127d7012"
"""The digest of the sample town's streets, which format 1 did not mark as made up."""

ADDED_RULES = {
    "same_bus": False,
    "share_trips": False,
    "max_walk_miles": 0.25,
    "walk_zone_miles": 0.0,
    "avoid_motorways_with_students": False,
    "am_traffic_factor": None,
    "pm_traffic_factor": None,
    "drive_on": "auto",
    "bus_cost": 70_000.0,
    "far_stop_minutes": 10.0,
    "shared_wait_minutes": 10.0,
    "max_stop_students": 15,
    "bus_height_feet": 10.5,
    "bus_width_feet": 8.0,
    "bus_length_feet": 40.0,
    "bus_weight_pounds": 33_000.0,
    "top_speed_mph": 55.0,
    "wheelchair_seconds": 180.0,
}
ADDED_SEARCH = {"ride_weight": 0.0, "keep_minutes": 0.0, "buses": None}
"""The rules and search settings that format 2 added, with their defaults in that format."""


def from_v1(scenario: dict[str, Any]) -> None:
    """Convert a saved scenario's JSON from file format 1 to format 2, in place.

    It adds the newer settings, and drops the proven minimum number of buses. Format 2 allows extra
    ride time for a stop too far from school to meet the limit on ride time. Format 1 gave such a
    stop a trip to itself instead, so that extra time is set to 0 if the scenario has one.
    """
    streets = scenario["district"].get("streets")
    if streets and streets["digest"] == SAMPLE_STREETS:
        streets["made_up"] = True
    for school in scenario["district"]["schools"]:
        school["riders_per_seat"] = 3.0
    for stage in scenario["stages"]:
        for bus in stage["plan"]["buses"]:
            bus["type"] = "Standard"
    scenario["rules"] = ADDED_RULES | scenario["rules"]
    if any("is too far for the ride limit" in warning for warning in scenario["warnings"]):
        scenario["rules"]["far_stop_minutes"] = 0.0
    scenario["search"] = ADDED_SEARCH | scenario["search"]
    scenario["has_old_street_times"] = scenario["travel_source"] == "streets"
    scenario["bound"] = None
