"""Measure the ways to save, choose those worth showing, and tell whether they are up to date."""

import math

from solver.evaluation.costs import Costs
from solver.evaluation.on_time_cost import curve_fingerprint, on_time_point
from solver.evaluation.rider_effects import Effect, rider_effects
from solver.model.bound import digest_of
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.ways import Burden, Change, PlanFigures, Way, WaysToSave
from solver.travel import why_times_differ


def refuse_unfit_start(start: Scenario, goal_dollars: float | None) -> None:
    """Raise `InputError` unless savings can be measured against this plan, toward this goal."""
    if goal_dollars is not None and not 0 < goal_dollars < math.inf:
        raise InputError("The amount to save must be a number of dollars above 0.")
    if not start.has_plan:
        raise InputError("There is no plan to save on yet. Solve, or import today's routes, first.")
    if reason := why_times_differ(start):
        raise InputError(reason)


def plan_figures(scenario: Scenario) -> PlanFigures:
    point = on_time_point(scenario)
    return PlanFigures(
        point.buses,
        point.miles,
        point.fleet_cost,
        point.target_percent,
        point.late_trips_per_day,
        plan_fingerprint(scenario),
    )


def plan_fingerprint(scenario: Scenario) -> str:
    """Return a hash of a plan's data, rules and routes. It ignores names, keys and bus numbers."""
    roster = scenario.district.roster
    days = sorted(
        [
            (bus.period, bus.type, *trip.stop_of(visit), visit.students, round(visit.arrive))
            for bus in day
            for trip in bus.trips
            for visit in trip.visits
        ]
        for day in scenario.plan.vehicles().values()
    )
    problem = curve_fingerprint(scenario, scenario.rules)
    target = float(scenario.rules.on_time_percent)
    return digest_of([problem, target, roster.digest if roster else "", days])


def burden_of(scenario: Scenario, start: Scenario) -> Burden:
    """Work out whom it affects, and by how much, if the plan of `scenario` replaces `start`'s."""
    effects = rider_effects(scenario, start)
    schools = [
        (effects.school_names[school], at_school.affected)
        for school, at_school in effects.by_school.items()
        if at_school.affected
    ]
    total = effects.total
    return Burden(
        affected=total.affected,
        no_longer_riding=total.no_longer_riding,
        new_bell=_change(total.new_bell),
        longer_rides=_change(total.longer_rides),
        longer_walks=_change(total.longer_walks),
        earlier_pickups=_change(total.earlier_pickups),
        later_drop_offs=_change(total.later_drop_offs),
        by_school=tuple(sorted(schools, key=lambda school: -school[1])),
        better_off=total.better_off,
    )


def _change(effect: Effect) -> Change:
    return Change(effect.students, effect.average, effect.most)


def yearly_saving(result: WaysToSave, way: Way, costs: Costs) -> int:
    """Return the dollars that a way saves each year. It is negative if the way costs more."""
    return yearly_cost(result.start, costs) - yearly_cost(way.figures, costs)


def yearly_cost(figures: PlanFigures, costs: Costs) -> int:
    """Return a plan's yearly cost to the nearest $100, as the board's documents state it."""
    return int(round(costs.yearly(figures), -2))


def shown_ways(result: WaysToSave, costs: Costs) -> list[Way]:
    """List better routes alone, and then each way that no other beats, least saving first.

    One way beats another if it saves as much or more, and is no worse in any of its `_burdens`.
    """
    routes, *others = result.ways
    floor = max(0, yearly_saving(result, routes, costs))
    kept: list[Way] = []
    for way in sorted(others, key=lambda way: (-yearly_saving(result, way, costs), _burdens(way))):
        is_beaten = any(
            all(theirs <= ours for theirs, ours in zip(_burdens(rival), _burdens(way), strict=True))
            for rival in kept
        )
        if yearly_saving(result, way, costs) > floor and not is_beaten:
            kept.append(way)
    return [routes, *reversed(kept)]


def _burdens(way: Way) -> tuple[float, ...]:
    """Return the students affected, those who lose their bus, and how low the on-time target is.

    The last two are not traded against the first, since no count of rides can stand for them.
    """
    return way.burden.affected, way.burden.no_longer_riding, -way.figures.on_time_percent


def lightest_way_to_goal(result: WaysToSave, costs: Costs) -> Way | None:
    """Return the way that reaches the goal and affects the fewest students, if there is one."""
    enough = [way for way in shown_ways(result, costs) if meets_goal(result, way, costs)]
    return min(enough, key=_burdens, default=None)


def meets_goal(result: WaysToSave, way: Way, costs: Costs) -> bool:
    goal = result.goal_dollars
    return goal is not None and yearly_saving(result, way, costs) >= goal


def is_about(result: WaysToSave, scenario: Scenario) -> bool:
    """Tell whether a scenario is, unchanged, the plan that the search began with or one it made."""
    fingerprints = {result.start.fingerprint, *(way.figures.fingerprint for way in result.ways)}
    return scenario.has_plan and plan_fingerprint(scenario) in fingerprints
