"""The side panel's lines: the selected bus with its stops, times and loads."""

import math
from collections.abc import Iterator

from dashboard.figures.edit_controls import stop_controls, trip_controls
from dashboard.figures.forms import stop_form
from dashboard.figures.lines import Line, line
from dashboard.figures.student_card import student_card
from dashboard.state.selection import Selected
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.targets import target_of
from solver.evaluation.directions import legs_of, side_note
from solver.evaluation.fleet_use import has_types
from solver.evaluation.measures import longest_ride_seconds, ride_seconds
from solver.model.district import PERIOD_NAMES, District, Stop, yard_title
from solver.model.findings import safety_first
from solver.model.fleet import SEAT_ROUNDING, BusType, is_extra
from solver.model.plan import Bus, Trip, in_driving_order
from solver.model.wording import counted, listed

MOST_FAULTS = 2


def detail_lines(district: District, shown: ShownPlan | None, selected: Selected) -> list[Line]:
    """There are none if nothing is selected."""
    trip, stop, student, journeys = selected
    child = student_card(district, shown, student, journeys) if student else []
    here = _stops_here(district, shown, stop) if stop and not child else []
    if shown and trip:
        return _bus(shown, trip, stop, [*child, *(here if len(here) > 2 else [])])
    if stop or child:
        form = stop_form(district, stop, None) if stop else []
        return [line("title", "Student" if child else "Stop", close=True), *child, *here, *form]
    return []


def broken_rule_lines(shown: ShownPlan) -> list[Line]:
    """The first few rules that the plan breaks, for the foot of the panel."""
    faults = safety_first(shown.scenario.broken_rules)
    students = shown.district.students_by_key
    lines = [
        line("fault", fault.on_screen(students), go=target_of(fault, shown.scenario))
        for fault in faults[:MOST_FAULTS]
    ]
    if len(faults) > MOST_FAULTS:
        lines.append(line("fault", f"… and {len(faults) - MOST_FAULTS:,} more, in the Data panel."))
    repair = line("controls", controls=[{"label": "Mend it for me", "presses": "update-plan"}])
    return [line("state", group=[*lines, repair])] if faults else []


def _stops_here(district: District, shown: ShownPlan | None, clicked: Stop) -> list[Line]:
    """Every stop at the clicked spot, on each of its trips, since markers there hide each other."""
    lines = [line("note", "At this place:")]
    for stop in (s for s in district.stops if (s.x, s.y) == (clicked.x, clicked.y)):
        text = f"{stop.name}, {district.school(stop.school).name}"
        choices = [
            line("choice", text, f"Bus {bus.id}", select={"stop": stop.key, "trip": trip.key})
            for bus, trip in (shown.plan.trips() if shown else ())
            if (stop.school, stop.id) in map(trip.stop_of, trip.visits)
        ]
        students = counted(stop.students, "student")
        lines += choices or [line("choice", text, students, select={"stop": stop.key})]
    return lines


def _bus(shown: ShownPlan, selected: Trip, stop: Stop | None, here: list[Line]) -> list[Line]:
    bus, _ = shown.trips[selected.key]
    place = shown.district.stop_places[stop.school, stop.id] if stop else None
    students = counted(sum(trip.students for trip in bus.trips), "student")
    printing = {"label": "Print this bus", "store": "print-bus", "data": bus.key}
    lines = [
        line("title", f"Bus {bus.id}", close=True, zoom=True),
        *([line("note", _vehicle(bus))] if has_types(shown.scenario) else []),
        line("controls", f"{counted(len(bus.trips), 'trip')}, {students}", controls=[printing]),
        *here,
    ]
    free = None
    for trip in bus.trips:
        if trip.deadhead.seconds:
            wait = 0 if free is None else (trip.start - free - trip.deadhead.seconds) / 60
            waiting = f", wait {wait:.0f} min" if wait >= 1 else ""
            lines.append(
                line("deadhead", f"Deadhead {trip.deadhead.seconds / 60:.0f} min{waiting}")
            )
        lines += _trip(shown, trip, bus.first_number(trip), place, current=trip is selected)
        free = trip.end
    if bus.to_yard.seconds:
        yard = yard_title(bus.yard) if bus.yard else "the yard"
        lines.append(line("deadhead", f"To {yard}, {bus.to_yard.seconds / 60:.0f} min"))
    return [*lines, *_other_period(shown, bus)]


def _other_period(shown: ShownPlan, bus: Bus) -> Iterator[Line]:
    """The rest of its day. Choosing a trip there changes the period on screen."""
    for other in (own for own in shown.scenario.plan.buses if own.id == bus.id and own is not bus):
        yield line("period", f"In the {PERIOD_NAMES[other.period]}")
        for trip in other.trips:
            go = {"period": other.period, "trip": trip.key}
            yield line(
                "trip",
                trip.title(shown.district),
                f"Trip {trip.id}",
                color=shown.color(trip),
                go=go,
            )
            stops, students = counted(len(trip.halts()), "stop"), counted(trip.students, "student")
            yield line("note", f"{shown.hours(trip)}, {stops}, {students}")


def _vehicle(bus: Bus) -> str:
    room = BusType(bus.type, bus.seats, bus.wheelchairs).room
    told = room if bus.type == room else f"{bus.type}: {room}"
    return told + ". The fleet lacks this bus." * is_extra(bus.id)


def room_text(district: District, bus: Bus, trip: Trip) -> str:
    """Such as "40 of 48 seats, 1 of 3 wheelchair places"."""
    seated = trip.students - trip.wheelchairs
    a_student = max(district.school(own).load(1, 0).seats for own in trip.schools)
    free = math.floor((bus.seats - trip.load(district).seats) / a_student + SEAT_ROUNDING)
    seats = f"{seated} of {seated + free} seats"
    places = f", {trip.wheelchairs} of {counted(bus.wheelchairs, 'wheelchair place')}"
    return seats + places * bool(trip.wheelchairs)


def _stop_notes(shown: ShownPlan, trip: Trip, position: int) -> Iterator[str]:
    visit = trip.visits[position]
    if side := side_note(shown.travel, shown.approach(trip, position)):
        yield f"{side}."
    if visit.wheelchairs:
        yield f"{visit.wheelchairs:,} in a wheelchair."
    if limit := shown.district.stop(*trip.stop_of(visit)).max_ride_minutes:
        yield f"Its own ride limit is {limit:g} min."
    for own in shown.switches:
        if (own.school, own.stop) == trip.stop_of(visit):
            am, pm = listed(own.morning_buses), listed(own.afternoon_buses)
            yield f"Morning bus {am}, afternoon bus {pm}."


def _trip(
    shown: ShownPlan,
    trip: Trip,
    first_number: int,
    clicked: int | None,
    *,
    current: bool,
) -> list[Line]:
    time, places = shown.preferences.time, shown.stop_places(trip)
    ride = longest_ride_seconds(shown.scenario.rules, shown.period, trip) / 60
    stops = []
    for number, halt in enumerate(trip.halts(), start=first_number):
        position = next((at for at in halt if current and places[at] == clicked), None)
        first = shown.district.stop(*trip.stop_of(trip.visits[halt[0]]))
        stops.append(
            line(
                "visit",
                str(number),
                first.name,
                str(sum(trip.visits[at].students for at in halt)),
                time(trip.visits[halt[0]].arrive),
                current=position is not None,
                select={"trip": trip.key, "stop": first.key},
            )
        )
        if position is not None:
            notes = *_riders(shown, trip, halt), *_stop_notes(shown, trip, position)
            stops += [line("note", own) for own in notes]
            stops.append(line("controls", controls=stop_controls(shown, trip, position)))
            across = shown.travel.across_the_street(shown.approach(trip, position))
            stop = shown.district.stop(*trip.stop_of(trip.visits[position]))
            stops += stop_form(shown.district, stop, list(across) if across else None)
    return [
        line(
            "trip",
            trip.title(shown.district),
            f"Trip {trip.id}" + ", locked" * trip.locked,
            color=shown.color(trip),
            select={"trip": trip.key},
            current=current,
        ),
        line(
            "note",
            f"{room_text(shown.district, *shown.trips[trip.key])}, longest ride {ride:.0f} min",
        ),
        *([line("controls", controls=trip_controls(shown, trip))] if current else []),
        *in_driving_order(shown.period, stops, _school_lines(shown, trip)),
        *(_directions(shown, trip) if current else []),
    ]


def _riders(shown: ShownPlan, trip: Trip, halt: range) -> Iterator[str]:
    """On a shared trip, whose students a halt has and how long they ride."""
    for visit in trip.visits[halt.start : halt.stop] if trip.shared_calls else ():
        ride = ride_seconds(shown.scenario.rules, shown.period, trip, visit) / 60
        school = shown.district.school(visit.school).name
        yield f"{school}: {counted(visit.students, 'student')}, riding {ride:.0f} min."


def _school_lines(shown: ShownPlan, trip: Trip) -> Iterator[Line]:
    morning = shown.period == "am"
    for part in trip.parts():
        name = shown.district.school(part.school).name if trip.shared_calls else "school"
        yield line(
            "visit",
            "",
            f"{'At' if morning else 'Leaves'} {name}",
            str(part.students) if trip.shared_calls else "",
            shown.preferences.time(part.arrive if morning else part.depart),
        )


def _directions(shown: ShownPlan, trip: Trip) -> list[Line]:
    unit, lines = {"miles": "mi", "kilometres": "km"}[shown.preferences.distance_unit], []
    for leg in legs_of(shown.district, shown.travel, *shown.trips[trip.key]):
        if leg.turns:
            towards = shown.district.name_at(shown.travel.places[leg.approach])
            lines.append(line("towards", f"To {towards}"))
        lines += [
            line("turn", turn.instruction, f"{shown.preferences.distance(turn.meters):.2f} {unit}")
            for turn in leg.turns
        ]
    return [line("fold", "Directions", lines=lines)] if lines else []
