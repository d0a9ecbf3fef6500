"""Give each row of stops or students its half-day session, and its rides between schools."""

from solver.io.reading.apply.records import NO_VALUE, Record
from solver.io.reading.apply.schools import SchoolDirectory, SchoolEntry
from solver.io.reading.apply.stops import RiderRows
from solver.io.reading.fields import SHUTTLE_FIELDS
from solver.io.reading.sessions import half_of_day, session_in
from solver.io.reading.values import parse_bell_time, quoted
from solver.io.reading.vocabulary import folded
from solver.io.reading.weekdays import parse_days
from solver.model.days import EVERY_WEEKDAY, in_week_order
from solver.model.district import School
from solver.model.errors import InputError
from solver.model.sessions import make_shuttle
from solver.model.wording import listed


def assign_sessions(rider_rows: RiderRows, directory: SchoolDirectory) -> None:
    """Set each row's session and shuttle, or mark the row bad if they cannot be planned."""
    for record, school in rider_rows:
        if name := session_in(record.text("session")):
            record.session = record.try_parse(_find_session, school, name) or ""
        has_shuttle = record.text("shuttle_to") or record.text("shuttle_from")
        if has_shuttle not in NO_VALUE or record.text("shuttle_leaves") not in NO_VALUE:
            record.try_parse(_add_shuttle, record, school, directory)


def _find_session(school: SchoolEntry, text: str) -> str:
    """Return the session that a cell means, by its name or else by its half of the day."""
    names = [name for name in (*school.bells, school.only_session) if name]
    found = [name for name in names if folded(name) == folded(text)]
    if not found and half_of_day(text):
        found = [name for name in names if half_of_day(name) == half_of_day(text)]
    if len(found) == 1:
        return found[0] if found[0] in school.bells else ""
    if names:
        raise ValueError(
            f"the session is not one of those that school {quoted(school.name)} has bells for. "
            f"Write {' or '.join(map(quoted, names))}, or add a row of bells for it"
        )
    raise ValueError(
        f"school {quoted(school.name)} has no bells for half-day sessions. In the table of "
        'schools, add a column "session", and a row for each session with the school\'s ID, the '
        'session (such as "AM" or "PM") and its start and end times'
    )


def _add_shuttle(record: Record, school: SchoolEntry, directory: SchoolDirectory) -> None:
    """Read a row's shuttle. An end that it leaves empty is at the row's own school."""
    origin, destination, leaves, due, days = (
        "" if record.text(name) in NO_VALUE else record.text(name) for name in SHUTTLE_FIELDS
    )
    if record.sheet.kind == "roster" and not record.sheet.keeps_students:
        raise ValueError("a shuttle can be planned only if you choose to keep the students")
    if not (leaves and due):
        raise ValueError('a shuttle needs a time under both "Shuttle leaves" and "Shuttle due"')
    ends = []
    for text in origin, destination:
        found = directory.matches(text) if text else [school]
        if len(found) != 1:
            raise ValueError(directory.why_no_match(text))
        if found[0].is_broken or not found[0].point:
            raise ValueError(f"the shuttle's school {quoted(found[0].name)} cannot be planned")
        ends.append(found[0].to_school())
    let_out, due_at = (
        parse_bell_time(text, "shuttle time", afternoon="a" not in text.lower())
        for text in (leaves, due)
    )
    try:
        shuttle = make_shuttle(ends[0], ends[1], let_out, due_at)
    except InputError as error:
        raise ValueError(
            str(error).rstrip(".").replace("A ", "a ", 1).replace("The ", "the ", 1)
        ) from None
    weekdays = parse_days(days) if days else record.days.get("pm") or EVERY_WEEKDAY
    record.shuttles = ((shuttle, weekdays),)
    if record.sheet.kind == "stops":  # The row is the shuttle's one stop, at the other school.
        record.am, record.pm, record.days = 0, record.students, {"pm": weekdays}


def share_session(records: list[Record]) -> None:
    """Give all of one student's rows the session and the shuttles that any of them has."""
    sessions = list(dict.fromkeys(record.session for record in records if record.session))
    if len(sessions) > 1:
        records[-1].problems.append(
            f"the student's rows give the sessions {listed([quoted(name) for name in sessions])}. "
            "Give one"
        )
    weekdays: dict[School, str] = {}
    for record in records:
        for shuttle, days in record.shuttles:
            weekdays[shuttle] = in_week_order(weekdays.get(shuttle, "") + days)
    for record in records:
        record.session, record.shuttles = sessions[0] if sessions else "", tuple(weekdays.items())


def schools_with_sessions(directory: SchoolDirectory, rows: RiderRows) -> tuple[School, ...]:
    """Build the schools, followed by their sessions and the shuttles that these rows use."""
    entries = [entry for entry in directory.entries if not entry.is_broken]
    sessions = [session for entry in entries for session in entry.sessions.values()]
    shuttles = {shuttle.id: shuttle for record, _ in rows for shuttle, _ in record.shuttles}
    return *(entry.to_school() for entry in entries), *sessions, *shuttles.values()
