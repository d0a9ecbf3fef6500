"""The steps of merging new files that students, stops and schools have in common.

A record has three versions: `filed` is what the old files said, `current` is the record with the
planner's edits, and `loaded` is what the new files say.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from solver.model.district import District, School, Stop
from solver.model.questions import Ask, Question
from solver.model.student import Student
from solver.model.wording import counted
from solver.scenarios.fields import Field

Record = TypeVar("Record", School, Stop, Student, District)
StopOrStudent = TypeVar("StopOrStudent", Stop, Student)

ABSENT = "absent"
"""The key of the question about the students or stops that the new files leave out."""
UNSTATED = "unstated"
"""The start of the key of each question about a column that the new files may be missing."""
UNSTATED_OPTIONS = {"keep": "Keep the old values", "clear": "Clear the old values"}


@dataclass
class Merge(Generic[StopOrStudent]):
    """The result of merging new files into a district's students or stops."""

    merged: list[StopOrStudent] = field(default_factory=list)
    """The records to use from now on, with the planner's edits."""
    filed: list[StopOrStudent] = field(default_factory=list)
    """The records as the files have them, which the next merge will compare with."""
    only_adds: bool = False
    """Whether the new files only add and update, so that whatever they leave out stays."""


def merge_record(
    filed: Record, current: Record, loaded: Record, fields: Sequence[Field], title: str, ask: Ask
) -> Record:
    """Merge one record, such as a student, from new files (`loaded`), keeping the planner's edits.

    An edit is one of the `fields` in which `current` differs from the old files' record (`filed`).
    If the new files changed that field in another way, `ask` puts it to the planner, and `title`
    names the record. The result keeps the `current` record's permanent key.
    """
    kept: dict[str, Any] = {"key": current.key}
    if current == filed:
        return replace(loaded, **kept)
    for record_field in fields:
        filed_values = record_field.values(filed)
        current_values = record_field.values(current)
        loaded_values = record_field.values(loaded)
        if current_values in (filed_values, loaded_values):
            continue
        if loaded_values == filed_values or ask_to_keep_edit(
            f"{current.key} {record_field.key or record_field.label}",
            f"{title}: you changed the {record_field.label}, and the new file has changed it too.",
            record_field.text(current),
            record_field.text(loaded),
            ask,
        ):
            kept |= current_values
    return replace(loaded, **kept)


def ask_to_keep_edit(
    key: str, text: str, planner_value: str, file_value: str, ask: Ask, default: str = "planner"
) -> bool:
    """Ask whether to keep a value that the planner edited, or take the new file's. True keeps it.

    `key` identifies the question, `text` is its wording, and `ask` gets the answer. The `default`
    answer is "planner" or "file".
    """
    options = {"planner": f"Keep mine: {planner_value}", "file": f"Use the file's: {file_value}"}
    return ask(Question(key, text, options, default)) == "planner"


def unstated_attributes(
    loaded: Sequence[StopOrStudent],
    filed: Sequence[StopOrStudent],
    optional_columns: Mapping[str, tuple[str, object]],
    noun: str,
    ask: Ask,
) -> list[str]:
    """List the attributes of stops or students to keep as they were, since new files omit them.

    `loaded` has the new files' records, and `filed` their versions in the old files. If an
    attribute had values and is now blank in every record, `ask` asks the planner whether to keep
    them, calling a record a `noun`, such as "student". `optional_columns` gives each attribute's
    label, and its value when its column is missing.
    """
    unstated = []
    for name, (label, blank) in optional_columns.items():
        old_count = sum(getattr(record, name) != blank for record in filed)
        is_missing = old_count and all(getattr(record, name) == blank for record in loaded)
        if is_missing and ask_to_keep_unstated(name, f"a {label}", noun, old_count, ask):
            unstated.append(name)
    return unstated


def ask_to_keep_unstated(key: str, value: str, noun: str, old_count: int, ask: Ask) -> bool:
    """Ask whether to keep what the old files gave some records, and the new files give none.

    `value` names it, as in "a shuttle ride", and `noun` names a record. True keeps it.
    """
    text = (
        f"No {noun} in the new files has {value}, so that column may be missing. The old files "
        f"had one for {counted(old_count, noun)}."
    )
    return ask(Question(f"{UNSTATED} {key}", text, UNSTATED_OPTIONS, "keep")) == "keep"


def ask_to_keep_removed(key: str, title: str, ask: Ask) -> bool:
    """Ask about a student or stop that the planner removed, but that a new file still lists.

    Returns True to leave it out. `key` is its permanent id, and `title` its name.
    """
    text = f"You removed {title}, but the new file still lists them."
    options = {"planner": "Leave them out", "file": "Bring them back"}
    return ask(Question(f"{key} removed", text, options, "planner")) == "planner"


def keep_absent_records(
    merge: Merge[StopOrStudent],
    absent: Sequence[tuple[StopOrStudent | None, StopOrStudent | None]],
    noun: str,
    ask: Ask,
) -> None:
    """Ask whether to keep the students or stops that new files leave out, and add those to `merge`.

    `merge` is the result being built. Each of `absent` is a pair: its current version, and its
    version in the old files. One that the planner removed has only the second, and one that they
    added has only the first. Files that leave out most records may list only the newcomers, so then
    the default is to keep the rest.
    """
    if dropped := [current for current, filed in absent if current and filed]:
        text = f"The new files leave out {counted(len(dropped), noun)} that the old files had."
        options = {"remove": "Remove them", "keep": "Keep them: these files only add and update"}
        default = "keep" if len(dropped) > len(merge.merged) else "remove"
        merge.only_adds = ask(Question(ABSENT, text, options, default)) == "keep"
    if merge.only_adds:
        merge.merged[:0] = dropped
        merge.filed[:0] = [filed for _, filed in absent if filed]
    for current, filed in absent:
        if current and not filed:
            title = current.title if isinstance(current, Student) else current.name
            text = f"You added {title}, but the new file does not list them."
            options = {"planner": "Keep them", "file": "Remove them"}
            if ask(Question(f"{current.key} added", text, options, "planner")) == "planner":
                merge.merged.append(current)
