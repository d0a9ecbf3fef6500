"""The side panel's lines: the selected bus with its stops, times and loads, or the schools."""

import math
from collections.abc import Iterator
from typing import Any

from dashboard.figures.edit_controls import stop_controls, trip_controls
from dashboard.preferences import Preferences
from dashboard.state.shown_plan import Selection, ShownPlan, selected_trip
from solver.evaluation.directions import legs_of, side_note
from solver.evaluation.fleet_use import has_types
from solver.evaluation.measures import longest_ride_seconds, ride_seconds
from solver.model.district import District, Period, yard_title
from solver.model.fleet import SEAT_ROUNDING, BusType, is_extra
from solver.model.plan import Bus, Trip, in_driving_order
from solver.model.wording import counted, listed
from solver.reports.palette import school_colours

Line = dict[str, Any]
MOST_FAULTS = 2


def detail_lines(
    district: District, shown: ShownPlan | None, selection: Selection, preferences: Preferences
) -> list[Line]:
    place, trip = selection.get("place"), selected_trip(shown, selection)
    here = _stops_here(district, shown, place) if place is not None else []
    if shown and trip:
        return _bus(shown, trip, place, here if len(here) > 2 else [])
    if here:
        return [_line("title", "Stop", close=True), *here]
    return _schools(district, preferences, shown.period if shown else None)


def plan_state_lines(shown: ShownPlan, undos: int) -> list[Line]:
    """The rules that the plan breaks, and the way back."""
    faults = shown.scenario.faults
    lines = [_line("fault", fault) for fault in faults[:MOST_FAULTS]]
    if len(faults) > MOST_FAULTS:
        lines.append(
            _line("fault", f"… and {len(faults) - MOST_FAULTS:,} more, in the Data panel.")
        )
    if undos:
        verdict = [] if faults else ["No rule is broken."]
        lines.append(
            _line("controls", *verdict, controls=[{"label": "Undo", "edit": {"do": "undo"}}])
        )
    return [_line("state", group=lines)] if lines else []


def _line(kind: str, *cells: str, **properties: Any) -> Line:
    return {"kind": kind, "cells": cells, **properties}


def _schools(district: District, preferences: Preferences, period: Period | None) -> list[Line]:
    """`period` is that of the plan on screen, if there is one."""
    colours = school_colours(district)
    hint = (
        "Click a trip or a stop to follow its bus." if period else "Click a stop to see who boards."
    )
    lines = [_line("title", "Schools"), _line("note", hint)]
    for school in district.schools:
        bell = school.shown_bell(period or "am") or school.shown_bell("pm")
        times = preferences.time(bell) if bell else ""
        lines.append(_line("school", school.name, times, colour=colours[school.id]))
    return lines


def _stops_here(district: District, shown: ShownPlan | None, place: int) -> list[Line]:
    """Every stop at the clicked spot, on each of its trips, since markers there hide each other."""
    clicked = district.stops[place - len(district.schools)]
    places = [
        district.stop_places[stop.school, stop.id]
        for stop in district.stops
        if (stop.x, stop.y) == (clicked.x, clicked.y)
    ]
    lines = [_line("note", "At this place:")]
    for own in places:
        stop = district.stops[own - len(district.schools)]
        text = f"{stop.name}, {district.school(stop.school).name}"
        if shown is None:
            lines.append(
                _line("choice", text, counted(stop.students, "student"), select={"place": own})
            )
            continue
        lines += [
            _line("choice", text, f"Bus {bus.id}", select={"place": own, "trip": trip.id})
            for bus, trip in shown.plan.trips()
            if stop.school in trip.schools and own in shown.stop_places(trip)
        ]
    return lines


def _bus(shown: ShownPlan, trip_id: str, place: int | None, here: list[Line]) -> list[Line]:
    bus, selected = shown.trips[trip_id]
    students = counted(sum(trip.students for trip in bus.trips), "student")
    lines = [
        _line("title", f"Bus {bus.id}", close=True, zoom=True),
        *([_line("note", _vehicle(bus))] if has_types(shown.scenario) else []),
        _line("note", f"{counted(len(bus.trips), 'trip')}, {students}"),
        *here,
    ]
    first_number, free = 1, None
    for trip in bus.trips:
        if trip.deadhead.seconds:
            wait = 0 if free is None else (trip.start - free - trip.deadhead.seconds) / 60
            waiting = f", wait {wait:.0f} min" if wait >= 1 else ""
            lines.append(
                _line("deadhead", f"Deadhead {trip.deadhead.seconds / 60:.0f} min{waiting}")
            )
        lines += _trip(shown, trip, first_number, place, current=trip is selected)
        first_number, free = first_number + len(trip.halts()), trip.end
    if bus.to_yard.seconds:
        yard = yard_title(bus.yard) if bus.yard else "the yard"
        lines.append(_line("deadhead", f"To {yard}, {bus.to_yard.seconds / 60:.0f} min"))
    return lines


def _vehicle(bus: Bus) -> str:
    room = BusType(bus.type, bus.seats, bus.wheelchairs).room
    told = room if bus.type == room else f"{bus.type}: {room}"
    return told + ". The fleet lacks this bus." * is_extra(bus.id)


def _aboard(shown: ShownPlan, trip: Trip) -> str:
    """Such as "40 of 48 seats, 1 of 3 wheelchair places"."""
    bus, seated = shown.trips[trip.id][0], trip.students - trip.wheelchairs
    a_student = max(shown.district.school(own).load(1, 0).seats for own in trip.schools)
    free = math.floor((bus.seats - trip.load(shown.district).seats) / a_student + SEAT_ROUNDING)
    seats = f"{seated} of {seated + free} seats"
    places = f", {trip.wheelchairs} of {counted(bus.wheelchairs, 'wheelchair place')}"
    return seats + places * bool(trip.wheelchairs)


def _stop_notes(shown: ShownPlan, trip: Trip, position: int) -> Iterator[str]:
    visit = trip.visits[position]
    if side := side_note(shown.travel, shown.approach(trip, position)):
        yield f"{side}."
    if visit.wheelchairs:
        yield f"{visit.wheelchairs:,} in a wheelchair."
    if limit := shown.district.stop(*trip.key(visit)).max_ride_minutes:
        yield f"Its own ride limit is {limit:g} min."
    for own in shown.switches:
        if (own.school, own.stop) == trip.key(visit):
            yield f"In on bus {listed(own.morning_buses)}, home on {listed(own.afternoon_buses)}."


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
        stops.append(
            _line(
                "visit",
                str(number),
                shown.district.name_at(places[halt[0]]),
                str(sum(trip.visits[at].students for at in halt)),
                time(trip.visits[halt[0]].arrive),
                current=position is not None,
                select={"trip": trip.id, "place": places[halt[0]]},
            )
        )
        if position is not None:
            notes = *_riders(shown, trip, halt), *_stop_notes(shown, trip, position)
            stops += [_line("note", own) for own in notes]
            stops.append(_line("controls", controls=stop_controls(shown, trip, position)))
    return [
        _line(
            "trip",
            trip.title(shown.district),
            f"Trip {trip.id}" + ", locked" * trip.locked,
            colour=shown.colour(trip),
            select={"trip": trip.id},
            current=current,
        ),
        _line("note", f"{_aboard(shown, trip)}, longest ride {ride:.0f} min"),
        *([_line("controls", controls=trip_controls(shown, trip))] if current else []),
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
        yield _line(
            "visit",
            "",
            f"{'At' if morning else 'Leaves'} {name}",
            str(part.students) if trip.shared_calls else "",
            shown.preferences.time(part.arrive if morning else part.depart),
        )


def _directions(shown: ShownPlan, trip: Trip) -> list[Line]:
    unit, lines = {"miles": "mi", "kilometres": "km"}[shown.preferences.distance_unit], []
    for leg in legs_of(shown.district, shown.travel, *shown.trips[trip.id]):
        if leg.turns:
            towards = shown.district.name_at(shown.travel.places[leg.approach])
            lines.append(_line("towards", f"To {towards}"))
        lines += [
            _line("turn", turn.instruction, f"{shown.preferences.distance(turn.metres):.2f} {unit}")
            for turn in leg.turns
        ]
    return [_line("fold", "Directions", lines=lines)] if lines else []
