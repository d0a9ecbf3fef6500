"""Findings: the broken rules and the warnings that Bellroute reports about a plan."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from solver.model.days import Day
from solver.model.keys import Key
from solver.model.places import Period
from solver.model.student import Student
from solver.model.wording import listed

Severity = Literal["unsafe", "broken", "warning"]
"""An unsafe finding is a broken rule that puts a child at risk or leaves one without a ride."""
SEVERITIES: tuple[Severity, ...] = "unsafe", "broken", "warning"
"""The severities, from most to least serious."""
Reader = Literal["planner", "board", "drivers", "schools", "families"]
MOST_STUDENTS_LISTED = 20
DRIFT = "drift"
"""The kind of warning that a new plan would save enough to be worth it."""


@dataclass(frozen=True, slots=True)
class Subject:
    """What a finding is about, by the ids that the plan uses. All empty means the whole plan."""

    period: Period | None = None
    bus: str = ""
    trip: str = ""
    school: str = ""
    stop: str = ""
    student: Key = ""
    bus_type: str = ""
    yard: str = ""
    day: Day | None = None
    """The days that it holds on, if the week has others on which it does not."""
    other_days: tuple[Day, ...] = ()
    """Any special days on which it holds as well."""

    @property
    def days(self) -> tuple[Day, ...]:
        """Return all the days that it holds on, or none if it holds all week."""
        return (self.day, *self.other_days) if self.day else ()


@dataclass(frozen=True, slots=True)
class Finding:
    """One broken rule or warning. Code must decide by its fields, and never parse its text."""

    kind: str
    """The rule or topic, such as "seats". With the subject, it identifies the finding."""
    text: str
    """A whole sentence or more. It never holds a student's name, id or address."""
    severity: Severity = "warning"
    subject: Subject = Subject()
    audience: tuple[Reader, ...] = ("planner",)
    """The readers on whose pages it may appear."""
    students: tuple[Key, ...] = ()
    """The students whom the text refers to by their rows in the roster."""
    template: str = ""
    """The text with "{who}" in place of those rows, so that a screen can give names instead."""
    amount: float = 0.0
    """How badly the rule is broken, in the kind's own unit, such as seconds. More is worse.

    It is 0 for a fault that has no size, or whose size was not stored.
    """

    def on_screen(self, students_by_key: Mapping[Key, Student]) -> str:
        """Return this warning or broken rule as text that names its students, for the screen.

        The stored text refers to students only by their row numbers in the roster, for privacy.
        """
        if not self.students or any(key not in students_by_key for key in self.students):
            return self.text
        names = [students_by_key[key].title for key in self.students]
        return self.template.replace("{who}", listed(names, MOST_STUDENTS_LISTED))


def about_students(
    kind: str, template: str, students: Sequence[Student], severity: Severity = "warning"
) -> Finding:
    """Make a finding about these students. "{who}" in the template marks where they are named.

    Its text gives only their rows in the roster, since it may reach a log or a board's papers.
    """
    rows = listed([str(student.row) for student in students], MOST_STUDENTS_LISTED)
    who = f"the student in row {rows}" if len(students) == 1 else f"the students in rows {rows}"
    text = template.replace("{who}", who)
    keys = tuple(student.key for student in students)
    subject = Subject(student=keys[0]) if len(keys) == 1 else Subject()
    return Finding(
        kind, text[0].upper() + text[1:], severity, subject, students=keys, template=template
    )


def warnings_of(kind: str, texts: Iterable[str]) -> list[Finding]:
    """Make a warning of this kind, for the planner, from each of these sentences."""
    return [Finding(kind, text) for text in texts]


def holding_on(day: Day, findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Return the findings that hold on this day."""
    return tuple(
        finding
        for finding in findings
        if not finding.subject.day or any(map(day.overlaps, finding.subject.days))
    )


def sentences(findings: Iterable[Finding]) -> list[str]:
    """Return the text of each finding."""
    return [finding.text for finding in findings]


def safety_first(findings: Iterable[Finding]) -> list[Finding]:
    """Sort findings by severity: unsafe ones, then other broken rules, then warnings."""
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))
