"""The side panel's forms for stops and students."""

from dashboard.figures.form_fields import (
    Field,
    cell,
    changes_form,
    choice_field,
    date_field,
    field,
    folded_fields,
    form,
    table_field,
    text_field,
    weekdays_field,
)
from dashboard.figures.lines import Control, Line, line
from solver.commands.student_days import (
    days_at,
    days_without_ride_home,
    no_ride_home_text,
    places_in_form,
)
from solver.commands.students import address_text
from solver.evaluation.display import Display
from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, WEEKDAY_NAMES, Day
from solver.model.district import PERIOD_NAMES, District, Period, Stop
from solver.model.plan import Bus
from solver.model.sessions import session_name, sessions_of
from solver.model.student import GRADES, Place, Student, grade_label, grade_title
from solver.scenarios.stop_counts import Counts, counts_by_weekday

NEW_STUDENT = Student("", "", 0, "", ())
"""Gives the starting values of the form that adds a student."""
DIRECTION_LABELS: dict[Period, str] = {"am": "To school", "pm": "From school"}


def new_student_or_stop_form(district: District) -> list[Line]:
    """Build the form that adds a student if the district has a roster, and otherwise a stop."""
    schools = {school.key: school.name for school in district.schools if not school.shuttle_to}
    school_field = choice_field("school", "School", schools, next(iter(schools)))
    if district.roster:
        title = "New student"
        days = [
            weekdays_field(f"{period}_days", label, EVERY_WEEKDAY)
            for period, label in DIRECTION_LABELS.items()
        ]
        fields = [
            field("name", "Name", ""),
            field("id", "Student ID", ""),
            school_field,
            field("address", "Address", ""),
            folded_fields("Days", days),
            *_care_fields(NEW_STUDENT),
        ]
        new_form = form(fields, "Add student", {"do": "add_student"})
    else:
        title = "New stop"
        fields = [
            field("name", "Name", ""),
            school_field,
            *_count_fields(Counts(1, 1, 0)),
            weekdays_field("days", "Days", EVERY_WEEKDAY),
        ]
        new_form = form(fields, "Place it on the map", {"do": "add_stop"})
    return [line("title", title, close=True), new_form]


def stop_form(district: District, stop: Stop, across_street: list[float] | None) -> list[Line]:
    """Build the collapsed form that renames or moves a stop.

    If the district has no roster, it also sets the stop's counts and needs. `across_street` is
    the map position opposite the stop, if that is known. A roster whose stops have not been placed
    yet gets no form.
    """
    if district.roster and not district.roster.placement:
        return []
    move = {"do": "place_stop", "stop": stop.key}
    controls: list[Control] = [{"label": "Move on the map", "edit": move}]
    if across_street:
        move_across = {**move, "point": across_street}
        controls.append({"label": "Move across the street", "edit": move_across})
    fields, week_lines = [field("name", "Stop name", stop.name)], []
    if not district.roster:
        week = counts_by_weekday(stop)
        is_same_all_week = len(set(week.values())) == 1
        fields += _count_fields(week["M"]) if is_same_all_week else []
        fields += [
            field("aide", "A child needs an aide", stop.aide),
            field("must_be_met", "A child must be met", stop.must_be_met),
        ]
        controls.append({"label": "Delete stop", "edit": {"do": "delete_stop", "stop": stop.key}})
        week_form = _stop_week_form(stop, week)
        week_lines = [line("fold", "Students by day", lines=[week_form], open=not is_same_all_week)]
    main_form = form(fields, "Save stop", {"do": "change_stop", "stop": stop.key})
    note = field("note", "Note for drivers", district.sheet_details.text("note", (stop.x, stop.y)))
    note_form = form([note], "Save note", {"do": "stop_note", "stop": stop.key})
    lines = [line("controls", controls=controls), main_form, note_form, *week_lines]
    return [line("fold", "Edit this stop", lines=lines)]


def crew_lines(district: District, bus: Bus) -> list[Line]:
    """Build the folded form that names a bus's driver and aide. Its heading gives the names.

    A read-only page hides every form, so it shows a plain line with the names instead.
    """
    driver, aide = (district.sheet_details.text(role, bus.id) for role in ("driver", "aide"))
    fields = [field("driver", "Driver", driver), field("aide", "Aide", aide)]
    names = " · ".join(filter(None, [driver and f"Driver: {driver}", aide and f"Aide: {aide}"]))
    edit = {"do": "crew", "bus": bus.key}
    title = names or "Name the driver and aide"
    form = line("fold", title, lines=[changes_form(fields, "Save names", edit)])
    return [line("crew", names), form] if names else [form]


def _stop_week_form(stop: Stop, week: dict[str, Counts]) -> Line:
    """Build the form with a stop's counts of students on each weekday."""
    rows = [
        (
            WEEKDAY_NAMES[letter][:3],
            [cell(value, weekdays=letter, count=name) for name, value in counts._asdict().items()],
        )
        for letter, counts in week.items()
    ]
    table = table_field(["Morning", "Afternoon", "Wheelchair"], rows)
    return changes_form([table], "Save these days", {"do": "stop_week", "stop": stop.key})


def student_form(district: District, student: Student, display: Display) -> list[Line]:
    """Build the folded form that changes a student's places, days and needs, or removes them."""
    fields = [
        field("address", "Address", address_text(student.home) if student.places else ""),
        _days_and_places(district, student),
        *_session_fields(district, student),
        *_care_fields(student),
    ]
    remove = {"label": "Remove student", "edit": {"do": "remove_student", "student": student.key}}
    lines = [
        changes_form(fields, "Save student", {"do": "change_student", "student": student.key}),
        *_shuttle_lines(district, student, display),
        line("controls", controls=[remove]),
    ]
    return [line("fold", "Edit this student", lines=lines)]


def _days_and_places(district: District, student: Student) -> Field:
    """Build the fold with the days at each place. It is closed for a child who needs none of it."""
    home, *others = places_in_form(student)
    fields = _day_fields(student, home, "")
    places: list[Place | None] = [*others, None]
    for prefix, place in zip(("second", "third"), places, strict=False):
        address = address_text(place) if place else ""
        fields += [
            field(f"{prefix}_address", f"{prefix.capitalize()} address", address),
            choice_field(
                f"{prefix}_is_home",
                "It is",
                {"false": "A daycare or sitter", "true": "Another home"},
                "true" if place and place.is_home else "false",
            ),
            *_day_fields(student, place, f"{prefix}_"),
        ]
    if days := days_without_ride_home(student, district):
        fields.insert(0, text_field("fault", no_ride_home_text(student, days)))
    rides_every_day = all(
        days_at(student, home, period) == EVERY_WEEKDAY for period in PERIOD_NAMES
    )
    is_ordinary = rides_every_day and not others
    return folded_fields("Days and other addresses", fields, is_open=not is_ordinary)


def _day_fields(student: Student, place: Place | None, prefix: str) -> list[Field]:
    """Build the weekdays on which a student rides from a place, and to it."""
    return [
        weekdays_field(f"{prefix}{period}_days", label, days_at(student, place, period), period)
        for period, label in DIRECTION_LABELS.items()
    ]


def _session_fields(district: District, student: Student) -> list[Field]:
    """Build the list of the half-day sessions at a student's school, if it has any."""
    sessions = sessions_of(district.schools, student.school)
    options = {"": "Full day"} | {session.key: session_name(session) for session in sessions}
    chosen = district.school(student.session).key if student.session else ""
    return [choice_field("session", "Session", options, chosen)] if sessions else []


def _shuttle_lines(district: District, student: Student, display: Display) -> list[Line]:
    """Build the fold that lists a student's shuttle rides and adds one. One school needs none."""
    schools = {school.key: school.name for school in district.real_schools}
    if len(schools) < 2:
        return []
    lines, origin, destination = [], district.school(student.school), None
    for ride in student.shuttle_rides:
        shuttle = district.school(ride.school).on(EVERY_DAY)
        destination, origin = map(district.school, (shuttle.main_school, shuttle.shuttle_to))
        text = (
            f"{destination.name} to {origin.name} at {display.time(shuttle.end_time or 0)}, "
            f"{Day(ride.days).short_title}"
        )
        edit = {"do": "remove_shuttle", "student": student.key, "shuttle": shuttle.key}
        lines.append(line("controls", text, controls=[{"label": "Remove", "edit": edit}]))
    to = destination.key if destination else next(key for key in schools if key != origin.key)
    days = student.shuttle_rides[-1].days if student.shuttle_rides else EVERY_WEEKDAY
    fields = [
        choice_field("origin", "From", schools, origin.key),
        choice_field("destination", "To", schools, to),
        field("let_out", "Let out at", "") | {"placeholder": "11:00 AM"},
        field("due", "Due there by", "") | {"placeholder": "11:30 AM"},
        weekdays_field("days", "Days", days),
    ]
    lines.append(form(fields, "Add shuttle ride", {"do": "add_shuttle", "student": student.key}))
    return [line("fold", "Shuttles between schools", lines=lines, open=bool(student.shuttle_rides))]


def _count_fields(counts: Counts) -> list[Field]:
    """Build the fields for a stop's numbers of students, with these starting values."""
    return [
        field("am", "Morning students", counts.am),
        field("pm", "Afternoon students", counts.pm),
        field("wheelchairs", "How many use wheelchairs", counts.wheelchairs),
    ]


def _care_fields(student: Student) -> list[Field]:
    """Build the fields for a student's grade, needs, notes, contacts, language and dates."""
    grades = {grade_label(grade): grade_title(grade) or "Not known" for grade in (None, *GRADES)}
    languages = {"": "Not known (English)", "en": "English", "es": "Spanish"}
    return [
        choice_field("grade", "Grade", grades, grade_label(student.grade)),
        field("door_to_door", "Door to door", student.door_to_door),
        field("wheelchair", "Wheelchair", student.wheelchair),
        field("must_be_met", "Must be met", student.must_be_met),
        field("aide", "Needs an aide", student.aide),
        field("medical_alert", "Medical alert", student.medical_alert) | {"is_long": True},
        field("note", "Note for the driver", student.note) | {"is_long": True},
        field("guardian", "Guardian", student.guardian),
        field("phone", "Phone", student.phone),
        choice_field("language", "Notice in", languages, student.language or ""),
        date_field("starts", "First day", student.starts),
        date_field("ends", "Last day", student.ends),
    ]
