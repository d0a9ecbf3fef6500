"""Make a sheet for each school: which buses come when, and which stops they serve."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from solver.model.day_titles import days_title, only_days, short_days_title
from solver.model.days import EVERY_DAY, Day, joined_days
from solver.model.district import School
from solver.model.wording import listed
from solver.reports.briefing import letterhead
from solver.reports.day_names import (
    alike_days,
    count_range,
    other_days_sentences,
    unchanged_special_days,
)
from solver.reports.report_data import ReportData
from solver.reports.school_days import Arrival, Bell, SchoolDay, school_days
from solver.reports.typesetting import typeset

Table = dict[str, Any]
"""Some "headings" and "rows", and whether it "has_days" in a last column."""
ArrivalByDay = dict[Day, Arrival]
"""One trip, on each day on which it is at the school at one time."""


def school_sheets(data: ReportData) -> bytes:
    """Make the schools' sheets as one PDF, in order of name, each starting on a new page."""
    contents = {**letterhead(data, "schools"), "schools": school_sheet_contents(data)}
    return typeset("schools", contents, tagged=False)


def school_sheet_contents(data: ReportData) -> list[dict[str, Any]]:
    """Build the sheet of each school that has buses on any day, for schools.typ."""
    weeks: dict[str, dict[Day, SchoolDay]] = {}
    for day_data in data.days:
        for school_id, school_day in school_days(day_data).items():
            weeks.setdefault(school_id, {})[day_data.district.day] = school_day
    schools = data.printed_schools(weeks)
    return [_school_sheet(data, school, weeks[school.id]) for school in schools]


def _school_sheet(data: ReportData, school: School, week: dict[Day, SchoolDay]) -> dict[str, Any]:
    """Build one school's printout, with a schedule for each set of days that has the same bells."""
    unchanged = unchanged_special_days(data.district.days, week)
    week = {day: school_day for day, school_day in week.items() if day.special not in unchanged}
    own_bells = {day: data.district.on(day).school(school.id).times for day in week}
    groups = alike_days({day: (day.special, times) for day, times in own_bells.items()})
    groups.sort(key=lambda days: (days[0].special, -len(joined_days(days)[0].weekdays)))
    names_days = data.district.days != (EVERY_DAY,)
    schedules = []
    stop_tables: dict[str, tuple[str, Table, list[Day]]] = {}
    for days in groups:
        sections = []
        first_arrivals = {bell: found[0] for day in days for bell, found in week[day].items()}
        for bell in sorted(first_arrivals, key=lambda bell: round(first_arrivals[bell].seconds)):
            bell_days = [day for day in days if bell in week[day]]
            trips = _trips_by_day({day: week[day][bell] for day in bell_days})
            only = only_days(bell_days, days)
            title = f"{bell.title} · {only} only" if only else bell.title
            section = {"title": title, "days": short_days_title(bell_days) if names_days else ""}
            sections.append(section | _bell_section(bell, trips, bell_days))
            # Days with other afternoon bells usually have the same morning stops.
            if (stops := _stop_table(trips, bell_days))["rows"]:
                key = repr((bell.title, days[0].special, stops))
                stop_tables.setdefault(key, (bell.title, stops, []))[2].extend(bell_days)
        schedules.append({"days": days_title(days) if names_days else "", "sections": sections})
    return {
        "name": school.name,
        "note": " ".join(other_days_sentences(data.district, list(week), unchanged)),
        "schedules": schedules,
        "bus_changes": _bus_change_table(data, school, week),
        "stops": [
            {"title": _stops_title(title, days_title(days) if names_days else ""), **table}
            for title, table, days in stop_tables.values()
        ],
    }


def _stops_title(bell_title: str, days: str) -> str:
    title = f"Stops · {bell_title}" if " " in bell_title else f"{bell_title} stops"
    return f"{title} · {days}" if days else title


def _trips_by_day(arrivals_by_day: dict[Day, list[Arrival]]) -> list[ArrivalByDay]:
    """Gather the days on which a trip has the same bus and times, in order of arrival."""
    trips: dict[tuple[str, ...], ArrivalByDay] = {}
    for day, arrivals in arrivals_by_day.items():
        for arrival in arrivals:
            trips.setdefault(arrival.cells, {})[day] = arrival
    return sorted(trips.values(), key=lambda trip: round(next(iter(trip.values())).seconds))


def _bell_section(bell: Bell, trips: list[ArrivalByDay], days: list[Day]) -> dict[str, Any]:
    """Build the summary and the table of the buses that come for one bell on these days."""
    each_day = [[trip[day] for trip in trips if day in trip] for day in days]
    buses = count_range([len({arrival.cells[0] for arrival in found}) for found in each_day])
    students = count_range([sum(arrival.students for arrival in found) for found in each_day])
    totals = f"{buses} {'bus' if buses == '1' else 'buses'} and {students} "
    totals += "student" if students == "1" else "students"
    headings = ["Bus", "Trip", "Arrives", "Leaves", "Students"]
    if each_day[0][0].stops:
        headings += ["Stops", "First pickup" if bell.period == "am" else "Last drop-off"]
    rows = ((_arrival_cells(bell, list(trip.values())), only_days(trip, days)) for trip in trips)
    facts = " · ".join(filter(None, [bell.note, totals]))
    return {"facts": facts, **_table(headings, rows)}


def _arrival_cells(bell: Bell, arrivals: list[Arrival]) -> list[str]:
    """Build a trip's row, ending with its first pickup or last drop-off on any of its days."""
    cells = [*arrivals[0].cells, count_range([arrival.students for arrival in arrivals])]
    if stops := [stop for arrival in arrivals for stop in arrival.stops]:
        outermost = min(stops) if bell.period == "am" else max(stops)
        cells += [count_range([len(arrival.stops) for arrival in arrivals]), outermost.cells[0]]
    return cells


def _stop_table(trips: list[ArrivalByDay], days: list[Day]) -> Table:
    """Build the table of these trips' stops. Only a trip's first row names its bus."""

    def rows() -> Iterator[tuple[list[str], str]]:
        for trip in trips:
            lines: dict[tuple[tuple[str, ...], int], tuple[float, list[Day]]] = {}
            for day, arrival in trip.items():
                seen = Counter[tuple[str, ...]]()
                for seconds, cells in arrival.stops:
                    seen[cells] += 1
                    lines.setdefault((cells, seen[cells]), (seconds, []))[1].append(day)
            label = next(iter(trip.values())).label
            for (cells, _), (_, on_days) in sorted(lines.items(), key=lambda line: line[1][0]):
                yield [label, *cells], only_days(on_days, days)
                label = ""

    return _table(["Bus", "Time", "Stop", "Notes", "Students"], rows())


def _bus_change_table(data: ReportData, school: School, days: Collection[Day]) -> Table:
    """Build the table of the stops whose students go home on a different bus."""
    days_by_row: dict[tuple[str, ...], list[Day]] = {}
    for day_data in (each for each in data.days if each.district.day in days):
        for switch in day_data.switches.values():
            if switch.school == school.id:
                name = data.stop_names.of(data.district.stop(school.id, switch.stop))
                buses = listed(switch.morning_buses), listed(switch.afternoon_buses)
                row = switch.stop, name, *buses, str(switch.students)
                days_by_row.setdefault(row, []).append(day_data.district.day)
    rows = (
        (cells, short_days_title(on_days) if len(on_days) < len(days) else "")
        for (_, *cells), on_days in days_by_row.items()
    )
    return _table(["Stop", "Morning bus", "Afternoon bus", "Students"], rows)


def _table(headings: list[str], rows_with_days: Iterable[tuple[list[str], str]]) -> Table:
    """Build a table, with a last column of days if any row holds on only some of them."""
    pairs = list(rows_with_days)
    if not any(days for _, days in pairs):
        return {"headings": headings, "rows": [cells for cells, _ in pairs], "has_days": False}
    rows = [[*cells, days] for cells, days in pairs]
    return {"headings": [*headings, "Only on"], "rows": rows, "has_days": True}
