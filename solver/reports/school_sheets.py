"""A sheet for each school: which buses come when, and from which stops."""

from collections.abc import Iterator
from typing import Any

from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.plan import Bus, Trip
from solver.model.wording import counted, listed
from solver.reports.briefing import bell_facts, letterhead
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset


def school_sheets(data: ReportData) -> bytes:
    calls: dict[str, dict[Period, list[tuple[Bus, Trip]]]] = {}
    parts = ((bus, part) for bus, trip in data.scenario.plan.trips() for part in trip.parts())
    for bus, trip in sorted(parts, key=lambda call: round(call[1].arrive)):
        calls.setdefault(trip.school, {}).setdefault(bus.period, []).append((bus, trip))
    schools = sorted(map(data.district.school, calls), key=lambda school: school.name.casefold())
    sheets = [
        {
            "name": school.name,
            "periods": [
                _arrivals(data, school, period, own) for period, own in calls[school.id].items()
            ],
            "switches": [
                [
                    data.district.stop(school.id, own.stop).name,
                    *(listed(own.morning_buses), listed(own.afternoon_buses), str(own.students)),
                ]
                for own in data.switches.values()
                if own.school == school.id
            ],
        }
        for school in schools
    ]
    return typeset("schools", {**letterhead(data, "schools"), "schools": sheets}, tagged=False)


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
        "facts": " · ".join([*bell_facts(data, school, period), listed(sizes)]),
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
        "stops": [row for bus, trip in calls for row in _stop_rows(data, bus, trip)],
    }


def _stop_rows(data: ReportData, bus: Bus, trip: Trip) -> Iterator[list[str]]:
    """A trip's stops in order, with its bus named on the first."""
    approaches = data.travel.stop_approaches(data.district, trip)
    whole = next(own for own in bus.trips if own.id == trip.id)
    others = [data.district.school(own).name for own in whole.schools if own != trip.school]
    label = f"Bus {bus.id}, trip {trip.id}" + f", shared with {listed(others)}" * bool(others)
    for number, visit in enumerate(trip.visits):
        crosses = data.travel.must_cross(approaches[number])
        lift = counted(visit.wheelchairs, "wheelchair") * bool(visit.wheelchairs)
        yield [
            "" if number else label,
            data.display.time(visit.arrive),
            data.district.stop(trip.school, visit.stop).name,
            ". ".join(filter(None, [lift, "They cross" * crosses])),
            str(visit.students),
        ]
