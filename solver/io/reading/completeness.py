"""Whether the tables have every column that a district needs."""

from collections.abc import Iterator, Sequence

from solver.io.reading.choices import Choices
from solver.io.reading.columns import chosen_fields
from solver.io.reading.fields import COUNT_FIELDS, TIME_FIELDS
from solver.io.reading.sheets import NO_HEADINGS, Sheet
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded
from solver.model.errors import InputError
from solver.model.wording import listed


class ColumnsError(InputError):
    """Choosing columns, or what each table holds, could put this right."""


class IncompleteError(ColumnsError):
    """The schools or the stops are not among the files."""


def require_columns(sheets: Sequence[Sheet], choices: Choices) -> None:
    schools = [sheet for sheet in sheets if sheet.kind == "schools"]
    stops = [sheet for sheet in sheets if sheet.has_riders]
    has_schools = schools or (stops and all(sheet.place_fields("school_") for sheet in stops))
    problems = []
    for sheet in sheets:
        is_wanted = sheet.kind != "other" or not stops or not has_schools
        if is_wanted and sheet.heading_row == NO_HEADINGS and not chosen_fields(sheet, choices):
            problems.append(
                f"{sheet.name}: it has no row of headings. Add one, or say what each column holds; "
                'they are called "Column 1" and so on.'
            )
        elif is_wanted:
            where = f"{sheet.name}, row {max(sheet.heading_row, 1)}"
            problems += [f"{where}: {cause}." for cause in _causes(sheet, schools, stops)]
    headings = {folded(heading) for sheet in sheets for heading in sheet.headings}
    problems += [
        f"No table has a column {quoted(heading)}."
        for heading in choices.columns.values()
        if heading and folded(heading) not in headings
    ]
    if problems:
        raise ColumnsError(*problems)
    if not stops or not has_schools:
        given, wanted = (
            ("stops", "schools, with their places and bells") if stops else ("schools", "stops")
        )
        given, wanted = (given, wanted) if stops or schools else ("buses", "schools and the stops")
        names = listed([sheet.name for sheet in sheets])
        raise IncompleteError(f"{names} has the {given}. Add a file with the {wanted}.")


def _causes(sheet: Sheet, schools: list[Sheet], stops: list[Sheet]) -> Iterator[str]:
    if sheet.kind == "other":
        headings = listed([quoted(heading) for heading in sheet.headings], 8)
        yield f"it is not a table of schools or stops. Its headings are {headings}"
        return
    for name, columns in sheet.rivals.items():
        rivals = listed([sheet.label(column) for column in columns])
        yield f'the columns {rivals} could each be "{name}"; choose one'
    if not sheet.rows:
        yield "there are no rows under the headings"
    elif sheet.kind == "buses":
        yield from ['there is no column for "seats"'] * ("seats" not in sheet.columns)
    elif sheet.kind != "places":
        yield from (f"there is no column for {name}" for name in _lacking(sheet, schools, stops))


def _lacking(sheet: Sheet, schools: list[Sheet], stops: list[Sheet]) -> Iterator[str]:
    is_schools, placed = sheet.kind == "schools", [own for own in schools if own.place_fields()]
    gives_bells = is_schools and placed and sheet.columns_of(*TIME_FIELDS)
    if not (sheet.place_fields() or gives_bells or sheet.has_addresses):
        lacking = _lacking_place(sheet, "")
        if sheet.kind == "roster" and len(lacking) == 2:
            lacking[-1] += ' (or in place of both, "address")'
        yield from lacking
    if is_schools and not sheet.columns_of("id", "name"):
        yield '"id" or "name"'
    has_school = sheet.columns_of("school", "school_name", "school_students")
    if not is_schools and not has_school and sum(len(own.rows) for own in placed) != 1:
        yield '"school"'
    if sheet.kind == "stops" and not sheet.columns_of(*COUNT_FIELDS):
        yield '"students" (if each row is one student, say that it is a roster)'
    embeds = not schools and any(
        name.startswith("school_") and name != "school_name" for name in sheet.columns
    )
    if embeds and not sheet.place_fields("school_"):
        yield from _lacking_place(sheet, "school_")
    if (embeds or is_schools) and not any(own.columns_of(*TIME_FIELDS) for own in schools + stops):
        yield 'the bells, "start_time" or "end_time"'


def _lacking_place(sheet: Sheet, prefix: str) -> list[str]:
    on_plane = sheet.columns_of(f"{prefix}x", f"{prefix}y")
    names = [prefix + name for name in (("x", "y") if on_plane else ("latitude", "longitude"))]
    return [f'"{name}"' for name in names if name not in sheet.columns]
