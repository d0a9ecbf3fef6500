"""Make the plan for days on which some buses are out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.cover.one_day import covered_day
from solver.cover.routes import DayRules
from solver.cover.search import MOST_EFFORT
from solver.cover.spares import spares_for
from solver.evaluation.check import REPEATED_BUS, UNTIMABLE
from solver.evaluation.session_check import SHUTTLE_KINDS
from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.errors import InputError
from solver.model.findings import Finding, holding_on
from solver.model.plan import Plan, week_of
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.scenarios.edits import with_edited_plan
from solver.scheduling.vehicle_costs import listed_numbers
from solver.travel import Travel, travel_for, why_times_differ

MOST_BUSES_NAMED = 12


def cover(
    scenario: Scenario,
    without: str | int | Iterable[str | int],
    *,
    spare_drivers: int = 0,
    weekdays: str | None = None,
    special_day: str | None = None,
    travel: Travel | None = None,
) -> Scenario:
    """Return the scenario with a plan that carries every child without the buses in `without`.

    `spare_drivers` is how many drivers are free to take a spare bus. Every day is covered, unless
    `weekdays` (letters of "MTWRF") or the name of a `special_day` chooses some. Lateness and long
    rides are among the result's `faults`. Raise `InputError` if a child cannot be carried safely.
    """
    numbers = [without] if isinstance(without, str | int) else without
    out = list(dict.fromkeys(str(number).strip() for number in numbers))
    _refuse_unfit(scenario, out, spare_drivers)
    days = chosen_days(scenario, weekdays, special_day)
    if not any(bus.id in out for day in days for bus in day.buses):
        buses = f"Bus {out[0]} has" if len(out) == 1 else f"Buses {listed(out)} have"
        raise InputError(f"{buses} no trips on the chosen days, so there is nothing to cover.")
    district, rules = scenario.district, scenario.rules
    travel = travel or travel_for(district, rules)
    spares = spares_for(scenario, days, out, spare_drivers)
    trip_ids = {trip.id for bus in scenario.plan.week_buses for trip in bus.trips}
    covered = {
        plan.day: covered_day(
            DayRules(district.only(plan.day), rules, travel),
            plan,
            out,
            spares,
            trip_ids=trip_ids,
            most_effort=MOST_EFFORT // len(days),
        )
        for plan in days
    }
    week = week_of(covered.get(plan.day, plan) for plan in scenario.plan.each_day())
    usual = replace(scenario, stages=scenario.stages[-1:], printed_times=(), kept_rules=None)
    result = with_edited_plan(usual, travel, week)
    _refuse_new_dangers(scenario, result)
    result = replace(result, stages=result.stages[-1:], milestones=(), bound=None)
    return _without_drivers_of_idle(result, out)


def chosen_days(scenario: Scenario, weekdays: str | None, special_day: str | None) -> list[Plan]:
    """List the plans of the kinds of day that are chosen, or of all if none is."""
    plans = scenario.plan.each_day()
    if weekdays is None and special_day is None:
        return list(plans)
    letters = EVERY_WEEKDAY if weekdays is None else weekdays.upper()
    if not letters or not set(letters) <= set(EVERY_WEEKDAY):
        raise InputError(
            f'The weekdays "{weekdays}" must be letters of {EVERY_WEEKDAY}, where R is Thursday.'
        )
    names = [plan.day.special for plan in plans if plan.day.special]
    if special_day and special_day not in names:
        known = f"It has {listed(list(dict.fromkeys(names)))}." if names else "It has none."
        raise InputError(f'This plan has no special day "{special_day}". {known}')
    return [plan for plan in plans if plan.day.overlaps(Day(letters, special_day or ""))]


def _without_drivers_of_idle(scenario: Scenario, out: Sequence[str]) -> Scenario:
    """Drop the driver of each bus that is out all week, so no later cover takes it as a spare."""
    details, working = scenario.district.sheet_details, Plan(scenario.plan.week_buses).vehicles()
    idle = [number for number in out if number not in working and details.text("driver", number)]
    if not idle:
        return scenario
    details = details.updated({("driver", number): "" for number in idle})
    return replace(scenario, district=replace(scenario.district, sheet_details=details))


def _refuse_unfit(scenario: Scenario, out: Sequence[str], spare_drivers: int) -> None:
    """Raise `InputError` unless the scenario has a plan that can be timed, and these buses."""
    if not scenario.has_plan:
        raise InputError("There is no plan to cover yet. Solve or import one first.")
    if not out:
        raise InputError("Choose the bus that is out.")
    if spare_drivers < 0:
        raise InputError(f"The number of spare drivers cannot be {spare_drivers}.")
    numbers = list(dict.fromkeys(bus.id for bus in scenario.plan.week_buses))
    known = {*numbers, *listed_numbers(scenario.district)}
    if unknown := [f'"{number}"' for number in out if number not in known]:
        raise InputError(
            f"This plan has no bus {listed(unknown, word='or')}. Its buses are "
            f"{listed(numbers, MOST_BUSES_NAMED)}."
        )
    if reason := why_times_differ(scenario):
        raise InputError(f"This plan cannot be timed here, so it cannot be covered. {reason}")
    for fault in scenario.broken_rules:
        if fault.kind in (UNTIMABLE, REPEATED_BUS):
            raise InputError(f"This plan must be fixed before it can be covered. {fault.text}")


def _refuse_new_dangers(usual: Scenario, covered: Scenario) -> None:
    """Raise `InputError` if the independent check finds the cover less safe than the plan."""

    def dangers(faults: Iterable[Finding]) -> list[Finding]:
        return [f for f in faults if f.severity == "unsafe" and f.kind not in SHUTTLE_KINDS]

    for plan in covered.plan.each_day():
        amounts = Counter[str]()
        for fault in dangers(holding_on(plan.day, usual.broken_rules)):
            amounts[fault.kind] += round(fault.amount) or 1
        for fault in dangers(holding_on(plan.day, covered.broken_rules)):
            amounts[fault.kind] -= round(fault.amount) or 1
            if amounts[fault.kind] < 0:
                raise InputError(
                    f"No safe cover was found. {fault.text} Find a driver for a spare bus."
                )
