"""Write a district as Bellroute's standard tables: schools.csv, stops.csv and perhaps buses.csv."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.io.escaping import csv_bytes
from solver.io.tables import Source
from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, WEEKDAY_NAMES, Day
from solver.model.district import PERIOD_NAMES, District, School, yard_title
from solver.model.fleet import RATED_RIDERS_PER_SEAT, BusType
from solver.model.school import DayBells, Times
from solver.model.session_bells import stated_week
from solver.model.sessions import session_name
from solver.model.sheet_details import SheetDetails
from solver.model.stop import Stop, StopRiders
from solver.model.wording import exact_clock

YARD_ID = "yard"
"""The id in schools.csv of the yard that has no name."""

Rows = list[list[object]]


def district_files(district: District) -> dict[str, bytes]:
    """Build a district's schools.csv and stops.csv, and buses.csv if it has a fleet, by name."""
    files = {
        "schools.csv": csv_bytes(_school_rows(district)),
        "stops.csv": csv_bytes(_stop_rows(district)),
    }
    if district.fleet:
        files["buses.csv"] = csv_bytes(
            _with_names(_bus_rows(district.fleet), district.sheet_details)
        )
    return files


def school_sources(district: District) -> list[Source]:
    """Build in-memory schools.csv and, if there is a fleet, buses.csv from an existing district.

    They are read along with a new roster that comes without those files. They show the district as
    it was loaded, before any edits.
    """
    files = district_files(replace(district.as_loaded or district, stops=()))
    return [Source(name, data) for name, data in files.items() if name != "stops.csv"]


def _coordinate_headings(district: District) -> list[str]:
    """Return the headings of the two coordinate columns: latitude and longitude, or x and y."""
    if district.geographic:
        return ["latitude", "longitude"]
    unit = f" ({district.plane_unit})" if district.plane_unit else ""
    return [f"x{unit}", f"y{unit}"]


def _coordinates(district: District, x: float, y: float) -> list[float]:
    """Put a point in the order of the columns: latitude and longitude, or x and y."""
    return [y, x] if district.geographic else [x, y]


def _school_rows(district: District) -> Rows:
    """Build the rows of schools.csv: the headings, the schools and then the yards.

    A school has a row for each of its sessions and kinds of day. The bell columns are always there,
    and any other optional column only if some school uses it.
    """
    schools, details = [], []
    for entry in district.schools:
        for day, times in _bell_rows(entry):
            schools.append(district.real_school(entry.id))
            details.append(_bell_details(entry, day, times) | _school_details(schools[-1]))
    columns = [
        column
        for column in details[0]
        if column.endswith("_time") or any(cells[column] not in ("", None) for cells in details)
    ]
    rows: Rows = [["id", "name", *_coordinate_headings(district), *columns]]
    for school, cells in zip(schools, details, strict=True):
        coordinates = _coordinates(district, school.x, school.y)
        rows.append([school.id, school.name, *coordinates, *map(cells.get, columns)])
    blanks = [""] * len(columns)
    if district.yard:
        rows.append([YARD_ID, "Bus yard", *_coordinates(district, *district.yard), *blanks])
    for yard in district.yards:
        coordinates = _coordinates(district, yard.x, yard.y)
        rows.append([yard.name, yard_title(yard.name), *coordinates, *blanks])
    return rows


def _bell_rows(entry: School) -> list[DayBells]:
    """List a school's or a session's times by day, with a row for any weekdays that it is shut."""
    if entry.shuttle_to:  # Its riders' rows give its times.
        return []
    rows = list(stated_week(entry))
    usual = "".join(row.day.weekdays for row in rows if not row.day.special)
    if closed := "".join(letter for letter in EVERY_WEEKDAY if letter not in usual):
        rows.append(DayBells(Day(closed), Times()))
    return rows


def _bell_details(entry: School, day: Day, times: Times) -> dict[str, object]:
    """Return the cells that give one kind of day's times, for a school or a session."""
    am_earliest, am_latest = times.am_window or (None, None)
    pm_earliest, pm_latest = times.pm_window or (None, None)
    no_bell = "closed" if entry.week and times == Times() else ""
    return {
        "start_time": _time_cell(times.start_time) or no_bell,
        "end_time": _time_cell(times.end_time) or no_bell,
        "days": _days_cell(day.weekdays),
        "special_day": day.special,
        "session": session_name(entry) if entry.main_school else "",
        "am_earliest": _time_cell(am_earliest),
        "am_latest": _time_cell(am_latest),
        "pm_earliest": _time_cell(pm_earliest),
        "pm_latest": _time_cell(pm_latest),
    }


def _days_cell(weekdays: str) -> str:
    if weekdays == EVERY_WEEKDAY:
        return ""
    return ", ".join(WEEKDAY_NAMES[letter][:3] for letter in weekdays)


def _school_details(school: School) -> dict[str, object]:
    """Return a school's cell in each column after its times. A default is left blank."""
    has_rated_seats = school.riders_per_seat == RATED_RIDERS_PER_SEAT
    return {
        "max_ride_minutes": school.max_ride_minutes,
        "earlier_minutes": school.earlier_minutes,
        "later_minutes": school.later_minutes,
        "group": school.group,
        "walk_zone_miles": school.walk_zone_miles,
        "max_walk_miles": school.max_walk_miles,
        "riders_per_seat": None if has_rated_seats else school.riders_per_seat,
        "loading_minutes": school.loading_minutes,
    }


def _time_cell(seconds: float | None) -> str:
    """Format a time of day as HH:MM, with seconds only if it has some, or None as a blank."""
    return "" if seconds is None else exact_clock(seconds).removesuffix(":00")


def _stop_rows(district: District) -> Rows:
    """Build the rows of stops.csv, headings first. A stop has one for each set of weekdays."""
    stops = list(_stops_by_weekday(district))
    optional = _optional_stop_columns(district, stops) | _week_columns(district, stops)
    rows: Rows = [["id", "name", *_coordinate_headings(district), "school", "students", *optional]]
    for stop, *optional_cells in zip(stops, *optional.values(), strict=True):
        coordinates = _coordinates(district, stop.x, stop.y)
        school_id = district.school(stop.school).real_id
        rows.append([stop.id, stop.name, *coordinates, school_id, stop.students, *optional_cells])
    return rows


def _stops_by_weekday(district: District) -> Iterator[Stop]:
    """Yield each stop once for each set of weekdays with the same riders, which is its `week`."""
    has_daily_counts = district.roster and district.stops and district.days != (EVERY_DAY,)
    for index, stop in enumerate(district.stops):
        week = stop.week
        if has_daily_counts:
            weekdays = defaultdict[tuple[int, int, int], str](str)
            for letter in EVERY_WEEKDAY:
                shown = district.on(Day(letter)).stops[index]
                weekdays[shown.riders("am"), shown.riders("pm"), shown.wheelchairs] += letter
            week = tuple(
                StopRiders(days, *counts) for counts, days in weekdays.items() if any(counts)
            )
        for row in week:
            yield replace(stop.with_counts(row.am, row.pm, row.wheelchairs), week=(row,))
        if not (week or has_daily_counts):
            yield stop


def _week_columns(district: District, stops: list[Stop]) -> dict[str, list[object]]:
    """Return those columns of days, sessions and shuttles that some stop needs."""
    columns = defaultdict[str, list[object]](lambda: [""] * len(stops))
    for index, stop in enumerate(stops):
        entry = district.school(stop.school)
        if stop.week and (days := _days_cell(stop.week[0].weekdays)):
            columns["days"][index] = days
        if entry.shuttle_to:
            shuttle = entry.on(stated_week(entry)[0].day)
            columns["shuttle_to"][index] = entry.shuttle_to
            columns["shuttle_leaves"][index] = _time_cell(shuttle.end_time)
            columns["shuttle_due"][index] = _time_cell(shuttle.due_time)
        elif entry.main_school:
            columns["session"][index] = session_name(entry)
    return columns


def _optional_stop_columns(district: District, stops: list[Stop]) -> dict[str, list[object]]:
    """Return each optional column of stops.csv that some stop needs, with a cell for every stop."""
    columns: dict[str, list[object]] = {}
    if any(stop.riders("am") != stop.riders("pm") for stop in stops):
        for period in PERIOD_NAMES:
            columns[f"{period}_students"] = [stop.riders(period) for stop in stops]
    if any(stop.wheelchairs for stop in stops):
        columns["wheelchairs"] = [stop.wheelchairs for stop in stops]
    if any(stop.max_ride_minutes for stop in stops):
        columns["max_ride_minutes"] = [stop.max_ride_minutes for stop in stops]
    if any(stop.curb_side for stop in stops):
        columns["curb_side"] = ["yes" if stop.curb_side else "" for stop in stops]
    if any(stop.aide for stop in stops):
        columns["aide"] = ["yes" if stop.aide else "" for stop in stops]
    met = {(stop.school, stop.id) for stop in stops if stop.must_be_met}
    for rider, assignment in district.roster.assigned() if district.roster else ():
        if rider.student.must_be_met and assignment.stop:
            met.add((rider.school, assignment.stop))
    if met:
        columns["must_be_met"] = ["yes" if (stop.school, stop.id) in met else "" for stop in stops]
    notes = [district.sheet_details.text("note", (stop.x, stop.y)) for stop in stops]
    if any(notes):
        columns["stop_note"] = [*notes]
    return columns


def _bus_rows(fleet: Sequence[BusType]) -> Rows:
    """Build the rows of buses.csv: one for each type, or for each bus if the type has numbers."""
    rows: Rows = [["name", "seats", "wheelchairs", "count", "yearly_cost", "yard", "number"]]
    for bus_type in fleet:
        cells = [
            bus_type.name,
            bus_type.seats,
            bus_type.wheelchairs,
            1 if bus_type.numbers else bus_type.count,
            bus_type.yearly_cost,
            bus_type.yard,
        ]
        rows += [[*cells, number] for number in bus_type.numbers or [""]]
    has_numbers = any(bus_type.numbers for bus_type in fleet)
    return rows if has_numbers else [row[:-1] for row in rows]


def _with_names(bus_rows: Rows, details: SheetDetails) -> Rows:
    """Add the columns of drivers and aides to buses.csv, if any numbered bus has either."""
    headings, *rows = bus_rows
    names = [[details.text(role, str(row[-1])) for role in ("driver", "aide")] for row in rows]
    if headings[-1] != "number" or not any(map(any, names)):
        return bus_rows
    named_rows = ([*row, *cells] for row, cells in zip(rows, names, strict=True))
    return [[*headings, "driver", "aide"], *named_rows]
