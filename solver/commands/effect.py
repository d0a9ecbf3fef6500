"""What differs between two versions: rides, broken rules, figures and data."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from solver.commands.command import FindTravel
from solver.commands.detail_changes import DetailChange, detail_changes
from solver.commands.ride_changes import RideChange, ride_changes
from solver.evaluation.measures import Measures, measure
from solver.model.findings import Finding, safety_first
from solver.model.keys import Key
from solver.model.roster import Student
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed


@dataclass(frozen=True)
class Effect:
    """It is worked out from the two versions alone, so no command can leave anything out."""

    rides: tuple[RideChange, ...]
    """Of the students or stops that the command is about."""
    other_rides: tuple[RideChange, ...]
    broken: tuple[Finding, ...]
    """Each rule that is newly broken, or broken in another way, with the unsafe ones first."""
    fixed: tuple[Finding, ...]
    details: tuple[DetailChange, ...]
    figures: tuple[Measures | None, Measures | None]
    """The plan's figures before and after, where there is a plan and it has changed."""
    students_by_key: Mapping[Key, Student] = field(compare=False, repr=False)
    """The students whom the broken and fixed rules refer to, so that a screen can name them."""

    @property
    def new_crossings(self) -> list[RideChange]:
        return [change for change in (*self.rides, *self.other_rides) if change.starts_crossing]

    @property
    def is_surprising(self) -> bool:
        """Whether it breaks a rule, makes a child cross a street, or outdates others' notices."""
        outdates_notices = any(change.needs_notice for change in self.other_rides)
        return bool(self.broken or self.new_crossings) or outdates_notices

    @property
    def summary(self) -> str:
        """Sum up the effect in one sentence. It is empty if no ride or rule is affected."""
        students = sum(change.students for change in (*self.rides, *self.other_rides))
        parts = [
            f"changes the rides of {counted(students, 'student')}" if students else "",
            f"breaks {counted(len(self.broken), 'rule')}" if self.broken else "",
            f"fixes {counted(len(self.fixed), 'broken rule')}" if self.fixed else "",
        ]
        return f"It {listed([part for part in parts if part])}." if any(parts) else ""

    def is_same_as(self, other: "Effect") -> bool:
        """Whether both do the same to every ride, rule and value. Their totals may differ."""
        ours, theirs = ((e.rides, e.other_rides, e.broken, e.details) for e in (self, other))
        return ours == theirs


def effect_between(
    before: Scenario,
    after: Scenario,
    find_travel: FindTravel,
    students: Collection[Key] = (),
    stops: Collection[Key] = (),
) -> Effect:
    """`students` and `stops` are those that the change was meant for."""
    rides, other_rides = list[RideChange](), list[RideChange]()
    for change in ride_changes(before, after, find_travel):
        at_stops = (ride.stop_key in stops for ride in (*change.before, *change.after))
        is_meant = change.key in students or change.key in stops or any(at_stops)
        (rides if is_meant else other_rides).append(change)
    was_broken = set(before.broken_rules)
    still_broken = {(fault.kind, fault.subject) for fault in after.broken_rules}
    return Effect(
        tuple(rides),
        tuple(other_rides),
        tuple(safety_first(fault for fault in after.broken_rules if fault not in was_broken)),
        tuple(
            safety_first(f for f in before.broken_rules if (f.kind, f.subject) not in still_broken)
        ),
        tuple(detail_changes(before, after)),
        _figures(before, after),
        _mentioned_students(before) | _mentioned_students(after),
    )


def _mentioned_students(scenario: Scenario) -> dict[Key, Student]:
    """Find the students whom a version's broken rules refer to."""
    students = scenario.district.students_by_key
    keys = (key for fault in scenario.broken_rules for key in fault.students)
    return {key: students[key] for key in keys if key in students}


def _figures(before: Scenario, after: Scenario) -> tuple[Measures | None, Measures | None]:
    if before.has_plan and after.has_plan and before.plan == after.plan:
        return None, None
    old, new = (measure(s.rules, s.plan) if s.has_plan else None for s in (before, after))
    return old, new
