"""Say which day sets the size of the fleet, where one needs more buses than another, and why."""

from itertools import combinations

from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.findings import Finding, Subject
from solver.model.plan import Plan
from solver.model.wording import counted

FLEET_DAY = "fleet day"


def fleet_day_finding(
    district: District,
    plan: Plan,
    hardest: Day | None = None,
    usual_day_alone: int | None = None,
) -> Finding | None:
    """Return the finding for a week whose days need different numbers of buses, or else None.

    `usual_day_alone` is how many buses a plan for only the usual day needs, if one was made. Of the
    days that use the most buses, the one named is the `hardest`, or else the first.
    """
    if not plan.other_days:
        return None
    used = {day: buses for day in district.days if (buses := plan.only(day).fleet)}
    if len(used) < 2:
        return None
    usual, needs = next(iter(used)), dict(used)
    needs[usual] = min(used[usual], usual_day_alone or used[usual])
    busiest = max(needs, key=lambda day: (needs[day], day == hardest))
    easier = [day for day in needs if needs[day] < needs[busiest]]
    if not easier:
        return None
    other = usual if usual in easier else max(easier, key=needs.__getitem__)
    reason = _reason(district.on(busiest), district.on(other), plan.only(busiest))
    text = (
        f"The fleet is set by {_name(busiest)}, with {counted(needs[busiest], 'bus', 'buses')}. "
        f"{reason} {counted(needs[other], 'bus is', 'buses are')} enough for {_name(other)}"
    )
    if needs[other] < used[other]:
        text += f", but the plan uses {used[other]:,} then too, so that students keep their buses"
    return Finding(
        FLEET_DAY, f"{text}.", subject=Subject(day=busiest), audience=("planner", "board")
    )


def _name(day: Day) -> str:
    return f'the special day "{day.title}"' if day.special else day.title


def _reason(busiest: District, other: District, plan: Plan) -> str:
    """Say what makes one day harder than another. `plan` is that of the harder day."""
    counts = plan.bus_counts
    if plan.fleet > max(counts.values()) and any(trip.midday for _, trip in plan.trips()):
        return "Trips to school and trips home then run at the same time."
    for period in sorted(plan.periods, key=lambda period: -counts[period]):
        if closer := _closer_bells(busiest, other, period):
            return closer
        if (more := busiest.riders(period) - other.riders(period)) > 0:
            students = counted(more, "more student rides", "more students ride")
            return f"{students} then in the {PERIOD_NAMES[period]}."
    if any(trip.midday for _, trip in plan.trips()):
        return "Trips to school and trips home then come closer together."
    return "Its trips then fit together less well."


def _closer_bells(busiest: District, other: District, period: Period) -> str:
    """Name the two schools whose bells are closer by the largest share, or return ""."""
    served = {school.id for school in other.served_in(period) if school.has_times(period)}
    schools = [
        school
        for school in busiest.served_in(period)
        if school.id in served and school.has_times(period)
    ]
    pairs = []
    for first, second in combinations(schools, 2):
        minutes = _minutes_apart(first, second, period)
        usual_minutes = _minutes_apart(other.school(first.id), other.school(second.id), period)
        if minutes < usual_minutes:
            pairs.append((minutes / usual_minutes, usual_minutes, minutes, first.name, second.name))
    if not pairs:
        return ""
    _, usual_minutes, minutes, first_name, second_name = min(pairs)
    apart = f"{counted(minutes, 'minute')} apart" if minutes else "at the same time"
    return (
        f"The {PERIOD_NAMES[period]} bells are closer together then: those of {first_name} and "
        f"{second_name} are {apart}, instead of {counted(usual_minutes, 'minute')} apart."
    )


def _minutes_apart(first: School, second: School, period: Period) -> int:
    return round(abs((first.shown_bell(period) or 0) - (second.shown_bell(period) or 0)) / 60)
