"""The independent check. It works every time out afresh, and shares no timing with any stage."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from solver.evaluation.fleet_check import fleet_faults, load_faults, trip_fault, trip_label
from solver.evaluation.headings import with_headings
from solver.evaluation.roster_check import roster_faults
from solver.evaluation.trip_check import DrivenTrip
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.findings import Finding, Subject, sentences
from solver.model.groups import Group, groups_by_school
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.wording import counted
from solver.travel import Travel

UNTIMABLE = "untimable"
"""The kind of fault that keeps every bus of its period from being driven."""
DRIVING_KINDS = "heading", "parts", "counts", "ride limit", "times"
"""The kinds of fault that driving a bus finds."""
UNCARRIED = "no ride"
"""The kind of fault of a stop whose trips carry too few or too many students."""


@dataclass(frozen=True)
class KnownFaults:
    """What an earlier check found in the parts of a plan that an edit has left as they were."""

    driving: Mapping[tuple[Period, str], list[Finding]] = field(default_factory=dict)
    """The faults of time of each untouched bus, by its period and number."""
    uncarried: list[Finding] | None = None
    roster: list[Finding] | None = None
    """The faults of the stops' counts, and those against the roster. None means unknown."""


def find_faults(
    district: District, rules: Rules, travel: Travel, plan: Plan, known: KnownFaults | None = None
) -> list[Finding]:
    """Find each broken rule. A valid plan has none. What is `known` is not worked out again."""
    periods, known = rules.periods(district), known or KnownFaults()
    faults = [
        _period_fault(period, "has {} trips, but that period is not among those checked")
        for period in plan.periods
        if period not in periods
    ]
    for period in periods:
        buses = plan.during(period).buses
        if not buses:
            faults.append(_period_fault(period, "has no {} trips"))
            continue
        unknown = list(_unknown_names(district, rules, buses))
        faults += unknown
        if known.uncarried is None:
            faults += _uncarried(district, period, buses)
        else:
            faults += (fault for fault in known.uncarried if fault.subject.period == period)
        faults += _repeated_buses(buses)
        for bus in () if unknown else buses:
            faults += known.driving.get((period, bus.id), _bus_faults(district, rules, travel, bus))
    faults += fleet_faults(district, rules, plan)
    faults += roster_faults(district, rules, plan) if known.roster is None else known.roster
    return faults


def _period_fault(period: Period, text: str) -> Finding:
    sentence = f"The plan {text.format(PERIOD_NAMES[period])}."
    return Finding("period", sentence, "broken", Subject(period))


def faults_of_buses(
    district: District, rules: Rules, travel: Travel, buses: list[Bus]
) -> list[Finding]:
    """Find the faults of time and of room, which some of a plan's buses can have by themselves."""
    types = {kind.name: kind for kind in rules.fleet(district)}
    faults = [fault for bus in buses for fault in _bus_faults(district, rules, travel, bus)]
    for bus, trip in Plan(tuple(buses)).trips():
        if bus.type in types:
            faults += load_faults(district, types[bus.type], bus, trip)
    return faults


def refuse_broken_locks(district: District, rules: Rules, travel: Travel, locked: Plan) -> None:
    """Raise `InputError` if a locked trip is invalid alone, or carries too many students."""
    faults = sentences(_unknown_names(district, rules, locked.buses))
    carried, lifted = Counter[tuple[str, str, str]](), Counter[tuple[str, str, str]]()
    for bus, trip in () if faults else locked.trips():
        alone = with_headings(district, rules, travel, replace(bus, trips=(trip.untimed(),)))
        faults += sentences(_bus_faults(district, rules, travel, alone))
        label = trip_label(bus, trip)
        if not any(own.carries(trip.load(district)) for own in rules.fleet(district)):
            faults.append(f"{label}: no bus has room for its {counted(trip.students, 'student')}.")
        for visit in trip.visits:
            stop, key = district.stop(*trip.stop_of(visit)), (bus.period, *trip.stop_of(visit))
            carried[key] += visit.students
            lifted[key] += visit.wheelchairs
            left = stop.riders(bus.period) - carried[key]
            if left < 0:
                faults.append(f'{label}: stop "{visit.stop}" has fewer students now.')
            elif not 0 <= stop.wheelchairs_in(bus.period) - lifted[key] <= left:
                faults.append(f'{label}: the wheelchairs of stop "{visit.stop}" have changed.')
    if faults:
        raise InputError(*(f"{fault} That trip is locked, so unlock it first." for fault in faults))


def _unknown_names(district: District, rules: Rules, buses: tuple[Bus, ...]) -> Iterator[Finding]:
    """The faults for which a trip cannot even be timed."""
    groups = groups_by_school(district, rules)
    for bus in buses:
        served = defaultdict[str, set[Group]](set)
        for trip in bus.trips:
            served[trip.id] |= {groups[own] for own in trip.schools if own in groups}
        for trip in bus.trips:
            faults = _untimable(district, groups, bus.period, trip)
            if trip.id and not trip.shared_calls and len(served.pop(trip.id, ())) > 1:
                faults.insert(0, "it serves schools that are not of one group.")
            yield from (trip_fault(bus, trip, UNTIMABLE, fault) for fault in faults)


def _untimable(
    district: District, groups: dict[str, Group], period: Period, trip: Trip
) -> list[str]:
    if unknown := [own for own in trip.schools if own not in groups]:
        return [f'there is no school "{own}".' for own in unknown]
    if not trip.visits:
        return ["it has no stops."]
    if bare := [own for own in trip.schools if not district.school(own).has_times(period)]:
        return [f'school "{own}" has no bell in that period.' for own in bare]
    if len({groups[own] for own in trip.schools}) > 1:
        return [f"{trip.title(district)} are not of one group, so they may not share it."]
    keys = [trip.stop_of(visit) for visit in trip.visits]
    if sorted(trip.schools) != sorted({school for school, _ in keys}):
        return ["it must call once at each school whose students it carries, and at no other."]
    strays = (key for key in keys if key not in district.stop_places)
    return [f'"{stop}" is no stop of school "{school}".' for school, stop in strays]


def _uncarried(district: District, period: Period, buses: tuple[Bus, ...]) -> Iterator[Finding]:
    carried, lifted = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for _, trip in Plan(buses).trips():
        for visit in trip.visits:
            carried[trip.stop_of(visit)] += visit.students
            lifted[trip.stop_of(visit)] += visit.wheelchairs
    for stop in district.stops:
        if (count := carried[stop.school, stop.id]) != stop.riders(period):
            due = counted(stop.riders(period), "student")
        elif (count := lifted[stop.school, stop.id]) != stop.wheelchairs_in(period):
            due = counted(stop.wheelchairs_in(period), "wheelchair")
        else:
            continue
        text = (
            f'Stop "{stop.id}" of school "{stop.school}" has {due}, but the '
            f"{PERIOD_NAMES[period]} trips carry {count}."
        )
        yield Finding(UNCARRIED, text, "unsafe", Subject(period, school=stop.school, stop=stop.id))


def _repeated_buses(buses: tuple[Bus, ...]) -> Iterator[Finding]:
    for bus, times in Counter(bus.id for bus in buses).items():
        if times > 1:
            text = f"Bus {bus} has {times} separate chains of trips in one period."
            yield Finding("repeated bus", text, "broken", Subject(buses[0].period, bus))


def _bus_faults(district: District, rules: Rules, travel: Travel, bus: Bus) -> Iterator[Finding]:
    """Drive the bus as early as it may go, then test the times that the plan states."""
    free, parked = -math.inf, None
    mixed = Counter(trip.id for trip in bus.trips)
    yield from heading_faults(district, travel, bus)
    for trip in with_headings(district, rules, travel, bus).trips:
        driven = DrivenTrip(district, rules, travel, bus.period, trip)
        fault = partial(trip_fault, bus, trip)
        if mixed.pop(trip.id, 1) > 1:
            yield fault("parts", "it is in several parts.")
        if any(visit.students < 0 for visit in trip.visits):
            yield fault("counts", "a stop has a negative number of students.")
        if any(not 0 <= visit.wheelchairs <= max(0, visit.students) for visit in trip.visits):
            yield fault(
                "counts", "a stop has more wheelchairs than students, or a negative number."
            )
        time_faults, free = driven.after(parked, free)
        yield from (fault("ride limit", text) for text in driven.ride_faults())
        yield from (fault("times", text) for text in time_faults)
        parked = driven.calls[-1]


def heading_faults(district: District, travel: Travel, bus: Bus) -> Iterator[Finding]:
    """Each stop at which a bus is said to face a way that it may not."""
    for trip in bus.trips:
        for visit in trip.visits:
            place = district.stop_places[trip.stop_of(visit)]
            if visit.heading is not None and travel.approach(place, visit.heading) is None:
                allowed = (f"{travel.heading(own):g}°" for own in travel.approaches(place))
                text = (
                    f'it heads {visit.heading:g}° at stop "{visit.stop}", where the street and the '
                    f"side of the door allow only {' or '.join(allowed)}."
                )
                yield trip_fault(bus, trip, "heading", text, "unsafe")
