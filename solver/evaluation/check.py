"""The independent check, which finds every rule that a plan breaks.

It works out every time from scratch, and shares no timing code with the solver's stages. A *fault*
is the `Finding` for one broken rule.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain

from solver.evaluation.aide_check import aide_faults
from solver.evaluation.clock_order import by_vehicle, with_midday_marks
from solver.evaluation.fleet_check import fleet_faults, load_faults, trip_fault, trip_label
from solver.evaluation.headings import with_headings
from solver.evaluation.roster_check import roster_faults
from solver.evaluation.safety_check import stop_faults, trip_safety_faults
from solver.evaluation.sound_parts import SoundParts
from solver.evaluation.vehicle_check import driving_faults
from solver.evaluation.week_check import planned_days, week_faults
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.findings import Finding, Subject, sentences
from solver.model.groups import Group, groups_by_school
from solver.model.midday import midday_bells
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.week_findings import across_days
from solver.model.wording import counted
from solver.travel import Travel

UNTIMABLE = "untimable"
"""The kind of fault for a trip that cannot be timed. No bus of its period is then timed."""
REPEATED_BUS = "repeated bus"
UNCARRIED = "no ride"
"""The kind of fault for a stop whose trips carry too few or too many students.

Its amount is how many students, plus how many wheelchairs, the count is off by.
"""


@dataclass(frozen=True)
class KnownFaults:
    """What an earlier check found in the parts of one day's plan that an edit has not changed."""

    driving: Mapping[str, list[Finding]] = field(default_factory=dict)
    """The faults of the `DRIVING_KINDS` for each unchanged vehicle, by its number."""
    uncarried: list[Finding] | None = None
    """The faults in how many students are carried from each stop. None means unknown."""
    roster: list[Finding] | None = None
    """The faults found against the roster, and in where its stops are. None means unknown."""


def find_faults(
    district: District,
    rules: Rules,
    travel: Travel,
    plan: Plan,
    known: Mapping[Day, KnownFaults] | None = None,
) -> list[Finding]:
    """Find every rule that the plan breaks, on any day of the week. A valid plan gives none.

    `known` holds results from an earlier check that still apply, which are not worked out again.
    If it is given, even empty, the stops and vehicles that are known to be sound are skipped too.
    """
    days = planned_days(district, plan)
    faults_by_day: dict[Day, list[Finding]] = {}
    for day, (shown, day_plan) in days.items():
        if len(district.days) > 1 and not has_rides_to_plan(shown, rules) and not day_plan.buses:
            continue
        if day_plan.buses or (len(days) == 1 and day == plan.day):
            day_known = None if known is None else known.get(day, KnownFaults())
            faults_by_day[day] = faults_of_day(shown, rules, travel, day_plan, day_known)
        else:
            text = "Students need rides, but the plan has no trips."
            faults_by_day[day] = [Finding("day", text, "unsafe")]
    return [*across_days(faults_by_day), *week_faults(district, plan)]


def has_rides_to_plan(district: District, rules: Rules) -> bool:
    """Tell whether anyone rides on the day that the district shows, in a period being planned."""
    return any(
        district.served_in(period)
        for period in PERIOD_NAMES
        if rules.period == period or rules.period not in PERIOD_NAMES
    )


def faults_of_day(
    district: District, rules: Rules, travel: Travel, plan: Plan, known: KnownFaults | None = None
) -> list[Finding]:
    """Find the rules that a plan's `buses` break, on the day that the district shows."""
    is_idle = district.is_one_day and not has_rides_to_plan(district, rules)
    periods = () if is_idle else rules.periods(district)
    sound = SoundParts(district, rules, travel) if known else None
    known = known or KnownFaults()
    plan = with_midday_marks(midday_bells(district), Plan(plan.buses))
    faults = []
    for period in plan.periods:
        if period not in periods:
            name = PERIOD_NAMES[period]
            text = f"The plan has {name} trips, but the {name} is not being planned."
            faults.append(Finding("period", text, "broken", Subject(period)))
    faults_by_period = {
        period: _period_faults(district, rules, plan, period, known) for period in periods
    }
    timable = [
        period
        for period, period_faults in faults_by_period.items()
        if all(fault.kind != UNTIMABLE for fault in period_faults)
    ]
    for day in by_vehicle(bus for bus in plan.buses if bus.period in timable):
        if day[0].id in known.driving:
            found = known.driving[day[0].id]
        elif sound and sound.is_vehicle_sound(day):
            found = []
        else:
            found = list(driving_faults(district, rules, travel, day))
            if sound and not found:
                sound.note_sound_vehicle(day)
        for bus in day:
            faults_by_period[bus.period] += (
                fault for fault in found if fault.subject.period == bus.period
            )
    faults += chain.from_iterable(faults_by_period.values())
    faults += fleet_faults(district, rules, plan)
    faults += aide_faults(district, plan)
    if known.roster is None:
        stops = sound.stops_to_check() if sound else None
        found = [
            *roster_faults(district, rules, plan, stops),
            *stop_faults(district, rules, travel, stops),
        ]
        if sound and stops:
            sound.note_stops(stops, found)
        faults += found
    else:
        faults += known.roster
    if can_be_followed(district, plan):
        faults += trip_safety_faults(district, rules, travel, plan)
    return faults


def can_be_followed(district: District, plan: Plan) -> bool:
    """Tell whether every trip of a plan has stops, and the district has its stops and schools."""
    return all(
        trip.visits
        and all(school in district.school_places for school in trip.schools)
        and all(trip.stop_of(visit) in district.stop_places for visit in trip.visits)
        for _, trip in plan.trips()
    )


def faults_of_buses(
    district: District, rules: Rules, travel: Travel, buses: list[Bus]
) -> list[Finding]:
    """Check only these buses, for broken rules of timing and capacity. Give both of a vehicle's.

    Rules that need the whole plan, such as serving every stop, are not checked.
    """
    bus_types = {bus_type.name: bus_type for bus_type in rules.fleet(district)}
    days = by_vehicle(with_midday_marks(midday_bells(district), Plan(tuple(buses))).buses)
    faults = [fault for day in days for fault in driving_faults(district, rules, travel, day)]
    for bus, trip in Plan(tuple(buses)).trips():
        if bus.type in bus_types:
            faults += load_faults(district, bus_types[bus.type], bus, trip)
    return faults


def refuse_broken_locks(district: District, rules: Rules, travel: Travel, locked: Plan) -> None:
    """Raise `InputError` if a trip that the planner locked against changes cannot be kept as it is.

    That is so if it breaks a rule even alone on a bus, or carries students that its stops no longer
    have. `locked` is a plan of only the locked trips.
    """
    problems = sentences(_untimable_faults(district, rules, locked.buses))
    if not problems:
        problems = list(_locked_trip_problems(district, rules, travel, locked))
    if problems:
        raise InputError(
            *(f"{problem} That trip is locked, so unlock it first." for problem in problems)
        )


def _period_faults(
    district: District, rules: Rules, plan: Plan, period: Period, known: KnownFaults
) -> list[Finding]:
    """Find a period's trips that cannot be timed, miscounted stops, and repeated bus numbers.

    `known` holds results from an earlier check that still apply.
    """
    buses = plan.during(period).buses
    if not buses:
        text = f"The plan has no {PERIOD_NAMES[period]} trips."
        return [Finding("period", text, "broken", Subject(period))]
    faults = list(_untimable_faults(district, rules, buses))
    if known.uncarried is None:
        faults += _stop_count_faults(district, period, buses)
    else:
        faults += (fault for fault in known.uncarried if fault.subject.period == period)
    faults += _repeated_bus_faults(buses)
    return faults


def _locked_trip_problems(
    district: District, rules: Rules, travel: Travel, locked: Plan
) -> Iterator[str]:
    """Yield a sentence for each reason that trips locked against changes cannot be kept.

    A trip may break a rule, or carry students that its stop no longer has. `locked` is a plan of
    only those trips.
    """
    students_carried = Counter[tuple[str, str, str]]()
    wheelchairs_carried = Counter[tuple[str, str, str]]()
    for bus, trip in locked.trips():
        alone = with_headings(district, rules, travel, replace(bus, trips=(trip.untimed(),)))
        without_target = rules.replace(on_time_percent=0)  # A locked trip is excused from that.
        yield from sentences(driving_faults(district, without_target, travel, [alone]))
        label = trip_label(bus, trip)
        if not any(bus_type.carries(trip.load(district)) for bus_type in rules.fleet(district)):
            yield f"{label}: no bus has room for its {counted(trip.students, 'student')}."
        for visit in trip.visits:
            stop = district.stop(*trip.stop_of(visit))
            key = bus.period, stop.school, stop.id
            students_carried[key] += visit.students
            wheelchairs_carried[key] += visit.wheelchairs
            students_left = stop.riders(bus.period) - students_carried[key]
            wheelchairs_left = stop.wheelchairs_in(bus.period) - wheelchairs_carried[key]
            if students_left < 0:
                yield (
                    f"{label}: stop {stop.id_and_public_name} has fewer students now than the plan "
                    "carries from it."
                )
            elif not 0 <= wheelchairs_left <= students_left:
                yield (
                    f"{label}: the number of students in wheelchairs at stop "
                    f"{stop.id_and_public_name} has changed."
                )


def _untimable_faults(
    district: District, rules: Rules, buses: tuple[Bus, ...]
) -> Iterator[Finding]:
    """Yield the faults that keep a trip from being timed at all, such as an unknown stop."""
    groups = groups_by_school(district, rules)
    for bus in buses:
        # A trip that was read from a table may be in several parts, which all have its id.
        groups_by_trip = defaultdict[str, set[Group]](set)
        for trip in bus.trips:
            groups_by_trip[trip.id] |= {
                groups[school_id] for school_id in trip.schools if school_id in groups
            }
        for trip in bus.trips:
            # Popping the trip's groups reports it once, and not once for each part.
            if trip.id and not trip.shared_calls and len(groups_by_trip.pop(trip.id, ())) > 1:
                text = (
                    "it serves schools that may not share a trip, since they are not in one group."
                )
                yield trip_fault(bus, trip, UNTIMABLE, text)
            for text in _why_untimable(district, groups, bus.period, trip):
                yield trip_fault(bus, trip, UNTIMABLE, text)


def _why_untimable(
    district: District, groups: dict[str, Group], period: Period, trip: Trip
) -> list[str]:
    """List why a trip's times cannot be worked out, such as an unknown stop or a missing bell time.

    It stops at the first kind of problem. `groups` gives the schools that each school may share a
    trip with.
    """
    unknown_ids = [school_id for school_id in trip.schools if school_id not in groups]
    if unknown_ids:
        return [f'there is no school "{school_id}".' for school_id in unknown_ids]
    if not trip.visits:
        return ["it has no stops."]
    schools = [district.school(school_id) for school_id in trip.schools]
    without_bell = [school for school in schools if not school.has_times(period)]
    if without_bell:
        return [
            f"{school.name} has no {PERIOD_NAMES[period]} bell time." for school in without_bell
        ]
    if len({groups[school_id] for school_id in trip.schools}) > 1:
        return [f"{trip.title(district)} may not share a trip, since they are not in one group."]
    stops = [trip.stop_of(visit) for visit in trip.visits]
    if sorted(trip.schools) != sorted({school_id for school_id, _ in stops}):
        return ["it must go once to each school whose students it carries, and to no other school."]
    return [
        f'{district.school(school_id).name} has no stop "{stop_id}".'
        for school_id, stop_id in stops
        if (school_id, stop_id) not in district.stop_places
    ]


def _stop_count_faults(
    district: District, period: Period, buses: tuple[Bus, ...]
) -> Iterator[Finding]:
    """Yield a fault for each stop whose trips carry the wrong number of students or wheelchairs."""
    students_carried = Counter[tuple[str, str]]()
    wheelchairs_carried = Counter[tuple[str, str]]()
    for _, trip in Plan(buses).trips():
        for visit in trip.visits:
            students_carried[trip.stop_of(visit)] += visit.students
            wheelchairs_carried[trip.stop_of(visit)] += visit.wheelchairs
    for stop in district.stops:
        key = stop.school, stop.id
        if students_carried[key] != stop.riders(period):
            expected = counted(stop.riders(period), "student")
            carried = students_carried[key]
        elif wheelchairs_carried[key] != stop.wheelchairs_in(period):
            expected = counted(
                stop.wheelchairs_in(period), "student in a wheelchair", "students in wheelchairs"
            )
            carried = wheelchairs_carried[key]
        else:
            continue
        text = (
            f"{district.stop_title(stop)} has {expected}, but the {PERIOD_NAMES[period]} trips "
            f"carry {carried}."
        )
        miscount = abs(students_carried[key] - stop.riders(period))
        miscount += abs(wheelchairs_carried[key] - stop.wheelchairs_in(period))
        subject = Subject(period, school=stop.school, stop=stop.id)
        yield Finding(UNCARRIED, text, "unsafe", subject, amount=miscount)


def _repeated_bus_faults(buses: tuple[Bus, ...]) -> Iterator[Finding]:
    """Yield a fault for each bus number that appears more than once among one period's buses."""
    period = buses[0].period
    for number, times in Counter(bus.id for bus in buses).items():
        if times > 1:
            text = (
                f"Bus {number} has {times} separate lists of trips in the {PERIOD_NAMES[period]}, "
                "but a bus can have only one."
            )
            yield Finding(REPEATED_BUS, text, "broken", Subject(period, number), amount=times - 1)
