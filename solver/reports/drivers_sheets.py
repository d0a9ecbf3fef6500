"""A sheet for each bus and period: every turn and stop, in the order of driving."""

from collections.abc import Iterator
from typing import Any

from solver.evaluation.directions import Leg, legs_of, side_note
from solver.evaluation.display import Display
from solver.evaluation.fleet_use import has_types
from solver.evaluation.measures import measure
from solver.model.district import PERIOD_NAMES, yard_title
from solver.model.errors import InputError
from solver.model.plan import Bus, Plan, Trip, Visit, in_driving_order
from solver.model.units import METERS
from solver.model.wording import counted, listed, shortened
from solver.reports.briefing import bell_facts, letterhead
from solver.reports.maps import Maps
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts
from solver.travel import SOURCE_NOTES

VISITS_PER_PART = 250

Row = dict[str, Any]
"""A stop or a school, the "turns" between two of them, or a "note"."""


Riders = dict[tuple[str, Visit], list[str]]
"""Students' names, by trip and visit. A trip may visit one stop twice, for different students."""


def drivers_sheets(data: ReportData, *, names_riders: bool = False) -> bytes:
    title = f"{data.district.name}: drivers' sheets"
    return typeset_in_parts("drivers", drivers_pages(data, names_riders=names_riders), title)


def drivers_pages(data: ReportData, *, names_riders: bool) -> Iterator[dict[str, Any]]:
    """Yield what the sheets say, in parts that are typeset one at a time."""
    riders: Riders = {}
    for journey in data.journeys if names_riders else ():
        for _, trip, visit in journey.rides.values():
            riders.setdefault((trip.id, visit), []).append(journey.student.title)
    maps = Maps(data, exact=True)
    if not (buses := [own for own in data.scenario.plan.buses if data.bus in (None, own.id)]):
        raise InputError(f"This plan has no bus {data.bus}.")
    source = f"{SOURCE_NOTES[data.scenario.travel_source]}. {data.street_credit}"
    heading = {**letterhead(data, "drivers"), "source": source}
    sheets, visits = [], 0
    for number, bus in enumerate(buses):
        data.progress.checkpoint(number / len(buses))
        sheets.append(_bus_sheet(maps, bus, riders))
        visits += sum(len(trip.visits) for trip in bus.trips)
        if visits >= VISITS_PER_PART or bus is buses[-1]:
            yield {**heading, "buses": sheets}
            sheets, visits = [], 0


def _bus_sheet(maps: Maps, bus: Bus, riders: Riders) -> dict[str, Any]:
    scenario, display = maps.data.scenario, maps.data.display
    own, yard = measure(scenario.rules, Plan((bus,))), _yard(maps.data, bus)
    kind = [("Type", shortened(bus.type, 24))] * has_types(scenario)
    return {
        "title": f"Bus {bus.id}, {PERIOD_NAMES[bus.period]}",
        "facts": [
            *kind,
            ("Leave the yard" if yard else "Start", display.time(bus.start)),
            ("Back at the yard" if yard else "Finish", display.time(bus.end)),
            ("Trips", f"{own.trips:,}"),
            ("Students", f"{own.students:,}"),
            ("Distance", _distance(display, own.miles * METERS["miles"])),
        ],
        "count": "On" if bus.period == "am" else "Off",
        "trips": [_trip_part(maps, bus, trip, riders) for trip in bus.trips],
    }


def _yard(data: ReportData, bus: Bus) -> str:
    """Its yard as a sentence names it; empty if it has none."""
    if bus.yard not in data.scenario.rules.yards(data.district):
        return ""
    return yard_title(bus.yard) if bus.yard else "the yard"


def _trip_part(maps: Maps, bus: Bus, trip: Trip, riders: Riders) -> dict[str, Any]:
    data, morning = maps.data, bus.period == "am"
    drives = [_turn_rows(data, leg) for leg in legs_of(data.district, data.travel, bus, trip)]
    drives[0] = _deadhead_rows(data, bus, trip, drives[0])
    calls = in_driving_order(
        bus.period, _stop_rows(data, bus, trip, riders), _school_rows(data, bus, trip)
    )
    rows = [row for drive, call in zip(drives, calls, strict=False) for row in (*drive, *call)]
    if len(drives) > len(calls):
        arrival = f"Back at {_yard(data, bus)} at {data.display.time(bus.end)}."
        rows += [*drives[-1], {"note": arrival}]
    bells = bell_facts(data, data.district.school(trip.school), bus.period)
    return {
        "title": f"{'To' if morning else 'From'} {trip.title(data.district)}",
        "facts": " · ".join([f"Trip {trip.id}", *([] if trip.shared_calls else bells)]),
        "rows": rows,
        "map": maps.trip(bus, trip),
    }


def _stop_rows(data: ReportData, bus: Bus, trip: Trip, names: Riders) -> Iterator[list[Row]]:
    """For each visit, its rows. The first of a halt has one for them all."""
    morning, approaches = bus.period == "am", data.travel.stop_approaches(data.district, trip)
    aboard = 0 if morning else trip.students
    for number, halt in enumerate(trip.halts(), start=bus.first_number(trip)):
        visits = [trip.visits[at] for at in halt]
        stops = [data.district.stop(*stop) for stop in dict.fromkeys(map(trip.stop_of, visits))]
        students, riders = sum(v.students for v in visits), sum(s.riders(bus.period) for s in stops)
        aboard += students if morning else -students
        approach = max((approaches[at] for at in halt), key=data.travel.must_cross)
        ids = [own.id for own in stops if own.name not in (own.id, f"Stop {own.id}")]
        time = data.display.time(visits[0].arrive)
        # A family's notice has the time of its own school's visit, which may be later in the halt.
        later = {v: f" ({t})" for v in visits if (t := data.display.time(v.arrive)) != time}
        schools = [
            f"{visit.students} {data.district.school(visit.school).name}{later.get(visit, '')}"
            for visit in sorted(visits, key=lambda own: own.school)
            if trip.shared_calls
        ]
        row = {
            "number": str(number),
            "time": time,
            "name": " / ".join(dict.fromkeys(own.name for own in stops)),
            "id": ", ".join(dict.fromkeys(ids)),
            "schools": ", ".join(schools),
            "riders": "; ".join(
                name + later.get(visit, "")
                for visit in visits
                for name in names.get((trip.id, visit), ())
            ),
            "side": side_note(data.travel, approach),
            "care": ". ".join(own for v in visits for own in _care(data, bus, trip, v) if own),
            "crosses": data.travel.must_cross(approach),
            "students": f"{students}" + f" of {riders}" * (students < riders),
            "aboard": str(aboard),
        }
        yield from ([row], *[list[Row]()] * (len(halt) - 1))


def _care(data: ReportData, bus: Bus, trip: Trip, visit: Visit) -> Iterator[str]:
    """What a driver must know of a stop's students: who needs the lift, and who changes bus."""
    yield counted(visit.wheelchairs, "wheelchair") * bool(visit.wheelchairs)
    if own := data.switches.get(trip.stop_of(visit)):
        morning = bus.period == "am"
        others = [n for n in (own.afternoon_buses if morning else own.morning_buses) if n != bus.id]
        who = f"{data.district.school(visit.school).name}: " if trip.shared_calls else ""
        yield f"{who}{'Home' if morning else 'Came'} on bus {listed(others)}" * bool(others)


def _school_rows(data: ReportData, bus: Bus, trip: Trip) -> Iterator[list[Row]]:
    """For each school, any wait for its bell, and its own row."""
    morning, time = bus.period == "am", data.display.time
    aboard = trip.students if morning else 0
    for call, part in zip(trip.school_calls, trip.parts(), strict=True):
        place, school = data.district.school_places[call.school], data.district.school(call.school)
        aboard += -part.students if morning else part.students
        notes = [
            *(bell_facts(data, school, bus.period) if trip.shared_calls else []),
            side_note(data.travel, place),
            "" if morning else f"Leave at {time(call.depart)}",
        ]
        row = {
            "number": "",
            "time": time(call.arrive),
            "name": school.name,
            "id": "",
            "schools": "",
            "riders": "",
            "side": ". ".join(filter(None, notes)),
            "care": counted(part.wheelchairs, "wheelchair") * bool(part.wheelchairs),
            "crosses": data.travel.must_cross(place),
            "students": f"{part.students} {'off' if morning else 'on'}",
            "aboard": str(aboard),
        }
        wait = {"note": f"Wait {call.wait / 60:,.0f} min at the school, with everyone aboard."}
        yield [wait, row] if call.wait >= 60 else [row]


def _turn_rows(data: ReportData, leg: Leg) -> list[Row]:
    turns = [
        (turn.instruction, _distance(data.display, turn.meters) if turn.meters else "")
        for turn in leg.turns
    ]
    return [{"turns": turns}] if turns else []


def _deadhead_rows(data: ReportData, bus: Bus, trip: Trip, turns: list[Row]) -> list[Row]:
    """The empty drive to a trip. A bus that is early waits at a school, and never at a stop."""
    number, time, drive = bus.trips.index(trip), data.display.time, trip.deadhead.seconds
    leaves = trip.start - drive
    wait = (leaves - bus.trips[number - 1].end) / 60 if number else 0
    before = [f"Drive empty for {drive / 60:,.0f} min."] if drive >= 30 else []
    after = []
    if not number and (yard := _yard(data, bus)):
        before.insert(0, f"Leave {yard} at {time(leaves)}.")
    elif wait >= 1 and bus.period == "am":
        before.insert(0, f"Wait {wait:,.0f} min at the school, and leave at {time(leaves)}.")
    elif wait >= 1:
        after.append({"note": f"Wait {wait:,.0f} min at the school."})
    return [*([{"note": " ".join(before)}] if before else []), *turns, *after]


def _distance(display: Display, meters: float) -> str:
    """Short ones in feet or meters."""
    far, near, unit = (
        ("mi", "ft", "feet") if display.distance_unit == "miles" else ("km", "m", "metres")
    )
    if display.distance(meters) < 0.1:
        return f"{round(meters / METERS[unit], -1):.0f} {near}"
    return f"{display.distance(meters):,.1f} {far}"
