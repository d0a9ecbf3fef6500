"""Say when a plan has drifted so far from a fresh one that a new plan is worth its upheaval."""

from dataclasses import replace

from solver.evaluation.measures import measure
from solver.model.findings import DRIFT, Finding
from solver.model.scenario import PlanSize, Scenario
from solver.model.wording import counted, short_dollars
from solver.runtime.progress import Progress
from solver.solve import solve
from solver.students.changes import changed_journeys
from solver.travel import Travel

WORTHWHILE_MILES_SHARE = 0.1
"""A new plan is worth it if it saves a bus, or this share of the miles."""
TRIAL_ITERATIONS = 20_000


def with_drift_warning(updated: Scenario, travel: Travel, progress: Progress) -> Scenario:
    """Return the scenario with a warning of what a new plan would save, if that is worth it.

    A new plan is tried only once the plan has grown by as much, or lost a bus's share of its
    riders, since it was last as good as new.
    """
    now, fresh_size = measure(updated.rules, updated.plan), updated.size_when_fresh
    size = PlanSize(now.buses, now.students, now.miles)
    if fresh_size is None or not _is_worth_it(size, _for_fewer_riders(fresh_size, size.students)):
        return updated
    trial = _new_plan(updated, travel, progress)
    if progress.should_stop():
        return updated
    then = measure(trial.rules, trial.plan)
    if not _is_worth_it(size, PlanSize(then.buses, then.students, then.miles)):
        return replace(updated, size_when_fresh=size)
    if then.buses < now.buses:
        dollars = now.fleet_cost.total() - then.fleet_cost.total()
        saving = f"needs {counted(then.buses, 'bus', 'buses')} instead of {now.buses:,}"
        saving += f", which would save about {short_dollars(dollars)} a year" if dollars > 0 else ""
    else:
        saving = f"drives {1 - then.miles / now.miles:.0%} fewer miles with as many buses"
    text = f"Changes have added up, and a new plan may be worth it. A quick one {saving}."
    if changed := changed_journeys(trial, updated):
        text += f" It would give {counted(len(changed), 'student')} another bus or time."
    warning = Finding(DRIFT, f"{text} To make one, solve again.")
    return replace(updated, findings=(warning, *updated.findings))


def _for_fewer_riders(size: PlanSize, students: int) -> PlanSize:
    """Guess how many buses a plan of this size would need if it had only so many riders."""
    share = min(1, students / max(1, size.students))
    return replace(size, buses=max(1, round(share * size.buses)))


def _is_worth_it(now: PlanSize, fresh: PlanSize) -> bool:
    saves_miles = fresh.miles <= (1 - WORTHWHILE_MILES_SHARE) * now.miles
    return fresh.buses < now.buses or (fresh.buses == now.buses and saves_miles)


def _new_plan(updated: Scenario, travel: Travel, progress: Progress) -> Scenario:
    """Search briefly for new routes among the same stops."""
    iterations = min(updated.search.iterations or TRIAL_ITERATIONS, TRIAL_ITERATIONS)
    search = updated.search.replace(
        iterations=iterations, seconds=None, runs=1, until="fleet", buses=None, keep_minutes=0
    )
    return solve(
        updated.district,
        updated.rules,
        search,
        progress=progress.quiet(),
        travel=travel,
        start=updated.plan,
        numbered_like=updated.plan,
        prices_spare=False,
    )
