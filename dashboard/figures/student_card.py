"""The side panel's lines about one student: what a parent on the telephone asks."""

from collections.abc import Iterator

from dashboard.figures.forms import student_form
from dashboard.figures.lines import Line, line
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.assignments import Journey, Ride
from solver.evaluation.walks import walk_text
from solver.model.district import PERIOD_NAMES, District
from solver.model.roster import Student


def student_card(
    district: District, shown: ShownPlan | None, student: Student, journeys: list[Journey]
) -> list[Line]:
    facts = [district.school(student.school).name]
    for number, place in enumerate(student.places):
        facts += filter(None, [place.whole_address])
        if place.point is None:
            facts.append("Not located")
        elif shown:
            facts += _journey_facts(shown, journeys[number])
    printing = {"label": "Print notice", "store": "print-notice", "data": student.key}
    can_print = shown and any(student.points)
    name = " · ".join(filter(None, [student.name, student.id])) or student.title
    return [
        line("towards", name, controls=[printing] if can_print else []),
        *(line("fact", fact) for fact in facts),
        *student_form(student),
    ]


def _journey_facts(shown: ShownPlan, journey: Journey) -> Iterator[str]:
    miles = journey.assignment.walk_miles
    walk = walk_text(miles, shown.preferences)
    if journey.stop is None:
        yield f"Walks {walk} to school"
        return
    yield f"Stop: {journey.stop.name}, a walk of {walk}" if miles else "Met at home"
    for period in journey.periods:
        name = PERIOD_NAMES[period].capitalize()
        if ride := journey.rides.get(period):
            crossing = ", crossing the street" if _crosses(shown, ride) else ""
            time = shown.preferences.time(ride.visit.arrive)
            yield f"{name}: bus {ride.bus.id} at {time}{crossing}"
        elif period in shown.scenario.plan.periods:
            yield f"{name}: no bus yet"


def _crosses(shown: ShownPlan, ride: Ride) -> bool:
    return shown.travel.must_cross(shown.approach(ride.trip, ride.trip.visits.index(ride.visit)))
