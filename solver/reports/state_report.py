"""Make the state's mileage and ridership report, as a PDF or a workbook.

It has only totals by vehicle and by school. It names no student, stop, home or driver.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from solver.evaluation.count_date import CountDate
from solver.evaluation.state_figures import (
    Measure,
    counted_day,
    measure_of,
    mileage_by_vehicle,
    rider_groups,
    riders_by_distance,
)
from solver.evaluation.weekdays import weekday_shares
from solver.io.exports.sheets import Cell, Formatted, Row, Sheet
from solver.io.exports.workbook import plan_xlsx
from solver.model.district import PERIOD_NAMES
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.wording import counted
from solver.reports.briefing import letterhead
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset

TITLE = "Mileage and ridership report"
HOW_MEASURED: dict[Measure, str] = {
    "roads": "along the shortest roads on the street map, in either direction, from door to door",
    "straight lines": "in a straight line, since the plan has no street map. By road it is longer",
    "grid": "along a square grid, because the plan has no street map",
}


class Table(NamedTuple):
    """One of the report's tables. Its last row has the totals."""

    title: str
    lead: str
    headings: list[str]
    rows: list[Row]


class StateReport(NamedTuple):
    """All that the PDF and the workbook say."""

    heading: dict[str, Any]
    figures: list[tuple[str, Cell]]
    tables: list[Table]
    notes: list[str]


def state_report_pdf(data: ReportData) -> bytes:
    """Make the state report for `data.count_date` as a PDF."""
    heading, figures, tables, notes = state_report(data)
    contents = {
        "figures": [(name, _cell_text(value)) for name, value in figures],
        "tables": [
            table._asdict() | {"rows": [list(map(_cell_text, row)) for row in table.rows]}
            for table in tables
        ],
        "notes": notes,
    }
    return typeset("state", heading | contents)


def state_workbook(data: ReportData) -> bytes:
    """Make the state report for `data.count_date` as an .xlsx file, with its figures as numbers."""
    heading, figures, tables, notes = state_report(data)
    labels = {"count_date": "Count date", "plan": "Plan", "status": "Status", "alert": "Warning"}
    summary: list[Row] = [
        (TITLE, heading["district"]),
        *((label, heading[key]) for key, label in labels.items() if heading[key]),
        *figures,
    ]
    sheets = [
        Sheet("Summary", summary),
        *(
            Sheet(table.title, [table.headings, *table.rows], note=table.lead, has_totals=True)
            for table in tables
        ),
        Sheet("Notes", [("How the figures were counted",), *((note,) for note in notes)]),
    ]
    return plan_xlsx(data.scenario, data.display, sheets)


def state_report(data: ReportData) -> StateReport:
    """Work out the report. Raise `InputError` if it has no count date on which buses run."""
    if (count := data.count_date) is None:
        raise InputError("The state report needs a count date.")
    riders, vehicles = _riders_table(data, count), _vehicles_table(data)
    *_, loaded, empty, _ = vehicles.rows[-1]
    unit = _unit(data).capitalize()
    figures: list[tuple[str, Cell]] = [
        ("Riders", riders.rows[-1][-2]),
        ("Vehicles", len(vehicles.rows) - 1),
        ("School days", data.display.school_days),
        (f"{unit} a year with students", loaded),
        (f"{unit} a year without students", empty),
    ]
    tables = [riders, vehicles]
    if len(weekday_shares(data.scenario.plan)) > 1:
        tables.append(_days_table(data))
    status = (
        f"In service from {data.starts:%B} {data.starts.day}, {data.starts.year}"
        if data.starts
        else "Draft"
    )
    heading = letterhead(data, "board") | {
        "title": TITLE,
        "count_date": count.title,
        "status": status,
    }
    return StateReport(heading, figures, tables, list(_notes(data)))


def _unit(data: ReportData) -> str:
    return "miles" if data.display.distance_unit == "miles" else "kilometers"


def _riders_table(data: ReportData, count: CountDate) -> Table:
    """Build the table of each school's riders on the count date, by distance from it."""
    day = counted_day(data.scenario, count)
    groups = rider_groups(day, count)
    limits_meters = [distance / data.display.distance(1) for distance in count.distances]
    counts = riders_by_distance(day, groups, limits_meters)
    wheelchairs = Counter[str]()
    for group in groups:
        wheelchairs[group.school] += group.wheelchairs
    unit = "mi" if data.display.distance_unit == "miles" else "km"
    bands: dict[int | None, str] = {0: f"Under {count.distances[0]:g} {unit}"}
    for band, (low, high) in enumerate(pairwise(count.distances), start=1):
        bands[band] = f"{low:g} to under {high:g} {unit}"
    bands[len(count.distances)] = f"{count.distances[-1]:g} {unit} or more"
    if any(by_band[None] for by_band in counts.values()):
        bands[None] = "Shuttle only"
    schools = sorted(map(data.district.school, counts), key=lambda school: school.name.casefold())
    numbers = [
        [
            *(counts[school.id][band] for band in bands),
            counts[school.id].total(),
            wheelchairs[school.id],
        ]
        for school in schools
    ]
    totals = [sum(row[column] for row in numbers) for column in range(len(bands) + 2)]
    rows: list[Row] = [[school.name, *row] for school, row in zip(schools, numbers, strict=True)]
    origin = "home" if data.district.roster else "their stop"
    return Table(
        "Riders by school",
        f"Students with a seat on {count.title}, by {_unit(data)} from {origin} to school.",
        ["School", *bands.values(), "All riders", "In wheelchairs"],
        [*rows, ["Total", *totals]],
    )


def _vehicles_table(data: ReportData) -> Table:
    """Build the table of each vehicle's distance in a year."""
    yearly: dict[str, list[float]] = {}
    for day, share in weekday_shares(data.scenario.plan):
        for number, mileage in mileage_by_vehicle(day).items():
            totals = yearly.setdefault(number, [0.0, 0.0])
            for index, meters in enumerate(mileage):
                totals[index] += data.display.distance(meters) * share * data.display.school_days
    buses = {bus.id: bus for bus in data.scenario.plan.week_buses}
    numbers = sorted(yearly, key=lambda number: (len(number), number))
    distances = _with_totals([yearly[number] for number in numbers])
    labels: list[Row] = [(number, buses[number].type, buses[number].seats) for number in numbers]
    return Table(
        f"{_unit(data).capitalize()} by vehicle",
        f"Planned {_unit(data)} in a year of {counted(data.display.school_days, 'school day')}.",
        ["Bus", "Type", "Seats", "With students", "Without students", "Total"],
        [
            [*label, *row]
            for label, row in zip([*labels, ("Total", "", "")], distances, strict=True)
        ],
    )


def _days_table(data: ReportData) -> Table:
    """Build the table of the whole fleet's distance on each kind of weekday."""

    def distances(day: Plan) -> list[float]:
        mileages = mileage_by_vehicle(day).values()
        return [data.display.distance(sum(meters)) for meters in zip(*mileages, strict=True)] or [
            0,
            0,
        ]

    days, school_days = weekday_shares(data.scenario.plan), data.display.school_days
    rows: list[Row] = [
        [day.day.title, _tenths(share * school_days), *_with_totals([distances(day)])[0]]
        for day, share in days
    ]
    shared = ([share * distance for distance in distances(day)] for day, share in days)
    average = [sum(column) for column in zip(*shared, strict=True)]
    return Table(
        f"{_unit(data).capitalize()} by day",
        f"All the vehicles' {_unit(data)} on one day of each kind.",
        ["Day", "Days a year", "With students", "Without students", "Total"],
        [*rows, ["Average school day", _tenths(school_days), *_with_totals([average])[0]]],
    )


def _with_totals(distances: Sequence[Sequence[float]]) -> list[list[Formatted]]:
    """Round rows of distances, and add a total to each row and column. They add up as printed."""
    rows = [[round(distance, 1) for distance in row] for row in distances]
    rows.append([sum(column) for column in zip(*rows, strict=True)])
    return [[_tenths(distance) for distance in (*row, sum(row))] for row in rows]


def _tenths(number: float) -> Formatted:
    return Formatted(round(number, 1), "#,##0.0")


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, Formatted):
        return f"{cell.number:,.1f}"
    return cell if isinstance(cell, str) else f"{cell:,}"


def _notes(data: ReportData) -> Iterator[str]:
    """Yield what someone who checks the figures must know about how they were counted."""
    scenario, unit = data.scenario, _unit(data)
    yield (
        "These figures come from the plan, and not from odometers or head counts. They leave out "
        "field trips, special days and any bus that covers for another."
    )
    if data.district.roster:
        yield (
            "A rider is an enrolled student with a ride on the count date. Each counts once, at "
            "their own school. A student with two homes is measured from the first that they ride "
            "from or to on that weekday, and one who rides to a daycare is measured from home."
        )
    else:
        yield (
            "The plan has only a count at each stop. Each school's riders are those of its morning "
            "or its afternoon, whichever has more. Shuttles between schools are not counted."
        )
    yield f"Distance from school is measured {HOW_MEASURED[measure_of(scenario)]}."
    empty_drives = "from the yard, between trips and back to the yard"
    if not scenario.rules.yards(data.district):
        empty_drives = "between trips. The plan has no yard, so drives from and to it are missing"
    yield (
        f"{unit.capitalize()} with students are driven from a trip's first pickup to its last "
        f"drop-off. Those without students are driven {empty_drives}."
    )
    yield "A year is this plan on every school day. Each weekday with buses has an equal share."
    if len(data.periods) == 1:
        yield f"Only the {PERIOD_NAMES[data.periods[0]]} is planned, so only its {unit} count."
    if scenario.travel_source == "estimate":
        yield (
            f"The plan has no street map, so its {unit} are estimates: "
            f"{scenario.rules.detour_factor:g} times the straight line of each drive."
        )
    elif data.travel.estimated_places:
        places = counted(len(data.travel.estimated_places), "place")
        yield f"The streets do not reach {places}, so the drives there are estimated."
    if data.street_credit:
        yield data.street_credit
