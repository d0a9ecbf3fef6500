"""The reader's steps in order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from solver.io.reading.choices import TIME_FIELDS, Choices
from solver.io.reading.completeness import require_columns
from solver.io.reading.places import PlaceColumns, place_warnings, settle_places
from solver.io.reading.records import Record, records_of
from solver.io.reading.schools import Directory, SchoolEntry
from solver.io.reading.sheets import Sheet, sheets_of
from solver.io.reading.stops import Placed, find_school, merge_stops, refuse_reused_ids
from solver.io.reading.values import quoted
from solver.io.tables import Source, read_tables
from solver.io.tables.table import Table
from solver.model.district import PERIOD_NAMES, District
from solver.model.errors import InputError
from solver.model.wording import counted, listed

TABLE_SUFFIXES = ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".geojson"


class RowsError(InputError):
    """Some rows are bad, and the others would make a district."""

    def __init__(self, *problems: str, rows: int = 0) -> None:
        super().__init__(*problems)
        self.rows = rows


def read_district(
    *inputs: str | PathLike[str],
    columns: Mapping[str, str] | None = None,
    roster: bool = False,
    skip_bad_rows: bool = False,
    swap_coordinates: bool = False,
    encoding: str | None = None,
) -> District:
    """Read a schools file and a stops file, one workbook or roster, or a folder of them.

    `columns` gives headings by field, as in `{"students": "Kids"}`, where they are not recognised.
    """
    choices = Choices(columns or {}, {}, roster, skip_bad_rows, swap_coordinates, encoding)
    return read_paths([Path(path) for path in inputs], choices)


def read_paths(paths: Sequence[Path], choices: Choices) -> District:
    if not paths:
        raise InputError("Give a schools file and a stops file, a workbook, a roster or a folder.")
    files = [file for path in paths for file in (_files_in(path) if path.is_dir() else [path])]
    sheets = sheets_of(
        tables_in([Source.load(file) for file in dict.fromkeys(files)], choices), choices
    )
    of_stops = {
        s.table.name.partition(", sheet ")[0] for s in sheets if s.kind in ("stops", "roster")
    }
    if len(paths) == 1 and len(of_stops) > 1:
        raise InputError(
            f"{paths[0]}: {listed(sorted(of_stops))} each hold stops. Name the files to read."
        )
    first = files[0].resolve()
    return read_sheets(sheets, first.stem if len(files) == 1 else first.parent.name, choices)


def _files_in(folder: Path) -> list[Path]:
    files = sorted(
        path
        for path in folder.glob("*")
        if path.suffix.lower() in TABLE_SUFFIXES
        and path.is_file()
        and not path.name.startswith(("~$", "."))
    )
    plain = [path for path in files if path.stem.lower() in ("schools", "stops")]
    if not files:
        raise InputError(f"{folder}: it holds no tables.")
    return plain if len(plain) == 2 else files


def tables_in(sources: Sequence[Source], choices: Choices) -> list[Table]:
    """Every table of these files, each under a name of its own."""
    tables: dict[str, Table] = {}
    problems: list[str] = []
    for source in sources:
        try:
            for table in read_tables(source, choices.encoding):
                table.name += f" ({len(tables) + 1})" if table.name in tables else ""
                tables[table.name] = table
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return list(tables.values())


def read_sheets(sheets: Sequence[Sheet], name: str, choices: Choices) -> District:
    require_columns(sheets, choices)
    warnings = _sheet_warnings(sheets)
    records, geographic = _records(sheets, choices, warnings)
    directory, placed = _connect(records, choices)
    bad = [record for record in records if record.causes]
    problems = [
        f"{r.where}: {cause}{'' if cause.endswith('?') else '.'}" for r in bad for cause in r.causes
    ]
    good = [
        (record, school) for record, school in placed if not record.causes and not school.is_broken
    ]
    if not any(record.students for record, _ in good):
        raise InputError(*problems or ["There is nothing to plan: no stop has any students."])
    skipped = [record for record, school in placed if school.is_broken and not record.causes] + bad
    if bad and not choices.skip_bad_rows:
        raise RowsError(*problems, rows=len(skipped))
    if bad:
        students = sum(record.students for record in skipped if record.sheet.kind != "schools")
        warnings[:0] = [
            f"Left out {counted(len(skipped), 'row')}, bad or of a bad school. At least "
            f"{counted(students, 'student')} in them will have no bus.",
            *(f"Left out {problem}" for problem in problems),
        ]

    stops = merge_stops(good, warnings)
    schools = tuple(entry.school() for entry in directory.entries if not entry.is_broken)
    district = District(
        name, schools, tuple(stops), geographic, directory.yard, skipped_rows=len(skipped)
    )
    served = set(district.served_schools)
    if idle := [quoted(school.name) for school in schools if school not in served]:
        warnings.append(f"No stops are given for {listed(idle, 20)}, so no bus goes there.")
    return replace(district, warnings=(*warnings, *place_warnings(district)))


def _sheet_warnings(sheets: Sequence[Sheet]) -> list[str]:
    warnings = list(dict.fromkeys(warning for sheet in sheets for warning in sheet.table.warnings))
    for sheet in sheets:
        if sheet.kind == "other":
            warnings.append(f"{sheet.table.name} has no schools or stops, and was not read.")
        elif sheet.kind == "roster":
            warnings.append(
                f"{sheet.table.name} was read as a roster, with one student in each row."
            )
        unused = [sheet.headings[c] for c in range(len(sheet.headings)) if c not in sheet.meanings]
        bells = {"start_time", "end_time"} & set(sheet.columns)
        if len(bells) == 1 and (timed := [h for h in unused if _holds_times(sheet, h)]):
            warnings.append(
                f"{sheet.table.name}: {listed([quoted(h) for h in timed])} was not read as a bell, "
                "so only one period is planned. Name it start_time or end_time to plan both."
            )
    if len(several := [s.table.name for s in sheets if s.kind in ("stops", "roster")]) > 1:
        warnings.append(f"The stops of {listed(several)} were all taken together.")
    return warnings


def _holds_times(sheet: Sheet, heading: str) -> bool:
    texts = sheet.texts(sheet.headings.index(heading), 20)
    return bool(texts) and all(text[:1].isdigit() and ":" in text[:3] for text in texts)


def _records(
    sheets: Sequence[Sheet], choices: Choices, warnings: list[str]
) -> tuple[list[Record], bool]:
    """Every row, the schools' first, and whether their places are on the globe."""
    of_schools = [sheet for sheet in sheets if sheet.kind == "schools"]
    timed = any(name in sheet.columns for sheet in of_schools for name in TIME_FIELDS)
    records, columns = [], []
    for sheet in of_schools + [sheet for sheet in sheets if sheet.kind in ("stops", "roster")]:
        with_schools = sheet.kind == "schools" or not timed
        own = list(records_of(sheet, warnings, with_schools=with_schools))
        if with_schools and (fields := sheet.place_fields("school_")):
            columns.append(PlaceColumns(own, "school_point", fields))
        columns.append(PlaceColumns(own, "point", sheet.place_fields()))
        records += own
    return records, settle_places(columns, warnings, swap=choices.swap_coordinates)


def _connect(records: list[Record], choices: Choices) -> tuple[Directory, Placed]:
    """Give each row its school, and note in the rows whatever does not fit together."""
    directory = Directory()
    for record in records:
        if record.sheet.kind == "schools":
            directory.read(record)
    may_add = not any(record.sheet.kind == "schools" for record in records)
    placed: Placed = []
    for record in records:
        if record.sheet.kind != "schools" and (
            school := find_school(record, directory, may_add=may_add)
        ):
            placed.append((record, school))
    refuse_reused_ids(placed)

    served: set[SchoolEntry] = {school for record, school in placed if record.students}
    timed = [p for p in PERIOD_NAMES if any(entry.has_times(p) for entry in served)] or ["am"]
    periods = [p for p in timed if choices.period in ("auto", "day", p)]
    for entry in directory.entries:
        if not entry.is_broken and (faults := entry.faults(periods if entry in served else [])):
            entry.is_broken = True
            if not (may_add and entry.first.causes):
                entry.first.causes += faults
    return directory, placed
