"""The stages in order."""

from functools import partial

from numpy.random import Generator

from solver.annealing import anneal
from solver.journal import Journal
from solver.matching import match_stops
from solver.model.district import District, Period
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.precompile import warm_kernels
from solver.problem.runs import repeat
from solver.problem.solution import Solution
from solver.problem.whole_day import join, split
from solver.runtime.progress import Monitor, Progress, Pulse
from solver.scheduling import schedule
from solver.search import Budget, search_bells, search_fleet
from solver.travel import Travel, travel_for

FIXED_BELLS_SHARE, CHOOSING_BELLS_SHARE, NEW_BELLS_SHARE = 0.15, 0.75, 0.1
"""How the fleet search's budget divides when bells may move."""


def solve(
    district: District,
    rules: Rules | None = None,
    search: Search | None = None,
    *,
    monitor: Monitor | None = None,
    travel: Travel | None = None,
    start: Plan | None = None,
    known_bound: int = 0,
) -> Scenario:
    """Plan a district: the fewest buses, then the least driving.

    Every plan in the result has passed the check. The keyword arguments are internal; `start` is a
    plan whose locked trips are kept, and which the fleet search begins from if that is better.
    It tries for no fewer buses than `known_bound`, which must have been proven.
    """
    journal = begin(
        district, rules or Rules(), search or Search(), monitor or Monitor(), travel, start
    )
    journal.note_bound(known_bound)
    _match_and_anneal(journal)
    if journal.pace.wants("fleet"):
        with journal.stage("fleet") as pulse:
            if start:
                journal.offer_mended(start)
            _search_fleet(journal, FIXED_BELLS_SHARE if journal.pace.wants("bells") else 1, pulse)
    if journal.pace.wants("bells"):
        with journal.stage("bells") as pulse:
            _search_bells(journal, pulse.part(0, 0.9))
            _search_fleet(journal, NEW_BELLS_SHARE, pulse.part(0.9, 1), minimise_fleet=False)
    return journal.scenario()


def keep_improving(scenario: Scenario, search: Search, monitor: Monitor) -> Scenario:
    """Go on with the fleet search from a finished plan, under its bells."""
    journal = begin(scenario.district, scenario.rules, search, monitor, start=scenario.plan)
    journal.note_bound(scenario.lower_bound or 0)
    with journal.stage(journal.resume(scenario)) as pulse:
        journal.offer_mended(scenario.plan)
        _search_fleet(journal, 1, pulse)
    return journal.scenario()


def begin(
    district: District,
    rules: Rules,
    search: Search,
    monitor: Monitor,
    travel: Travel | None = None,
    start: Plan | None = None,
) -> Journal:
    travel = prepare(district, rules, monitor, travel)
    return Journal(district, rules, search, travel, monitor, (start or Plan(())).locked())


def prepare(
    district: District, rules: Rules, monitor: Monitor, travel: Travel | None = None
) -> Travel:
    """Wait for the kernels and the travel times."""
    rules.periods(district)  # refuses before any waiting
    warm_kernels(lambda: monitor.progress(Progress("compiling", 0, None)))
    return travel or travel_for(district, rules, monitor.pulse("routing"))


def _match_and_anneal(journal: Journal) -> None:
    problems, search, rounds = journal.problems, journal.search, journal.search.scheduling_rounds

    def matching(period: Period, _run: int, rng: Generator, pulse: Pulse) -> Solution:
        trips = match_stops(problems[period], search, rng, pulse.part(0, 0.5))
        return schedule(problems[period], trips, rounds, rng, pulse.part(0.5, 1))

    def annealing(period: Period, run: int, rng: Generator, pulse: Pulse) -> Solution:
        trips = anneal(
            problems[period], matched[period, run].trips, search, rng, pulse.part(0, 0.5)
        )
        return schedule(problems[period], trips, rounds, rng, pulse.part(0.5, 1))

    with journal.stage("matching") as pulse:
        matched = repeat(journal, matching, pulse)
    if journal.pace.wants("annealing"):
        with journal.stage("annealing") as pulse:
            repeat(journal, annealing, pulse)


def _search_fleet(
    journal: Journal, share: float, pulse: Pulse, *, minimise_fleet: bool = True
) -> None:
    """The busier period goes first. The other gains nothing from using fewer buses than that."""
    periods = sorted(journal.problems, key=lambda period: -len(journal.best[period].buses))
    for turn, period in enumerate(periods):
        problem, search = journal.problems[period], journal.search
        search_fleet(
            problem,
            journal.best[period],
            Budget.of(search, len(problem.stops)).times(share),
            search.thread_count,
            journal.rng(period, 0),
            pulse.part(turn / len(periods), (turn + 1) / len(periods)),
            partial(journal.improve, period),
            partial(journal.enough_buses, periods[:turn] if minimise_fleet else periods),
        )


def _search_bells(journal: Journal, pulse: Pulse) -> None:
    search, (problem, start) = journal.search, join(journal.problems, journal.best)
    budget = Budget.of(search, len(journal.district.stops)).times(
        CHOOSING_BELLS_SHARE * len(journal.problems)
    )
    most_moved = len(problem.schools) if search.most_moved is None else search.most_moved
    problem, solution = search_bells(
        problem,
        start,
        budget,
        search.thread_count,
        journal.rng("am", 1),
        pulse,
        journal.note_fleet,
        most_moved,
    )
    journal.move_bells(problem.schools, split(journal.problems, solution))
