"""The Bells page's forms for a school's week and its sessions, and for the special days."""

from dashboard.figures.form_fields import (
    Field,
    cell,
    changes_form,
    field,
    form,
    table_field,
    text_field,
    weekdays_field,
)
from dashboard.figures.lines import Line, line
from solver.commands.school_days import AddSpecialDay
from solver.evaluation.display import Display
from solver.model.day_pairs import special_day_names
from solver.model.days import EVERY_WEEKDAY, WEEKDAY_NAMES, Day
from solver.model.district import PERIOD_NAMES, District, School
from solver.model.school import Times
from solver.model.sessions import session_name, sessions_of
from solver.scenarios.week_bells import bells_of, grouped_bells, shown_bell


def school_form(district: District, school: School, display: Display) -> list[Line]:
    """Build the forms that set a school's bells on each day, and add or change its sessions."""
    lines = [
        line("title", school.name),
        line("note", "Empty both times on a day with no classes."),
        _bells_form(district, school, display),
        line("period", "Half-day sessions"),
    ]
    for session in sessions_of(district.schools, school.id):
        edit = {"do": "remove_session", "session": session.key}
        remove = line("controls", controls=[{"label": "Remove session", "edit": edit}])
        session_lines = [_bells_form(district, session, display), remove]
        lines.append(line("fold", session_name(session), lines=session_lines))
    fields = [
        field("name", "Name", "") | {"placeholder": "Morning pre-K"},
        field("starts", "Starts", "") | {"placeholder": display.time(8 * 3600)},
        field("ends", "Ends", "") | {"placeholder": display.time(11 * 3600)},
        weekdays_field("days", "Days", EVERY_WEEKDAY),
    ]
    new_session = form(fields, "Add session", {"do": "add_session", "school": school.key})
    return [*lines, line("fold", "Add a session", lines=[new_session])]


def _bells_form(district: District, school: School, display: Display) -> Line:
    """Build a table of a school's or a session's bells, by weekday and on each special day."""
    bells = bells_of(school, district)

    def cells(day: Day, times: Times) -> list[Field]:
        boxes = []
        for period in PERIOD_NAMES:
            bell = shown_bell(times, period)
            text = "" if bell is None else display.time(bell)
            box = cell(text, weekdays=day.weekdays, period=period, special=day.special)
            boxes.append(box | {"placeholder": "No classes" if times == Times() else ""})
        return boxes

    rows = [
        (name, cells(Day(letter), bells[Day(letter)])) for letter, name in WEEKDAY_NAMES.items()
    ]
    rows += [(row.day.short_title, cells(*row)) for row in grouped_bells(bells) if row.day.special]
    table = table_field(["Starts", "Ends"], rows)
    return changes_form([table], "Save bells", {"do": "day_bells", "school": school.key})


def special_days_form(district: District) -> list[Line]:
    """Build the list of special days, each with a button to remove it, and the form to add one."""
    names = special_day_names(district)
    lines = [
        line("title", "Special days"),
        line("note", "A special day has its own bells and its own plan, on the same buses."),
    ]
    for name in names:
        edit = {"do": "remove_special_day", "name": name}
        lines.append(line("controls", name, controls=[{"label": "Remove", "edit": edit}]))
    usual = AddSpecialDay()
    fields = [
        field("name", "Name", "" if usual.name in names else usual.name),
        field("later_minutes", "Starts later by (minutes)", usual.later_minutes),
        field("earlier_minutes", "Ends earlier by (minutes)", usual.earlier_minutes),
    ]
    if any(school.main_school and not school.shuttle_to for school in district.schools):
        fields.append(field("holds_morning_classes", "Hold morning half-day classes", False))
    fields.append(text_field("note", "You can then change each school's times for that day."))
    new_day = form(fields, "Add to every school", {"do": "add_special_day"})
    return [*lines, line("period", "Add a special day"), new_day]
