"""A notice for each family: their children's stops, buses and times."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from solver.addresses.comparing import names_one_place
from solver.addresses.parsing import spelt, words_in
from solver.evaluation.alerts import family_alerts
from solver.evaluation.assignments import Journey
from solver.evaluation.walks import walk_text
from solver.model.district import PERIOD_NAMES, Period, Stop
from solver.model.errors import InputError
from solver.model.findings import sentences
from solver.model.roster import Student
from solver.reports.briefing import letterhead
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts

FAMILIES_PER_PART = 200
EARLY_MINUTES = 5


def notices(data: ReportData) -> bytes:
    return typeset_in_parts(
        "notices", notice_pages(data), f"{data.district.name}: families' notices"
    )


def notice_pages(data: ReportData) -> Iterator[dict[str, Any]]:
    """Work out what the notices say, in parts that are typeset one at a time.

    A student who is not located gets none. One with two places gets one notice for both.
    """
    families: dict[object, list[Journey]] = {}
    for journey in data.journeys:
        if any(place.point for place in journey.student.places):
            families.setdefault(_family(journey.student), []).append(journey)
    chosen = list(families.values())
    if data.students is not None:
        wanted = set(data.students)
        chosen = [family for family in chosen if any(j.student.key in wanted for j in family)]
    if not chosen:
        raise InputError("No family that is located needs such a notice.")
    return _parts(data, chosen)


def _family(student: Student) -> object:
    """No notice may name another family's child, so it takes an address and a name together."""
    home = student.places[0]
    if student.family and names_one_place(home.whole_address):
        return spelt(words_in(home.whole_address)), student.family
    return student.key


def _parts(data: ReportData, families: list[list[Journey]]) -> Iterator[dict[str, Any]]:
    for start in range(0, len(families), FAMILIES_PER_PART):
        data.progress.checkpoint(start / len(families))
        pages = [
            {
                "address": family[0].place.whole_address,
                "alert": " ".join(sentences(family_alerts(data.scenario, family))),
                "children": [
                    _child(data, list(journeys))
                    for _, journeys in groupby(family, key=lambda journey: journey.student.key)
                ],
                "rides": any(journey.rides for journey in family),
            }
            for family in families[start : start + FAMILIES_PER_PART]
        ]
        yield {**letterhead(data, "families"), "families": pages, "early": EARLY_MINUTES}


def _child(data: ReportData, journeys: list[Journey]) -> dict[str, Any]:
    student = journeys[0].student
    return {
        "name": student.title,
        "school": data.district.school(student.school).name,
        "places": [_place(data, journey, has_several=len(journeys) > 1) for journey in journeys],
    }


def _place(data: ReportData, journey: Journey, *, has_several: bool) -> dict[str, Any]:
    student, place, periods, assignment, stop, rides = journey
    walk = walk_text(max(assignment.walk_miles, 0.01), data.display)
    address = place.address or "your other address"
    is_home = place == student.places[0]
    if assignment.status == "not located":
        where, note = "No stop yet", "We could not find this address. Please call the office."
    elif stop is None:
        where = "Walks to school" if "am" in periods else "Walks from school"
        note = f"The school is {walk} away, within its walk zone, so there is no bus."
    elif (stop.x, stop.y) == place.point:
        where = f"Stop: at {'your home' if is_home else address}"
        has_lift = student.wheelchair and all(ride.bus.wheelchairs for ride in rides.values())
        note = f"Stop {stop.id}." + (" The bus has a lift." if rides and has_lift else "")
    else:
        where, side = f"Stop: {stop.name}", _side(data, stop)
        note = (
            f"Stop {stop.id}{side}, a walk of about {walk} from {'home' if is_home else address}."
        )
    when = " and ".join(PERIOD_NAMES[period] for period in periods).capitalize()
    return {
        "heading": f"{when}: {place.whole_address}".removesuffix(": ") if has_several else "",
        "where": where,
        "note": note,
        "rides": [_ride(data, journey, period) for period in rides],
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
