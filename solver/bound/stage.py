"""The lower bound for a whole day: at once by counting, or by a proof within a time limit."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from solver.bound.bus_time import bus_time_bounds
from solver.bound.counting import SchoolCount, count_schools, counted_buses, rounded_up
from solver.bound.proof import Proof
from solver.bound.relaxed_school import relaxed_schools
from solver.bound.workload import workloads_of
from solver.model.bound import Bound, bound_fingerprint, why_no_bound
from solver.model.district import Period
from solver.model.errors import StoppedError
from solver.model.plan import Plan
from solver.problem.arrays import Problem
from solver.problem.from_plan import buses_from_plan
from solver.problem.instance import Instance, to_instance
from solver.runtime.progress import Progress

MAX_STOPS_TO_COUNT = 3000
"""With more stops than this, even counting would hold up a solve."""
MAX_STOPS = 20_000
"""With more stops than this, column generation is out of reach and the bound is by bus time."""
MAX_STOPS_PER_SCHOOL = 1000
"""The same limit, for the stops of one school."""
BUS_TIME_SHARE = 0.6
"""The largest share of the remaining time that one bound by bus time may take."""
MAX_GAIN_FROM_FINER_TICKS = 1.15
"""About the most by which halving the tick multiplies the bound by bus time."""


def counted_bound(instance: Instance, known_buses: int = 0) -> Bound | None:
    """Return a quick lower bound on the buses, by counting trips that must be under way at once.

    `known_buses`, a bound proven earlier, is used if it is higher. Counting is skipped in a large
    district, and if the planner has locked any trip. Return None if that leaves no bound, or if the
    district has features for which none can be proven.
    """
    district, rules = instance.week or instance.district, instance.rules
    if why_no_bound(district, rules):
        return None
    buses = known_buses
    if not instance.locked.buses and len(district.stops) <= MAX_STOPS_TO_COUNT:
        if instance.week:  # The day that is searched may be harder than any real one.
            instance = to_instance(district.only(instance.model_day), rules, instance.travel)
        for problem in instance.problems.values():
            buses = max(buses, counted_buses(count_schools(problem)))
    if not buses:
        return None
    return Bound(buses, bound_fingerprint(district, rules, instance.travel.source))


def prove_bound(
    instance: Instance,
    find_plan: Callable[[Progress], Plan],
    limit_seconds: float,
    progress: Progress,
) -> int:
    """Return the highest lower bound on the day's buses that can be proven within the time limit.

    The instance must have no trips that the planner has locked against change. `find_plan` gives a
    valid plan, which speeds up the proof and ends it once the bound meets that plan's buses.
    """
    began = time.perf_counter()
    counts = {period: count_schools(problem) for period, problem in instance.problems.items()}
    best_bound = max(counted_buses(period_counts) for period_counts in counts.values())

    def is_over() -> bool:
        """Return whether the time limit has passed or the user has asked to stop."""
        return time.perf_counter() - began >= limit_seconds or progress.should_stop()

    def best_known() -> int:
        """Return the highest lower bound on the buses that has been proven so far."""
        return best_bound

    def seconds_left() -> float:
        """Report progress and return the time left. Raise `StoppedError` when the work must end."""
        if is_over():
            raise StoppedError
        used_seconds = time.perf_counter() - began
        progress.advance(used_seconds / limit_seconds, best_bound)
        return max(0, limit_seconds - used_seconds)

    with suppress(StoppedError):
        seconds_left()
        plan = None
        if all(_suits_column_generation(problem) for problem in instance.problems.values()):
            plan = find_plan(Progress(should_stop=is_over)).unlocked()
        for bound in _bounds_by_bus_time(instance, plan, counts, seconds_left, best_known):
            best_bound = max(best_bound, bound)
        if plan:
            for bound in _bounds_by_columns(instance, plan, counts, seconds_left, best_known):
                best_bound = max(best_bound, bound)
    return best_bound


def _bounds_by_bus_time(
    instance: Instance,
    plan: Plan | None,
    counts: dict[Period, list[SchoolCount]],
    seconds_left: Callable[[], float],
    best_known: Callable[[], int],
) -> Iterator[int]:
    """Yield lower bounds on the buses, from the time that buses must spend serving the stops.

    The morning and afternoon are taken in turn, and `counts` is updated with the fewest trips
    proven for each school. `best_known` gives the highest bound so far. A half of the day in which
    `plan` needs no more buses than that cannot raise it, and is skipped.
    """
    for period, problem in instance.problems.items():
        if plan and plan.bus_counts[period] <= best_known():
            continue
        workloads = workloads_of(problem, seconds_left)
        counts[period] = [workload.school_count for workload in workloads]
        yield counted_buses(counts[period])
        for buses in bus_time_bounds(workloads, lambda: BUS_TIME_SHARE * seconds_left()):
            yield rounded_up(buses)
            if rounded_up(buses * MAX_GAIN_FROM_FINER_TICKS) <= best_known():
                break


def _bounds_by_columns(
    instance: Instance,
    plan: Plan,
    counts: Mapping[Period, list[SchoolCount]],
    seconds_left: Callable[[], float],
    best_known: Callable[[], int],
) -> Iterator[int]:
    """Yield lower bounds on the buses by column generation, alternating morning and afternoon.

    The busier half goes first. `counts` has each school's fewest trips, and `best_known` gives the
    highest bound so far. A half drops out when its proof ends, or when `plan` needs no more buses
    in it than that.
    """
    bounds_by_period = {}
    for period, problem in instance.problems.items():
        proof = Proof(list(relaxed_schools(problem)), counts[period], seconds_left)
        proof.start_from_plan(problem, buses_from_plan(instance, plan, period))
        bounds_by_period[period] = proof.bounds(best_known)

    plan_buses = plan.bus_counts
    queue = deque(sorted(bounds_by_period, key=lambda period: -plan_buses[period]))
    while queue:
        period = queue.popleft()
        if plan_buses[period] <= best_known():
            continue
        bound = next(bounds_by_period[period], None)
        if bound is not None:
            yield bound
            queue.append(period)


def _suits_column_generation(problem: Problem) -> bool:
    """Return whether a problem is small enough to prove a bound on its buses by column generation.

    It must have few enough stops, both in all and at each school.
    """
    largest_school = (problem.schools["end"] - problem.schools["first"]).max()
    return bool(len(problem.stops) <= MAX_STOPS and largest_school <= MAX_STOPS_PER_SCHOOL)
