"""The side panel's lines about one student, which answer what a parent on the phone would ask."""

from collections.abc import Iterator

from dashboard.figures.forms import student_form
from dashboard.figures.lines import Line, line
from dashboard.state.days import closest_day, day_name, day_value
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.shown_week import ShownWeek
from dashboard.state.student_week import student_weeks
from dashboard.state.targets import Target
from solver.evaluation.assignments import Journey, Ride
from solver.evaluation.display import Display
from solver.evaluation.stop_names import StopNames
from solver.evaluation.walks import walk_text
from solver.model.days import EVERY_DAY, Day
from solver.model.district import Stop
from solver.model.student import Student, grade_title
from solver.model.today import today
from solver.scenarios.fields import plain_text


def student_card(week: ShownWeek, shown: ShownPlan | None, student: Student) -> list[Line]:
    """Build the side panel's lines for a student: school, their week's rides, needs and a form.

    `shown` is the day and period on screen, if there is a plan.
    """
    district = week.scenario.district
    school_name = district.school(student.session or student.school).name
    rides, care = _week_lines(week, shown, student), _care_lines(student)
    print_button = {"label": "Print notice", "store": "print-notice", "data": student.key}
    can_print = shown and (any(student.points) or student.shuttle_rides)
    name = " · ".join(filter(None, [student.name, student.id])) or student.title
    return [
        line("subtitle", name, controls=[print_button] if can_print else []),
        line("fact", " · ".join(filter(None, [school_name, grade_title(student.grade)]))),
        # A long week must not push a medical alert out of sight.
        *([*care, *rides] if week.varies else [*rides, *care]),
        *student_form(district, student, shown.preferences if shown else Display()),
    ]


def _week_lines(week: ShownWeek, shown: ShownPlan | None, student: Student) -> Iterator[Line]:
    """Yield a student's places and rides, under a heading for each set of days that differs."""
    for days in student_weeks(week, [student])[student.key]:
        if week.varies or days.day != EVERY_DAY:
            is_shown = bool(shown and week.varies and days.day.overlaps(shown.day))
            yield line("days", day_name(days.day), "On the map" if is_shown else "")
        if not days.places:
            yield line("fact", "Does not ride")
        for rides in days.places:
            if rides.title:
                yield line("fact", rides.title)
            if rides.place.point is None and not rides.place.school:
                yield line("fact", "Not located (address not found on the map)")
            elif shown and rides.journey:
                yield from _journey_lines(shown, days.day, rides.journey)
            elif week.varies and not rides.place.school:
                yield line(
                    "note", " · ".join(week.period_titles[period] for period in rides.periods)
                )


def _care_lines(student: Student) -> Iterator[Line]:
    """Yield a line each for a student's needs, medical alert, note, contacts and dates."""
    has_need = {
        "Must be met": student.must_be_met,
        "Needs an aide": student.aide,
        "Wheelchair": student.wheelchair,
        "Door to door": student.door_to_door,
    }
    if needs := [label for label, is_needed in has_need.items() if is_needed]:
        yield line("fact", " · ".join(needs))
    if student.medical_alert:
        yield line("medical-alert", f"Medical alert: {student.medical_alert}")
    texts = {"Note": student.note, "Guardian": student.guardian, "Phone": student.phone}
    if student.language == "es":
        texts["Language"] = "Spanish"
    if student.starts and student.starts >= today():
        texts["First day"] = plain_text(student.starts)
    if student.ends:
        texts["Last day"] = plain_text(student.ends)
    yield from (line("fact", f"{label}: {text}") for label, text in texts.items() if text)


def _journey_lines(shown: ShownPlan, day: Day, journey: Journey) -> Iterator[Line]:
    """Yield the stop, buses and times of one address on these days. A ride leads to its trip."""
    if journey.stop is None:
        walk = walk_text(journey.assignment.walk_miles, shown.preferences)
        yield line("fact", f"Walks {walk} to school")
        return
    if not journey.place.school:
        yield line("fact", _stop_text(shown, journey, journey.stop))
    day = shown.day if day.overlaps(shown.day) else closest_day(shown.week.days, day)
    for period in journey.periods:
        title = "Shuttle" if journey.place.school else shown.week.period_titles[period]
        if ride := journey.rides.get(period):
            target = Target(period=period, student=journey.student.key, trip=ride.trip.key)
            if day != shown.day:
                target["day"] = day_value(day)
            yield line("fact", _ride_text(shown, title, journey, ride), go=target)
        elif any(period in plan.periods for plan in shown.week.scenario.plan.each_day()):
            yield line("fact", f"{title}: no bus yet")


def _ride_text(shown: ShownPlan, title: str, journey: Journey, ride: Ride) -> str:
    """Give a ride's bus and its time at the stop, or both of a shuttle's times."""
    time = shown.preferences.time
    if journey.place.school:
        return (
            f"Bus {ride.bus.id} leaves at {time(ride.trip.depart)}, arrives {time(ride.stop_time)}"
        )
    crossing = ", crossing the street" if _must_cross_street(shown, ride) else ""
    return f"{title}: bus {ride.bus.id} at {time(ride.stop_time)}{crossing}"


def _stop_text(shown: ShownPlan, journey: Journey, stop: Stop) -> str:
    """Say where a student's stop is, and how far they walk to it."""
    if elsewhere := StopNames(shown.week.scenario, shown.travel).elsewhere(stop):
        return f"The bus cannot reach the stop, and stops at {elsewhere}"
    if shown.district.stop_places[stop.school, stop.id] in shown.travel.estimated_places:
        return f"No bus can reach the stop at {stop.name}, by the street map"
    if walk_miles := journey.assignment.walk_miles:
        return f"Stop: {stop.name}, a walk of {walk_text(walk_miles, shown.preferences)}"
    return "Stop is at home" if journey.place.is_home else "Stop is at the door"


def _must_cross_street(shown: ShownPlan, ride: Ride) -> bool:
    """Return whether the bus stops on the far side of the street from the student's stop."""
    position = ride.trip.visits.index(ride.visit)
    return shown.travel.must_cross(shown.approach(ride.trip, position))
