"""Divide more stops between trips, so that idle small buses can replace extra buses needed."""

from solver.model.district import District, Period, School
from solver.model.fleet import BusType, is_extra
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.problem.busloads import (
    Cuts,
    Part,
    cuts_of,
    part_of,
    split_into_full_loads,
    without_smallest,
)


def finer_cuts(district: District, rules: Rules, plan: Plan) -> Cuts | None:
    """Return a way to split stops' students so that unused buses can replace ones the fleet lacks.

    For each bus that the plan needs and the district lacks, the stops of the emptiest bus of that
    type are split to fit the types left unused. The result gives the sizes of the parts by stop,
    including the splits that the plan already has. It is None if no stop would be split any
    further.
    """
    idle_types = _idle_types(rules.fleet(district), plan)
    buses_to_replace = _buses_to_replace(plan)
    parts_by_stop: dict[tuple[tuple[str, str], Period], list[Part]] = {}
    divided_in: dict[tuple[str, str], Period] = {}
    for bus, trip in plan.trips():
        may_divide = bus.id in buses_to_replace and not trip.locked
        for visit in trip.visits:
            stop = trip.stop_of(visit)
            parts = [part_of(visit)]
            if may_divide:
                school_id, _ = stop
                parts = _divide_to_fit(idle_types, district.school(school_id), part_of(visit))
            parts_by_stop.setdefault((stop, bus.period), []).extend(parts)
            if len(parts) > 1:
                divided_in[stop] = bus.period
    if not divided_in:
        return None
    new_cuts = {
        stop: without_smallest(parts_by_stop[stop, period]) for stop, period in divided_in.items()
    }
    return {**cuts_of(district, plan), **new_cuts}


def _idle_types(fleet: tuple[BusType, ...], plan: Plan) -> tuple[BusType, ...]:
    """Return the types of bus of which the district has more than the plan uses."""
    used_counts = Plan(tuple(bus for bus in plan.buses if not is_extra(bus.id))).type_counts
    owned_counts: dict[str, int] = {}
    for bus_type in fleet:
        owned_counts[bus_type.name] = owned_counts.get(bus_type.name, 0) + (bus_type.count or 0)
    return tuple(
        bus_type
        for bus_type in fleet
        if bus_type.count is None or owned_counts[bus_type.name] > used_counts.get(bus_type.name, 0)
    )


def _buses_to_replace(plan: Plan) -> set[str]:
    """Return the ids of the buses whose students should move to types of bus that are left unused.

    For each bus that the plan needs and the district lacks, it picks the emptiest of that type.
    """
    days = plan.vehicles()

    def students_carried(bus_id: str) -> int:
        """Count the students on all of a bus's trips through the day."""
        return sum(trip.students for bus in days[bus_id] for trip in bus.trips)

    types = {bus_id: day[0].type for bus_id, day in days.items()}
    emptiest_first = sorted(days, key=students_carried)
    chosen: set[str] = set()
    for extra_id in filter(is_extra, days):
        same_type = (bus_id for bus_id in emptiest_first if types[bus_id] == types[extra_id])
        chosen.add(next(bus_id for bus_id in same_type if bus_id not in chosen))
    return chosen


def _divide_to_fit(bus_types: tuple[BusType, ...], school: School, part: Part) -> list[Part]:
    """Divide some students of one stop into parts that these types of bus can carry.

    `part` and the results count students as (seated, wheelchairs). They stay together if no such
    bus has a seat. If none takes wheelchairs, the students in wheelchairs form one part of their
    own.
    """
    if not any(bus_type.carries(school.load(1, 0)) for bus_type in bus_types):
        return [part]
    seated, wheelchairs = part
    if any(bus_type.wheelchairs for bus_type in bus_types):
        return list(split_into_full_loads(bus_types, school, seated, wheelchairs))
    wheelchair_parts = [(0, wheelchairs)] if wheelchairs > 0 else []
    return [*wheelchair_parts, *split_into_full_loads(bus_types, school, seated, 0)]
