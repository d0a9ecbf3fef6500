"""Make one table of a trip's steps on several days, marking whatever holds on only some of them."""

from collections.abc import Hashable, Iterator, Mapping, Sequence

from solver.evaluation.printed_times import MOST_SPREAD_SECONDS
from solver.model.day_titles import only_days
from solver.model.days import Day
from solver.model.keys import Key
from solver.model.student import Student, grade_label
from solver.reports.day_names import alike_days, count_range
from solver.reports.driver_steps import Row, Step

MOST_MARKED_STOPS = 3
"""A trip may have this many stops for some days only, or a third of its stops if more."""

StepByDay = dict[Day, Step]
"""One stop, school or yard, on each day on which the trip goes there."""


def joined_steps(steps_by_day: Mapping[Day, list[Step]]) -> list[StepByDay] | None:
    """Put a trip's steps on several days into one list, or return None if that could mislead.

    Every day must keep the list's order and its time at each stop, and skip only a few stops.
    """
    order: list[Hashable] = []
    joined: dict[Hashable, StepByDay] = {}
    for day, steps in steps_by_day.items():
        keys, position = {step.key for step in steps}, 0
        for step in steps:
            if step.key not in joined:
                while position < len(order) and order[position] not in keys:
                    if _earliest(joined[order[position]]).seconds > step.seconds:
                        break
                    position += 1
                order.insert(position, step.key)
            elif step.key not in order[position:]:
                return None
            position = order.index(step.key, position) + 1
            joined.setdefault(step.key, {})[day] = step
    marked = sum(len(step) < len(steps_by_day) for step in joined.values())
    if marked > max(MOST_MARKED_STOPS, len(order) // 3):
        return None
    return [joined[key] for key in order] if all(map(_has_one_time, joined.values())) else None


def _earliest(step: StepByDay) -> Step:
    return min(step.values(), key=lambda each: each.seconds)


def _has_one_time(step: StepByDay) -> bool:
    """Tell whether one printed time serves every day. A school's may vary a little."""
    first = _earliest(step)
    if first.stop_place is not None:
        return len({each.row["time"] for each in step.values() if each.row}) == 1
    spread_seconds = max(each.seconds for each in step.values()) - first.seconds
    return first.row is None or spread_seconds <= MOST_SPREAD_SECONDS


def stop_places(steps: list[StepByDay]) -> list[int]:
    """List the place number of each stop among these steps."""
    return [place for step in steps if (place := _earliest(step).stop_place) is not None]


def table_rows(
    steps: list[StepByDay], days: Sequence[Day], first_number: int, *, names_riders: bool
) -> Iterator[Row]:
    """Yield a trip's rows on a sheet for these days. Its stops count from `first_number`."""
    number = first_number
    for step in steps:
        for group in alike_days({day: each.way for day, each in step.items()}):
            yield from (row | {"days": only_days(group, days)} for row in step[group[0]].way)
        first = _earliest(step)
        if first.row is None:
            continue
        is_stop = first.stop_place is not None
        riders = _days_by_rider(step) if names_riders else []
        yield _joined_row(step, first.row) | {
            "number": str(number) if is_stop else "",
            "days": only_days(list(step), days),
            "riders": "; ".join(
                _rider_label(student, only_days(on, step)) for student, on in riders
            ),
        }
        is_met = any(each.row and each.row["must_be_met"] for each in step.values())
        children = (
            _child_row(student, only_days(on, step), is_met=is_met) for student, on in riders
        )
        yield from filter(None, children)
        number += is_stop


def _days_by_rider(step: StepByDay) -> list[tuple[Student, list[Day]]]:
    riders: dict[Key, tuple[Student, list[Day]]] = {}
    for day, each in step.items():
        for student in each.riders:
            riders.setdefault(student.key, (student, []))[1].append(day)
    return list(riders.values())


def _joined_row(step: StepByDay, earliest_row: Row) -> Row:
    """Make one row of a stop's or a school's rows, naming the days wherever they differ."""
    rows = {day: each.row for day, each in step.items() if each.row}

    def by_days(name: str) -> str:
        texts = {day: row[name] for day, row in rows.items()}
        groups = alike_days(texts)
        if len(groups) == 1:
            return str(earliest_row[name])
        return " · ".join(
            f"{only_days(group, step)}: {texts[group[0]]}" for group in groups if texts[group[0]]
        )

    def each_once(name: str, separator: str) -> str:
        parts = (part for row in rows.values() for part in row[name].split(separator))
        return separator.join(dict.fromkeys(filter(None, parts)))

    counts = [row["students"] for row in rows.values()]
    has_one_count = len(set(counts)) == 1
    return {
        "time": earliest_row["time"],
        "name": each_once("name", " / ") if len(rows) > 1 else earliest_row["name"],
        "id": each_once("id", ", "),
        **{name: by_days(name) for name in ("schools", "side", "rider_notes", "must_be_met")},
        "stop_note": earliest_row["stop_note"],
        "crosses": any(row["crosses"] for row in rows.values()),
        "students": counts[0] if has_one_count else _count_range(counts),
        "students_by_day": "" if has_one_count else by_days("students"),
        "on_board": _count_range([row["on_board"] for row in rows.values()]),
    }


def _count_range(counts: list[str]) -> str:
    """Give the range of counts such as "3", "3 of 5" or "3 on", as in "2–3"."""
    return count_range([int(count.split()[0]) for count in counts])


def _child_row(student: Student, days: str, *, is_met: bool) -> Row | None:
    """Return the row that tells a child's own driver of their needs, or None if they have none.

    `is_met` says whether anyone must be met at this stop, which is never so on the way to school.
    """
    has_need = {"Must be met.": student.must_be_met and is_met, "Needs an aide.": student.aide}
    needs = " ".join(text for text, is_needed in has_need.items() if is_needed)
    if not (needs or student.medical_alert or student.note):
        return None
    return {
        "child": student.title,
        "days": days,
        "needs": needs,
        "medical_alert": student.medical_alert,
        "child_note": student.note,
    }


def _rider_label(student: Student, days: str) -> str:
    """Name a rider with their grade, and their days if they miss some, as in "Ada Quill (K)"."""
    grade = grade_label(student.grade)
    grade_text = f"gr. {grade}" if grade.isdigit() else grade
    remarks = ", ".join(filter(None, [grade_text, days and f"{days} only"]))
    return f"{student.title} ({remarks})" if remarks else student.title
