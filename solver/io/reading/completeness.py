"""Whether the tables have every column that a district needs."""

from collections.abc import Sequence

from solver.io.reading.choices import TIME_FIELDS, Choices
from solver.io.reading.headings import folded
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import quoted
from solver.model.errors import InputError
from solver.model.wording import listed


class ColumnsError(InputError):
    """Choosing columns, or what each table holds, could put this right."""


class IncompleteError(ColumnsError):
    """The schools or the stops are not among the files."""


def require_columns(sheets: Sequence[Sheet], choices: Choices) -> None:
    schools = [sheet for sheet in sheets if sheet.kind == "schools"]
    stops = [sheet for sheet in sheets if sheet.kind in ("stops", "roster")]
    one_school = sum(len(sheet.rows) for sheet in schools) == 1
    problems = [problem for sheet in sheets for problem in sheet.problems]
    for sheet in schools + stops:
        lacking = [] if sheet.place_fields() else _lacking_place(sheet, "")
        if sheet.kind == "schools" and not {"id", "name"} & set(sheet.columns):
            lacking.append('"id" or "name"')
        if (
            sheet.kind != "schools"
            and not one_school
            and not {"school", "school_name"} & set(sheet.columns)
        ):
            lacking.append('"school"')
        if sheet.kind == "stops" and "students" not in sheet.columns:
            lacking.append('"students" (if each row is one student, say that it is a roster)')
        embeds = not schools and any(
            name.startswith("school_") and name != "school_name" for name in sheet.columns
        )
        if embeds and not sheet.place_fields("school_"):
            lacking += _lacking_place(sheet, "school_")
        has_times = any(name in other.columns for other in (sheet, *stops) for name in TIME_FIELDS)
        if (embeds or sheet.kind == "schools") and not has_times:
            lacking.append('the bells, "start_time" or "end_time"')
        where = f"{sheet.table.name}, row {sheet.heading_row}"
        if not sheet.rows:
            problems.append(f"{where}: there are no rows under the headings.")
        else:
            problems += [f"{where}: there is no column for {name}." for name in lacking]
    headings = {folded(heading) for sheet in sheets for heading in sheet.headings}
    problems += [
        f"No table has a column {quoted(heading)}."
        for heading in choices.columns.values()
        if heading and folded(heading) not in headings
    ]
    has_schools = schools or (stops and all(sheet.place_fields("school_") for sheet in stops))
    if not stops or not has_schools:
        problems += [
            f"{sheet.table.name}, row {sheet.heading_row}: it is not a table of schools or stops. "
            f"Its headings are {listed([quoted(heading) for heading in sheet.headings], 8)}."
            for sheet in sheets
            if sheet.kind == "other"
        ]
    if problems:
        raise ColumnsError(*problems)
    if not stops or not has_schools:
        given, wanted = (
            ("stops", "schools, with their places and bells") if stops else ("schools", "stops")
        )
        names = listed([sheet.table.name for sheet in sheets])
        raise IncompleteError(f"{names} has the {given}. Add a file with the {wanted}.")


def _lacking_place(sheet: Sheet, prefix: str) -> list[str]:
    on_plane = {f"{prefix}x", f"{prefix}y"} & set(sheet.columns)
    names = [prefix + name for name in (("x", "y") if on_plane else ("latitude", "longitude"))]
    return [f'"{name}"' for name in names if name not in sheet.columns]
