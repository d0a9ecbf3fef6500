"""The bound for a whole day: by counting at once, or by proof within a time limit."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from solver.bound.bus_time import bus_time_bounds
from solver.bound.calls import school_calls
from solver.bound.counting import Count, count_schools, counted_buses, rounded_up
from solver.bound.proof import Proof
from solver.bound.workload import workloads_of
from solver.model.bound import Bound, premises_of, why_no_bound
from solver.model.district import Period
from solver.model.errors import StoppedError
from solver.model.plan import Plan
from solver.problem.arrays import Problem
from solver.problem.from_plan import buses_from_plan
from solver.problem.instance import Instance
from solver.runtime.progress import Progress

MOST_STOPS_COUNTED = 3000
"""Past this, even counting would hold a solve up."""
MOST_STOPS, MOST_STOPS_PER_SCHOOL = 20_000, 1000
"""Past either, the program is out of reach and the bound is by bus time."""
BUS_TIME_SHARE = 0.6
"""The most of the time left for one length of tick."""
FINER_GAIN = 1.15
"""About the most by which halving the tick multiplies the bound on bus time."""


def counted_bound(instance: Instance, known: int = 0) -> Bound | None:
    """The better of a bound that is `known` and, where that is quick, the one by counting."""
    if why_no_bound(instance.district, instance.rules):
        return None
    if not instance.locked.buses and len(instance.district.stops) <= MOST_STOPS_COUNTED:
        for problem in instance.problems.values():
            known = max(known, counted_buses(count_schools(problem)))
    if not known:
        return None
    return Bound(known, premises_of(instance.district, instance.rules, instance.travel.source))


def prove_bound(
    instance: Instance, find_plan: Callable[[Progress], Plan], seconds: float, progress: Progress
) -> int:
    """The best bound that can be proven in the time. The instance must have no locked trips.

    `find_plan` gives a valid plan, which speeds the proof up and ends it once the bound meets it.
    """
    began = time.perf_counter()

    def is_over() -> bool:
        return time.perf_counter() - began >= seconds or progress.should_stop()

    def best() -> int:
        return buses

    def seconds_left() -> float:
        if is_over():
            raise StoppedError
        used = time.perf_counter() - began
        progress.advance(used / seconds, buses)
        return max(0, seconds - used)

    counts = {period: count_schools(problem) for period, problem in instance.problems.items()}
    buses = max(map(counted_buses, counts.values()))
    with suppress(StoppedError):
        seconds_left()
        is_in_reach = all(map(_is_in_reach, instance.problems.values()))
        plan = find_plan(Progress(should_stop=is_over)).unlocked() if is_in_reach else None
        for proven in _bounds(instance, plan, counts, seconds_left, best):
            buses = max(buses, proven)
    return buses


def _bounds(
    instance: Instance,
    plan: Plan | None,
    counts: Mapping[Period, list[Count]],
    seconds_left: Callable[[], float],
    best: Callable[[], int],
) -> Iterator[int]:
    """By bus time, and then with a plan by the program. `best` gives the highest so far.

    A period whose plan needs no more buses than that cannot raise it, and is passed over.
    """
    counts = dict(counts)
    for period, problem in instance.problems.items():
        if plan and plan.bus_counts[period] <= best():
            continue
        workloads = workloads_of(problem, seconds_left)
        counts[period] = [own.counted for own in workloads]
        yield counted_buses(counts[period])
        for timed in bus_time_bounds(workloads, lambda: BUS_TIME_SHARE * seconds_left()):
            yield rounded_up(timed)
            if rounded_up(timed * FINER_GAIN) <= best():
                break
    if not plan:
        return
    proofs, needed = {}, plan.bus_counts
    for period, problem in instance.problems.items():
        proof = Proof(list(school_calls(problem)), counts[period], seconds_left)
        proof.seed(problem, buses_from_plan(instance, plan, period))
        proofs[period] = proof.bounds(best)
    turns = deque(sorted(proofs, key=lambda period: -needed[period]))
    while turns:
        period = turns.popleft()
        if needed[period] > best() and (proven := next(proofs[period], None)) is not None:
            yield proven
            turns.append(period)


def _is_in_reach(problem: Problem) -> bool:
    largest = (problem.schools["end"] - problem.schools["first"]).max()
    return bool(len(problem.stops) <= MOST_STOPS and largest <= MOST_STOPS_PER_SCHOOL)
