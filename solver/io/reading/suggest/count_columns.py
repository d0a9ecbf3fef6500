"""Suggest how a sheet's columns of counts combine, so that each rider is counted exactly once."""

from solver.io.reading.headings import HEADCOUNT_WORDS, SEATED_WORDS, period_of
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.rider_mapping import Count
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import counts_in
from solver.io.reading.values import is_small_count
from solver.io.reading.vocabulary import mentions
from solver.model.district import PERIOD_NAMES

INCLUSION_OPTIONS = {"among": "they are already included", "added": "they are extra, so add them"}
PERIOD_COLUMN_OPTIONS = {
    "counts": "counts of morning or afternoon riders",
    "buses": "bus numbers or something else, not counts",
}
MAIN_FIELDS = "students", "am_students", "pm_students"
MIN_AGREEMENT = 0.6
"""The share of rows in which bare "AM" and "PM" columns must agree with the students column."""


def suggest_counts(sheet: Sheet, school_names: SchoolNames, report: ReadingReport) -> None:
    """Record in a table of stops' mapping which cells add up to each period's riders."""
    _reconcile_students_column(sheet, report)
    main = [sheet.columns[name] for name in MAIN_FIELDS if name in sheet.columns]
    serves_both_ways = _ask_if_lone_period_serves_both(sheet, report)
    by_school = sheet.columns_of("school_students")
    parts = by_school or _subgroups_to_add(sheet, main, report)
    for period in PERIOD_NAMES:
        names = MAIN_FIELDS if serves_both_ways else (f"{period}_students", "students")
        if not by_school:
            columns = tuple(sheet.columns[name] for name in names if name in sheet.columns)
            sheet.riders.counts.append(Count(period, columns))
        for column in parts:
            heading = sheet.headings[column]
            school = (school_names.find_id(heading) or heading) if by_school else ""
            if period_of(heading) in (None, period):
                sheet.riders.counts.append(Count(period, (column,), school))
    sheet.riders.adds_wheelchairs = _ask_if_wheelchairs_are_extra(sheet, main, parts, report)


def _row_sums(sheet: Sheet, columns: list[int]) -> list[int]:
    """Return each row's sum over these columns of counts."""
    return [sum(row) for row in zip(*(counts_in(sheet, column) for column in columns), strict=True)]


def _is_sum(sheet: Sheet, total: int, parts: list[int]) -> bool:
    """Return whether one column adds up others in every row, with or without the wheelchairs."""
    sums = _row_sums(sheet, parts)
    with_wheelchairs = [
        row_sum + sum(sheet.riders.said("wheelchairs", cells))
        for row_sum, (_, cells) in zip(sums, sheet.rows, strict=True)
    ]
    return counts_in(sheet, total) in (sums, with_wheelchairs)


def _reconcile_students_column(sheet: Sheet, report: ReadingReport) -> None:
    """Choose between a column of all students, and columns for each period or each school."""
    students, periods = sheet.columns.get("students"), sheet.columns_of(*MAIN_FIELDS[1:])
    parts = sheet.columns_of("school_students")
    if students is None:
        return
    if len(periods) == 2 and _row_sums(sheet, periods) == counts_in(sheet, students):
        parts = parts or periods
    if parts:
        del sheet.fields[students]
        column, labels = f"{sheet.name}: the column {sheet.label(students)}", sheet.labels(parts)
        if _is_sum(sheet, students, parts):
            report.note("left out", f"{column} was not used, because it is the sum of {labels}.")
        else:
            advice = "which were used instead. Check which counts are right"
            report.warn("doubt", f"{column} is not the sum of {labels}, {advice}.")
    elif periods and not _ask_if_periods_are_counts(sheet, students, periods, report):
        for period_column in periods:
            del sheet.fields[period_column]
    elif len(periods) == 2 and {sheet.headings[each] for each in periods} != set(MAIN_FIELDS[1:]):
        first, second = periods
        if numbers := [
            row for row, cells in sheet.rows if bool(cells[first]) != bool(cells[second])
        ]:
            report.warn(
                "doubt",
                f"{sheet.name}, {rows_text(numbers)}: the morning or afternoon count is empty, so "
                f"the count under {sheet.label(students)} was used. Enter 0 if nobody rides then.",
            )


def _ask_if_periods_are_counts(
    sheet: Sheet, students: int, periods: list[int], report: ReadingReport
) -> bool:
    """Return whether columns such as "AM #" count riders, asking if they may be bus numbers.

    They are guessed to be counts if they mostly agree with the column `students`.
    """
    if all(
        column in sheet.decided or mentions(sheet.headings[column], HEADCOUNT_WORDS)
        for column in periods
    ):
        return True
    counts = [counts_in(sheet, column) for column in (students, *periods)]
    agreements = [
        total in (max(period_counts), sum(period_counts))
        for (_, cells), total, *period_counts in zip(sheet.rows, *counts, strict=True)
        if any(cells[column] for column in periods)
    ]
    is_sure = sum(agreements) >= MIN_AGREEMENT * len(agreements)
    text = (
        f"{sheet.name}: {sheet.label(students)} already gives each stop's count. What are the "
        f"numbers under {sheet.labels(periods)}?"
    )
    guess = "counts" if is_sure else "buses"
    options = PERIOD_COLUMN_OPTIONS
    answer = report.ask(sheet.table, "period-columns", text, options, guess, is_sure=is_sure)
    return answer == "counts"


def _ask_if_lone_period_serves_both(sheet: Sheet, report: ReadingReport) -> bool:
    """Ask whether as many students ride both ways, if only one period is counted."""
    columns = sheet.columns_of(*MAIN_FIELDS, "more_students")
    if len(columns) != 1 or sheet.fields[columns[0]] not in MAIN_FIELDS[1:]:
        return False
    period = "am" if "am_students" in sheet.columns else "pm"
    name, other_name = ("morning", "afternoon") if period == "am" else ("afternoon", "morning")
    text = (
        f"{sheet.name}: the column {sheet.labels(columns)} counts {name} riders, but no column "
        f"counts {other_name} riders."
    )
    options = {
        "both": f"the same number ride in the {other_name}",
        period: f"nobody rides in the {other_name}",
    }
    is_sure = bool(sheet.columns_of("period"))
    return report.ask(sheet.table, "other-period", text, options, "both", is_sure=is_sure) == "both"


def _subgroups_to_add(sheet: Sheet, main: list[int], report: ReadingReport) -> list[int]:
    """Return the columns such as "Special Ed", unless the `main` columns already include them."""
    subgroups = sheet.columns_of("more_students")
    labels = sheet.labels(subgroups)
    if not main or sheet.decided.issuperset(subgroups):
        if len(subgroups) > 1:
            report.note("merged", f"{sheet.name}: the counts under {labels} were added up.")
        return subgroups
    is_sum = _is_sum(sheet, main[0], subgroups)
    pairs = zip(_row_sums(sheet, subgroups), counts_in(sheet, main[0]), strict=True)
    fits_in_main = all(part <= whole for part, whole in pairs)
    is_called_total = mentions(sheet.headings[main[0]], "total")
    guess = "among" if is_sum or (is_called_total and fits_in_main) else "added"
    text = (
        f"{sheet.name}: are the students under {labels} included in the count under "
        f"{sheet.labels(main)}?"
    )
    options = INCLUSION_OPTIONS
    answer = report.ask(sheet.table, "more-students", text, options, guess, is_sure=is_sum)
    return subgroups if answer == "added" else []


def _ask_if_wheelchairs_are_extra(
    sheet: Sheet, main: list[int], parts: list[int], report: ReadingReport
) -> bool:
    """Ask whether counted wheelchair riders come on top of the `main` counts, or the `parts`."""
    counted = main or parts
    chair_columns = [
        column
        for column in sheet.columns_of("wheelchairs")
        if sheet.share_passing(column, is_small_count) > 0.5
    ]
    chairs = _row_sums(sheet, chair_columns)
    if not counted or not any(chairs):
        return False
    combine = max if main else sum  # Periods overlap, but subgroups add up.
    students = [combine(row) for row in zip(*(counts_in(sheet, c) for c in counted), strict=True)]
    totals = [sum(row) for row in zip(students, chairs, strict=True)]
    outnumber_students = any(
        count > row_students
        for column in chair_columns
        for count, row_students in zip(counts_in(sheet, column), students, strict=True)
    )
    has_total = any(
        counts_in(sheet, other) == totals for other in sheet.meanings.keys() - sheet.fields
    )
    chair_headings = " ".join(sheet.headings[column] for column in chair_columns)
    student_headings = " ".join(sheet.headings[column] for column in counted)
    says_seated = mentions(student_headings, f"{SEATED_WORDS} non excl excluding without")
    says_included = mentions(f"{chair_headings} {student_headings}", "including total")
    if says_seated or outnumber_students or has_total:
        guess, is_sure = "added", True
    elif says_included or chair_headings == "wheelchairs":
        guess, is_sure = "among", True
    else:
        names_people = mentions(chair_headings, "riders students pupils passengers kids rider")
        guess, is_sure = "added" if names_people else "among", False
    text = (
        f"{sheet.name}: are the wheelchair riders under {sheet.labels(chair_columns)} included in "
        f"the count under {sheet.labels(counted)}?"
    )
    answer = report.ask(sheet.table, "wheelchairs", text, INCLUSION_OPTIONS, guess, is_sure=is_sure)
    return answer == "added"
