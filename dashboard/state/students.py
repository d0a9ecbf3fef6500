"""The open district's students, each with what the plan on screen gives them."""

from functools import lru_cache
from typing import NamedTuple

from dashboard.state.session import View, district_of, shown_plan
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.assignments import Journey
from solver.model.district import District
from solver.model.roster import Student
from solver.students.changes import pairs_of


class StudentEntry(NamedTuple):
    position: int
    """In the district's roster."""
    student: Student
    planned: int | None
    journey: Journey | None
    """Their position in the plan's roster and their journey, unless they are new to it or moved."""
    text: str
    """What a search looks in."""


def student_entries(view: View) -> list[StudentEntry]:
    return _entries(_Same(district_of(view)), _Same(shown_plan(view)))


class _Same:
    """A key by identity, since hashing a city's roster would take longer than searching it."""

    def __init__(self, value: District | ShownPlan | None) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.value is self.value


@lru_cache(maxsize=1)
def _entries(of_district: _Same, of_plan: _Same) -> list[StudentEntry]:
    district, shown = of_district.value, of_plan.value
    if not isinstance(district, District) or not district.roster:
        return []
    pairs, found = {}, []
    if isinstance(shown, ShownPlan) and shown.district.roster:
        pairs, found = pairs_of(district.roster, shown.district.roster), shown.journeys
    entries = []
    for at, own in enumerate(district.roster.students):
        was = found[pairs[at]] if at in pairs else None
        is_same = was and (was.student.home, was.student.school) == (own.home, own.school)
        words = own.label, own.name, own.whole_address, district.school(own.school).name
        planned, journey = (pairs[at], was) if is_same else (None, None)
        entries.append(StudentEntry(at, own, planned, journey, " ".join(words).casefold()))
    return entries


def matching(entries: list[StudentEntry], search: str) -> list[StudentEntry]:
    """Those who have every word. Any who are not located come first."""
    words = search.casefold().replace(",", " ").split()
    found = [own for own in entries if all(word in own.text for word in words)]
    return sorted(found, key=lambda own: own.student.home is not None)
