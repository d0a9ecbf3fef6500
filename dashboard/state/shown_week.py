"""The whole week of the scenario on screen, with the figures that all of its days share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from solver.evaluation.delays import OnTime
from solver.evaluation.on_time_figures import plan_on_time
from solver.evaluation.printed_times import with_printed_times
from solver.evaluation.safety_review import can_be_reviewed, safety_review
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.period_names import DIRECTIONS, period_titles, uses_directions
from solver.model.rules import Rules
from solver.model.safety import SafetyItem
from solver.model.scenario import Scenario
from solver.travel import Travel, travel_for


@dataclass(frozen=True, eq=False)
class ShownWeek:
    """One version of a scenario, after one stage of its solve."""

    scenario: Scenario
    find_travel: Callable[[District, Rules], Travel] = travel_for

    @property
    def days(self) -> tuple[Day, ...]:
        """The kinds of day, with the usual one first."""
        return self.scenario.district.days

    @property
    def varies(self) -> bool:
        """Whether the days differ."""
        return len(self.days) > 1

    @cached_property
    def by_day(self) -> dict[Day, Scenario]:
        """Each kind of day as a scenario of its own."""
        return dict(zip(self.days, self.scenario.each_day(), strict=True))

    @cached_property
    def printed_by_day(self) -> dict[Day, Scenario]:
        """The same as `by_day`, but with the times at stops that families and drivers are told."""
        return dict(zip(self.days, with_printed_times(self.scenario).each_day(), strict=True))

    @cached_property
    def uses_directions(self) -> bool:
        """Whether the periods are called "to school" and "from school", for midday trips."""
        return uses_directions(self.scenario.district)

    @cached_property
    def period_titles(self) -> dict[Period, str]:
        """What each period is called on a button or at the start of a line."""
        return period_titles(self.scenario.district)

    def in_period(self, noun: str, period: Period) -> str:
        """Qualify a noun, as in "morning trips" or, with midday trips, "trips to school"."""
        if self.uses_directions:
            return f"{noun} {DIRECTIONS[period]}"
        return f"{PERIOD_NAMES[period]} {noun}"

    @cached_property
    def travel(self) -> Travel:
        """The district's travel times and paths, which serve every day."""
        return self.find_travel(self.scenario.district, self.scenario.rules)

    @cached_property
    def on_time(self) -> OnTime:
        """How often the week's trips are on time."""
        return plan_on_time(self.scenario)

    @cached_property
    def safety_items(self) -> list[SafetyItem]:
        """The safety review of the whole week, with the worst first."""
        return safety_review(self.scenario, self.travel) if can_be_reviewed(self.scenario) else []
