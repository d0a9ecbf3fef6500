"""Count each student of a roster once, however many rows they have."""

import re
from typing import NamedTuple

from solver.io.reading import values
from solver.io.reading.account import Account, key_of, rows_text
from solver.io.reading.contents import names_people
from solver.io.reading.fields import ADDRESS_FIELDS
from solver.io.reading.records import Record
from solver.io.reading.sheets import Sheet
from solver.io.reading.stops import Placed
from solver.io.reading.vocabulary import english, folded, mentions
from solver.model.wording import counted

MOST_ROWS = 8
"""An id that more rows share is no student's."""
ID = re.compile(r"(?!#|Err:).*?[1-9]")
FAMILY = "guardian parent contact relationship mother father"
HOMES = {"first": "they ride from the first", "each": "they have a seat from each"}


class Identity(NamedTuple):
    """The columns that tell one student from another."""

    id: int | None
    names: list[int]
    has_first_names: bool
    grades: list[int]

    def has_id(self, record: Record) -> bool:
        return self.id is not None and is_id(record.cells[self.id])

    def grade_in(self, record: Record) -> str:
        """It tells apart those of one name who have no id."""
        return "" if self.has_id(record) else "".join(record.cells[own] for own in self.grades)

    def names_in(self, record: Record) -> tuple[str, ...]:
        return tuple([folded(record.cells[column]) for column in self.names])

    def key(self, record: Record) -> object:
        """The id, or failing that the whole name at its place."""
        if self.id is not None and self.has_id(record):
            return record.cells[self.id]
        names = self.names_in(record) if self.has_first_names else ()
        return (names, record.place) if any(names) else None


def merge_students(placed: Placed, account: Account) -> Placed:
    """A student's later rows add only the periods, and the wheelchair, that the first lacks."""
    rosters = dict.fromkeys(record.sheet for record, _ in placed if record.sheet.kind == "roster")
    identities = {sheet: identity_of(sheet, account) for sheet in rosters}
    alike: dict[object, Placed] = {}
    for pair in placed:
        if (identity := identities.get(pair[0].sheet)) and (key := identity.key(pair[0])):
            alike.setdefault(key, []).append(pair)
    merged: list[Record] = []
    moved: list[Record] = []
    at_two_schools: list[Record] = []
    for pairs in (own for own in alike.values() if len(own) > 1):
        students: dict[object, list[Record]] = {}
        schools: dict[object, object] = {}
        grade = ""
        for record, school in pairs:
            names = (own := identities[record.sheet]) and own.names_in(record)
            grade = (own.grade_in(record) if own else "") or grade  # a further row may omit it
            students.setdefault((school, names, grade), []).append(record)
            if (
                record.place
                and schools.setdefault((names, grade, record.place), school) is not school
            ):
                at_two_schools.append(record)
        for records in (own for own in students.values() if len(own) > 1):
            _merge(records, merged, moved, account)
    _tell(merged, moved, at_two_schools, account)
    gone = set(map(id, merged))
    return [pair for pair in placed if id(pair[0]) not in gone]


def identity_of(sheet: Sheet, account: Account) -> Identity | None:
    columns = sheet.columns_of("student")
    ids = [
        c
        for c in columns
        if sheet.meanings[c].attribute == "id" or sheet.share(c, str.isdigit) > 0.9
    ]
    names = [c for c in columns if c not in ids]
    stated = [c for c in ids if sheet.meanings[c].subject == "student"]
    has_first_names = any(
        not set(english(sheet.headings[c])) & {"last", "surname", "family", "dob", "birth"}
        or "first" in "".join(english(sheet.headings[c]))
        for c in names
    )
    ids = stated or ([] if has_first_names else ids)
    ids = [c for c in ids if _is_own(sheet, c)]
    # Of a student's several ids, the one with the fewest values is not a row's own number.
    ids = sorted(ids, key=lambda c: len(sheet.tally(c)) - 2 * sheet.tally(c).total())[:1]
    if ids and not stated and len(sheet.tally(ids[0])) < sheet.tally(ids[0]).total():
        options = {"student": "it is a student's id", "other": "each row is another student"}
        text = f"{sheet.name}: some rows share their {sheet.label(ids[0])}."
        if account.ask(sheet.table, "shared-id", text, options, "student") == "other":
            return None
    if not ids and not has_first_names:
        if family := [own for own in sheet.headings if mentions(own, FAMILY)]:
            account.warn(
                "doubt",
                f"{sheet.name} has {values.quoted(family[0])} but no student's id or name, so a "
                "student with a row for each guardian would be counted twice.",
            )
        return None

    grades = [column for column, own in sheet.meanings.items() if own.attribute == "grade"]
    if not ids and not _is_one_a_name(sheet, names, grades, account):
        return None
    names = [c for c in names if not ids or _tells_apart(sheet, ids[0], c, account)]
    return Identity(ids[0] if ids else None, names, has_first_names, grades)


def _is_one_a_name(sheet: Sheet, names: list[int], grades: list[int], account: Account) -> bool:
    """Whether rows of one name, grade and place are one student. "Name" may be a stop's."""
    columns = [
        *names,
        *grades,
        *sheet.columns_of(*sheet.place_fields(), *ADDRESS_FIELDS, "school", "period"),
    ]
    alike: dict[tuple[str, ...], list[list[str]]] = {}
    for _, cells in sheet.rows:
        if any(cells[column] for column in names):
            alike.setdefault(tuple([folded(cells[c]) for c in columns]), []).append(cells)
    repeats = [rows for rows in alike.values() if len(rows) > 1]
    if not repeats:
        return True
    is_stated = any(sheet.meanings[column] != ("", "name") for column in names)
    has_guardians = any(mentions(heading, FAMILY) for heading in sheet.headings)
    shares_id = any(
        _is_own(sheet, column)
        and all(
            len({own[column] for own in rows}) == 1 and is_id(rows[0][column]) for rows in repeats
        )
        for column in sheet.columns_of("student")
        if column not in names
    )
    is_one = max(map(len, repeats)) <= MOST_ROWS and (
        is_stated or ((has_guardians or shares_id) and names_people(sheet, names[0]))
    )
    text = f"{sheet.name}: some rows share their {sheet.label(names[0])} and their place."
    options = {"several": "they are several students", "one": "they are one student"}
    guess = "one" if is_one else "several"
    return account.ask(sheet.table, "shared-name", text, options, guess, is_sure=is_one) == "one"


def _tells_apart(sheet: Sheet, ids: int, names: int, account: Account) -> bool:
    """Whether rows with one id and two names are of two students, as under a family's number."""
    shared = {text for text, rows in sheet.tally(ids).items() if rows > 1 and is_id(text)}
    pairs = {(cells[ids], folded(cells[names])) for _, cells in sheet.rows if cells[ids] in shared}
    if len(pairs) == len(shared):
        return True
    text = (
        f"{sheet.name}: some rows share their {sheet.label(ids)}, and not their "
        f"{sheet.label(names)}."
    )
    options = {"several": "they are several students", "one": "they are one student"}
    key = key_of("shared-id", sheet.headings[names])
    return account.ask(sheet.table, key, text, options, "several") == "several"


def is_id(text: str) -> bool:
    return bool(ID.match(text))


def _is_own(sheet: Sheet, column: int) -> bool:
    tally = sheet.tally(column)
    is_rounded = any("E+" in text for text in tally)  # a spreadsheet has cut a long id short
    return not is_rounded and all(n <= MOST_ROWS or not is_id(text) for text, n in tally.items())


def _merge(
    records: list[Record], merged: list[Record], moved: list[Record], account: Account
) -> None:
    has_wheelchair = any(record.wheelchairs for record in records)
    is_door_to_door = any(record.door_to_door for record in records)
    walks = [own.max_walk_miles for own in records if own.max_walk_miles is not None]
    kept: list[Record] = []
    for record in sorted(records, key=lambda own: own.place is None):
        record.wheelchairs = int(has_wheelchair)
        record.door_to_door, record.max_walk_miles = is_door_to_door, min(walks, default=None)
        same = next((own for own in kept if record.place in (own.place, None)), None)
        am, pm = (any(getattr(own, period) for own in kept) for period in ("am", "pm"))
        if same:
            same.am, same.pm = same.am or record.am, same.pm or record.pm
        elif (am and record.am) or (pm and record.pm):
            moved.append(record)
            text = f"{record.sheet.name}: some students have rows at two places."
            if account.ask(record.sheet.table, "two-homes", text, HOMES, "first") == "first":
                record.am, record.pm = record.am * (not am), record.pm * (not pm)
        if same or not record.students:
            record.causes.clear()
            merged.append(record)
        else:
            kept.append(record)


def _tell(
    merged: list[Record], moved: list[Record], at_two_schools: list[Record], account: Account
) -> None:
    for sheet in dict.fromkeys(record.sheet for record in (*merged, *moved, *at_two_schools)):
        repeats, homes, schools = (
            sorted(record.number for record in own if record.sheet is sheet)
            for own in (merged, moved, at_two_schools)
        )
        if repeats:
            account.warn(
                "merged",
                f"{sheet.name} has {counted(len(repeats), 'further row')} for students who were "
                f"counted already, and are counted once: {rows_text(repeats)}.",
            )
        if homes:
            account.note(
                "merged", f"{sheet.name}: a student's second place is in {rows_text(homes)}."
            )
        if schools:
            account.warn(
                "doubt",
                f"{sheet.name}, {rows_text(schools)}: the student has an earlier row for another "
                "school, and is planned for both.",
            )
