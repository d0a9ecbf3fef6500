"""A scenario: a district and its settings, with the plan that they gave."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.model.bound import Bound, bound_fingerprint
from solver.model.days import Day
from solver.model.district import District, Period
from solver.model.findings import Finding, holding_on, sentences
from solver.model.fleet import FleetCost
from solver.model.plan import Plan
from solver.model.printed import PrintedTime
from solver.model.rules import Rules
from solver.model.search import SEARCH_STAGES, Search
from solver.model.ways import WaysToSave
from solver.model.wording import counted, minutes_text


@dataclass(frozen=True, slots=True)
class Stage:
    """The best plan at the end of one stage, and how long the stage took."""

    name: str
    plan: Plan
    seconds: float
    broken_rules: tuple[Finding, ...] = ()
    """The rules that the plan breaks. A solved plan breaks none, unless its stops or locks do."""
    needs_check: bool = False
    """Whether the plan came from an older format, and must be checked to find its broken rules."""
    shortened_buses: tuple[str, ...] = ()
    """The buses that lost an erased child's stop, and whose drives are yet to be measured again."""


@dataclass(frozen=True, slots=True)
class Milestone:
    """A moment during a solve at which one period's bus count fell."""

    seconds: float
    period: Period
    buses: int


@dataclass(frozen=True, slots=True)
class TradeOffPoint:
    """The results of planning with one number of buses. The figures are as in `Measures`."""

    buses: int
    miles: float
    average_ride_minutes: float
    longest_ride_minutes: float
    earliest_pickup: float | None
    late_share: float
    """The share of trips that are late on an average day. Screens show the share on time."""
    fleet_cost: FleetCost


@dataclass(frozen=True, slots=True)
class OnTimePoint:
    """The results of planning for one on-time target. Shares run from 0 to 1."""

    target_percent: float
    buses: int
    miles: float
    on_time_share: float
    worst_trip_on_time_share: float
    late_trips_per_day: float
    trips_below_target: int
    """How many trips are excused from the target, because no plan could do better for them."""
    lacking_buses: int
    """How many of its buses the district does not have."""
    fleet_cost: FleetCost


@dataclass(frozen=True, slots=True)
class OnTimeCurve:
    """What being on time costs: the results for each of several targets, lowest first."""

    points: tuple[OnTimePoint, ...]
    premises: str
    """A hash of the data, rules and locked trips, so that the curve is never claimed for others."""


@dataclass(frozen=True, slots=True)
class BellPoint:
    """How many buses a plan needed when the bell times of `moved` schools had been changed."""

    moved: int
    buses: int


@dataclass(frozen=True, slots=True)
class PlanSize:
    """A plan's buses and riders, and its miles on an average day."""

    buses: int
    students: int
    miles: float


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
    """Where the travel times came from: "plane", "estimate" or "streets"."""
    findings: tuple[Finding, ...] = ()
    """Its warnings. The rules that its plan breaks are in `broken_rules`."""
    bell_shifts: dict[str, int] = field(default_factory=dict)
    """The minutes later that each school's bells were moved. `district` has the new times."""
    name: str = ""
    bound: Bound | None = None
    """A stored lower bound, which may be out of date. Read it through `lower_bound`."""
    continuations: int = 0
    """How many times the planner has asked the search to keep improving the plan."""
    spare_buses: int | None = None
    """How many of the plan's buses are due to the layover, if there is one and this was tested."""
    fleet_before_new_bells: int | None = None
    """The plan's buses before new bells added some, if that has happened since it was solved."""
    size_when_fresh: PlanSize | None = None
    """If the data has changed, the plan's size when a new one was last known to be no better."""
    trade_off: tuple[TradeOffPoint, ...] = ()
    """If the plan was chosen from several fleet sizes, the results for each, smallest first."""
    on_time_curve: OnTimeCurve | None = None
    """If the plan was chosen from several on-time targets, their results. They may be outdated."""
    ways_to_save: WaysToSave | None = None
    """If the plan was chosen from several ways to save, their results. They may be outdated."""
    bell_steps: tuple[BellPoint, ...] = ()
    """The results found along the way while choosing bell times. Read them through `bell_curve`."""
    next_rules: Rules | None = None
    next_search: Search | None = None
    """The settings chosen for the next solve, where they differ from those of the plan."""
    kept_rules: Rules | None = None
    """For imported routes, the rules that they keep in practice, if stricter than `rules`."""
    printed_times: tuple[PrintedTime, ...] = ()
    """For imported routes, the times that their table printed. The plan has the expected ones."""

    @cached_property
    def premises(self) -> str:
        """Return a hash of the data and rules that a lower bound on the buses depends on.

        It shows whether a stored bound still holds.
        """
        return bound_fingerprint(self.district, self.rules, self.travel_source)

    @property
    def has_plan(self) -> bool:
        return bool(self.stages)

    @property
    def plan(self) -> Plan:
        """Return the current plan, which is the one from the last stage of solving or editing."""
        return self.stages[-1].plan

    def on(self, day: Day) -> "Scenario":
        """Return the scenario with this day's bells, riders and buses in view. Nothing is lost.

        A scenario is stored on its usual day, which is the first of `district.days`.
        """
        if day == self.district.day and not self.district.is_one_day:
            return self
        day = next((kind for kind in self.district.days if kind.overlaps(day)), day)
        stages = tuple(replace(stage, plan=stage.plan.on(day)) for stage in self.stages)
        return replace(self, district=self.district.on(day), stages=stages)

    def only(self, day: Day) -> "Scenario":
        """Return one day as a scenario of its own, with only that day's plans and findings."""
        if self.district.days == (day,) and self.district.day == day:
            return self
        stages = tuple(
            replace(
                stage, plan=stage.plan.only(day), broken_rules=holding_on(day, stage.broken_rules)
            )
            for stage in self.stages
        )
        findings = holding_on(day, self.findings)
        return replace(self, district=self.district.only(day), stages=stages, findings=findings)

    def each_day(self) -> list["Scenario"]:
        """Return each kind of day as a scenario of its own, the usual day first."""
        return [self.only(day) for day in self.district.days]

    @property
    def next_settings(self) -> tuple[Rules, Search]:
        """Return the rules and the search settings that the next solve will use."""
        return self.next_rules or self.rules, self.next_search or self.search

    @property
    def lower_bound(self) -> int | None:
        """Return the number of buses that no plan can go below, if proven for this data and rules.

        A plan that breaks a rule, or splits a stop that fits on one bus, can have fewer anyway. So
        this is None if the plan breaks a rule or is below the bound.
        """
        if self.bound and self.bound.premises == self.premises and not self.broken_rules:
            return self.bound.buses if self.bound.buses <= self.plan.fleet else None
        return None

    def with_bound(self, buses: int) -> "Scenario":
        """Return the scenario with a record that no plan can use fewer than this many buses.

        It is returned unchanged if it already has a lower bound that is as high.
        """
        if buses <= (self.lower_bound or 0):
            return self
        bounded = replace(self, bound=Bound(buses, self.premises))
        # The hash has not changed, and is slow to compute for a large district.
        vars(bounded)["premises"] = self.premises
        return bounded

    @property
    def is_imported(self) -> bool:
        """Return whether the plan is the routes driven today, with any edits made by hand."""
        return self.has_plan and self.stages[0].name == "imported"

    @property
    def is_searched(self) -> bool:
        """Return whether the plan is as the solver's search for fewer buses left it, unedited."""
        return self.stages[-1].name in SEARCH_STAGES

    @property
    def added_buses_sentence(self) -> str:
        """Say how many buses new bells have added since the plan was solved, or "" if none."""
        before = self.fleet_before_new_bells
        if before is None or not self.has_plan or self.plan.fleet <= before:
            return ""
        return (
            f"New bells took this plan from {before:,} to {self.plan.fleet:,} buses, because its "
            "trips were made for the old ones. Solving again may need fewer."
        )

    @property
    def layover_cost_sentence(self) -> str:
        """Say how many buses the required spare minutes between trips add, or "" if unknown."""
        if self.spare_buses is None or not self.is_searched:
            return ""
        buses = counted(self.spare_buses, "bus", "buses") if self.spare_buses else "no buses"
        return f"A layover of {minutes_text(self.rules.spare_minutes)} between trips adds {buses}."

    @property
    def moved_schools(self) -> int:
        """Return how many schools' bell times were changed."""
        return sum(1 for minutes in self.bell_shifts.values() if minutes)

    @property
    def bell_curve(self) -> tuple[BellPoint, ...]:
        """Return how the buses needed fall as more schools change their bell times.

        Each point is (schools changed, buses), from none up to this plan. There are no points
        unless the solver chose the bell times, and the plan has the fewest buses that it found.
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
        """Return the district with its original bell times, from before the search moved any."""
        if not self.bell_shifts:
            return self.district
        restored = self.district.with_bells_moved(self.bell_shifts, direction=-1)
        return replace(restored, formed_groups=None)

    @property
    def seconds(self) -> float:
        """Return how long the solver took, over all of its stages."""
        return sum(stage.seconds for stage in self.stages)

    @property
    def broken_rules(self) -> tuple[Finding, ...]:
        """Return the rules that the current plan breaks."""
        return self.stages[-1].broken_rules if self.stages else ()

    @property
    def faults(self) -> tuple[str, ...]:
        """Return the text of each rule that the current plan breaks."""
        return tuple(sentences(self.broken_rules))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Return the text of each warning."""
        return tuple(sentences(self.findings))

    def up_to(self, stage_name: str | None) -> "Scenario":
        """Return the scenario as it was after the named stage of solving, such as "bells".

        Any change of bell times by a later stage is undone too. If there is no such stage, the
        scenario is returned as it is.
        """
        names = [stage.name for stage in self.stages]
        if stage_name not in names[:-1]:
            return self
        kept_count = names.index(stage_name) + 1
        earlier = replace(self, stages=self.stages[:kept_count])
        if "bells" in names[kept_count:]:
            return replace(earlier, district=self.district_as_given, bell_shifts={})
        return earlier
