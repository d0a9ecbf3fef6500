"""Read many versions of a district quickly, by decoding each distinct student's record once."""

import json
from collections.abc import Iterator
from dataclasses import replace

from pydantic import TypeAdapter

from solver.io.serialization import FORMAT, FORMAT_VERSION, deserialize
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.model.student import Student

_HEADER = json.dumps({"format": FORMAT, "version": FORMAT_VERSION}).removesuffix("}").encode()
"""How `serialize` begins. A document that a migration wrote is laid out in another way."""
# No text can hold any of these three, since its quotation marks would be escaped.
_ROSTER_START, _ROSTER_END = b'"roster":{"students":[', b'],"places_stops":'
_STUDENT_START = b',{"key":'
_SCENARIO, _STUDENT = TypeAdapter(Scenario), TypeAdapter(Student)


class VersionsReader:
    """Decodes serialized scenarios. Equal records of a student become the very same object."""

    def __init__(self) -> None:
        self._students: dict[bytes, Student] = {}
        self._last_rosters: dict[int, tuple[bytes, tuple[Student, ...]]] = {}
        """The roster that was last read at each position in a document. Most edits keep it."""

    def rosters(self, document: bytes) -> list[tuple[Student, ...]]:
        """Return the students of a scenario's roster, and of that roster as its files gave it."""
        if document.startswith(_HEADER):
            return self._split(document)[1]
        districts = _district_and_filed(deserialize(document, "").district)
        return [district.roster.students for district in districts if district.roster]

    def scenario(self, document: bytes) -> Scenario:
        """Return what `deserialize` would, for a document that Bellroute stored itself."""
        if not document.startswith(_HEADER):
            return deserialize(document, "")
        rest, rosters = self._split(document)
        scenario = _SCENARIO.validate_python(json.loads(rest)["content"])
        return replace(scenario, district=_with_students(scenario.district, iter(rosters)))

    def _split(self, document: bytes) -> tuple[bytes, list[tuple[Student, ...]]]:
        """Return a document with its rosters emptied, and the students of each."""
        first, *parts = document.split(_ROSTER_START)
        pieces, rosters = [first], []
        for position, part in enumerate(parts):
            records, _, rest = part.partition(_ROSTER_END)
            pieces += _ROSTER_START, _ROSTER_END, rest
            last = self._last_rosters.get(position)
            if last is None or last[0] != records:
                students = map(self._student, (b"," + records).split(_STUDENT_START)[1:])
                last = self._last_rosters[position] = records, tuple(students)
            rosters.append(last[1])
        return b"".join(pieces), rosters

    def _student(self, record: bytes) -> Student:
        student = self._students.get(record)
        if student is None:
            student = _STUDENT.validate_json(_STUDENT_START[1:] + record)
            self._students[record] = student
        return student


def _district_and_filed(district: District) -> list[District]:
    return [district, *(_district_and_filed(district.as_loaded) if district.as_loaded else ())]


def _with_students(district: District, rosters: Iterator[tuple[Student, ...]]) -> District:
    roster = district.roster and replace(district.roster, students=next(rosters))
    filed = district.as_loaded and _with_students(district.as_loaded, rosters)
    return replace(district, roster=roster, as_loaded=filed)
