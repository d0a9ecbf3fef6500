"""The steps of a merge with new files that are the same for students, stops and schools."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from solver.model.district import District, School, Stop
from solver.model.questions import Ask, Question
from solver.model.roster import Student
from solver.model.wording import counted
from solver.scenarios.fields import Field

Record = TypeVar("Record", School, Stop, Student, District)
Listed = TypeVar("Listed", Stop, Student)

ABSENT = "absent"
"""The key of the question about those whom the new files leave out."""
UNSTATED = "unstated"
"""How the key of a question begins, if it is about a column that the new files may lack."""


@dataclass
class Merge(Generic[Listed]):
    """The students or stops after a merge, and as the files now have them."""

    merged: list[Listed] = field(default_factory=list)
    filed: list[Listed] = field(default_factory=list)
    only_adds: bool = False
    """Whether the new files only add and update, so that whatever they lack stays."""


def merged_record(
    filed: Record, current: Record, loaded: Record, fields: Sequence[Field], title: str, ask: Ask
) -> Record:
    """The `loaded` record, with the current key and with each value that the planner has set."""
    kept: dict[str, Any] = {"key": current.key}
    for changing in fields if current != filed else ():
        old, ours, theirs = (changing.values(record) for record in (filed, current, loaded))
        if ours in (old, theirs):
            continue
        if theirs == old or keeps_planners(
            f"{current.key} {changing.label}",
            f"{title}: you changed the {changing.label}, and the new file has changed it too.",
            changing.text(current),
            changing.text(loaded),
            ask,
        ):
            kept |= ours
    return replace(loaded, **kept)


def keeps_planners(key: str, text: str, ours: str, theirs: str, ask: Ask) -> bool:
    options = {"planner": f"Keep mine: {ours}", "file": f"Use the file's: {theirs}"}
    return ask(Question(key, text, options, "planner")) == "planner"


def unstated_attributes(
    loaded: Sequence[Listed],
    filed: Sequence[Listed],
    blanks: Mapping[str, tuple[str, object]],
    noun: str,
    ask: Ask,
) -> list[str]:
    """Find the attributes that the new files say nothing about, since they give them to nobody.

    `filed` has the old records of those in the new files. `blanks` gives each attribute's label,
    and the value that it has when its column is missing.
    """
    unstated = []
    for name, (label, blank) in blanks.items():
        count = sum(getattr(record, name) != blank for record in filed)
        if count and all(getattr(record, name) == blank for record in loaded):
            text = (
                f"The new files give no {noun} a {label}, and may lack that column. The old ones "
                f"had one for {counted(count, noun)}."
            )
            options = {"keep": "Keep them", "clear": "Clear them"}
            if ask(Question(f"{UNSTATED} {name}", text, options, "keep")) == "keep":
                unstated.append(name)
    return unstated


def stays_removed(key: str, title: str, ask: Ask) -> bool:
    text = f"You removed {title}, and the new file still has them."
    options = {"planner": "Leave them out", "file": "Bring them back"}
    return ask(Question(f"{key} removed", text, options, "planner")) == "planner"


def add_absent(
    merge: Merge[Listed],
    absent: Sequence[tuple[Listed | None, Listed | None]],
    noun: str,
    ask: Ask,
) -> None:
    """Ask whether to keep the records that the new files lack.

    Each comes as it stands and as it was filed. One that the planner removed has only the second,
    and one that they added only the first. Files that lack most of the records may hold only the
    newcomers, so those are kept by default.
    """
    if dropped := [current for current, filed in absent if current and filed]:
        text = f"The new files leave out {counted(len(dropped), noun)} that the old ones had."
        options = {"remove": "Remove them", "keep": "Keep them: these files only add and update"}
        usual = "keep" if len(dropped) > len(merge.merged) else "remove"
        merge.only_adds = ask(Question(ABSENT, text, options, usual)) == "keep"
    if merge.only_adds:
        merge.merged[:0] = dropped
        merge.filed[:0] = [filed for _, filed in absent if filed]
    for current, filed in absent:
        if current and not filed:
            title = current.title if isinstance(current, Student) else current.name
            text = f"You added {title}, and the new file does not have them."
            options = {"planner": "Keep them", "file": "Remove them"}
            if ask(Question(f"{current.key} added", text, options, "planner")) == "planner":
                merge.merged.append(current)
