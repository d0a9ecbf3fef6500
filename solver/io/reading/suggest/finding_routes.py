"""Tell today's routes from the district's own tables, which may have buses and times too."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from solver.io.reading.choices import Choices
from solver.io.reading.fields import COUNT_FIELDS, PLACE_FIELDS
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Meaning, Sheet
from solver.io.reading.suggest.columns import assign_columns
from solver.io.reading.suggest.homes import address_columns
from solver.io.reading.suggest.place_columns import lists_addresses
from solver.io.reading.suggest.routes import (
    ROUTES,
    gives_runs,
    gives_stops,
    lists_students,
    routes_sample,
    routes_sheet,
)
from solver.io.reading.vocabulary import mentions
from solver.io.tables import Table


class FoundRoutes(NamedTuple):
    """The names of the tables that give only today's routes, or only their stops."""

    names: set[str]
    keeps_homes: bool = False
    """Whether a roster's stops are today's, and so must not take the place of its homes."""
    stop_lists: Collection[str] = ()
    """The names of the tables that only say where those stops are, and are not in `names`."""


def find_routes(
    tables: Sequence[Table], choices: Choices, map_tables: Callable[[list[Table]], list[Sheet]]
) -> FoundRoutes:
    """Find today's routes. A table with buses and times is still read for riders if no other is.

    `map_tables` makes a first mapping of some tables as the district's own.
    """
    chosen = {table.name: choices.for_table(table).kind for table in tables}
    given = {name for name, kind in chosen.items() if kind == ROUTES}
    samples = [
        routes_sample(each, choices) for each in tables if chosen[each.name] in (None, "roster")
    ]
    runs = [sample for sample in samples if gives_runs(sample) and not chosen[sample.name]]
    with_stops = list(filter(gives_stops, samples))
    of_students = {sample.name for sample in with_stops if lists_students(sample)}
    if not (given or runs):
        sheets = map_tables(list(tables)) if of_students else []
        if not any(
            sheet.name in of_students and _is_roster_with_homes(sheet) and _keeps_students(sheet)
            for sheet in sheets
        ):
            return FoundRoutes(set())
        lists = {
            sheet.name for sheet in lists_of_stops(sheets) if chosen.get(sheet.name) != "stops"
        }
        return FoundRoutes(set(), True, lists)
    aside = given | {sample.name for sample in runs}
    others = map_tables([table for table in tables if table.name not in aside])
    if with_homes := {sheet.name for sheet in others if _is_roster_with_homes(sheet)}:
        aside |= {name for name in of_students - with_homes if not chosen[name]}
    else:
        run_tables = (table for table in tables if table.name in aside - given)
        rosters = {
            each.name for each in run_tables if any(map(_is_roster_with_homes, map_tables([each])))
        }
        if not rosters:
            return FoundRoutes(given | _runs_that_are_not_needed(runs, others))
        aside -= rosters
    if choices.place_stops is False and choices.answers.get("stops", "homes") == "homes":
        return FoundRoutes(aside)
    lists = {sheet.name for sheet in lists_of_stops(others)}
    aside |= lists & {sample.name for sample in with_stops}
    return FoundRoutes(aside, True, {name for name in lists if chosen.get(name) == "places"})


def lists_of_stops(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Return the tables that name stops and no students. Beside a roster, those are today's."""
    lists = []
    for sheet in sheets:
        if sheet.kind in ("stops", "places"):
            sample = routes_sample(sheet.table, sheet.report.choices)
            if sample.has("stop", "stop_name") and not lists_students(sample):
                lists.append(sheet)
    return lists


def _keeps_students(roster: Sheet) -> bool:
    place_stops = roster.report.choices.place_stops
    mode = roster.report.user_answer(roster.table, "stops", {})
    return bool(place_stops) or (mode != "homes" if mode else place_stops is None)


def _runs_that_are_not_needed(runs: list[Sheet], others: list[Sheet]) -> set[str]:
    """Name the tables of runs that add no stops, if the other tables give the riders and places."""
    riders = [sheet for sheet in others if sheet.has_riders]
    has_counts = any(sheet.kind == "roster" or sheet.has(*COUNT_FIELDS) for sheet in riders)
    has_places = any(sheet.place_fields() for sheet in others if sheet.kind != "schools")
    if not any(sample.place_fields() for sample in runs):
        has_places |= any(map(lists_addresses, riders))
    return {
        sample.name
        for sample in (runs if has_counts and has_places else ())
        if mentions(sample.table.title, "route routes run runs trips today")
        or not (sample.place_fields() and sample.has("students"))
    }


def _is_roster_with_homes(sheet: Sheet) -> bool:
    places = sheet.headed(["", "student", "other"], [*PLACE_FIELDS, "address"])
    places += address_columns(sheet)
    return sheet.kind == "roster" and any(not column.mentions("stop") for column in places)


def leave_stops_to_routes(sheets: Sequence[Sheet]) -> None:
    """Keep each roster's columns about stops from being read as its students' places."""
    for sheet in filter(_is_roster_with_homes, sheets):
        todays = routes_sheet(sheet.table, ReadingReport(sheet.report.choices)).columns
        for column, name in zip(sheet.columns, (each.field for each in todays), strict=False):
            is_of_stop = (
                "stop" in name or column.mentions("stop") or name.endswith(("time", "sequence"))
            )
            if name and is_of_stop and column.is_open:
                column.meaning = Meaning()
                column.unread(for_good=True)
        sheet.rivals.clear()
        assign_columns(sheet)
