"""What a planner should know about a valid plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.evaluation.alerts import shortfalls
from solver.evaluation.ride_limits import far_stops
from solver.evaluation.same_bus import switching_students
from solver.model.district import District
from solver.model.findings import Finding, about_students, warnings_of
from solver.model.fleet import ASSUMED_LIFT
from solver.model.groups import groups_by_school
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.wording import counted, listed
from solver.travel import Travel


def scenario_warnings(
    district: District, rules: Rules, travel: Travel, plan: Plan, notes: tuple[str, ...] = ()
) -> tuple[Finding, ...]:
    """Every warning about the fleet, the data, the travel times and the stops treated apart.

    Buses that are lacking come first of all, and then any `notes` on how the plan was made.
    """
    placement = district.roster.placement if district.roster else None
    return (
        *shortfalls(district, plan),
        *warnings_of("search", notes),
        *warnings_of("stops", placement.warnings if placement else ()),
        *_corrected_addresses(district),
        *warnings_of("assumed lifts", _assumed_lifts(district, plan)),
        *warnings_of("data", district.warnings),
        *travel.findings,
        *warnings_of("bus changes", _switch_warnings(plan)),
        *warnings_of("parted families", _parted_families(district, rules, plan)),
        *_stop_warnings(district, rules, travel, plan),
    )


def _corrected_addresses(district: District) -> Iterator[Finding]:
    """Warn of the students whose address matched a street only after a change of spelling."""
    if not (district.roster and district.roster.placement):
        return
    if students := district.roster.with_corrected_addresses:
        template = (
            f"{counted(len(students), 'address was', 'addresses were')} found only after one "
            "letter of the street name was corrected. Please check where {who} "
            f"{'lives' if len(students) == 1 else 'live'}."
        )
        yield about_students("corrected addresses", template, students)


def _assumed_lifts(district: District, plan: Plan) -> Iterator[str]:
    is_listed = any(own.name == ASSUMED_LIFT.name for own in district.fleet)
    if (count := plan.type_counts.get(ASSUMED_LIFT.name)) and not is_listed:
        yield (
            f"{counted(district.wheelchairs, 'student rides', 'students ride')} in a wheelchair, "
            f"and no bus is listed with a place for one. The plan assumes "
            f"{counted(count, 'bus', 'buses')} with {ASSUMED_LIFT.room}."
        )


def _switch_warnings(plan: Plan) -> Iterator[str]:
    if stops := switching_students(plan):
        students = counted(sum(stops), "student goes", "students go")
        yield f"{students} home on another bus, from {counted(len(stops), 'stop')}."


def _parted_families(district: District, rules: Rules, plan: Plan) -> Iterator[str]:
    """Where the students of one group who wait at one place are not all served at one halt."""
    groups = groups_by_school(district, rules)
    halts = defaultdict[tuple[object, ...], set[tuple[str, int]]](set)
    schools = defaultdict[tuple[object, ...], set[str]](set)
    names = {}
    for bus, trip in plan.trips():
        for halt in trip.halts() if len(groups[trip.school]) > 1 else ():
            for stop in (district.stop(*trip.stop_of(trip.visits[at])) for at in halt):
                key = stop.x, stop.y, groups[stop.school], bus.period
                halts[key].add((trip.id, halt.start))
                schools[key].add(stop.school)
                names[key] = f'"{stop.id}"'
    parted = (name for key, name in names.items() if len(halts[key]) > 1 < len(schools[key]))
    if stops := list(dict.fromkeys(parted)):
        yield (
            f"At {counted(len(stops), 'stop')}, students of different schools have different buses "
            f"or times, though they could share a trip: {listed(stops, 10)}."
        )


def _stop_warnings(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[Finding]:
    for place, direct in far_stops(district, rules, travel).items():
        stop = district.stops[place - len(district.schools)]
        limit = rules.ride_limit_seconds(district.school(stop.school), stop)
        text = (
            f"{district.place_name(place)} is too far for the ride limit of {limit / 60:g} "
            f"minutes even alone. Its direct ride is {direct / 60:,.1f} minutes, so its own limit "
            f"is {rules.with_far_allowance(limit, direct) / 60:,.1f}."
        )
        yield Finding("far stop", text, subject=district.subject_at(place))
    calls = Counter(
        (*trip.stop_of(visit), bus.period) for bus, trip in plan.trips() for visit in trip.visits
    )
    fleet = rules.fleet(district)
    for key in dict.fromkeys(key[:2] for key, count in calls.items() if count > 1):
        stop = district.stop(*key)
        most = max(map(stop.riders, plan.periods))
        load = district.school(stop.school).load(most, stop.wheelchairs)
        cause = f", more than a bus's {fleet[0].seats} seats, so it is"
        if any(own.carries(load) for own in fleet):
            cause = ", who are"
        elif len(fleet) > 1 or load.seats != most:
            cause = ", more than any one bus can take, so it is"
        place = district.stop_places[key]
        text = f"{district.place_name(place)} has {most} students{cause} shared between trips."
        yield Finding("shared stop", text, subject=district.subject_at(place))
