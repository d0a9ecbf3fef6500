"""What Bellroute has to say about a plan: a broken rule, or a warning."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from solver.model.keys import Key
from solver.model.places import Period

Severity = Literal["unsafe", "broken", "warning"]
"""An unsafe finding is a broken rule that puts a child at risk or leaves one without a ride."""
SEVERITIES: tuple[Severity, ...] = "unsafe", "broken", "warning"
Reader = Literal["planner", "board", "drivers", "schools", "families"]


@dataclass(frozen=True, slots=True)
class Subject:
    """What a finding is about, by the ids that the plan uses. Empty means the whole plan."""

    period: Period | None = None
    bus: str = ""
    trip: str = ""
    school: str = ""
    stop: str = ""
    student: Key = ""


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing to know about a plan. Code decides by its fields, and never by its words."""

    kind: str
    """The rule or topic, such as "seats". With the subject, it identifies the finding."""
    text: str
    """A whole sentence. It never holds a student's name, id or address."""
    severity: Severity = "warning"
    subject: Subject = Subject()
    audience: tuple[Reader, ...] = ("planner",)
    """Whose pages it may appear on."""


def warnings_of(kind: str, texts: Iterable[str]) -> list[Finding]:
    """Make a warning for the planner from each of these sentences."""
    return [Finding(kind, text) for text in texts]


def sentences(findings: Iterable[Finding]) -> list[str]:
    return [finding.text for finding in findings]


def safety_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))
