"""The part of the check that concerns vehicles: their types, numbers, yards and loads."""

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
    """Name a trip for a message, as in "Morning bus 4, trip 7"."""
    return f"{PERIOD_NAMES[bus.period].capitalize()} bus {bus.id}, trip {trip.id}"


def trip_fault(
    bus: Bus,
    trip: Trip,
    kind: str,
    text: str,
    severity: Severity = "broken",
    *,
    amount: float = 0.0,
    school: str = "",
    stop: str = "",
) -> Finding:
    """Make the finding for a rule that one trip breaks. `text` is put after the trip's name.

    `school` and `stop` say where, for a rule that a trip can break at several places.
    """
    subject = Subject(bus.period, bus.id, trip.id, school, stop)
    return Finding(kind, f"{trip_label(bus, trip)}: {text}", severity, subject, amount=amount)


def fleet_faults(district: District, rules: Rules, plan: Plan) -> Iterator[Finding]:
    """Yield each rule that the plan breaks on bus types, bus numbers, yards and capacity.

    If the rules require it, this also checks that students go home on their morning bus. A bus
    marked as extra (one that the district lacks) is allowed, and does not count toward the number
    available of its type.
    """
    fleet = rules.fleet(district)
    bus_types = {bus_type.name: bus_type for bus_type in fleet}
    for number, day in plan.vehicles().items():
        for text in _vehicle_problems(district, rules, fleet, day):
            yield Finding("vehicle", text, "broken", Subject(bus=number))
    yield from _fleet_size_faults(fleet, plan)
    for bus, trip in plan.trips():
        if bus.type in bus_types and district.school_places.keys() >= set(trip.schools):
            yield from load_faults(district, bus_types[bus.type], bus, trip)
    if rules.same_bus:
        yield from same_bus_faults(district, plan)


def load_faults(district: District, bus_type: BusType, bus: Bus, trip: Trip) -> Iterator[Finding]:
    """Yield a fault if the trip needs more seats than its bus has, and one if more wheelchairs.

    The amount is the number of seats, or wheelchair positions, that the bus lacks.
    """
    load = trip.load(district)
    seats = min(bus.seats, bus_type.seats)
    if load.seats > seats + SEAT_ROUNDING:
        text = _too_few_seats_text(district, trip, seats)
        yield trip_fault(bus, trip, "seats", text, "unsafe", amount=load.seats - seats)
    if load.wheelchairs > bus_type.wheelchairs:
        riders = counted(load.wheelchairs, "student rides", "students ride")
        positions = counted(bus_type.wheelchairs, "wheelchair position")
        text = f"{riders} in a wheelchair, but the bus has {positions}."
        lacking = load.wheelchairs - bus_type.wheelchairs
        yield trip_fault(bus, trip, "wheelchairs", text, "unsafe", amount=lacking)


def _too_few_seats_text(district: District, trip: Trip, seats: int) -> str:
    """Say that the trip's students do not fit on a bus whose stated capacity is `seats`."""
    seated = trip.students - trip.wheelchairs
    seats_needed = trip.load(district).seats
    need = counted(seated, "student needs a seat", "students need seats")
    if seats_needed == seated:
        return f"{need}, but the bus has {counted(seats, 'seat')}."
    per_bench = sorted({district.school(school_id).riders_per_seat for school_id in trip.schools})
    per_bench_text = " or ".join(f"{riders:g}" for riders in per_bench)
    most_students = int(seats * seated / seats_needed + SEAT_ROUNDING)
    return (
        f"{need}, but a bus rated for {seats} holds only {most_students} when they sit "
        f"{per_bench_text} to a bench."
    )


def same_bus_faults(district: District, plan: Plan) -> Iterator[Finding]:
    """Yield a fault for each stop whose students cannot all go home on their morning bus."""
    for switch in switches_by_count(plan):
        if (switch.school, switch.stop) in district.stop_places:
            stop_title = district.stop_title(district.stop(switch.school, switch.stop))
        else:
            stop_title = f'Stop "{switch.stop}" of school "{switch.school}"'
        students = counted(switch.students, "student who goes", "students who go")
        text = (
            f"{stop_title} has {students} home on a different bus, but the rules require the same "
            f"bus both ways. It is served by {_buses_text(switch.morning_buses)} in the morning "
            f"and {_buses_text(switch.afternoon_buses)} in the afternoon."
        )
        subject = Subject(school=switch.school, stop=switch.stop)
        yield Finding("same bus", text, "broken", subject, amount=switch.students)


def _buses_text(numbers: tuple[str, ...]) -> str:
    """Write bus numbers as "bus 4" or "buses 4 and 7"."""
    return f"{'bus' if len(numbers) == 1 else 'buses'} {listed(numbers)}"


def _vehicle_problems(
    district: District, rules: Rules, fleet: tuple[BusType, ...], day: list[Bus]
) -> Iterator[str]:
    """Yield a message if a vehicle's type, yard or number is inconsistent or not in the fleet.

    `day` holds the vehicle's `Bus` in each period in which it works.
    """
    number = day[0].id
    type_names = sorted({bus.type for bus in day})
    if len(type_names) > 1:
        yield f"Bus {number} has more than one type in the plan: {listed(type_names)}."
    elif len({bus.yard for bus in day}) > 1:
        yield f"Bus {number} has one yard in the morning and another in the afternoon."
    elif all(bus_type.name != type_names[0] for bus_type in fleet):
        yield f'Bus {number} is of type "{type_names[0]}", but the fleet has no such type.'
    elif not is_extra(number):
        yield from _bus_list_problems(district, rules, fleet, day[0])


def _bus_list_problems(
    district: District, rules: Rules, fleet: tuple[BusType, ...], bus: Bus
) -> Iterator[str]:
    """Yield a message if the fleet has no bus with this one's number, type and yard."""
    listed_type = next((bus_type for bus_type in fleet if bus.id in bus_type.numbers), None)
    if listed_type:
        candidates = [listed_type]
    else:
        candidates = [
            bus_type for bus_type in fleet if bus_type.name == bus.type and not bus_type.numbers
        ]
    if listed_type and listed_type.name != bus.type:
        yield (
            f'Bus {bus.id} is of type "{bus.type}" in the plan, but "{listed_type.name}" in the '
            "fleet."
        )
    elif not candidates:
        yield f"Bus {bus.id} is in the plan, but not in the district's list of buses."
    elif not any(bus.yard in rules.yards_for(district, bus_type) for bus_type in candidates):
        yield f'The plan parks bus {bus.id} at the yard "{bus.yard}", but that is not its yard.'


def _fleet_size_faults(fleet: tuple[BusType, ...], plan: Plan) -> Iterator[Finding]:
    """Yield a fault for each type of which the plan uses more than the fleet, or a yard, has."""
    owned = Plan(tuple(bus for bus in plan.buses if not is_extra(bus.id)))
    for name, used in owned.type_counts.items():
        entries = [bus_type for bus_type in fleet if bus_type.name == name]
        available = _total_count(entries)
        if available is not None and used > available:
            buses = counted(used, "bus", "buses")
            text = f'The plan uses {buses} of type "{name}", but the fleet has {available:,}.'
            subject = Subject(bus_type=name)
            yield Finding("fleet size", text, "broken", subject, amount=used - available)
        elif len(entries) > 1:
            parked = Counter(
                day[0].yard for day in owned.vehicles().values() if day[0].type == name
            )
            for yard, used_there in parked.items():
                at_yard = [bus_type for bus_type in entries if bus_type.yard in (yard, "")]
                available_there = _total_count(at_yard)
                if available_there is not None and used_there > available_there:
                    text = (
                        f'The plan uses more buses of type "{name}" from the yard "{yard}" than '
                        "that yard has."
                    )
                    subject, lacking = (
                        Subject(bus_type=name, yard=yard),
                        used_there - available_there,
                    )
                    yield Finding("fleet size", text, "broken", subject, amount=lacking)


def _total_count(bus_types: list[BusType]) -> int | None:
    """Add up the buses of these types. Return None if one is unlimited, or the list is empty."""
    if not bus_types or any(bus_type.count is None for bus_type in bus_types):
        return None
    return sum(bus_type.count or 0 for bus_type in bus_types)
