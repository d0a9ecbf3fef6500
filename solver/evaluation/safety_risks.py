"""Find the risks of a plan that break no rule, and so belong on the safety review."""

from collections.abc import Iterator
from itertools import starmap

from solver.evaluation.families import parted_families
from solver.evaluation.safety_check import (
    could_be_renamed,
    could_ride_together,
    needlessly_divided_stops,
)
from solver.evaluation.trip_risks import (
    namesake_risks,
    namesakes_of,
    parting_risk,
    turnaround_risk,
    turnarounds_of,
)
from solver.model.district import District
from solver.model.groups import groups_by_school
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.safety import Risk
from solver.travel import Travel


def find_risks(district: District, rules: Rules, travel: Travel, plan: Plan) -> list[Risk]:
    """List each risk of a plan's buses, and of the stops that they serve, once.

    It covers each of the plan's days. Every stop of the plan must be one of the district.
    """
    risks: list[Risk] = []
    for days_plan in plan.each_day():
        shown = district.on(days_plan.day) if plan.other_days else district
        risks += map(turnaround_risk, turnarounds_of(shown, rules, travel, days_plan))
        risks += risks_on_any_map(shown, rules, days_plan)
    if travel.source == "streets":
        # The libraries of these two are slow to import.
        from solver.evaluation.stop_risks import stop_risks
        from solver.evaluation.walks_to_bus import with_walks_judged

        trips = (trip for days_plan in plan.each_day() for _, trip in days_plan.trips())
        served = {trip.stop_of(visit) for trip in trips for visit in trip.visits}
        at_stops = stop_risks(district, rules, travel, served)
        risks += with_walks_judged(
            district, [each.risk for each in at_stops if not each.is_avoidable]
        )
    return list(dict.fromkeys(risks))


def risks_on_any_map(district: District, rules: Rules, plan: Plan) -> Iterator[Risk]:
    """Yield the risks that have nothing to do with streets: stops' names, and parted families."""
    for found in namesakes_of(district, plan):
        if not could_be_renamed(district, found):
            yield from namesake_risks(found)
    if not (district.roster and _has_shared_place(district, rules, plan)):
        return
    divided = needlessly_divided_stops(district, plan)
    served = {trip.stop_of(visit) for _, trip in plan.trips() for visit in trip.visits}
    for siblings in parted_families(district, rules, plan, served):
        places = {(stop.x, stop.y) for stop in starmap(district.stop, siblings.stops)}
        if len(places) == 1 and not could_ride_together(siblings, divided):
            yield parting_risk(district, siblings)


def _has_shared_place(district: District, rules: Rules, plan: Plan) -> bool:
    """Tell whether two trips of one school or group stop at one place, and so could part a family.

    This is much quicker than going through a large roster.
    """
    groups = groups_by_school(district, rules)
    trip_ids: dict[tuple[object, ...], str] = {}
    for bus, trip in plan.trips():
        for stop in starmap(district.stop, map(trip.stop_of, trip.visits)):
            place = bus.period, stop.x, stop.y, groups[stop.school]
            if trip_ids.setdefault(place, trip.id) != trip.id:
                return True
    return False
