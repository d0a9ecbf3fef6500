"""Merge a school's bells from new files with the planner's edits, one day at a time.

`filed` is what the old files said, `current` includes the planner's edits, and `loaded` is what the
new files say.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day
from solver.model.district import School
from solver.model.questions import Ask, Question
from solver.model.school import DayBells, Times
from solver.model.special_bells import special_days_of, special_gaps, with_special_days_like
from solver.model.wording import counted, listed
from solver.scenarios.fields import BELL_FIELDS, Field, times_text
from solver.scenarios.merging import UNSTATED, UNSTATED_OPTIONS, ask_to_keep_edit

WHOLE_DAY = Field("bells", Times._fields, times_text)


def ask_to_keep_other_days(
    loaded: Sequence[School], filed: Sequence[School], ask: Ask, *, is_whole: bool
) -> bool:
    """Ask whether to keep the old files' bells by day, if the new files give no school any.

    With `is_whole`, the new files are known to be complete, so the default is to follow them.
    """
    loaded_ids = {school.id for school in loaded if not school.main_school}
    old_count = sum(bool(school.week) for school in filed if school.id in loaded_ids)
    if not old_count or any(school.week for school in loaded if not school.main_school):
        return False
    text = (
        "No school in the new files has other bells on some days, so those rows may be missing. "
        f"The old files had them for {counted(old_count, 'school')}."
    )
    default = "clear" if is_whole else "keep"
    return ask(Question(f"{UNSTATED} week", text, UNSTATED_OPTIONS, default)) == "keep"


def with_other_days_of(filed: School, loaded: School) -> School:
    """Give a school with one pair of bells whatever made the old files' other days differ."""
    usual = filed.on(EVERY_DAY).times
    times = {}
    for day in _days_of(filed):
        if (old := _times_on(filed, day)) is not None:
            times[day] = old if old == Times() else loaded.times
            for field in BELL_FIELDS:
                if field.values(old) != field.values(usual):
                    times[day] = times[day]._replace(**field.values(old))
    return _with_times(loaded, times)


def merge_bells(filed: School, current: School, loaded: School, ask: Ask) -> School:
    """Return the `loaded` school with the planner's edits to its bells, asking about clashes."""
    times: dict[Day, Times | None] = {}
    conflicts = defaultdict[tuple[Field, str, str, str], list[tuple[Day, Times | None]]](list)
    for day in _days_of(filed, current, loaded):
        versions = [_times_on(school, day) for school in (filed, current, loaded)]
        _, edited, new = versions
        times[day] = new
        is_open = all(version not in (None, Times()) for version in versions)
        for field in BELL_FIELDS if is_open else [WHOLE_DAY]:
            old_part, edited_part, new_part = (
                version and field.values(version) for version in versions
            )
            if edited_part in (old_part, new_part):
                continue
            if new_part == old_part:
                times[day] = _with_part(times[day], edited, field)
            else:
                texts = (
                    field.text(version) if version else "as usual" for version in (edited, new)
                )
                conflicts[field, day.special, next(texts), next(texts)].append((day, edited))
    for (field, special, edited_text, new_text), edits in conflicts.items():
        days = Day("".join(day.weekdays for day, _ in edits), special)
        label = field.label if days == EVERY_DAY else f"{field.label} on {days.title}"
        # An edit to the usual bell was not meant for a day that only the new files set apart.
        is_new_day = _is_set_apart(loaded, days, field) and not _is_set_apart(current, days, field)
        text = f"{current.name}: you changed the {label}, and the new file has changed it too."
        key, default = f"{current.key} {label}", "file" if is_new_day else "planner"
        if ask_to_keep_edit(key, text, edited_text, new_text, ask, default):
            for day, edited in edits:
                times[day] = _with_part(times[day], edited, field)
    merged = _with_times(loaded, {day: kept for day, kept in times.items() if kept is not None})
    in_files = {*special_days_of(filed), *special_days_of(loaded)}
    added = [name for name in special_days_of(current) if name not in in_files]
    return with_special_days_like(current, merged, added)


def with_special_days_for_new_schools(
    schools: Sequence[School], old_ids: Collection[str], loaded: Sequence[School], ask: Ask
) -> tuple[School, ...]:
    """Give each new school the special days that the `loaded` files do not mention.

    It follows the old schools' most common change of bells, if the planner agrees.
    """
    in_files = {name for school in loaded for name in special_days_of(school)}
    old = [school for school in schools if school.id in old_ids and not school.main_school]
    new = {each.id: each for each in schools if each.id not in old_ids and not each.main_school}
    names = dict.fromkeys(name for school in old for name in special_days_of(school))
    for name in names if new else ():
        if name in in_files:
            continue
        gaps = [special_gaps(school, Day("M", name)) for school in old]
        model = old[gaps.index(max(gaps, key=gaps.count))]
        text = (
            f"The new files give {listed([school.name for school in new.values()])} no bells for "
            f'the special day "{name}".'
        )
        options = {
            "follow": f"Move the bells by as much as at {model.name}",
            "usual": "Keep the usual bells on that day",
        }
        if ask(Question(f"special day {name}", text, options, "follow")) == "follow":
            new = {key: with_special_days_like(model, each, [name]) for key, each in new.items()}
    return tuple(new.get(school.id, school) for school in schools)


def _days_of(*schools: School) -> list[Day]:
    specials = dict.fromkeys(["", *(row.day.special for school in schools for row in school.week)])
    return [Day(letter, special) for special in specials for letter in EVERY_WEEKDAY]


def _times_on(school: School, day: Day) -> Times | None:
    """Return a school's stated times for one day, or None for a special day that it lacks."""
    if not day.special:
        return school.on(day).times
    return next((row.times for row in school.week if row.day.overlaps(day)), None)


def _is_set_apart(school: School, days: Day, field: Field) -> bool:
    return field.values(school.on(days)) != field.values(school.on(EVERY_DAY))


def _with_part(times: Times | None, edited: Times | None, field: Field) -> Times | None:
    return times._replace(**field.values(edited)) if times and edited else edited


def _with_times(school: School, times_by_day: dict[Day, Times]) -> School:
    """Return the school with these times on each single day."""
    if all(
        _times_on(school, day) == times_by_day.get(day)
        for day in {*times_by_day, *_days_of(school)}
    ):
        return school
    weekdays = defaultdict[tuple[str, Times], str](str)
    for day, times in times_by_day.items():
        if day.special or times != Times():
            weekdays[day.special, times] += day.weekdays
    week = tuple(DayBells(Day(days, special), times) for (special, times), days in weekdays.items())
    school = replace(school, week=week).on(EVERY_DAY)
    is_same_every_day = [row.day for row in week] == [EVERY_DAY] and not school.main_school
    return replace(school, week=()) if is_same_every_day else school
