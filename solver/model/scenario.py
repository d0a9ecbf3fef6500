"""A district and settings, with the plan they gave."""

from dataclasses import dataclass, field, replace

from solver.model.district import District, Period
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.search import Search


@dataclass(frozen=True, slots=True)
class Stage:
    """The best plan at the end of one stage, and how long the stage took."""

    name: str
    plan: Plan
    seconds: float
    faults: tuple[str, ...] = ()
    """The rules that an imported or edited plan breaks. A solved plan has none."""


@dataclass(frozen=True, slots=True)
class Milestone:
    """A moment at which one period's bus count fell."""

    seconds: float
    period: Period
    buses: int


@dataclass(frozen=True)
class Scenario:
    district: District
    rules: Rules
    search: Search
    stages: tuple[Stage, ...]
    milestones: tuple[Milestone, ...]
    travel_source: str
    warnings: tuple[str, ...]
    bell_shifts: dict[str, int] = field(default_factory=dict)
    """Minutes by school, later being positive. `district` has the bells after them."""
    name: str = ""

    @property
    def district_as_given(self) -> District:
        return (
            self.district.with_bells_moved(self.bell_shifts, -1)
            if self.bell_shifts
            else self.district
        )

    @property
    def plan(self) -> Plan:
        return self.stages[-1].plan

    @property
    def faults(self) -> tuple[str, ...]:
        return self.stages[-1].faults

    def up_to(self, stage: str | None) -> "Scenario":
        """As it stood at the end of that stage, if it had one of that name."""
        names = [own.name for own in self.stages]
        if stage not in names[:-1]:
            return self
        kept = names.index(stage) + 1
        earlier = replace(self, stages=self.stages[:kept])
        if "bells" in names[kept:]:
            return replace(earlier, district=self.district_as_given, bell_shifts={})
        return earlier
