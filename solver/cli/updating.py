"""Merge new files into an old plan's district, with nobody to ask."""

from collections.abc import Iterator
from dataclasses import replace

from solver.model.district import District
from solver.model.questions import Question
from solver.model.roster import Roster
from solver.model.wording import counted, listed
from solver.scenarios.merging import ABSENT, UNSTATED
from solver.scenarios.new_data import with_new_data
from solver.students.pairing import pairs_of

MARKS = {"wheelchair": "a wheelchair", "door_to_door": "a door-to-door mark"}


def updated_district(old: District, loaded: District) -> District:
    """The files are the whole district, and whatever was set by hand in the old plan stays."""
    doubts: dict[str, Question] = {}

    def answer(question: Question) -> str:
        if question.key == ABSENT:
            return "remove"
        doubts[question.key] = question
        return question.answer

    district = replace(with_new_data(old, loaded, answer, is_whole=True), name=loaded.name)
    warnings = list(_doubt_warnings(list(doubts.values())))
    if district.roster and loaded.roster:  # the flags say where stops go, or else the old plan did
        roster = replace(district.roster, places_stops=loaded.roster.places_stops)
        district = replace(district, roster=roster)
        warnings += _mark_warnings(roster, loaded.roster)
    return replace(
        district,
        warnings=(*district.warnings, *warnings),
        as_loaded=district.as_loaded if old.as_loaded else None,
    )


def _doubt_warnings(doubts: list[Question]) -> Iterator[str]:
    """Count the questions that got their default. Only those about columns name no student."""
    columns = [question for question in doubts if question.key.startswith(UNSTATED)]
    for question in columns:
        yield f"{question.text} Each is kept. To clear them, load the files in the dashboard."
    if strangers := sum(question.answer == "two" for question in doubts):
        yield (
            f"The files give {counted(strangers, 'id')} to a child of another name, who is taken "
            "for another child. To choose, load the files in the dashboard."
        )
    if changes := sum(question.answer == "planner" for question in doubts):
        yield (
            f"The files contradict {counted(changes, 'change')} made by hand in the old plan. Each "
            "is kept. To choose, load the files in the dashboard."
        )


def _mark_warnings(merged: Roster, loaded: Roster) -> Iterator[str]:
    """Name the rows of the students who keep a special need that the files do not give them."""
    pairs = pairs_of(loaded.students, merged.students)
    for mark, words in MARKS.items():
        rows = [
            str(student.row)
            for student in loaded.students
            if not getattr(student, mark) and getattr(pairs.get(student.key, student), mark)
        ]
        if rows:
            yield (
                f"{counted(len(rows), 'student keeps', 'students keep')} {words} from the old "
                f"plan that the files do not have: {'row' if len(rows) == 1 else 'rows'} "
                f"{listed(rows, 20)}. To clear it, change the student in the dashboard."
            )
