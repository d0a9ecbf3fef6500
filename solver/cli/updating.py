"""Merge new files into an old plan's district, giving every question its default answer."""

from collections.abc import Iterator
from dataclasses import replace

from solver.model.district import District
from solver.model.questions import Question
from solver.model.roster import Roster
from solver.model.wording import counted, listed
from solver.scenarios.merging import ABSENT, UNSTATED
from solver.scenarios.new_data import with_new_data
from solver.students.pairing import match_students

MARKS = {"wheelchair": "a wheelchair", "door_to_door": "a door-to-door mark"}


def updated_district(old: District, loaded: District) -> District:
    """Return the `old` district updated from newly `loaded` files, with warnings on conflicts.

    Anyone missing from the files is removed. Whatever was set by hand in the old plan stays.
    """
    questions: dict[str, Question] = {}

    def answer(question: Question) -> str:
        """Settle one conflict between the new files and the old plan, without asking the user.

        Anyone missing from the files is removed. Any other question gets its default answer, and is
        remembered for the warnings.
        """
        if question.key == ABSENT:
            return "remove"
        questions[question.key] = question
        return question.answer

    district = replace(with_new_data(old, loaded, answer, is_whole=True), name=loaded.name)
    warnings = list(_default_answer_warnings(list(questions.values())))
    if district.roster and loaded.roster:  # the flags say where stops go, or else the old plan did
        roster = replace(
            district.roster,
            places_stops=loaded.roster.places_stops,
            places_only_on_streets=loaded.roster.places_only_on_streets,
        )
        district = replace(district, roster=roster)
        warnings += _mark_warnings(roster, loaded.roster)
    return replace(
        district,
        warnings=(*district.warnings, *warnings),
        as_loaded=district.as_loaded if old.as_loaded else None,
    )


def _default_answer_warnings(questions: list[Question]) -> Iterator[str]:
    """Yield warnings on conflicts between new files and an old plan that were settled by default.

    `questions` are those conflicts. One about a column of the files gets a warning of its own. The
    others would name students, and so are only counted.
    """
    columns = [question for question in questions if question.key.startswith(UNSTATED)]
    for question in columns:
        advice = "To clear them, load the files in the dashboard."
        outcome = f"kept. {advice}" if question.answer == "keep" else "cleared."
        yield f"{question.text} The old values were {outcome}"
    if reused_ids := sum(question.answer == "two" for question in questions):
        yield (
            f"The new files have a different name for {counted(reused_ids, 'student id')}. Each "
            "was treated as a new student. To choose for yourself, load the files in the dashboard."
        )
    if changes := sum(question.answer == "planner" for question in questions):
        yield (
            f"The files contradict {counted(changes, 'change')} made by hand in the old plan. "
            "Each change was kept. To choose for yourself, load the files in the dashboard."
        )


def _mark_warnings(merged: Roster, loaded: Roster) -> Iterator[str]:
    """Warn of students who still count as needing a wheelchair or a stop at their door.

    These are the ones for whom the `merged` roster says so, but the newly `loaded` one does not.
    """
    pairs = match_students(loaded.students, merged.students)
    for mark, mark_label in MARKS.items():
        rows = [
            str(student.row)
            for student in loaded.students
            if not getattr(student, mark) and getattr(pairs.get(student.key, student), mark)
        ]
        if rows:
            yield (
                f"{counted(len(rows), 'student keeps', 'students keep')} {mark_label} from the old "
                f"plan, though the new files do not list it: {'row' if len(rows) == 1 else 'rows'} "
                f"{listed(rows, 20)}. To clear it, change the student in the dashboard."
            )
