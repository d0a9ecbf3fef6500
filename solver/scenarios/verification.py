"""Check a plan from anywhere: this solver, another one or a planner's table."""

from os import PathLike
from pathlib import Path

from solver.evaluation.check import find_faults
from solver.evaluation.roster_check import STORED_RIDES
from solver.io.read_visits import read_visits
from solver.io.route_tables import route_tables
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.scenarios.imports import import_plan
from solver.scenarios.today.loading import is_own_form
from solver.students.seating import with_rides
from solver.students.stage import with_stops
from solver.travel import travel_for


def check(
    district: District, plan: Plan | str | PathLike[str], rules: Rules | None = None
) -> list[str]:
    """Return a sentence for each rule that a plan breaks, or an empty list if it is valid.

    `plan` is a `Plan`, or the path of a table in any form that `import_plan` takes. What the
    streets leave no choice about breaks no rule, and is listed by `safety_review` instead.
    """
    rules = rules or Rules()
    district = with_stops(district, rules)
    if not isinstance(plan, Plan):
        routes = route_tables(Path(plan))
        if not is_own_form(routes, district):
            return list(import_plan(routes, district, rules).faults)
        plan = read_visits(routes, district, rules)
    if not any(visit.riders for _, trip in plan.trips() for visit in trip.visits):
        plan = with_rides(district.on(plan.day), plan)
    faults = find_faults(district, rules, travel_for(district, rules), plan)
    return [fault.text for fault in faults if fault.kind != STORED_RIDES]
