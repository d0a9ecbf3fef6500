"""List the buses at each school on one day, with those of its sessions and shuttles."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.evaluation.care import care_notes
from solver.model.district import Period, School
from solver.model.plan import Bus, Trip
from solver.model.sessions import session_name
from solver.model.wording import listed
from solver.reports.briefing import bell_note
from solver.reports.day_names import ride_title
from solver.reports.driver_steps import wheelchair_note
from solver.reports.report_data import ReportData


class StopLine(NamedTuple):
    """One stop of a trip, as its school's sheet shows it."""

    seconds: float
    cells: tuple[str, ...]
    """Its time, name, notes and count of students."""


class Arrival(NamedTuple):
    """One trip's call at a school."""

    seconds: float
    cells: tuple[str, str, str, str]
    """Its bus, its trip, and when it arrives and leaves."""
    students: int
    label: str
    stops: tuple[StopLine, ...]
    """The school's own stops on the trip. A shuttle has none to list."""


class Bell(NamedTuple):
    """What brings some buses to a school: its own bell, a session's or a shuttle's."""

    school_id: str
    """The id of the school, session or shuttle."""
    period: Period
    title: str
    note: str


SchoolDay = dict[Bell, list[Arrival]]


def school_days(data: ReportData) -> dict[str, SchoolDay]:
    """List each real school's buses, by its id and in order of time. A shuttle is at both ends."""
    trips_by_bell: dict[tuple[str, Period], list[tuple[Bus, Trip]]] = {}
    parts = [(bus, part) for bus, trip in data.scenario.plan.trips() for part in trip.parts()]
    for bus, part in sorted(parts, key=lambda pair: round(pair[1].arrive)):
        trips_by_bell.setdefault((part.school, bus.period), []).append((bus, part))
    days: dict[str, SchoolDay] = {}
    for (school_id, period), trips in trips_by_bell.items():
        school = data.district.school(school_id)
        note = bell_note(data, school, period)
        bell = Bell(school_id, period, _title(data, school, period), note)
        days.setdefault(school.real_id, {})[bell] = [_arrival(data, *pair) for pair in trips]
        if school.shuttle_to:
            title = f"Shuttle from {data.district.real_school(school_id).name}"
            arrivals = [_shuttle_arrival(data, *pair) for pair in trips]
            days.setdefault(school.shuttle_to, {})[bell._replace(title=title)] = arrivals
    return days


def _title(data: ReportData, school: School, period: Period) -> str:
    if school.shuttle_to:
        return f"Shuttle to {data.district.school(school.shuttle_to).name}"
    title = ride_title(period, school.shown_bell(period) or 0)
    return f"{title}: {session_name(school)}" if school.main_school else title


def _arrival(data: ReportData, bus: Bus, trip: Trip) -> Arrival:
    cells = bus.id, trip.id, data.display.time(trip.arrive), data.display.time(trip.depart)
    is_shuttle = data.district.school(trip.school).shuttle_to
    stops = () if is_shuttle else tuple(_stop_lines(data, bus, trip))
    return Arrival(trip.arrive, cells, trip.students, _trip_label(data, bus, trip), stops)


def _shuttle_arrival(data: ReportData, bus: Bus, trip: Trip) -> Arrival:
    """Describe a shuttle's call at the school that it goes to."""
    arrives = trip.visits[0].arrive
    cells = bus.id, trip.id, data.display.time(arrives), data.display.time(trip.end)
    return Arrival(arrives, cells, trip.students, "", ())


def _stop_lines(data: ReportData, bus: Bus, trip: Trip) -> Iterator[StopLine]:
    approaches = data.travel.stop_approaches(data.district, trip)
    whole_trip = next(whole for whole in bus.trips if whole.id == trip.id)
    school_id = data.district.school(trip.school).real_id
    for visit, approach in zip(trip.visits, approaches, strict=True):
        notes = [
            *care_notes(data.district, bus.period, trip, [visit]),
            wheelchair_note(visit.wheelchairs),
            "Students cross the street" if data.travel.must_cross(approach) else "",
        ]
        seconds = whole_trip.arrival_at(visit)
        name = data.school_stop_names.of(data.district.stop(trip.school, visit.stop), school_id)
        cells = data.display.time(seconds), name, ". ".join(filter(None, notes))
        yield StopLine(seconds, (*cells, str(visit.students)))


def _trip_label(data: ReportData, bus: Bus, school_part: Trip) -> str:
    """Label a trip on a school's printout, as in "Bus 4, trip 7, shared with Oak Middle".

    `school_part` is the trip cut down to that school's stops. Any other schools that the whole trip
    serves are named.
    """
    whole_trip = next(trip for trip in bus.trips if trip.id == school_part.id)
    other_schools = [
        data.district.school(school_id).name
        for school_id in whole_trip.schools
        if school_id != school_part.school
    ]
    label = f"Bus {bus.id}, trip {school_part.id}"
    return f"{label}, shared with {listed(other_schools)}" if other_schools else label
