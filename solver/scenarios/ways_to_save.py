"""Find a district's ways to save: try each lever, then promising pairs, against unchanged rules."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from solver.evaluation.costs import Costs
from solver.evaluation.ways import burden_of, plan_figures, refuse_unfit_start, shown_ways
from solver.model.errors import InputError, StoppedError
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.ways import Burden, Way, WaysToSave
from solver.model.wording import counted
from solver.precompile import precompiling, wait_for_kernels
from solver.runtime.progress import Progress
from solver.scenarios.lever_search import LeverSearch, fleet_dollars, shortfalls
from solver.scenarios.levers import NEW_STOPS, Lever, levers_for
from solver.scenarios.saving_basis import timed_under, why_not_comparable

MOST_ROUTE_SEARCHES = 3
"""The unchanged rules are searched first until that saves no bus, but at most this often."""
MOST_PAIRS = 4

OnUpdate = Callable[[WaysToSave, dict[str, Scenario]], None]
"""Receives the results so far, and each way's plan by its key."""


def ways_to_save(
    start: Scenario,
    search: Search | None = None,
    *,
    save: float | None = None,
    costs: Costs | None = None,
    progress: Progress | None = None,
    on_update: OnUpdate = lambda *_: None,
) -> list[Scenario]:
    """Return a checked plan for each way to make the plan of `start` cheaper, least saving first.

    The first has better routes under the same rules. Of the others, only those are returned that
    no other beats on both saving and burden. Each is named for its choice, and has the figures of
    all in `ways_to_save`. `save` is the yearly saving that is needed, in dollars. Only the effort,
    limits, seed and threads of `search` are used. The other keyword arguments are internal.
    """
    refuse_unfit_start(start, save)
    costs, progress = costs or Costs(), progress or Progress()
    kernels = ["fleet", "repair", "bells"]
    with precompiling(kernels):
        wait_for_kernels(kernels, progress)
    finder = _Finder(start, search or Search(), save, costs, progress)
    with suppress(StoppedError):
        for _ in finder.steps():
            on_update(finder.result, dict(finder.plans))
    if not finder.plans:
        raise StoppedError
    result = finder.result
    return [
        replace(finder.plans[way.key], name=way.title, ways_to_save=result)
        for way in shown_ways(result, costs)
    ]


class _Finder:
    """The state of one search for ways to save."""

    def __init__(
        self,
        start: Scenario,
        search: Search,
        goal_dollars: float | None,
        costs: Costs,
        progress: Progress,
    ) -> None:
        self._start, self._goal_dollars, self._costs = start, goal_dollars, costs
        self._progress = progress.during("ways")
        # Dropping a rule that imported routes keep in practice must not pass for better routes.
        as_driven = start
        if start.kept_rules:
            as_driven = timed_under(start, start.district, start.kept_rules)
        self._searcher = LeverSearch(as_driven, search, progress.part(0, 0))
        self._as_driven = as_driven
        self._start_figures = plan_figures(start)
        self._levers, self._notes = levers_for(as_driven)
        if start.kept_rules:
            self._notes.append(
                "Each choice starts from the rules that today's routes keep in practice."
            )
        self._searches_left = MOST_ROUTE_SEARCHES + len(self._levers) + MOST_PAIRS + 1
        self._done_share = 0.0
        self._is_complete = False
        self._routes: Way
        self._tried: dict[tuple[Lever, ...], Way] = {}
        self.plans: dict[str, Scenario] = {}

    def steps(self) -> Iterator[None]:
        """Carry out the search, yielding whenever `result` has changed.

        Every lever and pair starts from the plan from which the unchanged rules last started. At
        the end, those rules get one more search, from the best that any lever found. So a bus that
        a lever saved only by luck is credited to better routes.
        """
        origin = self._start
        for number in range(1, MOST_ROUTE_SEARCHES + 1):
            routes = self._search_routes([origin])
            yield
            if number == MOST_ROUTE_SEARCHES or fleet_dollars(routes) == fleet_dollars(origin):
                self._searches_left -= MOST_ROUTE_SEARCHES - number
                break
            origin = routes
        for lever in self._levers:
            self._search_levers((lever,), origin)
            yield
        pairs = self._promising_pairs()
        self._searches_left = len(pairs) + 1
        for pair in pairs:
            self._search_levers(pair, origin)
            yield
        self._search_routes([self.plans[way.key] for way in self.result.ways])
        self._is_complete = True
        yield

    @property
    def result(self) -> WaysToSave:
        """Return what has been found so far."""
        fruitless = [
            levers[0].title()
            for levers in self._tried
            if len(levers) == 1 and not self._earns_its_place(levers)
        ]
        ways = [way for levers, way in self._tried.items() if self._earns_its_place(levers)]
        return WaysToSave(
            self._start_figures,
            (self._routes, *ways),
            self._goal_dollars,
            tuple(fruitless),
            (*self._notes, *self._new_stops_notes()),
            self._is_complete,
        )

    def _new_stops_notes(self) -> list[str]:
        """Say how much of a longer walking limit's saving needs no longer limit, if any."""
        if (NEW_STOPS,) not in self._tried or not self._earns_its_place((NEW_STOPS,)):
            return []
        buses = self._routes.figures.buses - self._tried[NEW_STOPS,].figures.buses
        gain = f"saves {counted(buses, 'bus', 'buses')}" if buses > 0 else "gives a cheaper fleet"
        return [
            f"Placing the stops again {gain} under today's walking limit. A longer limit places "
            "them again too, so its saving includes that."
        ]

    def _search_routes(self, origins: Sequence[Scenario]) -> Scenario:
        """Search under the unchanged rules, and return the best plan that they have had so far.

        A valid plan gives way only to a cheaper fleet or, if it is the planner's, to fewer miles.
        """
        found = self._searcher.run((), origins, self._next_part())
        if why_not_comparable(found, self._start):
            raise InputError(
                "This plan does not carry all of the district's students, so no saving can be "
                "stated against it. Update it or solve again, and then find ways to save."
            )
        candidates = [self.plans[self._routes.key], found] if self.plans else [found]
        best = min(candidates, key=lambda plan: (shortfalls(plan), fleet_dollars(plan)))
        way = self._way((), best)
        is_cheaper = self._costs.yearly(way.figures) < self._costs.yearly(self._start_figures)
        if not is_cheaper and shortfalls(self._start) <= shortfalls(best):
            best = replace(self._start, next_rules=None, next_search=None)
            way = replace(way, figures=self._start_figures, burden=Burden())
        self._routes, self.plans[way.key] = way, best
        return best

    def _search_levers(self, levers: tuple[Lever, ...], origin: Scenario) -> None:
        """Search with these levers pulled, and record the plan unless it has new faults."""
        progress = self._next_part()
        try:
            if levers == (NEW_STOPS,) and not self._searcher.would_move_stops(progress):
                return
            found = self._searcher.run(levers, [origin], progress)
        except InputError as error:  # such as a locked trip whose stops would be gone
            problem = error.problems[0]
        else:
            if shortfalls(found) <= shortfalls(self.plans[self._routes.key]):
                way = self._way(levers, found)
                self._tried[levers], self.plans[way.key] = way, found
                return
            problem = "Its plan breaks a rule, or needs a bus that the district does not have."
        if len(levers) == 1:
            self._notes.append(f'"{levers[0].title()}" is left out. {problem}')

    def _way(self, levers: Sequence[Lever], scenario: Scenario) -> Way:
        titles = [lever.title(scenario.bell_shifts) for lever in levers] or ["Better routes alone"]
        later_titles = (title[0].lower() + title[1:] for title in titles[1:])
        return Way(
            tuple(lever.key for lever in levers),
            ", and ".join([titles[0], *later_titles]),
            plan_figures(scenario),
            burden_of(scenario, self._as_driven),
            tuple(
                (scenario.district.school(school_id).name, minutes)
                for school_id, minutes in scenario.bell_shifts.items()
                if minutes and not self._start.moved_schools
            ),
        )

    def _earns_its_place(self, levers: tuple[Lever, ...]) -> bool:
        """Tell whether a way's fleet is cheaper than with any of its levers left out or eased.

        A few miles either way are only the luck of a search.
        """
        way = self._tried[levers]
        moves_bells = any(lever.kind == "bells" for lever in levers)
        if moves_bells and not self.plans[way.key].moved_schools:
            return False
        rivals = [self._routes]
        if len(levers) > 1:
            rivals += [self._tried[lever,] for lever in levers]
        else:
            earlier = self._levers[: self._levers.index(levers[0])]
            gentler = [(lever,) for lever in earlier if lever.kind == levers[0].kind]
            rivals += [
                self._tried[step]
                for step in gentler
                if step in self._tried and self._earns_its_place(step)
            ]
        dollars = way.figures.fleet_cost.total()
        return all(dollars < rival.figures.fleet_cost.total() for rival in rivals)

    def _promising_pairs(self) -> list[tuple[Lever, ...]]:
        """Choose pairs of levers that each save a bus, by what they would save together.

        Those that would reach the goal come first, lightest burden first. The rest go by saving.
        """
        singles = [levers[0] for levers in self._tried if self._earns_its_place(levers)]
        routes_cost = self._costs.yearly(self._routes.figures)

        def promise(pair: tuple[Lever, ...]) -> tuple[bool, float]:
            ways = [self._tried[lever,] for lever in pair]
            cost = sum(self._costs.yearly(way.figures) for way in ways) - routes_cost
            saving = self._costs.yearly(self._start_figures) - cost
            if self._goal_dollars and saving >= self._goal_dollars:
                return False, sum(way.burden.affected for way in ways)
            return True, -saving

        pairs = [pair for pair in combinations(singles, 2) if pair[0].kind != pair[1].kind]
        by_kinds: dict[frozenset[str], tuple[Lever, ...]] = {}
        for pair in sorted(pairs, key=promise):
            by_kinds.setdefault(frozenset(lever.kind for lever in pair), pair)
        return list(by_kinds.values())[:MOST_PAIRS]

    def _next_part(self) -> Progress:
        """Give the next search an equal share of what is left of the progress bar."""
        begins = self._done_share
        self._done_share += (1 - begins) / self._searches_left
        self._searches_left -= 1
        return self._progress.part(begins, self._done_share)
