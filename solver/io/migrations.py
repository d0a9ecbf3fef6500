"""Bring what an earlier release stored up to today's model."""

from dataclasses import replace

from solver.model.bound import digest_of
from solver.model.district import District
from solver.model.scenario import Scenario

SAMPLE_STREETS_V1 = "f95f71d8af93c124b8205f4289efd45d3f0fef790409b499a96cae41127d7012"
"""The digest of the sample town's streets, which format 1 did not mark as made up."""


def district_from_v1(district: District) -> District:
    """Mark the sample town's streets as made up."""
    if district.streets and district.streets.digest == SAMPLE_STREETS_V1:
        return district.with_streets(replace(district.streets, made_up=True))
    return district


def scenario_from_v1(scenario: Scenario) -> Scenario:
    """Give it the rules that it was made under, and move a bound that held to today's digest.

    A bus could turn round at a stop, and a stop too far for the ride limit had a trip to itself.
    """
    on_streets, rules = scenario.travel_source == "streets", scenario.rules
    if on_streets:
        rules = rules.replace(turn_at_stops=True)
    if any("is too far for the ride limit" in warning for warning in scenario.warnings):
        rules = rules.replace(far_stop_minutes=0)
    upgraded = replace(
        scenario,
        district=district_from_v1(scenario.district),
        rules=rules,
        bound=None,
        has_old_street_times=on_streets,
    )
    if scenario.bound and scenario.bound.premises == premises_v1(scenario):
        return upgraded.with_bound(scenario.bound.buses)
    return upgraded


def premises_v1(scenario: Scenario) -> str:
    """The digest under which format 1 kept a scenario's bound."""
    district, rules = scenario.district, scenario.rules
    periods = rules.periods(district)
    schools = [
        (own.id, own.x, own.y, own.max_ride_minutes, *(rules.window(own, p) for p in periods))
        for own in district.served_schools
    ]
    stops = [(own.school, own.x, own.y, own.students) for own in district.stops]
    streets = district.streets and district.streets.digest
    chosen = rules.model_dump(
        exclude_defaults=True, exclude={"yard", "period", "turn_at_stops", "far_stop_minutes"}
    )
    return digest_of([periods, district.geographic, streets, schools, stops, chosen])
