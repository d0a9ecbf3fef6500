"""Make the school board's workbook, from the same text and tables as the report and the slides.

It is fit to publish: it has no row for a stop, a trip or a student, and no coordinates.
"""

from collections.abc import Iterator
from typing import Any

from solver.io.exports.printed_cells import printed_rows
from solver.io.exports.sheets import Row, Sheet
from solver.io.exports.workbook import plan_xlsx
from solver.reports.briefing import briefing
from solver.reports.comparison_sheets import comparison_sheets
from solver.reports.report_data import ReportData

NO_BASELINE = "None was chosen, so no saving is claimed."


def board_workbook(data: ReportData) -> bytes:
    """Make the school board's workbook on a plan, as an .xlsx file."""
    contents = briefing(data)
    sheets = [
        Sheet("Summary", _summary_rows(contents)),
        Sheet("Figures", _figure_rows(contents)),
        *comparison_sheets(data),
        Sheet("Schools", _school_rows(contents), note=contents["schools_note"]),
        *_occasional_sheets(contents),
        Sheet("Assumptions", _assumption_rows(contents)),
    ]
    return plan_xlsx(data.scenario, data.display, sheets)


def _summary_rows(contents: dict[str, Any]) -> list[Row]:
    """List the plan's names and key points, leaving out any that it has nothing to say about."""

    def sentences(*keys: str) -> str:
        return " ".join(filter(None, (contents[key] for key in keys)))

    rows = [
        ("School bus plan", contents["district"]),
        ("Plan", contents["plan"]),
        ("Baseline", contents["baseline"] or ("" if contents["caveat"] else NO_BASELINE)),
        ("Date", contents["date"]),
        ("Warning", contents["alert"]),
        ("In short", contents["headline"]),
        ("Comparison", sentences("lead", "caveat")),
        ("The week", contents["week_in_short"]),
        ("Conditions", contents["conditions"]),
        ("Students", sentences("changes", "same_bus")),
        ("Bell times", contents["bells"]),
        ("Rides", sentences("rides", "estimated")),
        ("Buses", sentences("periods", "fewest")),
        ("On time", " ".join(contents["reliability"])),
    ]
    return [rows[0], *(row for row in rows[1:] if row[1])]


def _figure_rows(contents: dict[str, Any]) -> list[Row]:
    """List the plan's figures, such as buses and yearly cost, beside any baseline's."""
    columns = ["Baseline", "This plan", "Change"] if contents["baseline"] else ["This plan"]
    return printed_rows([["Figure", *columns], *contents["figures"]])


def _school_rows(contents: dict[str, Any]) -> list[Row]:
    columns = {
        "name": "School",
        "bells": "Bell times",
        "students": "Students who ride",
        "buses": "Buses",
        "average": "Average ride, minutes",
        "longest": "Longest ride, minutes",
    }
    if any(school["pickup"] for school in contents["schools"]):
        columns["pickup"] = "Earliest pickup"
    rows = []
    for school in contents["schools"]:
        parts = (part | {"name": f"{school['name']} · {part['name']}"} for part in school["parts"])
        rows += [school, *parts]
    return _table(rows, columns)


def _occasional_sheets(contents: dict[str, Any]) -> Iterator[Sheet]:
    """Yield the tables that only some plans have, such as bell changes and bus types."""
    if week := contents["week"]:
        rows = printed_rows([week["headings"], *week["rows"]])
        yield Sheet("The week", rows, note=f"{week['lead']} {week['note']}")
    if contents["bell_changes"]:
        columns = {"name": "School", "before": "Before", "after": "This plan", "change": "Change"}
        yield Sheet("Bell times", _table(contents["bell_changes"], columns))
    if contents["bell_curve"]:
        yield Sheet("Fewer bell changes", printed_rows(contents["bell_curve"], 0))
    if contents["fleet_table"]:
        yield Sheet("Fleet", printed_rows(contents["fleet_table"]))
    if ways := contents["ways_to_save"]:
        rows = printed_rows([ways["headings"], *ways["rows"]])
        yield Sheet("Ways to save", rows, note=ways["lead"])
    for name, key in ("Cost of being on time", "on_time_cost"), ("More buses", "trade_off"):
        if options := contents[key]:
            rows = printed_rows([options["headings"], *options["rows"]], 0)
            yield Sheet(name, rows, note=options["lead"])


def _table(records: list[dict[str, str]], headings_by_key: dict[str, str]) -> list[Row]:
    rows = ([record[key] for key in headings_by_key] for record in records)
    return printed_rows([list(headings_by_key.values()), *rows])


def _assumption_rows(contents: dict[str, Any]) -> Iterator[Row]:
    yield "Topic", "What the figures assume"
    yield from contents["assumptions"].items()
