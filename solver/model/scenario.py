"""A district and settings, with the plan they gave."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.model.bound import Bound, premises_of
from solver.model.district import District, Period
from solver.model.findings import Finding, sentences
from solver.model.fleet import FleetCost
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.search import SEARCH_STAGES, Search
from solver.model.wording import counted


@dataclass(frozen=True, slots=True)
class Stage:
    """The best plan at the end of one stage, and how long the stage took."""

    name: str
    plan: Plan
    seconds: float
    broken_rules: tuple[Finding, ...] = ()
    """The rules that an imported or edited plan breaks. A solved plan has none."""
    needs_check: bool = False
    """Whether a migration has left it to the check to find the broken rules."""


@dataclass(frozen=True, slots=True)
class Milestone:
    """A moment at which one period's bus count fell."""

    seconds: float
    period: Period
    buses: int


@dataclass(frozen=True, slots=True)
class TradeOffPoint:
    """What one number of buses buys. The figures are those of `Measures`."""

    buses: int
    miles: float
    average_ride_minutes: float
    longest_ride_minutes: float
    earliest_pickup: float | None
    late_share: float
    """The chance that a trip is late, as the mean over all trips."""
    fleet_cost: FleetCost


@dataclass(frozen=True, slots=True)
class BellPoint:
    """The buses of a plan that the search found with so many schools' bells moved."""

    moved: int
    buses: int


@dataclass(frozen=True)
class Scenario:
    """A district, rules and search settings, with the plan after each stage.

    In a workspace, each version of a scenario is one of these. One with no stages has no plan.
    """

    district: District
    rules: Rules
    search: Search
    stages: tuple[Stage, ...] = ()
    milestones: tuple[Milestone, ...] = ()
    travel_source: str = ""
    findings: tuple[Finding, ...] = ()
    """Its warnings. The rules that its plan breaks are in `broken_rules`."""
    bell_shifts: dict[str, int] = field(default_factory=dict)
    """Minutes by school, later being positive. `district` has the bells after them."""
    name: str = ""
    bound: Bound | None = None
    """Read it through `lower_bound`."""
    continuations: int = 0
    """How often the search has been told to keep improving it."""
    spare_buses: int | None = None
    """How many of the search's buses the spare time costs, if there is any and that was tried."""
    trade_off: tuple[TradeOffPoint, ...] = ()
    """The fleets that this one was chosen from, if it was, smallest first."""
    bell_steps: tuple[BellPoint, ...] = ()
    """What the choice of bells passed on its way. Read it through `bell_curve`."""
    next_rules: Rules | None = None
    next_search: Search | None = None
    """What the planner has set for the next solve, where it differs from the plan's settings."""

    @cached_property
    def premises(self) -> str:
        return premises_of(self.district, self.rules, self.travel_source)

    @property
    def has_plan(self) -> bool:
        return bool(self.stages)

    @property
    def next_settings(self) -> tuple[Rules, Search]:
        return self.next_rules or self.rules, self.next_search or self.search

    @property
    def lower_bound(self) -> int | None:
        """No plan for this data and these rules has fewer buses, if that has been proven.

        A plan that breaks a rule, or splits a stop that fits a bus, may have fewer all the same.
        """
        if self.bound and self.bound.premises == self.premises and not self.broken_rules:
            return self.bound.buses if self.bound.buses <= self.plan.fleet else None
        return None

    def with_bound(self, buses: int) -> "Scenario":
        """With a newly proven bound, unless it has a better one."""
        if buses <= (self.lower_bound or 0):
            return self
        bounded = replace(self, bound=Bound(buses, self.premises))
        vars(bounded)["premises"] = self.premises  # unchanged, and slow for a large district
        return bounded

    @property
    def is_searched(self) -> bool:
        """Whether its plan is as the fleet search left it."""
        return self.stages[-1].name in SEARCH_STAGES

    @property
    def price_of_spare(self) -> str:
        """A sentence on what the spare time costs; empty if that is not known for this plan."""
        if self.spare_buses is None or not self.is_searched:
            return ""
        cost = counted(self.spare_buses, "bus", "buses") if self.spare_buses else "no bus"
        return f"{self.rules.spare_minutes:g} min of spare time costs {cost}."

    @property
    def moved_schools(self) -> int:
        return sum(map(bool, self.bell_shifts.values()))

    @property
    def bell_curve(self) -> tuple[BellPoint, ...]:
        """Buses against schools moved, from none to this plan's.

        It is empty unless a search chose the bells, and the plan has the fewest found for them.
        """
        if not (self.bell_shifts and self.bell_steps and self.is_searched):
            return ()
        if self.plan.fleet > self.bell_steps[-1].buses:
            return ()
        last = BellPoint(self.moved_schools, self.plan.fleet)
        curve = [last]
        for point in reversed(self.bell_steps):
            if point.moved < curve[-1].moved and point.buses > last.buses:
                curve.append(point)
        return tuple(reversed(curve))

    @property
    def district_as_given(self) -> District:
        return (
            replace(self.district.with_bells_moved(self.bell_shifts, -1), formed_groups=None)
            if self.bell_shifts
            else self.district
        )

    @property
    def plan(self) -> Plan:
        return self.stages[-1].plan

    @property
    def seconds(self) -> float:
        """How long its stages took together."""
        return sum(stage.seconds for stage in self.stages)

    @property
    def broken_rules(self) -> tuple[Finding, ...]:
        return self.stages[-1].broken_rules if self.stages else ()

    @property
    def faults(self) -> tuple[str, ...]:
        """A sentence for each broken rule."""
        return tuple(sentences(self.broken_rules))

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each warning."""
        return tuple(sentences(self.findings))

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
