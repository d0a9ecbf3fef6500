"""A district and settings, with the plan they gave."""

from dataclasses import dataclass, replace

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

    @property
    def plan(self) -> Plan:
        return self.stages[-1].plan

    def up_to(self, stage: str | None) -> "Scenario":
        """As it stood at the end of that stage, if it had one of that name."""
        names = [own.name for own in self.stages]
        return (
            replace(self, stages=self.stages[: names.index(stage) + 1]) if stage in names else self
        )
