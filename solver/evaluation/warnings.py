"""What a planner should know about a valid plan."""

from collections.abc import Iterator

from solver.evaluation.ride_limits import far_stops
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.wording import counted, listed
from solver.travel import Travel


def scenario_warnings(district: District, rules: Rules, travel: Travel) -> tuple[str, ...]:
    """Every warning about the data, the travel times and the stops that the rules treat apart."""
    return (
        *_wheelchair_warnings(district),
        *district.warnings,
        *travel.warnings,
        *_stop_warnings(district, rules, travel),
    )


def _wheelchair_warnings(district: District) -> Iterator[str]:
    if stops := [f'"{stop.id}"' for stop in district.stops if stop.wheelchairs]:
        yield (
            f"{counted(district.wheelchairs, 'student rides', 'students ride')} in a wheelchair, "
            f"from {'stop' if len(stops) == 1 else 'stops'} {listed(stops, 20)}. The plan gives "
            "each a seat, but no wheelchair place and no time for the lift."
        )


def _stop_warnings(district: District, rules: Rules, travel: Travel) -> Iterator[str]:
    for place, direct in far_stops(district, rules, travel).items():
        school = district.school(district.stops[place - len(district.schools)].school)
        yield (
            f"{district.place_name(place)} is too far for the ride limit of "
            f"{rules.ride_limit_seconds(school) / 60:g} minutes even alone. Its direct ride is "
            f"{direct / 60:,.1f} minutes, so its own limit is "
            f"{rules.stop_ride_limit_seconds(school, direct) / 60:,.1f}."
        )
    periods = rules.periods(district)
    for place, stop in enumerate(district.stops, start=len(district.schools)):
        if (most := max(map(stop.riders, periods))) > rules.capacity:
            yield (
                f"{district.place_name(place)} has {most} students, more than a bus's "
                f"{rules.capacity} seats, so it is shared between trips."
            )
