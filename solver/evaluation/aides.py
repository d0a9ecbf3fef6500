"""Decide which of a plan's buses have an aide. An aide stays with one vehicle all day."""

from collections import defaultdict
from dataclasses import replace

from solver.model.aides import aide_riders, needs_aides, visits_needing_aide
from solver.model.district import District
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario


def with_needed_aides(district: District, plan: Plan) -> Plan:
    """Return the plan with an aide on each vehicle whose students need one, and on no other."""
    needs = _needs_by_vehicle(district, plan)
    return replace(plan, buses=tuple(_with_aide(bus, aide=bus.id in needs) for bus in plan.buses))


def with_aides_following(before: Scenario, district: District, plan: Plan) -> Plan:
    """Return `plan`, an edit of the plan of `before`, with aides that follow their students.

    A vehicle gains an aide when a student who needs one joins it, and loses its aide when the last
    such student leaves. Any other vehicle stays as it was, even if an imported plan had it wrong.
    """
    old_needs = _needs_by_vehicle(before.district, before.plan)
    needs = _needs_by_vehicle(district, plan)
    had_aide = {(bus.period, bus.id): bus.aide for bus in before.plan.buses}
    vehicles_with_aide = {bus.id for bus in before.plan.buses if bus.aide}

    def has_aide(bus: Bus) -> bool:
        if needs.get(bus.id, set()) - old_needs.get(bus.id, set()):
            return True
        if bus.id in old_needs and bus.id not in needs:
            return False
        return had_aide.get((bus.period, bus.id), bus.id in vehicles_with_aide)

    return replace(plan, buses=tuple(_with_aide(bus, aide=has_aide(bus)) for bus in plan.buses))


def vehicles_needing_aide(district: District, plan: Plan) -> set[str]:
    """Return the numbers of the buses that carry a student who needs an aide."""
    return set(_needs_by_vehicle(district, plan))


def _needs_by_vehicle(district: District, plan: Plan) -> dict[str, set[tuple[str, ...]]]:
    """Find whom each vehicle needs an aide for, and when: students, or stops if none are named."""
    if not needs_aides(district):
        return {}
    needs = defaultdict[str, set[tuple[str, ...]]](set)
    for bus, trip in plan.trips():
        for visit in visits_needing_aide(district, trip):
            riders = {(bus.period, student.key) for student in aide_riders(district, visit)}
            needs[bus.id] |= riders or {(bus.period, *trip.stop_of(visit))}
    return dict(needs)


def _with_aide(bus: Bus, *, aide: bool) -> Bus:
    """Set whether a bus has an aide. An unchanged bus is the same object, which spares a check."""
    return bus if bus.aide == aide else replace(bus, aide=aide)
