"""Trials: matching and annealing alone, which show what the α and γ weights do.

A new process would take longer to start than a town takes to plan. So a trial runs in the server,
which keeps the kernels and the travel times ready. Only a large district's is a job.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import Condition

from dashboard.jobs.reporter import Reporter
from dashboard.jobs.solve import SearchJob, plan_in
from dashboard.storage import Workspace
from dashboard.storage.scenarios import TRIAL
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.travel import Travel

TRIAL_TITLE = "Try the weights"
MOST_STOPS, MOST_STOPS_ON_STREETS = 3000, 1200
"""Up to these, a trial is planned and drawn within a few seconds."""


def answers_at_once(district: District) -> bool:
    return len(district.stops) <= (MOST_STOPS_ON_STREETS if district.streets else MOST_STOPS)


class TrialJob(SearchJob):
    kind = "trial"

    def plan(
        self, start: Scenario, district: District, progress: Progress, travel: Travel | None
    ) -> Scenario:
        """It holds the settings as they were given, so that going back to it restores them."""
        from solver.solve import solve

        search = self.search.replace(until="annealing", shift_bells=0)
        found = solve(
            district, self.rules, search, progress=progress, travel=travel, start=plan_in(start)
        )
        return replace(found, search=self.search)

    def do(self, _workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        placed = self.district_to_plan(start, reporter.progress)
        found = self.plan(start, placed, reporter.progress, None)
        reporter.save(found, start, "", TRIAL_TITLE, TRIAL)


class Turns:
    """Lets one trial run at a time. A newer one stops it, and sends away any that are waiting."""

    def __init__(self) -> None:
        self._changed, self._newest, self._is_taken = Condition(), 0, False

    @contextmanager
    def take(self) -> Iterator[Callable[[], bool]]:
        """Wait for a turn. It gives a function that says whether a newer one has been asked for."""
        with self._changed:
            own = self._newest = self._newest + 1
            self._changed.notify_all()
            self._changed.wait_for(lambda: not self._is_taken or self._newest != own)
            if has_turn := self._newest == own:
                self._is_taken = True
        try:
            yield lambda: self._newest != own
        finally:
            with self._changed:
                self._is_taken &= not has_turn
                self._changed.notify_all()
