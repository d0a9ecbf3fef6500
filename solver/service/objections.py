"""Find the reasons not to issue a plan, and tell which of them the planner has accepted before."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.commands.command import FindTravel
from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.check import UNCARRIED
from solver.evaluation.safety_review import can_be_reviewed, safety_review
from solver.model.days import EVERY_DAY, WEEKDAY_NAMES, Day
from solver.model.district import PERIOD_NAMES, District
from solver.model.findings import Finding, safety_first
from solver.model.keys import Key, key_from
from solver.model.scenario import Scenario
from solver.model.service import Objection, ObjectionKind
from solver.model.wording import counted, listed
from solver.service.catching_up import RecordChangeKind, missing_changes
from solver.students.pairing import match_students

LOST_CHANGES: dict[RecordChangeKind, str] = {
    "came": "{who} has been given a ride, but is not in this plan.",
    "moved": "{who} has moved, but this plan has the old address.",
    "changed": "This plan lacks a later change to {who}.",
    "left": "{who} has left, but is in this plan.",
}


def plan_objections(scenario: Scenario) -> list[Objection]:
    """List the students whom a plan leaves out, and then the rules that it breaks."""
    district = scenario.district
    rideless = _rideless(scenario)
    objections = [_left_out(days_by_journey) for days_by_journey in rideless.values()]
    if skipped := district.skipped_rows:
        text = f"Nobody in the {counted(skipped, 'skipped row')} of the files has a ride."
        objections.append(_objection("left out", text, "skipped rows", amount=skipped))
    if scenario.stages[-1].needs_check:
        text = "This plan could not be checked against the rules on this computer."
        objections.append(_objection("broken rule", text, "unchecked"))
    unserved = {
        (each.school, each.assignment.stop) for found in rideless.values() for each, _ in found
    }
    trip_keys = _trip_keys(scenario)
    for fault in safety_first(scenario.broken_rules):
        subject = fault.subject
        is_told = fault.kind == "no stop" and subject.student in rideless
        if not is_told and not (
            fault.kind == UNCARRIED and (subject.school, subject.stop) in unserved
        ):
            objections.append(_broken_rule(fault, district, trip_keys))
    return objections


def safety_objections(scenario: Scenario, find_travel: FindTravel) -> list[Objection]:
    """List the open items of a plan's safety review."""
    if not can_be_reviewed(scenario):
        return []
    items = safety_review(scenario, find_travel(scenario.district, scenario.rules))
    return [
        _objection("safety item", f"{item.title}: {item.place}. {item.text}", item.key, item.kinds)
        for item in items
        if item.is_open
    ]


def loss_objections(district: District, base: District, current: District) -> list[Objection]:
    """List what a plan's `district` lacks of the changes that led from `base` to the `current`."""
    objections = [
        _objection("lost change", _sentence(LOST_CHANGES[kind], title), key, kind)
        for kind, key, title in missing_changes(district, base, current)
        if kind != "came" or not district.roster
    ]
    objections += absence_objections(district, current, base.students_by_key)
    for name, (own, old, new) in _other_data(district, base, current).items():
        if lost := [value for value in new if value not in old and value not in own]:
            text = f"This plan lacks a later change to the {name}."
            objections.append(_objection("lost change", text, name, lost))
    return objections


def absence_objections(
    district: District, in_service: District, excused: Iterable[Key] = ()
) -> list[Objection]:
    """List the students in service whom a district lacks, unless their keys are `excused`."""
    known = {*excused, *district.students_by_key}
    absent = [student for key, student in in_service.students_by_key.items() if key not in known]
    if absent and not district.roster:
        text = "The plan in service has a roster of students, and this plan has none."
        return [_objection("lost change", text, "roster")]
    others = [
        each
        for key, each in district.students_by_key.items()
        if key not in in_service.students_by_key
    ]
    found = match_students(absent, others)
    return [
        _objection("left out", _sentence(LOST_CHANGES["came"], student.title), student.key)
        for student in absent
        if student.key not in found
    ]


def unplanned_objections(plan: Scenario, in_service: Scenario) -> list[Objection]:
    """List each half of the day, and each weekday, that would lose its buses."""
    own, current = ({bus.period for bus in each.plan.week_buses} for each in (plan, in_service))
    names = [f"in the {PERIOD_NAMES[period]}" for period in sorted(current - own)]
    names += [
        f"on {WEEKDAY_NAMES[letter]}s"
        for letter in in_service.district.planned_weekdays
        if letter not in plan.district.planned_weekdays
    ]
    text = "This plan has no trips {}, and the plan in service has."
    return [_objection("left out", text.format(name), name) for name in names]


def split_by_acceptance(
    objections: Iterable[Objection], accepted: Iterable[Objection]
) -> tuple[list[Objection], list[Objection]]:
    """Return the objections that are new or worse, and then those that are already `accepted`."""
    earlier = defaultdict[str, list[Objection]](list)
    for objection in accepted:
        earlier[objection.subject].append(objection)
    new, known = list[Objection](), list[Objection]()
    for objection in objections:
        is_known = any(map(objection.is_covered_by, earlier[objection.subject]))
        (known if is_known else new).append(objection)
    return new, known


def accepted_faults(scenario: Scenario, accepted: Sequence[Objection]) -> list[Finding]:
    """List the rules that a plan breaks by no more than the planner has `accepted`."""
    trip_keys = _trip_keys(scenario)
    return [
        fault
        for fault in scenario.broken_rules
        if split_by_acceptance([_broken_rule(fault, scenario.district, trip_keys)], accepted)[1]
    ]


def _trip_keys(scenario: Scenario) -> dict[str, Key]:
    return {trip.id: trip.key for bus in scenario.plan.week_buses for trip in bus.trips}


def _objection(kind: ObjectionKind, text: str, *about: object, amount: float = 0.0) -> Objection:
    subject, amount = key_from(kind, *about), round(amount, 2)
    return Objection(key_from(subject, amount), kind, text, subject, amount)


def _sentence(template: str, who: str) -> str:
    text = template.replace("{who}", who)
    return text[0].upper() + text[1:]


def _broken_rule(fault: Finding, district: District, trip_keys: dict[str, Key]) -> Objection:
    """Make the objection for a fault. A trip is known by its key, since a solve reuses its id."""
    subject = fault.subject
    if subject.trip:
        subject = replace(subject, bus="", trip=trip_keys.get(subject.trip) or subject.trip)
    text = fault.on_screen(district.students_by_key)
    return _objection("broken rule", text, fault.kind, subject, fault.students, amount=fault.amount)


def _rideless(scenario: Scenario) -> dict[Key, list[tuple[Journey, Day]]]:
    """Find, by student, each journey that needs a bus and lacks one, with only those periods."""
    planned = {bus.period for bus in scenario.plan.week_buses}
    found = defaultdict[Key, list[tuple[Journey, Day]]](list)
    for day in scenario.each_day():
        for journey in journeys(day):
            lacking = tuple(
                each for each in journey.periods if each in planned - journey.rides.keys()
            )
            if lacking and journey.assignment.status != "walks":
                found[journey.student.key].append(
                    (journey._replace(periods=lacking), day.district.day)
                )
    return dict(found)


def _left_out(lacking: Sequence[tuple[Journey, Day]]) -> Objection:
    """Make the objection for a student who lacks these rides."""
    student = lacking[0][0].student
    rides = {
        (period, weekday, day.special)
        for journey, day in lacking
        for period in journey.periods
        for weekday in day.weekdays
    }
    if student.is_located:
        halves = [
            name for period, name in PERIOD_NAMES.items() if period in {ride[0] for ride in rides}
        ]
        is_daily = {ride[1] for ride in rides if not ride[2]} == set(EVERY_DAY.weekdays)
        when = listed(halves, word="or") + ("" if is_daily else " on some days")
        text = f"{student.title} has no bus in the {when}."
    else:
        text = f"{student.title} has no stop, because their address was not found on the map."
    return _objection("left out", text, student.key, student.addresses, sorted(rides))


def _other_data(*districts: District) -> dict[str, list[Sequence[object]]]:
    """Gather the data other than students that a plan must be made for, from each district."""
    return {
        "closed streets": [each.closures for each in districts],
        "road notes": [each.road_notes for each in districts],
        "hazards": [each.roster.hazards if each.roster else () for each in districts],
        "stops where crossing is forbidden": [
            each.roster.curb_side_stops if each.roster else () for each in districts
        ],
        "schools or their bells": [
            [replace(school, key="") for school in each.whole_week.schools if not school.shuttle_to]
            for each in districts
        ],
        "fleet": [each.fleet for each in districts],
    }
