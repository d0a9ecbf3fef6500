"""From tables to sheets whose every column is read or set aside: the reader's first half."""

from collections.abc import Sequence

from solver.io.reading.account import Account
from solver.io.reading.bus_headings import bus_sheet
from solver.io.reading.choices import said_of
from solver.io.reading.columns import assign_columns, heed_choices
from solver.io.reading.evidence import (
    doubt_unread,
    find_bells,
    find_conditions,
    find_name,
    find_schools,
)
from solver.io.reading.fields import PLACE_FIELDS, SCHOOL_FIELDS, TIME_FIELDS
from solver.io.reading.filling import (
    fill_continued_rows,
    fill_dittos,
    fill_down_schools,
    fill_from_other_period,
)
from solver.io.reading.heading_rows import headed
from solver.io.reading.hidden_counts import doubt_roster, find_counts
from solver.io.reading.homes import settle_homes
from solver.io.reading.joins import join_places
from solver.io.reading.kinds import settle_kinds
from solver.io.reading.running_totals import doubt_stated_totals, settle_students
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.school_values import keep_one_day, settle_own_limits
from solver.io.reading.sections import apply_titles, heed_marks, set_aside
from solver.io.reading.shapes import reshaped
from solver.io.reading.sheets import NO_HEADINGS, Sheet
from solver.io.tables import Table
from solver.model.wording import listed


def sheets_of(tables: Sequence[Table], account: Account) -> list[Sheet]:
    """What the headings say, and what the user says."""
    choices, sheets = account.choices, []
    fleets = [own for table in tables if (own := bus_sheet(table, choices))]
    for table in reshaped([own for own in tables if all(own is not s.table for s in fleets)]):
        wanted = [*said_of(table, choices.columns).values(), *choices.of(table).fields]
        sheets.append(headed(table, wanted))
        heed_choices(sheets[-1], choices)
        find_counts(sheets[-1], account)
    settle_kinds(sheets, choices)
    for sheet in sheets:
        assign_columns(sheet, choices)
    return sheets + fleets


def study(sheets: Sequence[Sheet], account: Account) -> SchoolNames:
    """Settle by the values, and by the tables together, what the headings leave open."""
    for sheet in sheets:
        if sheet.kind != "other":
            heed_marks(sheet, account)
            fill_dittos(sheet, account)
        if sheet.kind not in ("other", "buses"):
            fill_from_other_period(sheet, account)
            fill_continued_rows(sheet, account)
        if sheet.kind == "schools":
            find_name(sheet, account)
    join_places([sheet for sheet in sheets if sheet.kind != "buses"], account)
    for sheet in sheets:
        settle_homes(sheet, account)
    names = SchoolNames(sheets)
    read = [sheet for sheet in sheets if sheet.has_riders or sheet.kind == "schools"]
    titles = {sheet: set_aside(sheet, names, account) for sheet in read}
    riders = [sheet for sheet in read if sheet.has_riders]
    for sheet in riders:
        find_schools(sheet, names, account)
        fill_down_schools(sheet, account)
    _settle_bells(read, account)
    for sheet in riders:
        find_conditions(sheet, account)
    apply_titles(titles, names, account)
    for sheet in riders:
        settle_students(sheet, account)
        doubt_stated_totals(sheet, account)
        doubt_unread(sheet, names, account)
    _tell_of_tables(sheets, account)
    return names


def _settle_bells(sheets: Sequence[Sheet], account: Account) -> None:
    """The schools' own tables give the bells if they have any, or else the riders' rows do."""
    schools = [sheet for sheet in sheets if sheet.kind == "schools"]
    for sheet in [*schools, *(own for own in sheets if own.has_riders)]:
        is_timed = any(own.columns_of(*TIME_FIELDS) for own in schools)
        if sheet.has_riders:
            settle_own_limits(sheet, account, has_schools=is_timed)
        if sheet.has_riders and is_timed:
            for column in sheet.columns_of(
                *SCHOOL_FIELDS, *(f"school_{own}" for own in PLACE_FIELDS)
            ):
                sheet.rivals.pop(sheet.fields.pop(column), None)
            continue
        sources = [
            own
            for own in sheets
            if own is sheet or (own.kind == "schools" and own.headings != sheet.headings)
        ]
        given = {name for own in sources for name in own.columns}
        lacking = {
            bell
            for bell, window in (("start_time", "am_latest"), ("end_time", "pm_earliest"))
            if not given & {bell, window, "hours"}
        }
        find_bells(sheet, lacking, account)
        keep_one_day(sheet, account)


def _tell_of_tables(sheets: Sequence[Sheet], account: Account) -> None:
    for sheet in sheets:
        for doubt in sheet.table.doubts:
            account.warn("doubt", doubt)
        for part in sheet.table.left_out:
            account.warn("left out", part)
        if (
            sheet.kind == "other"
            and sheet.heading_row == NO_HEADINGS
            and not account.choices.of(sheet.table).kind
        ):
            account.warn("doubt", f"{sheet.name} has no row of headings, and was not read.")
        elif sheet.kind == "other":
            account.warn("left out", f"{sheet.name} has no schools or stops, and was not read.")
        elif sheet.kind == "roster":
            doubt_roster(sheet, account)
    several = [sheet for sheet in sheets if sheet.has_riders]
    if len(several) > 1:
        names = listed([sheet.name for sheet in several])
        account.warn("merged", f"The stops of {names} were all taken together.")
