"""The part of the check that finds unsafe stops and trips, where the plan had a choice.

What the streets leave no choice about, and a district's own stops, are left to the safety review.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from solver.evaluation.families import Siblings, parted_families
from solver.evaluation.fleet_check import trip_fault
from solver.evaluation.roster_check import UNSAFE_WALK, walk_faults
from solver.evaluation.session_check import SHUTTLE_KINDS, shuttle_faults
from solver.evaluation.trip_risks import Namesakes, namesakes_of, turnarounds_of
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.findings import Finding, Subject, about_students
from solver.model.fleet import is_extra
from solver.model.home_stops import needs_door_on_their_side, street_of
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.safety import RiskKind
from solver.travel import Travel
from solver.travel.flat import LocalProjection

DOOR_SIDE, CLOSED_OFF, RAILROAD, WRONG_STREET = STOP_KINDS = (
    "door side",
    "closed off",
    "railroad",
    "wrong street",
)
"""The kinds of fault in where a stop is. An amount is in feet if it is a distance, or students."""
CROSSES_TO_BUS, FORBIDDEN_TURNAROUND, SAME_NAME, PARTED_FAMILY = TRIP_KINDS = (
    "crosses to the bus",
    "forbidden turnaround",
    "same name",
    "parted family",
)
"""The kinds of fault in how a trip serves its stops. Each amount counts students or stops."""
FAULT_KINDS: dict[RiskKind, str] = {
    "crosses main road": DOOR_SIDE,
    "crosses collector": DOOR_SIDE,
    "crosses street": DOOR_SIDE,
    "no safe walk": CLOSED_OFF,
    "unreachable stop": CLOSED_OFF,
    "stop on another street": CLOSED_OFF,
    "near railroad": RAILROAD,
}
"""The kind of fault that each risk at a stop is, if it could be avoided."""
SAFETY_KINDS = "walk", UNSAFE_WALK, *STOP_KINDS, *TRIP_KINDS, *SHUTTLE_KINDS
"""The kinds of fault that `safety_faults` finds, which no solver stage can cause or cure alone."""
SAME_TURNAROUND_METERS = 5


def safety_faults(district: District, rules: Rules, travel: Travel, plan: Plan) -> list[Finding]:
    """Find only the faults of the `SAFETY_KINDS`, in the order that the whole check gives them."""
    walks = (fault for fault in walk_faults(district, rules) if fault.kind in SAFETY_KINDS)
    stops = stop_faults(district, rules, travel)
    return [*walks, *stops, *trip_safety_faults(district, rules, travel, plan)]


def stop_faults(
    district: District,
    rules: Rules,
    travel: Travel,
    only: Collection[tuple[str, str]] | None = None,
) -> Iterator[Finding]:
    """Yield a fault for each stop of a roster that is unsafe where it is, and could be moved.

    `only` limits the stops, by school id and stop id.
    """
    if travel.source != "streets" or not (district.roster and district.roster.placement):
        return
    from solver.evaluation.stop_risks import stop_risks  # its libraries are slow to import

    for risk, stop, is_avoidable, feet in stop_risks(district, rules, travel, only):
        if is_avoidable:
            kind = FAULT_KINDS[risk.kind]
            text = f"{district.stop_title(stop)}: {risk.text[0].lower()}{risk.text[1:]}"
            amount = stop.students if kind == DOOR_SIDE else feet
            yield Finding(
                kind, text, "unsafe", Subject(school=stop.school, stop=stop.id), amount=amount
            )
    yield from _wrong_street_faults(district, travel, only)


def _wrong_street_faults(
    district: District, travel: Travel, only: Collection[tuple[str, str]] | None
) -> Iterator[Finding]:
    """Yield a fault for each home stop that is not tied to its address's street, and is off it."""
    from solver.evaluation.map_lookup import map_lookup
    from solver.evaluation.stop_risks import riders_at

    for ids, place in district.stop_places.items():
        if only is not None and ids not in only:
            continue
        stop = district.stop(*ids)
        point = stop.x, stop.y
        at_home = (rider.place for rider in riders_at(district, ids) if rider.place.point == point)
        streets = list(
            filter(None, (street_of(home.address) for home in at_home if not home.school))
        )
        pull_up = travel.pull_up(place) if streets and stop.street not in streets else None
        if pull_up and map_lookup(district).is_off_named_street(streets[0], point, pull_up.point):
            text = (
                f"{district.stop_title(stop)} is a home stop, but the bus does not stop on the "
                "street of its address."
            )
            subject = Subject(school=stop.school, stop=stop.id)
            yield Finding(WRONG_STREET, text, "unsafe", subject, amount=stop.students)


def trip_safety_faults(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[Finding]:
    """Yield the faults of the `TRIP_KINDS` and the `SHUTTLE_KINDS`.

    Every stop of the plan must be one of the district.
    """
    yield from _forbidden_turnaround_faults(district, rules, travel, plan)
    if not district.roster:
        return
    yield from shuttle_faults(district, rules, travel, plan)
    yield from _crossing_faults(district, travel, plan)
    for found in namesakes_of(district, plan):
        if could_be_renamed(district, found):
            ids = " and ".join(f'"{stop.id}"' for stop in found.stops)
            text = f"stops {ids} have the same name. Rename one, so that nobody mixes them up."
            first, count = found.stops[0], len(found.stops)
            yield trip_fault(
                found.bus,
                found.trip,
                SAME_NAME,
                text,
                "unsafe",
                amount=count,
                school=first.school,
                stop=first.id,
            )
    if divided := needlessly_divided_stops(district, plan):
        for siblings in parted_families(district, rules, plan, {stop[1:] for stop in divided}):
            if could_ride_together(siblings, divided):
                yield _parting_fault(siblings)


def could_be_renamed(district: District, found: Namesakes) -> bool:
    """Tell whether any of these stops was named by Bellroute or the planner, not by a file."""
    if not district.roster:
        return False
    given_names = {entry.point: entry.name for entry in district.roster.approved}
    return any(
        stop.is_set_by_hand or not (stop.is_home or (stop.x, stop.y) in given_names)
        for stop in found.stops
    )


def needlessly_divided_stops(district: District, plan: Plan) -> set[tuple[Period, str, str]]:
    """Find the stops that several buses share, though any of them could take all the students.

    Each is given as a period, a school id and a stop id. An extra bus, which the district lacks, is
    no proof that the students could ride together. Nor is a day on which some of them are away.
    """
    seats_by_stop = defaultdict[tuple[Period, str, str], list[int]](list)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            seats = 0 if is_extra(bus.id) else bus.seats
            seats_by_stop[bus.period, *trip.stop_of(visit)].append(seats)
    divided = set()
    for (period, school_id, stop_id), bus_seats in seats_by_stop.items():
        if len(bus_seats) > 1:
            stop = district.whole_week.stop(school_id, stop_id)
            load = district.school(school_id).load(stop.students, stop.wheelchairs)
            if not load.wheelchairs and load.seats <= min(bus_seats):
                divided.add((period, school_id, stop_id))
    return divided


def could_ride_together(siblings: Siblings, divided: set[tuple[Period, str, str]]) -> bool:
    """Tell whether parted brothers and sisters all use one of the needlessly `divided` stops."""
    first, *others = set(siblings.stops)
    return not others and (siblings.period, *first) in divided


def _parting_fault(siblings: Siblings) -> Finding:
    """Make the fault for brothers and sisters who share a stop, but not a bus."""
    period = PERIOD_NAMES[siblings.period]
    template = (
        f"{{who}} are of one family and share a stop, but ride different buses in the {period}."
    )
    fault = about_students(PARTED_FAMILY, template, siblings.students, "unsafe")
    school_id, stop_id = siblings.stops[0]
    subject = Subject(siblings.period, school=school_id, stop=stop_id)
    return replace(fault, subject=subject, amount=len(siblings.students))


def _crossing_faults(district: District, travel: Travel, plan: Plan) -> Iterator[Finding]:
    """Yield a fault for each visit at which a child who may not cross even a quiet street does.

    Where the stop itself requires the door on its side, the heading is checked instead.
    """
    if travel.source != "streets" or not district.roster:
        return
    protected = Counter[tuple[Period, str, str]]()
    for rider, assignment in district.roster.assigned():
        if needs_door_on_their_side(rider):
            for period in filter(rider.rides_in, PERIOD_NAMES):
                protected[period, rider.school, assignment.stop] += 1
    for bus, trip in plan.trips():
        for position, visit in enumerate(trip.visits):
            count = protected[bus.period, *trip.stop_of(visit)]
            if not count or (stop := district.stop(*trip.stop_of(visit))).curb_side:
                continue
            approach = travel.stop_approaches(district, trip)[position]
            pull_up = travel.pull_up(approach)
            if pull_up and travel.must_cross(approach) and not pull_up.needs_door_on_side:
                text = (
                    f"the bus's door is across the street at stop {stop.id_and_public_name}, where "
                    "a child needs it on their own side."
                )
                yield trip_fault(
                    bus,
                    trip,
                    CROSSES_TO_BUS,
                    text,
                    "unsafe",
                    amount=count,
                    school=stop.school,
                    stop=stop.id,
                )


def _forbidden_turnaround_faults(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[Finding]:
    """Yield a fault for each time that a bus turns around where the planner has forbidden it."""
    forbidden = [
        note.points[0]
        for note in district.road_notes
        if (note.kind, note.shape) == ("no turnaround", "point")
    ]
    if not forbidden:
        return
    for turnaround, bus, trip, stop in turnarounds_of(district, rules, travel, plan):
        offsets = LocalProjection(turnaround.point).meters(forbidden)
        if (offsets**2).sum(axis=1).min() <= SAME_TURNAROUND_METERS**2:
            text = f"the bus turns around on {turnaround.street}, where that is forbidden."
            school_id, stop_id = (stop.school, stop.id) if stop else ("", "")
            yield trip_fault(
                bus,
                trip,
                FORBIDDEN_TURNAROUND,
                text,
                "unsafe",
                amount=1,
                school=school_id,
                stop=stop_id,
            )
