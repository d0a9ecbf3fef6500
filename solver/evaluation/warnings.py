"""What a planner should know about a valid plan."""

from solver.evaluation.check import TOLERANCE
from solver.evaluation.measures import longest_ride_seconds
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.travel import Travel


def scenario_warnings(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> tuple[str, ...]:
    """Every warning about the data, the travel times and the plan."""
    return (*district.warnings, *travel.warnings, *_plan_warnings(district, rules, plan))


def too_far_stops(district: District, rules: Rules, plan: Plan) -> dict[tuple[str, str], float]:
    """By school and stop, the seconds of each direct trip that is over the ride limit."""
    too_far: dict[tuple[str, str], float] = {}
    for bus, trip in plan.trips():
        ride = longest_ride_seconds(rules, bus.period, trip)
        if (
            len(trip.visits) == 1
            and ride > rules.ride_limit_seconds(district.school(trip.school)) + TOLERANCE
        ):
            key = trip.school, trip.visits[0].stop
            too_far[key] = max(ride, too_far.get(key, 0))
    return too_far


def _plan_warnings(district: District, rules: Rules, plan: Plan) -> list[str]:
    def named(school: str, stop: str) -> str:
        return district.place_name(district.stop_places[school, stop])

    return [
        f"{named(school, stop)} is too far for the ride limit of "
        f"{rules.ride_limit_seconds(district.school(school)) / 60:g} minutes even alone, "
        f"so it has a direct trip of {ride / 60:,.1f} minutes."
        for (school, stop), ride in sorted(too_far_stops(district, rules, plan).items())
    ] + [
        f"{named(stop.school, stop.id)} has {stop.students} students, more than a bus's "
        f"{rules.capacity} seats, so it is shared between trips."
        for stop in district.stops
        if stop.students > rules.capacity
    ]
