"""From rows of stops or students to stops."""

import math
from collections import Counter
from itertools import count

from solver.io import limits
from solver.io.reading.records import Record
from solver.io.reading.schools import SAME_PLACE, Directory, SchoolEntry
from solver.io.reading.values import quoted, yes_or_no
from solver.model.district import Point, Stop
from solver.model.errors import InputError
from solver.model.wording import counted, listed

Placed = list[tuple[Record, SchoolEntry]]


def find_school(record: Record, directory: Directory, *, may_add: bool) -> SchoolEntry | None:
    """The row's school. With `may_add` there is no schools table, and rows bring their own."""
    text = record.text("school") or record.text("school_name")
    if len(directory.entries) == 1 and not {"school", "school_name"} & set(record.sheet.columns):
        return directory.entries[0]
    if not text:
        record.causes.append("the school is missing")
        return None
    found = directory.matches(text)
    if not found and may_add:
        found = [directory.add(text, record.text("school_name") or text, record)]
    if not found and record.text("school_name"):
        found = directory.matches(record.text("school_name"))
    if len(found) != 1:
        record.causes.append(directory.refusal(text))
        return None
    found[0].learn(record, record.school_point)
    return found[0]


def refuse_reused_ids(placed: Placed) -> None:
    """One id may serve several schools, or come twice, but only at one place."""
    firsts: dict[str, Record] = {}
    for record, _ in placed:
        if (stop_id := record.text("id")) and record.point and not record.causes:
            first = firsts.setdefault(stop_id, record)
            if first.point and math.dist(first.point, record.point) > SAME_PLACE:
                record.causes.append(
                    f"the id {quoted(stop_id)} is that of a stop at another place in {first.where}"
                )


def merge_stops(placed: Placed, warnings: list[str]) -> list[Stop]:
    """Rows with one school and id become one stop, as do a roster's students at one place."""
    groups: dict[tuple[str, str | Point | int | None], list[Record]] = {}
    for number, (record, school) in enumerate(placed):
        key = record.text("id") or (record.point if record.sheet.kind == "roster" else number)
        groups.setdefault((school.id, key), []).append(record)
    _refuse_too_many(Counter(school for school, _ in groups))

    names = Counter(records[0].text("name") for records in groups.values())
    typed = {record.text("id") for record, _ in placed}
    spare_ids = (str(n) for n in count(1) if str(n) not in typed and str(n) not in names)
    stops, empty = [], []
    for (school_id, _), records in groups.items():
        first, students = records[0], sum(record.students for record in records)
        assert first.point is not None
        name = first.text("name")
        stop_id = first.text("id") or (name if names[name] == 1 and name not in typed else "")
        name = name or stop_id
        stop_id = stop_id or next(spare_ids)
        if len(records) > 1 and first.sheet.kind == "stops":
            warnings.append(
                f"Stop {quoted(stop_id)} is in {first.where} and again in {records[1].where}, so "
                f"its students were added up, to {students}."
            )
        if students:
            name = name or f"Stop {stop_id}"
            curb_side = any(yes_or_no(own.text("curb_side")) is not False for own in records)
            stops.append(Stop(stop_id, name, *first.point, school_id, students, curb_side))
        else:
            empty.append(f"{quoted(stop_id)} ({first.where})")
    if empty:
        warnings.append(
            f"Left out {counted(len(empty), 'stop')} with no students: {listed(empty, 20)}."
        )
    if unclear := [own for own, _ in placed if yes_or_no(own.text("curb_side")) is None]:
        warnings.append(
            f"The curb side is neither yes nor no in {counted(len(unclear), 'row')}, such as "
            f"{quoted(unclear[0].text('curb_side'))} in {unclear[0].where}. "
            "To be safe, it was read as yes."
        )
    return stops


def _refuse_too_many(sizes: Counter[str]) -> None:
    if sizes.total() > limits.STOPS:
        raise InputError(f"There are {sizes.total():,} stops, over the limit of {limits.STOPS:,}.")
    for school, size in sizes.most_common(1):
        if size > limits.STOPS_PER_SCHOOL:
            raise InputError(
                f"School {quoted(school)} has {size:,} stops, over the limit of "
                f"{limits.STOPS_PER_SCHOOL:,} a school."
            )
