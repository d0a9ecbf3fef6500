"""Find what an edit adds to the safety review, by looking only at the buses that it changes."""

from solver.commands.command import FindTravel
from solver.commands.compared_days import ComparedDay
from solver.evaluation.safety_review import review_items
from solver.evaluation.safety_risks import find_risks
from solver.model.district import District
from solver.model.plan import Bus, Plan
from solver.model.safety import Risk, SafetyItem
from solver.model.scenario import Scenario


def new_safety_items(
    district: District, days: list[ComparedDay], find_travel: FindTravel
) -> list[SafetyItem]:
    """List the open items for the risks that the edited `district` gains on any day."""
    risks = (risk for day in days for risk in _new_risks(day.before, day.after, find_travel))
    added = list(dict.fromkeys(risks))
    return [item for item in review_items(district, added) if item.is_open] if added else []


def _new_risks(before: Scenario, after: Scenario, find_travel: FindTravel) -> list[Risk]:
    """List the risks that one day's changed buses have now, and did not have before.

    There are none for a first plan or a first street map, whose whole review is new.
    """
    if not (before.has_plan and after.has_plan) or before.travel_source != after.travel_source:
        return []
    changed_stops = set()
    if before.district.stops is not after.district.stops:
        differing = set(before.district.stops) ^ set(after.district.stops)
        changed_stops = {(stop.school, stop.id) for stop in differing}
    has_new_map = _map_facts(before) != _map_facts(after)

    def risks_of(scenario: Scenario, other: Scenario) -> list[Risk]:
        """Find the risks of those buses of one version that differ from the other version's."""
        others = {(bus.period, bus.id): bus for bus in other.plan.buses}
        buses = tuple(
            bus
            for bus in scenario.plan.buses
            if has_new_map or _differs(bus, others.get((bus.period, bus.id)), changed_stops)
        )
        if not buses:
            return []
        district, rules = scenario.district, scenario.rules
        plan = Plan(buses, scenario.plan.day)
        return find_risks(district, rules, find_travel(district, rules), plan)

    if not (risks := risks_of(after, before)):
        return []
    known = {(risk.kind, risk.point) for risk in risks_of(before, after)}
    return [risk for risk in risks if (risk.kind, risk.point) not in known]


def _map_facts(scenario: Scenario) -> tuple[object, ...]:
    """Return what can change the risks of a bus whose trips and stops stay the same."""
    district = scenario.district
    return district.streets, district.road_notes, district.roster and district.roster.hazards


def _differs(bus: Bus, other: Bus | None, changed_stops: set[tuple[str, str]]) -> bool:
    """Tell whether a bus differs from its other version, or serves a stop that does."""
    if bus is not other and bus != other:
        return True
    stops = (trip.stop_of(visit) for trip in bus.trips for visit in trip.visits)
    return bool(changed_stops) and not changed_stops.isdisjoint(stops)
