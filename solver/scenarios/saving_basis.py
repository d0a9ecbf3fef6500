"""Put two plans on one footing: the same students, periods, driving times and prices."""

from collections import Counter
from dataclasses import replace
from itertools import product

from solver.evaluation.check import find_faults
from solver.evaluation.timetable import Timetable
from solver.evaluation.weekdays import paired_days, school_weekdays, week_periods, with_each_day
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.plan import Bus, Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed
from solver.travel import travel_for

TRAFFIC = "traffic_factor", "am_traffic_factor", "pm_traffic_factor"
DRIVING = "road_delays", "drive_on", "speed_mph", "top_speed_mph", "detour_factor", "distance"
BOARDING = (
    "stop_seconds",
    "stop_seconds_per_student",
    "school_seconds",
    "school_seconds_per_student",
    "wheelchair_seconds",
    "ride_includes_boarding",
)
PRICES = "bus_cost", "aide_cost"
ASSUMPTIONS = *TRAFFIC, *DRIVING, *BOARDING, "plane_unit"
"""The settings that say how long things take, as opposed to what a plan is allowed to do."""


def why_not_comparable(scenario: Scenario, baseline: Scenario) -> str:
    """Explain why no saving can be stated against `baseline`, or return "" if one can.

    Both plans must cover the same weekdays and halves of the day, and get the same students to
    school on each. A student whom a walk zone takes off the bus still counts, since that is a
    rule's doing.
    """
    if week_periods(scenario.plan) != week_periods(baseline.plan):
        return (
            f"The baseline covers the {_periods_text(baseline)}, but this plan covers the "
            f"{_periods_text(scenario)}, so they cannot be compared."
        )
    old_days, new_days = (Day(school_weekdays(each.plan)) for each in (baseline, scenario))
    if old_days != new_days:
        return (
            f"The baseline covers {old_days.title}, but this plan covers {new_days.title}, so they "
            "cannot be compared."
        )
    if difference := _student_difference(scenario, baseline):
        return f"{difference}, so they cannot be compared."
    return ""


def _periods_text(scenario: Scenario) -> str:
    """Return what a plan covers: "morning", "afternoon" or "morning and afternoon"."""
    return listed([PERIOD_NAMES[period] for period in week_periods(scenario.plan)])


def _student_difference(scenario: Scenario, baseline: Scenario) -> str:
    """Say how two plans' students differ, with no final period, or return "" if they do not."""
    have_rosters = scenario.district.roster and baseline.district.roster
    days = paired_days(scenario, baseline)
    for (day, new_day, old_day), period in product(days, week_periods(scenario.plan)):
        old, new = _carried(old_day, period), _carried(new_day, period)
        old_served = old + _walkers(old_day.district, period)
        new_served = new + _walkers(new_day.district, period)
        # A list of stops may or may not count the students who could walk to school.
        if old_served == new_served or (old == new and not have_rosters):
            continue
        on_days = f" on {day.title}" if len(days) > 1 else ""
        if old.total() == new.total():
            return f"The baseline and this plan carry different students{on_days}"
        return (
            f"The baseline carries {counted(old.total(), 'student')} in the "
            f"{PERIOD_NAMES[period]}{on_days}, but this plan carries {new.total():,}"
        )
    is_same_map = scenario.district.geographic == baseline.district.geographic
    if not is_same_map or (have_rosters and _homes(scenario) != _homes(baseline)):
        return "The baseline and this plan were made for different lists of students"
    return ""


def _carried(scenario: Scenario, period: Period) -> Counter[str]:
    """Count the students whom a plan carries in one half of the day, by school id."""
    counts = Counter[str]()
    for _, trip in scenario.plan.during(period).trips():
        for visit in trip.visits:
            counts[scenario.district.school(trip.stop_of(visit)[0]).real_id] += visit.students
    return counts


def _walkers(district: District, period: Period) -> Counter[str]:
    """Count the students who live in a walk zone and so get no bus, by school id."""
    return Counter(
        district.school(rider.school).real_id
        for rider, assignment in (district.roster.assigned() if district.roster else ())
        if assignment.status == "walks" and rider.rides_in(period)
    )


def _homes(scenario: Scenario) -> Counter[object]:
    """Tally the rides that a roster asks of a plan, by school, weekday, place and need."""
    periods = week_periods(scenario.plan)
    return Counter(
        (
            student.school,
            need.period,
            weekday,
            need.place.point,
            student.needs_home_stop,
            student.aide,
        )
        for student in scenario.district.students_by_key.values()
        for need in student.needs
        if need.period in periods and need.place.point
        for weekday in need.days
    )


def like_for_like(baseline: Scenario, scenario: Scenario) -> Scenario:
    """Return the baseline's routes, timed and priced under the assumptions of `scenario`.

    The baseline keeps its own rules, bells and stops. It is returned as it is if nothing differs,
    or if the two are not on one kind of map.
    """
    if baseline.district.geographic != scenario.district.geographic:
        return baseline
    rules = with_values_of(baseline.rules, scenario.rules, (*ASSUMPTIONS, *PRICES))
    district = with_map_of(baseline.district, scenario.district)
    plan = _with_prices_of(baseline.plan, scenario.district)
    is_alike = is_timed_alike(baseline, scenario)
    if is_alike and rules == baseline.rules and plan == baseline.plan:
        return baseline
    priced = replace(baseline, rules=rules, stages=(replace(baseline.stages[-1], plan=plan),))
    return priced if is_alike else timed_under(priced, district, rules)


def is_timed_alike(baseline: Scenario, scenario: Scenario) -> bool:
    """Tell whether two plans assume the same driving and boarding times."""
    return (
        with_map_of(baseline.district, scenario.district) is baseline.district
        and baseline.travel_source == scenario.travel_source
        and with_values_of(baseline.rules, scenario.rules, ASSUMPTIONS) == baseline.rules
    )


def timed_under(scenario: Scenario, district: District, rules: Rules) -> Scenario:
    """Return the scenario's routes, timed and checked under other rules for the same stops."""
    travel = travel_for(district, rules)
    plan = Timetable(district, rules, travel).plan(scenario.plan)
    faults = tuple(find_faults(district, rules, travel, plan))
    stage = replace(scenario.stages[-1], plan=plan, broken_rules=faults, needs_check=False)
    return replace(
        scenario, district=district, rules=rules, stages=(stage,), travel_source=travel.source
    )


def with_values_of(rules: Rules, other: Rules, names: tuple[str, ...]) -> Rules:
    """Return the rules with the named settings as they are in `other`."""
    return rules.replace(**{name: getattr(other, name) for name in names})


def with_map_of(district: District, other: District) -> District:
    """Return the district on the street map of `other`, or itself if that is the same map."""
    if (district.streets, district.driving_notes) == (other.streets, other.driving_notes):
        return district
    return replace(district, streets=other.streets, road_notes=other.road_notes)


def _with_prices_of(plan: Plan, district: District) -> Plan:
    """Return the plan with each bus at the district's price for its type, if it lists that type."""
    prices = {bus_type.name: bus_type.yearly_cost for bus_type in district.fleet}

    def priced(bus: Bus) -> Bus:
        return replace(bus, yearly_cost=prices.get(bus.type, bus.yearly_cost))

    return with_each_day(plan, lambda day: map(priced, day.buses))
