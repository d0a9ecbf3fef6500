"""Decide how a sheet's columns of counts combine, so that each rider is counted exactly once."""

import re

from solver.io.reading.fields import CONDITION_FIELDS
from solver.io.reading.headings import HEADCOUNT_WORDS, SEATED_WORDS
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.running_totals import counts_in
from solver.io.reading.values import is_small_count, parse_count, yes_or_no
from solver.io.reading.vocabulary import english_words, mentions
from solver.model.district import PERIOD_NAMES, Period

INCLUSION_OPTIONS = {"among": "they are already included", "added": "they are extra, so add them"}
MIN_AGREEMENT = 0.6
"""The share of rows in which bare "AM" and "PM" columns must agree with the students column."""


def _wheelchairs_in(text: str) -> int | None:
    """Return how many wheelchair riders a cell stands for, or None if it is unclear.

    The cell may hold a count, a yes or no, or words such as "2 wheelchairs".
    """
    if is_small_count(text):
        return parse_count(text)
    if (answer := yes_or_no(text)) is not None:
        return int(answer)
    words = " ".join(english_words(text))
    found = re.search(r"(?:\b(no|not|non|\d\d?) (?:x |in a |in )?)?\bwheelchair", words)
    if not found:
        return None
    return 0 if found[1] in ("no", "not", "non") else int(found[1] or 1)


class CountColumns:
    """The columns of one sheet that count riders, and the part that each plays.

    Making one asks the user about columns that may overlap, and stops reading redundant ones.
    """

    def __init__(self, sheet: Sheet, school_names: SchoolNames, report: ReadingReport) -> None:
        self._sheet = sheet
        self._report = report
        self.school_by_column = {
            column: school_names.find_id(sheet.headings[column]) or sheet.headings[column]
            for column in sheet.columns_of("school_students")
        }
        """The school of each column that counts one school's students."""
        self.wheelchair_counts = self._find_wheelchair_counts()
        """For each column that tells of wheelchairs, how many each of its texts stands for."""
        self.students = sheet.columns.get("students")
        """The column that counts a row's students in either period, if there is one."""
        self.by_period: dict[Period, int | None] = {
            period: sheet.columns.get(f"{period}_students") for period in PERIOD_NAMES
        }
        """Each period's own column, if it has one."""
        self.subgroups = sheet.columns_of("more_students")
        """The columns, such as "Boys" and "Girls", that are added to the others."""
        self.adds_wheelchairs = False
        """Whether wheelchair riders come on top of the other counts, rather than among them."""
        if sheet.kind == "stops":
            self._reconcile_students_column()
            self._ask_about_lone_period()
            self._ask_about_subgroups()
            self.adds_wheelchairs = self._ask_if_wheelchairs_are_extra()

    def _find_wheelchair_counts(self) -> dict[int, dict[str, int]]:
        """Find the columns that tell of wheelchair riders, as `{column: {text: riders}}`.

        They include columns that say who rides, where a value such as "Lift bus" means one.
        """
        sheet = self._sheet
        counts = {
            column: self._wheelchairs_by_text(column) for column in sheet.columns_of("wheelchairs")
        }
        for column in sheet.columns_of(*CONDITION_FIELDS):
            texts = [
                text
                for text in sheet.tally(column)
                if mentions(text, "wheelchair") and _wheelchairs_in(text)
            ]
            if texts:
                counts[column] = dict.fromkeys(texts, 1)
        return counts

    def _wheelchairs_by_text(self, column: int) -> dict[str, int]:
        """Return how many wheelchairs each text in a column means. An unclear one counts as 1."""
        sheet = self._sheet
        counts = {text: _wheelchairs_in(text) for text in sheet.tally(column)}
        is_headed = mentions(sheet.headings[column], "wheelchair")
        if not is_headed and any(mentions(text, "wheelchair") for text in counts):
            return {
                text: count
                for text, count in counts.items()
                if count and mentions(text, "wheelchair")
            }
        unclear = [number for number, cells in sheet.rows if counts.get(cells[column], 0) is None]
        if unclear:
            self._report.warn(
                "doubt",
                f"{sheet.name}, {rows_text(unclear)}: the value under {sheet.label(column)} is not "
                "a number, yes or no. To be safe, it was read as one wheelchair.",
            )
        return {text: 1 if count is None else count for text, count in counts.items()}

    def _row_sums(self, columns: list[int]) -> list[int]:
        """Return each row's sum over these columns of counts or wheelchairs."""
        column_counts = []
        for column in columns:
            if column in self.wheelchair_counts:
                by_text = self.wheelchair_counts[column]
                column_counts.append([by_text.get(text, 0) for text in self._sheet.cells(column)])
            else:
                column_counts.append(counts_in(self._sheet, column))
        return [sum(row) for row in zip(*column_counts, strict=True)]

    def _is_sum_of(self, counts: list[int], columns: list[int]) -> bool:
        """Return whether each row's number in `counts` is the sum of its cells in `columns`.

        Sums that also include the wheelchair columns are accepted too.
        """
        with_wheelchairs = [*columns, *self.wheelchair_counts]
        return counts in (self._row_sums(columns), self._row_sums(with_wheelchairs))

    def _main_columns(self) -> list[int]:
        """Return the columns of overall, morning and afternoon student counts that are in use."""
        columns = self.students, *self.by_period.values()
        return [column for column in columns if column is not None]

    def _reconcile_students_column(self) -> None:
        """Choose between a column of all students and columns by time of day or by school.

        This keeps students from being counted twice. A column that only adds up the others is no
        longer read.
        """
        sheet, students = self._sheet, self.students
        if students is None:
            return
        period_columns = [column for column in self.by_period.values() if column is not None]
        has_both_periods = len(period_columns) == 2
        if self.school_by_column:
            self._drop_total_column(students, list(self.school_by_column))
        elif has_both_periods and self._row_sums(period_columns) == counts_in(sheet, students):
            self._drop_total_column(students, period_columns)
        elif period_columns and not self._ask_if_periods_are_counts(students, period_columns):
            self.by_period = dict.fromkeys(PERIOD_NAMES)
            for column in period_columns:
                del sheet.fields[column]
        elif has_both_periods:
            self._warn_of_empty_periods(students, *period_columns)

    def _drop_total_column(self, total: int, parts: list[int]) -> None:
        """Stop reading the student counts in column `total`, in favor of the columns `parts`.

        The user is warned if the parts do not add up to it.
        """
        sheet = self._sheet
        self.students = None
        del sheet.fields[total]
        if self._is_sum_of(counts_in(sheet, total), parts):
            self._report.note(
                "left out",
                f"{sheet.name}: the column {sheet.label(total)} was not used, because it is the "
                f"sum of {sheet.labels(parts)}.",
            )
        else:
            self._report.warn(
                "doubt",
                f"{sheet.name}: the column {sheet.label(total)} is not the sum of "
                f"{sheet.labels(parts)}, which were used instead. Check which counts are right.",
            )

    def _ask_if_periods_are_counts(self, students: int, period_columns: list[int]) -> bool:
        """Return whether columns such as "AM #" count riders, asking if they may be bus numbers.

        `period_columns` are those columns. They are guessed to be counts if they mostly agree with
        the overall count in the column `students`.
        """
        sheet = self._sheet
        if all(
            column in sheet.decided or mentions(sheet.headings[column], HEADCOUNT_WORDS)
            for column in period_columns
        ):
            return True
        counts = [counts_in(sheet, column) for column in (students, *period_columns)]
        agreements = [
            total in (max(period_counts), sum(period_counts))
            for (_, cells), total, *period_counts in zip(sheet.rows, *counts, strict=True)
            if any(cells[column] for column in period_columns)
        ]
        is_sure = sum(agreements) >= MIN_AGREEMENT * len(agreements)
        text = (
            f"{sheet.name}: {sheet.label(students)} already gives each stop's count. What are the "
            f"numbers under {sheet.labels(period_columns)}?"
        )
        options = {
            "counts": "counts of morning or afternoon riders",
            "buses": "bus numbers or something else, not counts",
        }
        guess = "counts" if is_sure else "buses"
        answer = self._report.ask(
            sheet.table, "period-columns", text, options, guess, is_sure=is_sure
        )
        return answer == "counts"

    def _warn_of_empty_periods(self, students: int, am: int, pm: int) -> None:
        """Warn of rows that have a count in only one of the columns `am` and `pm`.

        The overall count in the column `students` stands in for the empty cell, though 0 may be
        meant.
        """
        sheet = self._sheet
        numbers = [number for number, cells in sheet.rows if bool(cells[am]) != bool(cells[pm])]
        if numbers and (sheet.headings[am], sheet.headings[pm]) != ("am_students", "pm_students"):
            self._report.warn(
                "doubt",
                f"{sheet.name}, {rows_text(numbers)}: the morning or afternoon count is empty, so "
                f"the count under {sheet.label(students)} was used. Enter 0 if nobody rides then.",
            )

    def _ask_about_lone_period(self) -> None:
        """Ask whether as many students ride both ways, if only morning or afternoon is counted.

        Unless the user says otherwise, that one column of counts is then used for both times of
        day.
        """
        sheet = self._sheet
        given = {period: column for period, column in self.by_period.items() if column is not None}
        if len(given) != 1 or self.students is not None or self.subgroups:
            return
        [(period, column)] = given.items()
        other_name = PERIOD_NAMES["pm" if period == "am" else "am"]
        text = (
            f"{sheet.name}: the column {sheet.label(column)} counts {PERIOD_NAMES[period]} riders, "
            f"but no column counts {other_name} riders."
        )
        options = {
            "both": f"the same number ride in the {other_name}",
            period: f"nobody rides in the {other_name}",
        }
        is_sure = bool(sheet.columns_of("period"))
        answer = self._report.ask(
            sheet.table, "other-period", text, options, "both", is_sure=is_sure
        )
        if answer == "both":
            self.students = column
            self.by_period = dict.fromkeys(PERIOD_NAMES)

    def _ask_about_subgroups(self) -> None:
        """Ask whether columns such as "Special Ed" are already included in the main count."""
        sheet, main, subgroups = self._sheet, self._main_columns(), self.subgroups
        if subgroups and main and not sheet.decided.issuperset(subgroups):
            main_counts = counts_in(sheet, main[0])
            is_sum = self._is_sum_of(main_counts, subgroups)
            pairs = zip(self._row_sums(subgroups), main_counts, strict=True)
            fits_in_main = all(part <= whole for part, whole in pairs)
            is_called_total = mentions(sheet.headings[main[0]], "total")
            guess = "among" if is_sum or (is_called_total and fits_in_main) else "added"
            text = (
                f"{sheet.name}: are the students under {sheet.labels(subgroups)} included in the "
                f"count under {sheet.labels(main)}?"
            )
            answer = self._report.ask(
                sheet.table, "more-students", text, INCLUSION_OPTIONS, guess, is_sure=is_sum
            )
            if answer == "among":
                self.subgroups = []
        elif len(subgroups) > 1:
            self._report.note(
                "merged", f"{sheet.name}: the counts under {sheet.labels(subgroups)} were added up."
            )

    def _ask_if_wheelchairs_are_extra(self) -> bool:
        """Ask whether counted wheelchair riders come on top of the other counts, and return it."""
        sheet = self._sheet
        student_columns = self._main_columns() or self.subgroups or list(self.school_by_column)
        wheelchair_columns = [
            column
            for column in sheet.columns_of("wheelchairs")
            if sheet.share_passing(column, is_small_count) > 0.5
        ]
        if not student_columns or not any(self._row_sums(wheelchair_columns)):
            return False
        wheelchair_headings = " ".join(sheet.headings[column] for column in wheelchair_columns)
        student_headings = " ".join(sheet.headings[column] for column in student_columns)
        counts_only_seated = mentions(
            student_headings, f"{SEATED_WORDS} non excl excluding without"
        )
        says_included = mentions(f"{wheelchair_headings} {student_headings}", "including total")
        if counts_only_seated or self._numbers_show_extra(wheelchair_columns, student_columns):
            guess, is_sure = "added", True
        elif says_included or wheelchair_headings == "wheelchairs":
            guess, is_sure = "among", True
        elif mentions(wheelchair_headings, "riders students pupils passengers kids rider"):
            guess, is_sure = "added", False
        else:
            guess, is_sure = "among", False
        text = (
            f"{sheet.name}: are the wheelchair riders under {sheet.labels(wheelchair_columns)} "
            f"included in the count under {sheet.labels(student_columns)}?"
        )
        answer = self._report.ask(
            sheet.table, "wheelchairs", text, INCLUSION_OPTIONS, guess, is_sure=is_sure
        )
        return answer == "added"

    def _numbers_show_extra(
        self, wheelchair_columns: list[int], student_columns: list[int]
    ) -> bool:
        """Return whether the numbers prove that the student counts exclude wheelchair riders.

        They do if some row has more wheelchairs than students, or an unread column adds up the two.
        """
        sheet = self._sheet
        student_rows = zip(*(counts_in(sheet, column) for column in student_columns), strict=True)
        combine = max if self._main_columns() else sum  # periods overlap, but subgroups add up
        students = [combine(row) for row in student_rows]
        for column in wheelchair_columns:
            pairs = zip(counts_in(sheet, column), students, strict=True)
            if any(wheelchairs > row_students for wheelchairs, row_students in pairs):
                return True
        totals = [
            sum(row) for row in zip(students, self._row_sums(wheelchair_columns), strict=True)
        ]
        return any(
            counts_in(sheet, column) == totals
            for column in sheet.meanings
            if column not in sheet.fields
        )
