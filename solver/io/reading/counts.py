"""How many ride from a row, of which school, in each period and in wheelchairs."""

import re
from typing import NamedTuple

from solver.io.reading import values
from solver.io.reading.account import Account, key_of, rows_text
from solver.io.reading.fields import CONDITION_FIELDS, COUNT_FIELDS
from solver.io.reading.headings import COUNTED, SEATED, period_of
from solver.io.reading.running_totals import counts_in
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, mentions
from solver.model.district import PERIOD_NAMES, Period
from solver.model.wording import listed

INCLUSION = {"among": "they are among those", "added": "they are added to those"}
LEAST_AGREEMENT = 0.6


class Riders(NamedTuple):
    school: str
    """Empty, unless the column's heading says."""
    am: int
    pm: int
    wheelchairs: int


ONE_STUDENT, ONE_IN_A_WHEELCHAIR = [Riders("", 1, 1, 0)], [Riders("", 1, 1, 1)]


def _wheelchairs_in(text: str) -> int | None:
    """A count, a tick or words such as "2 wheelchairs". None where that cannot be told."""
    if values.is_small_count(text):
        return values.count(text)
    if (said := values.yes_or_no(text)) is not None:
        return int(said)
    words = " ".join(english(text))
    found = re.search(r"(?:\b(no|not|non|\d\d?) (?:x |in a |in )?)?\bwheelchair", words)
    if not found:
        return None
    return 0 if found[1] in ("no", "not", "non") else int(found[1] or 1)


class Counts:
    """Reads the counts of one sheet's rows."""

    def __init__(self, sheet: Sheet, names: SchoolNames, account: Account) -> None:
        self._sheet, self._account = sheet, account
        self._schools = {
            column: names.named(sheet.headings[column]) or sheet.headings[column]
            for column in sheet.columns_of("school_students")
        }
        self._periods = {c: period_of(sheet.headings[c]) for c in sheet.fields}
        self._chairs = {c: self._chairs_by_text(c) for c in sheet.columns_of("wheelchairs")}
        self._chairs |= {
            column: told
            for column in sheet.columns_of(*CONDITION_FIELDS)
            if (
                told := {
                    text: 1
                    for text in sheet.tally(column)
                    if mentions(text, "wheelchair") and _wheelchairs_in(text)
                }
            )
        }
        self._noted = {
            column
            for column, told in self._chairs.items()
            if any(mentions(text, "wheelchair") for text in told)
        }
        self._whole = sheet.columns.get("students")
        self._own: dict[Period, int | None] = {
            p: sheet.columns.get(f"{p}_students") for p in PERIOD_NAMES
        }
        self._parts = sheet.columns_of("more_students")
        self._adds_chairs = False
        if sheet.kind == "stops":
            self._settle_whole()
            self._settle_lone_period()
            self._settle_parts()
            self._adds_chairs = self._are_chairs_added()
        self._sheet_counts = sheet.columns_of(*COUNT_FIELDS, *["wheelchairs"] * self._adds_chairs)
        self._identifying = sheet.columns_of(*sheet.place_fields(), "school", "school_name")

    def _chairs_by_text(self, column: int) -> dict[str, int]:
        sheet = self._sheet
        told = {text: _wheelchairs_in(text) for text in sheet.tally(column)}
        is_headed = mentions(sheet.headings[column], "wheelchair")
        if not is_headed and any(mentions(text, "wheelchair") for text in told):
            return {text: own for text, own in told.items() if own and mentions(text, "wheelchair")}
        if unclear := [
            number for number, cells in sheet.rows if told.get(cells[column], 0) is None
        ]:
            self._account.warn(
                "doubt",
                f"{sheet.name}, {rows_text(unclear)}: {sheet.label(column)} is neither a count nor "
                "yes or no. To be safe, it was read as one wheelchair.",
            )
        return {text: 1 if own is None else own for text, own in told.items()}

    def _sums(self, columns: list[int]) -> list[int]:
        each = [
            [self._chairs[c].get(text, 0) for text in self._sheet.cells(c)]
            if c in self._chairs
            else counts_in(self._sheet, c)
            for c in columns
        ]
        return [sum(row) for row in zip(*each, strict=True)]

    def _labels(self, columns: list[int]) -> str:
        return listed([self._sheet.label(column) for column in columns])

    def _settle_whole(self) -> None:
        """A column that only adds up the periods or the schools counts nobody more."""
        sheet, whole = self._sheet, self._whole
        periods = [column for column in self._own.values() if column is not None]
        if whole is None:
            return
        stated = counts_in(sheet, whole)
        if self._schools or (len(periods) == 2 and self._sums(periods) == stated):
            parts = list(self._schools) or periods
            self._whole = None
            del sheet.fields[whole]
            if stated in (self._sums(parts), self._sums([*parts, *self._chairs])):
                text = f"{sheet.name}: {sheet.label(whole)}, as the sum of {self._labels(parts)}."
                self._account.note("left out", text)
            else:
                text = (
                    f"{sheet.name}: {sheet.label(whole)} is not the sum of {self._labels(parts)}, "
                    "which were read instead."
                )
                self._account.warn("doubt", text)
        elif periods and not self._are_counts(whole, periods):
            self._own = dict.fromkeys(PERIOD_NAMES)
            for column in periods:
                del sheet.fields[column]
        elif len(periods) == 2:
            self._doubt_empty_periods(whole, *periods)

    def _are_counts(self, whole: int, periods: list[int]) -> bool:
        """ "AM #" may hold the numbers of buses, unless it mostly agrees with the students."""
        sheet = self._sheet
        if all(c in sheet.chosen or mentions(sheet.headings[c], COUNTED) for c in periods):
            return True
        rows = zip(sheet.rows, *(counts_in(sheet, c) for c in (whole, *periods)), strict=True)
        agree = [
            stated in (max(own), sum(own))
            for (_, cells), stated, *own in rows
            if any(cells[column] for column in periods)
        ]
        is_sure = sum(agree) >= LEAST_AGREEMENT * len(agree)
        text = (
            f"{sheet.name}: {sheet.label(whole)} has numbers beside it, "
            f"under {self._labels(periods)}."
        )
        options = {"counts": "they count each period's riders", "buses": "they are not counts"}
        guess = "counts" if is_sure else "buses"
        return (
            self._account.ask(sheet.table, "period-columns", text, options, guess, is_sure=is_sure)
            == "counts"
        )

    def _doubt_empty_periods(self, whole: int, am: int, pm: int) -> None:
        sheet = self._sheet
        numbers = [number for number, cells in sheet.rows if bool(cells[am]) != bool(cells[pm])]
        if numbers and (sheet.headings[am], sheet.headings[pm]) != ("am_students", "pm_students"):
            self._account.warn(
                "doubt",
                f"{sheet.name}, {rows_text(numbers)}: one period's count is empty, so that of "
                f"{sheet.label(whole)} was taken. Write 0 if nobody rides then.",
            )

    def _settle_lone_period(self) -> None:
        sheet, given = self._sheet, {p: c for p, c in self._own.items() if c is not None}
        if len(given) == 1 and self._whole is None and not self._parts:
            [(period, column)] = given.items()
            options = {"both": "as many ride the other way", period: "nobody rides the other way"}
            text = (
                f"{sheet.name}: {sheet.label(column)} counts one period, and no column the other."
            )
            is_sure = bool(sheet.columns_of("period"))
            if (
                self._account.ask(
                    sheet.table, "other-period", text, options, "both", is_sure=is_sure
                )
                == "both"
            ):
                self._whole, self._own = column, dict.fromkeys(PERIOD_NAMES)

    def _main(self) -> list[int]:
        return [c for c in (self._whole, *self._own.values()) if c is not None]

    def _settle_parts(self) -> None:
        sheet, main, parts = self._sheet, self._main(), self._parts
        if parts and main and not sheet.chosen.issuperset(parts):
            whole, sums = counts_in(sheet, main[0]), self._sums(parts)
            is_sum = whole in (sums, self._sums([*parts, *self._chairs]))
            is_over = any(part > own for part, own in zip(sums, whole, strict=True))
            is_total = mentions(sheet.headings[main[0]], "total")
            guess = "among" if is_sum or (is_total and not is_over) else "added"
            text = (
                f"{sheet.name}: {self._labels(parts)} counts students beside {self._labels(main)}."
            )
            if (
                self._account.ask(
                    sheet.table, "more-students", text, INCLUSION, guess, is_sure=is_sum
                )
                == "among"
            ):
                self._parts = []
        elif len(parts) > 1:
            self._account.note("merged", f"{sheet.name}: {self._labels(parts)} are added up.")

    def _are_chairs_added(self) -> bool:
        sheet, chairs = self._sheet, self._sheet.columns_of("wheelchairs")
        others = self._main() or self._parts or list(self._schools)
        counted = [c for c in chairs if sheet.share(c, values.is_small_count) > 0.5]
        if not counted or not others or not any(self._sums(counted)):
            return False
        ours, theirs = (" ".join(sheet.headings[c] for c in own) for own in (counted, others))
        lists = [counts_in(sheet, column) for column in others]
        seated = list(map(max if self._main() else sum, zip(*lists, strict=True)))
        in_chairs = list(map(max, zip(*(counts_in(sheet, c) for c in counted), strict=True)))
        together = [a + b for a, b in zip(seated, self._sums(counted), strict=True)]
        totals = [
            c for c in range(len(sheet.headings)) if c not in sheet.fields and c in sheet.meanings
        ]
        total = next((c for c in totals if counts_in(sheet, c) == together), None)
        is_over = any(own > rest for own, rest in zip(in_chairs, seated, strict=True))
        if total is not None or is_over or mentions(theirs, f"{SEATED} non excl excluding without"):
            guess, is_sure = "added", True
        elif mentions(f"{ours} {theirs}", "including total") or ours == "wheelchairs":
            guess, is_sure = "among", True
        else:
            is_of_people = mentions(ours, "riders students pupils passengers kids rider")
            guess, is_sure = "added" if is_of_people else "among", False
        text = f"{sheet.name}: {self._labels(counted)} counts riders beside {self._labels(others)}."
        key = key_of("wheelchairs")
        return (
            self._account.ask(sheet.table, key, text, INCLUSION, guess, is_sure=is_sure) == "added"
        )

    def riders(self, number: int, cells: list[str]) -> list[Riders]:
        """One entry, or one for each school that has a column. A bad count is a ValueError."""
        if self._sheet.kind == "roster":
            for column, told in self._chairs.items():
                if told.get(cells[column]):
                    return ONE_IN_A_WHEELCHAIR
            return ONE_STUDENT
        counted, noted = [0, 0], [0, 0]
        for column, told in self._chairs.items():
            if own := told.get(cells[column]):
                for at, period in enumerate(PERIOD_NAMES):
                    tally = noted if column in self._noted else counted
                    tally[at] += own * (self._periods[column] in (None, period))
        chairs = list(map(max, counted, noted))  # a note speaks of those who are counted
        if not self._schools:
            counts = [self._in_period(number, cells, period) for period in PERIOD_NAMES]
            return [self._with_chairs("", counts, chairs)]
        by_school: dict[str, list[int]] = {}
        for column, school in self._schools.items():
            counts = by_school.setdefault(school, [0, 0])
            for at, period in enumerate(PERIOD_NAMES):
                counts[at] += self._count(number, cells, column) * (
                    self._periods[column] in (None, period)
                )
        served = [school for school, own in by_school.items() if any(own)] or list(by_school)[:1]
        if any(chairs) and len(served) > 1:
            self._account.warn(
                "doubt",
                f"{self._sheet.name}, row {number}: it does not say which school its wheelchair "
                "riders attend, so they were given to the first.",
            )
        return [
            self._with_chairs(school, by_school[school], chairs if school == served[0] else [0, 0])
            for school in served
        ]

    def _with_chairs(self, school: str, counts: list[int], chairs: list[int]) -> Riders:
        if self._adds_chairs:
            counts = [own + more for own, more in zip(counts, chairs, strict=True)]
        if max(chairs) > max(counts):
            raise ValueError("it has more wheelchairs than students")
        return Riders(school, counts[0], counts[1], max(chairs))

    def _in_period(self, number: int, cells: list[str], period: Period) -> int:
        own = self._own[period]
        main = own if own is not None and cells[own] else self._whole
        if not any(cells[column] for column in self._sheet_counts):
            raise ValueError("the number of students is missing")
        columns = [column for column in self._parts if self._periods[column] in (None, period)]
        return sum(self._count(number, cells, c) for c in [main, *columns] if c is not None)

    def _count(self, number: int, cells: list[str], column: int) -> int:
        merged = self._sheet.table.merged
        if (number, column) in merged:
            if not all((number, own) in merged for own in self._identifying):
                raise ValueError("its number of students is merged with that of another stop")
            return 0
        return values.count(cells[column]) if cells[column] else 0
