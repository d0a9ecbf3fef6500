"""The side panel's lines for a selected bus, with its trips, stops, times and loads."""

import math
from collections.abc import Iterator

from dashboard.figures.edit_controls import stop_controls, trip_controls
from dashboard.figures.forms import crew_lines, stop_form
from dashboard.figures.lines import Line, line
from dashboard.figures.skipped_stops import skipped_on_trip_lines, skipped_stop_lines
from dashboard.figures.student_card import student_card
from dashboard.figures.vehicle_lines import (
    brief_trip_lines,
    direction_title,
    drive_to_trip_lines,
    drive_to_yard_lines,
    other_period_lines,
    shift_heading,
)
from dashboard.state.days import day_name
from dashboard.state.selection import Selected, visits_stop
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.shown_week import ShownWeek
from dashboard.state.targets import target_of
from solver.evaluation.care import care_notes
from solver.evaluation.delays import share_text
from solver.evaluation.directions import legs_of, side_note
from solver.evaluation.fleet_use import has_types
from solver.evaluation.measures import longest_ride_seconds, ride_seconds
from solver.evaluation.on_time_figures import is_below_target, trip_shares
from solver.model.district import District, Stop
from solver.model.findings import safety_first
from solver.model.fleet import SEAT_ROUNDING, BusType, is_extra
from solver.model.plan import Bus, Trip, in_driving_order
from solver.model.privacy import Privacy
from solver.model.wording import counted, listed

MAX_BROKEN_RULES_SHOWN = 2
UNIT_ABBREVIATIONS = {"miles": "mi", "kilometres": "km"}


def detail_lines(week: ShownWeek, shown: ShownPlan | None, selected: Selected) -> list[Line]:
    """Build the side panel for the selected trip, stop or student, or no lines if there is none.

    `shown` is the day and period on screen, or None if there is no plan yet.
    """
    district = shown.district if shown else week.scenario.district
    trip, stop, student = selected
    student_lines = student_card(week, shown, student) if student else []
    stop_choices = _stop_choices(district, shown, stop) if stop and not student else []
    if shown and trip:
        has_several_choices = len(stop_choices) > 2  # the first line is their heading
        top_lines = stop_choices if has_several_choices else student_lines
        return _bus_lines(shown, trip, stop, top_lines)
    if stop or student:
        title = line("title", "Student" if student else "Stop", close=True)
        form = stop_form(district, stop, None) if stop else []
        skipped = skipped_stop_lines(shown, stop) if shown and stop and not student else []
        return [title, *student_lines, *stop_choices, *skipped, *form]
    return []


def broken_rule_lines(shown: ShownPlan) -> list[Line]:
    """Build the side panel's footer: the first few rules that the plan breaks, and a Fix button.

    There are no lines if the plan breaks no rule.
    """
    broken_rules = safety_first(shown.week.scenario.broken_rules)
    if not broken_rules:
        return []
    students = shown.district.students_by_key
    lines = [
        line("fault", finding.on_screen(students), go=target_of(finding, shown.week.scenario))
        for finding in broken_rules[:MAX_BROKEN_RULES_SHOWN]
    ]
    hidden_count = len(broken_rules) - MAX_BROKEN_RULES_SHOWN
    if hidden_count > 0:
        text = f"… and {hidden_count:,} more. Click the red count above the map for them all."
        lines.append(line("fault", text))
    lines.append(line("controls", controls=[{"label": "Fix it for me", "presses": "update-plan"}]))
    return [line("state", group=lines)]


def occupancy_text(district: District, bus: Bus, trip: Trip) -> str:
    """Say how full a bus is on one trip, like "40 of 48 seats, 1 of 3 wheelchair positions".

    The 48 is the seated students plus how many more would fit. Older students may take more room,
    so if schools share the trip, this assumes more students of the kind that takes the most.
    """
    seated = trip.students - trip.wheelchairs
    seats_per_student = max(district.school(school).load(1, 0).seats for school in trip.schools)
    free_seats = bus.seats - trip.load(district).seats
    room_for = math.floor(free_seats / seats_per_student + SEAT_ROUNDING)
    text = f"{seated} of {seated + room_for} seats"
    if trip.wheelchairs:
        text += f", {trip.wheelchairs} of {counted(bus.wheelchairs, 'wheelchair position')}"
    return text


def _stop_choices(district: District, shown: ShownPlan | None, clicked: Stop) -> list[Line]:
    """Build a side panel list of every stop at the same spot as the `clicked` one.

    After a heading, each stop has a clickable line for each trip that visits it in the plan on
    screen (`shown`). Markers at one spot hide each other on the map, so this is how the others are
    reached.
    """
    lines = [line("note", "Stops at this location:")]
    for stop in district.stops:
        if (stop.x, stop.y) != (clicked.x, clicked.y):
            continue
        text = f"{stop.name}, {district.school(stop.school).name}"
        trip_choices = [
            line("choice", text, f"Bus {bus.id}", select={"stop": stop.key, "trip": trip.key})
            for bus, trip in (shown.plan.trips() if shown else ())
            if visits_stop(trip, stop)
        ]
        if trip_choices:
            lines += trip_choices
        else:
            students = counted(stop.students, "student")
            lines.append(line("choice", text, students, select={"stop": stop.key}))
    return lines


def _bus_lines(
    shown: ShownPlan, selected_trip: Trip, selected_stop: Stop | None, top_lines: list[Line]
) -> list[Line]:
    """Build the side panel for the bus that drives the selected trip, with all of its trips.

    `top_lines` go between the bus's heading and its first trip.
    """
    bus, _ = shown.trips[selected_trip.key]
    lines = [*_bus_heading(shown, bus), *top_lines]
    for shift in shown.shifts[bus.id]:
        if shown.is_whole_day:
            lines.append(shift_heading(shown, shift[0], shift[-1]))
        for leg in shift:
            is_selected = leg.trip is selected_trip
            lines += drive_to_trip_lines(shown, leg)
            if leg.bus.period == shown.period:
                stop = selected_stop if is_selected else None
                lines += _trip_lines(
                    shown, leg.bus, leg.trip, is_selected=is_selected, selected_stop=stop
                )
            else:
                lines += brief_trip_lines(shown, leg.bus, leg.trip)
            lines += drive_to_yard_lines(leg)
    return lines if shown.is_whole_day else [*lines, *other_period_lines(shown, bus)]


def _bus_heading(shown: ShownPlan, bus: Bus) -> list[Line]:
    """Build the lines with a bus's number, its type, its totals and its Print button."""
    lines = [line("title", f"Bus {bus.id}", close=True, zoom=True)]
    if shown.week.varies:
        lines.append(line("note", day_name(shown.day)))
    if has_types(shown.scenario):
        lines.append(line("note", _bus_type_text(bus)))
    if bus.aide:
        lines.append(line("note", "An aide rides this bus."))
    legs = [leg for shift in shown.shifts[bus.id] for leg in shift]
    trips = counted(len(legs), "trip")
    students = counted(
        sum(leg.trip.students for leg in legs), "ride" if shown.is_whole_day else "student"
    )
    print_button = {"label": "Print this bus", "store": "print-bus", "data": bus.key}
    lines.append(line("note", f"{trips}, {students}"))
    lines.append(line("controls", Privacy.HOMES.value.capitalize(), controls=[print_button]))
    if shown.scenario.district.roster:
        riders_button = {"label": "Print with riders", "store": "print-riders", "data": bus.key}
        lines.append(line("controls", "Names, notes and alerts", controls=[riders_button]))
    return [*lines, *crew_lines(shown.district, bus)]


def _bus_type_text(bus: Bus) -> str:
    """Describe a bus's type and capacity, and say so if the district does not own such a bus."""
    bus_type = BusType(bus.type, bus.seats, bus.wheelchairs)
    is_named_for_capacity = bus.type == bus_type.name_from_capacity
    capacity = bus_type.capacity_text
    text = capacity if is_named_for_capacity else f"{bus.type}: {capacity}"
    if is_extra(bus.id):
        text += ". This is an extra bus that your fleet does not have."
    return text


def _trip_lines(
    shown: ShownPlan, bus: Bus, trip: Trip, *, is_selected: bool, selected_stop: Stop | None
) -> list[Line]:
    """Build the side panel's lines for one trip: a heading, how full it is, its stops and schools.

    The selected trip also gets its editing controls and its driving directions.
    """
    occupancy = occupancy_text(shown.district, bus, trip)
    ride_minutes = longest_ride_seconds(shown.scenario.rules, shown.period, trip) / 60
    lines = [
        line(
            "trip",
            direction_title(shown, bus, trip),
            f"Trip {trip.id}, locked" if trip.locked else f"Trip {trip.id}",
            color=shown.color(trip),
            select={"trip": trip.key},
            current=is_selected,
        ),
        line("note", f"{occupancy}, longest ride {ride_minutes:.0f} min"),
        _on_time_line(shown, bus, trip),
    ]
    if is_selected:
        lines.append(line("controls", controls=trip_controls(shown, trip)))
    stop_lines = _stop_lines(shown, trip, shown.first_stop_number(bus, trip), selected_stop)
    lines += in_driving_order(shown.period, stop_lines, _school_lines(shown, trip))
    lines += skipped_on_trip_lines(shown, trip)
    if is_selected:
        lines += _direction_lines(shown, bus, trip)
    return lines


def _on_time_line(shown: ShownPlan, bus: Bus, trip: Trip) -> Line:
    """Build the line that says how often a trip is on time. It is red if that misses the target."""
    rules = shown.scenario.rules
    share = trip_shares(shown.scenario, bus)[bus.trips.index(trip)].share
    text = f"On time on {share_text(share)} of days"
    if is_below_target(rules, share):
        return line("note late", f"{text}, below the target of {rules.on_time_percent:g}%")
    return line("note", text)


def _stop_lines(
    shown: ShownPlan, trip: Trip, first_number: int, selected_stop: Stop | None
) -> Iterator[Line]:
    """Yield a numbered side panel line for each stop on a trip, with its students and its time.

    Numbers start at `first_number`, since they continue from the bus's earlier trips. Consecutive
    visits at one place, for several schools, get one line. The selected stop's line is followed by
    its notes and editing controls.
    """
    selected_ids = (selected_stop.school, selected_stop.id) if selected_stop else None
    for number, positions in enumerate(trip.visit_groups(), start=first_number):
        selected_position = next(
            (
                position
                for position in positions
                if trip.stop_of(trip.visits[position]) == selected_ids
            ),
            None,
        )
        stop = shown.stop_at(trip, positions[0])
        yield line(
            "visit",
            str(number),
            stop.name,
            str(sum(trip.visits[position].students for position in positions)),
            shown.preferences.time(shown.printed_trips[trip.key].visits[positions[0]].arrive),
            current=selected_position is not None,
            select={"trip": trip.key, "stop": stop.key},
        )
        if selected_position is not None:
            yield from _selected_stop_lines(shown, trip, positions, selected_position)


def _selected_stop_lines(
    shown: ShownPlan, trip: Trip, shared_positions: range, position: int
) -> list[Line]:
    """Build the side panel's notes, controls and form for the stop at `position` in a trip.

    Several schools' stops can be at one spot, which the bus serves without moving.
    `shared_positions` has the position in the trip of each stop at this one.
    """
    notes = [*_school_notes(shown, trip, shared_positions), *_stop_notes(shown, trip, position)]
    lines = [line("note", note) for note in notes]
    lines.append(line("controls", controls=stop_controls(shown, trip, position)))
    opposite_point = shown.travel.across_the_street(shown.approach(trip, position))
    stop = shown.stop_at(trip, position)
    return lines + stop_form(shown.district, stop, list(opposite_point) if opposite_point else None)


def _school_notes(shown: ShownPlan, trip: Trip, positions: range) -> Iterator[str]:
    """Yield each school's students and ride time at one spot, if several schools share the trip.

    `positions` are the indexes, among the trip's stops, of those at that spot.
    """
    if not trip.shared_calls:
        return
    for position in positions:
        visit = trip.visits[position]
        ride_minutes = ride_seconds(shown.scenario.rules, shown.period, trip, visit) / 60
        school_name = shown.district.school(visit.school).name
        yield f"{school_name}: {counted(visit.students, 'student')}, riding {ride_minutes:.0f} min."


def _stop_notes(shown: ShownPlan, trip: Trip, position: int) -> Iterator[str]:
    """Yield the side panel's notes about the stop at `position` in a trip.

    They cover its side of the street, its students' needs, its own ride limit, and whether its
    morning and afternoon buses differ.
    """
    visit = trip.visits[position]
    if side := side_note(shown.travel, shown.approach(trip, position)):
        yield f"This stop is {side.lower()}."
    if visit.wheelchairs:
        yield f"{counted(visit.wheelchairs, 'student')} using a wheelchair."
    yield from (f"{note}." for note in care_notes(shown.district, shown.period, trip, [visit]))
    stop = shown.stop_at(trip, position)
    if note := shown.district.sheet_details.text("note", (stop.x, stop.y)):
        yield f"Note for drivers: {note}"
    if limit_minutes := stop.max_ride_minutes:
        yield f"This stop has its own ride limit of {limit_minutes:g} min."
    for switch in shown.switches:
        if (switch.school, switch.stop) == trip.stop_of(visit):
            there = shown.week.in_period(f"bus {listed(switch.morning_buses)}", "am")
            back = shown.week.in_period(f"bus {listed(switch.afternoon_buses)}", "pm")
            yield f"{there[0].upper()}{there[1:]}, {back}."


def _school_lines(shown: ShownPlan, trip: Trip) -> Iterator[Line]:
    """Yield a line for each school on a trip, with its morning arrival or afternoon departure.

    In the afternoon, a line before it says when loading begins.
    """
    is_morning = shown.period == "am"
    for part in trip.parts():
        name = shown.district.school(part.school).name if trip.shared_calls else "school"
        if not is_morning:
            yield line("visit", "", f"Loads at {name}", "", shown.preferences.time(part.arrive))
        yield line(
            "visit",
            "",
            f"Arrives at {name}" if is_morning else f"Leaves {name}",
            str(part.students) if trip.shared_calls else "",
            shown.preferences.time(part.arrive if is_morning else part.depart),
        )


def _direction_lines(shown: ShownPlan, bus: Bus, trip: Trip) -> list[Line]:
    """Build a folded list of a trip's driving directions, or no lines if it has none."""
    unit = UNIT_ABBREVIATIONS[shown.preferences.distance_unit]
    lines = []
    for leg in legs_of(shown.district, shown.travel, bus, trip, shown.scenario.plan):
        if leg.directions:
            destination = shown.district.name_at(shown.travel.places[leg.approach])
            lines.append(line("subtitle", f"To {destination}"))
        for direction in leg.directions:
            distance = shown.preferences.distance(direction.meters)
            lines.append(line("turn", direction.instruction, f"{distance:.2f} {unit}"))
    return [line("fold", "Directions", lines=lines)] if lines else []
