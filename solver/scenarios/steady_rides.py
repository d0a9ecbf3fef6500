"""Give a bus to everyone who lacks one, while everyone else keeps their stop and their bus.

Parties compete for seats and minutes, so they are placed several times over. Those who were hard to
place go first the next time, and the attempt that does the least harm is kept.
"""

from collections.abc import Collection
from typing import NamedTuple

from solver.model.district import Period
from solver.runtime.progress import Progress
from solver.scenarios.moves import SchoolAndStop
from solver.scenarios.steady_harm import Harm, harm_between, rides_in
from solver.scenarios.steady_ways import Reach, WayFinder
from solver.scenarios.taking_off import without_newcomers, without_parted_siblings, without_riders
from solver.scenarios.waiting import Party, Week, waiting_parties

MOST_ATTEMPTS = 3
"""How many orders of the parties are tried."""


class _Attempt(NamedTuple):
    """The outcome of placing the parties in one order."""

    harm: tuple[int, ...]
    """How many students are left waiting, and then the rank of the harm to others."""
    week: Week
    hard: list[Party]
    """The parties that did the harm, in the order in which they were placed."""


def with_served_stops_joined(finder: WayFinder, week: Week, periods: Collection[Period]) -> Week:
    """Put newcomers on a bus that stops there anyway, where that affects nobody else."""
    parties = _hardest_first(finder, week, waiting_parties(finder.districts, week, periods))
    week, _ = _place_each(finder, week, parties, Reach.SERVED_STOP, Progress())
    return week


def with_everyone_carried(
    finder: WayFinder, week: Week, periods: Collection[Period], progress: Progress
) -> Week:
    """Find a bus for each waiting party, in the way that affects the fewest other students.

    A bus is added for a party that the week's buses cannot take, or to spare many students a new
    time if the fleet has one left. A party that no bus can take is left waiting.
    """
    start = without_parted_siblings(finder, week)
    parties = _hardest_first(finder, start, waiting_parties(finder.districts, start, periods))
    orders: list[list[Party]] = [[]]
    attempts = []
    for number in range(MOST_ATTEMPTS):
        share = progress.part(number / MOST_ATTEMPTS, (number + 1) / MOST_ATTEMPTS)
        others = [party for party in parties if party not in orders[-1]]
        attempts.append(_attempt(finder, start, orders[-1], others, periods, share))
        hard = attempts[-1].hard
        # The last to do harm found the least room left, so it gets the first choice.
        first = [*reversed(hard), *(party for party in orders[-1] if party not in hard)]
        if not any(attempts[-1].harm) or first in orders or len(parties) == 1:
            break
        orders.append(first)
    return min(attempts, key=lambda attempt: attempt.harm).week


def _attempt(
    finder: WayFinder,
    start: Week,
    first: list[Party],
    others: list[Party],
    periods: Collection[Period],
    progress: Progress,
) -> _Attempt:
    """Place the `first` parties, then the `others` that affect nobody, and then the rest."""
    week, first_steps = _place_hard(finder, start, first, others, periods, progress.part(0, 0.1))
    week, others = _place_each(finder, week, others, Reach.SERVED_STOP, progress.part(0.1, 0.2))
    week, others = _place_each(finder, week, others, Reach.QUIET, progress.part(0.2, 0.7))
    stuck = [party for party in others if not finder.best_way(week, party, Reach.NEW_TIMES)]
    # A bus that must be added anyway may spare other parties from moving anyone's time.
    others = [*stuck, *(party for party in others if party not in stuck)]
    week, last_steps = _place_hard(finder, week, others, [], periods, progress.part(0.7, 0.9))
    steps = [*first_steps, *last_steps]
    for party, harm in sorted(steps, key=lambda step: -step[1].new_times):
        if harm.new_times:
            progress.checkpoint(0.9)
            week = _with_stop_placed_again(finder, start, week, party.stop, periods)
    hard = [party for party, _ in steps]
    left = sum(party.students for party in waiting_parties(finder.districts, week, periods))
    return _Attempt((left, *harm_between(start, week, finder.promises).rank), week, hard)


def _place_hard(
    finder: WayFinder,
    week: Week,
    parties: list[Party],
    later: list[Party],
    periods: Collection[Period],
    progress: Progress,
) -> tuple[Week, list[tuple[Party, Harm]]]:
    """Carry each party by any remedy. Return the week, and the parties that did harm or failed."""
    steps = []
    for index, party in enumerate(parties):
        progress.checkpoint(index / len(parties))
        after = _with_hard_party(finder, week, party, [*parties[index + 1 :], *later], periods)
        harm = harm_between(week, after, finder.promises)
        if after is week or any(harm):
            steps.append((party, harm))
        week = after
    return week, steps


def _with_stop_placed_again(
    finder: WayFinder, start: Week, week: Week, stop: SchoolAndStop, periods: Collection[Period]
) -> Week:
    """Look again at newcomers who moved times. A bus may have been added since, or be worth it."""
    without = without_newcomers(finder, week, stop, start)
    parties = waiting_parties(finder.districts, without, periods, stop)
    parties, ways = _hardest_first(finder, without, parties), [week]
    quiet, parties = _place_each(finder, without, parties, Reach.QUIET, Progress())
    options = [(quiet, parties)]
    if parties and (with_bus := finder.with_added_bus(quiet, parties[0], parties[1:])):
        options.append((with_bus, parties[1:]))
    for option, waiting in options:
        way, left = _place_each(finder, option, waiting, Reach.NEW_TIMES, Progress())
        if not left:
            ways.append(way)
    return min(ways, key=lambda way: harm_between(start, way, finder.promises).rank)


def _hardest_first(finder: WayFinder, week: Week, parties: list[Party]) -> list[Party]:
    """Put first those who have the fewest buses to choose from."""
    aboard = {key for key, *_ in rides_in(week)}

    def rank(party: Party) -> tuple[bool, int, int]:
        return aboard.isdisjoint(finder.family_of(party)), -party.wheelchairs, -party.students

    return sorted(parties, key=rank)


def _place_each(
    finder: WayFinder, week: Week, parties: list[Party], reach: Reach, progress: Progress
) -> tuple[Week, list[Party]]:
    """Carry each party that has a way within this reach. Return the week, and the other parties."""
    left = []
    for index, party in enumerate(parties):
        progress.checkpoint(index / len(parties))
        if way := finder.best_way(week, party, reach):
            week = way.week
        else:
            left.append(party)
    return week, left


def _with_hard_party(
    finder: WayFinder, week: Week, party: Party, later: list[Party], periods: Collection[Period]
) -> Week:
    """Carry a party for which no quiet way was found, trying the mildest remedy first."""
    if carried := _on_own_buses(finder, week, party):
        return carried
    # Brothers and sisters ride together, so if their bus cannot take one more, they all change.
    siblings = finder.family_of(party) - party.riders
    if (without := without_riders(finder, week, party.stop, siblings)) != week:
        family = siblings | party.riders
        waiting = waiting_parties(finder.districts, without, periods, party.stop)
        whole_family = next(each for each in waiting if each.riders & family)
        if whole_family.riders <= family:
            carried = _on_own_buses(finder, without, whole_family)
            return carried or finder.with_added_bus(without, whole_family, later) or week
    return finder.with_added_bus(week, party, later) or week


def _on_own_buses(finder: WayFinder, week: Week, party: Party) -> Week | None:
    """Carry a party without adding a bus: on one trip all week, or else day by day."""
    if way := finder.best_way(week, party, Reach.NEW_TIMES):
        return way.week
    if len(days := party.by_day()) == 1:
        return None
    week, left = _place_each(finder, week, days, Reach.NEW_TIMES, Progress())
    return None if left else week
