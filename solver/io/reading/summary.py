"""What a reading came to, in the words that the terminal and the dashboard both show."""

from collections import Counter
from typing import NamedTuple

from solver.evaluation.display import Display
from solver.io.reading.doubts import width_meters
from solver.io.reading.fields import FIELDS, KINDS
from solver.io.reading.sheets import NO_HEADINGS, Sheet
from solver.model.district import PERIOD_NAMES, District, LengthUnit, Period, School
from solver.model.fleet import RATED_RIDERS_PER_SEAT
from solver.model.home_stops import stop_for
from solver.model.wording import counted, riders_text


class Listing(NamedTuple):
    headings: list[str]
    rows: list[list[str]]


def headline(district: District, display: Display, usual_unit: LengthUnit) -> str:
    if roster := district.roster:
        rest = counted(len(roster.unlocated), "address is", "addresses are")
        return (
            f"{counted(len(district.schools), 'school')} and "
            f"{counted(len(roster.students), 'student')}."
        ) + f" {rest} still to be located." * bool(roster.unlocated)
    riders = riders_text(*map(district.riders, PERIOD_NAMES))
    chairs = f", {district.wheelchairs:,} of them in a wheelchair" * bool(district.wheelchairs)
    width = display.distance(width_meters(district, usual_unit))
    return (
        f"{counted(len(district.schools), 'school')}, {counted(len(district.stops), 'stop')} and "
        f"{riders}{chairs}. The district is {width:,.1f} {display.distance_unit} across."
    )


def schools_listing(district: District, display: Display) -> Listing:
    def bell(school: School, period: Period) -> str:
        if (own := school.bell(period)) is not None:
            return display.time(own)
        return "–".join(map(display.time, school.own_window(period) or ()))

    counts: dict[str, Counter[str]] = {
        name: Counter() for name in ("Stops", "Morning", "Afternoon", "Wheelchairs")
    }
    students = district.roster.riders if district.roster else ()
    for stop in [stop_for("", "", (0, 0), [own]) for own in students] or district.stops:
        for own, count in zip(
            counts.values(), (1, *map(stop.riders, PERIOD_NAMES), stop.wheelchairs), strict=True
        ):
            own[stop.school] += count
    if students:
        del counts["Stops"]
    if not counts["Wheelchairs"].total():
        del counts["Wheelchairs"]
    for period, name in PERIOD_NAMES.items():
        if not any(school.has_times(period) for school in district.schools):
            del counts[name.capitalize()]
    has_limits = any(school.max_ride_minutes for school in district.schools)
    has_seats = any(own.riders_per_seat != RATED_RIDERS_PER_SEAT for own in district.schools)
    has_groups = any(own.group for own in district.schools)
    rows = [
        [
            *(school.name, bell(school, "am"), bell(school, "pm")),
            *(f"{own[school.id]:,}" for own in counts.values()),
            *[f"{school.max_ride_minutes:g} min" if school.max_ride_minutes else ""] * has_limits,
            *[f"{school.riders_per_seat:g}"] * has_seats,
            *[school.group] * has_groups,
        ]
        for school in district.schools
    ]
    more = ["Ride limit"] * has_limits + ["To a seat"] * has_seats + ["Group"] * has_groups
    return Listing(["School", "Starts", "Ends", *counts, *more], rows)


def fleet_listing(district: District) -> Listing:
    """It has no rows if the district lists no buses."""
    rows = [
        [
            *(own.name, f"{own.seats:,}", f"{own.wheelchairs:,}"),
            "Any number" if own.count is None else f"{own.count:,}",
            "The usual" if own.yearly_cost is None else f"${own.yearly_cost:,.0f}",
            own.yard,
        ]
        for own in district.fleet
    ]
    headings = ["Type of bus", "Seats", "Wheelchair places", "Available", "Cost a year", "Yard"]
    return Listing(headings, rows)


def sheet_line(sheet: Sheet) -> str:
    row = sheet.heading_row
    where = {NO_HEADINGS: ", no headings", 0: ""}.get(row, f", headings in row {row}")
    return f"{KINDS[sheet.kind]}: {counted(len(sheet.rows), 'row')}{where}"


def column_reading(sheet: Sheet, column: int) -> str:
    """What a column is taken for, with its unit; empty if it is not read."""
    unit = sheet.units.get(column)
    return (
        FIELDS[sheet.fields[column]] + f" ({unit})" * bool(unit) if column in sheet.fields else ""
    )
