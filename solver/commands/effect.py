"""Find what differs between two versions of a scenario: rides, broken rules, figures and data."""

from collections import Counter, deque
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from solver.commands.command import FindTravel
from solver.commands.compared_days import compared_days, week_fault_changes
from solver.commands.detail_changes import DetailChange, detail_changes
from solver.commands.new_risks import new_safety_items
from solver.commands.on_time_change import OnTimeChange, on_time_change
from solver.commands.ride_changes import RideChange, ride_changes
from solver.evaluation.extra_buses import extra_buses_by_type
from solver.evaluation.measures import Measures, measure
from solver.evaluation.on_time_check import ON_TIME
from solver.evaluation.reliability import Reliability
from solver.model.days import Day
from solver.model.findings import Finding, safety_first
from solver.model.keys import Key
from solver.model.period_names import uses_directions
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.safety import SafetyItem
from solver.model.scenario import Scenario
from solver.model.student import Student
from solver.model.wording import counted, listed


@dataclass(frozen=True)
class Effect:
    """Everything that a change to a scenario does.

    It is worked out from the two versions alone, so no command can leave anything out.
    """

    rides: tuple[RideChange, ...]
    """The changed rides of the students or stops that the command is about."""
    other_rides: tuple[RideChange, ...]
    """The rides that change as a side effect."""
    broken: tuple[Finding, ...]
    """Each rule that is newly broken, or broken by more than before, with the unsafe ones first."""
    fixed: tuple[Finding, ...]
    """Each rule that was broken and no longer is."""
    details: tuple[DetailChange, ...]
    """Each value of the data or the settings that changes."""
    figures: tuple[Measures | None, Measures | None]
    """The plan's figures before and after, where there is a plan and it has changed."""
    on_time: OnTimeChange | None
    """How often the plan is on time, before and after. It is None if no plan is left."""
    added_aides: tuple[str, ...]
    """The number of each bus that now needs an aide, and had none."""
    extra_buses: tuple[str, ...]
    """The type of each bus that the plan newly needs, and the fleet does not have."""
    new_risks: tuple[SafetyItem, ...]
    """What the change adds to the safety review."""
    week: tuple[Day, ...]
    """The parts of the week that were compared. A ride may change on only some of them."""
    uses_directions: bool
    """Whether some trips run at midday, so that "morning" and "afternoon" would misname them."""
    students_by_key: Mapping[Key, Student] = field(compare=False, repr=False)
    """The students whom the broken and fixed rules refer to, so that a screen can name them."""

    @property
    def new_crossings(self) -> list[RideChange]:
        """List the changes after which a student must cross the street, and did not before."""
        return [change for change in (*self.rides, *self.other_rides) if change.starts_crossing]

    @property
    def excused_misses(self) -> tuple[Reliability, ...]:
        """List the trips that fall further below the on-time target, but are excused from it."""
        return self.on_time.excused_misses if self.on_time else ()

    @property
    def does_harm(self) -> bool:
        """Tell whether an edit breaks a rule, needs an extra bus, or adds to a trip's lateness.

        Only lateness beyond the on-time target counts.
        """
        return bool(self.broken or self.extra_buses or self.excused_misses)

    @property
    def is_surprising(self) -> bool:
        """Tell whether an edit does something that the planner should confirm.

        That is to do harm, make a child cross a street, add an aide to a bus, add to the safety
        review, or change the ride of a student whom the edit was not about, by enough that the
        family must be told.
        """
        outdates_notices = any(change.needs_notice for change in self.other_rides)
        adds_something = self.new_crossings or self.added_aides or self.new_risks
        return bool(self.does_harm or adds_something) or outdates_notices

    @property
    def summary(self) -> str:
        """Sum up the effect in one sentence. It is empty if no ride or rule is affected."""
        parts = []
        if students := sum(change.students for change in (*self.rides, *self.other_rides)):
            parts.append(f"changes the rides of {counted(students, 'student')}")
        if self.added_aides:
            parts.append(f"adds an aide to {counted(len(self.added_aides), 'bus', 'buses')}")
        if self.extra_buses:
            parts.append(f"needs {counted(len(self.extra_buses), 'extra bus', 'extra buses')}")
        if self.new_risks:
            parts.append(f"adds {counted(len(self.new_risks), 'item')} to the safety review")
        if self.broken:
            parts.append(f"breaks {counted(len(self.broken), 'rule')}")
        if self.fixed:
            parts.append(f"fixes {counted(len(self.fixed), 'broken rule')}")
        return f"It {listed(parts)}." if parts else ""

    def is_same_as(self, other: "Effect") -> bool:
        """Tell whether two edits change the same rides and data, and break the same rules.

        The plan's overall figures, such as its miles, may differ.
        """
        return (
            self.rides == other.rides
            and self.other_rides == other.other_rides
            and self.broken == other.broken
            and self.excused_misses == other.excused_misses
            and self.added_aides == other.added_aides
            and self.extra_buses == other.extra_buses
            and self.new_risks == other.new_risks
            and self.details == other.details
        )


def effect_between(
    before: Scenario,
    after: Scenario,
    find_travel: FindTravel,
    students: Collection[Key] = (),
    stops: Collection[Key] = (),
) -> Effect:
    """Compare two versions of a scenario, and return everything that differs.

    `students` and `stops` are the keys of those that the change was meant for. A change to anyone
    else's ride is listed apart, as a side effect.
    """
    days = compared_days(before, after)
    intended_rides, other_rides = [], []
    for change in ride_changes(before, after, find_travel):
        is_at_named_stop = any(ride.stop_key in stops for ride in (*change.before, *change.after))
        if change.key in students or change.key in stops or is_at_named_stop:
            intended_rides.append(change)
        else:
            other_rides.append(change)
    broken, fixed = week_fault_changes(days)
    on_time = on_time_change(days)
    # A trip that is merely excused from the target, as when it is locked, has not been fixed.
    still_missing = on_time.trips_below_target if on_time else frozenset()
    fixed = [
        fault for fault in fixed if fault.kind != ON_TIME or fault.subject.trip not in still_missing
    ]
    aides = (number for day in days for number in _added_aides(day.before, day.after))
    return Effect(
        rides=tuple(intended_rides),
        other_rides=tuple(other_rides),
        broken=tuple(safety_first(broken)),
        fixed=tuple(safety_first(fixed)),
        details=tuple(detail_changes(before, after)),
        figures=_measure_both(before, after),
        on_time=on_time,
        added_aides=tuple(dict.fromkeys(aides)),
        extra_buses=tuple((_extra_buses(after) - _extra_buses(before)).elements()),
        new_risks=tuple(new_safety_items(after.district, days, find_travel)),
        week=tuple(compared.day for compared in days),
        uses_directions=uses_directions(before.district) or uses_directions(after.district),
        students_by_key=_mentioned_students(before) | _mentioned_students(after),
    )


def _extra_buses(scenario: Scenario) -> Counter[str]:
    return Counter(extra_buses_by_type(scenario.plan) if scenario.has_plan else {})


def _added_aides(before: Scenario, after: Scenario) -> tuple[str, ...]:
    """List the numbers of the buses that gain an aide. A bus that is only renumbered gains none."""
    if not (before.has_plan and after.has_plan):
        return ()
    old_buses = [bus for bus in before.plan.buses if bus.aide]
    old_days = {(bus.period, bus.id) for bus in old_buses}
    numbers_in_use = {bus.id for bus in after.plan.buses}
    renumbered_trips = {
        trip.id for bus in old_buses if bus.id not in numbers_in_use for trip in bus.trips
    }
    numbers = (
        bus.id
        for bus in after.plan.buses
        if bus.aide and (bus.period, bus.id) not in old_days
        if not renumbered_trips.issuperset(trip.id for trip in bus.trips)
    )
    return tuple(dict.fromkeys(numbers))


def _mentioned_students(scenario: Scenario) -> dict[Key, Student]:
    """Find the students whom a version's broken rules refer to."""
    students = scenario.district.students_by_key
    keys = (key for fault in scenario.broken_rules for key in fault.students)
    return {key: students[key] for key in keys if key in students}


_measured = deque[tuple[Rules, Plan, Measures]](maxlen=2)


def _measures(scenario: Scenario) -> Measures:
    """Measure a version's plan, unless it is the very one that the last edit left."""
    for rules, plan, measures in tuple(_measured):
        if plan is scenario.plan and rules == scenario.rules:
            return measures
    measures = measure(scenario.rules, scenario.plan)
    _measured.append((scenario.rules, scenario.plan, measures))
    return measures


def _measure_both(before: Scenario, after: Scenario) -> tuple[Measures | None, Measures | None]:
    """Compute the plan's figures, such as buses and miles, before and after an edit.

    A version with no plan gives None. Both are None if the plan has not changed.
    """
    if before.has_plan and after.has_plan and before.plan == after.plan:
        return None, None
    old_measures = _measures(before) if before.has_plan else None
    new_measures = _measures(after) if after.has_plan else None
    return old_measures, new_measures
