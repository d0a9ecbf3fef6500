"""The sheets that a plan is run from: one for each bus and period, and one for each school."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from solver.evaluation.directions import steps_of
from solver.evaluation.display import Display
from solver.evaluation.measures import measure
from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.plan import Bus, Plan, Trip
from solver.model.units import METRES
from solver.model.wording import counted, listed
from solver.reports.briefing import letterhead
from solver.reports.maps import Maps
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset, typeset_in_parts
from solver.travel import SOURCE_NOTES

VISITS_PER_PART = 250


def drivers_sheets(data: ReportData) -> bytes:
    title = f"{data.district.name}: drivers' sheets"
    return typeset_in_parts("drivers", _parts(data), title)


def _parts(data: ReportData) -> Iterator[dict[str, Any]]:
    maps, buses = Maps(data, exact=True), data.scenario.plan.buses
    source = f"{SOURCE_NOTES[data.scenario.travel_source]}. {data.street_credit}"
    sheets, visits = [], 0
    for number, bus in enumerate(buses):
        data.progress.checkpoint(number / len(buses))
        sheets.append(_bus_sheet(maps, bus))
        visits += sum(len(trip.visits) for trip in bus.trips)
        if visits >= VISITS_PER_PART or bus is buses[-1]:
            yield {**letterhead(data), "source": source, "buses": sheets}
            sheets, visits = [], 0


def _bus_sheet(maps: Maps, bus: Bus) -> dict[str, Any]:
    scenario, display = maps.data.scenario, maps.data.display
    own, yard = measure(scenario.rules, Plan((bus,))), scenario.rules.yard_point(scenario.district)
    return {
        "title": f"Bus {bus.id}, {PERIOD_NAMES[bus.period]}",
        "facts": [
            ("Leave the yard" if yard else "Start", display.time(bus.start)),
            ("Back at the yard" if yard else "Finish", display.time(bus.end)),
            ("Trips", f"{own.trips:,}"),
            ("Students", f"{own.students:,}"),
            ("Distance", _distance(display, own.miles * METRES["miles"])),
        ],
        "count": "On" if bus.period == "am" else "Off",
        "trips": [_trip_part(maps, bus, trip) for trip in bus.trips],
    }


def _trip_part(maps: Maps, bus: Bus, trip: Trip) -> dict[str, Any]:
    district, time = maps.data.district, maps.data.display.time
    school, morning = district.school(trip.school), bus.period == "am"
    rows, aboard = [], 0 if morning else trip.students
    for number, visit in enumerate(trip.visits, start=1):
        stop = district.stop(trip.school, visit.stop)
        aboard += visit.students if morning else -visit.students
        shared = f" of {stop.students}" * (visit.students < stop.students)
        rows.append(
            {
                "number": str(number),
                "time": time(visit.arrive),
                "name": stop.name,
                "id": "" if stop.name in (stop.id, f"Stop {stop.id}") else stop.id,
                "students": f"{visit.students}{shared}",
                "aboard": str(aboard),
            }
        )
    at_school = {
        "number": "",
        "time": time(trip.arrive),
        "name": school.name,
        "id": "",
        "students": f"{trip.students} {'off' if morning else 'on'}",
        "aboard": "0" if morning else str(trip.students),
    }
    rows.insert(len(rows) if morning else 0, at_school)
    facts = [f"Trip {trip.id}", *_bell(maps.data, school, bus.period)]
    if trip.deadhead.seconds >= 30:
        facts.append(f"{trip.deadhead.seconds / 60:,.0f} min empty drive first")
    return {
        "title": f"{'To' if morning else 'From'} {school.name}",
        "facts": " · ".join(facts),
        "rows": rows,
        "map": maps.trip(bus, trip),
        "directions": _directions(maps.data, bus, trip),
    }


def _bell(data: ReportData, school: School, period: Period) -> list[str]:
    bell = school.bell(period)
    return [] if bell is None else [f"Bell at {data.display.time(bell)}"]


def _directions(data: ReportData, bus: Bus, trip: Trip) -> list[tuple[str, list[tuple[str, str]]]]:
    if data.scenario.travel_source != "streets":
        return []
    steps = steps_of(data.district, data.travel, bus, trip)
    return [
        (towards, [(step.instruction, _distance(data.display, step.metres)) for step in own])
        for towards, own in groupby(steps, lambda step: step.towards)
    ]


def _distance(display: Display, metres: float) -> str:
    """Short ones in feet or metres."""
    far, near, unit = (
        ("mi", "ft", "feet") if display.distance_unit == "miles" else ("km", "m", "metres")
    )
    if display.distance(metres) < 0.1:
        return f"{round(metres / METRES[unit], -1):.0f} {near}"
    return f"{display.distance(metres):,.1f} {far}"


def school_sheets(data: ReportData) -> bytes:
    calls: dict[str, dict[Period, list[tuple[Bus, Trip]]]] = {}
    for bus, trip in sorted(data.scenario.plan.trips(), key=lambda call: round(call[1].arrive)):
        calls.setdefault(trip.school, {}).setdefault(bus.period, []).append((bus, trip))
    schools = sorted(map(data.district.school, calls), key=lambda school: school.name.casefold())
    sheets = [
        {
            "name": school.name,
            "periods": [
                _arrivals(data, school, period, own) for period, own in calls[school.id].items()
            ],
        }
        for school in schools
    ]
    return typeset("schools", {**letterhead(data), "schools": sheets}, tagged=False)


def _arrivals(
    data: ReportData, school: School, period: Period, calls: list[tuple[Bus, Trip]]
) -> dict[str, Any]:
    time, morning = data.display.time, period == "am"
    sizes = [
        counted(len({bus.id for bus, _ in calls}), "bus", "buses"),
        counted(sum(trip.students for _, trip in calls), "student"),
    ]
    return {
        "title": PERIOD_NAMES[period].capitalize(),
        "facts": " · ".join([*_bell(data, school, period), listed(sizes)]),
        "headings": [
            *("Bus", "Trip", "Arrives", "Leaves", "Students", "Stops"),
            "First pickup" if morning else "Last drop-off",
        ],
        "rows": [
            [
                *(bus.id, trip.id, time(trip.arrive), time(trip.depart)),
                *(str(trip.students), str(len(trip.visits))),
                time(trip.visits[0 if morning else -1].arrive),
            ]
            for bus, trip in calls
        ],
    }
