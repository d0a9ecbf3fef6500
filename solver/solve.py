"""The stages in order."""

from numpy.random import Generator

from solver.annealing import anneal
from solver.journal import Journal
from solver.matching import match_stops
from solver.model.district import District, Period
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.monitor import Monitor, Pulse
from solver.outbound.draft import Draft
from solver.scheduling import schedule
from solver.travel import Travel, travel_for


def solve(
    district: District,
    rules: Rules | None = None,
    search: Search | None = None,
    *,
    monitor: Monitor | None = None,
    travel: Travel | None = None,
) -> Scenario:
    """Plan a district: the fewest buses, then the least driving.

    Every plan in the result has passed the check. `travel` is internal.
    """
    rules, search = rules or Rules(), search or Search()
    travel = travel or travel_for(district, rules)
    journal = Journal(district, rules, search, travel, monitor or Monitor())
    problems, rounds = journal.problems, search.scheduling_rounds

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
    return journal.scenario()
