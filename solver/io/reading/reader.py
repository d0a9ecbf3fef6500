"""The reader's steps in order."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.io.reading.account import Account, rows_text
from solver.io.reading.buses import (
    BusRow,
    bus_rows,
    doubt_lifts,
    fleet_of,
    refuse_repeats,
    settle_yards,
)
from solver.io.reading.choices import Choices, TableChoices
from solver.io.reading.completeness import require_columns
from solver.io.reading.coordinates import settle_planes, stated_grid
from solver.io.reading.doubts import doubt_district
from solver.io.reading.fields import TIME_FIELDS
from solver.io.reading.groups import with_groups_settled
from solver.io.reading.layout import sheets_of, study
from solver.io.reading.places import PlaceColumns, settle_places
from solver.io.reading.records import Record, is_plane, records_of
from solver.io.reading.roster import roster_of
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.schools import Directory, SchoolEntry
from solver.io.reading.sheets import Sheet
from solver.io.reading.stops import (
    Placed,
    find_school,
    merge_stops,
    refuse_reused_ids,
    refuse_too_many,
    settle_drop_offs,
)
from solver.io.reading.students import merge_students
from solver.io.reading.vocabulary import english, folded, mentions
from solver.io.tables import Table
from solver.model.district import PERIOD_NAMES, District
from solver.model.errors import InputError
from solver.model.fleet import Yard
from solver.model.home_stops import with_roster
from solver.model.wording import counted, listed
from solver.runtime.memory import collector_paused

USUAL_NAME = "My district"
NO_NAMES = "students student roster stops stop schools school data export list input and"
"""A file's name says nothing of the district if it has only these words."""


class RowsError(InputError):
    """Some rows are bad, and the others would make a district."""

    def __init__(self, *problems: str, rows: int = 0) -> None:
        super().__init__(*problems)
        self.rows = rows


class QuestionError(InputError):
    """The files leave something open that the reader will not guess."""


@dataclass(frozen=True)
class Reading:
    """What was made of some tables, whether or not that is a district."""

    sheets: list[Sheet]
    account: Account
    outcome: District | InputError

    @property
    def district(self) -> District:
        """It raises the refusal, if there was one."""
        if isinstance(self.outcome, InputError):
            raise self.outcome
        return self.outcome


@collector_paused()
def reading_of(tables: Sequence[Table], name: str, choices: Choices) -> Reading:
    account = Account(choices)
    sheets = sheets_of(tables, account)
    for sheet in sheets:
        if choices.of(sheet.table) != TableChoices():
            account.note("assumed", f"{sheet.name} is read with the choices made for such a table.")
    try:
        names = study(sheets, account)
        require_columns(sheets, choices)
        return Reading(sheets, account, _district(sheets, names, name, account))
    except InputError as error:
        return Reading(sheets, account, error.with_traceback(None))


def _district(sheets: list[Sheet], names: SchoolNames, name: str, account: Account) -> District:
    crs = stated_grid(sheets, account)
    records, places = _records(sheets, names, account, has_grid=bool(crs))
    buses: list[BusRow] = []
    for sheet in (own for own in sheets if own.kind == "buses"):
        own = bus_rows(sheet, account, has_grid=bool(crs))
        on_plane = is_plane(sheet, sheet.place_fields(), has_grid=bool(crs))
        parked = PlaceColumns(sheet, [row.record for row in own], "", is_plane=on_plane)
        buses, places = buses + own, places + [parked] * bool(parked.records)
    refuse_repeats(buses)
    if questions := account.about("question"):
        raise QuestionError(*(question.text for question in questions))
    unit = settle_planes(places, crs, account)
    settle_places(places, account)
    geographic = not any(own.is_plane for own in places)
    directory, placed = _connect(records, names, account, geographic=geographic)
    good, skipped = _without_bad_rows(records + [row.record for row in buses], placed, account)
    yards = _yards(directory, {school for _, school in placed}, buses, account)
    roster = roster_of([pair for pair in good if pair[0].students], account)
    district = District(
        USUAL_NAME if set(english(name)) <= set(NO_NAMES.split()) else name,
        tuple(entry.school() for entry in directory.entries if not entry.is_broken),
        () if roster else tuple(merge_stops(good, account)),
        geographic=geographic,
        yard=directory.yard,
        skipped_rows=skipped,
        plane_unit=unit,
        fleet=fleet_of(buses),
        yards=yards,
    )
    if roster:
        if account.choices.skip_bad_rows:
            roster = replace(roster, left_out=tuple(student.key for student in roster.unlocated))
        district = with_roster(district, roster)
        refuse_too_many(Counter(stop.school for stop in district.stops))
    district = with_groups_settled(district, account)
    doubt_district(district, account)
    if district.wheelchairs:
        doubt_lifts(account)
    if unasked := account.unasked():
        account.warn("doubt", f"Nothing was asked about {listed(unasked)}, so that had no effect.")
    warnings = sorted(
        (own.sentence for own in account.remarks if own.is_warning),
        key=lambda text: "will have no bus" not in text,
    )
    return replace(district, warnings=tuple(warnings))


def _records(
    sheets: list[Sheet], names: SchoolNames, account: Account, *, has_grid: bool
) -> tuple[list[Record], list[PlaceColumns]]:
    """Every row and every set of places, the schools' first."""
    of_schools = [sheet for sheet in sheets if sheet.kind == "schools"]
    of_schools.sort(key=lambda sheet: not sheet.place_fields())
    is_timed = any(sheet.columns_of(*TIME_FIELDS) for sheet in of_schools)
    records, places = [], []
    for sheet in of_schools + [sheet for sheet in sheets if sheet.has_riders]:
        with_schools = sheet.kind == "schools" or not is_timed
        own = list(records_of(sheet, names, account, with_schools=with_schools, has_grid=has_grid))
        for prefix in "school_", "":
            on_plane = is_plane(sheet, sheet.place_fields(prefix), has_grid=has_grid)
            places.append(PlaceColumns(sheet, own, prefix, is_plane=on_plane))
        records += own
    return records, [own for own in places if own.records]


def _connect(
    records: list[Record], names: SchoolNames, account: Account, *, geographic: bool
) -> tuple[Directory, Placed]:
    """Give each row its school, and note in the rows whatever does not fit together."""
    directory = Directory(names)
    for record in records:
        if record.sheet.kind == "schools":
            directory.read(record)
    if strangers := directory.strangers:
        numbers = rows_text(record.number for record in strangers)
        text = f"{strangers[0].sheet.name}, {numbers}: no school of that name has a place."
        account.warn("left out", text)
    may_add = not any(record.sheet.kind == "schools" for record in records)
    placed: Placed = [
        (record, school)
        for record in records
        if record.sheet.has_riders
        and (school := find_school(record, directory, account, may_add=may_add))
    ]
    placed = merge_students(settle_drop_offs(placed, account, geographic=geographic), account)
    refuse_reused_ids(placed)

    served = {p: {school for own, school in placed if getattr(own, p)} for p in PERIOD_NAMES}
    timed = [p for p in PERIOD_NAMES if any(entry.has_times(p) for entry in served[p])]
    periods = [
        p
        for p in timed or [p for p in served if served[p]][:1]
        if account.choices.period in ("auto", "day", p)
    ]
    for entry in directory.entries:
        if not entry.is_broken and (
            faults := entry.faults([p for p in periods if entry in served[p]])
        ):
            entry.is_broken = True
            if not (may_add and entry.first.causes):
                entry.first.causes += faults
    return directory, placed


def _yards(
    directory: Directory, served: set[SchoolEntry], buses: list[BusRow], account: Account
) -> tuple[Yard, ...]:
    """Take out of the schools each row without bells that a bus names, or that is called a yard."""
    named = {folded(row.record.text("yard")) for row in buses}
    known: dict[str, Yard] = {}
    for entry in list(directory.entries):
        names = entry.id, entry.name
        is_wanted = named & set(map(folded, names)) or mentions(
            " ".join(names), "yard depot garage barn"
        )
        if is_wanted and entry.point and not (entry.values or entry in served or entry.is_broken):
            directory.entries.remove(entry)
            known |= dict.fromkeys(names, Yard(entry.id, *entry.point))
    good = [row for row in buses if not row.record.causes]
    used = settle_yards(good, known, account, has_unnamed=bool(directory.yard))
    return tuple(dict.fromkeys([*known.values(), *used]))


def _without_bad_rows(
    records: list[Record], placed: Placed, account: Account
) -> tuple[Placed, int]:
    """The rows that can be planned, and how many others the user has chosen to go on without."""
    bad = [record for record in records if record.causes]
    problems = list(
        dict.fromkeys(
            f"{r.where}: {cause}{'' if cause.endswith('?') else '.'}"
            for r in bad
            for cause in r.causes
        )
    )
    good = [(own, school) for own, school in placed if not own.causes and not school.is_broken]
    if not any(record.students for record, _ in good):
        raise InputError(*problems or ["There is nothing to plan: no stop has any students."])
    skipped = [record for record, school in placed if school.is_broken and not record.causes] + bad
    rows = len({record.where for record in skipped})
    if bad and not account.choices.skip_bad_rows:
        raise RowsError(*problems, rows=rows)
    if bad:
        students = sum(record.students for record in skipped)
        account.warn(
            "left out",
            f"Left out {counted(rows, 'row')}, bad or of a bad school. At least "
            f"{counted(students, 'student')} in them will have no bus.",
        )
        for problem in problems:
            account.warn("left out", f"Left out {problem}")
    return good, rows
