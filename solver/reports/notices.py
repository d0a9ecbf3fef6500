"""A notice for each family: their children's stops, buses and times."""

from collections.abc import Iterator
from typing import Any

from solver.evaluation.assignments import Journey
from solver.evaluation.walks import walk_text
from solver.model.district import PERIOD_NAMES, Period, Stop
from solver.model.errors import InputError
from solver.model.roster import Student
from solver.reports.briefing import letterhead
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts

FAMILIES_PER_PART = 200
EARLY_MINUTES = 5


def notices(data: ReportData) -> bytes:
    """One who is not located gets none."""
    families: dict[object, list[Journey]] = {}
    for own in data.journeys:
        if own.student.home:
            families.setdefault(_family(own.student), []).append(own)
    if data.students is not None:
        wanted = {_family(data.journeys[at].student) for at in data.students}
        families = {key: own for key, own in families.items() if key in wanted}
    if not families:
        raise InputError("No family that is located needs such a notice.")
    title = f"{data.district.name}: families' notices"
    return typeset_in_parts("notices", _parts(data, list(families.values())), title)


def _family(student: Student) -> object:
    """No notice may name another family's child, so it takes an address and a name together."""
    if student.address and student.family:
        return student.whole_address.casefold(), student.family
    return student.id or student.row, student.home


def _parts(data: ReportData, families: list[list[Journey]]) -> Iterator[dict[str, Any]]:
    for start in range(0, len(families), FAMILIES_PER_PART):
        data.progress.checkpoint(start / len(families))
        pages = [
            {
                "address": own[0].student.whole_address,
                "children": [_child(data, journey) for journey in own],
                "rides": any(journey.rides for journey in own),
            }
            for own in families[start : start + FAMILIES_PER_PART]
        ]
        yield {**letterhead(data), "families": pages, "early": EARLY_MINUTES}


def _child(data: ReportData, journey: Journey) -> dict[str, Any]:
    student, own, stop, _ = journey
    walk = walk_text(max(own.walk_miles, 0.01), data.display)
    if stop is None:
        where, note = (
            "Walks to school",
            f"The school is {walk} away, within its walk zone, so there is no bus.",
        )
    elif (stop.x, stop.y) == student.home:
        where, note = (
            "Stop: at your home",
            f"Stop {stop.id}." + " The bus has a lift." * student.wheelchair,
        )
    else:
        where, side = f"Stop: {stop.name}", _side(data, stop)
        note = f"Stop {stop.id}{side}, a walk of about {walk} from home."
    return {
        "name": student.name or f"Student {student.label}",
        "school": data.district.school(student.school).name,
        "where": where,
        "note": note,
        "rides": [
            _ride(data, journey, period) for period in PERIOD_NAMES if period in journey.rides
        ],
    }


def _side(data: ReportData, stop: Stop) -> str:
    """Such as ", on the north side of the street"; empty where that is not known."""
    place = data.district.stop_places[stop.school, stop.id]
    side, heading = data.travel.side(place), data.travel.heading(place)
    if side is None or heading is None:
        return ""
    quarter = round(heading / 90 + (1 if side == "right" else -1)) % 4
    return f", on the {('north', 'east', 'south', 'west')[quarter]} side of the street"


def _ride(data: ReportData, journey: Journey, period: Period) -> dict[str, str]:
    (bus, trip, visit), time = journey.rides[period], data.display.time
    call = next(own for own in trip.school_calls if own.school == journey.student.school)
    approach = data.travel.stop_approaches(data.district, trip)[trip.visits.index(visit)]
    crosses = " The bus stops across the street: cross only on the driver's signal."
    morning = period == "am"
    at_school = (
        f"At school {time(call.arrive)}." if morning else f"Leaves school {time(call.depart)}."
    )
    return {
        "period": PERIOD_NAMES[period].capitalize(),
        "bus": f"Bus {bus.id}",
        "time": f"{'Pickup' if morning else 'Drop-off'} {time(visit.arrive)}",
        "note": at_school + crosses * data.travel.must_cross(approach),
    }
