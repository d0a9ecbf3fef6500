"""Check that the tables have every column that a district needs."""

from collections.abc import Iterator, Sequence

from solver.io.reading.choices import Choices
from solver.io.reading.fields import COUNT_FIELDS, KINDS, TIME_FIELDS
from solver.io.reading.sheets import NO_HEADINGS, Sheet
from solver.io.reading.suggest.columns import chosen_fields
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded
from solver.model.errors import InputError
from solver.model.wording import listed


class ColumnsError(InputError):
    """The files were refused, but choosing columns or the kind of each table could fix that."""


class IncompleteError(ColumnsError):
    """The schools or the stops are not among the files."""


class NoMapError(ColumnsError):
    """Places are given by address or corner, and there is nothing to look them up in."""


def require_columns(sheets: Sequence[Sheet], choices: Choices) -> None:
    """Raise a `ColumnsError` if a needed table or column is missing or ambiguous."""
    school_sheets = [sheet for sheet in sheets if sheet.kind == "schools"]
    rider_sheets = [sheet for sheet in sheets if sheet.has_riders]
    has_schools = school_sheets or all(sheet.place_fields("school_") for sheet in rider_sheets)
    is_complete = bool(rider_sheets and has_schools)
    problems = []
    for sheet in sheets:
        if sheet.kind == "other" and is_complete:
            continue
        if sheet.heading_row == NO_HEADINGS and not chosen_fields(sheet, choices):
            problems.append(
                f"{sheet.name}: the table has no row of headings. Add one, or choose what each "
                'column holds. The columns are called "Column 1", "Column 2" and so on.'
            )
        else:
            where = f"{sheet.name}, row {max(sheet.heading_row, 1)}"
            for problem in _column_problems(sheet, school_sheets, rider_sheets):
                problems.append(f"{where}: {problem}.")
    headings = {folded(heading) for sheet in sheets for heading in sheet.headings}
    problems += [
        f"You chose the column {quoted(heading)}, but no table has it. Check its spelling."
        for heading in choices.columns.values()
        if heading and folded(heading) not in headings
    ]
    if problems:
        raise ColumnsError(*problems)
    if not is_complete:
        if rider_sheets:
            found, missing = "stops or students", "schools, their locations and their bell times"
        elif school_sheets:
            found, missing = "schools", "stops"
        else:
            found = listed(list(dict.fromkeys(KINDS[sheet.kind].lower() for sheet in sheets)))
            missing = "schools and the stops"
        names = listed([sheet.name for sheet in sheets])
        raise IncompleteError(f"Only {found} were found in {names}. Add a file with the {missing}.")
    by_address = [
        f'{sheet.name}, row {max(sheet.heading_row, 1)}: there is no column for "latitude" or '
        '"longitude". Add a street map or an address file in which to find its addresses and '
        "corners, or choose those columns."
        for sheet in (*school_sheets, *rider_sheets)
        if sheet.columns_of("place", "school_place")
    ]
    if by_address and not choices.place_finder:
        raise NoMapError(*by_address)


def rival_problems(sheet: Sheet) -> Iterator[str]:
    """Yield a description of each field that several of a sheet's columns fit equally well."""
    for name, columns in sheet.rivals.items():
        yield f'the columns {sheet.labels(columns)} could each be "{name}". Choose which to use'


def _column_problems(
    sheet: Sheet, school_sheets: list[Sheet], rider_sheets: list[Sheet]
) -> Iterator[str]:
    """Yield a description of each problem with one sheet's columns.

    A column may be missing or ambiguous. `school_sheets` and `rider_sheets` are all the tables of
    schools, and of stops or students, which may supply what this one lacks.
    """
    if sheet.kind == "other":
        headings = listed([quoted(heading) for heading in sheet.headings], 8)
        yield f"this does not look like a table of schools or stops. Its headings are {headings}"
        return
    yield from rival_problems(sheet)
    if not sheet.rows:
        yield "there are no rows under the headings"
        return
    missing: list[str] = []
    if sheet.kind == "buses":
        if "seats" not in sheet.columns:
            missing.append('"seats"')
    elif sheet.has_riders or sheet.kind == "schools":
        missing += _missing_fields(sheet, school_sheets, rider_sheets)
    for description in missing:
        yield f"there is no column for {description}. Add one, or choose which column holds it"


def _missing_fields(
    sheet: Sheet, school_sheets: list[Sheet], rider_sheets: list[Sheet]
) -> Iterator[str]:
    """Yield each required column that a sheet lacks, worded for an error message.

    `school_sheets` and `rider_sheets` are all the tables of schools, and of stops or students. What
    they supply is not required of this one.
    """
    is_schools = sheet.kind == "schools"
    located_schools = [other for other in school_sheets if other.place_fields()]
    only_adds_bells = is_schools and located_schools and sheet.columns_of(*TIME_FIELDS)
    if not (sheet.place_fields() or only_adds_bells or sheet.has_addresses):
        coordinates = _missing_coordinates(sheet, "")
        if len(coordinates) == 2:
            coordinates[-1] += ' (or "address", in place of both coordinates)'
        yield from coordinates
    if is_schools and not sheet.columns_of("id", "name"):
        yield '"id" or "name"'
    has_school = sheet.columns_of("school", "school_name", "school_students")
    names = {
        tuple(cells[column] for column in other.columns_of("id") or other.columns_of("name"))
        for other in located_schools
        for _, cells in other.rows
    }
    if not is_schools and not has_school and len(names) != 1:
        yield '"school"'
    if sheet.kind == "stops" and not sheet.columns_of(*COUNT_FIELDS):
        yield '"students" (if each row is one student, mark the table as a roster instead)'
    describes_schools = not school_sheets and any(
        name.startswith("school_") and name != "school_name" for name in sheet.columns
    )
    if describes_schools and not sheet.place_fields("school_"):
        yield from _missing_coordinates(sheet, "school_")
    has_bells = any(other.columns_of(*TIME_FIELDS) for other in school_sheets + rider_sheets)
    if (describes_schools or is_schools) and not has_bells:
        yield 'a bell time ("start_time" or "end_time")'


def _missing_coordinates(sheet: Sheet, prefix: str) -> list[str]:
    """Return the quoted names of the coordinate columns that a sheet lacks, for a message.

    `prefix` is "" for the row's own location, or "school_" for its school's.
    """
    on_plane = sheet.columns_of(f"{prefix}x", f"{prefix}y")
    names = [prefix + name for name in (("x", "y") if on_plane else ("latitude", "longitude"))]
    return [f'"{name}"' for name in names if name not in sheet.columns]
