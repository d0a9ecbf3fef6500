"""From rows of stops or students to stops."""

import math
from collections import Counter
from itertools import count

from solver.io import limits
from solver.io.reading.account import Account, key_of, rows_text
from solver.io.reading.records import Record
from solver.io.reading.schools import SAME_PLACE, Directory, SchoolEntry
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import quoted, yes_or_no
from solver.model.district import Stop
from solver.model.errors import InputError
from solver.model.wording import counted, listed

Placed = list[tuple[Record, SchoolEntry]]
GROUNDS_DEGREES, GROUNDS_ON_A_PLANE = 0.002, 200
"""How far from a school's point its buses may unload."""
DROP_OFFS = {
    "school": "it is where the morning ends, and they ride back to their own stop",
    "afternoon": "they get off there in the afternoon",
}


def find_school(
    record: Record, directory: Directory, account: Account, *, may_add: bool
) -> SchoolEntry | None:
    """The row's school. With `may_add` there is no schools table, and rows bring their own."""
    text = record.text("school") or record.text("school_name")
    if not text:
        if len(directory.entries) == 1 and not record.sheet.columns_of("school", "school_name"):
            return directory.entries[0]
        record.causes.append("the school is missing")
        return None
    found = directory.matches(text)
    if not found and may_add:
        found = [directory.add(text, record.text("school_name") or text, record)]
    if not found and record.text("school_name"):
        found = directory.matches(record.text("school_name"))
    if not found and directory.may_ask(text):
        found = _asked_for(text, record, directory, account)
    if len(found) != 1:
        record.causes.append(directory.refusal(text))
        return None
    found[0].learn(record, record.school_point)
    return found[0]


def _asked_for(
    text: str, record: Record, directory: Directory, account: Account
) -> list[SchoolEntry]:
    """The school that an unknown name stands for, if the user says or it is a short form."""
    options = {"unknown": "its rows are bad", **{own.id: own.name for own in directory.entries}}
    question = f"{record.sheet.name}: which school is {quoted(text)}?"
    likely = directory.names.named(text)
    guess = likely if likely in options else "unknown"
    key = key_of("school", text)
    answer = account.ask(record.sheet.table, key, question, options, guess, is_sure=not likely)
    return directory.remember(
        text, [] if answer in (None, "unknown") else directory.matches(str(answer))
    )


def settle_drop_offs(placed: Placed, account: Account, *, geographic: bool) -> Placed:
    """A drop-off at the row's own school is the end of the morning's ride."""
    reach = GROUNDS_DEGREES if geographic else GROUNDS_ON_A_PLANE
    by_sheet: dict[Sheet, list[tuple[Record, float]]] = {}
    for record, school in placed:
        if record.morning and record.point and school.point:
            by_sheet.setdefault(record.sheet, []).append(
                (record, math.dist(record.point, school.point))
            )
    for sheet, distances in by_sheet.items():
        is_usual = 2 * sum(distance <= reach for _, distance in distances) > len(distances)
        found = [
            own for own, distance in distances if distance <= (reach if is_usual else SAME_PLACE)
        ]
        if not found:
            continue
        numbers = dict.fromkeys(record.number for record in found)
        text = f"{sheet.name}, {rows_text(numbers)}: the drop-off is at the school."
        is_sure = len(found) == len(distances) and 2 * len(numbers) > len(sheet.rows)
        if (
            account.ask(sheet.table, "drop-off", text, DROP_OFFS, "school", is_sure=is_sure)
            == "school"
        ):
            for record in found:
                assert record.morning is not None
                record.morning.pm, record.pm = record.pm, 0
    halves = {id(half) for own, _ in placed if own.morning for half in (own, own.morning)}
    return [pair for pair in placed if pair[0].students or id(pair[0]) not in halves]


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


def merge_stops(placed: Placed, account: Account) -> list[Stop]:
    """Rows with one school and id become one stop, as do a roster's students at one place."""
    groups: dict[tuple[str, object], list[Record]] = {}
    ids = {(school.id, own.point): own.text("id") for own, school in placed if own.text("id")}
    for number, (record, school) in enumerate(
        sorted(placed, key=lambda pair: pair[0].is_elsewhere)
    ):
        key: object = number
        if record.is_elsewhere:
            key = ids.get((school.id, record.point), record.point)
        elif record.sheet.kind == "roster":
            key = record.point
        elif not (record.am and record.pm) or record.sheet.table.merged:
            key = record.text("name"), record.point
        groups.setdefault((school.id, record.text("id") or key), []).append(record)
    refuse_too_many(Counter(school for school, _ in groups))

    names = Counter(records[0].text("name") for records in groups.values())
    typed = {record.text("id") for record, _ in placed}
    spare_ids = (str(n) for n in count(1) if str(n) not in typed and str(n) not in names)
    stops, empty = [], []
    repeats: list[Record] = []
    sides = {text: yes_or_no(text) for own, _ in placed if (text := own.texts.get("curb_side"))}
    for (school_id, _), records in groups.items():
        first = records[0]
        assert first.point is not None
        name = first.text("name")
        stop_id = first.text("id") or (name if names[name] == 1 and name not in typed else "")
        name = name or stop_id
        is_numbered = not stop_id
        stop_id = stop_id or next(spare_ids)
        am, pm, wheelchairs = _riders(records, repeats, account)
        if am or pm:
            limits = (own.max_ride_minutes for own in records)
            curb_side = bool(sides) and any(
                sides.get(own.text("curb_side"), False) is not False for own in records
            )
            stops.append(
                Stop(
                    *(stop_id, name or f"Stop {stop_id}", *first.point, school_id, max(am, pm)),
                    curb_side=curb_side,
                    am_students=None if am == pm else am,
                    pm_students=None if am == pm else pm,
                    wheelchairs=wheelchairs,
                    max_ride_minutes=min(filter(None, limits), default=None),
                    is_numbered=is_numbered,
                )
            )
        else:
            empty.append(f"{quoted(stop_id)} ({first.where})")
    _tell(placed, len(groups), repeats, empty, account)
    return stops


def _riders(records: list[Record], repeats: list[Record], account: Account) -> tuple[int, int, int]:
    """Those of the morning and of the afternoon, and the wheelchairs of the period with more."""
    if len(records) == 1:
        return records[0].am, records[0].pm, records[0].wheelchairs
    riders, chairs, seen = [0, 0], [0, 0], set()
    for record in records:
        counts = record.am, record.pm
        if record.sheet.kind == "stops" and any(map(min, riders, counts)):
            repeats.append(record)
            text = f"{record.sheet.name}: some stops are listed again for the same school."
            options = {"add": "their students are added up", "once": "a repeated count is dropped"}
            answer = account.ask(record.sheet.table, "repeated-stops", text, options, "add")
            if answer == "once" and counts in seen:
                continue
        seen.add(counts)
        for at, own in enumerate(counts):
            riders[at] += own
            chairs[at] += min(own, record.wheelchairs)
    return riders[0], riders[1], max(chairs)


def _tell(
    placed: Placed, stops: int, repeats: list[Record], empty: list[str], account: Account
) -> None:
    tables: dict[object, Sheet] = {}
    for record, school in placed if len({own.sheet for own, _ in placed}) > 1 else ():
        first = tables.setdefault((school, record.point, bool(record.am)), record.sheet)
        if first is not record.sheet:
            text = (
                f"{first.name} and {record.sheet.name} have riders of one school at one place, "
                "and both count. Is one an old copy?"
            )
            account.warn("doubt", text)
    if stops < len(placed):
        text = f"{len(placed):,} rows of riders make {counted(stops, 'stop')}, by school and place."
        account.note("merged", text)
    for sheet in dict.fromkeys(record.sheet for record in repeats):
        numbers = [record.number for record in repeats if record.sheet is sheet]
        account.warn("merged", f"{sheet.name}, {rows_text(numbers)}: the stop has an earlier row.")
    if empty:
        account.warn(
            "left out",
            f"Left out {counted(len(empty), 'stop')} with no students: {listed(empty, 20)}.",
        )
    marked = (own for own, _ in placed if own.texts.get("curb_side"))
    if unclear := [own for own in marked if yes_or_no(own.text("curb_side")) is None]:
        account.warn(
            "doubt",
            f"The curb side is neither yes nor no in {counted(len(unclear), 'row')}, such as "
            f"{quoted(unclear[0].text('curb_side'))} in {unclear[0].where}. "
            "To be safe, it was read as yes.",
        )


def refuse_too_many(sizes: Counter[str]) -> None:
    if sizes.total() > limits.STOPS:
        raise InputError(f"There are {sizes.total():,} stops, over the limit of {limits.STOPS:,}.")
    for school, size in sizes.most_common(1):
        if size > limits.STOPS_PER_SCHOOL:
            raise InputError(
                f"School {quoted(school)} has {size:,} stops, over the limit of "
                f"{limits.STOPS_PER_SCHOOL:,} a school."
            )
