"""The input to every document: the plan, how to show it, and what to compare it with."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.count_date import CountDate
from solver.evaluation.delays import OnTime
from solver.evaluation.display import Display
from solver.evaluation.measures import Measures, measure
from solver.evaluation.on_time_figures import plan_on_time
from solver.evaluation.printed_times import with_printed_times
from solver.evaluation.rider_effects import RiderEffects, rider_effects
from solver.evaluation.safety_review import safety_review
from solver.evaluation.same_bus import Switch, switches
from solver.evaluation.stop_names import StopNames
from solver.evaluation.weekdays import week_periods
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.office import Office
from solver.model.plan import Bus, Drive, Plan
from solver.model.safety import SafetyItem
from solver.model.scenario import Scenario
from solver.model.student import Place
from solver.reports.day_names import part_of_day
from solver.reports.school_stop_names import SchoolStopNames
from solver.runtime.progress import Progress
from solver.scenarios.saving import Saving, saving_of
from solver.scenarios.saving_basis import like_for_like, why_not_comparable
from solver.travel import Travel, travel_for


@dataclass(frozen=True)
class ReportData:
    """A solved scenario and the options for a document, with cached figures that documents share.

    The scenario is always shown on its usual day, and `days` has each of the week's by itself.
    Creating one raises `InputError` if showing the stops would reveal students' homes.
    """

    scenario: Scenario
    display: Display
    baseline: Scenario | None = None
    """The plan to compare with. Without one, no savings are claimed.

    Once this is created, it is timed under the plan's assumptions, or is None if it was refused.
    """
    show_stops: bool = False
    """Whether the board's documents may show where stops are, and name them."""
    progress: Progress = field(default_factory=Progress)
    students: tuple[Key, ...] | None = None
    """The keys of the students whose families get a notice. None means every family."""
    homes: tuple[tuple[Key, Place], ...] | None = None
    """The only households that get a notice, each as its first child's key and its home."""
    bus: str | None = None
    """The number of the only bus to print drivers' sheets or a call list for. None means all."""
    buses: tuple[str, ...] | None = None
    """The numbers of the buses whose sheets are printed again. None means all."""
    schools: tuple[str, ...] | None = None
    """The ids of the schools whose sheets and lists are printed again. None means all."""
    notices_since: Scenario | None = None
    """An earlier plan. With one, only the households whose notice has changed get a new one."""
    special_day: str | None = None
    """The name of a special day that one of the `DAY_EXPORTS` covers, in place of the weekdays."""
    starts: date | None = None
    """The date on which the plan takes effect. Without one, its papers say "Draft"."""
    office: Office = field(default_factory=Office)
    """The transportation office's phone number, message and logo."""
    count_date: CountDate | None = None
    """The date and the distances by which the state report counts riders."""
    _baselines: tuple[Scenario | None, Scenario | None] = field(default=(None, None), repr=False)
    """The baseline as given and as used, so that a copy made by `replace` still has both."""

    def __post_init__(self) -> None:
        if not self.district.is_one_day:
            object.__setattr__(self, "scenario", self.scenario.on(self.district.days[0]))
        given, used = self._baselines
        if self.baseline is not used:
            given = self.baseline
        used = None
        if given and not why_not_comparable(self.scenario, given):
            used = like_for_like(given, self.scenario)
        object.__setattr__(self, "_baselines", (given, used))
        object.__setattr__(self, "baseline", used)
        if self.show_stops and any(stop.is_home for stop in self.district.stops):
            raise InputError(
                "Some stops are students' homes, so the board's report and slides cannot show this "
                "plan's stops. Make the document again without showing stops."
            )

    @property
    def given_baseline(self) -> Scenario | None:
        """Return the baseline as it was given, with its own times and prices."""
        return self._baselines[0]

    @cached_property
    def refusal(self) -> str:
        """Say why the plan cannot be compared with the baseline that was given, or return ""."""
        return why_not_comparable(self.scenario, self.given_baseline) if self.given_baseline else ""

    @cached_property
    def saving(self) -> Saving | None:
        """Work out the saving and its split, or return None if there is no baseline to use."""
        if self.given_baseline is None:
            return None
        saving = saving_of(
            self.scenario, self.given_baseline, self.display, split=True, progress=self.progress
        )
        return saving if isinstance(saving, Saving) else None

    def require_roster(self) -> None:
        """Raise `InputError` unless the plan was made from a roster of individual students."""
        if not self.district.roster:
            raise InputError(
                "This document lists individual students, but the plan has only a count at each "
                "stop. Make the plan from a student roster, with stops placed."
            )

    @cached_property
    def journeys(self) -> list[Journey]:
        """List each student's stop and rides. Raise `InputError` if there is no roster."""
        self.require_roster()
        return journeys(self.scenario)

    @property
    def district(self) -> District:
        return self.scenario.district

    @cached_property
    def days(self) -> list["ReportData"]:
        """List each kind of day by itself, with the times to print. The usual day is first."""
        if len(self.district.days) == 1:
            return [self]
        shared = {
            name: getattr(self, name) for name in ("travel", "stop_names", "school_stop_names")
        }
        days = []
        for scenario in with_printed_times(self.scenario).each_day():
            days.append(ReportData(scenario, self.display, progress=self.progress))
            vars(days[-1]).update(shared)
        return days

    @property
    def printed_vehicles(self) -> list[str]:
        """List the number of the chosen bus, or of all that work on any day if none is chosen."""
        numbers = (bus.id for plan in self.scenario.plan.each_day() for bus in plan.buses)
        chosen = [number for number in dict.fromkeys(numbers) if self.bus in (None, number)]
        if not chosen:
            raise InputError(f"This plan has no bus {self.bus}. Check the bus number.")
        return [number for number in chosen if self.buses is None or number in self.buses]

    def printed_schools(self, school_ids: Iterable[str]) -> list[School]:
        """List those of these schools that are to be printed, in order of name."""
        chosen = [each for each in school_ids if self.schools is None or each in self.schools]
        if self.schools is not None and not chosen:
            raise InputError("None of the schools that changed has this kind of paper.")
        return sorted(map(self.district.school, chosen), key=lambda school: school.name.casefold())

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        """Return the halves of the day that are planned, on any day."""
        return week_periods(self.scenario.plan)

    @property
    def shown_period(self) -> Period:
        """Return the half of the day that maps and charts show: the morning, if it is planned."""
        return self.periods[0]

    @cached_property
    def busiest_day(self) -> Plan:
        """Return the plan of the day that uses the most buses, or of the first of several."""
        return max(self.scenario.plan.each_day(), key=lambda plan: plan.fleet)

    @property
    def busiest_period(self) -> Period:
        """Return the half of the busiest day with the most buses, or the morning if they tie."""
        counts = self.busiest_day.bus_counts
        return max(counts, key=lambda period: counts[period])

    @cached_property
    def shown_plan(self) -> Plan:
        """Return the part of the plan that maps and charts show.

        That is the usual day's `shown_period`, without its midday trips unless it has no others.
        """
        period = self.shown_period
        day = next(plan for plan in self.scenario.plan.each_day() if period in plan.periods)
        buses = day.during(period).buses
        return Plan(tuple(filter(None, map(_without_midday_trips, buses))) or buses, day.day)

    @cached_property
    def measures(self) -> Measures:
        """Return the whole plan's totals, such as its buses, miles and ride times."""
        return measure(self.scenario.rules, self.scenario.plan)

    @cached_property
    def on_time(self) -> OnTime:
        """Return how often the plan's trips are on time."""
        return plan_on_time(self.scenario)

    @cached_property
    def baseline_on_time(self) -> OnTime | None:
        """Return how often the baseline's trips are on time, or None if there is no baseline."""
        return plan_on_time(self.baseline) if self.baseline else None

    @cached_property
    def rider_effects(self) -> RiderEffects | None:
        """Count who gains and who loses against the baseline, or return None if there is none."""
        if self.baseline is None:
            return None
        return rider_effects(self.scenario, self.baseline)

    @cached_property
    def bus_ids_by_ride(self) -> dict[tuple[Key, str], str]:
        """Map each student's key and half of the day to the number of the bus that they ride.

        Shuttles between schools are left out.
        """
        return {
            (key, bus.period): bus.id
            for bus, trip in self.scenario.plan.trips()
            for visit in trip.visits
            if not self.district.school(trip.stop_of(visit)[0]).shuttle_to
            for key in visit.riders
        }

    @cached_property
    def switches(self) -> dict[tuple[str, str], Switch]:
        """Find the stops where students go home on a different bus, by (school id, stop id)."""
        return {(switch.school, switch.stop): switch for switch in switches(self.scenario.plan)}

    @cached_property
    def travel(self) -> Travel:
        """Load the district's driving times and paths."""
        return travel_for(self.district, self.scenario.rules, self.progress.quiet())

    def with_travel(self, travel: Travel) -> "ReportData":
        """Return a copy that uses driving times that are already loaded."""
        copy = replace(self)
        vars(copy)["travel"] = travel
        return copy

    @cached_property
    def stop_names(self) -> StopNames:
        """Name the stops for families and drivers."""
        return StopNames(self.scenario, self.travel)

    @cached_property
    def school_stop_names(self) -> SchoolStopNames:
        return SchoolStopNames(self.district, self.stop_names)

    @cached_property
    def safety_items(self) -> list[SafetyItem]:
        return safety_review(self.scenario, self.travel)

    @cached_property
    def unconfirmed_stops(self) -> set[tuple[str, str]]:
        """Find the stops that no bus can reach on the map, and that the planner has not accepted.

        Each is given as (school id, stop id).
        """
        if not self.travel.estimated_places:
            return set()
        risks = (risk for item in self.safety_items if item.is_open for risk in item.risks)
        return {stop for risk in risks if risk.kind == "unreachable stop" for stop in risk.stops}

    @property
    def street_credit(self) -> str:
        """Return the sentence that credits the street map's source, or "" if none is due."""
        streets = self.district.streets
        return f"Street map {streets.credit}." if streets and streets.credit else ""


def _without_midday_trips(bus: Bus) -> Bus | None:
    """Return a bus with only the trips of its morning or afternoon, or None if it has none."""
    trips = tuple(
        trip
        for trip in bus.trips
        if not trip.midday or part_of_day(trip.start) == PERIOD_NAMES[bus.period]
    )
    if len(trips) == len(bus.trips):
        return bus
    if not trips:
        return None
    to_yard = bus.to_yard if trips[-1] is bus.trips[-1] else trips[-1].to_yard or Drive()
    return replace(bus, trips=trips, to_yard=to_yard)
