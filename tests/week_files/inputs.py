"""Write a district's week as a planner's files, and its rules as flags."""

from solver import Rules
from solver.io.district_tables import district_files
from solver.io.escaping import csv_bytes
from solver.model.days import EVERY_DAY, EVERY_WEEKDAY
from solver.model.district import yard_title
from solver.model.session_bells import stated_week
from solver.model.sessions import session_name
from solver.model.stop import StopRiders
from solver.model.wording import exact_clock
from solver.runtime.files import write_files


def write_inputs(town, folder):
    """Write schools.csv, roster.csv or stops.csv, and any buses.csv."""
    tables = {"schools.csv": _school_rows(town)}
    tables |= {"roster.csv": _roster_rows(town)} if town.roster else {"stops.csv": _stop_rows(town)}
    files = {name: _csv(list(rows)) for name, rows in tables.items()}
    if town.fleet:
        files["buses.csv"] = district_files(town)["buses.csv"]
    write_files(folder, files)


def flags_for(rules):
    """List the flags that set these rules."""
    flags = []
    for name, setting in Rules.describe().items():
        value = getattr(rules, name)
        if value != getattr(Rules(), name) and setting.kind is bool:
            flags.append(setting.flag if value else f"--no-{setting.flag[2:]}")
        elif value != getattr(Rules(), name):
            flags += setting.flag, value
    return flags


def _csv(rows):
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return csv_bytes([headings, *([row.get(heading) for heading in headings] for row in rows)])


def _time(seconds):
    return None if seconds is None else exact_clock(seconds)


def _yes(is_true):
    return "yes" if is_true else "no"


def _school_rows(town):
    for school in town.schools:
        for day, times in () if school.shuttle_to else stated_week(school):
            main = town.school(school.main_school or school.id)
            opens, closes = times.am_window or (None, None)
            yield {
                "id": main.id,
                "name": main.name,
                "x (miles)": main.x,
                "y (miles)": main.y,
                "session": session_name(school) if school.main_school else "",
                "days": "" if day.weekdays == EVERY_WEEKDAY else day.weekdays,
                "special_day": day.special,
                "start_time": _time(times.start_time),
                "end_time": _time(times.end_time),
                "am_earliest": _time(opens),
                "am_latest": _time(closes),
                "max_ride_minutes": main.max_ride_minutes,
                "riders_per_seat": main.riders_per_seat,
                "group": main.group,
            }
    if town.yard:
        yield {
            "id": "yard",
            "name": "Bus yard",
            "x (miles)": town.yard[0],
            "y (miles)": town.yard[1],
        }
    for yard in town.yards:
        yield {
            "id": yard.name,
            "name": yard_title(yard.name),
            "x (miles)": yard.x,
            "y (miles)": yard.y,
        }


def _stop_rows(town):
    for stop in town.on(EVERY_DAY).stops:
        all_week = StopRiders(EVERY_WEEKDAY, stop.riders("am"), stop.riders("pm"), stop.wheelchairs)
        for riders in stop.week or [all_week]:
            yield {
                "id": stop.id,
                "x (miles)": stop.x,
                "y (miles)": stop.y,
                "school": stop.school,
                "days": riders.weekdays,
                "am_students": riders.am,
                "pm_students": riders.pm,
                "wheelchairs": riders.wheelchairs,
                "aide": _yes(stop.aide),
                "max_ride_minutes": stop.max_ride_minutes,
            }


def _roster_rows(town):
    """Yield a row for each of a student's places, and the first again for each shuttle."""
    for student in town.roster.students:
        rows = [_place_row(town, student, place) for place in student.places]
        yield from rows
        for need in student.shuttle_rides:
            shuttle = town.school(need.school)
            let_out = stated_week(shuttle)[0].times.end_time
            yield rows[0] | {
                "shuttle_from": shuttle.main_school,
                "shuttle_to": shuttle.shuttle_to,
                "shuttle_leaves": _time(let_out),
                "shuttle_due": _time(let_out + 60 * shuttle.max_ride_minutes),
                "shuttle_days": need.days,
            }


def _place_row(town, student, place):
    def days(period):
        needs = [need for need in student.needs if (need.place, need.period) == (place, period)]
        letters = (day for day in EVERY_WEEKDAY if any(day in need.days for need in needs))
        return "".join(letters) or "none"

    return {
        "student_id": 1000 + int(student.id),
        "school": student.school,
        "x (miles)": round(place.point[0], 6),
        "y (miles)": round(place.point[1], 6),
        "grade": {0: "K"}.get(student.grade, student.grade),
        "session": session_name(town.school(student.session)) if student.session else "",
        "am_days": days("am"),
        "pm_days": days("pm"),
        "wheelchair": _yes(student.wheelchair),
        "door_to_door": _yes(student.door_to_door),
        "aide": _yes(student.aide),
        "max_ride_minutes": student.max_ride_minutes,
        **{f"shuttle_{name}": "" for name in ("from", "to", "leaves", "due", "days")},
    }
