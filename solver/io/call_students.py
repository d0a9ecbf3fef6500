"""Find the student of a roster whom a row of today's routes is about."""

from collections import defaultdict

from solver.io.reading.vocabulary import id_key, words_of
from solver.io.route_calls import Call
from solver.model.roster import Roster
from solver.model.student import Student


class StudentFinder:
    """A roster's students, by id and by name."""

    def __init__(self, roster: Roster) -> None:
        self._by_label = defaultdict[object, list[Student]](list)
        for student in roster.students:
            self._by_label[id_key(student.id) if student.id else None].append(student)
            self._by_label[frozenset(words_of(student.name))].append(student)

    def find(self, call: Call) -> Student | None:
        """Return the one student with a call's id, or else its name. Its school settles a tie."""
        found = self._by_label.get(id_key(call.student_id), []) if call.student_id else []
        name = frozenset(words_of(call.student_name or call.student_id))
        namesakes = self._by_label.get(name, []) if name else []
        if len(found) > 1:  # Brothers and sisters may have their family's number.
            found = [student for student in found if student in namesakes] or found
        if not found:
            has_both = call.student_name and call.student_id
            found = [student for student in namesakes if not (student.id and has_both)]
        if len(found) > 1:
            found = [student for student in found if student.school in call.schools]
        return found[0] if len(found) == 1 else None
