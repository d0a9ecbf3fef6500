"""What a document is about, and how it is to be shown."""

from dataclasses import dataclass, field
from functools import cached_property

from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.display import Display
from solver.evaluation.measures import Measures, measure
from solver.evaluation.same_bus import Switch, switches
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.runtime.progress import Progress
from solver.travel import Travel, travel_for


@dataclass(frozen=True)
class ReportData:
    scenario: Scenario
    display: Display
    baseline: Scenario | None = None
    show_stops: bool = False
    """Whether the board's pages may show where stops are, and name them."""
    progress: Progress = field(default_factory=Progress)
    students: tuple[Key, ...] | None = None
    """The students whose families' notices are wanted, if not all."""
    bus: str | None = None
    """The one whose driver's sheet is wanted alone."""

    def __post_init__(self) -> None:
        if self.baseline and (reason := why_not_comparable(self.scenario, self.baseline)):
            raise InputError(reason)
        if self.show_stops and any(stop.is_home for stop in self.district.stops):
            raise InputError(
                "Some stops are students' homes, so the board's pages cannot show them."
            )

    def require_roster(self) -> None:
        if not self.district.roster:
            raise InputError(
                "This plan does not know its students. Make it from a roster, with stops placed."
            )

    @cached_property
    def journeys(self) -> list[Journey]:
        self.require_roster()
        return journeys(self.scenario)

    @property
    def district(self) -> District:
        return self.scenario.district

    @property
    def period(self) -> Period:
        """The one that maps and charts show."""
        return self.scenario.plan.periods[0]

    @property
    def busiest(self) -> Period:
        """The one that sets the fleet."""
        counts = self.scenario.plan.bus_counts
        return max(counts, key=lambda period: counts[period])

    @cached_property
    def shown(self) -> Plan:
        return self.scenario.plan.during(self.period)

    @cached_property
    def measures(self) -> Measures:
        return measure(self.scenario.rules, self.scenario.plan)

    @cached_property
    def switches(self) -> dict[tuple[str, str], Switch]:
        """By school and stop."""
        return {(own.school, own.stop): own for own in switches(self.scenario.plan)}

    @cached_property
    def travel(self) -> Travel:
        return travel_for(self.district, self.scenario.rules, self.progress.quiet())

    @property
    def street_credit(self) -> str:
        credit = self.district.streets and self.district.streets.credit
        return f"Streets {credit}." if credit else ""


def why_not_comparable(scenario: Scenario, baseline: Scenario) -> str:
    """Half a day set against a whole one would show a saving that is not there."""
    ours, theirs = (
        listed([PERIOD_NAMES[period] for period in own.plan.periods])
        for own in (scenario, baseline)
    )
    if ours == theirs:
        return ""
    return (
        f"The baseline covers the {theirs} and this plan the {ours}, so they cannot be compared. "
        "Plan the same periods in both."
    )
