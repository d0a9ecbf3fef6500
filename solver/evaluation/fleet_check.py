"""The part of the check that concerns vehicles: their types, their numbers and their loads."""

from collections import Counter
from collections.abc import Iterator

from solver.evaluation.same_bus import switches_by_count
from solver.model.district import PERIOD_NAMES, District
from solver.model.findings import Finding, Severity, Subject
from solver.model.fleet import SEAT_ROUNDING, BusType, is_extra
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.wording import counted, listed


def trip_label(bus: Bus, trip: Trip) -> str:
    return f"{PERIOD_NAMES[bus.period].capitalize()} bus {bus.id}, trip {trip.id}"


def trip_fault(
    bus: Bus, trip: Trip, kind: str, text: str, severity: Severity = "broken"
) -> Finding:
    subject = Subject(bus.period, bus.id, trip.id)
    return Finding(kind, f"{trip_label(bus, trip)}: {text}", severity, subject)


def fleet_faults(district: District, rules: Rules, plan: Plan) -> Iterator[Finding]:
    """A bus that the plan marks as lacking is no fault, and counts against no type's number."""
    fleet = rules.fleet(district)
    types = {own.name: own for own in fleet}
    for number, day in plan.days().items():
        for text in _vehicle_faults(district, rules, fleet, day):
            yield Finding("vehicle", text, "broken", Subject(bus=number))
    yield from (Finding("fleet size", text, "broken") for text in _count_faults(fleet, plan))
    for bus, trip in plan.trips():
        if bus.type in types and district.school_places.keys() >= {*trip.schools}:
            yield from load_faults(district, types[bus.type], bus, trip)
    for own in switches_by_count(plan) if rules.same_bus else ():
        text = (
            f'Stop "{own.stop}" of school "{own.school}" has {counted(own.students, "student")} '
            f"on bus {listed(own.morning_buses)} in the morning, and on "
            f"{listed(own.afternoon_buses)} in the afternoon."
        )
        yield Finding("same bus", text, "broken", Subject(school=own.school, stop=own.stop))


def _vehicle_faults(
    district: District, rules: Rules, fleet: tuple[BusType, ...], day: list[Bus]
) -> Iterator[str]:
    number, names = day[0].id, sorted({bus.type for bus in day})
    if len(names) > 1:
        yield f"Bus {number} is of several types: {listed(names)}."
    elif len({bus.yard for bus in day}) > 1:
        yield f"Bus {number} has one yard in the morning and another in the afternoon."
    elif all(kind.name != names[0] for kind in fleet):
        yield f'Bus {number} is of type "{names[0]}", which the fleet does not have.'
    elif not is_extra(number):
        yield from _number_faults(district, rules, fleet, day[0])


def _number_faults(
    district: District, rules: Rules, fleet: tuple[BusType, ...], bus: Bus
) -> Iterator[str]:
    owner = next((own for own in fleet if bus.id in own.numbers), None)
    alike = [own for own in fleet if own.name == bus.type and not own.numbers]
    if owner and owner.name != bus.type:
        yield f'Bus {bus.id} is of type "{owner.name}" in the fleet, and not "{bus.type}".'
    elif not owner and not alike:
        yield f"Bus {bus.id} is not in the list of buses."
    elif not any(
        bus.yard in rules.yards_for(district, own) for own in ([owner] if owner else alike)
    ):
        yield f'Bus {bus.id} does not park at the yard "{bus.yard}".'


def _count_faults(fleet: tuple[BusType, ...], plan: Plan) -> Iterator[str]:
    owned = Plan(tuple(bus for bus in plan.buses if not is_extra(bus.id)))
    for name, used in owned.type_counts.items():
        rows = [own for own in fleet if own.name == name]
        if rows and all(own.count is not None for own in rows):
            count = sum(own.count or 0 for own in rows)
            if used > count:
                buses = counted(used, "bus", "buses")
                yield f'The plan uses {buses} of type "{name}", and the fleet has {count:,}.'
                continue
        parked = Counter(day[0].yard for day in owned.days().values() if day[0].type == name)
        for yard, buses_there in parked.items() if len(rows) > 1 else ():
            counts = [own.count for own in rows if own.yard in (yard, "")]
            if counts and None not in counts and buses_there > sum(filter(None, counts)):
                yield f'The plan uses more buses of type "{name}" than the yard "{yard}" has.'


def load_faults(district: District, kind: BusType, bus: Bus, trip: Trip) -> Iterator[Finding]:
    load, seats = trip.load(district), min(bus.seats, kind.seats)
    if load.seats > seats + SEAT_ROUNDING:
        seated = trip.students - trip.wheelchairs
        benches = sorted({district.school(own).riders_per_seat for own in trip.schools})
        most = int(seats * seated / load.seats + SEAT_ROUNDING)
        holds = f", which take {most} at {listed([f'{own:g}' for own in benches])} to a bench"
        text = f"{seated} students ride in {seats} seats{holds * (load.seats != seated)}."
        yield trip_fault(bus, trip, "seats", text, "unsafe")
    if load.wheelchairs > kind.wheelchairs:
        riders = counted(load.wheelchairs, "student rides", "students ride")
        text = f"{riders} in a wheelchair, and the bus has {counted(kind.wheelchairs, 'place')}."
        yield trip_fault(bus, trip, "wheelchairs", text, "unsafe")
