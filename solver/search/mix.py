"""Search for the cheapest mix of kinds of bus.

Each thread tries a change that would make the fleet cheaper. That leaves some stops unserved, and
the penalties do the rest. When a trial stalls, the thread goes back and tries another.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.model.arrays import Array
from solver.problem.arrays import UNLIMITED, Problem
from solver.problem.kinds import cheapest_kinds, counts_of
from solver.problem.loads import packed, seats_in, wheelchairs_in
from solver.search.cheaper_fleets import MOST_CHANGED, CheaperFleets
from solver.search.fleet import OFFER_SECONDS_PER_STOP, STEPS_PER_ROUND, FleetSearch, unserved
from solver.search.operators.fleet_change import change_fleet
from solver.search.params import Params
from solver.search.snapshot import load_buses
from solver.search.state import NONE, State, copy_plan

PATIENCE = 3
"""Times the budget's own, since it is shared between many trials."""
WHEELCHAIR_SEATS = 20
"""A wheelchair that must find another bus is about as hard to place as so many seated students."""


@dataclass
class Record:
    """How a change has fared."""

    rounds: float = 0
    """Those spent on it in vain. Whenever the fleet changes, half are forgiven."""
    left: float = 0
    """The fewest unserved stops of its last trial."""


@dataclass
class Trial:
    record: Record
    rounds_left: int
    fewest: int = UNLIMITED


def minimize_price(
    search: FleetSearch,
    params: Params,
    until: float,
    most_buses: int | None = None,
    enough: float = 0,
) -> None:
    """Try cheaper fleets until this share of the budget is spent, or the price is `enough`."""
    problem, start = search.problem, search.best
    room, rng = min(len(problem.primaries), 5 * len(start.buses) + MOST_CHANGED), search.rngs[0]
    fleets = CheaperFleets(problem, most_buses, room)
    [base], states = search.empty_states(room, 1), search.empty_states(room)
    load_buses(problem, base, params, start.buses, np.array(start.kinds))
    counts = counts_of(problem.kinds, np.array(start.kinds))
    changes, gains = fleets.around(counts)
    records, trials = dict[bytes, Record](), dict[int, Trial]()
    steps, gained, offered = min(STEPS_PER_ROUND, 30 * len(problem.primaries)), search.steps, 0.0
    is_offered = True
    while (
        len(changes)
        and fleets.price(counts) > enough
        and search.steps - gained < PATIENCE * search.budget.patience
        and search.goes_on(until)
    ):
        for thread, state in enumerate(states):
            if thread not in trials:
                known = [records.setdefault(own.tobytes(), Record()) for own in changes]
                chosen = _most_promising(known, changes, gains)
                trials[thread] = Trial(known[chosen], 1 + int(known[chosen].rounds))
                known[chosen].rounds += trials[thread].rounds_left
                copy_plan(base, state)
                kinds = _refitted(problem, state, counts + changes[chosen], rng)
                change_fleet(problem, state, params, kinds)
        search.run_round(states, params, UNLIMITED, steps)

        done = {t: _counts(problem, own) for t, own in enumerate(states) if not unserved(own)}
        for thread, trial in list(trials.items()):
            trial.fewest = min(trial.fewest, unserved(states[thread]))
            trial.rounds_left -= 1
            if thread in done:
                trial.record.rounds = trial.record.left = 0
            elif done or not trial.rounds_left:
                trial.record.rounds -= trial.rounds_left
                trial.record.left = trials.pop(thread).fewest
        if done:
            winner = min(done, key=lambda thread: float(fleets.price(done[thread])))
            copy_plan(states[winner], base)
            counts, gained, trials, is_offered = done[winner], search.steps, {}, False
            changes, gains = fleets.around(counts)
            for record in records.values():
                record.rounds /= 2
        if not is_offered and time.perf_counter() - offered > OFFER_SECONDS_PER_STOP * len(
            problem.stops
        ):
            search.keep(base, always=True)
            offered, is_offered = time.perf_counter(), True
    if not is_offered:
        search.keep(base, always=True)


def _most_promising(records: list[Record], changes: Array, gains: Array) -> int:
    """The change that has had the least of its due, by what it saves and how near it came."""
    rounds, left = np.array([(own.rounds, own.left) for own in records]).T
    spent = (1 + rounds) * (1 + left) * np.abs(changes).sum(axis=1) ** 0.5 / gains**0.25
    return int(spent.argmin())


def _trips(problem: Problem, state: State) -> tuple[Array, Array, Array]:
    """Each trip's bus, seats and wheelchairs."""
    trips = state.trips[: len(problem.stops)]
    is_used = trips["size"] > 0
    loads = trips["load"][is_used]
    return trips["bus"][is_used], seats_in(loads), wheelchairs_in(loads)


def _counts(problem: Problem, state: State) -> Array:
    """The cheapest fleet that can drive a state's plan as it is."""
    buses, *loads = _trips(problem, state)
    most = np.zeros((2, state.counters["buses"][0]))
    for own, load in zip(most, loads, strict=True):
        np.maximum.at(own, buses, load)
    needs = packed(0, *most[:, np.unique(buses)])
    return counts_of(problem.kinds, cheapest_kinds(problem.kinds, needs))


def _refitted(problem: Problem, state: State, counts: Array, rng: np.random.Generator) -> Array:
    """Kinds for `change_fleet` that make this fleet, and take about the least off its buses."""
    (buses, seats, chairs), room = _trips(problem, state), problem.kinds["capacity"]
    kept = np.zeros((state.counters["buses"][0], len(room)))
    carried = np.minimum(seats[:, None], seats_in(room))
    np.add.at(
        kept, buses, carried + WHEELCHAIR_SEATS * np.minimum(chairs[:, None], wheelchairs_in(room))
    )
    kept *= rng.uniform(0.8, 1.25, (len(kept), 1))
    vehicles = np.repeat(np.arange(len(room)), counts)
    rows, columns = linear_sum_assignment(kept[:, vehicles], maximize=True)
    kinds = np.full(len(kept), NONE)
    kinds[rows] = vehicles[columns]
    return np.append(kinds, np.delete(vehicles, columns))
