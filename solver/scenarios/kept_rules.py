"""Find the rules that imported routes follow, beyond those that they were imported under.

Routes that leave time between trips, or allow for traffic, need more buses. A plan that drops those
habits owes part of its saving to that, and not to better routes. But any routes have a longest ride
and a shortest layover, so a rule counts only if the table states it or many trips bear it out.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import pairwise

from solver.evaluation.fault_changes import compare_faults
from solver.evaluation.measures import measure
from solver.evaluation.trip_check import LATE
from solver.model.district import Period
from solver.model.plan import Plan
from solver.model.rule_settings import PLANE_MPH
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.scenarios.saving_basis import timed_under, with_values_of

NOTABLY_SLOWER = 1.03
"""A table's times count as slower if they are this many times Bellroute's, or more."""
MOST_SLOWER = 3
"""Times that are slower still are taken for a mistake in the table."""
PACE = (
    "am_traffic_factor",
    "pm_traffic_factor",
    "speed_mph",
    "detour_factor",
    "stop_seconds",
    "stop_seconds_per_student",
)
LAYOVER, RIDE_LIMIT, ON_TIME = "spare_minutes", "max_ride_minutes", "on_time_percent"
ROUND_VALUES: dict[str, Sequence[float]] = {
    LAYOVER: (20, 15, 10, 5),
    RIDE_LIMIT: range(10, 125, 5),
    ON_TIME: (99, 98, 95, 90, 80),
}
"""The values that a district might choose for each rule, from strict to loose."""
NEAR_MINUTES = {LAYOVER: 10, RIDE_LIMIT: -5}
"""How much stricter a limit must be made, to catch the trips that are close to it. A layover's
is wide, because the margin for delays comes on top of it."""
FEWEST_WITNESSES, LEAST_WITNESS_SHARE = 4, 0.1
"""How many trips must come close to a limit, to show that it is no accident."""
ROUNDING_SECONDS = 60


def kept_rules(imported: Scenario, table: Plan, stated: Mapping[str, float]) -> Rules | None:
    """Return the rules that imported routes follow, or None if those are their own.

    `table` has the same routes, with whatever times and headings their file gave. `stated` has the
    rules that it gave, by name.
    """
    kept = imported
    headings = sum(heading is not None for heading in _headings(table))
    if stated.get("curb_side", headings >= FEWEST_WITNESSES):
        kept = _with_curb_side(kept)
    kept = _with_stated_pace(kept, table)
    for rule in ROUND_VALUES:
        kept = _up_to(kept, rule, stated[rule]) if rule in stated else _shown(kept, rule, table)
    return None if kept.rules == imported.rules else kept.rules


def still_kept_rules(edited: Scenario) -> Rules | None:
    """Return `kept_rules` for routes that have been edited, each loosened until they keep it."""
    if (old := edited.kept_rules) is None:
        return None
    kept = edited
    if (paced := with_values_of(edited.rules, old, PACE)) != edited.rules:
        kept = timed_under(edited, edited.district, paced)
    if old.curb_side:
        kept = _with_curb_side(kept)
    for rule in ROUND_VALUES:
        kept = _up_to(kept, rule, getattr(old, rule))
    return None if kept.rules == edited.rules else kept.rules


def _up_to(scenario: Scenario, rule: str, value: float) -> Scenario:
    """Return the routes under a rule's value, or else the nearest looser one that they keep."""
    if not _is_stricter(rule, value, getattr(scenario.rules, rule)):
        return scenario
    stricter = _under(scenario, rule, value)
    if _breaks_no_more(stricter, scenario):
        return stricter
    looser = [other for other in ROUND_VALUES[rule] if _is_stricter(rule, value, other)]
    return _strictest(scenario, rule, looser)


def _shown(scenario: Scenario, rule: str, table: Plan) -> Scenario:
    """Return the routes under the value of a rule that they bear out, or else as they are."""
    values = ROUND_VALUES[rule]
    if rule == ON_TIME:
        # The check does not hold a trip to the target if it is late every day.
        is_late = any(fault.kind == LATE for fault in scenario.broken_rules)
        return scenario if is_late else _strictest(scenario, rule, values)
    trips = sum(len(bus.trips) for bus in table.buses)
    if rule == LAYOVER:
        trips -= len(table.buses)
        shortest = _shortest_layover(table, scenario.plan) + ROUNDING_SECONDS
        values = [minutes for minutes in values if 60 * minutes <= shortest]
    else:
        longest = measure(scenario.rules, scenario.plan).longest_ride_minutes
        values = [minutes for minutes in values if minutes >= longest][:1]
    if trips < FEWEST_WITNESSES or (kept := _strictest(scenario, rule, values)) is scenario:
        return scenario
    too_strict = _under(kept, rule, getattr(kept.rules, rule) + NEAR_MINUTES[rule])
    faults = compare_faults(kept.broken_rules, too_strict.broken_rules).broken
    witnesses = len({fault.subject.trip for fault in faults})
    return kept if witnesses >= max(FEWEST_WITNESSES, LEAST_WITNESS_SHARE * trips) else scenario


def _shortest_layover(table: Plan, timed: Plan) -> float:
    """Return the fewest idle seconds that the table's times leave between trips, if it has any."""
    layovers = (
        trip.start - previous.end - timed_trip.deadhead.seconds
        for bus, timed_bus in zip(table.buses, timed.buses, strict=True)
        for (previous, trip), timed_trip in zip(
            pairwise(bus.trips), timed_bus.trips[1:], strict=True
        )
    )
    return min((seconds for seconds in layovers if not math.isnan(seconds)), default=math.inf)


def _with_stated_pace(scenario: Scenario, table: Plan) -> Scenario:
    """Return the routes timed as slowly as their table has them, in driving and in boarding."""
    rules, periods = scenario.rules, scenario.plan.periods
    changes: dict[str, float] = {}
    if scenario.travel_source == "streets":
        for period in periods:
            if ratio := _slowness(_drives(table, [period]), _drives(scenario.plan, [period])):
                factor = ratio * rules.traffic_factor_for(period)
                changes[f"{period}_traffic_factor"] = min(5, round(factor, 2))
    elif ratio := _slowness(_drives(table, periods), _drives(scenario.plan, periods)):
        if scenario.travel_source == "plane":
            changes["speed_mph"] = max(
                1, math.ceil(10 * (rules.speed_mph or PLANE_MPH) / ratio) / 10
            )
        else:
            changes["detour_factor"] = min(5, ratio * rules.detour_factor)
    if ratio := _slowness(_stands(table), _stands(scenario.plan)):
        changes["stop_seconds"] = min(3600, ratio * rules.stop_seconds)
        changes["stop_seconds_per_student"] = min(600, ratio * rules.stop_seconds_per_student)
    if not changes:
        return scenario
    return timed_under(scenario, scenario.district, rules.replace(**changes))


def _drives(plan: Plan, periods: Sequence[Period]) -> list[float]:
    """List the seconds of each drive within a trip. One is NaN if its times are not stated."""
    return [
        seconds
        for bus, trip in plan.trips()
        if bus.period in periods
        for seconds in trip.drive_seconds(bus.period)[1:]
    ]


def _stands(plan: Plan) -> list[float]:
    """List the seconds that a bus stands at each stop."""
    return [visit.depart - visit.arrive for _, trip in plan.trips() for visit in trip.visits]


def _slowness(stated: list[float], timed: list[float]) -> float | None:
    """Return how many times longer the stated durations are, if that is notable and believable."""
    pairs = [pair for pair in zip(stated, timed, strict=True) if not math.isnan(pair[0])]
    timed_total = sum(seconds for _, seconds in pairs)
    if not timed_total:
        return None
    ratio = math.floor(100 * sum(seconds for seconds, _ in pairs) / timed_total + 0.2) / 100
    return ratio if NOTABLY_SLOWER <= ratio <= MOST_SLOWER else None


def _with_curb_side(scenario: Scenario) -> Scenario:
    """Return the routes under the curb-side rule, if their headings all keep it."""
    if scenario.travel_source != "streets" or scenario.rules.curb_side:
        return scenario
    stricter = _under(scenario, "curb_side", True)
    is_kept = _headings(stricter.plan) == _headings(scenario.plan)
    return stricter if is_kept and _breaks_no_more(stricter, scenario) else scenario


def _headings(plan: Plan) -> list[float | None]:
    return [visit.heading for _, trip in plan.trips() for visit in trip.visits]


def _strictest(scenario: Scenario, rule: str, values: Sequence[float]) -> Scenario:
    """Return the routes under the first of a rule's values that they keep, or else as they are.

    The values run from strict to loose. Only those stricter than the scenario's own count.
    """
    values = [value for value in values if _is_stricter(rule, value, getattr(scenario.rules, rule))]
    tried = {}

    def is_kept(value: float) -> bool:
        tried[value] = _under(scenario, rule, value)
        return _breaks_no_more(tried[value], scenario)

    first = bisect_left(values, True, key=is_kept)
    return tried[values[first]] if first < len(values) else scenario


def _is_stricter(rule: str, value: float, other: float) -> bool:
    return value < other if rule == RIDE_LIMIT else value > other


def _under(scenario: Scenario, rule: str, value: float) -> Scenario:
    return timed_under(scenario, scenario.district, scenario.rules.replace(**{rule: value}))


def _breaks_no_more(stricter: Scenario, scenario: Scenario) -> bool:
    return not compare_faults(scenario.broken_rules, stricter.broken_rules).broken
