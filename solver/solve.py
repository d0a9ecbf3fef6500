"""The stages in order."""

from functools import partial

from numpy.random import Generator

from solver.annealing import anneal
from solver.fleet import Budget, search_fleet
from solver.journal import Journal
from solver.matching import match_stops
from solver.model.district import District, Period
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.monitor import Monitor, Progress, Pulse
from solver.outbound.draft import Draft
from solver.scheduling import schedule
from solver.travel import Travel, travel_for
from solver.warming import warm_kernels


def solve(
    district: District,
    rules: Rules | None = None,
    search: Search | None = None,
    *,
    monitor: Monitor | None = None,
    travel: Travel | None = None,
) -> Scenario:
    """Plan a district: the fewest buses, then the least driving.

    Every plan in the result has passed the check. `monitor` and `travel` are internal.
    """
    journal = _begin(district, rules or Rules(), search or Search(), monitor or Monitor(), travel)
    _match_and_anneal(journal)
    if journal.wants("fleet"):
        _search_fleet(journal)
    return journal.scenario()


def keep_improving(scenario: Scenario, search: Search, monitor: Monitor) -> Scenario:
    """Go on with the fleet search from a finished plan."""
    journal = _begin(
        scenario.district, scenario.rules, search.replace(until="fleet"), monitor, None
    )
    journal.resume(scenario)
    _search_fleet(journal)
    return journal.scenario()


def _begin(
    district: District, rules: Rules, search: Search, monitor: Monitor, travel: Travel | None
) -> Journal:
    rules.periods(district)  # refuses before any waiting
    warm_kernels(lambda: monitor.progress(Progress("compiling", 0, None)))
    return Journal(
        district,
        rules,
        search,
        travel or travel_for(district, rules, monitor.pulse("routing")),
        monitor,
    )


def _match_and_anneal(journal: Journal) -> None:
    problems, search, rounds = journal.problems, journal.search, journal.search.scheduling_rounds

    def matching(period: Period, _run: int, rng: Generator, pulse: Pulse) -> Draft:
        trips = match_stops(problems[period], search, rng, pulse.part(0, 0.5))
        return schedule(problems[period], trips, rounds, rng, pulse.part(0.5, 1))

    def annealing(period: Period, run: int, rng: Generator, pulse: Pulse) -> Draft:
        trips = anneal(
            problems[period], matched[period, run].trips, search, rng, pulse.part(0, 0.5)
        )
        return schedule(problems[period], trips, rounds, rng, pulse.part(0.5, 1))

    with journal.stage("matching") as pulse:
        matched = journal.repeat(matching, pulse)
    if journal.wants("annealing"):
        with journal.stage("annealing") as pulse:
            journal.repeat(annealing, pulse)


def _search_fleet(journal: Journal) -> None:
    """The busier period goes first. The other gains nothing from using fewer buses than that."""
    periods = sorted(journal.problems, key=lambda period: -len(journal.best[period].buses))
    with journal.stage("fleet") as pulse:
        for turn, period in enumerate(periods):
            problem, search = journal.problems[period], journal.search
            search_fleet(
                problem,
                journal.best[period],
                Budget.of(search, len(problem.stops)),
                search.thread_count,
                journal.rng(period, 0),
                pulse.part(turn / len(periods), (turn + 1) / len(periods)),
                partial(journal.improve, period),
                partial(journal.enough_buses, periods[:turn]),
            )
